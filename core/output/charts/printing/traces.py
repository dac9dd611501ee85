"""A chart's lines, points, bands, bars and heat maps in print."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from matplotlib import dates
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..style import MAIN, NEUTRAL
from .labels import fitting_size, plain
from .marks import SCALE, colour, line_style, symbol

OUTLINE = 0.6
MIN_LEGEND_MARKER = 3
BAR_SHARE = 0.8
LABEL_MARGIN = 0.25
# The room for the texts in one row of a heat map.
ROW_WIDTH = 185

# What stands for a trace in the legend: artists that are drawn on top of each other.
Handle = tuple[Artist, ...]


def draw_trace(plot: Axes, figure: go.Figure, index: int) -> Handle:
    """Draw one of the figure's traces above the earlier ones, and return its handle for the legend."""
    trace = figure.data[index]
    earlier = set(plot.get_children())
    if trace.type == "scatter":
        handle = _scatter(plot, trace, figure.data[index - 1])
    elif trace.type == "bar":
        handle = _bars(plot, trace, figure)
    elif trace.type == "heatmap":
        handle = _heat_map(plot, trace)
    else:
        raise ValueError(f"A saved chart cannot show a trace of the kind {trace.type!r}.")
    for artist in set(plot.get_children()) - earlier:
        artist.set_zorder(1 + index / len(figure.data))
    return handle


def _coordinates(values: Any) -> np.ndarray:
    """Return numbers with NaN for a gap, and the names of categories as they are."""
    array = np.asarray(values)
    if array.size and isinstance(array.flat[0], str):
        return array
    return array.astype(float)


def _across(trace: Any) -> np.ndarray:
    """Return the trace's x coordinates, which on an axis of dates are days."""
    if trace.figure.layout.xaxis.type == "date":
        return dates.date2num(np.asarray(trace.x, "datetime64[D]"))
    return _coordinates(trace.x)


def _scatter(plot: Axes, trace: go.Scatter, previous: go.Scatter) -> Handle:
    x = _across(trace)
    y = _coordinates(trace.y)
    parts = (trace.mode or "lines+markers").split("+")
    if "text" in parts or trace.fill not in (None, "tonexty"):
        raise ValueError("A saved chart cannot show text at its points, nor any fill but a band's.")
    handle: list[Artist] = []
    if trace.fill:
        fill = colour(trace.fillcolor, trace.opacity)
        plot.fill_between(x, _coordinates(previous.y), y, color=fill, linewidth=0)
        handle.append(Patch(color=fill, linewidth=0))
    if "lines" in parts:
        handle += plot.plot(x, y, **line_style(trace.line, MAIN, trace.opacity))
    if (error := trace.error_y).array is not None:
        below = error.array if error.arrayminus is None else error.arrayminus
        lengths = np.clip([below, error.array], 0, None)
        thickness = SCALE * (error.thickness or 2)
        cap = SCALE * (error.width or 0)
        plot.errorbar(x, y, lengths, fmt="none", ecolor=colour(error.color or MAIN), elinewidth=thickness, capsize=cap)
    if "markers" in parts:
        handle.append(_markers(plot, trace, x, y))
    return tuple(handle)


def _markers(plot: Axes, trace: go.Scatter, x: np.ndarray, y: np.ndarray) -> Artist:
    """Draw the trace's points, each of which may have its own colour and size, and return one for the legend."""
    marker = trace.marker
    names = (trace.line.color or MAIN) if marker.color is None else marker.color
    opacity = (marker.opacity or 1) * (trace.opacity or 1)
    colours = [colour(name, opacity) for name in np.atleast_1d(names)]
    sizes = SCALE * np.atleast_1d(6 if marker.size is None else marker.size)
    shape = symbol(marker.symbol)
    outline = SCALE * (marker.line.width or 0)
    if shape.is_filled():
        edge = colour(marker.line.color or NEUTRAL, opacity)
        plot.scatter(x, y, sizes**2, facecolors=colours, marker=shape, edgecolors=edge, linewidths=outline)
    else:
        edge = colours[0]
        outline = outline or OUTLINE
        plot.scatter(x, y, sizes**2, color=colours, marker=shape, linewidths=outline)
    size = max(sizes.min(), MIN_LEGEND_MARKER)
    return Line2D([], [], color=colours[0], marker=shape, ms=size, mec=edge, mew=outline, linestyle="none")


def _bars(plot: Axes, trace: go.Bar, figure: go.Figure) -> Handle:
    x = _across(trace)
    y = _coordinates(trace.y)
    fill = colour(trace.marker.color or MAIN, trace.opacity)
    if trace.orientation == "h":
        bars = plot.barh(y, x, trace.width or BAR_SHARE, color=fill)
    else:
        bars = plot.bar(x, y, trace.width or BAR_SHARE * _bar_spacing(figure), color=fill)
    if trace.text is not None:
        plot.bar_label(bars, [plain(text) for text in trace.text], padding=2)
        set_margin = plot.set_xmargin if trace.orientation == "h" else plot.set_ymargin
        set_margin(LABEL_MARGIN)
    return (Patch(color=fill, linewidth=0),)


def _bar_spacing(figure: go.Figure) -> float:
    """Return the least distance between two upright bars."""
    places = np.unique(np.concatenate([_across(trace) for trace in figure.data if trace.type == "bar"]))
    if len(places) < 2 or places.dtype.kind != "f":
        return 1
    return float(np.diff(places).min())


def _heat_map(plot: Axes, trace: go.Heatmap) -> Handle:
    """Draw the cells with their texts, which take the place of a colour bar."""
    if trace.showscale is not False or trace.texttemplate != "%{text}":
        raise ValueError("A saved heat map needs a text in each cell, and cannot show a colour bar.")
    z = _coordinates(trace.z)
    x = _edges(_coordinates(trace.x), z.shape[1])
    y = _edges(_coordinates(trace.y), z.shape[0])
    shades = LinearSegmentedColormap.from_list("", [(place, colour(name)) for place, name in trace.colorscale])
    gap = SCALE * max(trace.xgap or 0, trace.ygap or 0)
    plot.pcolormesh(x, y, z, cmap=shades, vmin=trace.zmin, vmax=trace.zmax, edgecolors="white", linewidth=gap)
    texts = np.vectorize(plain)(trace.text)
    size = fitting_size("\n".join(texts.flat), ROW_WIDTH / z.shape[1])
    for (row, column), text in np.ndenumerate(texts):
        middle = x[column : column + 2].mean(), y[row : row + 2].mean()
        plot.text(*middle, text, ha="center", va="center", size=size, color=trace.textfont.color)
    return ()


def _edges(places: np.ndarray, cells: int) -> np.ndarray:
    """Return the edges of evenly spaced cells, from their edges or their middles."""
    if len(places) > cells:
        return places
    half = (places[1] - places[0]) / 2
    return np.append(places - half, places[-1] + half)
