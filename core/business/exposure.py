"""What sits with the clients who face a rise, and how many of them could leave before the gain is gone."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from .. import words
from ..arrays import Indices
from ..pricing.plan import Plan


@dataclass(frozen=True)
class Exposure:
    """Revenue and profit are at the baseline, each with its share of the total, if that is positive.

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
    """A client that leaves takes its own profit with it, and what its protection earns from others. Prices stay."""
    rises = np.flatnonzero((plan.prices > baseline.prices + 1e-9 * np.abs(baseline.prices)) & (baseline.usage > 0))
    revenues, profits = baseline.spend, (baseline.prices - plan.market.cost) * baseline.usage
    parts = [
        (float(each[rises].sum()), float(each[rises].sum() / each.sum()) if each.sum() > 0 else None)
        for each in (revenues, profits)
    ]
    margins, room = plan.prices - plan.market.cost, plan.profit - running_cost - baseline.profit
    if room <= 0 or not len(rises):
        return Exposure(len(rises), *parts[0], *parts[1], None, None)

    def lost(leaving: Indices) -> float:
        ceiling = plan.book.ceiling.copy()
        ceiling[leaving] = 0
        return plan.profit - float(
            margins @ plan.book.demand.variant(ceiling=ceiling).usage_at(plan.prices, plan.usage)
        )

    order, all_lost = rises[np.argsort(-((margins + plan.credit) * plan.usage)[rises], kind="stable")], lost(rises)
    if all_lost < room:
        return Exposure(len(rises), *parts[0], *parts[1], len(rises), len(rises))
    largest = bisect_left(range(1, len(rises) + 1), True, key=lambda count: lost(order[:count]) >= room)
    typical = max(largest, int(np.ceil(room / all_lost * len(rises))) - 1)
    costliest = words.listing(plan.market.network.labels[order[: largest + 1]], largest + 1)
    return Exposure(len(rises), *parts[0], *parts[1], largest, typical, costliest)
