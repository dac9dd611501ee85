"""One percentage change for each group of clients, clipped to each member's range. The rest are priced alone.

A round takes the protection that each client receives, and its credit for protecting others, as given. Each group
then has a problem in one variable. The step towards those best responses is kept only as far as the true profit rises.
"""

from dataclasses import replace

import numpy as np

from ...base import progress
from ...base.arrays import Vector, group_sums
from ...markets.demand.outcome import Outcome
from ...markets.rules.price_bounds import PriceBounds, is_on, round_to_step
from ..solution import Solution
from .menu import CHANGE_STEP, Menu
from .obeying import best_single
from .retention import fewest_steps, solve_with_retention

METHOD = "best found with one change a group"
MAX_ROUNDS = 40
STEP_SHARES = (1.0, 0.5, 0.25, 0.1)
GAIN = 1e-10
# A group's range is scanned at so many points, and then so many times more finely around the best.
POINTS = 17
SCANS = 4
# With no limit, a change is looked for within this far of today's price.
WIDEST_CHANGE = 3.0


def grouped_prices(price_bounds: PriceBounds, ideal: Solution) -> Solution:
    """Return the best prices found with one change a group.

    `ideal` is the best plan without the rule, whose bound holds under it too.
    """
    groups = _Groups(price_bounds)
    limits = PriceBounds(
        price_bounds.demand,
        price_bounds.low,
        price_bounds.high,
        price_bounds.step,
        price_bounds.today,
        price_bounds.keep,
    )
    unrounded = replace(limits, step=None)
    solution = solve_with_retention(
        unrounded, lambda each: Solution(_Groups(each, groups).ascent(ideal.prices), METHOD)
    )
    prices = groups.announced(solution.prices)
    one_change = best_single(Menu(limits, groups.base)).outcome
    best = price_bounds.demand.outcome(prices)
    if one_change.profit > best.profit or (price_bounds.keep and not price_bounds.keep.allows(prices)):
        best = one_change
    return Solution(
        best.prices, METHOD, ideal.bound, notes=ideal.notes, usage=best.usage, keep_binds=solution.keep_binds
    )


class _Groups:
    """The groups of clients that share a change, and the search for each group's change."""

    def __init__(self, price_bounds: PriceBounds, like: "_Groups | None" = None) -> None:
        numbers = price_bounds.groups if like is None else like.numbers
        assert numbers is not None and price_bounds.today is not None
        self.price_bounds = price_bounds
        self.numbers: np.ndarray = numbers
        self.base = price_bounds.today
        self.members = np.flatnonzero((numbers >= 0) & price_bounds.movable)
        distinct, self.of_member = np.unique(numbers[self.members], return_inverse=True)
        self.count = len(distinct)

    def total(self, values: Vector) -> Vector:
        """Return each group's sum of a figure that every client has."""
        return group_sums(self.of_member, values[self.members], self.count)

    def prices(self, changes: Vector, others: Vector) -> Vector:
        prices = others.copy()
        prices[self.members] = self.base[self.members] * (1 + changes[self.of_member])
        return np.clip(prices, self.price_bounds.low, self.price_bounds.high)

    def changes_in(self, prices: Vector) -> Vector:
        """Return each group's mean change, by the members that no limit holds if there are any."""
        price_bounds = self.price_bounds
        changes = prices / np.where(self.base > 0, self.base, 1) - 1
        at_low = is_on(prices, price_bounds.low)
        at_high = is_on(prices, price_bounds.high)
        free = ~at_low & ~at_high
        count = self.total(free.astype(float))
        mean = self.total(changes * free) / np.maximum(count, 1)
        lowest = self._extreme(np.minimum, np.where(at_low, changes, np.inf))
        highest = self._extreme(np.maximum, np.where(at_high, changes, -np.inf))
        at_a_limit = np.where(np.isfinite(highest), highest, lowest)
        return np.where(count > 0, mean, at_a_limit)

    def _extreme(self, which: np.ufunc, values: Vector) -> Vector:
        extremes = np.full(self.count, np.inf if which is np.minimum else -np.inf)
        which.at(extremes, self.of_member, values[self.members])
        return extremes

    def ascent(self, start: Vector) -> Vector:
        """Return prices that climb from the best responses to `start`, a plan that need not obey the rule."""
        demand = self.price_bounds.demand
        changes, others = self._best_responses(demand.outcome(start))
        best = demand.outcome(self.prices(changes, others))
        for _ in progress.steps(range(MAX_ROUNDS), "Finding each group's change"):
            if not best.settled:
                break
            wanted, alone = self._best_responses(best)
            before = best
            for share in STEP_SHARES:
                tried = changes + share * (wanted - changes)
                tried_alone = best.prices + share * (alone - best.prices)
                outcome = demand.outcome(self.prices(tried, tried_alone), best)
                if outcome.profit > best.profit:
                    best = outcome
                    changes = tried
                    break
            if best.profit - before.profit <= GAIN * abs(best.profit):
                break
        return best.prices

    def _best_responses(self, outcome: Outcome) -> tuple[Vector, Vector]:
        """Return each group's best change and each client's best price, if contacts stayed as in the outcome."""
        price_bounds = self.price_bounds
        demand = price_bounds.demand
        received = np.nan_to_num(outcome.received)
        net_cost = demand.cost - outcome.credit if outcome.settled else np.broadcast_to(demand.cost, demand.size)
        alone = demand.best_alone(received, net_cost, price_bounds.low, price_bounds.high)
        alone = np.where(price_bounds.ceiling > 0, alone, outcome.prices)
        base = np.where(self.base > 0, self.base, 1)
        lowest = np.maximum(self._extreme(np.minimum, price_bounds.low / base - 1), -WIDEST_CHANGE)
        highest = np.minimum(self._extreme(np.maximum, price_bounds.high / base - 1), WIDEST_CHANGE)
        left = np.minimum(lowest, highest)
        right = highest
        best = left
        for _ in range(SCANS):
            tried = np.linspace(left, right, POINTS)
            values = []
            for changes in tried:
                prices = self.prices(changes, alone)
                values.append(self.total((prices - net_cost) * demand.best_response(prices - received)))
            best = tried[np.argmax(values, axis=0), np.arange(self.count)]
            spacing = (right - left) / (POINTS - 1)
            left = np.maximum(best - spacing, left)
            right = np.minimum(best + spacing, right)
        return best, alone

    def announced(self, prices: Vector) -> Vector:
        """Round changes to hundredths of a percent and prices to the step, then lower all until they keep enough."""
        price_bounds = self.price_bounds
        changes = round_to_step(self.changes_in(prices), CHANGE_STEP)

        def lowered(steps: int) -> Vector:
            cut = steps * CHANGE_STEP
            return price_bounds.nearest(self.prices(changes - cut, prices - cut * np.abs(self.base)))

        if price_bounds.keep is None or price_bounds.keep.allows(lowered(0)):
            return lowered(0)
        return lowered(fewest_steps(price_bounds.keep, lowered, round(1 / CHANGE_STEP)))
