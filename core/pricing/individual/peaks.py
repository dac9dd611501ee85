"""The highest that each client's term of the bound can be, on either demand curve."""

from dataclasses import dataclass

import numpy as np

from ...base import progress
from ...base.arrays import Indices, Vector
from ...markets.demand.churn_curve import ChurnCurve
from ...markets.demand.linear import LinearDemand

# By this share of their sum, the peaks under churn may be overstated.
SLACK = 2e-8
MAX_SPLITS = 40
# Cells a client, on average. Past this they are left as they are, which only loosens the bound.
MAX_CELLS = 16


@dataclass(frozen=True, eq=False)
class UsageRange:
    """The least and the most that each client can buy. Under churn, also its lowest and highest net price."""

    bottom: Vector
    top: Vector
    net_prices: tuple[Vector, Vector] | None = None


@dataclass(frozen=True, eq=False)
class RelaxedTerms:
    """Each client's term, z (margin + weight · m) + spread · z², at a usage z and its net price m."""

    margin: Vector
    weight: Vector
    spread: Vector

    def take(self, clients: Indices) -> "RelaxedTerms":
        """Return the terms of some of the clients."""
        return RelaxedTerms(self.margin[clients], self.weight[clients], self.spread[clients])

    def at(self, usage: Vector, paid: Vector) -> Vector:
        """Return each term's value at this usage. `paid` is z·m, or anything above it."""
        return usage * (self.margin + self.spread * usage) + self.weight * paid


def linear_peaks(linear: LinearDemand, relaxed: RelaxedTerms, ends: UsageRange) -> Vector:
    """Return each term's maximum under linear demand. With m = α − 2βz, each term is a parabola."""
    slope = relaxed.margin + relaxed.weight * linear.alpha
    bend = 2 * linear.beta * relaxed.weight - relaxed.spread
    peak = np.clip(np.where(bend > 0, slope / (2 * bend), ends.top), ends.bottom, ends.top)
    return np.maximum(slope * peak - bend * peak**2, slope * ends.bottom - bend * ends.bottom**2)


@dataclass(frozen=True, eq=False)
class _Cells:
    """Intervals of net price, from `left` to `right`, with the usage at both ends."""

    client: Indices
    left: Vector
    right: Vector
    most_usage: Vector
    least_usage: Vector

    def split(self, which: Indices, middle: Vector, usage: Vector) -> "_Cells":
        """Return the two halves of some of the cells."""
        return _Cells(
            np.tile(self.client[which], 2),
            np.append(self.left[which], middle[which]),
            np.append(middle[which], self.right[which]),
            np.append(self.most_usage[which], usage[which]),
            np.append(usage[which], self.least_usage[which]),
        )


def churn_peaks(curve: ChurnCurve, relaxed: RelaxedTerms, ends: UsageRange, likely: Vector) -> Vector:
    """Bound each term under churn, by branch and bound on the net price. The first split is at the `likely` one.

    The curve is log-concave, so z·m is concave in z and lies under its tangent at any point of a cell. With that
    tangent in its place the term is convex in z, and so highest at one of the cell's ends.
    """
    assert ends.net_prices is not None
    lowest = np.minimum(ends.net_prices[0], curve.choke)
    highest = np.clip(ends.net_prices[1], lowest, curve.choke)
    everybody = np.arange(len(lowest))
    cells = _Cells(everybody, lowest, highest, curve.usage(lowest), curve.usage(highest))
    reached = np.maximum(
        relaxed.at(cells.most_usage, cells.most_usage * lowest),
        relaxed.at(cells.least_usage, cells.least_usage * highest),
    )
    middle = np.clip(likely, lowest, highest)
    usage = curve.usage(middle)
    reached = np.maximum(reached, relaxed.at(usage, usage * middle))
    slack = SLACK * abs(reached.sum()) / len(reached)
    peaks = reached.copy()
    cells = cells.split(np.flatnonzero(cells.most_usage > cells.least_usage), middle, usage)
    for splits in range(MAX_SPLITS + 1):
        progress.check_time()
        cell_curve = curve.take(cells.client)
        term = relaxed.take(cells.client)
        middle = (cells.left + cells.right) / 2
        usage = cell_curve.usage(middle)
        np.maximum.at(reached, cells.client, term.at(usage, usage * middle))
        above = _cell_bounds(cells, term, middle, usage, cell_curve.slope(middle))
        is_open = above > reached[cells.client] + slack
        if splits == MAX_SPLITS or is_open.sum() > MAX_CELLS * len(peaks) + 1000:
            is_open[:] = False
        np.maximum.at(peaks, cells.client[~is_open], above[~is_open])
        if not is_open.any():
            break
        cells = cells.split(np.flatnonzero(is_open), middle, usage)
    return peaks


def _cell_bounds(cells: _Cells, term: RelaxedTerms, middle: Vector, usage: Vector, slope: Vector) -> Vector:
    """Return an upper bound on the term in each cell. Where the curve is flat, the cell's highest price serves."""
    tangent = middle - usage / slope
    by_tangent = [
        term.at(end, usage * middle + tangent * (end - usage)) for end in (cells.most_usage, cells.least_usage)
    ]
    by_price = [term.at(end, end * cells.right) for end in (cells.most_usage, cells.least_usage)]
    return np.fmin(np.maximum(*by_tangent), np.maximum(*by_price))
