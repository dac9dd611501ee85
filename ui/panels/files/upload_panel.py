"""One place to drop a visitor's files, and what became of them."""

import pandas as pd
import streamlit as st

from core.base import limits, words
from core.output.files.csv_file import to_csv
from core.output.files.workbook import to_workbook
from core.readers import Reading, Report
from core.readers.intake import Part
from core.workspace import actions, questions
from core.workspace.examples.templates import client_template, tie_template
from core.workspace.inputs import PART_TITLES, Inputs
from core.workspace.workspace import Refusal, Workspace

from ... import frame, messages, widgets
from ...session import compute, state
from . import check_panel, columns_panel, override_panel, question_panel


def show() -> None:
    """Show the box, the files that are held, and the check of their reading or its refusal."""
    workspace = state.workspace()
    label = "Your files, in any order or all at once"
    if workspace.held.files:
        label += ". A newer file of the same kind replaces the one below"
    widgets.uploader(label, "files", state.drop, multiple=True)
    _list_files(workspace)
    if questions.open_question(workspace):
        question_panel.show(workspace)
    elif workspace.refusal:
        _show_refusal(workspace.refusal)
    elif not workspace.is_own:
        _advice()
    elif workspace.reading is None:
        check_panel.without_files(compute.network())
        _advice()
    else:
        _show_reading(workspace.reading, workspace.inputs)


def _show_refusal(refusal: Refusal) -> None:
    error = refusal.error
    messages.refusal(error, "upload", state.reread)
    st.caption("Nothing has changed: your previous network and settings are still in use.")
    report = error.client_report if error.client_report.layout.preview else error.report
    _preview(report, "The first rows, as far as they were read")
    check_panel.rates(refusal.inputs.options, error.client_report)
    columns_panel.show(refusal.inputs, error.client_report)
    override_panel.show(refusal.inputs, error.report, error.client_report, expanded=True)


def _show_reading(reading: Reading, inputs: Inputs) -> None:
    network = compute.network()
    check_panel.show(network, reading, inputs)
    with st.container(horizontal=True, vertical_alignment="center"):
        if inputs.of_part(Part.RENEWAL_LOG, Part.HISTORY):
            frame.next_step("evidence", "All is right: see what your evidence says", "_checked")
        else:
            frame.next_step(frame.HOME, "All is right: see it on the Dashboard", "_checked")
            if network.is_book:
                frame.link("prices", "Go straight to the price list")
    _reading_details(reading)
    override_panel.show(inputs, reading.report, reading.client_report, expanded=False)


def _reading_details(reading: Reading) -> None:
    """Show how an upload was read: every guess, the first rows and the unmatched names."""
    report = reading.report
    client_report = reading.client_report
    with st.expander("How it was read: every guess, and all that was changed or left out"):
        left, right = st.columns(2)
        with left:
            messages.bullets([*_facts(report, ""), *_facts(client_report, "Client table: "), *reading.network.notes])
        with right:
            _preview(report, "The first rows of the ties")
            _preview(client_report, "The first rows of the client table")
            for side, ids in {**report.names.unmatched, **client_report.names.unmatched}.items():
                st.dataframe(pd.DataFrame({side: ids}), hide_index=True, height=min(220, 38 + 35 * len(ids)), alt=side)


def _preview(report: Report, title: str) -> None:
    """Show the first five rows of a table as they were read."""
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


def _advice() -> None:
    st.markdown(
        "- **Ties:** two columns, such as *Client* and *Depends On*, or a graph file. That is all that you need.\n"
        "- **Clients:** an id with a name, a group or other columns. For a vendor's book, a CRM or billing export with "
        "a price and seats or other usage, or invoice lines.\n"
        "- **Costs:** two columns, such as *Product* and *Unit Cost*.\n"
        "- **Evidence:** past renewal offers with their outcomes, or past invoices."
    )
    st.caption(
        f"Excel, CSV, OpenDocument, Parquet, graph files or a saved scenario, up to {limits.for_app().upload_mb:,} MB. "
        "Your files stay in this server's memory, and are never written to its disk."
    )
    with st.container(horizontal=True):
        widgets.download("Ties template", "ties.csv", lambda: to_csv(tie_template()), type="tertiary")
        widgets.download("Client table template", "clients.csv", lambda: to_csv(client_template()), type="tertiary")
        widgets.download(
            "Both in one workbook",
            "network.xlsx",
            lambda: to_workbook({"Ties": tie_template(), "Clients": client_template()}),
            type="tertiary",
        )


def _list_files(workspace: Workspace) -> None:
    """Show each file with its part, and a way to remove it."""
    inputs = workspace.held
    with st.container(horizontal=True, vertical_alignment="center"):
        for file in workspace.inputs.files_not_in(inputs):
            with st.container(border=True, width="content"):
                st.markdown(f"**Still in use:** {messages.escape(file.name)}")
        for upload in inputs.uploads:
            parts = " and ".join(PART_TITLES[file.part].lower() for file in inputs.files_of(upload)).capitalize()
            if not workspace.inputs.files_of(upload):
                parts = "Not read yet"
            with st.container(border=True, horizontal=True, vertical_alignment="center", width="content", gap="small"):
                st.markdown(f"**{parts}:** {messages.escape(upload.name)}", width="content")
                key = f"remove_{upload.digest[:12]}"
                st.button("Remove", key, type="tertiary", on_click=state.later, args=(actions.remove, upload))
        if inputs.has_second_table and len(inputs.of_part(Part.TIES)) == len(inputs.of_part(Part.CLIENTS)) == 1:
            icon = ":material/swap_horiz:"
            st.button(
                "Swap clients and ties", type="tertiary", icon=icon, on_click=state.later, args=(actions.swap_parts,)
            )
    has_book = workspace.own_network is not None and workspace.own_network.is_book and not inputs.is_example
    if inputs.of_part(Part.COSTS) and not has_book:
        messages.info("The costs by product count once you have a customer list with a column of products.")
