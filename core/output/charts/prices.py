"""Charts of one plan, and of plans side by side."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from ...base import words
from ...base.arrays import Indices, Vector
from ...pricing.plans.plan import Plan
from ...pricing.schemes import INDIVIDUAL, TIERS
from ...pricing.summaries.moves import Moves
from .style import NEUTRAL, SECOND, figure, text, titled

MAX_POINTS = 1500
DOWN = "#2b83d0"
UP = "#f5a556"


def price_against_centrality(plan: Plan, baseline: Plan) -> go.Figure:
    """Return a scatter with one point a client, and lines at the baseline's price and at cost."""
    market = plan.market
    listed = np.flatnonzero(plan.rulebook.listed)
    shown = listed[sampled(market.centrality[listed], plan.prices[listed])]
    plan_name = plan.title
    if len(shown) < len(listed):
        plan_name += f" ({len(shown):,} clients, extremes included)"
    chart = figure(market.centrality_title, titled("Price", market.currency))
    chart.add_scatter(
        x=market.centrality[shown],
        y=plan.prices[shown],
        text=[text(label) for label in market.network.labels[shown]],
        name=plan_name,
        mode="markers",
        marker={"color": plan.scheme_type.colour, "size": 8 if len(shown) < 400 else 5, "opacity": 0.75},
        hovertemplate="%{text}<br>Price %{y:.4~g}<br>Centrality %{x:.4~g}<extra></extra>",
    )
    ends = [market.centrality[shown].min(), market.centrality[shown].max()]
    baseline_name = "Today's median" if baseline.rulebook.baseline.from_today else "Best single price"
    cost_name = "Median unit cost" if np.ndim(market.cost) else "Unit cost"
    for name, level, colour, dash in (
        (baseline_name, baseline.typical_price, NEUTRAL, "dash"),
        (cost_name, np.median(market.cost), SECOND, "dot"),
    ):
        chart.add_scatter(x=ends, y=[level] * 2, name=name, mode="lines", line={"color": colour, "dash": dash})
    return chart


def moves_chart(moves: Moves) -> go.Figure:
    """Return a histogram of the changes in price.

    A few far-off hubs must not set the scale, so they join the end bars.
    """
    changes = moves.changes
    lowest, low, high, highest = np.quantile(np.append(changes, 0), [0, 0.01, 0.99, 1])
    if len(changes) <= 300 or highest - lowest <= 3 * (high - low):
        low = lowest
        high = highest
    span = max(high, 0) - min(low, 0)
    rough_width = span / 12 or np.abs(changes).max(initial=0) or 0.01
    width = words.round_down(rough_width, 1)
    chart = figure("Change in price" if moves.from_today else "Against the best single price", "Clients", 270)
    for name, sign, end, colour in (("Down", -1, -low, DOWN), ("Up", 1, high, UP)):
        sizes = sign * changes[sign * changes > 0]
        bins = np.ceil(np.round(sizes / width, 6)).clip(1)
        last = max(np.ceil(round(end / width, 6)), 1)
        steps, counts = np.unique(np.minimum(bins, last), return_counts=True)
        spans = []
        for step in steps:
            start = words.change(sign * (step - 1) * width)
            if step == last and bins.max() > last:
                spans.append(f"{start} and beyond")
            else:
                spans.append(f"{start} to {words.change(sign * step * width)}")
        style = {"marker_color": colour, "hovertemplate": "%{customdata}: %{y:,}<extra></extra>", "customdata": spans}
        chart.add_bar(x=sign * (steps - 0.5) * width, y=counts, width=0.8 * width, name=name, **style)
    ends = [min(low, 0) - 1.5 * width, max(high, 0) + 1.5 * width]
    _, _, staying = moves.counts
    if staying:
        chart.add_bar(x=[0], y=[staying], width=0.3 * width, name="Stay", marker_color=NEUTRAL, hoverinfo="y")
    return chart.update_layout(barmode="overlay").update_xaxes(range=ends, tickformat=".1~%", tickangle=0, nticks=6)


def sampled(*measures: Vector) -> Indices:
    """Return which clients to plot: all, or of many the extremes of each measure and an even sample of the rest."""
    size = len(measures[0])
    if size <= MAX_POINTS:
        return np.arange(size)
    orders = [np.argsort(values) for values in measures]
    extremes = [part for order in orders for part in (order[:100], order[-100:])]
    evenly_spread = orders[0][:: size // 1000]
    return np.unique(np.concatenate([*extremes, evenly_spread]))


def gain_by_scheme(plans: Sequence[Plan], baseline: Plan) -> go.Figure:
    """Return a bar for each plan's gain over the baseline."""
    chart = figure(f"Gain over {baseline.rulebook.baseline.called}", "Plan")
    for plan in plans:
        share = plan.gain_over(baseline)
        chart.add_bar(
            x=[share],
            y=[plan.title],
            name=plan.title,
            orientation="h",
            text=[words.percent(share, signed=True)],
            marker_color=plan.scheme_type.colour,
            textposition="auto",
            hoverinfo="skip",
        )
    return chart.update_xaxes(tickformat=".1~%", zeroline=True).update_yaxes(autorange="reversed")


def captured_by_tiers(shares: Sequence[float], chosen: int) -> go.Figure:
    """Return a chart of the share of the gain for each number of tiers, with the chosen number marked."""
    chart = figure("Number of tiers", "Share of the individual plan's gain")
    counts = list(range(1, len(shares) + 1))
    colour = TIERS.colour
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
