"""Plans made on other beliefs about the market, and then judged in the assumed one."""

from dataclasses import replace

from ...markets.rules.overload import is_priceable
from ...markets.rules.price_bounds import PriceBounds
from ...pricing.plans.plan import Plan
from ...pricing.plans.request import Request
from ...pricing.schemes import BLIND
from .sampling import SampledMarkets
from .uncertainty import PossibleMarket


def plan_without_ties(baseline: Plan) -> Plan:
    """Return the best plan under the same rules for a vendor who knows no ties. A fit then has a peer share of 0."""
    return _plan_for_belief(baseline, baseline.request.of(BLIND), PossibleMarket(strength=0))


def priced_for(baseline: Plan, request: Request, belief: PossibleMarket) -> Plan | None:
    """Return the request's plan for a vendor who holds the belief, or None if profit would then have no bound."""
    if not is_priceable(baseline.market, _believed_bounds(baseline, belief)):
        return None
    return _plan_for_belief(baseline, request, belief)


def _believed_bounds(baseline: Plan, belief: PossibleMarket) -> PriceBounds:
    return baseline.rulebook.on(SampledMarkets(baseline, [belief]).demand)


def _plan_for_belief(baseline: Plan, request: Request, belief: PossibleMarket) -> Plan:
    solution = request.scheme_type.solve(_believed_bounds(baseline, belief), **request.options)
    method = f"priced for {belief.strength:.0%} of the assumed strength and {belief.elasticity:.0%} of the elasticity"
    return Plan(
        baseline.rulebook, request, replace(solution, method=method, bound=None, guarantee=None, usage=None, worth=None)
    )
