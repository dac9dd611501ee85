"""How an upload was read."""

import pandas as pd
import streamlit as st

from core.base import words
from core.readers import Reading, Report

from ... import messages


def show(reading: Reading) -> None:
    report = reading.report
    client_report = reading.client_report
    with st.expander("How it was read: every guess, and all that was changed or left out"):
        left, right = st.columns(2)
        with left:
            messages.bullets([*_facts(report, ""), *_facts(client_report, "Client table: "), *reading.network.notes])
        with right:
            preview(report, "The first rows of the ties")
            preview(client_report, "The first rows of the client table")
            for side, ids in {**report.names.unmatched, **client_report.names.unmatched}.items():
                st.dataframe(pd.DataFrame({side: ids}), hide_index=True, height=min(220, 38 + 35 * len(ids)), alt=side)


def preview(report: Report, title: str) -> None:
    if report.layout.preview:
        st.caption(title)
        st.dataframe(pd.DataFrame(report.layout.preview).head(5), hide_index=True, row_height=28, alt=title)


def _facts(report: Report, prefix: str) -> list[str]:
    details = [report.format]
    if report.file.sheet:
        details.append(f"sheet {words.quoted(report.file.sheet)}")
    details.append(report.file.encoding)
    if report.file.separator:
        details.append(f"separated by {report.file.separator}")
    if report.layout.header_row:
        details.append(f"header in row {report.layout.header_row}")
    facts = [", ".join(filter(None, details))]
    if report.taken:
        facts.append("Took " + ", ".join(f"{role} from {words.quoted(name)}" for role, name in report.taken.items()))
    return [f"{prefix}{fact}." for fact in facts if fact]
