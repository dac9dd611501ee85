"""The evidence behind an estimate: the points that a chart shows, and the elasticity of each segment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from .. import words
from ..arrays import Mask, Vector, digest
from ..errors import InputError
from .evidence import Evidence, elasticity_of, movers
from .panel import Panel
from .regression import independent, least_squares

BINS, MOST_SEGMENTS, FEWEST_IN_SEGMENT = 20, 12, 12
# A segment's interval may be this wide on each side, as a share of the whole book's elasticity.
WIDEST = 0.5


@dataclass(frozen=True, eq=False)
class Cloud:
    """Mean log usage against a variable in equally filled bins, net of all else. Its line has the estimate's slope."""

    x: Vector
    y: Vector
    slope: float

    @property
    def digest(self) -> str:
        return digest(self.x, self.y, self.slope)


def clouds(evidence: Evidence) -> tuple[Cloud | None, Cloud | None]:
    """Against the client's own price, and against the part of contacts' usage that their prices explain."""
    if evidence.elasticity_alone is None:
        return None, None
    panel = Panel(evidence.history)
    fit = panel.with_peers() if evidence.peer_effect else None
    variables = [panel.price, *panel.controls.values()]
    variables += [fit.predicted] if fit and fit.predicted is not None else []
    rows = panel.seen & (panel.seen.sum(axis=1) > 1)[:, None]

    def cloud(position: int, shown: Mask) -> Cloud:
        others = variables[:position] + variables[position + 1 :]
        x, y = (
            least_squares(each, others).residuals if others else each for each in (variables[position], panel.usage)
        )
        parts = np.array_split(np.argsort(x[shown]), min(BINS, int(shown.sum())))
        means = (np.array([values[part].mean() for part in parts]) for values in (x[shown], y[shown]))
        return Cloud(next(means), next(means), float(np.vdot(x, y) / np.vdot(x, x)))

    tied = rows & (np.diff(panel.weights.indptr) > 0)[:, None]
    return cloud(0, rows), cloud(len(variables) - 1, tied) if fit else None


@dataclass(frozen=True, eq=False)
class Segments:
    """`table` has a row for each segment whose elasticity the history can tell."""

    column: str
    table: pd.DataFrame
    left_out: int
    differ: bool

    def sentence(self) -> str:
        if len(self.table) < 2:
            return f"The history is too thin to tell elasticities by {words.quoted(self.column)}."
        thin = f" For {words.count(self.left_out, 'more segment')} the history is too thin." * bool(self.left_out)
        if self.differ:
            return (
                f"Elasticities differ by {words.quoted(self.column)} by more than chance. Plans use the whole "
                f"book's.{thin}"
            )
        return f"The differences by {words.quoted(self.column)} are within chance, so one elasticity serves.{thin}"


def segment_columns(evidence: Evidence) -> list[str]:
    """Those that sort the clients into a few groups."""
    groups = evidence.history.groups
    return [name for name in groups if 1 < groups[name].nunique() <= max(2, len(groups) / FEWEST_IN_SEGMENT)]


def segments(evidence: Evidence, column: str) -> Segments | None:
    """One regression in which each segment has a slope of its own. None if there is no usable elasticity."""
    if (whole := evidence.usable.elasticity) is None:
        return None
    if column not in evidence.history.groups:
        raise InputError(
            f"No text column is called {words.quoted(column)}. Choose one that names each client's segment."
        )
    panel, groups = Panel(evidence.history), evidence.history.groups[column]
    members = {
        name: (groups == name).to_numpy(bool, na_value=False) for name in groups.value_counts().index[:MOST_SEGMENTS]
    }
    members = {name: own for name, own in members.items() if movers(panel.price[own]) >= FEWEST_IN_SEGMENT}
    rest = ~np.any([np.zeros(len(groups), bool), *members.values()], axis=0)
    prices = [panel.effects.removed(panel.own_price * own[:, None]) for own in (*members.values(), rest)]
    kept = independent([*prices, *panel.controls.values()])
    rows, places, differ = [], [], False
    if set(kept) >= set(range(len(prices) + len(panel.controls))) - {len(members)}:
        prices = prices if len(members) in kept else prices[:-1]
        fit = (panel.with_peers(prices=prices) if evidence.identified else None) or panel.alone(prices)
        for place, (name, own) in enumerate(members.items()):
            if (found := elasticity_of(fit, place)).high - found.value <= WIDEST * whole.value:
                rows.append({"segment": name, "clients": int(own.sum()), **found.as_dict()})
                places.append(place)
        differ = len(places) > 1 and _differ(fit.coefficients[places], fit.covariance[np.ix_(places, places)])
    table = pd.DataFrame(rows, columns=["segment", "clients", "value", "error", "low", "high"])
    return Segments(column, table, groups.nunique() - len(table), differ)


def _differ(values: Vector, covariance: Vector) -> bool:
    """Wald's test that all are equal. Clustered errors run small in small segments, so it is made at 1%."""
    contrast = np.diff(np.eye(len(values)), axis=0)
    gaps = contrast @ values
    return bool(
        scipy.special.chdtrc(len(gaps), gaps @ np.linalg.pinv(contrast @ covariance @ contrast.T) @ gaps) < 0.01
    )
