"""The curve over μ, and competition."""

from ..markets.assumptions import Assumptions
from ..markets.market import Market
from ..markets.rules.rules import NO_RULES, Rules
from ..networks.generators import Recipe
from ..pricing.plans.plan import Plan
from ..readers import Source
from ..studies.competition import contest
from ..studies.competition.contest import Contest
from ..studies.competition.structure import MarketStructure
from ..studies.curves.curve import Curve, curve_of, market_curve
from ..studies.curves.subject import Subject
from ..workspace.settings.pages import CurvesPage
from .markets import as_market


def sweep(market: "Plan | Market | Source", *, bounds: bool = True, rewired: int = 0, seed: int = 0) -> Curve:
    """Return the share of profit that is kept by ignoring the network (P0/P1), as a share μ of influence is reversed.

    Args:
        market: A market; a network, at the default market; or a plan, for its market under its rules.
        bounds: Also compute Theorem 3's bounds, which is slower. They do not hold under rules.
        rewired: Give the mean curve of so many random networks instead, in which each client keeps its figures, its
            weights in and its count of ties out.
        seed: For the rewiring.

    Returns:
        The curve at μ = 0, 0.1 … 1. A μ at which profit has no bound has no ratio.

    Raises:
        InputError: The network cannot be read.

    Example:
        >>> core.sweep(core.generate("star", 4)).table()["ratio"].round(3).tolist()[::5]
        [0.953, 0.995, 0.995]
    """
    built, rules = _with_rules(market)
    if rewired == 0:
        return market_curve(built, bounds, rules)
    return curve_of(Subject(built.network, built.assumptions, rules, rewired=rewired, seed=seed), bounds)


def sweep_generated(
    kind: str,
    size: int,
    *,
    draws: int = CurvesPage.draws,
    seed: int = Recipe.seed,
    beta: float = Assumptions.beta,
    strength: float = Assumptions.strength,
    bounds: bool = True,
    links: int = Recipe.links,
    exponent: float = Recipe.exponent,
    children: float = Recipe.children,
    mixing: float = Recipe.mixing,
    groups: int = Recipe.groups,
    rewired: int = 0,
) -> Curve:
    """Return the mean of `sweep` over many random networks. With equal clients, α and cost do not change the ratio.

    Args:
        kind, size, seed, links, exponent, children, mixing, groups: The networks, as for `generate`.
        draws: The number of networks.
        beta: Every client's saturation.
        strength: A factor on all ties.
        bounds: Also compute Theorem 3's bounds.
        rewired: As for `sweep`. The draws are rewired in turn.

    Returns:
        The curve. Draws whose profit has no bound are counted, and are not in the mean.

    Raises:
        InputError: An argument is out of range, or the work would be past a limit.

    Example:
        >>> round(core.sweep_generated("attachment", 100, draws=5).points[0].ratio, 2)
        0.9
    """
    recipe = Recipe(kind, size, seed, links, exponent, children, mixing, groups)
    assumptions = Assumptions(beta=beta, strength=strength)
    return curve_of(Subject(recipe, assumptions, draws=draws, rewired=rewired, seed=seed), bounds)


def compete(
    market: "Plan | Market | Source",
    model: str = MarketStructure.model,
    *,
    vendors: int = MarketStructure.vendors,
    assign: str = MarketStructure.assign,
    switching: float = MarketStructure.switching,
    scheme: str = MarketStructure.scheme,
    low: float | None = None,
    high: float | None = None,
    dynamics: str = MarketStructure.dynamics,
    rounds: int | None = None,
    seed: int = MarketStructure.seed,
) -> Contest:
    """Let vendors take turns to set their best prices.

    Args:
        market: A market; a network, at the default market; or a plan, for its market under its rules.
        model: "locked-in", where each client has one vendor, or "switching", which obeys no rules.
        vendors: From 1 to 5.
        assign: How locked-in clients get their vendor: "random", "community", or "table" for the vendor column.
        switching: σ, from 0 up: how readily clients move to a cheaper vendor.
        scheme: What vendors charge: "individual", "uniform" or, if locked in, "two-price".
        low, high: The two prices, in money a unit.
        dynamics: "best-reply" responds to the last prices, and "fictitious" to their running mean.
        rounds: Stop after so many. By default, play until prices settle.
        seed: For the random assignment.

    Returns:
        The state after the last round.

    Raises:
        InputError: An argument is out of range, or clients cannot be assigned.
        ModelError: Profit has no bound, or in the switching model a client would not buy from every vendor.

    Example:
        >>> core.compete(core.generate("communities", 60), vendors=3, assign="community").status
        'converged'
    """
    built, rules = _with_rules(market)
    structure = MarketStructure(model, vendors, assign, switching, scheme, low, high, dynamics, rounds, seed)
    return contest.compete(built, structure, rules)


def _with_rules(source: "Plan | Market | Source") -> tuple[Market, Rules]:
    if isinstance(source, Plan):
        return source.market, source.request.rules
    return as_market(source), NO_RULES
