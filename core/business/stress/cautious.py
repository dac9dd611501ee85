"""Price lists that may earn more than a plan in the bad draws. The stress test keeps the one that does best there."""

from dataclasses import replace

import numpy as np

from ...base import progress
from ...base.arrays import Mask, Vector
from ...pricing.plans.plan import Plan
from ...pricing.plans.request import Request
from ...pricing.schemes import INDIVIDUAL
from ...pricing.solution import Solution
from ..settings import Uncertainty
from .alternatives import priced_for
from .sampling import SampledMarkets, gain
from .uncertainty import PossibleMarket, possible_markets

BAD_SHARE = 0.2
PEER_PARTS = (0.75, 0.5, 0.25, 0.0)
TRAINING_DRAWS = 20
ASCENT_STEPS = 16
# In clients plus ties: the largest markets that get the ascent, and a second belief.
ASCENT_UP_TO = 30_000
BELIEFS_UP_TO = 50_000


def bad_draws(gains: Vector) -> Mask:
    """Mark the worst fifth of the draws that have a value."""
    known = np.flatnonzero(~np.isnan(gains))
    worst = known[np.argsort(gains[known], kind="stable")[: int(np.ceil(BAD_SHARE * len(known)))]]
    return np.isin(np.arange(len(gains)), worst)


def in_bad_draws(gains: Vector) -> float:
    """Return the mean gain in the worst fifth of the draws (conditional value at risk), or NaN if none has a value."""
    bad = bad_draws(gains)
    return float(gains[bad].mean()) if bad.any() else np.nan


def candidates(plan: Plan, baseline: Plan, uncertainty: Uncertainty) -> list[Plan]:
    """Return candidates for the cautious plan: the same scheme priced for weaker ties, and a higher elasticity too.

    Individual prices are also optimised for the bad draws.
    """
    request = _request(plan)
    size = plan.market.size + plan.market.effect.nnz
    error = uncertainty.elasticity_error
    beliefs = [
        PossibleMarket(1 + error / 2, uncertainty.caution),
        PossibleMarket(1, uncertainty.caution),
        PossibleMarket(1 + error / 2, uncertainty.caution / 2),
    ]
    if size > BELIEFS_UP_TO:
        beliefs = beliefs[:1]
    tried = [priced_for(baseline, request, belief) for belief in beliefs]
    plans = [each for each in tried if each]
    if plans and request.scheme_type is INDIVIDUAL and size <= ASCENT_UP_TO and plan.rulebook.groups is None:
        prices = _ascent(plans[0].prices, baseline, uncertainty)
        plans.append(Plan(plan.rulebook, request, Solution(prices, "optimised for the worst fifth of the draws")))
    return [each for each in plans if _is_allowed(each)]


def with_fewer_peers(plan: Plan, baseline: Plan) -> list[Plan]:
    """Return the same scheme priced for parts of the peer share, down to none. These count on less growth too."""
    tried = [priced_for(baseline, _request(plan), PossibleMarket(strength=part)) for part in PEER_PARTS]
    return [each for each in tried if each and _is_allowed(each)]


def _request(plan: Plan) -> Request:
    if plan.scheme_type.given:
        return plan.request.of(INDIVIDUAL)
    low, high = plan.solution.pair or (plan.request.low, plan.request.high)
    return replace(plan.request, low=low, high=high)


def _is_allowed(plan: Plan) -> bool:
    keep = plan.rulebook.keep
    return keep is None or keep.allows(plan.prices)


def _ascent(prices: Vector, baseline: Plan, uncertainty: Uncertainty) -> Vector:
    """Raise the gain in the bad draws by projected supergradient steps, scaled by each client's curvature.

    The ties stay as listed, so that prices are not fitted to the accidents of a few draws.
    """
    rulebook = baseline.rulebook
    markets = SampledMarkets(baseline, list(possible_markets(rulebook, uncertainty, TRAINING_DRAWS, vary_ties=False)))
    base = markets.profits(markets.outcome(baseline.prices))
    best = prices
    best_gain = -np.inf
    for step in progress.steps(range(ASCENT_STEPS), "Finding a cautious plan"):
        outcome = markets.outcome(prices)
        gains = gain(markets.profits(outcome), base)
        if not (bad := bad_draws(gains)).any():
            break
        if in_bad_draws(gains) > best_gain:
            best = prices
            best_gain = in_bad_draws(gains)
        slope = markets.rows(outcome.usage - outcome.demand.worth_at(outcome, 1e-6))[bad]
        curvature = markets.rows(2 * outcome.demand.steepness(outcome.net_prices))[bad]
        prices = np.clip(
            prices + slope.sum(axis=0) / curvature.sum(axis=0) / (1 + step / 2), rulebook.low, rulebook.high
        )
    return rulebook.nearest(best)
