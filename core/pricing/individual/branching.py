"""Close the gap that the fixed point leaves, in markets with a load below 1 and no ceilings.

A client that buys nothing need not meet its floor. That makes an either-or for each client whose base demand is
below the floor but who could buy there thanks to its contacts. Without such clients one convex programme is exact.
With them, a local search over who is in comes first, and then branch and bound as far as the size allows.
"""

import heapq
from itertools import count

import numpy as np

from ...base import progress
from ...base.arrays import Mask, Vector
from ...markets.demand.outcome import Outcome
from ...markets.rules.price_bounds import PriceBounds
from ..search.seller import Seller
from ..solution import PROVEN as GAP
from .programme import Relaxation, solve_programme

MAX_SWITCHES = 8
MAX_NODES = 200
NODE_CLIENTS = 20_000  # nodes × clients


class _Search:
    """The state of the search: the best plan so far, and the `doubtful` clients, who may be in or out."""

    def __init__(self, price_bounds: PriceBounds, start: Outcome, worth: Vector) -> None:
        self.near = start.usage, worth
        price_bounds = price_bounds.on(price_bounds.demand.variant(reuse=True))
        demand = price_bounds.demand.linear
        self.price_bounds = price_bounds
        self.demand = demand
        self.seller = Seller.monopoly(price_bounds.demand)
        self.best = start
        self.doubtful = demand.alpha < price_bounds.low
        # Usage is highest when all pay the floor. A doubtful client then buys for this share of its protection.
        self.share = np.ones(demand.size)
        if self.doubtful.any() and np.isfinite(price_bounds.low).all():
            at_floor = demand.usage_at(price_bounds.low)
            could_buy = self.doubtful & (at_floor > 0)
            received = demand.effect @ at_floor
            self.share = np.divide(2 * demand.beta * at_floor, received, out=np.zeros(demand.size), where=could_buy)
        self.never = self.doubtful & (self.share == 0)
        self.offer(demand.prices_for(demand.optimal_usage))

    def offer(self, prices: Vector) -> None:
        outcome = self.seller.charge(np.clip(prices, self.price_bounds.low, self.price_bounds.high))
        self.best = max(self.best, outcome, key=lambda each: each.profit)

    def solve(self, inside: Mask, outside: Mask) -> Relaxation:
        """Solve the programme with some doubtful clients in and some out, and try its prices.

        Doubtful clients that are on neither side may buy somewhat below the floor, which raises the bound.
        """
        waived = self.doubtful & ~inside
        goal = self.best.profit * (1 - GAP)
        solution = solve_programme(self.price_bounds, np.where(waived, self.share, np.nan), outside, goal, self.near)
        if solution.bound >= goal:
            self.offer(solution.prices)
        return solution

    def closes(self, bound: float) -> bool:
        return bound <= self.best.profit * (1 + GAP)

    def switch_sides(self) -> None:
        for _ in progress.steps(range(MAX_SWITCHES), "Pricing within the floor and cap"):
            before = self.best.profit
            buys = self.best.usage > 0
            could_buy = self.demand.alpha + self.demand.effect @ self.best.usage > self.price_bounds.low
            inside = self.doubtful & (buys | could_buy)
            self.solve(inside, self.doubtful & ~inside)
            if self.best.profit <= before * (1 + GAP):
                break

    def branch(self, root: Relaxation) -> float:
        """Branch for as many nodes as the size allows, and return the bound that remains."""
        order = count()
        nodes: list[tuple[float, int, Mask, Mask, Relaxation]] = [
            (-root.bound, next(order), np.zeros(self.demand.size, bool), self.never, root)
        ]
        for _ in range(min(MAX_NODES, NODE_CLIENTS // self.demand.size)):
            if self.closes(-nodes[0][0]):
                break
            _, _, inside, outside, solution = nodes[0]
            breach = (self.doubtful & ~inside) * solution.usage * np.maximum(self.price_bounds.low - solution.prices, 0)
            if breach.max() <= 0:
                break
            heapq.heappop(nodes)
            worst = np.arange(self.demand.size) == breach.argmax()
            for now_in, now_out in ((inside | worst, outside), (inside, outside | worst)):
                child = self.solve(now_in, now_out)
                heapq.heappush(nodes, (-child.bound, next(order), now_in, now_out, child))
        return -nodes[0][0]


def branch_and_bound(price_bounds: PriceBounds, start: Outcome, worth: Vector) -> tuple[Outcome, float]:
    """Return a plan at least as good as the start, whose ν is `worth`, and an upper bound on profit."""
    search = _Search(price_bounds, start, worth)
    root = search.solve(np.zeros(price_bounds.demand.size, bool), search.never)
    if not search.closes(root.bound):
        search.switch_sides()
    bound = search.branch(root)
    return search.best, bound
