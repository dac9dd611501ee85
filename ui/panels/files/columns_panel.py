"""Each column of the client table, with a sample and the role that it plays."""

import streamlit as st

from core.base import words
from core.base.arrays import digest
from core.readers import ReadOptions, Report
from core.readers.roles import ROLE_TITLES
from core.workspace.inputs import Inputs

from ... import messages
from ...session import state

MAX_COLUMNS = 40
_LENGTHS = ("1 week", "2 weeks", "1 month", "2 months", "3 months", "6 months", "1 year", "2 years", "one-time")
_TITLES = {"": "For grouping only", **ROLE_TITLES}


def show(inputs: Inputs, report: Report) -> None:
    """Show a drop-down list of roles for each column, with a sample of its cells."""
    if not report.columns:
        return
    roles = {column: role for role, column in reversed(report.taken.items())} | report.layout.roles

    def changed(column: str, key: str) -> None:
        options = inputs.options.with_column_as(column, st.session_state[key], roles)
        state.reread({"client_columns": options.client_columns})

    _answers(inputs.options, report)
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


def _answers(options: ReadOptions, report: Report) -> None:
    """Show a list for each interval that is not known, and for the currency that the user gave to rows with none."""
    given = dict(options.intervals)

    def answered(value: str, key: str) -> None:
        now = given | {value: st.session_state[key]}
        state.reread({"intervals": tuple(pair for pair in now.items() if pair[1])})

    ledger = report.ledger
    values = sorted({*given, *ledger.unknown_intervals}) if ledger and ledger.lines.column("interval") else []
    if not values and not options.empty_currency:
        return
    with st.container(horizontal=True):
        for value in values:
            lengths = list(dict.fromkeys([*_LENGTHS, *given.values()]))
            key = f"interval_{digest(value, lengths)[:12]}"
            st.session_state[key] = given.get(value)
            st.selectbox(
                messages.escape(f"{words.quoted(value) if value else 'No interval'} is a bill for"),
                lengths,
                None,
                key=key,
                placeholder="Choose or type a length",
                accept_new_options=True,
                on_change=answered,
                args=(value, key),
                width=240,
            )
        if options.empty_currency:
            st.session_state["empty_currency"] = options.empty_currency
            st.selectbox(
                "No currency means",
                sorted({*report.currencies, options.empty_currency}),
                key="empty_currency",
                on_change=lambda: state.reread({"empty_currency": st.session_state["empty_currency"]}),
                width=240,
            )
