"""Prices that keep enough business: each cost is lowered by λ times today's price, and λ is as small as will do."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...base import progress
from ...base.arrays import Vector
from ...markets.rules.price_bounds import PriceBounds
from ...markets.rules.retention import RetentionConstraint
from ..solution import Solution

Solver = Callable[[PriceBounds], Solution]
FIRST_SHADOW = 0.125
MAX_DOUBLINGS = 24
MAX_TRIALS = 40
# A plan that keeps no more than this share beyond the rule is on it.
ON_RULE = 1e-9
BLENDS = 2**20


@dataclass(frozen=True, eq=False)
class _Trial:
    """The solution at one λ, and how much more it keeps than it must."""

    shadow: float
    solution: Solution
    spare: float


def with_shadow_price(price_bounds: PriceBounds, shadow: float) -> PriceBounds:
    """Return the bounds without the retention constraint, where a unit of today's revenue kept is worth λ."""
    assert price_bounds.today is not None
    demand = price_bounds.demand
    if shadow:
        demand = demand.variant(cost=demand.cost - shadow * price_bounds.today)
    return PriceBounds(demand, price_bounds.low, price_bounds.high, price_bounds.step, price_bounds.today)


def solve_with_retention(price_bounds: PriceBounds, solve: Solver) -> Solution:
    """Return what `solve` finds under the bounds' retention constraint, if they have one.

    At any λ, the bound with the lowered costs, less λ times the business required, holds for all plans that obey it.
    """
    retention = price_bounds.keep
    if retention is None:
        return solve(price_bounds)
    bounds = []

    def attempt(shadow: float) -> _Trial:
        solution = solve(with_shadow_price(price_bounds, shadow))
        if solution.bound is not None:
            bounds.append(solution.bound - shadow * retention.share * retention.fit.revenue)
        return _Trial(shadow, solution, retention.kept(solution.prices, solution.usage) - retention.share)

    enough = attempt(0.0)
    if enough.spare >= -1e-11:
        return enough.solution
    for doubling in progress.steps(range(MAX_DOUBLINGS), "Keeping enough business"):
        short = enough
        enough = attempt(FIRST_SHADOW * 2**doubling)
        if enough.spare >= -1e-11:
            break
    short, enough = _narrow_bracket(attempt, short, enough)
    best = replace(enough.solution, bound=min(bounds, default=None), shadow=enough.shadow, keep_binds=True)
    if abs(enough.spare) <= ON_RULE:
        return best
    return replace(best, prices=_blend_to_constraint(price_bounds, retention, short, enough), usage=None)


def _narrow_bracket(attempt: Callable[[float], _Trial], short: _Trial, enough: _Trial) -> tuple[_Trial, _Trial]:
    """Narrow the bracket on λ by regula falsi, from one that keeps too little and one that keeps enough.

    An end that stays loses weight.
    """
    weights = {"short": 1.0, "enough": 1.0}
    for _ in range(MAX_TRIALS):
        if enough.spare <= ON_RULE or enough.shadow - short.shadow <= 1e-7 * enough.shadow:
            break
        lacking = (ON_RULE / 2 - short.spare) * weights["short"]
        surplus = (enough.spare - ON_RULE / 2) * weights["enough"]
        trial = attempt(short.shadow + (enough.shadow - short.shadow) * lacking / (lacking + surplus))
        if trial.spare >= 0:
            enough = trial
            weights = {"short": weights["short"] / 2, "enough": 1.0}
        else:
            short = trial
            weights = {"short": 1.0, "enough": weights["enough"] / 2}
    return short, enough


def _blend_to_constraint(
    price_bounds: PriceBounds, retention: RetentionConstraint, short: _Trial, enough: _Trial
) -> Vector:
    """Return prices part of the way between the two sides.

    It serves where no λ meets the rule exactly, as when the best plan jumps.
    """
    start = short.solution.prices
    end = enough.solution.prices
    if enough.spare < 0:
        end = np.where(np.isfinite(price_bounds.low), price_bounds.low, end)

    def blend(step: int) -> Vector:
        return price_bounds.nearest(start + (end - start) * step / BLENDS)

    candidates = [end, blend(fewest_steps(retention, blend, BLENDS))]
    return max(candidates, key=lambda prices: price_bounds.demand.outcome(prices).profit)


def fewest_steps(retention: RetentionConstraint, prices_after: Callable[[int], Vector], steps: int) -> int:
    """Return after how many of `steps` steps down a list keeps enough. If it never does, return all of them."""
    return bisect_left(range(steps), True, key=lambda step: retention.allows(prices_after(step)))
