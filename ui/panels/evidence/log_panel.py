"""The Evidence page's section on who leaves, from a renewal log."""

from functools import partial

import streamlit as st

from core.base import words
from core.base.arrays import digest
from core.base.errors import InputError
from core.business.estimation.churn import example_log
from core.business.estimation.churn.churn_details import ChurnSegments, churn_segments, response, segment_columns
from core.business.estimation.churn.churn_evidence import ChurnEvidence, answer, basis, cautions, next_step
from core.business.estimation.measurements import segment_churn_settings
from core.markets.measured.measurement import format_estimate
from core.networks.network import Network
from core.output.charts.evidence import response_chart
from core.readers import ReadError, Report
from core.readers.billing.offers import ALL_OTHERS, MEANINGS, ROLES, OutcomeWord
from core.readers.intake import Part
from core.workspace.evidence import Records, log_evidence, log_outcomes

from ... import messages, widgets
from ...server.cache import cached
from ...session import state
from . import evidence_reading

_SEGMENTS = "log_segments"
MAX_OUTCOMES = 12
_reread = partial(evidence_reading.reread, Part.RENEWAL_LOG)


def show(records: Records | None, network: Network) -> ChurnSegments | None:
    """Show what the renewal log says about churn. Return the segments, if each is to have its own churn."""
    if records is None:
        st.markdown("Export your won and lost renewals from your CRM. Offers that are still open are left out.")
        _uploader()
        return None
    try:
        evidence = log_evidence(records, state.context())
    except InputError as error:
        messages.refusal(error, "log", _reread)
        unknown = [word for word in log_outcomes(records, state.context()) if not word.meaning]
        _meanings(records, unknown)
        _reading(records, ReadError.of(error).report, [], expanded=not unknown)
        _uploader()
        return None
    _answer(evidence, records)
    wanted = _segments(evidence, network)
    if not records.is_generated:
        _reading(records, evidence.log.report, list(evidence.log.traits), expanded=False)
    else:
        evidence_reading.generated(Part.RENEWAL_LOG, example_log.ABOUT, "log")
    _uploader()
    return wanted


def _uploader() -> None:
    label = "Your renewal log: the old price, the offered price and the outcome on each row"
    evidence_reading.uploader(Part.RENEWAL_LOG, label, "log_file")


def _answer(evidence: ChurnEvidence, records: Records) -> None:
    st.markdown(f"**{messages.plain(answer(evidence))}** {messages.plain(next_step(evidence))}")
    if evidence.suspects and not records.is_generated:
        with st.container(horizontal=True):
            for number, suspect in enumerate(evidence.suspects):
                st.button(
                    messages.escape(f"Control for {words.quoted(suspect.column)}"),
                    key=f"log_suspect_{number}",
                    type="secondary" if number else "primary",
                    on_click=_reread,
                    args=({"controls": (*records.options.controls, suspect.column)},),
                )
    for caution in cautions(evidence):
        messages.warning(caution)
    about = [basis(evidence)]
    if curve := cached(response, "Estimating")(evidence):
        widgets.chart(cached(response_chart)(curve), "response_chart", "The share that left, by the change offered")
        if curve.is_controlled:
            about.append("The points are as they happened. The line holds the controls equal, so it may miss them.")
    messages.captions([" ".join(about)])


def _segments(evidence: ChurnEvidence, network: Network) -> ChurnSegments | None:
    """Show churn by segment, and return the segments if they are to be used.

    Until the log is in use, their toggle starts on only if they differ.
    """
    names = segment_columns(evidence.log) if evidence.usable else []
    if not names:
        return None
    with st.expander("Churn by segment"):
        column = st.selectbox("Segments", names, key=_SEGMENTS, width=260) if len(names) > 1 else names[0]
        parts = cached(churn_segments, "Estimating")(evidence, column)
        if parts is None:
            messages.say(f"The log cannot tell the effect of price from that of {words.quoted(column)}.")
            return None
        messages.say(parts.sentence())
        _segment_table(parts)
        segment_settings = cached(segment_churn_settings)(network, parts)
        if not segment_settings["measured_churn_of"]:
            st.caption("To give each segment its own churn, add a column with these values to your customer list.")
            return None
        is_wanted = parts.differ
        if state.get("churn") == evidence.settings()["churn"]:
            is_wanted = segment_settings["measured_churn_of"] == state.get("measured_churn_of")
        key = f"log_by_segment_{parts.digest[:8]}"
        st.session_state.setdefault(key, is_wanted)
        return parts if st.toggle("Give each segment its own churn, when the estimates are used", key=key) else None


def _segment_table(parts: ChurnSegments) -> None:
    table = parts.table[["segment", "offers", "left"]].set_axis(["Segment", "Offers", "Lost"], axis=1)
    for title, names in (
        ("Churn at today's price", ["churn", "low", "high"]),
        ("After a rise of 10%", ["churn_at_ten", "low_at_ten", "high_at_ten"]),
    ):
        figures = parts.table[names].map(lambda share: format_estimate(share, percent=True))
        table[title] = [f"{value} ({low} to {high})" for value, low, high in figures.itertuples(index=False)]
    widgets.table(table, alt="Churn by segment")


def _meanings(records: Records, outcomes: list[OutcomeWord]) -> None:
    """Show what each of these outcomes means, for the user to say or to correct."""

    def answer(text: str, meaning: str) -> None:
        _reread({"outcomes": tuple((dict(records.options.outcomes) | {text: meaning}).items())})

    def changed(text: str, key: str) -> None:
        if st.session_state[key]:
            answer(text, st.session_state[key])

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for word in outcomes[:MAX_OUTCOMES]:
            key = f"outcome_{digest(word.text)}"
            st.session_state[key] = word.meaning or None
            st.selectbox(
                messages.escape(f"{words.quoted(word.text)} ({words.count(word.offers, 'offer')})"),
                list(MEANINGS),
                None,
                format_func=MEANINGS.__getitem__,
                key=key,
                placeholder="What does it mean?",
                on_change=changed,
                args=(word.text, key),
                width=260,
            )
        if len(outcomes) > MAX_OUTCOMES and not outcomes[0].meaning:
            st.button(f"Leave out all {len(outcomes):,} unknown outcomes", on_click=answer, args=(ALL_OTHERS, "open"))


def _reading(records: Records, report: Report, traits: list[str], *, expanded: bool) -> None:
    title = messages.escape(f"How {words.quoted(records.name)} was read, and controls")
    with st.expander(title, expanded=expanded):
        evidence_reading.roles(Part.RENEWAL_LOG, records, report, ROLES)
        _meanings(records, [word for word in log_outcomes(records, state.context()) if word.meaning])
        evidence_reading.controls(
            Part.RENEWAL_LOG, records, "Controls: what was known of the risk before the offer", traits
        )
        messages.bullets(report.notes)
        evidence_reading.remove_button(records, "Remove this log")
