"""Sharing: the link, and scenario files."""

from functools import partial

import streamlit as st

from core import limits, scenario
from core.networks.network import Network
from core.readers import Upload
from core.settings import OWN

from .. import widgets
from ..session import state, workspace
from ..session.workspace import Files

_FILE = "scenario_file"


def save(network: Network | None, key: str) -> None:
    if state.get("network") == OWN:
        st.caption(
            "**A link does not carry your network**, and a reload forgets it. Save a scenario to keep or share it."
        )
    else:
        st.caption("The address in your browser reproduces this page and its settings. Copy it to share them.")
    if network is not None:
        values, name = state.values(), scenario.file_name(network)
        widgets.download(
            "Save scenario", name, partial(scenario.save, compressed=name.endswith(".gz")), network, values, key=key
        )


def open_file() -> None:
    def opened() -> None:
        if file := st.session_state[_FILE]:
            workspace.submit(Files(Upload(file.name, file.getvalue())))

    st.file_uploader("Open a scenario", key=_FILE, on_change=opened, max_upload_size=limits.for_app().upload_mb)
