"""The charts of a business case."""

import numpy as np
import plotly.graph_objects as go

from ...base import words
from ...base.arrays import Mask, Vector
from ...business.case.fairness import Fairness, lorenz
from ...business.stress.stress import Stress
from .style import LOSS, NEUTRAL, figure

TOTAL = "#52627a"
_INK = "#1f2430"
_MAP_COLOURS = ["#f08a4b", "#f6f5f2", "#7db8e3"]


def lorenz_chart(fairness: Fairness) -> go.Figure:
    """Return the Lorenz curve of spend, before and after."""
    chart = figure("Share of clients, lowest spend first", "Share of total spend")
    chart.add_scatter(
        x=[0, 1], y=[0, 1], name="Equal spend", mode="lines", line={"color": NEUTRAL, "dash": "dot", "width": 1}
    )
    for plan in (fairness.before, fairness.after):
        if plan.spend.sum() > 0:
            clients, spend = lorenz(fairness.spend(plan))
            chart.add_scatter(
                x=clients,
                y=spend,
                name=plan.title,
                mode="lines",
                line={"color": plan.scheme_type.colour, "dash": "solid" if plan is fairness.before else "dash"},
            )
    return chart.update_xaxes(tickformat=".0%").update_yaxes(tickformat=".0%")


def gain_map(stress: Stress) -> go.Figure:
    """Return a heat map of the gain over the true elasticity and strength.

    It marks the border of the losses and the assumed point.
    """
    market = stress.baseline.market
    net = stress.bold.map
    x = stress.strengths * (market.peer_share if market.fit and market.peer_share else 1)
    y = stress.elasticities
    titles = ("True strength of ties, as a share of the assumed", "True elasticity, as a multiple of the assumed")
    if market.fit:
        y = y * market.assumptions.elasticity
        titles = ("True peer share" if market.peer_share else titles[0], "True elasticity")
    half_width = (x[1] - x[0]) / 2
    if not stress.doubts_ties:
        assumed = [len(x) // 2]
        x = x[assumed]
        net = net[:, assumed]
    chart = figure(*titles, 380 if stress.doubts_ties else 280)
    known = np.nan_to_num(net)
    # Each side of zero has its own scale, so that a small loss is as plain as a large gain.
    shade = np.where(net < 0, -0.25 - 0.75 * net / min(known.min(), -1e-12), net / max(known.max(), 1e-12))
    labels = [["–" if np.isnan(value) else words.percent(value, signed=True) for value in row] for row in net]
    style = {"zmin": -1, "zmax": 1, "colorscale": _MAP_COLOURS, "showscale": False, "xgap": 1, "ygap": 1}
    chart.add_heatmap(
        # The cells' edges, as a single cell has no neighbour to size it.
        x=np.append(x - half_width, x[-1] + half_width),
        y=y,
        z=np.where(np.abs(known) > 1e-9, shade, 0 * shade),
        text=labels,
        texttemplate="%{text}",
        textfont={"color": _INK},
        hoverinfo="text",
        **style,
    )
    for name, colour in (
        (f"Gain {stress.baseline.rulebook.baseline.over}", _MAP_COLOURS[-1]),
        ("Loss", _MAP_COLOURS[0]),
    ):
        chart.add_scatter(
            x=[None], y=[None], name=name, mode="markers", marker={"color": colour, "symbol": "square", "size": 12}
        )
    if known.min() < -1e-9 and known.max() > 1e-9:
        edges_x, edges_y = _edges_of(known < -1e-9, x, y, half_width)
        line = {"color": LOSS, "width": 3}
        chart.add_scatter(x=edges_x, y=edges_y, name="Where losses begin", mode="lines", line=line, hoverinfo="skip")
    half_height = (y[1] - y[0]) / 2
    middle = (x[len(x) // 2], y[len(y) // 2])
    box = {
        "x": middle[0] + half_width * np.array([-1, 1, 1, -1, -1]),
        "y": middle[1] + half_height * np.array([-1, -1, 1, 1, -1]),
    }
    chart.add_scatter(
        name="What was measured" if market.measured.peer_share else "What you assume",
        mode="lines",
        line={"color": TOTAL, "width": 3},
        hoverinfo="skip",
        **box,
    )
    chart.update_xaxes(tickvals=x, tickformat=".2~%", showgrid=False, range=[x[0] - half_width, x[-1] + half_width])
    chart.update_xaxes(visible=stress.doubts_ties)
    return chart.update_yaxes(
        tickvals=y, tickformat=".3~g", showgrid=False, range=[y[0] - half_height, y[-1] + half_height]
    )


def _edges_of(cells: Mask, x: Vector, y: Vector, half_width: float) -> tuple[list[float | None], list[float | None]]:
    """Return the borders between the marked cells of a map and the others, which cross no label.

    None breaks the line between two borders.
    """
    half_height = (y[1] - y[0]) / 2
    edges_x: list[float | None] = []
    edges_y: list[float | None] = []
    for row, column in np.argwhere(cells[:, 1:] != cells[:, :-1]):
        edges_x += [x[column] + half_width, x[column] + half_width, None]
        edges_y += [y[row] - half_height, y[row] + half_height, None]
    for row, column in np.argwhere(cells[1:] != cells[:-1]):
        edges_x += [x[column] - half_width, x[column] + half_width, None]
        edges_y += [y[row] + half_height, y[row] + half_height, None]
    return edges_x, edges_y
