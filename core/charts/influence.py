"""The profit ratio over μ."""

import plotly.graph_objects as go

from ..experiments.curve import Curve
from .style import MAIN, NEUTRAL, SECOND, add_band, figure

MU_TITLE = "Share of influence reversed (μ)"
RATIO_TITLE = "Blind ÷ informed profit (P0/P1)"


def curve_chart(curve: Curve, height: int = 380) -> go.Figure:
    chart = ratio_figure(height)
    add_curve(chart, curve, "P0/P1" if curve.draws == 1 else f"Mean of {curve.draws} draws", MAIN)
    table = curve.table()
    if table["lower"].notna().any():
        for column, dash, colour in (("lower", "dash", SECOND), ("upper", "dot", NEUTRAL)):
            chart.add_scatter(
                x=table["mu"],
                y=table[column],
                name=f"{column.capitalize()} bound",
                mode="lines",
                line={"dash": dash, "color": colour},
                hovertemplate="%{y:.4f}",
            )
    return chart


def ratio_figure(height: int) -> go.Figure:
    chart = figure(MU_TITLE, RATIO_TITLE, height)
    return chart.update_layout(hovermode="x unified").update_xaxes(range=[-0.03, 1.03], dtick=0.2)


def add_curve(chart: go.Figure, curve: Curve, name: str, colour: str, *, spread: bool = True) -> None:
    """A μ with no bounded draw is left as a gap."""
    table = curve.table()
    if spread and len(known := table.dropna(subset="spread")):
        low, high = known["ratio"] - known["spread"], (known["ratio"] + known["spread"]).clip(upper=1)
        add_band(chart, known["mu"], low, high, "± 1 standard deviation", colour)
    chart.add_scatter(
        x=table["mu"],
        y=table["ratio"],
        customdata=1 / table["ratio"] - 1,
        name=name,
        mode="lines+markers",
        line={"color": colour, "width": 2.5},
        hovertemplate="%{y:.4f}: knowing the network adds %{customdata:.1%}",
    )
