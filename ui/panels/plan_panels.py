"""Parts of pages that present the chosen plan."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from core import words
from core.exports.workbook import EXCEL_ROWS
from core.pricing import wording
from core.pricing.listing import PAGE_ROWS, price_page, sorts_for
from core.pricing.plan import Plan

from .. import messages, widgets
from ..messages import escape
from ..session import compute, downloads, state
from ..session.cache import cached

_HEADINGS = {
    "client": "Client",
    "label": "Name",
    "current_price": "Today's price",
    "price": "New price",
    "change": "Change",
    "tier": "Tier",
    "current_usage": "Usage today",
    "usage": "New usage",
    "profit_change": "Profit change",
    "protection_worth": "Protection worth",
    "reason": "Reason",
}
_WRAPPING_ROW = 66  # pixels; Streamlit wraps text only in rows above 64
_WORTH = "Protection worth is what you earn from other clients for each further unit that this one buys."


def answer(plan: Plan, baseline: Plan) -> None:
    """The gain in a sentence and a few figures."""
    market = plan.market
    messages.headline(wording.headline(plan, baseline))
    messages.warning(cached(wording.stretch)(plan))
    messages.info(cached(wording.adjusted_baseline)(baseline))
    lowest, highest = (market.money(price) for price in plan.price_range)
    start = ("Best single price", baseline.typical_price, "What you would charge everybody alike.")
    start = (
        ("Profit today", baseline.profit, f"At {baseline.book.baseline.called}.")
        if baseline.book.baseline.from_today
        else start
    )
    widgets.metrics(
        (f"Gain {baseline.book.baseline.over}", words.percent(plan.gain_over(baseline), signed=True), ""),
        ("Profit", escape(market.money(plan.profit)), "Price less unit cost, times usage, over all clients."),
        (start[0], escape(market.money(start[1])), start[2]),
        ("Lowest price", escape(lowest), "Among clients that buy."),
        ("Highest price", escape(highest), "Among clients that buy."),
    )


def remarks(plan: Plan) -> None:
    """What might surprise: no gain, prices below cost, clients that buy nothing, and what the figures assume."""
    market = plan.market
    messages.info(cached(wording.why_no_gain)(plan.book))
    for note in () if plan.kind.given else plan.book.notes:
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
            *plan.solution.notes,
            *plan.book.market_notes,
            wording.calibration_caveat(market),
        )
    )


def price_downloads(plan: Plan) -> None:
    with st.container(horizontal=True):
        widgets.download("Price list (CSV)", "prices.csv", downloads.price_list, compute.snapshot(), type="primary")
        if plan.market.size <= EXCEL_ROWS:
            widgets.download(
                "Price list with assumptions (Excel)", "prices.xlsx", downloads.price_book, compute.snapshot()
            )
        if plan.market.today and not plan.kind.given and plan.book.step is None and plan.price_range[1] >= 1:
            about = "Sets the price step to 0.01, so that the list and its profit are in whole cents."
            st.button("Round to cents", on_click=state.change, args=({"step": 0.01},), help=about)


def price_list(plan: Plan) -> None:
    """Searched, sorted and paged on the server, so that a large network's rows stay there."""
    search, order, paging = st.columns([2, 2, 1])
    query = search.text_input("Search the price list", placeholder="Name, id or group", key="price_search")
    sort = order.selectbox("Order", sorts_for(plan), key="price_order")
    first = cached(price_page)(plan, query, sort, 1)
    page = paging.number_input("Page", 1, first.pages, disabled=first.pages == 1)
    found = cached(price_page)(plan, query, sort, page)
    tall = {"height": min(600, 40 + _WRAPPING_ROW * len(found.table))} if plan.book.today is not None else {}
    shown = f"{words.count(found.matches, 'client')}{f', {PAGE_ROWS} to a page' * (found.pages > 1)}."
    parts = (
        "Price = base + markup for protection received − discount for protection given + adjustment for a tier or rule."
    )
    rows(found.table, alt="The price list", **tall)
    st.caption(" ".join([shown, parts * (plan.book.today is None), _WORTH * ("protection_worth" in found.table)]))


def rows(table: pd.DataFrame, **options: Any) -> None:
    """Part of a price list. Where there is a today to compare with, what an analyst reads comes first."""
    if "profit_change" not in table or "protection_worth" not in table:
        widgets.table(
            table.rename(columns={"current_price": "today's price", "current_usage": "today's usage"}), **options
        )
        return
    shown = table.filter(list(_HEADINGS)).rename(columns=_HEADINGS).astype({"Reason": "str"})
    config = {"Reason": st.column_config.TextColumn(width=300), "Client": st.column_config.TextColumn(pinned=True)}
    digits = "%,.2f" if table["price"].abs().max() >= 1 else "%.3g"
    formats = dict.fromkeys(("Today's price", "New price", "Protection worth"), digits) | {"Change": "%+.1f%%"}
    widgets.table(
        shown.assign(Change=100 * shown["Change"]), formats, config=config, row_height=_WRAPPING_ROW, **options
    )
