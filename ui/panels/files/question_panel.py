"""The question about a table's two ends: its first rows, the choice, and what that choice would give."""

from collections.abc import Sequence
from typing import Literal

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.base import words
from core.base.arrays import digest
from core.base.columns import names
from core.networks.network import Network
from core.readers import ReadError, Reading, ReadOptions
from core.readers.options import CLIENT_TABLE, NO_COLUMN
from core.readers.reading import top_protectors
from core.readers.report import Layout, Question
from core.workspace import actions, questions
from core.workspace.workspace import Workspace

from ... import messages
from ...session import state
from . import override_panel

SHOWN_ROWS = 5
# The tints of the source, the target and the weight. They suit both themes, and match the labels' colours.
_TINTS = ("rgba(28, 131, 225, 0.18)", "rgba(255, 164, 33, 0.22)", "rgba(128, 132, 149, 0.18)")


def show(workspace: Workspace) -> None:
    """Show the open question. Nothing changes until the user takes an answer."""
    question = questions.open_question(workspace)
    file = questions.file_in_question(workspace)
    if question is None or file is None or workspace.refusal is None:
        return
    error = workspace.refusal.error
    layout = error.report.layout
    key = f"question_{digest(file.upload.digest, tuple(layout.columns))[:12]}"
    with st.container(border=True, key="question"):
        if question.ends:
            st.subheader("Who depends on whom?", anchor=False)
            messages.say(f"Several columns of {words.quoted(file.name)} could name the two firms of a tie. Pick them.")
            _ask(workspace, question, layout, key)
        else:
            st.subheader("Is this a list of clients?", anchor=False)
            messages.say(str(error))
            _first_rows(layout, [])
            _offer_clients(workspace, "Yes, read it as a list of clients", is_only_answer=True)
    if not question.file_name:
        override_panel.show(workspace.held, error.report, error.client_report, expanded=False)


def _ask(workspace: Workspace, question: Question, layout: Layout, key: str) -> None:
    rows = st.container()
    source, target, weight = _choices(question, key)
    changes: dict[str, object] = {"source": source, "target": target, "weight": weight}
    if not layout.header_row and layout.columns[0] == "column 1":
        st.caption("No row was taken for headings. If one is, set the header row under “Change how it is read”.")
    with rows:
        _first_rows(layout, [source, target, weight])
    options = None
    if source and target:
        try:
            reading, options = questions.try_answer(workspace, changes, state.context())
            _outcome(reading, options)
        except ReadError as error:
            messages.warning(str(error))
    with st.container(horizontal=True, vertical_alignment="center"):
        answer = (actions.answer, options)
        st.button("Use these ties", type="primary", disabled=options is None, on_click=state.later, args=answer)
        if question.may_list_clients:
            _offer_clients(workspace, "It only lists clients", is_only_answer=False)


def _choices(question: Question, key: str) -> tuple[str | None, str | None, str]:
    """Show the lists of columns, and return the source, the target and the weight that are chosen."""
    source_key, target_key = f"{key}_source", f"{key}_target"
    st.session_state.setdefault(source_key, question.source)
    st.session_state.setdefault(target_key, question.target)

    def swap() -> None:
        chosen = st.session_state
        chosen[source_key], chosen[target_key] = chosen[target_key], chosen[source_key]

    def keep_apart(changed: str, other: str) -> None:
        if st.session_state[other] not in question.ends.get(st.session_state[changed], question.ends):
            st.session_state[other] = None

    def pick(colour: str, name: str, meaning: str, own: str, other: str) -> str | None:
        with _titled(colour, name, meaning):
            return st.selectbox(
                name,
                list(question.ends),
                None,
                key=own,
                placeholder="Pick a column",
                on_change=keep_apart,
                args=(own, other),
                label_visibility="collapsed",
            )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        source = pick("blue", "Provider", "protects the other", source_key, target_key)
        st.button("Swap", icon=":material/swap_horiz:", type="tertiary", on_click=swap)
        target = pick("orange", "Client", "depends on it", target_key, source_key)
        weights = [name for name in question.weights if name not in (source, target)]
        weight = NO_COLUMN
        if weights:
            titles = {NO_COLUMN: "Every row counts 1"} | {name: name for name in weights}
            start = list(titles).index(names.find_weight(weights) or NO_COLUMN)
            with _titled("gray", "Weight", "of each tie"):
                weight = st.selectbox(
                    "Weight of each tie",
                    list(titles),
                    start,
                    titles.__getitem__,
                    f"{key}_weight",
                    label_visibility="collapsed",
                )
    return source, target, weight


def _titled(colour: str, name: str, meaning: str) -> DeltaGenerator:
    """Return a place for a list, under a title in its column's colour. A screen reader would spell out such a label."""
    place = st.container(width=250, gap="xxsmall")
    place.markdown(f":{colour}-background[**{name}**] {meaning}")
    return place


def _first_rows(layout: Layout, chosen: Sequence[str | None]) -> None:
    """Show the first rows, with the chosen columns tinted."""
    rows = pd.DataFrame(layout.preview).head(SHOWN_ROWS)
    tints = {name: f"background-color: {tint}" for name, tint in zip(chosen, _TINTS, strict=False)}
    tinted = rows.style.apply(lambda column: [tints.get(column.name, "")] * len(column))
    st.dataframe(tinted, hide_index=True, row_height=30, alt="The first rows of the file")


def _outcome(reading: Reading, options: ReadOptions) -> None:
    network = reading.network
    counts = f"{words.count(network.size, 'firm')} and {words.count(network.tie_count, 'tie')}"
    with st.container(gap="xsmall"):
        st.markdown(f"**{messages.plain(reading.sentence or '')}** In all, {counts}.")
        protectors(network)
        relation = reading.report.taken.get("relation")
        messages.captions(
            [
                relation and f"{words.quoted(relation)} says which way each row runs, whichever column comes first.",
                "Rows that lack an end or a usable weight are skipped." if options.skip_broken else None,
                *reading.report.warnings,
            ]
        )


def protectors(network: Network) -> None:
    """Show the three firms that protect the most others, among which a wrong direction stands out."""
    firms = top_protectors(network)
    if firms and not network.undirected:
        listed = " ".join(f":blue-badge[{messages.escape(name[:60])} protects {count:,}]" for name, count in firms)
        st.markdown(f"The most depended on: {listed}")


def _offer_clients(workspace: Workspace, label: str, *, is_only_answer: bool) -> None:
    """Show the button that reads the file as a client table, if it can be read so."""
    try:
        _, options = questions.try_answer(workspace, {"shape": CLIENT_TABLE}, state.context())
    except ReadError:
        return
    kind: Literal["primary", "secondary"] = "primary" if is_only_answer else "secondary"
    st.button(label, type=kind, on_click=state.later, args=(actions.answer, options))
