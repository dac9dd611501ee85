"""The controls that a log and a history share: the role of each column, and the columns to control for."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from core.readers import Report

from ...session.evidence_files import Given, Shelf


def roles(shelf: Shelf[Any], source: Given[Any], report: Report, titles: Mapping[str, str]) -> None:
    """A list of the columns for each of the roles in `titles`. One that is empty shows the column that was found."""
    chosen = dict(source.options.columns)

    def changed() -> None:
        picked = ((role, st.session_state[shelf.prefix + role]) for role in titles)
        shelf.change({"columns": tuple(pair for pair in picked if pair[1])})

    if not report.columns:
        return
    with st.container(horizontal=True):
        for role, title in titles.items():
            key = shelf.prefix + role
            st.session_state[key] = chosen.get(role) if chosen.get(role) in report.columns else None
            found = report.taken.get(role) or "None found"
            st.selectbox(title, report.columns, None, key=key, placeholder=found, on_change=changed, width=200)


def controls(shelf: Shelf[Any], source: Given[Any], label: str, columns: Sequence[str]) -> None:
    key = f"{shelf.prefix}controls"
    offered = list(dict.fromkeys([*columns, *source.options.controls]))
    st.session_state[key] = list(source.options.controls)
    st.multiselect(
        label,
        offered,
        key=key,
        select_all=False,
        on_change=lambda: shelf.change({"controls": tuple(st.session_state[key])}),
    )
