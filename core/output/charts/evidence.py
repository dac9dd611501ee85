"""Charts of what a usage history and a renewal log show."""

import numpy as np
import plotly.graph_objects as go

from ...business.estimation.churn.churn_details import Response
from ...business.estimation.usage.details import BINS, BinnedScatter
from .style import MAIN, SECOND, add_band, figure


def binned_scatter_chart(scatter: BinnedScatter, x_title: str) -> go.Figure:
    """Return a binned scatter with the estimate's line, in logarithms, which read as percentages."""
    chart = figure(x_title, "A client's usage, against its usual", height=330)
    ends = np.array([scatter.x.min(), scatter.x.max()])
    style = {"marker": {"color": MAIN, "size": 9}, "hovertemplate": "%{x:+.1%}, %{y:+.1%}<extra></extra>"}
    chart.add_scatter(x=scatter.x, y=scatter.y, mode="markers", name=f"Mean of each of {BINS} groups", **style)
    name = f"Estimate: slope {scatter.slope:.2f}".replace("-", "−")
    chart.add_scatter(x=ends, y=scatter.slope * ends, mode="lines", name=name, line={"color": SECOND}, hoverinfo="skip")
    return chart.update_xaxes(tickformat="+.1~%", zeroline=True).update_yaxes(tickformat="+.1~%", zeroline=True)


def response_chart(response: Response) -> go.Figure:
    """Return a chart of the share that left in each group of like offers, and the fitted curve.

    Both have 95% intervals.
    """
    seen = response.seen
    fitted = response.fitted
    chart = figure("Change of price that was offered", "Share that left", height=340)
    add_band(chart, fitted["change"], fitted["low"], fitted["high"], "95% interval", SECOND)
    chart.add_scatter(
        x=fitted["change"],
        y=fitted["share"],
        mode="lines",
        name="Estimate, with the controls" if response.is_controlled else "Estimate",
        line={"color": SECOND},
        hovertemplate="%{y:.1%} at %{x:+.1%}<extra></extra>",
    )
    above = seen["high"] - seen["share"]
    below = seen["share"] - seen["low"]
    chart.add_scatter(
        x=seen["change"],
        y=seen["share"],
        mode="markers",
        name="What happened",
        marker={"color": MAIN, "size": 10},
        error_y={"array": above, "arrayminus": below, "color": MAIN, "thickness": 1, "width": 0},
        customdata=seen["offers"],
        hovertemplate="%{y:.1%} of %{customdata:,} offers at %{x:+.1%}<extra></extra>",
    )
    chart.update_xaxes(tickformat="+.1~%", zeroline=True)
    return chart.update_yaxes(tickformat=".1~%", rangemode="tozero")
