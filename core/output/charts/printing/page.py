"""A whole chart in print: the plot at a fixed size, and above it as much room as the legend needs."""

import gc
import io
import threading
import warnings
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
from matplotlib import font_manager, style
from matplotlib.figure import Figure

from .axes import RULE, set_axis
from .labels import width_of, wrapped
from .notes import draw_annotation, draw_shape
from .traces import Handle, draw_trace

POINTS_AN_INCH = 72
WIDTH = 88 / 25.4 * POINTS_AN_INCH
PLOT_HEIGHT = 175
DOTS_AN_INCH = 600
FONT_SIZE = 7
INK = "#1f2430"
LEGEND_WIDTH = WIDTH - 12
DEFAULT_RANK = 1000  # as in Plotly
# The sizes of a legend's parts, in heights of its font.
_LEGEND = {"handlelength": 3, "handletextpad": 0.5, "columnspacing": 1.2, "labelspacing": 0.35, "borderpad": 0}
_STYLE = {
    "font.size": FONT_SIZE,
    # Matplotlib ships the first. A program that lacks it takes a narrower one, so the text still fits.
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": RULE,
    "axes.linewidth": 0.5,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.solid_capstyle": "butt",
    "svg.fonttype": "none",
    "svg.hashsalt": "spillover",  # so that one chart always gives the same file
}
# Fonts for the scripts that DejaVu Sans lacks, used where they are installed.
_OTHER_SCRIPTS = {"Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI"}
# Matplotlib's style and fonts belong to the whole process.
_lock = threading.Lock()


class Entry(NamedTuple):
    """A line of the legend. Those of a lower rank come first."""

    name: str
    handle: Handle
    rank: float


def render(figure: go.Figure, ending: str) -> bytes:
    """Return the chart as a file of the kind 'svg' or 'png'."""
    installed = sorted(_OTHER_SCRIPTS.intersection(font_manager.get_font_names()))
    file = io.BytesIO()
    with _lock, style.context(["default", _STYLE, {"font.family": ["sans-serif", *installed]}]):
        warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from font")
        metadata = {"Date": None} if ending == "svg" else None
        draw(figure).savefig(file, format=ending, dpi=DOTS_AN_INCH, metadata=metadata)
    if ending == "png":
        gc.collect()  # a Matplotlib figure refers to itself, and would hold on to its 12 MB of pixels
    return file.getvalue()


def draw(figure: go.Figure) -> Figure:
    """Return the Matplotlib figure that shows what the Plotly figure does."""
    layout = figure.layout
    page = Figure((WIDTH / POINTS_AN_INCH, PLOT_HEIGHT / POINTS_AN_INCH), POINTS_AN_INCH, layout="constrained")
    plot = page.add_subplot()
    plot.tick_params(length=2, width=0.5, pad=2, color=RULE, labelcolor=INK)
    right_plot = None
    if "yaxis2" in layout:
        right_plot = plot.twinx()
        right_plot.spines.right.set_visible(True)
        right_plot.tick_params(length=2, width=0.5, pad=2, color=RULE, labelcolor=INK)
    entries = []
    for index, trace in enumerate(figure.data):
        handle = draw_trace(right_plot if right_plot and trace.yaxis == "y2" else plot, figure, index)
        if trace.showlegend is not False and trace.name and handle:
            entries.append(Entry(trace.name, handle, trace.legendrank or DEFAULT_RANK))
    for shape in layout.shapes:
        line = draw_shape(plot, shape)
        if shape.showlegend:
            entries.append(Entry(shape.name, (line,), shape.legendrank or DEFAULT_RANK))
    for note in layout.annotations:
        draw_annotation(plot, note)
    set_axis(plot, "x", layout.xaxis)
    set_axis(plot, "y", layout.yaxis)
    if right_plot:
        set_axis(right_plot, "y", layout.yaxis2)
    if entries and layout.showlegend is not False:
        _add_legend(page, entries, layout.legend.title.text)
    return page


def _add_legend(page: Figure, entries: list[Entry], title: str | None) -> None:
    """Put the legend above the plot, in as many columns as fit, and make the page that much taller."""
    handle_width = FONT_SIZE * (_LEGEND["handlelength"] + _LEGEND["handletextpad"])
    entries = sorted(entries, key=lambda entry: entry.rank)
    names = [wrapped(entry.name, LEGEND_WIDTH - handle_width) for entry in entries]
    handles: list[Any] = [entry.handle for entry in entries]  # Matplotlib takes tuples, though its types say not
    legend = page.legend(
        handles,
        names,
        title=wrapped(title, LEGEND_WIDTH),
        alignment="left",
        loc="outside upper left",
        ncols=_columns([handle_width + width_of(name) for name in names]),
        frameon=False,
        **_LEGEND,
    )
    page.set_figheight(page.get_figheight() + legend.get_window_extent().height / page.dpi)


def _columns(widths: list[float]) -> int:
    """Return the most columns in which entries of these widths fit, filled from the top down."""
    for count in range(len(widths), 1, -1):
        columns = np.array_split(widths, count)
        gaps = FONT_SIZE * _LEGEND["columnspacing"] * (count - 1)
        if sum(column.max() for column in columns) + gaps <= LEGEND_WIDTH:
            return count
    return 1
