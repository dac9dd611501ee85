"""A chart's axes in print: their ranges, ticks, grid lines and titles."""

import math
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from .labels import plain, width_of, wrapped
from .ticks import number_labels

GRID = "#e3e5e8"
RULE = "#6b7079"
# The room for a title along each axis, and for the name of a category beside the vertical one.
TITLE_WIDTH = {"x": 185, "y": 135}
CATEGORY_WIDTH = 70
MAX_TICKS = 6
# Of more steps of a given size than this, only some get a tick.
MAX_STEPS = 8


def set_axis(plot: Axes, letter: str, source: Any) -> None:
    """Make the plot's x or y axis like Plotly's axis `source`. The traces must have been drawn."""
    axis = plot.xaxis if letter == "x" else plot.yaxis
    if source.type == "log":
        plot.set(**{f"{letter}scale": "log"})
        axis.set_minor_locator(ticker.NullLocator())
    low, high = _range(plot, letter, source)
    values, labels = _ticks(axis, source, low, high)
    axis.set_ticks(values, labels)
    if letter == "x" and source.tickangle != 0 and sum(width_of(label) + 3 for label in labels) > TITLE_WIDTH["x"]:
        axis.set_tick_params(labelrotation=90)
    plot.set(**{f"{letter}lim": (high, low) if source.autorange == "reversed" else (low, high)})
    axis.set_label_text(wrapped(source.title.text, TITLE_WIDTH[letter]))
    has_grid = source.showgrid
    if has_grid is None:
        has_grid = letter == "y" and axis.get_units() is None
    if has_grid:
        axis.grid(color=GRID, linewidth=0.5)
    if source.zeroline and low < 0 < high:
        draw_line = plot.axvline if letter == "x" else plot.axhline
        draw_line(0, color=RULE, linewidth=0.5, zorder=0.9)
    axis.set_visible(source.visible is not False)


def _range(plot: Axes, letter: str, source: Any) -> tuple[float, float]:
    """Return the lowest and the highest value on the axis."""
    if source.range:
        low, high = source.range
        return (10**low, 10**high) if source.type == "log" else (low, high)
    low, high = plot.get_xlim() if letter == "x" else plot.get_ylim()
    if source.rangemode == "tozero":
        span = max(high, 0) - min(low, 0)
        return min(low, 0), max(high + span / 50, 0)
    return low, high


def _ticks(axis: Axis, source: Any, low: float, high: float) -> tuple[list[float], list[str]]:
    """Return the places of the ticks, and their labels."""
    if source.ticktext is not None:
        return list(source.tickvals), [plain(text) for text in source.ticktext]
    if axis.get_units() is not None:
        places = list(axis.get_majorticklocs())
        names = axis.get_major_formatter().format_ticks(places)
        return places, [wrapped(name, CATEGORY_WIDTH) for name in names]
    if source.type == "date":
        locator = dates.AutoDateLocator(minticks=2, maxticks=MAX_TICKS + 1)
        days = _within(locator.tick_values(dates.num2date(low), dates.num2date(high)), low, high)
        return days, [dates.num2date(day).strftime(plain(source.tickformat or "%Y-%m-%d")) for day in days]
    is_given = source.tickvals is not None
    values = _within(source.tickvals if is_given else _locator(source, high - low).tick_values(low, high), low, high)
    labels = number_labels(values, source.tickformat, is_exact=not is_given)
    return values, [plain(source.tickprefix) + label + plain(source.ticksuffix) for label in labels]


def _locator(source: Any, span: float) -> ticker.Locator:
    if source.type == "log":
        return ticker.LogLocator(numticks=MAX_TICKS)
    if source.dtick:
        every = math.ceil(span / source.dtick / MAX_STEPS)
        return ticker.MultipleLocator(every * source.dtick)
    return ticker.MaxNLocator(source.nticks or MAX_TICKS, steps=[1, 2, 5, 10], min_n_ticks=3)


def _within(values: Any, low: float, high: float) -> list[float]:
    slack = 1e-9 * (high - low)
    return [value for value in np.asarray(values, float).tolist() if low - slack <= value <= high + slack]
