"""One place to drop a visitor's files, and what became of them."""

from dataclasses import replace

import streamlit as st

from core import limits, words
from core.exports.csv_file import to_csv
from core.exports.workbook import to_workbook
from core.readers import Upload
from core.sources.templates import client_template, tie_template

from .. import frame, messages, widgets
from ..session import workspace
from ..session.workspace import Files
from . import check_panel, override_panel, reading_panel


def show() -> None:
    widgets.uploader(
        "Your customer list, who depends on whom, or both, in any order", "files", workspace.drop, several=True
    )
    refused, own = workspace.refusal(), workspace.in_use()
    if files := workspace.files():
        _in_use(files)
    if refused:
        messages.refusal(refused.error, "upload", workspace.reread)
        st.caption("Nothing has changed: your previous network and settings are still in use.")
        reading_panel.preview(
            refused.error.client_report if refused.error.client_report.preview else refused.error.report,
            "The first rows, as far as they were read",
        )
        if not refused.is_scenario:
            check_panel.rates(refused.files.options, refused.error.client_report)
            check_panel.columns(refused.files, refused.error.client_report)
            override_panel.show(refused.files, refused.error.report, refused.error.client_report, expanded=True)
    elif own and own.reading and own.files:
        check_panel.show(own.reading, own.files)
        frame.next_step("prices", "All is right: see the price list", "_checked")
        reading_panel.show(own.reading)
        override_panel.show(own.files, own.reading.report, own.reading.client_report, expanded=False)
    else:
        if own:
            check_panel.without_files(own.network)
        _advice()


def _advice() -> None:
    st.markdown(
        "- **Customers:** a CRM or billing export, with a name, a price and seats or other usage. Or invoice lines.\n"
        "- **Ties:** two columns, such as *Client* and *Depends On*. Or add that column to the customer list."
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


def _in_use(files: Files) -> None:
    if files.clients is None:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        named = f"Ties from {words.quoted(files.ties.name)}, clients from {words.quoted(files.clients.name)}."
        st.caption(messages.escape(named), width="content")
        if isinstance(files.ties, Upload):
            st.button(
                "Swap them",
                type="tertiary",
                icon=":material/swap_horiz:",
                on_click=workspace.submit,
                args=(Files(files.clients, files.ties),),
            )
        alone = replace(files, clients=None, options=files.options.for_new_client_table(keep_rules=False))
        st.button(
            "Remove the client table",
            type="tertiary",
            icon=":material/close:",
            on_click=workspace.submit,
            args=(alone,),
        )
