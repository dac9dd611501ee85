"""Building a network by hand: paste ties, or edit the tables of ties and clients, with undo."""

from collections.abc import Callable

import streamlit as st

from core import limits
from core.errors import SpilloverError
from core.networks import editing
from core.networks.network import Network

from . import messages, workspace
from .cache import cached, working
from .workspace import Own

MOST_EDITED_ROWS = 30_000
_BLANK, _ROUND = "editor_blank", "editor_round"


def show(network: Network) -> None:
    base = None if st.session_state.get(_BLANK) == network.digest else network
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Undo", icon=":material/undo:", on_click=_undo, disabled=base is not None and not workspace.can_undo()
        )
        st.button("Start from nothing", on_click=_start_blank, args=(network,), disabled=base is None)
        messages.captions([f"You are editing {base.name}." if base else "Add the first ties of a new network."])
    # New keys after each accepted edit give fresh tables. A refused edit keeps its key, and so what was typed.
    version = f"{base.digest[:16] if base else ''}_{st.session_state.get(_ROUND, 0)}"
    with st.form("paste"):
        text = st.text_area(
            "Paste or type ties, one on each line: source, target and an optional weight",
            placeholder="Cloud host, Shop, 2\nCloud host -> Clinic",
            key=f"pasted_{version}",
            max_chars=2_000_000,
        )
        if st.form_submit_button("Add these ties", type="primary"):
            _apply(lambda: editing.with_pasted(text, base, limits.for_app()), network)
    if base is not None and max(base.size, base.tie_count) > MOST_EDITED_ROWS:
        st.caption(
            f"Tables of more than {MOST_EDITED_ROWS:,} rows are not edited here. Edit the file and upload it again."
        )
    else:
        _tables(base, network, version)
    if base is not None and (own := workspace.in_use()) and own.reading is None:
        messages.captions(base.notes)


def _tables(base: Network | None, network: Network, version: str) -> None:
    ties, clients = cached(editing.tables)(base)
    with st.form("tables"):
        left, right = st.columns([2, 3])
        left.markdown("**Ties**: the source influences the target")
        right.markdown("**Clients**: all but the id is optional")
        weight = {"weight": st.column_config.NumberColumn(default=1.0)}
        ties = left.data_editor(
            ties,
            key=f"ties_{version}",
            num_rows="dynamic",
            height=320,
            column_config=weight,
            placeholder="",
            alt="Ties",
        )
        clients = right.data_editor(
            clients, key=f"clients_{version}", num_rows="dynamic", height=320, placeholder="", alt="Clients"
        )
        st.caption("Add a row at the bottom. To delete rows, tick them at the left and press Delete.")
        if st.form_submit_button("Apply the changes", type="primary"):
            _apply(lambda: editing.from_tables(ties, clients, base, limits.for_app()), network)


def _apply(edit: Callable[[], Network], network: Network) -> None:
    try:
        with working("Applying the changes"):
            edited = edit()
    except SpilloverError as error:
        st.error(messages.plain(str(error).partition(", or skip")[0].partition(", or drop")[0].rstrip(".") + "."))
        return
    if not workspace.in_use():
        workspace.adopt(Own(network))  # so that the first undo brings the example back
    workspace.adopt(Own(edited))
    _next_round()
    st.rerun()


def _start_blank(network: Network) -> None:
    st.session_state[_BLANK] = network.digest


def _undo() -> None:
    if not st.session_state.get(_BLANK):
        workspace.undo()
    _next_round()


def _next_round() -> None:
    st.session_state[_BLANK] = None
    st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1
