"""The book's revenue against the user's own figure, and how it follows from the file."""

from datetime import date

import pandas as pd
import streamlit as st

from core.base import limits, words
from core.base.arrays import digest
from core.networks.network import Network
from core.readers import ReadOptions, Report
from core.readers.billing.check import totals
from core.readers.billing.ledger import matching
from core.readers.billing.ledger.ledger import Ledger
from core.readers.files import Files
from core.workspace.settings import OWN

from ... import messages, widgets
from ...server.cache import cached
from ...session import state, workspace

MAX_ROWS = 200
MAX_READINGS = 4
_OWN = "own_revenue"


def show(files: Files, report: Report) -> None:
    ledger = report.ledger
    if ledger is None:
        return
    _one_day(files.options, ledger)
    _own_figure(files, ledger)
    if ledger.worth.revenue is None:
        return
    with st.expander("From the file's total to this revenue", key="bridge_open", on_change="rerun") as bridge:
        if bridge.open:
            _bridge(ledger)
    with st.expander("Revenue by a column's values: leave any out", key="values_open", on_change="rerun") as values:
        if values.open:
            _by_value(files.options, ledger)


def _one_day(options: ReadOptions, ledger: Ledger) -> None:
    """For invoices over many periods."""

    def changed() -> None:
        day = st.session_state["as_of"]
        workspace.reread({"as_of": day.isoformat() if day else None})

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
        st.button(label, type="primary", on_click=workspace.reread, args=({"as_of": ledger.latest_day},))


def _own_figure(files: Files, ledger: Ledger) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        expected = st.number_input(
            "Your own figure for revenue",
            min_value=0.0,
            max_value=1e15,
            value=None,
            format="%.2f",
            key=_OWN,
            placeholder="Such as your MRR",
            help="One number that you know checks the whole reading. It may be for a month, a quarter or a year.",
            persist_state="session",
            width=260,
        )
        answer = st.container(width="stretch")
    if not expected:
        return
    with answer:
        if matching.is_exact(ledger.revenue, expected):
            st.success("It matches.", icon=":material/check:")
        elif matching.fits(ledger.revenue, expected):
            st.success(f"It matches to within 0.5%: the book is {_apart(ledger.revenue, expected)}.")
        else:
            _mismatch(files, ledger, expected)


def discrepancy(network: Network) -> str | None:
    """That the user's own figure is not the book's revenue for any period."""
    expected = st.session_state.get(_OWN)
    if not expected or state.get("network") != OWN or (book := cached(totals)(network)) is None:
        return None
    if matching.fits_some_period(book.revenue, expected):
        return None
    revenue = words.amount(book.revenue, book.currency) + words.per(book.period)
    own = words.amount(expected, book.currency)
    return f"The book's revenue of {revenue} does not match your own figure of {own}, so the file may be misread."


def _apart(revenue: float, expected: float) -> str:
    share = revenue / expected - 1
    return f"{words.percent(abs(share))} {'higher' if share > 0 else 'lower'}"


def _other_readings(files: Files, expected: float) -> list[tuple[str, float, dict[str, object]]]:
    """Each one's name, revenue and options."""
    ledger = cached(Files.read)(files, limits.for_app()).client_report.ledger
    assert ledger is not None
    found = matching.matches(ledger, expected)[:MAX_READINGS]
    return [(match.text, match.ledger.revenue, match.changes_from(ledger.lines.options)) for match in found]


def _mismatch(files: Files, ledger: Ledger, expected: float) -> None:
    readings = cached(_other_readings, "Trying other readings")(files, expected)
    text = f"It does not match: the book is {_apart(ledger.revenue, expected)}."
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
        label = f"Read it with {change}" if is_exact else f"Read it with {change} ({_apart(revenue, expected)})"
        st.button(
            messages.escape(label),
            f"offer_{number}",
            type="primary" if is_exact else "secondary",
            on_click=workspace.reread,
            args=(options,),
        )


def _bridge(ledger: Ledger) -> None:
    steps = ledger.bridge()
    revenue = words.titled("Revenue", ledger.worth.currency)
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
        workspace.reread({"leave_out": others if pair in options.leave_out else (*others, pair)})

    if not ledger.categories:
        st.caption("No column has few enough values.")
        return
    column = st.selectbox("Column", ledger.categories, key="value_column", width=300)
    for each in ledger.by_value(column):
        pair = (column, each.value)
        key = f"value_{digest(pair)[:12]}"
        is_counted = pair not in options.leave_out
        st.session_state[key] = is_counted
        revenue = words.amount(each.revenue, ledger.worth.currency) if is_counted else "left out"
        label = f"{words.quoted(each.value) if each.value else 'Empty'}: {words.count(each.rows, 'row')}, {revenue}"
        st.checkbox(messages.escape(label), is_counted, key, on_change=toggle, args=(pair,))
