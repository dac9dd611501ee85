"""The first screen's curve and scatter as charts to save. On the screen the browser draws them."""

import numpy as np
import plotly.graph_objects as go

from ...base.arrays import Indices, Mask, Vector
from ...markets.rules.rulebook import Rulebook
from ...studies.curves.curve import Curve
from ..charts.influence import curve_chart
from ..charts.style import NEUTRAL, figure, text
from ..maps.colours import Paint
from ..maps.measures import Measures
from .frames import LAST_POSITION, scatter_axes
from .style import Style, picture_at
from .texts import caption

BEFORE_EDITS = "#e69f00"
MARGIN = 0.04
CROWD = 400
# Without it, the pale colours in the middle of a scale would be lost on white.
OUTLINE = {"color": NEUTRAL, "width": 0.5}


def curve_to_save(curve: Curve, before_edits: Curve | None, mu: float | None, rulebook: Rulebook) -> go.Figure:
    """Return the curve with its bounds and the μ that is set, beside the curve before the user's edits."""
    chart = curve_chart(curve, mu=mu)
    if before_edits and before_edits.points:
        table = before_edits.table()
        line = {"color": BEFORE_EDITS, "dash": "dot", "width": 3}
        chart.add_scatter(x=table["mu"], y=table["ratio"].round(9), name="Before your edits", mode="lines", line=line)
    return chart.update_layout(legend_title_text=text(caption(rulebook), max_length=None), showlegend=True)


def scatter_to_save(style: Style, measures: Measures, lit: Mask | None, filter_summary: str) -> go.Figure:
    """Return the scatter with the screen's axes and colours. Clients that are not `lit` are faint.

    An axis need not be linear, so a point's coordinates are its positions along the axes, from 0 to 1.
    """
    centrality_title = measures.centrality_title
    axes = scatter_axes(style, centrality_title)
    shown = style.scene.shown
    x = style.axis_across(centrality_title).position(measures.values(style.look.centrality).to_numpy(float)[shown])
    y = style.up.position(measures.values(style.scatter).to_numpy(float)[shown])
    paint = picture_at(style, measures).paints[1]
    colours = np.array(paint.palette)[paint.codes]
    is_lit = np.ones(len(shown), bool) if lit is None else lit
    chart = figure(text(axes["across"]["title"], max_length=None), text(axes["up"]["title"], max_length=None))
    disc = {"size": 8, "line": OUTLINE} if len(shown) < CROWD else {"size": 5}
    for is_chosen, opacity in ((~is_lit, 0.15), (is_lit, 1)):
        if len(drawn := _uncovered(x, y, is_chosen)):
            marker = {"color": colours[drawn], "opacity": opacity, **disc}
            chart.add_scatter(x=x[drawn], y=y[drawn], mode="markers", marker=marker, showlegend=False)
    mu = measures.rulebook.market.assumptions.mu
    _add_key(chart, paint, caption(measures.rulebook), "" if mu is None else f"μ = {mu:g}.", filter_summary)
    line = {"color": NEUTRAL, "dash": "dash", "width": 1.5}
    chart.add_scatter(x=[0, 1], y=[axes["middle"]] * 2, name=axes["middleTitle"].capitalize(), mode="lines", line=line)
    for update, axis, positions in ((chart.update_xaxes, axes["across"], x), (chart.update_yaxes, axes["up"], y)):
        labels, places = zip(*axis["ticks"], strict=True)
        ends = np.append(positions, [0, 1])
        update(tickvals=places, ticktext=labels, range=[np.nanmin(ends) - MARGIN, np.nanmax(ends) + MARGIN])
    return chart


def _uncovered(x: Vector, y: Vector, is_chosen: Mask) -> Indices:
    """Return the chosen clients that have a place, and of those at one place only the first."""
    placed = np.flatnonzero(is_chosen & np.isfinite(x) & np.isfinite(y))
    cells = np.round(LAST_POSITION * np.column_stack([x[placed], y[placed]]))
    _, firsts = np.unique(cells, axis=0, return_index=True)
    return placed[firsts]


def _add_key(chart: go.Figure, paint: Paint, *notes: str) -> None:
    """Add the map's legend: a swatch for each group, or for each tick of its colour bar. The notes head it."""
    for label, colour in paint.legend:
        if label:
            chart.add_scatter(x=[None], y=[None], name=text(label), mode="markers", marker={"color": colour, "size": 9})
    title = " ".join(filter(None, [*notes, f"Colour: {paint.title}"]))
    chart.update_layout(legend_title_text=text(title, max_length=None))
