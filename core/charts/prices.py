"""Charts of one plan, and of plans side by side."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from .. import words
from ..arrays import Indices, Vector
from ..pricing.moves import Moves
from ..pricing.plan import Plan
from ..pricing.schemes import INDIVIDUAL, TIERS
from .style import NEUTRAL, SECOND, figure, text, titled

MOST_POINTS = 1500
DOWN, UP = "#2b83d0", "#f5a556"


def price_against_centrality(plan: Plan, baseline: Plan) -> go.Figure:
    """One point a client, with lines at the baseline's price and at cost."""
    market = plan.market
    listed = np.flatnonzero(plan.book.listed)
    shown = listed[sampled(market.centrality[listed], plan.prices[listed])]
    chart = figure(market.centrality_title, titled("Price", market.currency))
    chart.add_scatter(
        x=market.centrality[shown],
        y=plan.prices[shown],
        text=[text(label) for label in market.network.labels[shown]],
        name=plan.title + ("" if len(shown) == len(listed) else f" ({len(shown):,} clients, extremes included)"),
        mode="markers",
        marker={"color": plan.kind.colour, "size": 8 if len(shown) < 400 else 5, "opacity": 0.75},
        hovertemplate="%{text}<br>Price %{y:.4~g}<br>Centrality %{x:.4~g}<extra></extra>",
    )
    ends = [market.centrality[shown].min(), market.centrality[shown].max()]
    for name, level, colour, dash in (
        (
            "Today's median" if baseline.book.baseline.from_today else "Best single price",
            baseline.typical_price,
            NEUTRAL,
            "dash",
        ),
        ("Median unit cost" if np.ndim(market.cost) else "Unit cost", np.median(market.cost), SECOND, "dot"),
    ):
        chart.add_scatter(x=ends, y=[level] * 2, name=name, mode="lines", line={"color": colour, "dash": dash})
    return chart


def moves_chart(moves: Moves) -> go.Figure:
    """A histogram of the changes in price. A few far-off hubs must not set the scale, so they join the end bars."""
    changes = moves.changes
    lowest, low, high, highest = np.quantile(np.append(changes, 0), [0, 0.01, 0.99, 1])
    if len(changes) <= 300 or highest - lowest <= 3 * (high - low):
        low, high = lowest, highest
    width = words.round_down((max(high, 0) - min(low, 0)) / 12 or np.abs(changes).max(initial=0) or 0.01, 1)
    chart = figure("Change in price" if moves.from_today else "Against the best single price", "Clients", 270)
    for name, sign, end, colour in (("Down", -1, -low, DOWN), ("Up", 1, high, UP)):
        bins = np.ceil(np.round(sign * changes[sign * changes > 0] / width, 6)).clip(1)
        last = max(np.ceil(round(end / width, 6)), 1)
        steps, counts = np.unique(np.minimum(bins, last), return_counts=True)
        spans = [
            f"{words.change(sign * (step - 1) * width)} "
            + ("and beyond" if step == last < bins.max() else f"to {words.change(sign * step * width)}")
            for step in steps
        ]
        look = {"marker_color": colour, "hovertemplate": "%{customdata}: %{y:,}<extra></extra>", "customdata": spans}
        chart.add_bar(x=sign * (steps - 0.5) * width, y=counts, width=0.8 * width, name=name, **look)
    ends = [min(low, 0) - 1.5 * width, max(high, 0) + 1.5 * width]
    if same := moves.counts[2]:
        chart.add_bar(x=[0], y=[same], width=0.3 * width, name="Stay", marker_color=NEUTRAL, hoverinfo="y")
    return chart.update_layout(barmode="overlay").update_xaxes(range=ends, tickformat=".1~%", tickangle=0, nticks=6)


def sampled(*measures: Vector) -> Indices:
    """All clients, or in a large network the extremes of each measure and an even sample of the rest."""
    size = len(measures[0])
    if size <= MOST_POINTS:
        return np.arange(size)
    orders = [np.argsort(values) for values in measures]
    extremes = [part for order in orders for part in (order[:100], order[-100:])]
    return np.unique(np.concatenate([*extremes, orders[0][:: size // 1000]]))


def gain_by_scheme(plans: Sequence[Plan], baseline: Plan) -> go.Figure:
    """One bar a plan."""
    chart = figure(f"Gain over {baseline.book.baseline.called}", "Plan")
    for plan in plans:
        share = plan.gain_over(baseline)
        chart.add_bar(
            x=[share],
            y=[plan.title],
            name=plan.title,
            orientation="h",
            text=[words.percent(share, signed=True)],
            marker_color=plan.kind.colour,
            textposition="auto",
            hoverinfo="skip",
        )
    return chart.update_xaxes(tickformat=".1~%", zeroline=True).update_yaxes(autorange="reversed")


def captured_by_tiers(shares: Sequence[float], chosen: int) -> go.Figure:
    """The share of the gain for each number of tiers, with the chosen number marked."""
    chart = figure("Number of tiers", "Share of the individual plan's gain")
    counts, colour = list(range(1, len(shares) + 1)), TIERS.colour
    chart.add_scatter(
        x=counts,
        y=list(shares),
        name="Tiers",
        mode="lines+markers",
        line={"color": colour},
        marker={"size": [14 if count == chosen else 7 for count in counts]},
        hovertemplate="%{x} tiers capture %{y:.1%}<extra></extra>",
    )
    line = {"color": INDIVIDUAL.colour, "dash": "dash"}
    chart.add_scatter(x=[1, len(shares)], y=[1, 1], name="Individual", mode="lines", line=line, hoverinfo="skip")
    return chart.update_xaxes(dtick=1).update_yaxes(tickformat=".0%", rangemode="tozero")
