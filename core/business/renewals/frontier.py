"""Profit against business kept: the most that individual prices earn for each share of today's business."""

from dataclasses import dataclass

import numpy as np

from ...base import progress, words
from ...base.arrays import digest
from ...markets.rules.overload import is_priceable
from ...markets.rules.rulebook import Rulebook
from ...pricing.individual import best_prices
from ...pricing.plans.plan import Plan
from ...pricing.search.retention import with_shadow_price

# A shadow price is the profit that the vendor would give for a unit of business kept. These are tried first, and
# further ones where the curve's points lie furthest apart.
SHADOWS = (0.0, 0.25, 1.0, 4.0)
MAX_POINTS = 20
MIN_POINTS = 6
# In points × clients.
MAX_WORK = 200_000


@dataclass(frozen=True)
class FrontierPoint:
    """One point of the frontier: the share of today's business kept, the profit, and the expected leavers."""

    kept: float
    profit: float
    leavers: float | None


@dataclass(frozen=True)
class Frontier:
    """The curve of profit against business kept, ordered from the most profit to the most kept."""

    points: tuple[FrontierPoint, ...]

    @property
    def digest(self) -> str:
        return digest(self.points)

    def summary(self, plan: Plan) -> str:
        """Say what the plan keeps, where profit is highest, and what the next percent of business costs."""
        market = plan.market
        best = self.points[0]
        kept = words.percent(plan.kept or 0)
        text = f"Your plan keeps {kept} of today's business"
        is_at_best = kept == words.percent(best.kept)
        if is_at_best:
            text += ", which is where profit is highest."
        else:
            text += f". Profit is highest with {words.percent(best.kept)} kept."
        if plan.rulebook.keep is not None and not is_at_best:
            given_up = market.money(_rough_loss(best, plan.profit))
            return f"{text} That would earn about {given_up}{words.per(market.period)} more."
        wanted = np.ceil(best.kept * 100 + 0.5) / 100  # the next whole percent that is at least half a percent more
        if wanted > self.points[-1].kept:
            return f"{text} Your rules let no plan keep much more."
        profit = np.interp(wanted, [point.kept for point in self.points], [point.profit for point in self.points])
        cost = _rough_loss(best, float(profit))
        return f"{text} Keeping {wanted:.0%} costs about {market.money(cost)}{words.per(market.period)}."


def _rough_loss(best: FrontierPoint, profit: float) -> float:
    """Return the profit given up against the best point, rounded down to two digits.

    Rounding errors can put a profit just above the best, and only a positive value can be rounded.
    """
    return words.round_down(max(best.profit - profit, 1e-9))


def frontier(rulebook: Rulebook) -> Frontier | None:
    """Trace profit against business kept, under all rules but the share to keep and the step.

    None without a fit, or if profit has no bound.
    """
    fit = rulebook.market.fit
    if fit is None or not is_priceable(rulebook.market, with_shadow_price(rulebook, 0)):
        return None

    def point_at(shadow: float) -> FrontierPoint:
        outcome = rulebook.demand.outcome(best_prices(with_shadow_price(rulebook, shadow)).prices)
        chances = rulebook.leaving(outcome)
        leavers = None if chances is None else float(chances.sum())
        return FrontierPoint(fit.kept(outcome.usage), outcome.profit, leavers)

    points: dict[float, FrontierPoint] = {}
    count = int(np.clip(MAX_WORK // rulebook.market.size, MIN_POINTS, MAX_POINTS))
    for number in progress.steps(range(count), "Weighing profit against business kept"):
        shadow = SHADOWS[number] if number < len(SHADOWS) else _shadow_in_widest_gap(points)
        points[shadow] = point_at(shadow)
    distinct = sorted(set(points.values()), key=lambda point: point.kept)
    return Frontier(tuple(distinct))


def _shadow_in_widest_gap(points: dict[float, FrontierPoint]) -> float:
    shadows = sorted(points)
    gaps = np.diff([points[shadow].kept for shadow in shadows])
    widest = int(np.argmax(gaps))
    return (shadows[widest] + shadows[widest + 1]) / 2
