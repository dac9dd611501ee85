"""Charts of a plan over time, and against the business that it keeps."""

import plotly.graph_objects as go

from ...base import words
from ...business.renewals.calendar import Calendar
from ...business.renewals.frontier import Frontier
from ...pricing.plans.plan import Plan
from ...pricing.schemes import CURRENT, INDIVIDUAL
from .style import GAIN, LOSS, NEUTRAL, figure, text, titled


def calendar_chart(calendar: Calendar) -> go.Figure:
    """Return a bar for each month's gain, and a line for the share of the book that has renewed."""
    market = calendar.plan.market
    table = calendar.table()
    chart = figure("Month", titled("Gain in profit a month", market.currency), 380)
    loses = table["profit_gain"] < 0
    for name, colour, months in (("Gain", GAIN, table[~loses]), ("Loss", LOSS, table[loses])):
        if len(months):
            chart.add_bar(
                x=months["month"],
                y=months["profit_gain"],
                name=name,
                marker_color=colour,
                customdata=[text(market.money(gain, signed=True)) for gain in months["profit_gain"].fillna(0)],
                hovertemplate="%{x|%B %Y}: %{customdata}<extra></extra>",
            )
    chart.add_scatter(
        x=table["month"],
        y=table["renewed_share"],
        customdata=table["renewed"],
        name="Renewed (right axis)",
        yaxis="y2",
        mode="lines",
        line={"color": NEUTRAL, "width": 2.5},
        hovertemplate="%{x|%B %Y}: %{customdata:,} customers, %{y:.0%} of revenue<extra></extra>",
    )
    # Both axes have their zero at one height, and the final gain stands level with 100%.
    top = max(table["profit_gain"].max(), -table["profit_gain"].min()) or 1.0
    below = min(table["profit_gain"].min(), 0) / top - 0.02
    share_axis = {
        "title": {"text": "Share of today's revenue renewed"},
        "overlaying": "y",
        "side": "right",
        "range": [below, 1.05],
        "tickvals": [0, 0.25, 0.5, 0.75, 1],
        "tickformat": ".0%",
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
    }
    chart.update_layout(barmode="overlay", yaxis={"range": [below * top, 1.05 * top]}, yaxis2=share_axis)
    return chart.update_xaxes(type="date", tickformat="%b<br>%Y", tickangle=0)


def frontier_chart(frontier: Frontier, plan: Plan, baseline: Plan) -> go.Figure:
    """Return a chart of the most profit for each share of business kept, with the plan and today's prices."""
    market = plan.market
    chart = figure("Share of today's business kept", titled(f"Profit{words.per(market.period)}", market.currency), 380)

    def label(kept: float, profit: float, leavers: float | None) -> str:
        leaving = "" if leavers is None else f"<br>{words.leavers(leavers)} leavers a year"
        return f"{words.percent(kept)} kept<br>{text(market.money(profit))}{leaving}"

    chart.add_scatter(
        x=[point.kept for point in frontier.points],
        y=[point.profit for point in frontier.points],
        text=[label(point.kept, point.profit, point.leavers) for point in frontier.points],
        name="The most for each share",
        mode="lines",
        line={"color": INDIVIDUAL.colour},
        hoverinfo="text",
    )
    marks = [(baseline, CURRENT.title, "square")]
    if not plan.is_same_as(baseline):
        marks.append((plan, "Your plan", "circle"))
    for each, name, symbol in marks:
        chart.add_scatter(
            x=[each.kept],
            y=[each.profit],
            text=[label(each.kept or 0, each.profit, each.leavers)],
            name=name,
            mode="markers",
            marker={"color": each.scheme_type.colour, "size": 13, "symbol": symbol},
            hoverinfo="text",
        )
    return chart.update_xaxes(tickformat=".1~%")
