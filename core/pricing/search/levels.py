"""Search for a menu's levels, and who gets which, where ranges or ceilings differ between clients.

Given what its contacts buy and what its protection is worth, each client's value at any level is known without a
solve. That proposes the moves; the true equilibrium decides which are kept.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from ...base.arrays import Indices, Vector
from ...markets.demand.outcome import Outcome
from ..solution import Solution
from .menu import Choice, Menu
from .reassign import Slopes, reassign
from .seller import Seller

METHOD = "search within the rules: good, not proven best"
CANDIDATES = 25
SAMPLE = 20_000
MAX_ALTERNATIONS = 10
MAX_LAST_STEPS = 30
# Larger markets get a coarser scan, and no last polish of each level.
THOROUGH_UP_TO = 20_000
_OFFSETS = np.outer([-1, 1], 0.5 ** np.arange(2, 12, 1.5)).ravel()


def best_level(menu: Menu) -> Choice:
    """Return the best level for all: scan from cost to the most that anybody would pay, and polish the best peaks."""
    demand = menu.price_bounds.demand
    seller = Seller.monopoly(demand)
    if demand.size <= THOROUGH_UP_TO:
        points = int(np.clip(2000 // demand.size, 13, 80))
        polished_peaks = 3
    else:
        points = 3
        polished_peaks = 1
    grid = _single_level_grid(menu, points)
    profits = []
    near = None
    for level in grid:
        near = seller.charge(menu.prices(level), near)
        profits.append(near.profit)
    everybody = np.zeros(demand.size, int)
    choices = []
    for peak in _peaks(profits)[:polished_peaks]:
        start = Choice(grid[[peak]], everybody, seller.charge(menu.prices(grid[peak])))
        below = grid[max(peak - 1, 0)]
        above = grid[min(peak + 1, len(grid) - 1)]
        choices.append(_polish(menu, seller, start, 0, below, above))
    return max(choices, key=lambda choice: choice.profit)


def _single_level_grid(menu: Menu, points: int) -> Vector:
    price_bounds = menu.price_bounds
    demand = price_bounds.demand
    cheapest = price_bounds.nearest(np.minimum(demand.cost, demand.willingness()))
    willing = demand.willingness(np.nan_to_num(demand.usage_at(cheapest)))
    open_to = price_bounds.movable if price_bounds.movable.any() else ~price_bounds.movable

    def levels_of(prices: Vector) -> Vector:
        return menu.level_of(price_bounds.nearest(prices))[open_to]

    low = levels_of(cheapest)
    wanted = levels_of((willing + demand.cost) / 2)
    high = levels_of(willing)
    return _grid(menu, wanted, min(low.min(), high.min()), high.max(), points)


def _peaks(profits: list[float]) -> Indices:
    """Return the positions of the local maxima, highest first."""
    padded = np.pad(profits, 1, constant_values=-np.inf)
    inner = padded[1:-1]
    peaks = np.flatnonzero((inner > padded[:-2]) & (inner >= padded[2:]))
    return peaks[np.argsort(-inner[peaks], kind="stable")]


class LevelSearch:
    """A search for several levels, starting from what the best individual prices say about each client."""

    def __init__(self, menu: Menu, ideal: Solution) -> None:
        price_bounds = menu.price_bounds
        demand = price_bounds.demand
        self.menu = menu
        self.seller = Seller.monopoly(demand.variant(reuse=demand.ceiling is None))
        best = self.seller.charge(ideal.prices)
        worth = best.worth if ideal.worth is None else ideal.worth
        self.at_ideal = Slopes(best, best.net_prices, 1.0, best.margins + demand.effect.T @ worth)
        wanted = menu.level_of(ideal.prices)
        if price_bounds.movable.any():
            wanted = wanted[price_bounds.movable]
        self.candidates = _grid(menu, wanted, wanted.min(), wanted.max(), CANDIDATES)
        self.span = float(np.ptp(self.candidates)) or abs(self.candidates[0]) or 1.0
        self.min_gain = 1e-8 * abs(best.profit)

    def best(self, count: int, previous: Choice, fixed: Sequence[float] = ()) -> Choice:
        """Return the best choice found of `count` levels, the first of them `fixed`.

        With none fixed, it earns at least what `previous` does.
        """
        free = range(len(fixed), count)
        levels = self._pick_levels(self.at_ideal, np.array(fixed), count)
        choices = [self._improve(self._assigned(self.at_ideal, levels), free)]
        if fixed:
            for tier in range(count):
                all_in_one_tier = self._charge(levels, np.full_like(previous.tier, tier))
                choices.append(self._improve(all_in_one_tier, free))
        else:
            extended = self._pick_levels(Slopes.at(previous.outcome), previous.levels, count)
            choices.append(self._improve(Choice(extended, previous.tier, previous.outcome), free))
        choice = max(choices, key=lambda each: each.profit)
        if self.seller.demand.size <= THOROUGH_UP_TO:
            width = max(self.span / 20, self.menu.grain or 0)
            for tier in free:
                level = choice.levels[tier]
                choice = _polish(self.menu, self.seller, choice, tier, level - width, level + width)
        return self._reassigned(choice, 30)

    def _pick_levels(self, slopes: Slopes, kept: Vector, count: int) -> Vector:
        """Add levels to those kept, greedily, and then swap each added one for a better while there is one."""
        if len(kept) == count:
            return kept
        options = np.append(kept, self.candidates)
        rows, weights = _sample(np.abs(slopes.outcome.usage * slopes.worth))
        values = np.array([slopes.gain(self.menu.prices(level))[rows] * weights for level in options])
        unchosen = -1
        chosen = list(range(len(kept))) + [unchosen] * (count - len(kept))
        for _ in range(MAX_ALTERNATIONS):
            before = list(chosen)
            for slot in range(len(kept), count):
                others = [option for place, option in enumerate(chosen) if place != slot and option != unchosen]
                best_of_others = values[others].max(axis=0, initial=-np.inf)
                total_with_each = np.maximum(values, best_of_others).sum(axis=1)
                chosen[slot] = int(total_with_each.argmax())
            if chosen == before:
                break
        return options[chosen]

    def _assigned(self, slopes: Slopes, levels: Vector) -> Choice:
        gains = [slopes.gain(self.menu.prices(level)) for level in levels]
        return self._charge(levels, np.argmax(gains, axis=0))

    def _charge(self, levels: Vector, tier: Indices, near: Outcome | None = None) -> Choice:
        return Choice(levels, tier, self.seller.charge(self.menu.prices(levels[tier]), near))

    def _reassigned(self, choice: Choice, rounds: int) -> Choice:
        offers = self.menu.prices(choice.levels[:, None])
        return self.menu.choice(choice.levels, reassign(self.seller, choice.outcome, offers, 1e-8, rounds))

    def _improve(self, choice: Choice, free: range) -> Choice:
        patience = 10 if len(choice.tier) <= THOROUGH_UP_TO else 1000
        for _ in range(MAX_ALTERNATIONS):
            before = choice.profit
            choice = self._shift_levels(self._reassigned(choice, 3), free)
            if choice.profit - before <= self.min_gain * patience:
                break
        return choice

    def _shift_levels(self, choice: Choice, free: range) -> Choice:
        """Shift all free levels at once, each as far as its own clients would like."""
        if not free:
            return choice
        slopes = Slopes.at(choice.outcome)
        levels = choice.levels
        tier = choice.tier
        offsets = np.append(0, _OFFSETS * self.span)
        gains = [np.bincount(tier, slopes.gain(self.menu.prices(levels[tier] + by)), len(levels)) for by in offsets]
        shift = offsets[np.argmax(gains, axis=0)]
        shift[: free.start] = 0
        if not shift.any():
            return choice
        for length in (1, 0.3):
            trial = self._charge(self.menu.tidy(levels + length * shift), tier, choice.outcome)
            if trial.profit > choice.profit:
                return trial
        return choice


def _grid(menu: Menu, wanted: Vector, low: float, high: float, points: int) -> Vector:
    """Return levels spread evenly, and as many again where clients crowd."""
    quantiles = np.quantile(wanted, np.linspace(0, 1, points + 2)[1:-1])
    return np.unique(menu.tidy(np.append(np.linspace(low, high, points), quantiles)))


def _sample(sizes: Vector) -> tuple[Indices, Vector]:
    """Return the largest clients, and an even sample of the rest weighted to stand for them."""
    order = np.argsort(-sizes, kind="stable")
    half = SAMPLE // 2
    stride = max(1, len(sizes) // half - 1)
    rows = np.append(order[:half], order[half::stride])
    return rows, np.where(np.arange(len(rows)) < half, 1.0, stride)


def _polish(menu: Menu, seller: Seller, choice: Choice, tier: int, low: float, high: float) -> Choice:
    """Maximise one level's true profit by Brent's method, within what the level's clients can be charged."""
    members = (choice.tier == tier) & menu.price_bounds.movable
    if not members.any():
        return choice
    lowest = menu.level_of(menu.price_bounds.low)[members].min()
    highest = menu.level_of(menu.price_bounds.high)[members].max()
    best = choice
    losses: dict[float, float] = {}

    def loss(level: float) -> float:
        nonlocal best
        levels = choice.levels.copy()
        level = float(menu.tidy(np.clip(level, lowest, highest)))
        levels[tier] = level
        if level not in losses:
            trial = Choice(levels, choice.tier, seller.charge(menu.prices(levels[choice.tier]), best.outcome))
            losses[level] = -trial.profit
            if trial.profit >= best.profit - 1e-13 * abs(best.profit):
                best = trial
        return losses[level]

    low, high = np.clip([low, high], lowest, highest)
    if low < high:
        accuracy = 1e-6 if len(members) <= THOROUGH_UP_TO else 1e-3
        tolerance = menu.grain or (high - low) * accuracy
        scipy.optimize.minimize_scalar(loss, bounds=(low, high), method="bounded", options={"xatol": tolerance})
    loss(best.levels[tier])
    if menu.grain:
        # Two trials that round to one level can make Brent's method stop a few steps short.
        for step in (-menu.grain, menu.grain):
            for _ in range(MAX_LAST_STEPS):
                before = best.profit
                if -loss(best.levels[tier] + step) <= before:
                    break
    for end in {low, high} & {lowest, highest}:
        loss(end)
    return best
