"""Each column of the client table, with a sample and the role that it plays."""

import streamlit as st

from core.base import words
from core.base.arrays import digest
from core.readers import Report
from core.readers.roles import ROLE_TITLES
from core.workspace.inputs import Inputs

from ... import messages
from ...session import state

MAX_COLUMNS = 40
_TITLES = {"": "For grouping only", **ROLE_TITLES}


def show(inputs: Inputs, report: Report) -> None:
    """Show a drop-down list of roles for each column, with a sample of its cells."""
    if not report.columns:
        return
    roles = {column: role for role, column in reversed(report.taken.items())} | report.layout.roles

    def changed(column: str, key: str) -> None:
        options = inputs.options.with_column_as(column, st.session_state[key], roles)
        state.reread({"client_columns": options.client_columns})

    st.markdown("**What each column of your client table is**")
    shown = [name for place, name in enumerate(report.columns[:200]) if place < MAX_COLUMNS or name in roles]
    with st.container(horizontal=True):
        for column in shown:
            key = f"role_{digest(column)[:12]}"
            role = st.session_state[key] = roles.get(column, "")
            with st.container(width=200, gap=None):
                st.selectbox(
                    messages.escape(column),
                    list(_TITLES),
                    list(_TITLES).index(role),
                    _TITLES.__getitem__,
                    key,
                    on_change=changed,
                    args=(column, key),
                )
                if sample := report.layout.samples.get(column):
                    st.caption(messages.escape(f"such as {words.quoted(sample)}"))
