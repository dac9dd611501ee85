"""A market priced at one μ after another, keeping only what the first screen shows of each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base import progress, words
from ...base.arrays import Vector, digest
from ...base.errors import SpilloverError
from ...business.answer.figures import opening_figures
from ...markets.assumptions import Assumptions
from ...markets.market import Market, build_market
from ...markets.rules.rulebook import Rulebook, apply_rules
from ...markets.rules.rules import Rules
from ...networks.network import Network
from ...pricing.plans import planning
from ...pricing.plans.plan import Plan
from ...pricing.plans.request import Request
from ...pricing.schemes import BLIND, INDIVIDUAL
from ...pricing.summaries.moves import moves
from ...studies.curves.curve import Curve, market_curve
from ...studies.curves.ensemble import MUS
from ..maps.measures import Measures

# Larger networks get no curve or steps unasked, as each takes eleven solves.
MAX_SWEPT_CLIENTS = 200_000
MAX_BOUNDED_CLIENTS = 20_000
# In larger ones, the colour scales come from three steps, so that the maps need not wait for all eleven.
MAX_QUICK_CLIENTS = 5_000
# In larger ones, individual prices stand in for tiers and two prices while μ is dragged.
MAX_SEARCHED_CLIENTS = 300


@dataclass(frozen=True, eq=False)
class PricingInputs:
    """All that decides the prices, but for μ."""

    network: Network
    assumptions: Assumptions
    request: Request

    @classmethod
    def of(cls, rulebook: Rulebook, request: Request) -> "PricingInputs":
        """Return a plan's inputs without μ. In a large market, individual prices stand in for tiers and two prices."""
        market = rulebook.market
        if request.scheme_type.tiered and market.size > MAX_SEARCHED_CLIENTS:
            request = request.of(INDIVIDUAL)
        return cls(market.network, replace(market.assumptions, mu=None), request.essential())

    @cached_property
    def digest(self) -> str:
        return digest(self.network.digest, self.assumptions, self.request)

    @property
    def is_swept(self) -> bool:
        """Whether the network is small enough to be priced at every step of μ unasked."""
        return self.network.size <= MAX_SWEPT_CLIENTS

    @property
    def scale_mus(self) -> tuple[float | None, ...]:
        """The steps that set the colour scales. The first has the ties as they are, and sets the sizes too."""
        if not self.is_swept:
            return (None,)
        mus = MUS if self.network.size <= MAX_QUICK_CLIENTS else MUS[::5]
        return (None, *mus) if self.network.undirected else mus

    def rulebook(self, mu: float | None) -> Rulebook:
        """Build the market at μ, and apply the rules to it."""
        return apply_rules(build_market(self.network, replace(self.assumptions, mu=mu)), self.request.rules)


@dataclass(frozen=True)
class HeadlineFigures:
    """The figures above the maps as titles and texts, and P0/P1 where it is a point of the curve."""

    figures: tuple[tuple[str, str], ...]
    ratio: float | None = None


@dataclass(frozen=True, eq=False)
class Step:
    """Some measures of every client at one μ. A plan's are missing where the market cannot be priced."""

    centrality_title: str
    values: Mapping[str, Vector]
    totals: HeadlineFigures


def solve_step(inputs: PricingInputs, mu: float | None, keys: tuple[str, ...]) -> Step:
    """Price the market at μ, and return the measures with these keys."""
    return step_of(measures_at(inputs, mu), keys)


def measures_at(inputs: PricingInputs, mu: float | None, hides_cost: bool = False) -> Measures:
    """Return the measures of the market priced at μ. They have no plan where the model gives none."""
    try:
        rulebook = inputs.rulebook(mu)
    except SpilloverError:  # a fit at this μ may leave no sale that pays
        progress.check_time()
        return Measures(inputs.rulebook(None), None, hides_cost)
    return Measures(rulebook, plan_or_none(rulebook, inputs.request), hides_cost)


def step_of(measures: Measures, keys: tuple[str, ...]) -> Step:
    """Return the step of a market that is already priced."""
    values = {key: measures.values(key).to_numpy(float) for key in keys}
    return Step(measures.centrality_title, values, totals(measures))


def swept_curve(market: Market, rules: Rules) -> Curve:
    """Return the curve, with its bounds where they are quick. It has no points if the market cannot be swept."""
    try:
        return market_curve(market, market.size <= MAX_BOUNDED_CLIENTS, rules)
    except SpilloverError:
        progress.check_time()
        return Curve((), 1)


def plan_or_none(rulebook: Rulebook, request: Request) -> Plan | None:
    """Return the plan, or None where the model gives none."""
    try:
        return planning.plan_in(rulebook, request)
    except SpilloverError:
        progress.check_time()  # running out of time is no answer
        return None


def totals(measures: Measures) -> HeadlineFigures:
    """Return the figures above the maps: those of the business if the market is fitted, and otherwise the paper's."""
    plan = measures.plan
    if plan is None:
        return HeadlineFigures(())
    if measures.hides_cost:
        return _figures_without_cost(plan)
    if plan.market.fit:
        return _business_figures(plan)
    informed = plan if plan.scheme_type is INDIVIDUAL else plan_or_none(plan.rulebook, plan.request.of(INDIVIDUAL))
    blind = plan_or_none(plan.rulebook, plan.request.of(BLIND))
    if informed is None or blind is None or not informed.profit > 0:
        return HeadlineFigures(())
    ratio = min(blind.profit / informed.profit, 1)
    figures = (
        ("Network ignored (P0)", plan.market.money(blind.profit)),
        ("Network known (P1)", plan.market.money(informed.profit)),
        (
            "Gain" if plan is informed else "P1 over P0",
            words.percent(informed.gain_over(blind), signed=True) if blind.profit > 0 else "–",
        ),
        ("Profit ratio (P0/P1)", f"{ratio:.4f}".replace("-", "−")),
    )
    this_plan = () if plan is informed else (("This plan", plan.market.money(plan.profit)),)
    return HeadlineFigures((*this_plan, *figures), ratio)


def _figures_without_cost(plan: Plan) -> HeadlineFigures:
    """Return the lowest, median and highest change from today's prices, or price if those are not known."""
    moved = moves(plan, plan)
    if moved.from_today and len(moved.changes):
        noun = "change"
        texts = [words.percent(change, signed=True) for change in np.quantile(moved.changes, [0, 0.5, 1])]
    else:
        noun = "price"
        texts = [plan.market.money(price) for price in np.quantile(plan.prices[plan.rulebook.listed], [0, 0.5, 1])]
    return HeadlineFigures(tuple(zip((f"Lowest {noun}", f"Median {noun}", f"Highest {noun}"), texts, strict=True)))


def _business_figures(plan: Plan) -> HeadlineFigures:
    """Return the headline figures of a market that is fitted to today's prices and usage."""
    today = planning.baseline(plan.rulebook)
    figures = [(figure.title, figure.shown(plan)) for figure in opening_figures(plan, today, None)]
    figures.insert(2, ("Gain", words.percent(plan.gain_over(today), signed=True)))
    return HeadlineFigures(tuple(figures))
