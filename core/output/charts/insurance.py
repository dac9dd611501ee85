"""The insurer's charts."""

import plotly.graph_objects as go

from ...business.insurance.joint import TradeOff
from ...business.insurance.outlook import Insurance
from .style import GAIN, NEUTRAL, figure, titled


def exceedance_chart(insurance: Insurance) -> go.Figure:
    """Return a chart of the chance that a year's claims pass each amount."""
    chart = figure(titled("Loss in a year", insurance.plan.market.currency), "Chance of more than that")
    for name, side, colour, dash in (
        ("Before", insurance.before, insurance.baseline.scheme_type.colour, "solid"),
        ("With the plan", insurance.after, insurance.plan.scheme_type.colour, "dash"),
    ):
        losses, chances = side.years.exceedance()
        line = {"color": colour, "dash": dash, "width": 2.5}
        hover = "%{x:,.3~r} is passed in %{y:.2%} of years"
        chart.add_scatter(x=losses, y=chances, name=name, mode="lines", line=line, hovertemplate=hover)
    line = {"color": NEUTRAL, "dash": "dot", "width": 1.5}
    chart.add_scatter(x=[insurance.premium] * 2, y=[chances[-1], 1], name="Premium", mode="lines", line=line)
    periods = [period for period in (2, 10, 100, 200, 1000, 10_000) if 1 / period >= chances[-1] * 0.999]
    ticks = {"tickvals": [1 / period for period in periods], "ticktext": [f"1 in {period:,}" for period in periods]}
    return chart.update_yaxes(type="log", **ticks)


def trade_off_chart(insurance: Insurance, trade: TradeOff) -> go.Figure:
    """Return a chart of claims against the profit that is given up to avoid them."""
    table = trade.table
    period = insurance.cover.period_name
    given_up = (table["profit"][0] - table["profit"]).clip(lower=0)
    claims = table["expected_claims"]
    chart = figure(titled(f"Profit given up a {period}", insurance.plan.market.currency), "Expected claims a year")
    hover = "Claims count %{customdata} times: %{y:.4~g} claims for %{x:,.3~r}<extra></extra>"
    style = {"mode": "lines+markers", "line": {"color": NEUTRAL}, "hovertemplate": hover}
    chart.add_scatter(x=given_up, y=claims, customdata=table["weight"], name="Ever more weight on claims", **style)
    for row, name, colour, symbol in (
        (0, "Your own plan", trade.own.scheme_type.colour, "circle"),
        (1, "Joint plan", GAIN, "diamond"),
    ):
        marker = {"color": colour, "size": 13, "symbol": symbol}
        chart.add_scatter(
            x=[given_up[row]], y=[claims[row]], name=name, mode="markers", marker=marker, hoverinfo="skip"
        )
    return chart
