"""The evidence behind an estimate: the points that a chart shows, and the elasticity of each segment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from ....base import words
from ....base.arrays import Mask, Vector, digest
from ....base.errors import InputError
from .evidence import Evidence, elasticity_of
from .panel import Panel, movers
from .regression import Fit, independent, least_squares

BINS = 20
MAX_SEGMENTS = 12
MIN_IN_SEGMENT = 12
# A segment's interval may be this wide on each side, as a share of the whole book's elasticity.
WIDEST = 0.5


@dataclass(frozen=True, eq=False)
class BinnedScatter:
    """Mean log usage against a variable in equally filled bins, net of all else. Its line has the estimate's slope."""

    x: Vector
    y: Vector
    slope: float

    @property
    def digest(self) -> str:
        return digest(self.x, self.y, self.slope)


def binned_scatters(evidence: Evidence) -> tuple[BinnedScatter | None, BinnedScatter | None]:
    """Return two binned scatter plots of usage, each None if the history cannot give it.

    One is against the client's own price, and one against the part of contacts' usage that their prices explain.
    """
    if evidence.elasticity_alone is None:
        return None, None
    panel = Panel(evidence.history)
    fit = panel.with_peers() if evidence.peer_effect else None
    variables = [panel.price, *panel.controls.values()]
    rows = panel.seen & (panel.seen.sum(axis=1) > 1)[:, None]
    if fit is None or fit.predicted is None:
        return _binned_scatter(panel.usage, panel.price, variables[1:], rows), None
    has_ties = np.diff(panel.weights.indptr) > 0
    against_price = _binned_scatter(panel.usage, panel.price, [*variables[1:], fit.predicted], rows)
    against_peers = _binned_scatter(panel.usage, fit.predicted, variables, rows & has_ties[:, None])
    return against_price, against_peers


def _binned_scatter(usage: Vector, variable: Vector, others: list[Vector], shown: Mask) -> BinnedScatter:
    if others:
        usage = least_squares(usage, others).residuals
        variable = least_squares(variable, others).residuals
    slope = float(np.vdot(variable, usage) / np.vdot(variable, variable))
    x = variable[shown]
    y = usage[shown]
    bins = np.array_split(np.argsort(x), min(BINS, len(x)))
    x_means = np.array([x[each].mean() for each in bins])
    y_means = np.array([y[each].mean() for each in bins])
    return BinnedScatter(x_means, y_means, slope)


@dataclass(frozen=True, eq=False)
class Segments:
    """The elasticity by segment. `table` has a row for each segment whose elasticity the history can tell."""

    column: str
    table: pd.DataFrame
    left_out: int
    differ: bool

    def sentence(self) -> str:
        """Say whether the segments' elasticities differ by more than chance."""
        if len(self.table) < 2:
            return f"The history is too thin to tell elasticities by {words.quoted(self.column)}."
        thin = ""
        if self.left_out:
            thin = f" For {words.count(self.left_out, 'more segment')} the history is too thin."
        if self.differ:
            return (
                f"Elasticities differ by {words.quoted(self.column)} by more than chance. Plans use the whole "
                f"book's.{thin}"
            )
        return f"The differences by {words.quoted(self.column)} are within chance, so one elasticity serves.{thin}"


def segment_columns(evidence: Evidence) -> list[str]:
    """Return the columns that sort the clients into a few groups."""
    groups = evidence.history.groups
    return [name for name in groups if 1 < groups[name].nunique() <= max(2, len(groups) / MIN_IN_SEGMENT)]


def segments(evidence: Evidence, column: str) -> Segments | None:
    """Estimate an elasticity for each segment, in one regression. None if there is no usable elasticity."""
    if (whole := evidence.usable.elasticity) is None:
        return None
    if column not in evidence.history.groups:
        raise InputError(
            f"No text column is called {words.quoted(column)}. Choose one that names each client's segment."
        )
    panel = Panel(evidence.history)
    groups = evidence.history.groups[column]
    members = _members(panel, groups)
    fit = _fit_by_segment(panel, list(members.values()), with_peers=evidence.identified)
    rows = []
    places = []
    differ = False
    if fit is not None:
        for place, (name, in_segment) in enumerate(members.items()):
            elasticity = elasticity_of(fit, place)
            if elasticity.high - elasticity.value <= WIDEST * whole.value:
                rows.append({"segment": name, "clients": int(in_segment.sum()), **elasticity.as_dict()})
                places.append(place)
        differ = len(places) > 1 and _differ(fit.coefficients[places], fit.covariance[np.ix_(places, places)])
    table = pd.DataFrame(rows, columns=["segment", "clients", "value", "error", "low", "high"])
    return Segments(column, table, groups.nunique() - len(table), differ)


def _members(panel: Panel, groups: pd.Series) -> dict[str, Mask]:
    """Return the clients of each of the largest segments in which enough prices moved."""
    members = {}
    for name in groups.value_counts().index[:MAX_SEGMENTS]:
        in_segment = (groups == name).to_numpy(bool, na_value=False)
        if movers(panel.price[in_segment]) >= MIN_IN_SEGMENT:
            members[name] = in_segment
    return members


def _fit_by_segment(panel: Panel, members: list[Mask], *, with_peers: bool) -> Fit | None:
    """Fit a slope for each segment, and one for all other clients. None if their prices cannot be told apart."""
    rest = np.ones(len(panel.seen), bool)
    for in_segment in members:
        rest &= ~in_segment
    prices = [panel.effects.removed(panel.own_price * in_segment[:, None]) for in_segment in (*members, rest)]
    variables = [*prices, *panel.controls.values()]
    redundant = set(range(len(variables))) - set(independent(variables))
    place_of_rest = len(members)
    if redundant - {place_of_rest}:
        return None
    if redundant:
        prices = prices[:place_of_rest]
    fit = panel.with_peers(prices=prices) if with_peers else None
    return fit or panel.alone(prices)


def _differ(values: Vector, covariance: Vector) -> bool:
    """Return whether Wald's test rejects that all are equal.

    Clustered errors run small in small segments, so it is made at 1%.
    """
    contrast = np.diff(np.eye(len(values)), axis=0)
    gaps = contrast @ values
    statistic = gaps @ np.linalg.pinv(contrast @ covariance @ contrast.T) @ gaps
    return bool(scipy.special.chdtrc(len(gaps), statistic) < 0.01)
