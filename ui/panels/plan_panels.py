"""Parts of pages that present the chosen plan."""

import numpy as np
import streamlit as st

from core import words
from core.pricing import wording
from core.pricing.plan import Plan

from .. import messages, widgets
from ..messages import escape
from ..session import compute, state
from ..session.cache import cached

# Each lock is a tag in a box, and a part of the address.
MOST_LOCKED_AT_ONCE = 50
YEARS_UNASKED_UP_TO = 100_000


def headline(plan: Plan, baseline: Plan) -> None:
    """The gain in a sentence, with what would make it misleading."""
    messages.headline(wording.headline(plan, baseline))
    beside_profit(plan, baseline)
    messages.warning(cached(wording.stretch)(plan))
    messages.info(cached(wording.why_less)(plan, baseline))
    overruled(plan)


def beside_profit(plan: Plan, baseline: Plan) -> None:
    """Revenue, leavers, and what the first years earn."""
    messages.say(wording.beside_profit(plan, baseline))
    if plan.book.timetable is None or plan.is_same_as(baseline):
        return
    text = "These figures hold once all have renewed."
    if plan.market.size <= YEARS_UNASKED_UP_TO:
        text += f" {compute.calendar_of(plan).first_years()}"
    messages.say(text)


def overruled(plan: Plan) -> None:
    """Prices that move by more than the largest change, and a way to leave them alone."""
    if not (text := wording.overruled(plan)):
        return
    ids = plan.market.network.ids[plan.book.overruled]
    messages.warning(text)
    if len(ids) <= MOST_LOCKED_AT_ONCE:
        label = f"Lock {'it' if len(ids) == 1 else 'them'} at today's price"
        st.button(label, on_click=state.change, args=({"lock": (*state.get("lock"), *ids)},))


def answer(plan: Plan, baseline: Plan) -> None:
    """The gain in a sentence and a few figures."""
    market = plan.market
    headline(plan, baseline)
    start = (
        "Best single price",
        escape(market.money(baseline.typical_price)),
        "What you would charge everybody alike.",
    )
    if baseline.book.baseline.from_today:
        start = ("Profit today", escape(market.money(baseline.profit)), f"At {baseline.book.baseline.called}.")
    widgets.metrics(
        (f"Gain {baseline.book.baseline.over}", words.percent(plan.gain_over(baseline), signed=True), ""),
        ("Profit", escape(market.money(plan.profit)), "Price less unit cost, times usage, over all clients."),
        start,
        *(_revenue_and_leavers(plan, baseline) if market.today else _price_range(plan)),
    )


def _price_range(plan: Plan) -> list[tuple[str, str, str]]:
    lowest, highest = (escape(plan.market.money(price)) for price in plan.price_range)
    return [("Lowest price", lowest, "Among clients that buy."), ("Highest price", highest, "Among clients that buy.")]


def _revenue_and_leavers(plan: Plan, baseline: Plan) -> list[tuple[str, str, str]]:
    change = plan.market.money(plan.revenue - baseline.revenue, signed=True)
    cards = [("Change in revenue", escape(change), "Price times usage, over all clients.")]
    if plan.leavers is not None and baseline.leavers is not None:
        about = f"Against {words.leavers(baseline.leavers)} at today's prices."
        cards.append(("Leavers a year", words.leavers(plan.leavers), about))
    return cards


def remarks(plan: Plan) -> None:
    """What might surprise: no gain, prices below cost, clients that buy nothing, and what the figures assume."""
    market = plan.market
    messages.info(cached(wording.why_no_gain)(plan.book))
    for note in () if plan.kind.given else plan.book.notes:
        if note not in plan.book.overruled_notes:
            messages.warning(note)
    if subsidy := cached(wording.subsidy)(plan):
        text, action = st.container(border=True).columns([4, 1], vertical_alignment="center")
        text.markdown(messages.plain(subsidy))
        if not plan.kind.given and not np.ndim(market.cost) and state.get("floor") != market.cost:
            changes = {"floor": market.cost} | ({"low": None, "high": None} if plan.kind.takes_pair else {})
            action.button("Set the floor to cost", on_click=state.change, args=(changes,))
    messages.captions(
        (
            cached(wording.dropouts)(plan),
            *plan.remarks,
            *plan.book.market_notes,
            wording.calibration_caveat(market),
        )
    )
