"""The functions of the public Python API. docs/python.md shows them in use."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import readers
from .business.case import make_case
from .business.fairness import default_grouping
from .business.insurer import Terms
from .business.stress import stress
from .business.worlds import Doubts
from .competition import contest
from .competition.contest import Contest
from .competition.rivalry import Rivalry
from .drawing.scene import whole_scene
from .errors import InputError
from .experiments.curve import Curve, generated_curve, market_curve
from .markets import market as markets
from .markets.assumptions import Assumptions
from .markets.market import Market
from .markets.rules import NO_RULES, Rules
from .networks import generators
from .networks.generators import Recipe
from .networks.network import Network
from .pricing import planning
from .pricing.compare import comparison
from .pricing.plan import Plan
from .pricing.request import Request
from .readers import ReadOptions, Source
from .settings.pages import InfluencePage


def read(data: Source, /, client_table: Source = None, **options: Any) -> Network:
    """A network from a path, a DataFrame or a networkx graph.

    The options are those of the command line, such as `direction="both"` or `weight="emails"`, and
    `client_columns={"price": "Fee"}`. What was guessed or dropped is in the network's `notes`.
    """
    options["client_columns"] = tuple(dict(options.get("client_columns", {})).items())
    return readers.read(data, client_table, ReadOptions(**options)).network


def generate(kind: str, size: int, *, seed: int = 0, **shape: Any) -> Network:
    """A seeded network: attachment, tree, star, small-world, random or communities."""
    return generators.generate(Recipe(kind, size, seed, **shape))


def build_market(
    network: Network | Source,
    *,
    alpha: ArrayLike = Assumptions.alpha,
    beta: ArrayLike = Assumptions.beta,
    cost: float = Assumptions.cost,
    weights: str = Assumptions.weights,
    strength: float = Assumptions.strength,
    load: float | None = None,
    cost_periods: float = Assumptions.cost_periods,
) -> Market:
    """A market on a network, or on anything that `read` takes.

    `alpha` and `beta` are each one number, for the clients that have none of their own, or one number a client.
    """
    network = _network(network)
    assumptions = Assumptions(cost=cost, weights=weights, strength=strength, load=load, cost_periods=cost_periods)
    for name, value in (("alpha", alpha), ("beta", beta)):
        if np.ndim(value) == 0:
            assumptions = replace(assumptions, **{name: value})  # type: ignore[arg-type]
        elif np.shape(value) == (network.size,):
            if isinstance(value, pd.Series) and set(value.index) == set(network.ids):
                value = value[network.ids]
            network = network.with_clients(**{name: np.array(value, float)})
        else:
            raise InputError(f"{name} has shape {np.shape(value)}. Give one number, or {network.size:,}: one a client.")
    return markets.build_market(network, assumptions)


def calibrate(
    network: Network | Source,
    *,
    cost: float,
    elasticity: float = Assumptions.elasticity,
    peer_share: float = Assumptions.peer_share,
    unit: str = "",
    cost_periods: float = Assumptions.cost_periods,
) -> Market:
    """A market fitted to the client table's price and usage, in their own units."""
    assumptions = Assumptions(
        cost=cost, calibrate=True, elasticity=elasticity, peer_share=peer_share, unit=unit, cost_periods=cost_periods
    )
    return markets.build_market(_network(network), assumptions)


def price(
    market: Market | Network | Source,
    scheme: str = Request.scheme,
    *,
    low: float | None = None,
    high: float | None = None,
    tiers: int = Request.tiers,
    floor: float | None = None,
    cap: float | None = None,
    method: str = Request.method,
    seed: int = Request.seed,
    relative: bool = False,
    max_rise: float | None = None,
    max_cut: float | None = None,
    headroom: float | None = None,
    customers_only: bool = False,
    lock: str | Iterable[str] = (),
    override: Mapping[str, float] | None = None,
    ceiling: float | None = None,
    step: float | None = None,
) -> Plan:
    """Price a market, or a network at the default market."""
    locked = (lock,) if isinstance(lock, str) else tuple(map(str, lock))
    by_hand = tuple(f"{client}={amount}" for client, amount in (override or {}).items())
    rules = Rules(max_rise, max_cut, headroom, customers_only, locked, by_hand, floor, cap, ceiling, step)
    return planning.make_plan(_market(market), Request(scheme, low, high, tiers, relative, method, seed, rules))


def compare(*plans: Plan) -> pd.DataFrame:
    """Plans side by side, one row each. A gain is over today's prices if known, else over the best single price."""
    rows = [comparison([plan], planning.baseline(plan.book)) for plan in plans]
    return pd.concat(rows, ignore_index=True) if rows else pd.DataFrame()


def sweep(market: Plan | Market | Network | Source, *, bounds: bool = True) -> Curve:
    """P0/P1 over μ = 0, 0.1 … 1 for one market, or for a plan's market under its rules."""
    return market_curve(_market(market), bounds, _rules(market))


def sweep_generated(
    kind: str,
    size: int,
    *,
    draws: int = InfluencePage.draws,
    seed: int = 0,
    beta: float = Assumptions.beta,
    strength: float = Assumptions.strength,
    bounds: bool = True,
    **shape: Any,
) -> Curve:
    """Mean P0/P1 over many seeded networks. With equal clients, α and cost do not change the ratio."""
    return generated_curve(Recipe(kind, size, seed, **shape), Assumptions(beta=beta, strength=strength), draws, bounds)


def compete(market: Plan | Market | Network | Source, model: str = "locked-in", **options: Any) -> Contest:
    """Let vendors compete. The options are vendors, assign, switching, scheme, low, high, dynamics, rounds and seed."""
    return contest.compete(_market(market), Rivalry(model, **options), _rules(market))


def report(
    plan: Plan,
    *,
    running_cost: float = Terms.running_cost,
    insurer_share: float = Terms.share,
    shortfall: float = Terms.shortfall,
    **doubts: Any,
) -> str:
    """The business case as one HTML page.

    The doubts are elasticity_error, missing, unlisted, noise, caution, draws and seed.
    """
    from .exports.report import report as page  # Plotly is slow to import

    baseline, network = planning.baseline(plan.book), plan.market.network
    terms, tested = Terms(running_cost, insurer_share, shortfall), stress(plan, baseline, Doubts(**doubts))
    return page(make_case(plan, baseline), tested, terms, whole_scene(network), default_grouping(network))


def _network(source: Network | Source) -> Network:
    return source if isinstance(source, Network) else read(source)


def _rules(source: object) -> Rules:
    return source.request.rules if isinstance(source, Plan) else NO_RULES


def _market(source: Plan | Market | Network | Source) -> Market:
    if isinstance(source, Plan):
        return source.market
    return source if isinstance(source, Market) else build_market(source)
