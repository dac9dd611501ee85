"""The Evidence page's section on who leaves, from a renewal log."""

import streamlit as st

from core.base import words
from core.base.errors import InputError
from core.business.estimation.churn import example_log
from core.business.estimation.churn.churn_details import ChurnSegments, churn_segments, response, segment_columns
from core.business.estimation.churn.churn_evidence import ChurnEvidence, answer, basis, cautions, next_step
from core.business.estimation.measurements import by_segment
from core.markets.measured.measurement import shown
from core.networks.network import Network
from core.output.charts.evidence import response_chart
from core.readers import ReadError, Report
from core.readers.billing.offers import ROLES, LogOptions

from ... import messages, widgets
from ...server.cache import cached
from ...session import evidence_files, measuring, state
from ...session.evidence_files import LOG, Given
from . import evidence_reading

_SEGMENTS = "log_segments"


def show(network: Network) -> ChurnSegments | None:
    """Returns the segments, if their own churn is to be used."""
    source = measuring.log_source(network)
    if source is None:
        st.markdown("Export your won and lost renewals from your CRM. Offers that are still open are left out.")
        _uploader()
        return None
    try:
        found = measuring.from_log(source)
    except InputError as error:
        messages.refusal(error, "log", LOG.change)
        report = error.report if isinstance(error, ReadError) else Report()
        _reading(source, report, [], expanded=True)
        _uploader()
        return None
    _answer(found, source)
    wanted = _segments(found, network)
    if LOG.uploaded():
        _reading(source, found.log.report, list(found.log.traits), expanded=False)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(example_log.ABOUT, width="stretch")
            widgets.download("The generated log", "generated-log.csv", measuring.example_log, network, type="tertiary")
    _uploader()
    return wanted


def _uploader() -> None:
    label = "Your renewal log: the old price, the offered price and the outcome on each row"
    widgets.uploader(label, "log_file", evidence_files.take_log)


def _answer(found: ChurnEvidence, source: Given[LogOptions]) -> None:
    st.markdown(f"**{messages.plain(answer(found))}** {messages.plain(next_step(found))}")
    if found.suspects and LOG.uploaded():
        with st.container(horizontal=True):
            for number, suspect in enumerate(found.suspects):
                st.button(
                    messages.escape(f"Control for {words.quoted(suspect.column)}"),
                    key=f"log_suspect_{number}",
                    type="secondary" if number else "primary",
                    on_click=LOG.change,
                    args=({"controls": (*source.options.controls, suspect.column)},),
                )
    for caution in cautions(found):
        messages.warning(caution)
    about = [basis(found)]
    if curve := cached(response, "Estimating")(found):
        widgets.chart(cached(response_chart)(curve), "response_chart", "The share that left, by the change offered")
        if curve.is_controlled:
            about.append("The points are as they happened. The line holds the controls equal, so it may miss them.")
    messages.captions([" ".join(about)])


def _segments(found: ChurnEvidence, network: Network) -> ChurnSegments | None:
    """Until the log is in use, they are offered only if they differ."""
    names = segment_columns(found.log) if found.usable else []
    if not names:
        return None
    with st.expander("Churn by segment"):
        column = st.selectbox("Segments", names, key=_SEGMENTS, width=260) if len(names) > 1 else names[0]
        parts = cached(churn_segments, "Estimating")(found, column)
        if parts is None:
            messages.say(f"The log cannot tell the effect of price from that of {words.quoted(column)}.")
            return None
        messages.say(parts.sentence())
        _segment_table(parts)
        own = cached(by_segment)(network, parts)
        if not own["measured_churn_of"]:
            st.caption("To give each segment its own churn, add a column with these values to your customer list.")
            return None
        is_wanted = parts.differ
        if state.get("churn") == found.settings()["churn"]:
            is_wanted = own["measured_churn_of"] == state.get("measured_churn_of")
        key = f"log_by_segment_{parts.digest[:8]}"
        st.session_state.setdefault(key, is_wanted)
        return parts if st.toggle("Give each segment its own churn, when the estimates are used", key=key) else None


def _segment_table(parts: ChurnSegments) -> None:
    table = parts.table[["segment", "offers", "left"]].set_axis(["Segment", "Offers", "Lost"], axis=1)
    for title, names in (
        ("Churn at today's price", ["churn", "low", "high"]),
        ("After a rise of 10%", ["churn_at_ten", "low_at_ten", "high_at_ten"]),
    ):
        figures = parts.table[names].map(lambda share: shown(share, percent=True))
        table[title] = [f"{value} ({low} to {high})" for value, low, high in figures.itertuples(index=False)]
    widgets.table(table, alt="Churn by segment")


def _reading(source: Given[LogOptions], report: Report, traits: list[str], *, expanded: bool) -> None:
    title = messages.escape(f"How {words.quoted(source.upload.name)} was read, and controls")
    with st.expander(title, expanded=expanded):
        evidence_reading.roles(LOG, source, report, ROLES)
        evidence_reading.controls(LOG, source, "Controls: what was known of the risk before the offer", traits)
        messages.bullets(report.notes)
        st.button("Remove this log", on_click=LOG.forget)
