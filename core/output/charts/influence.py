"""The profit ratio over μ. A table here has the columns of Curve.table()."""

import pandas as pd
import plotly.graph_objects as go

from ...studies.curves.curve import Curve
from .style import MAIN, NEUTRAL, add_band, figure


def curve_chart(curve: Curve, height: int = 380, mu: float | None = None) -> go.Figure:
    """Return P0/P1 over μ, with a marker at the μ that is set."""
    name = "Profit kept if you ignore the network" if curve.draws == 1 else f"Mean of {curve.draws} draws"
    chart = full_curve(curve.table(), name, height)
    if mu is not None:
        chart.add_vline(mu, line={"color": NEUTRAL, "width": 1.5}, annotation_text=f"μ = {mu:g}")
    return chart


def full_curve(table: pd.DataFrame, name: str, height: int) -> go.Figure:
    """Return a chart of the ratio with its spread and its bounds, where it has them."""
    chart = ratio_figure(height)
    if len(known := table.dropna(subset="spread")):
        low = known["ratio"] - known["spread"]
        high = (known["ratio"] + known["spread"]).clip(upper=1)
        add_band(chart, known["mu"], low, high, "± 1 standard deviation", MAIN)
    add_curve(chart, table, name, MAIN)
    for column, dash in (("lower", "dash"), ("upper", "dot")):
        if table[column].notna().any():
            chart.add_scatter(
                x=table["mu"],
                y=table[column],
                name=f"{column.capitalize()} bound",
                mode="lines",
                line={"dash": dash, "color": NEUTRAL},
                hovertemplate="%{y:.4f}",
            )
    return chart


def ratio_figure(height: int) -> go.Figure:
    """Return empty axes for P0/P1 over μ."""
    chart = figure("Share of influence reversed (μ)", "Profit ratio (P0/P1)", height)
    return chart.update_layout(hovermode="x unified").update_xaxes(range=[-0.03, 1.03], dtick=0.2)


def add_curve(chart: go.Figure, table: pd.DataFrame, name: str, colour: str, dash: str = "solid") -> None:
    """Add a line of the ratio over μ to the chart. A μ with no bounded draw is left as a gap."""
    chart.add_scatter(
        x=table["mu"],
        y=table["ratio"].round(9),  # rounding error must not set the axis
        customdata=1 / table["ratio"] - 1,
        name=name,
        mode="lines+markers",
        line={"color": colour, "width": 2.5, "dash": dash},
        hovertemplate="%{y:.4f}: knowing the network adds %{customdata:.1%}",
    )
