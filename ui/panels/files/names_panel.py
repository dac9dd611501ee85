"""Names that the ties and the client table spell differently, to be joined or kept apart."""

from collections.abc import Sequence

import streamlit as st

from core.base import words
from core.base.arrays import digest
from core.readers import ReadOptions, Report

from ... import messages
from ...session import state

MAX_PAIRS = 200
Pair = tuple[str, str]


def show(options: ReadOptions, report: Report) -> None:
    """Show the names that were joined, are in doubt or are in the ties alone, with controls to settle them."""
    doubts = [pair for pair in report.names.suggested if pair[0] not in options.apart]
    only_in_ties = report.names.unmatched.get("Only in the ties", [])
    if not (report.names.joined or report.names.suggested or only_in_ties):
        return
    counts = {
        "joined despite their spelling": len(report.names.joined),
        "in doubt": len(doubts),
        "in the ties alone": report.names.unmatched_counts.get("Only in the ties", 0),
    }
    title = "Names: " + ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    with st.expander(title, expanded=bool(report.names.joined or report.names.suggested), key="names_open"):
        _tick_boxes(options, report, doubts)
        if doubts:
            with st.container(horizontal=True):
                st.button(
                    f"Join all {len(doubts):,} in doubt", on_click=_join_or_separate, args=(options, doubts, True)
                )
                st.button(
                    "The unticked ones are different firms", on_click=_join_or_separate, args=(options, doubts, False)
                )
        if only_in_ties:
            _by_hand(options, report, only_in_ties)


def _join_or_separate(options: ReadOptions, pairs: Sequence[Pair], joined: bool) -> None:
    settled = {name for name, _ in pairs}
    join = [pair for pair in options.join if pair[0] not in settled]
    apart = [name for name in options.apart if name not in settled]
    if joined:
        join += pairs
    else:
        apart += sorted(settled)
    state.reread({"join": tuple(join), "apart": tuple(apart)})


def _tick_boxes(options: ReadOptions, report: Report, doubts: list[Pair]) -> None:
    pairs = dict.fromkeys([*report.names.suggested[:MAX_PAIRS], *report.names.joined[:MAX_PAIRS]])
    with st.container(height=260 if len(pairs) > 6 else "content", border=False):
        for pair in sorted(pairs, key=lambda pair: (pair not in doubts, pair)):
            key = f"pair_{digest(pair)[:12]}"
            is_joined = st.session_state[key] = pair in report.names.joined
            label = f"{words.quoted(pair[0])} is {words.quoted(pair[1])}"
            if pair in doubts:
                label += "?"
            st.checkbox(
                messages.escape(label),
                is_joined,
                key,
                on_change=_join_or_separate,
                args=(options, [pair], not is_joined),
            )


def _by_hand(options: ReadOptions, report: Report, only_in_ties: list[str]) -> None:
    def join() -> None:
        pair = (st.session_state["join_one"], st.session_state["join_other"])
        if all(pair):
            _join_or_separate(options, [pair], True)

    st.caption("A firm that is in the ties alone is an outside supplier, unless you join it to a client.")
    with st.form("join_by_hand", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox("In the ties", only_in_ties, None, key="join_one", width=260)
        clients = report.names.unmatched.get("Only in the client table", [])
        st.selectbox("In the client table", clients, None, key="join_other", accept_new_options=True, width=260)
        st.form_submit_button("Join them", on_click=join)
