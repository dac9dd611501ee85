"""The lines that `add_vline` and `add_hline` put across a chart, and their annotations, in print."""

import plotly.graph_objects as go
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Transform, blended_transform_factory

from ..style import NEUTRAL
from .labels import plain
from .marks import line_style

PADDING = 2
_INWARDS = {"left": 1, "bottom": 1, "center": 0, "right": -1, "top": -1}


def draw_shape(plot: Axes, shape: go.layout.Shape) -> Line2D:
    """Draw a straight line behind the traces, and return it."""
    if shape.type != "line":
        raise ValueError(f"A saved chart cannot show a shape of the kind {shape.type!r}.")
    style = line_style(shape.line, NEUTRAL)
    transform = _transform(plot, shape.xref, shape.yref)
    return plot.plot([shape.x0, shape.x1], [shape.y0, shape.y1], transform=transform, zorder=0.9, **style)[0]


def draw_annotation(plot: Axes, note: go.layout.Annotation) -> None:
    """Write a note. That of an upright line stands above the plot, where it covers no curve."""
    if note.showarrow is not False:
        raise ValueError("A saved chart cannot show an annotation's arrow.")
    across = note.xanchor if note.xanchor in _INWARDS else "center"
    up = note.yanchor if note.yanchor in _INWARDS else "center"
    if (note.xref, note.yref, note.y) == ("x", "y domain", 1):
        across = "center"
        up = "bottom"
    plot.annotate(
        plain(note.text),
        (note.x, note.y),
        (PADDING * _INWARDS[across], PADDING * _INWARDS[up]),
        xycoords=_transform(plot, note.xref, note.yref),
        textcoords="offset points",
        horizontalalignment=across,
        verticalalignment=up,
        color=note.font.color,
    )


def _transform(plot: Axes, xref: str | None, yref: str | None) -> Transform:
    """Return the transform for places that are values on an axis, or else shares of the plot's width and height."""
    across = plot.transData if xref in (None, "x") else plot.transAxes
    up = plot.transData if yref in (None, "y") else plot.transAxes
    return blended_transform_factory(across, up)
