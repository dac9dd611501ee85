"""What must be true for a plan to gain, in a fitted market. Gains are fractions, before any running cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from ...base.arrays import Vector
from ...markets.measured.measured_churn import slope_between
from ...markets.rules.price_bounds import direction
from ...markets.rules.rules import Rule
from ...pricing.plans.plan import Plan
from .draws import LOSS
from .sampling import gain, profits_in
from .uncertainty import PossibleMarket

HIGHEST_CHURN = 0.5
# Up to so many clients, the search for the churn that undoes the gain looks at every point of a percent.
FINE_UP_TO = 5_000
GROWS = 1e-6


@dataclass(frozen=True)
class Conditions:
    """Two tests of a price list: its gain if nobody buys more than today, and if the peer share is 0.

    It `needs_growth` or `needs_peers` if it then loses, and the user's data do not rule that case out.
    """

    no_growth: float
    no_peers: float
    needs_growth: bool
    needs_peers: bool

    @property
    def passes(self) -> bool:
        """Whether the list needs neither growth nor a peer effect."""
        return not (self.needs_growth or self.needs_peers)


@dataclass(frozen=True)
class Growth:
    """The growth in usage that a plan's cuts count on.

    So many `customers` with a cut are to add `units`, which is a `share` of their usage today. `needed` is the fewest
    units at which the plan breaks even.
    """

    customers: int
    units: float
    share: float
    needed: float | None


@dataclass(frozen=True)
class BreakEvens:
    """How far growth, churn and the peer effect can differ from the assumptions before a plan's gain is gone.

    `churn_break_even` is the least churn after a rise of 10% at which the gain is gone.
    """

    conditions: Conditions
    growth: Growth
    churn_break_even: float | None
    justified_peer_share: float | None

    def figures(self) -> dict[str, float | None]:
        """Return the figures by name, with None where the model gives none."""
        figures = {
            "no_growth": self.conditions.no_growth,
            "no_peers": self.conditions.no_peers,
            "churn_break_even": self.churn_break_even,
            "justified_peer_share": self.justified_peer_share,
        }
        return {name: None if value is None or np.isnan(value) else value for name, value in figures.items()}


def conditions(baseline: Plan, price_lists: Sequence[Vector]) -> list[Conditions]:
    """Test each price list with no growth and with no peer effect.

    A column of ceilings shows that there is room to grow, and an interval above 0 that contacts matter.
    """
    market = baseline.market
    knows_growth = Rule.CEILING in market.network.roles
    measured = market.measured.peer_share
    knows_peers = measured is not None and measured.low > 0
    no_growth = _gains(baseline, price_lists, [PossibleMarket(headroom=0.0)])[:, 0]
    no_peers = _gains(baseline, price_lists, [PossibleMarket(strength=0)])[:, 0]
    return [
        Conditions(growth, peers, growth < LOSS and not knows_growth, peers < LOSS and not knows_peers)
        for growth, peers in zip(no_growth.tolist(), no_peers.tolist(), strict=True)
    ]


def must_hold(plan: Plan, baseline: Plan, justified_peer_share: float | None) -> BreakEvens | None:
    """Return the break-evens of the plan as it stands, or None if the market is not fitted."""
    if plan.market.fit is None:
        return None
    [plan_conditions] = conditions(baseline, [plan.prices])
    return BreakEvens(
        plan_conditions,
        _growth(plan, baseline, plan_conditions),
        _churn_break_even(plan, baseline),
        justified_peer_share,
    )


def _gains(baseline: Plan, price_lists: Sequence[Vector], scenarios: Sequence[PossibleMarket]) -> Vector:
    """Return gains, with a row a price list and a column a possible market. Rounding error counts as no gain."""
    profits = profits_in(baseline, scenarios, len(scenarios), [*price_lists, baseline.prices])
    gains = gain(profits[:-1], profits[-1])
    return np.where(np.abs(gains) < -LOSS, 0, gains)


def _growth(plan: Plan, baseline: Plan, plan_conditions: Conditions) -> Growth:
    """Return the growth that the cuts count on, and the least of it that breaks even.

    The fewest units are found by giving every growing customer the same part of its planned growth.
    """
    demand = plan.rulebook.demand
    today = demand.fitted_usage
    assert today is not None
    added = demand.linear.best_response(plan.outcome.net_prices) - today
    grows = (added > GROWS * today) & (direction(plan.prices, baseline.prices) < 0)
    added = np.where(grows, added, 0)
    units = float(added.sum())
    share = units / today[grows].sum() if today[grows].any() else np.nan

    def extra_profit(part: float) -> float:
        ceiling = np.where(grows, today + part * added, plan.rulebook.ceiling)
        return demand.variant(ceiling=ceiling).outcome(plan.prices).profit - baseline.profit

    needed = None
    if plan_conditions.no_growth < LOSS and -np.inf < extra_profit(0) < 0 < extra_profit(1):
        needed = units * scipy.optimize.brentq(extra_profit, 0, 1, xtol=1e-4)
    return Growth(int(grows.sum()), units, float(share), needed)


def _churn_break_even(plan: Plan, baseline: Plan) -> float | None:
    assumptions = plan.market.assumptions
    at_today = assumptions.churn
    if at_today is None:
        return None
    assumed = assumptions.churn_after_rise
    if plan.gain_over(baseline) <= 0:
        return assumed
    if assumed >= HIGHEST_CHURN:
        return None

    def gains_at(shares: Sequence[float]) -> Vector:
        scenarios = [PossibleMarket(churn_slope=slope_between(at_today, share)) for share in shares]
        return _gains(baseline, [plan.prices], scenarios)[0]

    step = 0.01 if plan.market.size <= FINE_UP_TO else 0.1
    shares = [*np.arange(assumed, HIGHEST_CHURN, step).tolist(), HIGHEST_CHURN]
    gains = gains_at(shares)
    gone = np.flatnonzero(gains <= 0)
    if not len(gone):
        return None
    first = int(gone[0])
    if not first or np.isnan(gains[first - 1]):
        return shares[first]
    return float(scipy.optimize.brentq(lambda share: gains_at([share])[0], shares[first - 1], shares[first], xtol=1e-7))
