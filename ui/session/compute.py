"""The visitor's current network, market and plan, each behind the cache."""

from dataclasses import dataclass

from core.base import limits
from core.base.errors import SpilloverError
from core.business.answer import parts
from core.business.case.case import make_case
from core.business.estimation.churn.offer_pilot import OfferPilot, offer_pilot
from core.business.estimation.usage.pilot import Pilot, pilot
from core.business.insurance.joint import trade_off
from core.business.insurance.outlook import Insurance
from core.business.insurance.within_ties import insure_within_ties
from core.business.renewals.calendar import Calendar, calendar
from core.business.renewals.new_prices import NewPrices, new_prices
from core.business.settings import CustomerSelection, DealTerms, InsuranceAssumptions, PilotDesign, Uncertainty
from core.business.stress.stress import Stress, stress
from core.markets.assumptions import Assumptions
from core.markets.filling import check_likely_ties
from core.markets.market import Market, build_market
from core.markets.rules.rulebook import Rulebook, apply_rules
from core.markets.rules.rules import Rules
from core.networks.network import Network
from core.networks.positions import Positions
from core.output.maps.scene import Scene, whole_scene
from core.pricing.plans import planning
from core.pricing.plans.plan import Plan
from core.pricing.plans.request import Request
from core.studies.competition.contest import compete
from core.studies.curves.curve import generated_curve, market_curve
from core.studies.what_if import Comparison
from core.workspace import settings
from core.workspace.sharing.open_edits import start_of

from ..server.cache import cached
from . import state


# Markets and plans solve lazily. These two solve at once, where the cache counts the bytes and the clock runs.
def _market_with_load(network: Network, assumptions: Assumptions) -> Market:
    check_likely_ties(network, assumptions, limits.for_app())
    market = build_market(network, assumptions)
    _ = market.load
    return market


def _plan_with_profit(rulebook: Rulebook, request: Request) -> Plan:
    plan = planning.plan_in(rulebook, request)
    _ = plan.profit, rulebook.market.centrality
    return plan


_scene = cached(whole_scene, "Laying out the network")
curve_of_market = cached(market_curve, "Sweeping μ")
curve_of_draws = cached(generated_curve, "Drawing networks")
contest = cached(compete, "Playing the rounds")
business_case = cached(make_case, "Building the case")
gain_parts = cached(parts.gain_parts, "Pricing without the ties")
calendar_of = cached(calendar, "Valuing each month")
joint_plans = cached(trade_off, "Pricing with claims in mind")


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A network and settings: all that is needed to find any result again, and far smaller than the results."""

    network: Network
    values: settings.Values
    positions: Positions | None = None

    def scene(self) -> Scene:
        """Return the network's map."""
        return _scene(self.network, self.positions)

    def market(self) -> Market:
        """Return the market that the assumptions make of the network."""
        return cached(_market_with_load, "Building the market")(self.network, settings.assumptions(self.values))

    def rules(self) -> Rules:
        """Return the pricing rules."""
        return settings.rules(self.values)

    def rulebook(self) -> Rulebook:
        """Return the rules as they apply to the market."""
        return cached(apply_rules, "Applying the rules")(self.market(), self.rules())

    def plans(self) -> tuple[Plan, Plan]:
        """Return the chosen plan, and the baseline that it is measured against."""
        request = settings.request(self.values)
        rulebook = self.rulebook()
        return plan_for(rulebook, request), cached(planning.baseline, "Pricing")(rulebook)

    def stress(self) -> Stress:
        """Return the plan's stress test against errors in the assumptions."""
        uncertainty = settings.pick(Uncertainty, self.values)
        bounds = limits.for_app()
        bounds.check_draws(uncertainty.draws, 1)
        running_cost = settings.pick(DealTerms, self.values).running_cost
        return cached(stress, "Trying other markets")(*self.plans(), uncertainty, running_cost, bounds.draws)

    def calendar(self) -> Calendar:
        """Return the plan's renewal calendar, valued month by month."""
        return calendar_of(self.plans()[0])

    def new_prices(self) -> NewPrices:
        """Return the new prices of the selected customers' rows."""
        return cached(new_prices, "Pricing each row")(self.plans()[0], settings.pick(CustomerSelection, self.values))

    def pilot(self) -> Pilot:
        """Return the random price changes that would measure how usage responds."""
        return cached(pilot, "Drawing the pilot")(self.rulebook(), settings.pick(PilotDesign, self.values))

    def offer_pilot(self) -> OfferPilot:
        """Return the random renewal offers that would measure churn."""
        return cached(offer_pilot, "Drawing the pilot")(self.plans()[0], settings.pick(PilotDesign, self.values))

    def insurance(self) -> Insurance:
        """Return the simulated insurance claims under the plan and its baseline."""
        return cached(insure_within_ties, "Simulating years")(
            *self.plans(), settings.pick(InsuranceAssumptions, self.values)
        )


def network() -> Network:
    """Return the network on show."""
    return state.workspace().network(state.context())


def market() -> Market:
    """Return the market under the present settings."""
    return snapshot().market()


def market_without_mu() -> Market:
    """Return the present market with its ties as given, whatever μ is set to."""
    return Snapshot(network(), {**state.values(), "mu": None}).market()


def market_or_none(*, with_mu: bool = True) -> Market | None:
    """Return the market, or None if the settings are refused. It is for controls, which must appear even then."""
    try:
        return market() if with_mu else market_without_mu()
    except SpilloverError:
        return None


def knows_today() -> bool:
    """Return whether today's prices are known, or will be once a refused fit is mended."""
    current = market_or_none()
    return state.get("calibrate") if current is None else current.todays_prices is not None


def plan_for(rulebook: Rulebook, request: Request) -> Plan:
    """Return the requested plan under these rules, already solved."""
    return cached(_plan_with_profit, "Pricing")(rulebook, request.essential())


def tier_ladder(rulebook: Rulebook, request: Request) -> list[Plan]:
    """Return a plan for each number of tiers, up to the number requested."""
    return cached(planning.tier_ladder, "Finding tiers")(rulebook, request.essential())


def rules() -> Rules:
    """Return the present pricing rules."""
    return settings.rules(state.values())


def plans() -> tuple[Plan, Plan]:
    """Return the chosen plan and its baseline under the present settings."""
    return snapshot().plans()


def snapshot() -> Snapshot:
    """Return the present network and settings."""
    return Snapshot(network(), state.values(), state.workspace().positions_on_show(state.context()))


def scene(shown: Network) -> Scene:
    """Return the map of the network on show, or of a draft of it, with its clients where the visitor has them."""
    return _scene(shown, state.workspace().positions_on_show(state.context()))


def start_snapshot() -> Snapshot | None:
    """Return the network as it was before its open edits, under the present settings. None if it has none."""
    start = start_of(state.workspace())
    return None if start is None else Snapshot(start.network, start.values)


def comparison(plan: Plan | None) -> Comparison | None:
    """Set the present plan against that for the network before its open edits, if it has any."""
    if (start := start_snapshot()) is None:
        return None
    try:
        return Comparison(plan, plan_for(start.rulebook(), settings.request(start.values)))
    except SpilloverError:
        return Comparison(plan, None)
