"""One screen on which to check an upload: the totals, a real dependency, the columns and the loose matches."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.base import words
from core.base.arrays import digest
from core.base.errors import Remedy
from core.networks.contracts import as_input_error
from core.networks.network import PERIODS, Network
from core.readers import Reading, ReadOptions, Report
from core.readers.billing.check import Totals, head_count, totals
from core.readers.graphs.sole_table import NO_TIES
from core.readers.options import CLIENT_TABLE
from core.workspace import drawing
from core.workspace.inputs import NETWORK_PARTS, Inputs

from ... import controls, messages, widgets
from ...server.cache import cached
from ...session import state
from ..market import cost_panel, start_panel
from . import columns_panel, ledger_panel, names_panel, question_panel

MAX_RATES = 40


def show(network: Network, reading: Reading, inputs: Inputs) -> None:
    """Show the check of the user's network, which is the reading's with any edits."""
    report = reading.report
    client_report = reading.client_report
    counts = f"{words.count(network.size, 'firm')} and {words.count(network.tie_count, 'tie')}"
    sources = [inputs.base.name] if inputs.base is not None else []
    sources += dict.fromkeys(file.name for part in NETWORK_PARTS for file in inputs.of_part(part))
    if inputs.edits:
        counts += ", with your edits,"
    summary = f"Read {counts} from {words.listing(sources, len(sources))}."
    if doubts := report.warnings + client_report.warnings:
        lines = "".join(f"\n- {messages.plain(doubt)}" for doubt in doubts)
        st.warning(f"{messages.plain(summary)} **Is this what you meant?**\n{lines}", icon=":material/help:")
        _answers(inputs.options, client_report)
    else:
        st.success(messages.plain(summary), icon=":material/check:")
    with _revenue_container(network, inputs, client_report):
        _totals(network, client_report)
        ledger_panel.show(inputs, client_report)
    rates(inputs.options, client_report)
    if reading.sentence:
        _direction(network, reading.sentence, inputs.options.direction or reading.direction or report.layout.direction)
    elif report.layout.shape == CLIENT_TABLE and not client_report.layout.partners:
        messages.info(NO_TIES)
    _partners(inputs.options, client_report)
    _weights(inputs.options, report)
    cost_panel.show(network)
    _contracts(network)
    names_panel.show(inputs.options, client_report)
    columns_panel.show(inputs, client_report)
    start_panel.summary()


def _revenue_container(network: Network, inputs: Inputs, report: Report) -> DeltaGenerator:
    """Return the container for the revenue check, which is folded for a plain graph.

    A plain graph is not asked for revenue, though its client table may hold prices under unknown headings.
    """
    has_no_money = (
        report.ledger is not None and not report.ledger.line_revenue.bill and not network.has("price", "usage")
    )
    if network.tie_count and has_no_money and not state.get("own_revenue"):
        return st.expander("If the client table holds today's prices")
    return st.container()


def _answers(options: ReadOptions, report: Report) -> None:
    """Show a button for each warning that has one likely answer."""
    answers = list(report.answers)
    if report.ledger and report.ledger.cancellations:
        changes: dict[str, object] = {
            "client_columns": options.with_role("status", report.ledger.cancellations).client_columns
        }
        label = f"Leave out those with a {words.quoted(report.ledger.cancellations)}"
        if not report.ledger.lines.column("service_start") and not report.ledger.lines.column("date"):
            changes["as_of"] = date.today().isoformat()
            label += " up to today"
        answers.append(Remedy(label, changes))
    with st.container(horizontal=True):
        for number, answer in enumerate(answers):
            label = messages.escape(answer.label)
            st.button(label, f"answer_{number}", type="primary", on_click=state.reread, args=(answer.changes,))


def _totals(network: Network, report: Report) -> None:
    if (book := cached(totals)(network)) is None:
        if report.ledger and report.ledger.line_revenue.bill and not report.ledger.line_revenue.counted.any():
            messages.info("No line counts, so there is no revenue. The steps below show where each went.")
        elif report.columns and not network.has("alpha"):
            messages.info("No price and usage were found, so results are not in your money. Mark their columns below.")
        return
    st.markdown("**Do these match your accounts?**")
    _figures(book, report)
    with st.container(horizontal=True):
        st.session_state["book_period"] = book.period or None
        st.selectbox(
            "Prices are for a",
            list(PERIODS),
            None,
            key="book_period",
            placeholder="Not stated",
            on_change=lambda: state.reread({"period": st.session_state["book_period"]}),
            width=160,
        )
        controls.show("currency", key="book_currency", placeholder=book.currency or "Such as $", help=None, width=160)


def _figures(book: Totals, report: Report) -> None:
    cards = [("Customers", f"{book.customers:,}", "Clients with usage today.")]
    if not (report.ledger and report.ledger.line_revenue.by_revenue):
        cards.append((words.titled("Usage", messages.escape(report.taken.get("usage", ""))), book.used, ""))
    revenue = messages.escape(words.amount(book.revenue, book.currency))
    cards.append((f"Revenue{words.per(book.period)}", revenue, "Price times usage, over all customers."))
    widgets.metrics(*cards)


def without_files(network: Network) -> None:
    """Show the totals of a network that was edited or came in a scenario, and so has no reading to check."""
    counts = cached(head_count)(network)
    st.success(messages.plain(f"In use: {words.quoted(network.name)}, with {counts}."), icon=":material/check:")
    if book := cached(totals)(network):
        _figures(book, Report())
        cost_panel.show(network)
    if network.tie_count and not network.undirected:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            with st.container(gap="xsmall"):
                question_panel.protectors(network)
            turn = partial(state.later, drawing.turn_ties)
            st.button("Reverse the ties", icon=":material/swap_horiz:", on_click=turn)
            st.button("Both ways", icon=":material/sync_alt:", on_click=turn, kwargs={"both_ways": True})


def _direction(network: Network, sentence: str, direction: str) -> None:
    def offer(label: str, icon: str, wanted: str) -> None:
        st.button(label, icon=f":material/{icon}:", on_click=state.reread, args=({"direction": wanted},))

    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        with st.container(gap="xsmall"):
            st.markdown(
                f"**{messages.plain(sentence)}** Is that right? A firm gains when one that it depends on buys "
                "protection."
            )
            question_panel.protectors(network)
        with st.container(horizontal=True, width="content"):
            if direction == "both":
                offer("One way only", "arrow_forward", "forward")
            else:
                offer("Reverse it", "swap_horiz", "forward" if direction == "reverse" else "reverse")
                offer("Both ways", "sync_alt", "both")


def _partners(options: ReadOptions, report: Report) -> None:
    for column in report.layout.partners:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            name = messages.escape(words.quoted(column))
            st.markdown(f"**Does a customer depend on the firm under {name}?** Then each is a tie.", width="stretch")
            chosen = {"client_columns": options.with_role("depends_on", column).client_columns}
            key = f"partner_{digest(column)[:12]}"
            st.button(f"Use {name} as ties", key, type="primary", on_click=state.reread, args=(chosen,))


def _weights(options: ReadOptions, report: Report) -> None:
    if report.layout.graded and not options.weight:
        with st.container(horizontal=True, vertical_alignment="center"):
            messages.captions([f"Every dependency counts the same, whatever its {words.quoted(report.layout.graded)}."])
            label = messages.escape(f"Weigh them by {report.layout.graded}")
            st.button(label, on_click=state.reread, args=({"weight": report.layout.graded},))


def _contracts(network: Network) -> None:
    """Show an error for cells that the calendar or churn needs and that cannot be read."""
    if network.contracts is None:
        return
    faults = {"start": network.contracts.date_fault, "churn": network.contracts.churn_fault}
    for name, fault in faults.items():
        if fault and state.get(name) is not None:
            messages.refusal(as_input_error(fault), f"cells_{name}")


def rates(options: ReadOptions, report: Report, apply: Callable[[Mapping[str, Any]], None] = state.reread) -> None:
    """Show a box for each currency, if there are several."""
    given = dict(options.rates)

    def changed(currency: str, key: str) -> None:
        now = given | {currency: st.session_state[key]}
        apply({"rates": tuple((code, rate) for code, rate in now.items() if rate is not None)})

    if len(report.currencies) < 2:
        return
    with st.container(horizontal=True):
        for currency in report.currencies[:MAX_RATES]:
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
