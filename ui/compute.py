"""The visitor's current network, market and plan, each behind the cache."""

from core import limits, settings
from core.drawing.scene import whole_scene
from core.experiments.curve import generated_curve, market_curve
from core.markets.assumptions import Assumptions
from core.markets.market import Market, build_market
from core.networks.examples import EXAMPLES
from core.networks.generators import generate
from core.networks.network import Network
from core.pricing import tiers
from core.pricing.plan import Plan
from core.pricing.request import Request
from core.pricing.schemes import baseline_request, make_plan

from . import state, workspace
from .cache import cached


def _example(name: str) -> Network:
    return EXAMPLES[name].build()


# Markets and plans solve lazily. These two solve at once, where the cache counts the bytes and the clock runs.
def _loaded(network: Network, assumptions: Assumptions) -> Market:
    market = build_market(network, assumptions)
    _ = market.load
    return market


def _evaluated(market: Market, request: Request) -> Plan:
    plan = make_plan(market, request)
    _ = plan.profit, market.centrality
    return plan


scene = cached(whole_scene, "Laying out the network")
curve_of_market = cached(market_curve, "Sweeping μ")
curve_of_draws = cached(generated_curve, "Drawing networks")


def network() -> Network:
    source = state.get("network")
    if source == settings.OWN:
        return workspace.current().network
    if source == settings.GENERATED:
        return cached(generate, "Generating the network")(settings.recipe(state.values()), limits.for_app())
    return cached(_example)(source)


def market() -> Market:
    return cached(_loaded, "Building the market")(network(), settings.assumptions(state.values()))


def plan_for(market: Market, request: Request) -> Plan:
    return cached(_evaluated, "Pricing")(market, request.essential())


def tier_ladder(market: Market, request: Request) -> list[Plan]:
    return cached(tiers.tier_ladder, "Finding tiers")(market, request.essential())


def plans() -> tuple[Plan, Plan]:
    """The chosen plan, and the best single price that it is measured against."""
    current, request = market(), settings.request(state.values())
    return plan_for(current, request), plan_for(current, baseline_request(request))
