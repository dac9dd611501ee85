"""Colour scales that colour-blind readers can tell apart and that one hub does not flatten."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import words
from ..arrays import Indices, Vector

SEQUENTIAL = ("#482878", "#355f8d", "#21918c", "#5ec962", "#fde725")  # along viridis
DIVERGING = ("#1659a6", "#6fb0dc", "#d8d5cf", "#f5a556", "#c2410c")
CATEGORIES = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#f0e442",
    "#7b5ea7",
    "#8c6d31",
    "#999933",
)
MISSING = "#9aa0a6"
SHADES = 65


@dataclass(frozen=True, eq=False)
class Paint:
    """Client i gets `palette[codes[i]]`. A legend is ticks along a gradient, or else named swatches."""

    title: str
    palette: list[str]
    codes: Indices
    legend: list[tuple[str, str]]
    gradient: bool


class Stretch:
    """Maps distances from 0 onto 0 … 1: linear among ordinary values and logarithmic among outliers."""

    def __init__(self, distances: Vector) -> None:
        self.largest = float(distances.max(initial=0))
        self.knee = max(float(np.quantile(distances, 0.75)), self.largest / 50) if self.largest else 1.0
        self.span = float(np.arcsinh(self.largest / self.knee)) or 1.0

    def position(self, distances: Vector) -> Vector:
        return np.arcsinh(distances / self.knee) / self.span

    def distance(self, position: float) -> float:
        """The inverse of `position`."""
        return float(self.knee * np.sinh(position * self.span)) if self.largest else 0.0


def relative_size(values: Vector) -> Vector:
    """From 0 for the smallest value to 1 for the largest. Missing values count as smallest."""
    known = np.isfinite(values)
    above = _beyond_noise(np.where(known, values - values[known].min(initial=np.inf), 0), values)
    return Stretch(above).position(above)


def sequential(title: str, values: Vector, currency: str = "") -> Paint:
    """From dark for the lowest value to light for the highest."""
    known = np.isfinite(values)
    lowest = float(values[known].min()) if known.any() else 0.0
    above = _beyond_noise(np.where(known, values - lowest, 0), values)
    stretch = Stretch(above)
    ticks = [lowest]
    if stretch.largest:
        ticks = [lowest + stretch.distance(step / 4) for step in range(5)]
    if np.all(values[known] % 1 == 0):
        ticks = [round(tick) for tick in ticks]
        if 0 < stretch.largest < 12:  # too few whole numbers to label more than the ends
            ticks[1:4] = [np.nan] * 3
    return _gradient(title, SEQUENTIAL, np.where(known, stretch.position(above), np.nan), ticks, currency)


def diverging(title: str, values: Vector, centre: float, currency: str = "") -> Paint:
    """Blue below the centre and orange above, each side stretched on its own."""
    offsets = _beyond_noise(values - centre, values)
    below = Stretch(-offsets[offsets < 0])
    above = Stretch(offsets[offsets > 0])
    position = 0.5 + np.where(offsets < 0, below.position(offsets), above.position(offsets)) / 2
    ticks = [centre - below.distance(1), centre - below.distance(0.5), centre]
    ticks += [centre + above.distance(0.5), centre + above.distance(1)]
    paint = _gradient(title, DIVERGING, np.where(np.isnan(values), np.nan, position), ticks, currency)
    legend = paint.legend
    if not above.largest:
        legend = legend[:3]
    if not below.largest:
        legend = legend[2:]
    return Paint(title, paint.palette, paint.codes, legend, len(legend) > 1)


def categorical(
    title: str, values: pd.Series, order: list[str] | None = None, colours: list[str] | None = None
) -> Paint:
    """The most common values get a colour each, and the rest share grey."""
    names = (order or list(values.value_counts().index))[: len(CATEGORIES)]
    palette = [*(colours or CATEGORIES)[: len(names)], MISSING]
    codes = pd.Index(names).get_indexer(values)
    legend = [(str(name)[: words.LONGEST_NAME], colour) for name, colour in zip(names, palette, strict=False)]
    if (codes < 0).any():
        legend.append(("Other or none", MISSING))
    return Paint(title, palette, np.where(codes < 0, len(names), codes), legend, False)


def shades(anchors: tuple[str, ...], count: int) -> list[str]:
    """So many colours at even steps along a scale."""
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in anchors]).T
    steps = np.linspace(0, len(anchors) - 1, count)
    mixed = np.array([np.interp(steps, range(len(anchors)), channel) for channel in channels]).T
    return ["#" + bytes(colour.round().astype(np.uint8)).hex() for colour in mixed]


def _gradient(title: str, anchors: tuple[str, ...], position: Vector, ticks: list[float], currency: str) -> Paint:
    codes = np.nan_to_num(np.round(position * (SHADES - 1)), nan=SHADES).astype(int)
    legend = [(_tick(tick, currency), colour) for tick, colour in zip(ticks, anchors, strict=False)]
    return Paint(title, [*shades(anchors, SHADES), MISSING], codes, legend, len(legend) > 1)


def _tick(value: float, currency: str) -> str:
    """A currency of % marks a change."""
    if np.isnan(value):
        return ""
    if currency == "%":
        return words.change(float(f"{value:.3g}") / 100)
    return words.amount(value, currency)


def _beyond_noise(offsets: Vector, values: Vector) -> Vector:
    """Rounding error must not be stretched into colour."""
    scale = np.abs(values[np.isfinite(values)]).max(initial=0)
    return np.where(np.abs(offsets) > 1e-8 * scale, offsets, 0)
