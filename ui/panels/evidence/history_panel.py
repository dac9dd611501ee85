"""The Evidence page's section on how usage responds, from a billing history."""

from functools import partial

import streamlit as st

from core.base import words
from core.base.errors import InputError
from core.business.estimation.usage.checks import check
from core.business.estimation.usage.details import binned_scatters, segment_columns, segments
from core.business.estimation.usage.estimates import Finding
from core.business.estimation.usage.evidence import Evidence
from core.business.estimation.usage.findings import answer, next_step
from core.networks.network import PERIODS, Network
from core.output.charts.evidence import binned_scatter_chart
from core.readers import ReadError, Report
from core.readers.billing.history.history import MAIN_ROLES, ROLES
from core.readers.intake import Part
from core.readers.roles import ROLE_TITLES
from core.workspace.evidence import Records, example_truth, history_evidence

from ... import messages, widgets
from ...server.cache import cached
from ...session import state
from ..files import check_panel
from . import evidence_reading

_ROLE_TITLES = ROLE_TITLES | {"period": "Period or date", "price": "Price", "usage": "Usage"}
_reread = partial(evidence_reading.reread, Part.HISTORY)


def show(records: Records | None, network: Network, *, under_churn: bool) -> None:
    """Show what the billing history says about usage, how it was read, and its upload box."""
    if records is None:
        st.markdown("Export your invoice lines, or a sheet with columns like “Price Jan 2025” and “Seats Jan 2025”.")
    else:
        try:
            evidence = history_evidence(records, network, state.context())
        except InputError as error:
            messages.refusal(error, "history", _reread)
            _reading(records, ReadError.of(error).report, expanded=True)
        else:
            _answer(evidence.with_churn() if under_churn else evidence)
            _origin(records, evidence)
    label = "Your billing history: a client, a period or date, a price and a usage on each row"
    evidence_reading.uploader(Part.HISTORY, label, "history_file")


def _answer(evidence: Evidence) -> None:
    st.markdown(f"**{messages.plain(answer(evidence))}**")
    if evidence.finding is not Finding.MEASURED or evidence.biases or evidence.left:
        messages.say(next_step(evidence))
    checks = cached(check, "Checking")(evidence)
    for warning in dict.fromkeys([*evidence.history.report.warnings, *checks.warnings]):
        messages.warning(warning)
    if lines := checks.sentences():
        messages.bullets(lines)
    if evidence.elasticity_alone:
        with widgets.folded("Charts, and elasticity by segment", "history_details") as is_open:
            if is_open:
                _charts(evidence)
                _segments(evidence)


def _origin(records: Records, evidence: Evidence) -> None:
    if records.is_generated:
        evidence_reading.generated(Part.HISTORY, example_truth(state.get("network")).about, "history")
    else:
        _reading(records, evidence.history.report, expanded=False)


def _reading(records: Records, report: Report, *, expanded: bool) -> None:
    options = records.options
    relevant = (*MAIN_ROLES, "status", "kind", *report.taken, *dict(options.columns))
    titles = {role: _ROLE_TITLES.get(role, role.capitalize()) for role in ROLES if role in relevant}
    title = messages.escape(f"How {words.quoted(records.name)} was read, and controls")
    with st.expander(title, expanded=expanded):
        evidence_reading.roles(Part.HISTORY, records, report, titles)
        with st.container(horizontal=True):
            spare = [name for name in report.columns if name not in report.taken.values()]
            evidence_reading.controls(Part.HISTORY, records, "Controls: other columns that move usage", spare)
            st.session_state["history_gather"] = options.table.period
            st.selectbox(
                "Gather dates by",
                list(PERIODS),
                None,
                key="history_gather",
                placeholder="Automatic",
                on_change=lambda: _reread({"period": st.session_state["history_gather"]}),
                width=180,
            )
        check_panel.rates(options.table, report, _reread)
        messages.bullets(report.notes)
        evidence_reading.remove_button(records, "Remove this history")


def _charts(evidence: Evidence) -> None:
    titles = ("A client's price, against its usual", "Its contacts' usage, as their prices moved it")
    for number, (place, cloud) in enumerate(zip(st.columns(2), cached(binned_scatters)(evidence), strict=True)):
        if cloud:
            with place:
                chart = cached(binned_scatter_chart)(cloud, titles[number])
                widgets.chart(chart, f"cloud_{number}", f"Usage against: {titles[number]}")
    history = evidence.history
    counts = f"{words.count(len(history.ids), 'client')} over {words.count(len(history.periods), 'period')}"
    messages.captions([f"{counts}, net of each client's own level and of whatever moved all clients in a period."])


def _segments(evidence: Evidence) -> None:
    names = segment_columns(evidence) if evidence.usable else []
    if not names:
        return
    column = st.selectbox("Segments", names, key="history_segments", width=260) if len(names) > 1 else names[0]
    parts = cached(segments, "Estimating")(evidence, column)
    if parts is None:
        return
    messages.say(parts.sentence())
    if len(parts.table) > 1:
        headings = {"segment": "Segment", "clients": "Clients", "value": "Elasticity", "low": "From", "high": "To"}
        formats = dict.fromkeys(("Elasticity", "From", "To"), "%.2f")
        widgets.table(parts.table[list(headings)].rename(columns=headings), formats, alt="Elasticity by segment")
