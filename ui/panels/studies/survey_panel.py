"""The survey: how much of the gain is captured if only some clients name their providers."""

import pandas as pd
import streamlit as st

from core.base import limits, words
from core.output.charts.survey import survey_chart
from core.output.files.csv_file import to_csv
from core.studies.partial.design import SurveyDesign
from core.studies.partial.findings import findings
from core.studies.partial.results import WAYS, Survey, share_in_words
from core.studies.partial.survey import run_survey
from core.workspace import settings

from ... import controls, frame, messages, widgets
from ...server.cache import cached
from ...session import compute, state

UNASKED_UP_TO = 20_000  # clients
_METHOD = (
    "We hide all ties but those of a random sample of clients, set prices from what is left, and see what those earn "
    "in the whole network."
)
_WAYS = (
    "**As given**, a client that did not answer is taken to depend on nobody. **Filled in**, it gets the providers "
    "that the others named most. Each band runs from the worst draw to the best."
)


def show() -> None:
    """Show the page Partial knowledge."""
    st.title("Partial knowledge", anchor=False)
    answer = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.show("survey_draws", width=160)
        controls.show("survey_seed", width=160)
        download = st.container(width="content")
    with answer, messages.guard("survey"):
        if survey := _survey_if_wanted():
            _answer(survey)
            if survey.truth.has_gain:
                with download:
                    widgets.download("The survey (CSV)", "survey.csv", to_csv, survey.table())


def _survey_if_wanted() -> Survey | None:
    """Return the survey. That of a large network takes minutes, so it waits to be asked for."""
    size = compute.network().size
    design = settings.pick(SurveyDesign, state.values())
    design.check(size, limits.for_app())
    if size > UNASKED_UP_TO:
        messages.say(_METHOD)
        if not st.toggle("Run the survey (slow on a network this large; fewer draws are quicker)"):
            return None
    market = compute.Snapshot(compute.network(), {**state.values(), "fill_in": False}).market()
    return cached(run_survey, "Asking random clients")(market, compute.rules(), design, limits.for_app())


def _answer(survey: Survey) -> None:
    messages.headline(survey.summary())
    if not survey.truth.has_gain:
        messages.say(findings(survey)[0].detail)
        frame.next_step("network", "Try another network")
        return
    messages.say(_METHOD)
    if state.get("fill_in"):
        messages.info(
            "The survey takes your ties, without filling in, as the truth. Its gain differs from other pages'."
        )
    chart, beside = st.columns([5, 2], gap="medium")
    with chart:
        about = "The gain captured as more clients answer"
        widgets.chart(cached(survey_chart)(survey), "survey_chart", about)
    with beside:
        _findings(survey)
    st.markdown(_WAYS)
    messages.captions(survey.notes)
    _table(survey)


def _findings(survey: Survey) -> None:
    for finding in findings(survey):
        with st.container(border=True, gap=None):
            st.markdown(f"**{messages.escape(finding.title)}**")
            st.caption(messages.plain(finding.detail))


def _table(survey: Survey) -> None:
    columns = {
        "Clients that answer": [share_in_words(point.known) for point in survey.points],
        "Answers": [f"{point.answers:,}" for point in survey.points],
    }
    for way, title in WAYS.items():
        captured = [getattr(point, way) for point in survey.points]
        columns[f"{title} (worst to best draw)" if survey.draws > 1 else title] = [each.in_words() for each in captured]
        if survey.is_in_money:
            heading = f"{title}, worth{words.per(survey.truth.rulebook.market.period)}"
            columns[heading] = ["–" if each.mean is None else survey.amount(each.mean) for each in captured]
    widgets.table(pd.DataFrame(columns), height="content", alt="The share of the gain captured")
