"""One place to drop a visitor's files, and what became of them."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core.base import limits
from core.output.files.csv_file import to_csv
from core.output.files.workbook import to_workbook
from core.readers import Report, Upload
from core.readers.files import Files
from core.readers.options import CLIENT_TABLE
from core.workspace.examples.templates import client_template, tie_template

from ... import frame, messages, widgets
from ...session import cost_file, evidence_files, workspace
from . import check_panel, columns_panel, override_panel, reading_panel


def show() -> None:
    label = "Your files, in any order or all at once. Files add up"
    if workspace.wants_another_network():
        label = "New ties replace those that you have. A table of clients is added to them"
    widgets.uploader(label, "files", workspace.drop, multiple=True)
    refused = workspace.refusal()
    own = workspace.in_use()
    _held(workspace.files(), _report(refused, own).layout.shape == CLIENT_TABLE)
    if refused:
        messages.refusal(refused.error, "upload", workspace.reread)
        st.caption("Nothing has changed: your previous network and settings are still in use.")
        reading_panel.preview(
            refused.error.client_report if refused.error.client_report.layout.preview else refused.error.report,
            "The first rows, as far as they were read",
        )
        if not refused.is_scenario:
            check_panel.rates(refused.files.options, refused.error.client_report)
            columns_panel.show(refused.files, refused.error.client_report)
            override_panel.show(refused.files, refused.error.report, refused.error.client_report, expanded=True)
    elif own and own.reading and own.files:
        check_panel.show(own.reading, own.files)
        if any(shelf.uploaded() for shelf in evidence_files.SHELVES):
            frame.next_step("evidence", "All is right: see what your evidence says", "_checked")
        elif own.network.has("price", "usage"):
            with st.container(horizontal=True, vertical_alignment="center"):
                frame.next_step(frame.HOME, "All is right: see it on the Dashboard", "_checked")
                frame.link("prices", "Go straight to the price list")
        else:
            frame.next_step(frame.HOME, "All is right: see it on the Dashboard", "_checked")
        reading_panel.show(own.reading)
        override_panel.show(own.files, own.reading.report, own.reading.client_report, expanded=False)
    else:
        if own:
            check_panel.without_files(own.network)
        _advice()


def _report(refused: workspace.Refusal | None, own: workspace.Own | None) -> Report:
    if refused:
        return refused.error.report
    return own.reading.report if own and own.reading else Report()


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


def _held(files: Files | None, is_lone_table: bool) -> None:
    """Each file with its part, and a way to remove it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        for upload in files.uploads if files else ():
            assert files is not None
            part = _part(upload, files, is_lone_table)
            _chip(part, upload.name, upload.digest[:12], partial(workspace.remove, upload))
        if costs := cost_file.held():
            _chip("Costs by product", costs.name, "costs", cost_file.remove)
        for shelf in evidence_files.SHELVES:
            if given := shelf.uploaded():
                _chip(shelf.noun.capitalize(), given.upload.name, shelf.key, shelf.forget)
        if files and files.clients is not None and isinstance(files.ties, Upload) and not files.earlier_ties:
            swapped = Files(files.clients, files.ties)
            icon = ":material/swap_horiz:"
            st.button("Swap customers and ties", type="tertiary", icon=icon, on_click=workspace.submit, args=(swapped,))
    if costs and costs.is_waiting:
        messages.info("The costs by product count once you have a customer list with a column of products.")


def _part(upload: Upload, files: Files, is_lone_table: bool) -> str:
    if upload is files.returned:
        return "Returned plan"
    if upload is files.clients or (is_lone_table and upload is files.ties):
        return "Customers"
    return "Ties"


def _chip(part: str, name: str, key: str, remove: Callable[[], None]) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", width="content", gap="small"):
        st.markdown(f"**{part}:** {messages.escape(name)}", width="content")
        st.button("Remove", f"remove_{key}", type="tertiary", on_click=remove)
