"""Curves over μ side by side, told apart by colour, dashes and markers."""

from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go

from ...studies.curves.side_by_side import SideBySide, gains
from .influence import ratio_figure
from .style import MAIN, NEUTRAL, SECOND, faint, text

HEIGHT = 460


@dataclass(frozen=True)
class Look:
    """How one curve is drawn."""

    colour: str
    dash: str
    symbol: str


LOOKS = (
    Look(MAIN, "solid", "circle"),
    Look(SECOND, "dash", "square"),
    Look("#009e73", "dashdot", "diamond"),
    Look("#cc79a7", "longdash", "triangle-up"),
    Look("#c99700", "solid", "x"),
    Look("#8b6fc0", "dash", "triangle-down"),
    Look("#3fb1c8", "dashdot", "cross"),
    Look(NEUTRAL, "longdash", "star"),
)


def curves_chart(
    curves: SideBySide,
    *,
    as_gain: bool = False,
    bounds_of: Collection[str] = (),
    spread: bool = True,
    mu: float | None = None,
) -> go.Figure:
    """Return the curves as P0/P1 or as the gain, with the bounds of the named ones and a marker at `mu`."""
    chart = ratio_figure(HEIGHT)
    tables = {name: _on_axis(curve.table(), as_gain) for name, curve in curves.by_name.items()}
    for (name, table), look in zip(tables.items(), LOOKS, strict=False):
        if spread:
            _add_spread(chart, table, name, look)
        if name in bounds_of:
            _add_bounds(chart, table, name, look)
    for (name, table), look in zip(tables.items(), LOOKS, strict=False):
        chart.add_scatter(
            x=table["mu"],
            y=table["ratio"],
            name=text(name),
            legendgroup=name,
            mode="lines+markers",
            line={"color": look.colour, "width": 2.5, "dash": look.dash},
            marker={"symbol": look.symbol, "size": 8},
            hovertemplate="%{y:+.2%}" if as_gain else "%{y:.4f}",
        )
    _add_keys(chart, tables, bounds_of, spread)
    if as_gain:
        chart.update_yaxes(title_text="Gain from knowing the network", tickformat=",~%", rangemode="tozero")
    if mu is not None:
        chart.add_vline(mu, line={"color": NEUTRAL, "width": 1.5}, annotation_text=f"μ = {mu:g}")
    return chart.update_layout(legend={"traceorder": "normal", "itemwidth": 44})


def _on_axis(table: pd.DataFrame, as_gain: bool) -> pd.DataFrame:
    """Return the curve, its bounds and the edges of its spread in the axis's measure."""
    ratios = table[["ratio", "lower", "upper"]].assign(
        below=table["ratio"] - table["spread"], above=(table["ratio"] + table["spread"]).clip(upper=1)
    )
    ratios = ratios.round(9)  # rounding error must not set the axis
    return (ratios.apply(gains) if as_gain else ratios).assign(mu=table["mu"])


def _add_spread(chart: go.Figure, table: pd.DataFrame, name: str, look: Look) -> None:
    """Shade each stretch of μ that has a spread, and leave the gaps open."""
    is_known = table[["below", "above"]].notna().all(axis=1)
    for _, rows in table[is_known].groupby((~is_known).cumsum()):
        edge = {"x": rows["mu"], "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
        edge |= {"legendgroup": name, "showlegend": False}
        chart.add_scatter(y=rows["below"], **edge)
        chart.add_scatter(y=rows["above"], fill="tonexty", fillcolor=faint(look.colour), **edge)


def _add_bounds(chart: go.Figure, table: pd.DataFrame, name: str, look: Look) -> None:
    for column in ("lower", "upper"):
        if table[column].notna().any():
            line = {"color": look.colour, "width": 1.5, "dash": "dot"}
            chart.add_scatter(
                x=table["mu"],
                y=table[column],
                mode="lines",
                line=line,
                hoverinfo="skip",
                legendgroup=name,
                showlegend=False,
            )


def _add_keys(chart: go.Figure, tables: dict[str, pd.DataFrame], bounds_of: Collection[str], spread: bool) -> None:
    """Explain the dotted lines and the shading once in the legend, in grey if they serve several curves."""
    looks = dict(zip(tables, LOOKS, strict=False))
    bounded = [name for name, table in tables.items() if name in bounds_of and table["lower"].notna().any()]
    shaded = [name for name, table in tables.items() if spread and table["below"].notna().any()]
    key = {"x": [None], "y": [None], "mode": "lines"}
    if bounded:
        colour = looks[bounded[0]].colour if len(bounded) == 1 else NEUTRAL
        whose = f" of {text(bounded[0])}" if len(bounded) == 1 and len(tables) > 1 else ""
        chart.add_scatter(name=f"Bounds{whose}", line={"color": colour, "width": 1.5, "dash": "dot"}, **key)
    if shaded:
        colour = looks[shaded[0]].colour if len(shaded) == 1 else NEUTRAL
        chart.add_scatter(name="± 1 standard deviation", line={"color": faint(colour, 0.3), "width": 10}, **key)
