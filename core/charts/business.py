"""The charts of a business case."""

import numpy as np
import plotly.graph_objects as go

from ..business.fairness import Fairness, lorenz
from ..business.stress import Stress
from ..business.waterfall import Waterfall
from ..pricing.plan import Plan
from .style import GAIN, LOSS, NEUTRAL, add_band, figure, text, titled

CAUTIOUS, TOTAL = "#7b5ea7", "#52627a"


def waterfall_chart(waterfall: Waterfall, plan: Plan) -> go.Figure:
    """The gain, step by step."""
    market = plan.market
    chart = figure(f"Step from {waterfall.start}", titled("Change in profit", market.currency))
    changes = [change for _, change in waterfall.steps]
    bars = [
        (name, base, change, "Adds" if change >= 0 else "Takes away")
        for (name, change), base in zip(waterfall.steps, np.cumsum([0, *changes]), strict=False)
    ]
    bars.append(("The plan's gain", 0, waterfall.gain, "Total"))
    for kind, colour in (("Adds", GAIN), ("Takes away", LOSS), ("Total", TOTAL)):
        if own := [bar for bar in bars if bar[3] == kind]:
            names, bases, sizes, _ = zip(*own, strict=True)
            labels = [text(market.money(size, signed=True)) for size in sizes]
            look = {"marker_color": colour, "textposition": "outside", "cliponaxis": False, "hoverinfo": "skip"}
            chart.add_bar(x=names, base=bases, y=sizes, name=kind, text=labels, **look)
    chart.update_xaxes(categoryorder="array", categoryarray=[bar[0] for bar in bars])
    return chart.update_layout(barmode="overlay").update_yaxes(zeroline=True)


def lorenz_chart(fairness: Fairness) -> go.Figure:
    """The Lorenz curve of spend, before and after."""
    chart = figure("Share of clients, lowest spend first", "Share of total spend")
    chart.add_scatter(
        x=[0, 1], y=[0, 1], name="Equal spend", mode="lines", line={"color": NEUTRAL, "dash": "dot", "width": 1}
    )
    for plan in (fairness.before, fairness.after):
        if plan.spend.sum() > 0:
            clients, spend = lorenz(fairness.spend(plan))
            chart.add_scatter(
                x=clients,
                y=spend,
                name=plan.title,
                mode="lines",
                line={"color": plan.kind.colour, "dash": "solid" if plan is fairness.before else "dash"},
            )
    return chart.update_xaxes(tickformat=".0%").update_yaxes(tickformat=".0%")


def price_changes_chart(fairness: Fairness) -> go.Figure:
    """A histogram of the changes in price."""
    plan = fairness.after
    changes = fairness.changes()["price_change"].to_numpy()
    low, high = np.quantile(
        changes, [0.01, 0.99] if len(changes) > 300 else [0, 1]
    )  # a few hubs must not set the scale
    width = (max(high, 0) - min(low, 0)) / 30 or float(np.abs(changes).max()) / 15 or 1.0
    gathered = "; outliers in the end bars" if low > changes.min() or high < changes.max() else ""
    chart = figure(titled("Change in price", plan.market.currency) + gathered, "Clients")
    for name, sign, colour in (("Pay less", -1, "#2b83d0"), ("Pay more", 1, "#f5a556")):
        sizes = np.minimum(sign * changes[sign * changes > 0], max(-low if sign < 0 else high, width / 2))
        bins, counts = np.unique(np.floor(sizes / width), return_counts=True)
        chart.add_bar(x=sign * (bins + 0.5) * width, y=counts, width=0.9 * width, name=name, marker_color=colour)
    if not changes.all():
        chart.add_bar(x=[0], y=[int((changes == 0).sum())], width=0.3 * width, name="No change", marker_color=NEUTRAL)
    return chart.update_layout(barmode="overlay")


def stress_chart(stress: Stress) -> go.Figure:
    """The gain over the true strength, with the middle 80% of draws."""
    chart = figure("True strength, as a share of the assumed", f"Gain {stress.baseline.book.baseline.over}", 400)
    for name, colour in (("bold", stress.bold.kind.colour), ("cautious", CAUTIOUS)):
        rows = stress.table[stress.table["plan"] == name]
        banded = rows.dropna(subset="low")
        add_band(
            chart,
            banded["strength"],
            banded["low"],
            banded["high"],
            f"{name.capitalize()}: middle 80% of draws",
            colour,
        )
        chart.add_scatter(
            x=rows["strength"],
            y=rows["gain"].round(9),
            customdata=rows[["loss_chance", "unbounded"]],
            name=f"{name.capitalize()} plan",
            mode="lines",
            line={"color": colour, "width": 2.5, "dash": "solid" if name == "bold" else "dash"},
            hovertemplate="%{y:+.1%}; chance of a loss %{customdata[0]:.0%}; %{customdata[1]} draws left out",
        )
    chart.add_scatter(
        x=[0, 1.5],
        y=[0, 0],
        name=stress.baseline.title,
        mode="lines",
        line={"color": NEUTRAL, "width": 1},
        hoverinfo="skip",
    )
    return (
        chart.update_layout(hovermode="x unified")
        .update_xaxes(tickformat=".0%", dtick=0.25)
        .update_yaxes(tickformat=".1~%")
    )
