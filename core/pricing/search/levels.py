"""Search for a menu's levels, and who gets which, where ranges or ceilings differ between clients.

Given what its contacts buy and what its protection is worth, each client's value at any level is known without a
solve. That proposes the moves; the true equilibrium decides which are kept.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from ...arrays import Indices, Vector
from ...markets.outcome import Outcome
from ..solution import Solution
from .menu import Choice, Menu
from .reassign import Slopes, reassign
from .seller import Seller

METHOD = "search within the rules: good, not proven best"
CANDIDATES = 25
SAMPLE = 20_000
MOST_ALTERNATIONS = 10
# Larger markets get a coarser scan, and no last polish of each level.
THOROUGH_UP_TO = 20_000
_OFFSETS = np.outer([-1, 1], 0.5 ** np.arange(2, 12, 1.5)).ravel()


def best_level(menu: Menu) -> Choice:
    """One level for all: a scan from cost to the most that anybody would pay, and a polish of its best peaks."""
    corridor, demand = menu.corridor, menu.corridor.demand
    seller, everybody = Seller.monopoly(demand), np.zeros(demand.size, int)
    cheapest = corridor.nearest(np.minimum(demand.cost, demand.willingness()))
    willing = demand.willingness(np.nan_to_num(demand.usage_at(cheapest)))
    open_to = corridor.movable if corridor.movable.any() else ~corridor.movable
    low, wanted, high = (
        menu.level_of(corridor.nearest(prices))[open_to] for prices in (cheapest, (willing + demand.cost) / 2, willing)
    )
    thorough = demand.size <= THOROUGH_UP_TO
    grid = _grid(
        menu, wanted, min(low.min(), high.min()), high.max(), np.clip(2000 // demand.size, 13, 80) if thorough else 3
    )
    profits, near = [], None
    for level in grid:
        near = seller.charge(menu.prices(level), near)
        profits.append(near.profit)
    padded = np.pad(profits, 1, constant_values=-np.inf)
    peaks = np.flatnonzero((padded[1:-1] > padded[:-2]) & (padded[1:-1] >= padded[2:]))
    found = []
    for peak in peaks[np.argsort(-padded[peaks + 1], kind="stable")][: 3 if thorough else 1]:
        start = Choice(grid[[peak]], everybody, seller.charge(menu.prices(grid[peak])))
        found.append(_polish(menu, seller, start, 0, grid[max(peak - 1, 0)], grid[min(peak + 1, len(grid) - 1)]))
    return max(found, key=lambda choice: choice.profit)


class LevelSearch:
    """Several levels, starting from what the best individual prices say about each client."""

    def __init__(self, menu: Menu, ideal: Solution) -> None:
        corridor, demand = menu.corridor, menu.corridor.demand
        self.menu, self.seller = menu, Seller.monopoly(demand.variant(reuse=demand.ceiling is None))
        best = self.seller.charge(ideal.prices)
        worth = best.worth if ideal.worth is None else ideal.worth
        self.at_ideal = Slopes(best, best.net_prices, 1.0, best.margins + demand.effect.T @ worth)
        wanted = menu.level_of(ideal.prices)[corridor.movable if corridor.movable.any() else slice(None)]
        self.candidates = _grid(menu, wanted, wanted.min(), wanted.max(), CANDIDATES)
        self.span = float(np.ptp(self.candidates)) or abs(self.candidates[0]) or 1.0
        self.enough = 1e-8 * abs(best.profit)

    def best(self, count: int, previous: Choice, fixed: Sequence[float] = ()) -> Choice:
        """`count` levels, the first of them `fixed`. Without any, it earns at least what `previous` does."""
        free = range(len(fixed), count)
        levels = self._pick(self.at_ideal, np.array(fixed), count)
        found = [self._improve(self._assigned(self.at_ideal, levels), free)]
        if fixed:
            found += [self._improve(self._charge(levels, 0 * previous.tier + tier), free) for tier in range(count)]
        else:
            more = self._pick(Slopes.at(previous.outcome), previous.levels, count)
            found.append(self._improve(Choice(more, previous.tier, previous.outcome), free))
        choice = max(found, key=lambda each: each.profit)
        for tier in free if self.seller.demand.size <= THOROUGH_UP_TO else ():
            level, width = choice.levels[tier], max(self.span / 20, self.menu.grain or 0)
            choice = _polish(self.menu, self.seller, choice, tier, level - width, level + width)
        return self._reassigned(choice, 30)

    def _pick(self, slopes: Slopes, kept: Vector, count: int) -> Vector:
        """Add levels to those kept, greedily, and then swap each added one for a better while there is one."""
        if len(kept) == count:
            return kept
        options = np.append(kept, self.candidates)
        rows, weights = _sample(np.abs(slopes.outcome.usage * slopes.worth))
        values = np.array([slopes.gain(self.menu.prices(level))[rows] * weights for level in options])
        chosen = [*range(len(kept)), *[-1] * (count - len(kept))]
        for _ in range(MOST_ALTERNATIONS):
            before = list(chosen)
            for slot in range(len(kept), count):
                others = [option for place, option in enumerate(chosen) if place != slot and option >= 0]
                chosen[slot] = int(np.maximum(values, values[others].max(axis=0, initial=-np.inf)).sum(axis=1).argmax())
            if chosen == before:
                break
        return options[chosen]

    def _assigned(self, slopes: Slopes, levels: Vector) -> Choice:
        return self._charge(levels, np.argmax([slopes.gain(self.menu.prices(level)) for level in levels], axis=0))

    def _charge(self, levels: Vector, tier: Indices, near: Outcome | None = None) -> Choice:
        return Choice(levels, tier, self.seller.charge(self.menu.prices(levels[tier]), near))

    def _reassigned(self, choice: Choice, rounds: int) -> Choice:
        offers = self.menu.prices(choice.levels[:, None])
        return self.menu.choice(choice.levels, reassign(self.seller, choice.outcome, offers, 1e-8, rounds))

    def _improve(self, choice: Choice, free: range) -> Choice:
        for _ in range(MOST_ALTERNATIONS):
            before = choice.profit
            choice = self._moved(self._reassigned(choice, 3), free)
            if choice.profit - before <= self.enough * (10 if len(choice.tier) <= THOROUGH_UP_TO else 1000):
                break
        return choice

    def _moved(self, choice: Choice, free: range) -> Choice:
        """Shift all free levels at once, each as far as its own clients would like."""
        if not free:
            return choice
        slopes, levels, tier = Slopes.at(choice.outcome), choice.levels, choice.tier
        offsets = np.append(0, _OFFSETS * self.span)
        gains = [np.bincount(tier, slopes.gain(self.menu.prices(levels[tier] + by)), len(levels)) for by in offsets]
        shift = offsets[np.argmax(gains, axis=0)] * (np.arange(len(levels)) >= free.start)
        for length in (1, 0.3) if shift.any() else ():
            trial = self._charge(self.menu.tidy(levels + length * shift), tier, choice.outcome)
            if trial.profit > choice.profit:
                return trial
        return choice


def _grid(menu: Menu, wanted: Vector, low: float, high: float, points: int) -> Vector:
    """Levels spread evenly, and as many again where clients crowd."""
    crowded = np.quantile(wanted, np.linspace(0, 1, points + 2)[1:-1])
    return np.unique(menu.tidy(np.append(np.linspace(low, high, points), crowded)))


def _sample(sizes: Vector) -> tuple[Indices, Vector]:
    """The largest clients, and an even sample of the rest weighted to stand for them."""
    order, half = np.argsort(-sizes, kind="stable"), SAMPLE // 2
    stride = max(1, len(sizes) // half - 1)
    rows = np.append(order[:half], order[half::stride])
    return rows, np.where(np.arange(len(rows)) < half, 1.0, stride)


def _polish(menu: Menu, seller: Seller, choice: Choice, tier: int, low: float, high: float) -> Choice:
    """Brent's method on one level's true profit, within what the level's clients can be charged."""
    members = (choice.tier == tier) & menu.corridor.movable
    if not members.any():
        return choice
    least, most = menu.level_of(menu.corridor.low)[members].min(), menu.level_of(menu.corridor.high)[members].max()
    best, known = choice, {}

    def loss(level: float) -> float:
        nonlocal best
        levels = choice.levels.copy()
        levels[tier] = level = float(menu.tidy(np.clip(level, least, most)))
        if level not in known:
            trial = Choice(levels, choice.tier, seller.charge(menu.prices(levels[choice.tier]), best.outcome))
            known[level] = -trial.profit
            best = trial if trial.profit >= best.profit - 1e-13 * abs(best.profit) else best
        return known[level]

    low, high = np.clip([low, high], least, most)
    if low < high:
        tolerance = menu.grain or (high - low) * (1e-6 if len(members) <= THOROUGH_UP_TO else 1e-3)
        scipy.optimize.minimize_scalar(loss, bounds=(low, high), method="bounded", options={"xatol": tolerance})
    for offset in (0, -1, 1) if menu.grain else (0,):
        loss(best.levels[tier] + offset * (menu.grain or 0))
    for end in {low, high} & {least, most}:
        loss(end)
    return best
