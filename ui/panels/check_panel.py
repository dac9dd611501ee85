"""One screen on which to check an upload: the totals, a real dependency, the columns and the loose matches."""

from collections.abc import Callable, Mapping, Sized
from typing import Any

import streamlit as st

from core import words
from core.arrays import digest
from core.markets.costs import cost_column
from core.networks.contracts import CONTRACT_ROLES
from core.networks.network import CHOSEN_ROLES, PERIODS, Network
from core.readers import Reading, ReadOptions, Report
from core.readers.book.contracts import refusal
from core.readers.check import Totals, head_count, revision, totals
from core.readers.options import BOOK, NO_COLUMN
from core.readers.ties.lone_book import NO_TIES

from .. import controls, messages, widgets
from ..session import state, workspace
from ..session.cache import cached
from ..session.workspace import Files
from . import calibration_panel, start_panel

MOST_RATES, MOST_COLUMNS, MOST_PAIRS = 40, 40, 200
_ROLES = {
    "": "For grouping only",
    "id": "Client",
    "label": "Name to show",
    "price": "Today's price",
    "usage": "Today's usage",
    "revenue": "Revenue",
    **CHOSEN_ROLES,
    **CONTRACT_ROLES,
    "vendor": "Its vendor",
    "alpha": "Base demand",
    "beta": "Saturation",
}


def show(reading: Reading, files: Files) -> None:
    network, report, client_report = reading.network, reading.report, reading.client_report
    counts = f"{words.count(network.size, 'firm')} and {words.count(network.tie_count, 'tie')}"
    summary = f"Read {counts} from {words.quoted(network.name)}."
    if doubts := report.warnings + client_report.warnings:
        lines = "".join(f"\n- {messages.plain(doubt)}" for doubt in doubts)
        st.warning(f"{messages.plain(summary)} **Is this what you meant?**\n{lines}", icon=":material/help:")
    else:
        st.success(messages.plain(summary), icon=":material/check:")
    _totals(network, client_report)
    rates(files.options, client_report)
    if reading.sentence:
        _direction(reading.sentence, files.options.direction or report.direction, reading.direction == "both")
    elif report.shape == BOOK:
        messages.info(NO_TIES)
    _weights(files.options, report)
    _cost(network)
    _contracts(network)
    _pairs(files, client_report)
    columns(files, client_report)
    start_panel.summary()


def _totals(network: Network, report: Report) -> None:
    if (book := cached(totals)(network)) is None:
        if report.columns and not network.has("alpha"):
            messages.info("No price and usage were found, so results are not in your money. Mark their columns below.")
        return
    st.markdown("**Do these match your accounts?**")
    _figures(book, report)
    if (earlier := workspace.before_revision()) and (line := cached(revision)(earlier, network)):
        messages.info(line)
    with st.container(horizontal=True):
        st.session_state["book_period"] = book.period or None
        st.selectbox(
            "Prices are for a",
            list(PERIODS),
            None,
            key="book_period",
            placeholder="Not stated",
            on_change=lambda: workspace.reread({"period": st.session_state["book_period"]}),
            width=160,
        )
        controls.show("currency", key="book_currency", placeholder=book.currency or "Such as $", help=None, width=160)


def _figures(book: Totals, report: Report) -> None:
    usage = [(words.titled("Usage", messages.escape(report.taken.get("usage", ""))), book.used, "")]
    revenue = messages.escape(words.amount(book.revenue, book.currency))
    widgets.metrics(
        ("Customers", f"{book.customers:,}", "Clients with usage today."),
        *usage * (not report.by_revenue),
        (f"Revenue{words.per(book.period)}", revenue, "Price times usage, over all customers."),
    )


def without_files(network: Network) -> None:
    """A network that was edited or came in a scenario has no reading to check."""
    counts = cached(head_count)(network)
    st.success(messages.plain(f"In use: {words.quoted(network.name)}, with {counts}."), icon=":material/check:")
    if book := cached(totals)(network):
        _figures(book, Report())


def _direction(sentence: str, direction: str, is_mutual: bool) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"**{messages.plain(sentence)}** Is that right? A firm gains when one that it depends on buys protection.",
            width="stretch",
        )
        if not is_mutual:
            other = "forward" if direction == "reverse" else "reverse"
            st.button(
                "Reverse it", icon=":material/swap_horiz:", on_click=workspace.reread, args=({"direction": other},)
            )


def _weights(options: ReadOptions, report: Report) -> None:
    if report.graded and not options.weight:
        with st.container(horizontal=True, vertical_alignment="center"):
            messages.captions([f"Every dependency counts the same, whatever its {words.quoted(report.graded)}."])
            label = messages.escape(f"Weigh them by {report.graded}")
            st.button(label, on_click=workspace.reread, args=({"weight": report.graded},))


def _cost(network: Network) -> None:
    """Profit means little until the cost is the user's own."""
    if not state.get("calibrate"):
        return
    chosen = cost_column(network)
    with st.container(border=True):
        if chosen:
            st.markdown(f"**Costs come from {messages.escape(words.quoted(chosen))}.**")
            controls.show("cost_periods", width=260)
            return
        st.markdown("**What does a unit cost you?** Until you say, it is a guess, and so is every profit.")
        calibration_panel.cost_question(network)


def _contracts(network: Network) -> None:
    """Cells that the calendar or churn needs and that cannot be read."""
    if network.contracts is None:
        return
    faults = {"start": network.contracts.date_fault, "churn": network.contracts.churn_fault}
    for name, fault in faults.items():
        if fault and state.get(name) is not None:
            messages.refusal(refusal(fault), f"cells_{name}")


def rates(options: ReadOptions, report: Report, apply: Callable[[Mapping[str, Any]], None] = workspace.reread) -> None:
    """A box for each currency, if there are several."""
    given = dict(options.rates)

    def changed(currency: str, key: str) -> None:
        now = given | {currency: st.session_state[key]}
        apply({"rates": tuple((code, rate) for code, rate in now.items() if rate is not None)})

    if len(report.currencies) < 2:
        return
    with st.container(horizontal=True):
        for currency in report.currencies[:MOST_RATES]:
            key = f"read_rate_{digest(currency)[:8]}"
            st.session_state[key] = given.get(currency)
            st.number_input(
                messages.plain(f"One {currency} is worth"),
                min_value=0.0,
                value=None,
                format="%g",
                key=key,
                placeholder="1, if you want this one",
                on_change=changed,
                args=(currency, key),
                width=215,
            )


def _pairs(files: Files, report: Report) -> None:
    """Each loose match with a tick box, and the names that matched nothing."""
    options = files.options

    def settle(pair: tuple[str, str], joined: bool) -> None:
        join = tuple(each for each in options.join if each[0] != pair[0]) + (pair,) * joined
        apart = tuple(name for name in options.apart if name != pair[0]) + (pair[0],) * (not joined)
        workspace.reread({"join": join, "apart": apart})

    def join_by_hand() -> None:
        if all(pair := (st.session_state["join_one"], st.session_state["join_other"])):
            settle(pair, True)

    doubts = [pair for pair in report.suggested if pair[0] not in options.apart]
    strangers = report.unmatched.get("Only in the ties", [])
    if not (report.joined or report.suggested or strangers):
        return
    counts: dict[str, Sized] = {
        "joined despite their spelling": report.joined,
        "in doubt": doubts,
        "in the ties alone": strangers,
    }
    title = "Names: " + ", ".join(f"{len(found):,} {what}" for what, found in counts.items() if found)
    with st.expander(title, expanded=bool(report.joined or report.suggested), key="names_open"):
        with st.container(height=260 if len(report.joined + report.suggested) > 6 else "content", border=False):
            for pair in sorted(
                report.suggested[:MOST_PAIRS] + report.joined[:MOST_PAIRS], key=lambda pair: (pair not in doubts, pair)
            ):
                key, is_joined = f"pair_{digest(pair)[:12]}", pair in report.joined
                st.session_state[key] = is_joined
                label = f"{words.quoted(pair[0])} is {words.quoted(pair[1])}{'?' * (pair in doubts)}"
                st.checkbox(messages.escape(label), is_joined, key, on_change=settle, args=(pair, not is_joined))
        if doubts:
            apart = {"apart": (*options.apart, *(name for name, _ in doubts))}
            st.button("The unticked ones are different firms", on_click=workspace.reread, args=(apart,))
        if strangers:
            st.caption("A firm that is in the ties alone is an outside supplier, unless you join it to a client.")
            with st.form("join_by_hand", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
                st.selectbox("In the ties", strangers, None, key="join_one", width=260)
                clients = report.unmatched.get("Only in the client table", [])
                st.selectbox("In the client table", clients, None, key="join_other", accept_new_options=True, width=260)
                st.form_submit_button("Join them", on_click=join_by_hand)


def columns(files: Files, report: Report) -> None:
    """Each column of the client table with a sample and its role."""
    if not report.columns:
        return
    role_of = {column: role for role, column in reversed(report.taken.items())}

    def changed(column: str, key: str) -> None:
        old, new = role_of.get(column, ""), st.session_state[key]
        roles = {role: name for role, name in files.options.client_columns if name != column}
        roles |= {"total_cost" if new == "cost" else "cost": NO_COLUMN} if new in ("cost", "total_cost") else {}
        roles |= ({old: NO_COLUMN} if old not in ("", "id") else {}) | ({new: column} if new else {})
        workspace.reread({"client_columns": tuple(roles.items())})

    st.markdown("**What each column of your client table is**")
    with st.container(horizontal=True):
        for column in [
            name for place, name in enumerate(report.columns[:200]) if place < MOST_COLUMNS or name in role_of
        ]:
            key, role = f"role_{digest(column)[:12]}", role_of.get(column, "")
            st.session_state[key] = role
            with st.container(width=200, gap=None):
                st.selectbox(
                    messages.escape(column),
                    list(_ROLES),
                    list(_ROLES).index(role),
                    _ROLES.__getitem__,
                    key,
                    on_change=changed,
                    args=(column, key),
                )
                if sample := report.samples.get(column):
                    st.caption(messages.escape(f"such as {words.quoted(sample)}"))
