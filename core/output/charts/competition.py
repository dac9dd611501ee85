"""Vendors round by round, and over μ. A vendor has one colour everywhere."""

from collections.abc import Sequence

import plotly.graph_objects as go

from ...studies.competition.contest import Contest
from ...studies.curves.curve import Curve
from ..maps.colours import CATEGORIES
from .influence import add_curve, ratio_figure
from .style import figure, text, titled

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


def rounds_chart(contest: Contest, column: str) -> go.Figure:
    """Return a line for each vendor over the rounds. `column` is profit or mean_price."""
    measure = "Profit" if column == "profit" else "Mean price of a unit"
    chart = figure("Round", titled(measure, contest.market.currency), 320)
    history = contest.history()
    for index, name in enumerate(contest.vendors):
        rows = history[history["vendor"] == name]
        line = {"color": CATEGORIES[index], "dash": _DASHES[index]}
        chart.add_scatter(x=rows["round"], y=rows[column], name=text(name), mode="lines+markers", line=line)
    return chart.update_xaxes(dtick=max(1, contest.rounds // 8)).update_layout(hovermode="x unified")


def vendor_curves_chart(curves: Sequence[Curve], names: Sequence[str]) -> go.Figure:
    """Return a chart of each vendor's P0/P1 over μ."""
    chart = ratio_figure(340)
    for index, (curve, name) in enumerate(zip(curves, names, strict=True)):
        add_curve(chart, curve.table(), text(name), CATEGORIES[index], dash=_DASHES[index])
    return chart
