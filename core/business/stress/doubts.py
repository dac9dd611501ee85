"""The assumptions that a pilot could measure, and what the plan gains if each alone is wrong."""

from enum import StrEnum

import numpy as np

from ...markets.measured.measured_churn import measured_churn
from ...markets.measured.measurement import usable_share
from ...markets.rules.rules import Rule
from ...pricing.plans.plan import Plan
from ..settings import Uncertainty
from .sampling import gain, profits_in
from .uncertainty import CHURN_FACTOR, PossibleMarket


class Doubt(StrEnum):
    """An assumption that may be wrong, as a sentence names it."""

    CHURN = "how many leave after a rise"
    ELASTICITY = "how usage responds to price"
    GROWTH = "whether cuts sell more"
    PEERS = "the peer effect"

    @property
    def pilot(self) -> str:
        """What the pilot that could settle it measures: "churn" or "usage"."""
        return "churn" if self is Doubt.CHURN else "usage"


def gains_if_wrong(plan: Plan, baseline: Plan, uncertainty: Uncertainty, running_cost: float) -> dict[Doubt, float]:
    """Return the plan's least gain after the running cost, with each assumption alone at the ends of its range."""
    if plan.market.fit is None:
        return {}
    cases = _extremes(baseline, uncertainty)
    profits = profits_in(baseline, [market for _, market in cases], len(cases), [plan.prices, baseline.prices])
    worst: dict[Doubt, float] = {}
    for (doubt, _), net in zip(cases, gain(profits[0] - running_cost, profits[1]), strict=True):
        if not np.isnan(net):
            worst[doubt] = min(worst.get(doubt, np.inf), float(net))
    return worst


def _extremes(baseline: Plan, uncertainty: Uncertainty) -> list[tuple[Doubt, PossibleMarket]]:
    """Return markets with one assumption at an end of its interval, or if it is not measured, of its range."""
    market = baseline.market
    factors = [1 - uncertainty.elasticity_error, 1 + uncertainty.elasticity_error]
    if elasticity := market.measured.elasticity:
        factors = [max(end / market.assumptions.elasticity, 0.05) for end in (elasticity.low, elasticity.high)]
    cases = [(Doubt.ELASTICITY, PossibleMarket(elasticity=factor)) for factor in factors]
    if market.churn is not None:
        measured = measured_churn(market.assumptions)
        slope = measured.slope.high if measured else float(market.churn.slope) * CHURN_FACTOR
        cases.append((Doubt.CHURN, PossibleMarket(churn_slope=slope)))
    if Rule.CEILING not in market.network.roles:
        cases.append((Doubt.GROWTH, PossibleMarket(headroom=0.0)))
    if share := market.measured.peer_share:
        cases.append((Doubt.PEERS, PossibleMarket(peer_share=usable_share(share.low))))
    elif market.tie_count:
        cases.append((Doubt.PEERS, PossibleMarket(strength=0)))
    return cases
