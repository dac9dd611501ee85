"""The profit ratio P0/P1 over μ: what a vendor keeps if it ignores the network."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ...base import progress, words
from ...base.arrays import Vector
from ...base.limits import LOCAL, Limits
from ...base.printing import Printable
from ...linalg.stacked import dots
from ...markets.assumptions import Assumptions
from ...markets.demand.linear import LinearDemand
from ...markets.market import Market
from ...markets.rules.overload import require_priceable
from ...markets.rules.price_bounds import PriceBounds
from ...markets.rules.rulebook import Rulebook, apply_rules
from ...markets.rules.rules import NO_RULES, Rules
from ...networks.generators import Recipe
from ...pricing.blind import blind_prices
from ...pricing.individual import individual_prices
from .bounds import ratio_bounds
from .ensemble import MUS, Ensemble, generated_ensembles
from .rewired import first_market, rewired_ensembles
from .subject import Subject

UNDER_RULES = "Both plans on the curve obey your rules. Theorem 3's bounds do not hold under rules, and are left out."
UNDER_CHURN = "With churn, ignoring the network means the best plan for a peer share of 0. Each μ is fitted anew."
BELOW_COST = "Theorem 3's bounds are left out: they need every client's base demand (α) to be above cost."
ABOUT_MU = (
    "At μ = 0 influence runs along the ties, and at μ = 1 against them. The two need not cancel at μ = ½: a tie can "
    "be the only one that a client has, but one of many for its provider."
)
UNDIRECTED = (
    "This network is undirected. On the curve each tie points from the client with more contacts. Until μ is set, "
    "prices are for ties that run both ways, so they match no point on it."
)


@dataclass(frozen=True)
class Point:
    """The profit ratio and its bounds at one μ, as means over the bounded draws.

    A figure is None where there is no such draw. `spread` is the standard deviation of their ratios.
    """

    mu: float
    ratio: float | None
    lower: float | None
    upper: float | None
    unbounded: int
    spread: float | None


@dataclass(frozen=True, repr=False)
class Curve(Printable):
    """The profit ratio P0/P1 as influence is turned round, from `sweep` or `sweep_generated`.

    Attributes:
        points: One for each μ = 0, 0.1 … 1, with `mu`, `ratio`, Theorem 3's `lower` and `upper` bound, the standard
            deviation `spread` over draws, and the number of `unbounded` draws. A figure with no value is None.
        draws: The number of networks.
        notes: What was left out, and why.
        network: The name of the network, or the kind of the random ones.
        settings: The settings that bear on the curve, by their names in links.
        rewired: Whether it is of networks that only have the same counts of ties.

    Example:
        >>> round(core.sweep(core.generate("star", 4)).points[0].ratio, 6)
        0.953125
    """

    points: tuple[Point, ...]
    draws: int
    notes: tuple[str, ...] = ()
    network: str = field(default="", compare=False)
    settings: Mapping[str, Any] = field(default_factory=dict, compare=False)
    rewired: bool = False

    def table(self) -> pd.DataFrame:
        """Return the points as rows."""
        table = pd.DataFrame([asdict(point) for point in self.points], dtype=float)
        return table.astype({"unbounded": int})

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), self.table().dropna(axis=1, how="all")

    def summary(self) -> str:
        """Say where knowing the network is worth most and least."""
        ratios = {point.mu: point.ratio for point in self.points if point.ratio is not None}
        if not ratios:
            return "Profit has no bound at any μ, so there is no ratio to show. Set a floor, or lower the strength."
        best_mu = min(ratios, key=lambda mu: ratios[mu])
        worst_mu = max(ratios, key=lambda mu: ratios[mu])
        if ratios[best_mu] <= 0:
            return f"With {best_mu:.0%} of influence reversed, prices that ignore the network make no profit at all."
        if ratios[best_mu] > 1 - 1e-9:
            return "Knowing the network adds no profit at any μ."
        largest_gain = words.percent(1 / ratios[best_mu] - 1, signed=True)
        smallest_gain = words.percent(1 / ratios[worst_mu] - 1, signed=True)
        return (
            f"Knowing the network adds most ({largest_gain} profit) with {best_mu:.0%} of influence reversed, "
            f"and least ({smallest_gain}) with {worst_mu:.0%}."
        )


def curve_of(subject: Subject, bounds: bool = True, limits: Limits = LOCAL) -> Curve:
    """Return the curve of a subject. That of several draws or rewirings is their mean, and they serve every μ."""
    subject.check(limits)
    if isinstance(subject.source, Recipe) and subject.draws > 1 and not subject.rewired:
        ensembles = generated_ensembles(subject.source, subject.assumptions, subject.draws, limits, subject.rules)
        notes = [] if subject.rules == NO_RULES else [UNDER_RULES]
        return described(_curve(ensembles, bounds, notes), subject)
    return _curve_of_market(subject, first_market(subject), bounds)


def market_curve(market: Market, bounds: bool = True, rules: Rules = NO_RULES) -> Curve:
    """Return the curve of one market under the rules. Its strength stays fixed, and its own μ does not matter."""
    return _curve_of_market(Subject(market.network, market.assumptions, rules), market.without_mu(), bounds)


def generated_curve(
    recipe: Recipe, assumptions: Assumptions, draws: int, bounds: bool = True, limits: Limits = LOCAL
) -> Curve:
    """Return the mean curve of many seeded draws."""
    return curve_of(Subject(recipe, assumptions, draws=draws), bounds, limits)


def described(curve: Curve, subject: Subject) -> Curve:
    """Return the curve with what it is of."""
    return replace(curve, network=subject.network_name, settings=subject.settings, rewired=subject.rewired > 0)


def _curve_of_market(subject: Subject, market: Market, bounds: bool) -> Curve:
    rulebook = apply_rules(market, subject.rules)
    if market.churn:
        require_priceable(rulebook)
    notes = []
    if not rulebook.is_open:
        notes.append(UNDER_RULES)
        bounds = False
    if not rulebook.is_open and not rulebook.demand.is_linear:
        notes.append(UNDER_CHURN)
    if market.network.undirected:
        notes.append(UNDIRECTED)
    if bounds and np.any(market.half_margin <= 0):
        notes.append(BELOW_COST)
        bounds = False
    ensembles = rewired_ensembles(subject, market) if subject.rewired else [Ensemble.under(rulebook)]
    return described(_curve(ensembles, bounds, notes), subject)


def blind_profits(demand: LinearDemand) -> Vector:
    """Return what each client contributes to P0."""
    return demand.half_margin * demand.usage_at(demand.blind_prices)


def _curve(ensembles: Iterable[Ensemble], bounds: bool, notes: list[str]) -> Curve:
    """Sweep μ over the ensembles, and return the mean curve of all their draws."""
    rows_by_mu: dict[float, list[Vector]] = {mu: [np.empty((0, 3))] for mu in MUS}
    draws = 0
    for ensemble in ensembles:
        draws += ensemble.draws
        for mu in progress.steps(MUS, "Sweeping μ"):
            rows_by_mu[mu].append(_rows_at(ensemble, mu, bounds))
    points = tuple(summarise(mu, np.concatenate(rows_by_mu[mu]), draws) for mu in MUS)
    return Curve(points, draws, (*notes, *unbounded_notes(points, draws)))


def _rows_at(ensemble: Ensemble, mu: float, bounds: bool) -> Vector:
    """Return a row for each bounded draw. Its matrices are freed on return, before the next μ makes its own."""
    price_bounds, bounded = ensemble.bounded_at(mu)
    if not bounded.any():
        return np.empty((0, 3))
    if ensemble.rulebook:
        return _ratio_under_rules(ensemble.rulebook, price_bounds)
    demand = price_bounds.demand.linear
    return _ratios(demand, int(bounded.sum()), bounds and bool(np.all(demand.half_margin > 0)))


def _ratio_under_rules(rulebook: Rulebook, price_bounds: PriceBounds) -> Vector:
    """Return P0/P1 under rules as one row without Theorem 3's bounds, or no row if the rules leave no profit.

    Under churn, P0 is the profit of the plan made without ties.
    """
    believed = price_bounds
    if not price_bounds.demand.is_linear:
        believed = price_bounds.on(rulebook.demand_of(rulebook.market.refitted(0 * rulebook.market.effect)))
    blind = price_bounds.demand.outcome(blind_prices(believed).prices).profit
    informed = price_bounds.demand.outcome(individual_prices(price_bounds).prices).profit
    if informed > 0 and np.isfinite(blind):
        return np.array([[min(blind / informed, 1), np.nan, np.nan]])
    return np.empty((0, 3))


def _ratios(demand: LinearDemand, blocks: int, bounds: bool) -> Vector:
    """Return one row a block: P0/P1 (equations 7 and 8) and its two bounds."""
    informed = dots(demand.half_margin.reshape(blocks, -1), demand.optimal_usage.reshape(blocks, -1))
    blind = blind_profits(demand).reshape(blocks, -1).sum(axis=1)
    ratio = np.minimum(blind / informed, 1)
    if not bounds:
        return np.column_stack([ratio, np.full((blocks, 2), np.nan)])
    return np.column_stack([ratio, *ratio_bounds(demand, blocks)])


def summarise(mu: float, rows: Vector, draws: int) -> Point:
    """Return the point at μ, from one row (ratio, lower, upper) for each bounded draw."""
    if not len(rows):
        return Point(mu, None, None, None, draws, None)
    ratio, lower, upper = (None if np.isnan(mean) else float(mean) for mean in rows.mean(axis=0))
    spread = float(rows[:, 0].std(ddof=1)) if len(rows) > 1 else None
    return Point(mu, ratio, lower, upper, draws - len(rows), spread)


def unbounded_notes(points: tuple[Point, ...], draws: int) -> list[str]:
    """Return a note on the draws that have no ratio, if there are any."""
    affected = [point for point in points if point.unbounded]
    if not affected:
        return []
    if draws == 1:
        mus = ", ".join(f"{point.mu:g}" for point in affected)
        return [f"There is no ratio at μ = {mus}: profit has no bound there."]
    counts = ", ".join(f"{point.unbounded} at μ = {point.mu:g}" for point in affected)
    return [f"Draws whose profit has no bound have no ratio and are not in the mean. Of {draws}: {counts}."]
