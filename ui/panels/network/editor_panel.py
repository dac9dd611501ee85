"""Building a network by hand: paste ties, or edit the tables of ties and clients, with undo."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from core.base import limits, words
from core.base.errors import SpilloverError
from core.networks.network import Network
from core.readers.billing.check import head_count
from core.workspace import drawing
from core.workspace.editing import editing

from ... import frame, messages
from ...server import tenancy
from ...server.cache import cached, working
from ...session import state
from . import picture_panel

MAX_EDITED_ROWS = 30_000
_BLANK = "editor_blank"
_ROUND = "editor_round"
_DRAFT = "editor_draft"
_HEADINGS = {
    "id": "Id",
    "label": "Name",
    "alpha": "Base demand (α)",
    "price": "Today's price",
    "usage": "Today's usage",
}


@dataclass
class _Draft:
    """Edits to the tables that are not yet applied.

    A grid forgets its edits when it leaves the screen, so the next one starts from the edited tables.
    """

    version: str
    start: tuple[pd.DataFrame, pd.DataFrame]
    edited: tuple[pd.DataFrame, pd.DataFrame]
    mount: int = 0


def show(network: Network) -> bool:
    """Show the editor.

    Return whether the network is in use as it is shown: not set aside for a new one, and with no draft.
    """
    base = None if st.session_state.get(_BLANK) == network.digest else network
    with st.container(horizontal=True, vertical_alignment="center"):
        can_undo = base is None or bool(state.history().past)
        st.button("Undo", icon=":material/undo:", on_click=_undo, disabled=not can_undo)
        st.button("Start from nothing", on_click=start_blank, args=(network,), disabled=base is None)
        if base is not None and state.workspace().is_own:
            frame.next_step(frame.HOME, "See it on the Dashboard", "_built")
        messages.captions([_status(base)])
    # New keys after each accepted edit give fresh tables. A refused edit keeps its key, and so what was typed.
    version = f"{base.digest[:16] if base else ''}_{st.session_state.get(_ROUND, 0)}"
    typing, pictures = st.columns([1, 3])
    with typing:
        text = _typed_ties(version)
        is_added = st.button("Add these ties", type="primary")
        refusals = st.container()
    tables = _tables(base, version)
    is_applied = tables is not None and st.button("Apply the changes", type="primary")
    has_edited_tables = tables is not None and _is_changed(base, tables)
    has_draft = bool(text.strip()) or has_edited_tables
    is_example = base is not None and not state.workspace().is_own and not has_edited_tables
    replaces_example = is_example and editing.names_nobody_in(network, text, limits.for_app())

    def edited() -> Network:
        if replaces_example:
            return editing.edited(None, None, text, limits.for_app())
        return editing.edited(base, tables, text, limits.for_app())

    if is_added or is_applied:
        with refusals if is_added else st.container():
            _apply(edited, is_new=base is None or replaces_example)
    with pictures:
        _preview(base, edited if has_draft else None)
    return base is not None and not has_draft


def _status(base: Network | None) -> str:
    if base is None:
        return "Add the first ties of a new network."
    if state.workspace().is_own:
        return f"You are editing {words.quoted(base.name)}."
    return f"Type ties of your own to start a new network, or name a client of {words.quoted(base.name)} to edit it."


def _typed_ties(version: str) -> str:
    text = st.text_area(
        "Paste or type ties, one on each line: who protects, whom, and an optional weight",
        placeholder="Cloud host, Shop, 2\nCloud host -> Clinic",
        key=f"pasted_{version}",
        height=280,
        max_chars=2_000_000,
        persist_state="session",
    )
    tenancy.hold("editor_text", text or None, always=True)
    return text


def _preview(base: Network | None, draft: Callable[[], Network] | None) -> None:
    """Show the draft, or the base while there is none that can be read."""
    shown = base
    if draft is not None:
        try:
            with working("Reading the changes"):
                shown = draft()
        except SpilloverError as error:
            messages.captions([f"Your changes are not shown yet. {error}"])
    if shown is None:
        st.caption("Type a few ties, such as “A, B”. Their pictures and their curve appear here.")
        return
    messages.captions([f"{cached(head_count)(shown)}."])
    picture_panel.preview(shown)


def _is_changed(base: Network | None, tables: tuple[pd.DataFrame, pd.DataFrame]) -> bool:
    original = cached(editing.tables)(base)
    return not all(new.equals(old) for new, old in zip(tables, original, strict=True))


def _tables(base: Network | None, version: str) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    if base is not None and max(base.size, base.tie_count) > MAX_EDITED_ROWS:
        st.caption(f"Tables of over {MAX_EDITED_ROWS:,} rows are not edited here. Edit the file and upload it again.")
        return None
    original = cached(editing.tables)(base)
    draft = st.session_state.get(_DRAFT)
    if draft is None or draft.version != version:
        draft = st.session_state[_DRAFT] = _Draft(version, original, original)
    elif f"ties_{version}_{draft.mount}" not in st.session_state:
        draft.start = draft.edited
        draft.mount = draft.mount + 1
    (ties, clients) = draft.start
    version = f"{version}_{draft.mount}"
    left, right = st.columns([2, 3])
    left.markdown("**Ties**: the source influences the target")
    right.markdown("**Clients**: all but the id is optional")
    grid_options: dict[str, Any] = {"num_rows": "dynamic", "height": 320, "placeholder": ""}
    tie_columns = {
        "source": st.column_config.TextColumn("Source"),
        "target": st.column_config.TextColumn("Target"),
        "weight": st.column_config.NumberColumn("Weight", default=1.0, min_value=0.0),
    }
    client_columns: dict[str, Any] = {
        **_HEADINGS,
        "beta": st.column_config.NumberColumn("Saturation (β)", min_value=1e-12),
    }
    ties = left.data_editor(ties, key=f"ties_{version}", column_config=tie_columns, alt="Ties", **grid_options)
    clients = right.data_editor(
        clients, key=f"clients_{version}", column_config=client_columns, alt="Clients", **grid_options
    )
    draft.edited = ties, editing.with_new_rows_apart(clients, draft.start[1], len(original[1]))
    is_changed = _is_changed(base, draft.edited)
    tenancy.hold(_DRAFT, draft.edited if is_changed else None, always=True)
    advice = "Click the empty row to add one; tick rows at the left and press Delete to remove them."
    if is_changed:
        advice += " **Your changes are kept, but count only once you apply them.**"
    st.caption(advice)
    return draft.edited


def _apply(edit: Callable[[], Network], *, is_new: bool) -> None:
    try:
        with working("Applying the changes"):
            edited = edit()
    except SpilloverError as error:
        st.error(messages.plain(str(error)))
        return
    if state.apply(drawing.start_with if is_new else drawing.edit, edited):
        _reset_editor()
    st.rerun()


def start_blank(network: Network) -> None:
    """Set the network aside, so that the next ties begin a new one."""
    st.session_state[_BLANK] = network.digest


def _undo() -> None:
    if not st.session_state.get(_BLANK):
        state.undo()
    _reset_editor()


def _reset_editor() -> None:
    st.session_state[_BLANK] = None
    st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1
