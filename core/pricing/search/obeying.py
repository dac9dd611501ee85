"""Searches under the retention constraint. They put a shadow price on business kept, and mend what falls short."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...base import words
from ...base.arrays import Vector
from ...base.errors import InputError, Remedy
from ...markets.demand.outcome import Outcome
from ...markets.rules.price_bounds import PriceBounds
from ...markets.rules.retention import RetentionConstraint
from ..solution import Solution
from .levels import LevelSearch, best_level
from .menu import Choice, Menu
from .reassign import Slopes
from .retention import FIRST_SHADOW, fewest_steps, with_shadow_price

MAX_SHADOWS = 5
# A choice that keeps no more than this share beyond the rule gives up next to nothing.
NEAR_RULE = 1e-4
# The steps into which a range of levels is cut, if levels need not be multiples of anything.
FINE_STEPS = 2**24


def best_single(menu: Menu) -> Choice:
    """Return the best level for all. Higher levels keep less, so the rule comes down to a highest one."""
    price_bounds = menu.price_bounds
    retention = price_bounds.keep
    if retention is None:
        return best_level(menu)
    free = best_level(menu)
    if retention.allows(free.outcome.prices):
        return free
    highest = _lower_levels(menu, retention, free, range(1))
    assert highest, "the lowest prices keep enough"
    capped = PriceBounds(
        price_bounds.demand, price_bounds.low, highest.outcome.prices, price_bounds.step, price_bounds.today
    )
    best = best_level(Menu(capped, menu.base))
    if best.profit <= highest.profit + 1e-12 * abs(highest.profit):
        best = highest
    return replace(best, keep_binds=True)


def best_levels(menu: Menu, ideal: Solution) -> "LevelSearch | RetentionSearch":
    """Return the search for several levels that suits the menu's rules."""
    return LevelSearch(menu, ideal) if menu.price_bounds.keep is None else RetentionSearch(menu, ideal)


class RetentionSearch:
    """A `LevelSearch` at a few values of λ, starting from the individual plan's."""

    def __init__(self, menu: Menu, ideal: Solution) -> None:
        assert menu.price_bounds.keep is not None
        self.menu = menu
        self.keep = menu.price_bounds.keep
        self.ideal = ideal

    def best(self, count: int, previous: Choice, fixed: Sequence[float] = ()) -> Choice:
        """Return the best choice found of `count` levels, the first of them `fixed`, that keeps enough business."""
        shadow = self.ideal.shadow
        too_small = 0.0
        large_enough = None
        choices: list[Choice] = []
        for _ in range(MAX_SHADOWS):
            choice = self._best_at_shadow(shadow, count, previous, fixed)
            spare = self.keep.kept(choice.outcome.prices, choice.outcome.usage) - self.keep.share
            choices += self._made_feasible(choice, range(len(fixed), count), binds=shadow > 0 or spare < 0)
            if spare >= 0 and (shadow == 0 or spare <= NEAR_RULE):
                break
            if spare >= 0:
                large_enough = shadow
            else:
                too_small = shadow
            if large_enough is None:
                shadow = max(2 * shadow, FIRST_SHADOW)
            else:
                shadow = (too_small + large_enough) / 2
        if not choices:
            raise self._offer_too_high_error(fixed)
        return max(choices, key=lambda choice: choice.profit)

    def _best_at_shadow(self, shadow: float, count: int, previous: Choice, fixed: Sequence[float]) -> Choice:
        price_bounds = with_shadow_price(self.menu.price_bounds, shadow)
        start = replace(previous, outcome=replace(previous.outcome, demand=price_bounds.demand))
        return LevelSearch(Menu(price_bounds, self.menu.base), self.ideal).best(count, start, fixed)

    def _made_feasible(self, choice: Choice, free: range, *, binds: bool) -> list[Choice]:
        """Return feasible choices at true costs: this one, or else with lower levels or with clients moved down."""
        menu = self.menu
        ways: list[Choice | None] = [choice]
        if not self.keep.allows(choice.outcome.prices, choice.outcome.usage):
            ordered = np.sort(choice.levels)
            one_down = ordered[np.maximum(np.searchsorted(ordered, choice.levels) - 1, 0)]
            ways = [_lower_levels(menu, self.keep, choice, free)]
            for lower in (one_down[choice.tier], ordered[0]):
                if (prices := moved_down(self.keep, choice.outcome, menu.prices(lower))) is not None:
                    ways.append(menu.choice(choice.levels, menu.price_bounds.demand.outcome(prices)))
        return [
            replace(way, outcome=replace(way.outcome, demand=menu.price_bounds.demand), keep_binds=binds)
            for way in ways
            if way
        ]

    def _offer_too_high_error(self, fixed: Sequence[float]) -> InputError:
        most_kept = self.keep.kept(self.menu.prices(min(fixed)))
        return InputError(
            f"Even if everybody gets the low offer, only {words.percent(most_kept)} of today's business is kept, and "
            f"your rule asks for {words.percent(self.keep.share)}. Lower the offer, or the share to keep.",
            Remedy("Let Spillover choose both offers", {"scheme": "tiers", "tiers": 2}),
            Remedy("Remove the rule", {"keep": None}),
        )


def moved_down(retention: RetentionConstraint, outcome: Outcome, lower: Vector) -> Vector | None:
    """Move as few prices as will do to `lower`, the cheapest for their size first.

    Return None if moving all of them does not keep enough.
    """
    if not retention.allows(lower):
        return None
    movers = np.flatnonzero(lower < outcome.prices)
    size = np.maximum(retention.fit.prices * outcome.usage, 1e-300)
    cost = -(Slopes.at(outcome).gain(lower) / size)[movers]
    cheapest_first = movers[np.argsort(cost, kind="stable")]

    def prices_after(count: int) -> Vector:
        prices = outcome.prices.copy()
        prices[cheapest_first[:count]] = lower[cheapest_first[:count]]
        return prices

    return prices_after(fewest_steps(retention, prices_after, len(movers)))


def _lower_levels(menu: Menu, retention: RetentionConstraint, choice: Choice, free: range) -> Choice | None:
    """Lower the choice's free levels alike, just until it keeps enough. Return None if that does not suffice."""
    price_bounds = menu.price_bounds
    is_free = np.arange(len(choice.levels)) >= free.start
    lowest_level = menu.level_of(price_bounds.lowest)[price_bounds.ceiling > 0].min()
    span = max(float(choice.levels.max() - lowest_level), 0)
    step = menu.grain or span / FINE_STEPS
    if not step:
        return None

    def levels_after(count: int) -> Vector:
        return np.where(is_free, menu.tidy(choice.levels - count * step), choice.levels)

    def prices_after(count: int) -> Vector:
        return menu.prices(levels_after(count)[choice.tier])

    count = fewest_steps(retention, prices_after, int(np.ceil(span / step)))
    if not retention.allows(prices_after(count)):
        return None
    return Choice(levels_after(count), choice.tier, price_bounds.demand.outcome(prices_after(count)))
