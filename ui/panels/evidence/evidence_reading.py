"""The controls that a log and a history share: their files, the role of each column, and what to control for."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from core.readers import Report
from core.readers.intake import Part
from core.workspace import actions
from core.workspace.evidence import Records, generated_records

from ... import widgets
from ...session import state

# How a remedy starts the name of an option that is about each kind of file.
_PREFIXES = {Part.RENEWAL_LOG: "renewals_", Part.HISTORY: "history_"}


def reread(part: Part, changes: Mapping[str, Any]) -> None:
    """Read the log or the history with other columns, controls, or options for its table."""
    chosen = {name: value for name, value in changes.items() if name in ("columns", "controls", "outcomes")}
    table = {name.removeprefix(_PREFIXES[part]): value for name, value in changes.items() if name not in chosen}
    table.pop("client_columns", None)
    state.later(actions.reread_records, part, chosen | {"table": table})


def uploader(part: Part, label: str, key: str) -> None:
    """Show a box for a log or a history."""
    widgets.uploader(label, key, partial(state.drop, part=part), multiple=True)


def remove_button(records: Records, label: str) -> None:
    """Show a button that removes the files."""

    def remove() -> None:
        for upload in records.uploads:
            state.later(actions.remove, upload)

    st.button(label, on_click=remove)


def generated(part: Part, about: str, noun: str) -> None:
    """Say how an example's log or history was generated, and offer it as a file."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(about, width="stretch")
        arguments = (generated_records, state.get("network"), part)
        widgets.download(f"The generated {noun}", f"generated-{noun}.csv", *arguments, type="tertiary")


def roles(part: Part, records: Records, report: Report, titles: Mapping[str, str]) -> None:
    """Show a list of the columns for each role in `titles`. One that is empty shows the column that was found."""
    chosen = dict(records.options.columns)

    def changed() -> None:
        picked = ((role, st.session_state[_PREFIXES[part] + role]) for role in titles)
        reread(part, {"columns": tuple(pair for pair in picked if pair[1])})

    if not report.columns:
        return
    with st.container(horizontal=True):
        for role, title in titles.items():
            key = _PREFIXES[part] + role
            st.session_state[key] = chosen.get(role) if chosen.get(role) in report.columns else None
            taken = report.taken.get(role) or "None found"
            st.selectbox(title, report.columns, None, key=key, placeholder=taken, on_change=changed, width=200)


def controls(part: Part, records: Records, label: str, columns: Sequence[str]) -> None:
    """Show the choice of columns to control for."""
    key = f"{_PREFIXES[part]}controls"
    offered = list(dict.fromkeys([*columns, *records.options.controls]))
    st.session_state[key] = list(records.options.controls)
    st.multiselect(
        label,
        offered,
        key=key,
        select_all=False,
        on_change=lambda: reread(part, {"controls": tuple(st.session_state[key])}),
    )
