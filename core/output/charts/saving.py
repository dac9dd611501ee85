"""A chart as a file for print. Matplotlib draws it, with no browser, and is imported only when a file is made."""

import plotly.graph_objects as go


def to_svg(figure: go.Figure) -> bytes:
    """Return the chart as SVG: 88 mm wide, on white, with its whole legend, and with text as text."""
    from .printing.page import render

    return render(figure, "svg")


def to_png(figure: go.Figure) -> bytes:
    """Return the same picture as a PNG of 600 dots an inch."""
    from .printing.page import render

    return render(figure, "png")


FORMATS = {"svg": to_svg, "png": to_png}
