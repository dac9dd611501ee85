"""The share of the gain that is captured, against the share of clients that answer."""

import pandas as pd
import plotly.graph_objects as go

from ...base import words
from ...studies.partial.results import MOST_OF_THE_GAIN, WAYS, Survey, share_in_words
from .style import GAIN, MAIN, NEUTRAL, SECOND, add_band, figure, text, titled

ROOM_BELOW = 0.15
# Each way's colour, dash and marker, so that the lines differ in print too.
_LOOKS = {"filled_in": (MAIN, "solid", "circle"), "as_given": (SECOND, "dash", "square")}


def survey_chart(survey: Survey, height: int = 440) -> go.Figure:
    """Return both ways with their range over the draws, the level of counts only, and where four fifths is reached."""
    chart = figure("Clients that name their providers", "Share of the gain captured", height)
    table = _with_ends(survey)
    for way in _LOOKS:
        _add_way(chart, survey, table, way)
    if survey.counts_only is not None:
        chart.add_scatter(
            x=[0, 1],
            y=[survey.counts_only] * 2,
            name=f"Counts only ({share_in_words(survey.counts_only)})",
            mode="lines",
            line={"color": GAIN, "width": 2, "dash": "dot"},
            hoverinfo="skip",
        )
    _mark_four_fifths(chart, survey)
    low, high = _span(survey, table)
    chart.update_layout(hovermode="x unified", legend_traceorder="normal")
    chart.update_xaxes(range=[-0.01, 1.01], tickformat=".0%", dtick=0.2)
    chart.update_yaxes(range=[low, high], tickformat=".0%")
    if survey.is_in_money:
        _add_money_axis(chart, survey, low, high)
    return chart


def _with_ends(survey: Survey) -> pd.DataFrame:
    """Return the survey's table between a row for no answers and one for everybody's."""
    table = survey.table()
    shares = [f"{way}{part}" for way in WAYS for part in ("", "_low", "_high")]
    nobody = {"known": 0.0, "answers": 0} | dict.fromkeys(shares, 0.0)
    everybody = {"known": 1.0, "answers": survey.client_count} | dict.fromkeys(shares, survey.from_everybody)
    return pd.DataFrame([nobody, *table.to_dict("records"), everybody], dtype=float)


def _span(survey: Survey, table: pd.DataFrame) -> tuple[float, float]:
    """Return the range of the vertical axis. One ruinous draw runs off the chart, and does not flatten the lines."""
    lowest_line = min(table[list(WAYS)].min().min(), survey.counts_only or 0)
    lowest_draw = table.filter(like="_low").min().min()
    low = min(lowest_line, max(lowest_draw, lowest_line - ROOM_BELOW))
    high = max(1, table.filter(like="_high").max().max(), survey.counts_only or 0)
    margin = 0.03 * (high - low)
    return low - margin, high + margin


def _add_way(chart: go.Figure, survey: Survey, table: pd.DataFrame, way: str) -> None:
    colour, dash, symbol = _LOOKS[way]
    known = table.dropna(subset=way)
    if survey.draws > 1:
        name = f"{WAYS[way]}: all draws"
        add_band(chart, known["known"], known[f"{way}_low"], known[f"{way}_high"], name, colour)
        chart.data[-1].legendrank = 2000  # after all the lines
    details = [f"from {words.count(int(answers), 'answer')}" for answers in known["answers"]]
    if survey.is_in_money:
        amounts = (text(survey.in_money(share)) for share in known[way])
        details = [f"{detail}, worth {amount}" for detail, amount in zip(details, amounts, strict=True)]
    chart.add_scatter(
        x=known["known"],
        y=known[way],
        customdata=details,
        name=WAYS[way],
        mode="lines+markers",
        line={"color": colour, "width": 2.5, "dash": dash},
        marker={"symbol": symbol, "size": 7},
        hovertemplate="%{y:.0%} %{customdata}",
    )


def _mark_four_fifths(chart: go.Figure, survey: Survey) -> None:
    if (fewest := survey.fewest_answers()) is None:
        return
    answers, _ = fewest
    share = answers / survey.client_count
    chart.add_scatter(
        x=[share, share],
        y=[0, MOST_OF_THE_GAIN],
        name=f"Four fifths: {words.count(answers, 'answer')}",
        mode="lines+markers",
        line={"color": NEUTRAL, "width": 1},
        marker={"symbol": "diamond", "size": [0, 11], "color": NEUTRAL, "opacity": 1, "line": {"width": 0}},
        hoverinfo="skip",
    )


def _add_money_axis(chart: go.Figure, survey: Survey, low: float, high: float) -> None:
    """Add an axis on the right that gives the same heights in money."""
    market = survey.truth.rulebook.market
    chart.add_scatter(x=[None], y=[None], yaxis="y2", showlegend=False)  # an axis with no trace is not drawn
    axis = {
        "title": {"text": titled(f"Extra profit{words.per(market.period)}", market.currency)},
        "range": [low * survey.worth, high * survey.worth],
        "overlaying": "y",
        "side": "right",
        "tickmode": "auto",
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
    }
    chart.update_layout(yaxis2=axis)
