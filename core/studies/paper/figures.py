"""The data of each figure."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...base import progress
from ...base.arrays import Indices, digest
from ...base.errors import InputError
from ...base.limits import LOCAL, Limits
from ...base.words import amount
from ...markets.assumptions import Assumptions
from ...markets.market import Market, build_market
from ...markets.rules.rules import Rules
from ...networks.generators import Recipe, generate
from ...pricing.plans.planning import make_plan
from ...pricing.plans.request import Request
from ...pricing.schemes import UNIFORM
from ..competition.contest import compete
from ..competition.curves import vendor_curves
from ..competition.owners import at_random, vendor_names
from ..competition.structure import RIVAL_SCHEMES, MarketStructure
from ..curves.curve import Curve, generated_curve, unbounded_notes
from ..curves.ensemble import Ensemble, generated_ensembles
from .presets import Setup

TITLES = {
    1: "Profit ratio of a monopoly on attachment networks",
    2: "Profit ratio of a monopoly on Poisson trees",
    3: "Profit ratios in a duopoly after a few rounds",
    4: "Profit ratios in a duopoly at convergence",
    5: "Price, usage and spend of each client on a small attachment network",
    6: "Price, usage and spend of each client on a small tree",
    7: "Price, usage and spend of each client in a duopoly",
}
CAPTIONS = {
    1: "In an attachment network, newcomers tie to well-connected clients; a lower exponent γ gives larger hubs.",
    2: "In a Poisson tree, each client influences λ others on average, as in an organisation chart.",
    3: "Two vendors each hold a random half of the clients, and have replied to each other only a few times. "
    "Where prices settle that quickly, it looks the same as figure 4: lower the rounds to 1 to see them differ.",
    4: "Two vendors each hold a random half of the clients, and reply to each other until prices settle. "
    "Best replies get there within a few rounds, so with them figure 3 looks the same.",
}
ABOUT_CURVES = (
    "The lower a curve, the more it is worth to know the network. At μ = 0 older clients influence newer ones, and at "
    "μ = 1 the reverse. A higher saturation β weakens the network's effect."
)
ABOUT_CLIENTS = "Each point is a client. The paper holds that central clients pay less, buy more, and spend the same."


@dataclass(frozen=True, eq=False)
class PaperFigure:
    """The data and notes of one of the paper's figures.

    Figures 1 to 4 have a row for each panel, series and μ; 5 to 7 have one for each scheme and client.
    """

    number: int
    table: pd.DataFrame = field(repr=False)
    notes: tuple[str, ...]
    digest: str


def caption(number: int) -> str:
    """Return the text that explains a figure."""
    return f"{CAPTIONS[number]} {ABOUT_CURVES}" if number in CAPTIONS else ABOUT_CLIENTS


def paper_figure(number: int, setup: Setup, limits: Limits = LOCAL) -> PaperFigure:
    """Return the data of one of the paper's seven figures."""
    if number <= 4:
        table, notes = _curve_figure(number, setup, limits)
    else:
        table, notes = _client_figure(number, setup)
    return PaperFigure(number, table, tuple(notes), digest(number, setup))


def small_market(recipe: Recipe, assumptions: Assumptions, mu: float) -> Market:
    """Return one draw at one μ."""
    return build_market(generate(recipe), replace(assumptions, mu=mu))


def _curve_figure(number: int, setup: Setup, limits: Limits) -> tuple[pd.DataFrame, list[str]]:
    """Return the table and notes of one of figures 1 to 4, which plot the profit ratio over μ."""
    if number == 2:
        panels = [setup.tree(children, setup.size) for children in setup.lambdas]
    else:
        betas = setup.betas if number == 1 else setup.duopoly_betas
        panels = [setup.attachment(beta, setup.size) for beta in betas]
    parts = []
    notes = []
    for recipe, assumptions in progress.steps(panels, f"Figure {number}"):
        shape = f"λ = {recipe.children:g}" if number == 2 else f"γ = {recipe.exponent:g}"
        panel = f"β = {assumptions.beta:g}, {shape}"
        curves: dict[str, Curve]
        if number <= 2:
            curves = {"Monopoly": generated_curve(recipe, assumptions, setup.draws, setup.bounds, limits)}
        else:
            structure = MarketStructure(dynamics=setup.dynamics, rounds=setup.rounds if number == 3 else None)
            stacks = _with_random_halves(generated_ensembles(recipe, assumptions, setup.draws, limits), recipe)
            curves = dict(zip(vendor_names(2), vendor_curves(stacks, structure), strict=True))
        parts += [curve.table().assign(panel=panel, series=name, draws=setup.draws) for name, curve in curves.items()]
        first_curve = next(iter(curves.values()))
        notes += [f"{panel}: {note}" for note in unbounded_notes(first_curve.points, setup.draws)]
    return pd.concat(parts, ignore_index=True).set_index(["panel", "series"]).reset_index(), notes


def _with_random_halves(ensembles: Iterator[Ensemble], recipe: Recipe) -> Iterator[tuple[Ensemble, Indices]]:
    """Yield each ensemble with its clients split at random between two vendors."""
    rng = np.random.default_rng(recipe.seed)
    for ensemble in ensembles:
        yield ensemble, np.concatenate([at_random(recipe.size, 2, rng) for _ in range(ensemble.draws)])


def _client_figure(number: int, setup: Setup) -> tuple[pd.DataFrame, list[str]]:
    """Return the table and notes of one of figures 5 to 7, which plot each client's price, usage and spend."""
    size = setup.small_size
    if number == 6:
        recipe, assumptions = setup.tree(setup.small_lambda, size)
        stated_price = setup.tree_price
    else:
        recipe, assumptions = setup.attachment(setup.small_beta, size)
        stated_price = setup.price
    market = small_market(recipe, assumptions, setup.mu)
    best = float(make_plan(market, Request(UNIFORM.key)).prices[0])
    single = stated_price or best
    if single >= setup.alpha:
        raise InputError(
            f"Nobody buys at a single price of {single:g}. Set it below base demand (α), or empty its box."
        )
    low = single * (1 - setup.spread)
    high = single * (1 + setup.spread)
    notes = [f"β = {assumptions.beta:g} and μ = {setup.mu:g}. The two prices are {amount(low)} and {amount(high)}."]
    if single != best and number != 7:
        notes.append(f"The single price shown is {single:g}; the best one is {best:.4g}.")
    parts = []
    for scheme in RIVAL_SCHEMES:
        if number == 7:
            contest = compete(
                market, MarketStructure(scheme=scheme, low=low, high=high, dynamics=setup.dynamics, seed=setup.seed)
            )
            if not contest.converged:
                notes.append(f"With the {scheme} scheme: {contest.summary()}")
            part = contest.table()
        else:
            if scheme == UNIFORM.key:
                request = Request(scheme, rules=Rules(floor=single, cap=single))
            else:
                request = Request(scheme, low, high)
            part = make_plan(market, request).table()[["client", "price", "usage"]]
        part = part.assign(spend=part["price"] * part["usage"], centrality=market.centrality, scheme=scheme)
        by_centrality = part.sort_values("centrality", ascending=False, kind="stable")
        parts.append(by_centrality.assign(rank=np.arange(1, size + 1)))
    return pd.concat(parts, ignore_index=True), notes
