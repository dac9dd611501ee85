"""Individual prices within a floor and a cap.

A client that buys nothing need not meet the floor. That makes an either-or for each client whose base demand is
below the floor but who could buy there thanks to its contacts. Without such clients one convex programme is exact.
With them, a local search over who is in comes first, and then branch and bound as far as the size allows.
"""

import heapq
from itertools import count

import numpy as np

from .. import progress
from ..arrays import Mask, Vector
from ..markets.demand import Demand
from .limited_qp import Solution, solve_limited
from .request import Range
from .seller import Seller
from .uniform import best_single_price

GAP = 1e-7
MOST_SWITCHES = 8
MOST_NODES = 200
NODE_CLIENTS = 20_000  # nodes × clients


class _Search:
    def __init__(self, demand: Demand, allowed: Range) -> None:
        self.demand, self.allowed, self.seller = demand, allowed, Seller.monopoly(demand)
        self.best = self.seller.charge(best_single_price(self.seller, allowed))
        self.doubtful = demand.alpha < allowed.floor
        # Usage is highest when all pay the floor. A doubtful client then buys for this share of its protection.
        self.share = np.zeros(demand.size)
        if self.doubtful.any():
            most = demand.usage_at(np.full(demand.size, allowed.floor))
            np.divide(2 * demand.beta * most, demand.effect @ most, out=self.share, where=self.doubtful & (most > 0))
        self.never = self.doubtful & (self.share == 0)
        self.offer(demand.prices_for(demand.optimal_usage))

    def offer(self, prices: Vector) -> None:
        outcome = self.seller.charge(np.clip(prices, self.allowed.floor, self.allowed.cap))
        self.best = max(self.best, outcome, key=lambda each: each.profit)

    def solve(self, inside: Mask, outside: Mask) -> Solution:
        """Doubtful clients that are on neither side may buy somewhat below the floor, which raises the bound."""
        waived, goal = self.doubtful & ~inside, self.best.profit * (1 - GAP)
        solution = solve_limited(self.demand, self.allowed, np.where(waived, self.share, np.nan), outside, goal)
        if solution.bound >= goal:
            self.offer(solution.prices)
        return solution

    def closes(self, bound: float) -> bool:
        return bound <= self.best.profit * (1 + GAP)

    def switch_sides(self) -> None:
        for _ in progress.steps(range(MOST_SWITCHES), "Pricing within the floor and cap"):
            before, buys = self.best.profit, self.best.usage > 0
            could_buy = self.demand.alpha + self.demand.effect @ self.best.usage > self.allowed.floor
            inside = self.doubtful & (buys | could_buy)
            self.solve(inside, self.doubtful & ~inside)
            if self.best.profit <= before * (1 + GAP):
                break

    def branch(self, root: Solution) -> float:
        """The bound that remains after as many nodes as the size allows."""
        order = count()
        nodes: list[tuple[float, int, Mask, Mask, Solution]] = [
            (-root.bound, next(order), np.zeros(self.demand.size, bool), self.never, root)
        ]
        for _ in range(min(MOST_NODES, NODE_CLIENTS // self.demand.size)):
            if self.closes(-nodes[0][0]):
                break
            _, _, inside, outside, solution = nodes[0]
            breach = (self.doubtful & ~inside) * solution.usage * np.maximum(self.allowed.floor - solution.prices, 0)
            if breach.max() <= 0:
                break
            heapq.heappop(nodes)
            worst = np.arange(self.demand.size) == breach.argmax()
            for now_in, now_out in ((inside | worst, outside), (inside, outside | worst)):
                child = self.solve(now_in, now_out)
                heapq.heappush(nodes, (-child.bound, next(order), now_in, now_out, child))
        return -nodes[0][0]


def limited_prices(demand: Demand, allowed: Range) -> tuple[Vector, float | None]:
    """The prices, and an upper bound on profit if they are not proven optimal."""
    if allowed.floor == allowed.cap:
        return np.full(demand.size, allowed.cap), None
    search = _Search(demand, allowed)
    root = search.solve(np.zeros(demand.size, bool), search.never)
    if not search.closes(root.bound):
        search.switch_sides()
    bound = search.branch(root)
    return search.best.prices, None if search.closes(bound) else bound
