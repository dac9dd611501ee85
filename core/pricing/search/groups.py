"""One percentage change for each group of clients, clipped to each member's range. The rest are priced alone.

A round takes the protection that each client receives, and its credit for protecting others, as given. Each group
then has a problem in one variable. The step towards those answers is kept only as far as the true profit rises.
"""

from dataclasses import replace

import numpy as np

from ... import progress
from ...arrays import Vector, sums
from ...markets.corridor import Corridor, is_on, on_step
from ...markets.outcome import Outcome
from ..keeping import fewest_steps, keeping
from ..solution import Solution
from .menu import CHANGE_STEP, Menu
from .obeying import best_single

METHOD = "best found with one change a group"
MOST_ROUNDS = 40
STEP_SHARES = (1.0, 0.5, 0.25, 0.1)
GAIN = 1e-10
# A group's range is scanned at so many points, and then so many times more finely around the best.
POINTS = 17
SCANS = 4
# With no limit, a change is looked for within this far of today's price.
WIDEST_CHANGE = 3.0


def grouped_prices(corridor: Corridor, ideal: Solution) -> Solution:
    """`ideal` is the best plan without the rule, whose bound holds under it too."""
    groups = _Groups(corridor)
    limits = Corridor(corridor.demand, corridor.low, corridor.high, corridor.step, corridor.today, corridor.keep)
    unrounded = replace(limits, step=None)
    found = keeping(unrounded, lambda each: Solution(_Groups(each, groups).ascent(ideal.prices), METHOD))
    prices = groups.announced(found.prices)
    alike = best_single(Menu(limits, groups.base)).outcome
    best = corridor.demand.outcome(prices)
    if alike.profit > best.profit or (corridor.keep and not corridor.keep.allows(prices)):
        best = alike
    return Solution(best.prices, METHOD, ideal.bound, notes=ideal.notes, usage=best.usage, keep_binds=found.keep_binds)


class _Groups:
    def __init__(self, corridor: Corridor, like: "_Groups | None" = None) -> None:
        numbers = corridor.groups if like is None else like.numbers
        assert numbers is not None and corridor.today is not None
        self.corridor = corridor
        self.numbers: np.ndarray = numbers
        self.base = corridor.today
        self.members = np.flatnonzero((numbers >= 0) & corridor.movable)
        distinct, self.of_member = np.unique(numbers[self.members], return_inverse=True)
        self.count = len(distinct)

    def total(self, values: Vector) -> Vector:
        """Each group's sum of a figure that every client has."""
        return sums(self.of_member, values[self.members], self.count)

    def prices(self, changes: Vector, others: Vector) -> Vector:
        prices = others.copy()
        prices[self.members] = self.base[self.members] * (1 + changes[self.of_member])
        return np.clip(prices, self.corridor.low, self.corridor.high)

    def changes_in(self, prices: Vector) -> Vector:
        """Each group's mean change, by the members that no limit holds if there are any."""
        corridor = self.corridor
        changes = prices / np.where(self.base > 0, self.base, 1) - 1
        at_low = is_on(prices, corridor.low)
        at_high = is_on(prices, corridor.high)
        free = ~at_low & ~at_high
        count = self.total(free.astype(float))
        mean = self.total(changes * free) / np.maximum(count, 1)
        lowest = self._extreme(np.minimum, np.where(at_low, changes, np.inf))
        highest = self._extreme(np.maximum, np.where(at_high, changes, -np.inf))
        at_a_limit = np.where(np.isfinite(highest), highest, lowest)
        return np.where(count > 0, mean, at_a_limit)

    def _extreme(self, which: np.ufunc, values: Vector) -> Vector:
        found = np.full(self.count, np.inf if which is np.minimum else -np.inf)
        which.at(found, self.of_member, values[self.members])
        return found

    def ascent(self, start: Vector) -> Vector:
        """From the answers to a plan that need not obey the rule."""
        demand = self.corridor.demand
        changes, others = self._answers(demand.outcome(start))
        best = demand.outcome(self.prices(changes, others))
        for _ in progress.steps(range(MOST_ROUNDS), "Finding each group's change"):
            if not best.settled:
                break
            wanted, alone = self._answers(best)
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

    def _answers(self, outcome: Outcome) -> tuple[Vector, Vector]:
        """Each group's best change and each client's best price, if contacts stayed as in the outcome."""
        corridor = self.corridor
        demand = corridor.demand
        received = np.nan_to_num(outcome.received)
        net_cost = demand.cost - outcome.credit if outcome.settled else np.broadcast_to(demand.cost, demand.size)
        alone = demand.best_alone(received, net_cost, corridor.low, corridor.high)
        alone = np.where(corridor.ceiling > 0, alone, outcome.prices)
        base = np.where(self.base > 0, self.base, 1)
        lowest = np.maximum(self._extreme(np.minimum, corridor.low / base - 1), -WIDEST_CHANGE)
        highest = np.minimum(self._extreme(np.maximum, corridor.high / base - 1), WIDEST_CHANGE)
        left = np.minimum(lowest, highest)
        right = highest
        best = left
        for _ in range(SCANS):
            tried = np.linspace(left, right, POINTS)
            values = []
            for changes in tried:
                prices = self.prices(changes, alone)
                values.append(self.total((prices - net_cost) * demand.reply(prices - received)))
            best = tried[np.argmax(values, axis=0), np.arange(self.count)]
            spacing = (right - left) / (POINTS - 1)
            left = np.maximum(best - spacing, left)
            right = np.minimum(best + spacing, right)
        return best, alone

    def announced(self, prices: Vector) -> Vector:
        """With changes in hundredths of a percent and prices on the step, lowered alike until they keep enough."""
        corridor = self.corridor
        changes = on_step(self.changes_in(prices), CHANGE_STEP)

        def lowered(steps: int) -> Vector:
            cut = steps * CHANGE_STEP
            return corridor.nearest(self.prices(changes - cut, prices - cut * np.abs(self.base)))

        if corridor.keep is None or corridor.keep.allows(lowered(0)):
            return lowered(0)
        return lowered(fewest_steps(corridor.keep, lowered, round(1 / CHANGE_STEP)))
