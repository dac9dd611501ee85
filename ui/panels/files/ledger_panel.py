"""The book's revenue against the user's own figure, and how it follows from the file."""

from datetime import date

import pandas as pd
import streamlit as st

from core.base import words
from core.base.arrays import digest
from core.readers import ReadOptions, Report
from core.readers.billing.ledger import matching
from core.readers.billing.ledger.ledger import Ledger
from core.workspace.context import Context
from core.workspace.inputs import Inputs
from core.workspace.reading import read_files

from ... import controls, messages, widgets
from ...server.cache import cached
from ...session import state

MAX_ROWS = 200
MAX_READINGS = 4


def show(inputs: Inputs, report: Report) -> None:
    """Show the check against the user's revenue, the steps from the file's total, and the values to leave out."""
    ledger = report.ledger
    if ledger is None:
        return
    _as_of_control(inputs.options, ledger)
    _revenue_check(ledger)
    if ledger.line_revenue.revenue is None:
        return
    with st.expander("From the file's total to this revenue", key="bridge_open", on_change="rerun") as bridge:
        if bridge.open:
            _bridge(ledger)
    with st.expander("Revenue by a column's values: leave any out", key="values_open", on_change="rerun") as values:
        if values.open:
            _by_value(inputs.options, ledger)


def _as_of_control(options: ReadOptions, ledger: Ledger) -> None:
    """Show the choice of the day on which to take the book, for invoices over many periods."""

    def changed() -> None:
        day = st.session_state["as_of"]
        state.reread({"as_of": day.isoformat() if day else None})

    if options.as_of:
        st.session_state["as_of"] = date.fromisoformat(options.as_of)
        about = "Only the lines that run on this day count. Clear it to take all."
        st.date_input(
            "The book on",
            value=None,
            min_value=date(1970, 1, 1),
            max_value=date(2199, 12, 31),
            key="as_of",
            help=about,
            on_change=changed,
            width=220,
        )
    elif ledger.latest_day:
        label = f"Take the book on {words.day(ledger.latest_day)}"
        st.button(label, type="primary", on_click=state.reread, args=({"as_of": ledger.latest_day},))


def _revenue_check(ledger: Ledger) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        expected = controls.number("own_revenue", format="%.2f", step=0.01, placeholder="Such as your MRR", width=260)
        answer = st.container(width="stretch")
    if not expected:
        return
    with answer:
        if matching.is_exact(ledger.revenue, expected):
            st.success("It matches.", icon=":material/check:")
        elif matching.fits(ledger.revenue, expected):
            st.success(f"It matches to within 0.5%: the book is {_difference_in_words(ledger.revenue, expected)}.")
        else:
            _mismatch(ledger, expected)


def _difference_in_words(revenue: float, expected: float) -> str:
    share = revenue / expected - 1
    return f"{words.percent(abs(share))} {'higher' if share > 0 else 'lower'}"


def _other_readings(inputs: Inputs, expected: float, context: Context) -> list[tuple[str, float, dict[str, object]]]:
    """Return the name, the revenue and the options of each reading that gives the user's figure."""
    reading = read_files(inputs, context)
    ledger = reading.client_report.ledger if reading else None
    assert ledger is not None
    matches = matching.matches(ledger, expected)[:MAX_READINGS]
    return [(match.text, match.ledger.revenue, match.changes_from(ledger.lines.options)) for match in matches]


def _mismatch(ledger: Ledger, expected: float) -> None:
    readings = cached(_other_readings, "Trying other readings")(state.workspace().inputs, expected, state.context())
    text = f"It does not match: the book is {_difference_in_words(ledger.revenue, expected)}."
    if not readings:
        messages.warning(f"{text} No other reading gives your figure. Look at the steps and the columns below.")
        return
    if not any(matching.is_exact(revenue, expected) for _, revenue, _ in readings):
        messages.warning(f"{text} No reading gives your very figure. {matching.ONLY_CLOSE}")
    elif len(readings) == 1:
        messages.warning(f"{text} This reading gives your figure:")
    else:
        messages.warning(f"{text} Say which of these readings is right:")
    for number, (change, revenue, options) in enumerate(readings):
        is_exact = matching.is_exact(revenue, expected)
        label = (
            f"Read it with {change}"
            if is_exact
            else f"Read it with {change} ({_difference_in_words(revenue, expected)})"
        )
        st.button(
            messages.escape(label),
            f"offer_{number}",
            type="primary" if is_exact else "secondary",
            on_click=state.reread,
            args=(options,),
        )


def _bridge(ledger: Ledger) -> None:
    steps = ledger.bridge()
    revenue = words.titled("Revenue", ledger.line_revenue.currency)
    rows = [(each.step, each.rows, each.revenue) for each in steps]
    table = pd.DataFrame([*rows, ("The book", None, ledger.revenue)], columns=["Step", "Rows", revenue])
    widgets.table(table, {revenue: "%,.2f"}, height="content", alt="From the file's total to the book's revenue")
    names = [each.step for each in steps[1:]]
    if step := st.selectbox("Show the rows of a step", names, None, placeholder="Choose a step", width=300):
        widgets.table(ledger.rows_in(step, MAX_ROWS), alt="The rows of the step")
        st.caption(f"At most {MAX_ROWS} rows are shown.")


def _by_value(options: ReadOptions, ledger: Ledger) -> None:
    def toggle(pair: tuple[str, str]) -> None:
        others = tuple(each for each in options.leave_out if each != pair)
        state.reread({"leave_out": others if pair in options.leave_out else (*others, pair)})

    if not ledger.categories:
        st.caption("No column has few enough values.")
        return
    column = st.selectbox("Column", ledger.categories, key="value_column", width=300)
    for each in ledger.by_value(column):
        pair = (column, each.value)
        key = f"value_{digest(pair)[:12]}"
        is_counted = pair not in options.leave_out
        st.session_state[key] = is_counted
        revenue = words.amount(each.revenue, ledger.line_revenue.currency) if is_counted else "left out"
        label = f"{words.quoted(each.value) if each.value else 'Empty'}: {words.count(each.rows, 'row')}, {revenue}"
        st.checkbox(messages.escape(label), is_counted, key, on_change=toggle, args=(pair,))
