"""Uploading ties and a client table."""

from dataclasses import replace

import streamlit as st

from core import limits
from core.errors import SpilloverError
from core.exports.csv_file import to_csv
from core.exports.workbook import to_workbook
from core.networks.network import CHOSEN_ROLES
from core.readers import ReadOptions, Upload
from core.readers.options import TABLE_FIELDS
from core.sources.templates import client_template, tie_template

from .. import messages, widgets
from ..session import compute, state, workspace
from ..session.workspace import Files
from . import calibration_panel, override_panel, reading_panel

_TIES, _CLIENTS = "ties_file", "clients_file"


def show() -> None:
    most = limits.for_app().upload_mb
    left, right = st.columns(2)
    with left:
        st.file_uploader("Ties: who influences whom", key=_TIES, on_change=_ties_changed, max_upload_size=most)
        st.caption("CSV, Excel, Parquet, GraphML, GEXF, GML, Pajek, Matrix Market or JSON; zipped or not.")
    with right:
        st.file_uploader("Client table (optional)", key=_CLIENTS, on_change=_clients_changed, max_upload_size=most)
        st.caption("A customer list or invoice lines: a name or id, and any of price, usage, alpha, beta or your own.")
    _templates()
    if refused := workspace.refusal():
        messages.refusal(refused.error, "upload", workspace.reread)
        st.caption("Nothing has changed: your previous network and settings are still in use.")
        reading_panel.preview(refused.error.report, "The first rows, as far as they were read")
        if not refused.is_scenario:
            override_panel.show(refused.files, refused.error.report, refused.error.client_report, expanded=True)
    elif (own := workspace.in_use()) and own.reading and own.files:
        calibration_panel.offer(own.network)
        reading_panel.show(own.reading, own.files.options.direction or own.reading.report.direction)
        override_panel.show(own.files, own.reading.report, own.reading.client_report, expanded=False)
        if own.files.clients and st.session_state.get(_CLIENTS) is None:
            st.button(
                messages.escape(f"Remove the client table {own.files.clients.name}"), on_click=_attach, args=(None,)
            )
    else:
        st.caption("Your files stay in this server's memory, and are never written to its disk.")


def _templates() -> None:
    with st.container(horizontal=True):
        widgets.download("Ties template", "ties.csv", lambda: to_csv(tie_template()), type="tertiary")
        widgets.download("Client table template", "clients.csv", lambda: to_csv(client_template()), type="tertiary")
        widgets.download(
            "Both in one workbook",
            "network.xlsx",
            lambda: to_workbook({"Ties": tie_template(), "Clients": client_template()}),
            type="tertiary",
        )


def _upload(key: str) -> Upload | None:
    file = st.session_state.get(key)
    return None if file is None else Upload(file.name, file.getvalue())


def _ties_changed() -> None:
    if ties := _upload(_TIES):
        # The client table stays for a corrected file of the same name, even if its box was emptied by a page change.
        before, clients = workspace.files(), _upload(_CLIENTS)
        if before and before.clients and not clients:
            if before.ties.name == ties.name:
                clients = before.clients
            else:
                state.notify(f"The client table {before.clients.name} was left off. Upload it again if it fits.")
        workspace.submit(Files(ties, clients, ReadOptions(client_columns=_chosen_columns(before) if clients else ())))
    else:
        workspace.forget_refusal()


def _chosen_columns(files: Files | None) -> tuple[tuple[str, str], ...]:
    """Columns for costs and rules carry over to a revised table, so that no lock or floor is lost unseen."""
    return tuple(pair for pair in files.options.client_columns if pair[0] in CHOSEN_ROLES) if files else ()


def _clients_changed() -> None:
    _attach(_upload(_CLIENTS))


def _attach(clients: Upload | None) -> None:
    """Join a client table to the uploaded ties, or else to the network on screen. None takes it off."""
    if files := workspace.files():
        fresh = {f"client_{name}": getattr(ReadOptions, f"client_{name}") for name in TABLE_FIELDS}
        fresh["client_columns"] = _chosen_columns(files) if clients else ()
        fresh |= {"period": None, "rates": ()}
        workspace.submit(Files(files.ties, clients, replace(files.options, **fresh)))
    elif clients:
        try:
            workspace.submit(Files(compute.network(), clients))
        except SpilloverError as error:
            state.notify(str(error))
