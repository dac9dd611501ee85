"""The panels of the paper's figures."""

import pandas as pd
import plotly.graph_objects as go

from ...pricing.schemes import SCHEMES
from ...studies.paper.figures import PaperFigure
from ..maps.colours import CATEGORIES
from .influence import add_curve, full_curve, ratio_figure
from .style import figure

HEIGHT = 400
_MEASURES = {"price": "Price", "usage": "Usage", "spend": "Total spend"}
_SYMBOLS = {"uniform": "line-ew-open", "two-price": "diamond-open", "individual": "circle"}


def panels(data: PaperFigure) -> list[tuple[str, go.Figure]]:
    """Return a title and a chart for each panel of a figure."""
    if data.number <= 4:
        charts = [(str(title), _curves_panel(rows)) for title, rows in data.table.groupby("panel", sort=False)]
        _share_scale([chart for _, chart in charts], data.table[["ratio", "lower", "upper"]])
        return charts
    if data.number != 7:
        return [(title, _clients_panel(data.table, column)) for column, title in _MEASURES.items()]
    charts = []
    for vendor, rows in data.table.groupby("vendor"):
        for column, title in _MEASURES.items():
            charts.append((f"{vendor}: {title.lower()}", _clients_panel(rows, column)))
    return charts


def _share_scale(charts: list[go.Figure], values: pd.DataFrame) -> None:
    """Give all charts one vertical scale, so that panels can be compared by eye."""
    if not values.notna().any(axis=None):
        return
    low = values.min(axis=None)
    high = max(values.max(axis=None), 1)
    span = high - low
    for chart in charts:
        chart.update_yaxes(range=[low - span / 10 - 1e-4, high + span / 30 + 1e-4])


def _curves_panel(rows: pd.DataFrame) -> go.Figure:
    if rows["series"].nunique() == 1:
        return full_curve(rows, "Mean", HEIGHT)
    chart = ratio_figure(HEIGHT)
    for index, (name, series_rows) in enumerate(rows.groupby("series")):
        add_curve(chart, series_rows, str(name), CATEGORIES[index], "dash" if index else "solid")
    return chart


def _clients_panel(rows: pd.DataFrame, column: str) -> go.Figure:
    chart = figure("Clients, most central first", _MEASURES[column], HEIGHT)
    for scheme, scheme_rows in rows.groupby("scheme", sort=False):
        marker = {"color": SCHEMES[scheme].colour, "symbol": _SYMBOLS[scheme], "size": 7}
        chart.add_scatter(
            x=scheme_rows["rank"], y=scheme_rows[column], name=SCHEMES[scheme].title, mode="markers", marker=marker
        )
    return chart.update_yaxes(rangemode="tozero")
