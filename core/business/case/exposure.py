"""The revenue and profit of clients who face a rise, and how many of them could leave before the gain is gone."""

from bisect import bisect_left
from dataclasses import dataclass, replace

import numpy as np

from ...base import words
from ...base.arrays import Indices, Vector
from ...markets.rules.price_bounds import direction
from ...pricing.plans.plan import Plan


@dataclass(frozen=True)
class Exposure:
    """What is at stake with the clients who face a rise.

    Revenue and profit are at the baseline, each with its share of the total, if that is positive.

    `largest` and `typical` are how many of these clients can leave with the plan still ahead after its running cost:
    the costliest first, and at their mean cost. Both are None if the plan is not ahead to begin with.
    `costliest` names the fewest whose leaving undoes the gain.
    """

    clients: int
    revenue: float
    revenue_share: float | None
    profit: float
    profit_share: float | None
    largest: int | None
    typical: int | None
    costliest: str = ""


def exposure(plan: Plan, baseline: Plan, running_cost: float = 0.0) -> Exposure:
    """Return what is at stake with the clients who face a rise, and how many of them can leave.

    A client that leaves takes its own profit with it, and what its protection earns from others. Prices stay.
    """
    faces_rise = (direction(plan.prices, baseline.prices) > 0) & (baseline.usage > 0)
    rises = np.flatnonzero(faces_rise)
    revenue, revenue_share = _sum_and_share(baseline.spend, rises)
    profit, profit_share = _sum_and_share(baseline.outcome.profits, rises)
    exposed = Exposure(len(rises), revenue, revenue_share, profit, profit_share, largest=None, typical=None)
    net_gain = plan.profit - running_cost - baseline.profit
    if net_gain <= 0 or not len(rises):
        return exposed

    def profit_lost(leaving: Indices) -> float:
        ceiling = plan.rulebook.ceiling.copy()
        ceiling[leaving] = 0
        without = plan.rulebook.demand.variant(ceiling=ceiling).outcome(plan.prices, plan.outcome)
        return plan.profit - without.profit

    loss_if_all_leave = profit_lost(rises)
    if loss_if_all_leave < net_gain:
        return replace(exposed, largest=len(rises), typical=len(rises))
    at_stake = (plan.outcome.margins + plan.credit) * plan.usage
    costliest_first = rises[np.argsort(-at_stake[rises], kind="stable")]
    counts = range(1, len(rises) + 1)
    largest = bisect_left(counts, True, key=lambda count: profit_lost(costliest_first[:count]) >= net_gain)
    fewest_that_undo_it = int(np.ceil(net_gain / loss_if_all_leave * len(rises)))
    typical = max(largest, fewest_that_undo_it - 1)
    costliest = words.listing(plan.market.network.labels[costliest_first[: largest + 1]], largest + 1)
    return replace(exposed, largest=largest, typical=typical, costliest=costliest)


def _sum_and_share(amounts: Vector, clients: Indices) -> tuple[float, float | None]:
    """Return these clients' sum, and its share of the total if that is positive."""
    part = float(amounts[clients].sum())
    total = float(amounts.sum())
    return part, part / total if total > 0 else None
