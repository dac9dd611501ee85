"""The notes of the visitor's last step, and the buttons that undo and redo steps."""

from collections.abc import Callable

import streamlit as st

from core.base.hints import join_messages

from . import messages
from .session import state

_SHOWN = "notice_shown"


def show(page: str) -> None:
    """Show the notes until the next step, or until the visitor leaves the page on which they appeared."""
    history = state.history()
    shown_notes, shown_on = st.session_state.get(_SHOWN, (None, page))
    if shown_notes is history.notes and shown_on != page:
        state.notify()
        return
    if not history.notes:
        return
    st.session_state[_SHOWN] = history.notes, page
    with st.container(key="notice", horizontal=True, vertical_alignment="center", gap="small"):
        say = messages.info if history.notes_can_be_undone else messages.warning
        say(join_messages(history.notes))
        for alternative in history.alternatives:
            st.button(alternative.label, on_click=state.take_instead, args=(alternative,))
        if history.notes_can_be_undone:
            st.button("Undo", key="undo_notice", on_click=state.undo)
        st.button("Dismiss", type="tertiary", on_click=state.notify)


def carry_over() -> None:
    """Have the notes shown on the next page too, when it is the app that changes the page."""
    st.session_state.pop(_SHOWN, None)


def undo_and_redo() -> None:
    """Show both buttons."""
    history = state.history()
    with st.container(horizontal=True, gap="small"):
        _step_button("undo", state.undo, is_possible=bool(history.past))
        _step_button("redo", state.redo, is_possible=bool(history.future))


def _step_button(name: str, step: Callable[[], None], *, is_possible: bool) -> None:
    icon = f":material/{name}:"
    st.button(name.capitalize(), name, on_click=step, type="tertiary", icon=icon, disabled=not is_possible)
