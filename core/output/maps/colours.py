"""Colour scales that colour-blind readers can tell apart and that one hub does not flatten."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Indices, Vector
from .axis import Axis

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
    """The colours of one map, with their legend.

    Client i gets `palette[codes[i]]`. A legend is ticks along a gradient, or else named swatches.
    """

    title: str
    palette: list[str]
    codes: Indices
    legend: list[tuple[str, str]]
    gradient: bool
    note: str = ""

    def colours(self) -> list[str]:
        """Return each client's colour."""
        return [self.palette[code] for code in self.codes.tolist()]


@dataclass(frozen=True)
class Scale:
    """A colour bar. Once made, it gives the same value the same colour in every picture.

    With `below`, it diverges: blue under the centre and orange over it, each side stretched on its own.
    """

    above: Axis
    below: Axis | None = None
    currency: str = ""
    is_whole: bool = False

    def paint(self, title: str, values: Vector) -> Paint:
        """Return the values' colours, with grey for those that are missing."""
        if np.isnan(values).all():
            return Paint(title, [MISSING], np.zeros(len(values), int), [("None at these settings", MISSING)], False)
        positions = self._positions(values)
        codes = np.nan_to_num(np.round(positions.clip(0, 1) * (SHADES - 1)), nan=SHADES).astype(int)
        anchors = DIVERGING if self.below else SEQUENTIAL
        legend = self._legend(anchors)
        notes = [] if self._is_linear else ["Scale not linear."]
        if (np.abs(positions - 0.5) > 0.52).any():
            notes.append("Some lie beyond it.")
        return Paint(title, [*shades(anchors, SHADES), MISSING], codes, legend, len(legend) > 1, " ".join(notes))

    @property
    def _is_linear(self) -> bool:
        sides = [side for side in (self.below, self.above) if side and not side.is_empty]
        spans = [side.high - side.low for side in sides]
        return not sides or (all(side.knee is None for side in sides) and max(spans) < 1.02 * min(spans))

    def _positions(self, values: Vector) -> Vector:
        if self.below is None:
            return self.above.position(values)
        under = 0.5 if self.below.is_empty else self.below.position(values) / 2
        return np.where(values < self.above.low, under, 0.5 + self.above.position(values) / 2)

    def _legend(self, anchors: tuple[str, ...]) -> list[tuple[str, str]]:
        if self.below is None:
            ticks = {step: self.above.value(step / 4) for step in range(1 if self.above.is_empty else 5)}
        else:
            ticks = {} if self.below.is_empty else {0: self.below.low, 1: self.below.value(0.5)}
            ticks[2] = self.above.low
            if not self.above.is_empty:
                ticks |= {3: self.above.value(0.5), 4: self.above.high}
        return [(self._label(value), anchors[step]) for step, value in ticks.items()]

    def _label(self, value: float) -> str:
        """Return the label of a tick.

        A currency of % marks a change. Among few whole numbers, a tick that falls between two has no label.
        """
        if self.currency == "%":
            return words.change(float(f"{value:.3g}") / 100)
        if not self.is_whole:
            return words.amount(value, self.currency)
        if self.above.high - self.above.low < 12 and abs(value - round(value)) > 1e-6:
            return ""
        return words.amount(round(value), "" if self.currency == "#" else self.currency)


def sequential(values: Vector, currency: str = "") -> Scale:
    """Return the scale from dark for the lowest value to light for the highest."""
    known = values[np.isfinite(values)]
    return Scale(Axis.over(known), None, currency, bool(np.all(known % 1 == 0)))


def diverging(values: Vector, centre: float, currency: str = "") -> Scale:
    """Return the scale that spans the values on both sides of the centre."""
    return Scale(Axis.over(values[values > centre], centre), Axis.over(values[values < centre], centre), currency)


def categorical(
    title: str, values: pd.Series, order: Sequence[str] | None = None, colours: list[str] | None = None
) -> Paint:
    """Give the ten most common values a colour each. The rest share grey."""
    names = list(order or values.value_counts().index)[: len(CATEGORIES)]
    palette = [*(colours or CATEGORIES)[: len(names)], MISSING]
    codes = pd.Index(names).get_indexer(values)
    legend = [(str(name)[: words.MAX_NAME_LENGTH], colour) for name, colour in zip(names, palette, strict=False)]
    if (codes < 0).any():
        legend.append(("Other" if values[codes < 0].notna().any() else "None", MISSING))
    return Paint(title, palette, np.where(codes < 0, len(names), codes), legend, False)


def shades(anchors: tuple[str, ...], count: int) -> list[str]:
    """Return so many colours at even steps along a scale."""
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in anchors]).T
    steps = np.linspace(0, len(anchors) - 1, count)
    mixed = np.array([np.interp(steps, range(len(anchors)), channel) for channel in channels]).T
    return ["#" + bytes(colour.round().astype(np.uint8)).hex() for colour in mixed]
