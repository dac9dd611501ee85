"""The Evidence page's section on how usage responds, from a billing history."""

import streamlit as st

from core.base import words
from core.business.estimation.usage.checks import check
from core.business.estimation.usage.details import clouds, segment_columns, segments
from core.business.estimation.usage.estimates import Finding
from core.business.estimation.usage.evidence import Evidence
from core.business.estimation.usage.findings import answer, next_step
from core.networks.network import PERIODS, Network
from core.output.charts.evidence import cloud_chart
from core.readers import ReadError, Report
from core.readers.billing.history import HistoryOptions
from core.readers.billing.history.history import MAIN_ROLES, ROLES
from core.readers.roles import ROLE_TITLES

from ... import messages, widgets
from ...server.cache import cached
from ...session import evidence_files, measuring
from ...session.evidence_files import HISTORY, Given
from ..files import check_panel
from . import evidence_reading

_ROLE_TITLES = ROLE_TITLES | {"period": "Period or date", "price": "Price", "usage": "Usage"}


def show(network: Network, *, under_churn: bool) -> None:
    source = measuring.history_source(network)
    if source is None:
        st.markdown("Export your invoice lines, or a sheet with columns like “Price Jan 2025” and “Seats Jan 2025”.")
    else:
        try:
            found = measuring.from_history(source, network)
        except ReadError as error:
            messages.refusal(error, "history", HISTORY.change)
            _reading(source, error.report, expanded=True)
        else:
            _answer(found.with_churn() if under_churn else found)
            _origin(source, found, network)
    label = "Your billing history: a client, a period or date, a price and a usage on each row"
    widgets.uploader(label, "history_file", evidence_files.take_history)


def _answer(found: Evidence) -> None:
    st.markdown(f"**{messages.plain(answer(found))}**")
    if found.finding is not Finding.MEASURED or found.biases or found.left:
        messages.say(next_step(found))
    checks = cached(check, "Checking")(found)
    for warning in dict.fromkeys([*found.history.report.warnings, *checks.warnings]):
        messages.warning(warning)
    if lines := checks.sentences():
        messages.bullets(lines)
    if found.elasticity_alone:
        with widgets.folded("Charts, and elasticity by segment", "history_details") as is_open:
            if is_open:
                _charts(found)
                _segments(found)


def _origin(source: Given[HistoryOptions], found: Evidence, network: Network) -> None:
    if HISTORY.uploaded():
        _reading(source, found.history.report, expanded=False)
        return
    truth = measuring.example_truth()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(truth.about, width="stretch")
        arguments = (measuring.example_history, network, truth)
        widgets.download("The generated history", "generated-history.csv", *arguments, type="tertiary")


def _reading(source: Given[HistoryOptions], report: Report, *, expanded: bool) -> None:
    options = source.options
    relevant = (*MAIN_ROLES, "status", "kind", *report.taken, *dict(options.columns))
    titles = {role: _ROLE_TITLES.get(role, role.capitalize()) for role in ROLES if role in relevant}
    title = messages.escape(f"How {words.quoted(source.upload.name)} was read, and controls")
    with st.expander(title, expanded=expanded):
        evidence_reading.roles(HISTORY, source, report, titles)
        with st.container(horizontal=True):
            spare = [name for name in report.columns if name not in report.taken.values()]
            evidence_reading.controls(HISTORY, source, "Controls: other columns that move usage", spare)
            st.session_state["history_gather"] = options.table.period
            st.selectbox(
                "Gather dates by",
                list(PERIODS),
                None,
                key="history_gather",
                placeholder="Automatic",
                on_change=lambda: HISTORY.change({"period": st.session_state["history_gather"]}),
                width=180,
            )
        check_panel.rates(options.table, report, HISTORY.change)
        messages.bullets(report.notes)
        st.button("Remove this history", on_click=HISTORY.forget)


def _charts(found: Evidence) -> None:
    titles = ("A client's price, against its usual", "Its contacts' usage, as their prices moved it")
    for number, (place, cloud) in enumerate(zip(st.columns(2), cached(clouds)(found), strict=True)):
        if cloud:
            with place:
                chart = cached(cloud_chart)(cloud, titles[number])
                widgets.chart(chart, f"cloud_{number}", f"Usage against: {titles[number]}")
    history = found.history
    counts = f"{words.count(len(history.ids), 'client')} over {words.count(len(history.periods), 'period')}"
    messages.captions([f"{counts}, net of each client's own level and of whatever moved all clients in a period."])


def _segments(found: Evidence) -> None:
    names = segment_columns(found) if found.usable else []
    if not names:
        return
    column = st.selectbox("Segments", names, key="history_segments", width=260) if len(names) > 1 else names[0]
    parts = cached(segments, "Estimating")(found, column)
    if parts is None:
        return
    messages.say(parts.sentence())
    if len(parts.table) > 1:
        headings = {"segment": "Segment", "clients": "Clients", "value": "Elasticity", "low": "From", "high": "To"}
        formats = dict.fromkeys(("Elasticity", "From", "To"), "%.2f")
        widgets.table(parts.table[list(headings)].rename(columns=headings), formats, alt="Elasticity by segment")
