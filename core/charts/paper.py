"""The panels of the paper's figures."""

import pandas as pd
import plotly.graph_objects as go

from ..drawing.colours import CATEGORIES
from ..paper.figures import PaperFigure
from ..pricing.schemes import SCHEMES
from .influence import add_curve, full_curve, ratio_figure
from .style import figure

HEIGHT = 400
_MEASURES = {"price": "Price", "usage": "Usage", "spend": "Total spend"}
_SYMBOLS = {"uniform": "line-ew-open", "two-price": "diamond-open", "individual": "circle"}


def panels(data: PaperFigure) -> list[tuple[str, go.Figure]]:
    """A title and a chart for each panel of a figure."""
    if data.number <= 4:
        charts = [(str(title), _curves(rows)) for title, rows in data.table.groupby("panel", sort=False)]
        values = data.table[["ratio", "lower", "upper"]]
        if values.notna().any(axis=None):  # one scale for all, so that panels can be compared by eye
            low, high = values.min(axis=None), max(values.max(axis=None), 1)
            for _, chart in charts:
                chart.update_yaxes(range=[low - (high - low) / 10 - 1e-4, high + (high - low) / 30 + 1e-4])
        return charts
    groups = data.table.groupby("vendor") if data.number == 7 else [("", data.table)]
    return [
        (f"{vendor}: {title.lower()}" if vendor else title, _clients(rows, column))
        for vendor, rows in groups
        for column, title in _MEASURES.items()
    ]


def _curves(rows: pd.DataFrame) -> go.Figure:
    if rows["series"].nunique() == 1:
        return full_curve(rows, "Mean", HEIGHT)
    chart = ratio_figure(HEIGHT)
    for index, (name, own) in enumerate(rows.groupby("series")):
        add_curve(chart, own, str(name), CATEGORIES[index], "dash" if index else "solid")
    return chart


def _clients(rows: pd.DataFrame, column: str) -> go.Figure:
    chart = figure("Clients, most central first", _MEASURES[column], HEIGHT)
    for scheme, own in rows.groupby("scheme", sort=False):
        marker = {"color": SCHEMES[scheme].colour, "symbol": _SYMBOLS[scheme], "size": 7}
        chart.add_scatter(x=own["rank"], y=own[column], name=SCHEMES[scheme].title, mode="markers", marker=marker)
    return chart.update_yaxes(rangemode="tozero")
