"""What a new book starts with, shown as ours until the visitor changes it."""

import streamlit as st

from core.workspace import starting
from core.workspace.settings import SETTINGS

from ... import messages
from ...session import state

_MARK = ":orange-badge[Our judgement]"


def caption(name: str, text: str) -> None:
    """Show the text under a control, with the origin of a value that is still the starting one."""
    start = _untouched().get(name)
    if start is None:
        st.caption(text)
    elif start.basis == starting.JUDGEMENT:
        st.caption(f"{_MARK} {text}")
    else:
        st.caption(f"{text} {start.basis}.")


def summary() -> None:
    """Show every starting value in one place."""
    starts = _untouched()
    if not starts:
        return
    lines = []
    for name, start in starts.items():
        basis = _MARK if start.basis == starting.JUDGEMENT else f"{start.basis}."
        lines.append(f"- {SETTINGS[name].title.removesuffix(' (ε)')}: **{messages.escape(start.shown)}**. {basis}")
    with st.container(border=True):
        st.markdown("**What we assume until you say otherwise.** Change it beside the price list.")
        st.markdown("\n".join(lines))


def _untouched() -> dict[str, starting.Start]:
    workspace = state.workspace()
    return starting.untouched(workspace.starting, workspace.chosen, workspace.values) if workspace.is_own else {}
