"""What a history shows."""

import numpy as np
import plotly.graph_objects as go

from ..estimation.details import Cloud
from .style import MAIN, SECOND, figure


def cloud_chart(cloud: Cloud, x_title: str) -> go.Figure:
    """Binned points and the estimate's line, in logarithms, which read as percentages."""
    chart, ends = figure(x_title, "Its usage, against its usual", 330), np.array([cloud.x.min(), cloud.x.max()])
    points = {"marker": {"color": MAIN, "size": 9}, "hovertemplate": "%{x:+.1%}, %{y:+.1%}<extra></extra>"}
    chart.add_scatter(x=cloud.x, y=cloud.y, mode="markers", name="Mean of a twentieth", **points)
    name = f"Estimate: slope {cloud.slope:.2f}".replace("-", "−")
    chart.add_scatter(x=ends, y=cloud.slope * ends, mode="lines", name=name, line={"color": SECOND}, hoverinfo="skip")
    return chart.update_xaxes(tickformat="+.1~%", zeroline=True).update_yaxes(tickformat="+.1~%", zeroline=True)
