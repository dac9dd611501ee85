"""Sharing: the link, and scenario files."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.networks.network import Network
from core.workspace import scenario
from core.workspace.settings import OWN

from ... import widgets
from ...session import state


def save(network: Network | None, key: str) -> None:
    """Say how to share the work, and offer it as a scenario file."""
    if state.get("network") == OWN:
        text = "**A link does not carry your network**, and a reload forgets it. Save a scenario to keep or share it."
        if network is not None and network.rows is not None:
            text += " It holds every row and column of your customer list."
        if state.workspace().waiting:
            text += " It leaves out the choices that are **not in force** with these files; Prices lists them."
        st.caption(text)
    else:
        st.caption("To share this page and its settings, copy its address.")
    if network is not None:
        values = state.latest()
        positions = state.workspace().positions_on_show(state.context())
        network = replace(network, positions=positions) if positions else network
        name = scenario.file_name(network)
        widgets.download(
            "Save scenario", name, partial(scenario.save, compressed=name.endswith(".gz")), network, values, key=key
        )


def open_file() -> None:
    """Show an upload box for a scenario file."""
    widgets.uploader("Open a scenario", "scenario_file", state.drop)
