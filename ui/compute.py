"""The visitor's current network, market and plan, each behind the cache."""

from dataclasses import dataclass

from core import limits, settings
from core.business.case import make_case
from core.business.stress import stress
from core.competition.contest import compete
from core.drawing.scene import whole_scene
from core.experiments.curve import generated_curve, market_curve
from core.markets.assumptions import Assumptions
from core.markets.market import Market, build_market
from core.networks.examples import EXAMPLES
from core.networks.generators import Recipe, generate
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
contest = cached(compete, "Playing the rounds")
business_case = cached(make_case, "Building the case")
stress_test = cached(stress, "Trying other markets")


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A network and settings: all that is needed to find any result again, and far smaller than the results."""

    network: Network
    values: settings.Values

    def market(self) -> Market:
        return cached(_loaded, "Building the market")(self.network, settings.assumptions(self.values))

    def plans(self) -> tuple[Plan, Plan]:
        """The chosen plan, and the best single price that it is measured against."""
        market, request = self.market(), settings.request(self.values)
        return plan_for(market, request), plan_for(market, baseline_request(request))


def network() -> Network:
    source = state.get("network")
    if source == settings.OWN:
        return workspace.current().network
    if source == settings.GENERATED:
        return cached(generate, "Generating the network")(settings.pick(Recipe, state.values()), limits.for_app())
    return cached(_example)(source)


def market() -> Market:
    return snapshot().market()


def plan_for(market: Market, request: Request) -> Plan:
    return cached(_evaluated, "Pricing")(market, request.essential())


def tier_ladder(market: Market, request: Request) -> list[Plan]:
    return cached(tiers.tier_ladder, "Finding tiers")(market, request.essential())


def plans() -> tuple[Plan, Plan]:
    return snapshot().plans()


def snapshot() -> Snapshot:
    return Snapshot(network(), state.values())
