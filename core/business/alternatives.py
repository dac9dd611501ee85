"""Plans made on other beliefs about the network, and then judged in the assumed one."""

from dataclasses import replace

from ..markets.market import build_market
from ..pricing.plan import Plan
from ..pricing.planning import make_plan
from ..pricing.request import Request
from ..pricing.schemes import BLIND


def cautious_plan(plan: Plan, caution: float) -> Plan:
    """The same scheme under the same rules, priced for a share of the assumed strength."""
    low, high = plan.solution.pair or (plan.request.low, plan.request.high)
    request = replace(plan.request, low=low, high=high)
    return _priced_for(plan, request, caution, f"priced for {caution:.0%} of the assumed strength")


def plan_without_ties(plan: Plan) -> Plan:
    """The best that a vendor does under the same rules if it knows no ties. A fit then has a peer share of 0."""
    return _priced_for(plan, plan.request.of(BLIND), 0.0, "the best without the ties")


def _priced_for(plan: Plan, request: Request, share: float, method: str) -> Plan:
    market = plan.market
    weaker = {"peer_share": market.peer_share * share} if market.today else {"strength": market.strength * share}
    believed = build_market(market.network, replace(market.assumptions, load=None, **weaker))  # type: ignore[arg-type]
    found = make_plan(believed, request).solution
    return Plan(plan.book, request, replace(found, method=method, bound=None, guarantee=None, usage=None, worth=None))
