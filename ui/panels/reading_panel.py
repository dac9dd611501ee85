"""How an upload was read."""

import pandas as pd
import streamlit as st

from core import words
from core.readers import Reading, Report

from .. import messages
from ..session import workspace

_DIRECTIONS = {"forward": "As in the file", "reverse": "Reversed", "both": "Two-way"}


def show(reading: Reading, direction: str) -> None:
    network, report = reading.network, reading.report
    counts = f"{words.count(network.size, 'client')} and {words.count(network.tie_count, 'tie')}"
    summary = f"Read {counts} from {words.quoted(network.name)}."
    if warnings := report.warnings + reading.client_report.warnings:
        messages.warning(" ".join([summary, *warnings]))
    else:
        st.success(messages.plain(summary), icon=":material/check:")
    if reading.sentence:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"**{messages.plain(reading.sentence)}** Is that right? When a client buys protection, those that it "
                "influences gain. Advice, follower and trust data usually run the other way.",
                width="stretch",
            )
            st.session_state["direction"] = direction
            st.segmented_control(
                "Direction",
                list(_DIRECTIONS),
                format_func=_DIRECTIONS.__getitem__,
                default=direction,
                key="direction",
                required=True,
                label_visibility="collapsed",
                on_change=lambda: workspace.reread({"direction": st.session_state["direction"]}),
            )
    left, right = st.columns(2)
    with left:
        messages.bullets([*_facts(report, ""), *_facts(reading.client_report, "Client table: "), *network.notes])
    with right:
        preview(report, "The first rows of the ties")
        preview(reading.client_report, "The first rows of the client table")
    for side, ids in (report.unmatched | reading.client_report.unmatched).items():
        with st.expander(f"{side}: the ids"):
            st.dataframe(pd.DataFrame({"id": ids}), hide_index=True, height=220, alt=side)


def preview(report: Report, title: str) -> None:
    if report.preview:
        st.caption(title)
        st.dataframe(pd.DataFrame(report.preview).head(5), hide_index=True, row_height=28, alt=title)


def _facts(report: Report, prefix: str) -> list[str]:
    details = [report.format, report.sheet and f"sheet {words.quoted(report.sheet)}", report.encoding]
    details += [report.separator and f"separated by {report.separator}"]
    details += [f"header in row {report.header_row}" if report.header_row else ""]
    taken = ", ".join(f"{role} from {words.quoted(name)}" for role, name in report.taken.items())
    facts = [", ".join(filter(None, details)), taken and f"Took {taken}"]
    return [f"{prefix}{fact}." for fact in facts if fact]
