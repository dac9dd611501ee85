"""What all charts share. The colours hold up on light and dark pages."""

import html

import plotly.graph_objects as go

from ...base import words

MAIN = "#2b83d0"
SECOND = "#d55e00"
NEUTRAL = "#8a8f98"
GAIN = "#009e73"
LOSS = "#d55e00"


def figure(x_title: str, y_title: str, height: int = 360) -> go.Figure:
    """Return an empty chart with axis titles and a legend."""
    return go.Figure(
        layout={
            "xaxis": {"title": {"text": x_title}, "automargin": True, "zeroline": False},
            "yaxis": {"title": {"text": y_title}, "automargin": True, "zeroline": False},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
            "showlegend": True,
            "height": height,
        }
    )


def text(name: object, max_length: int | None = words.MAX_NAME_LENGTH) -> str:
    """Escape a user's text for Plotly, which would otherwise read tags in it."""
    escaped = html.escape(str(name)[:max_length], quote=False)
    # To Plotly, %{ starts a placeholder and $ a formula.
    return escaped.replace("%{", "%&#123;").replace("$", "&#36;")


def titled(name: str, unit: str) -> str:
    """Return an axis title with its unit, escaped."""
    return words.titled(name, text(unit))


def faint(colour: str, opacity: float = 0.18) -> str:
    """Return a see-through version of a hex colour."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def add_band(chart: go.Figure, x: object, low: object, high: object, name: str, colour: str) -> None:
    """Shade between two lines."""
    edge = {"x": x, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip", "legendgroup": name}
    chart.add_scatter(y=low, showlegend=False, **edge)
    chart.add_scatter(y=high, name=name, fill="tonexty", fillcolor=faint(colour), **edge)
