"""Parts of pages that present the chosen plan."""

import streamlit as st

from core import words
from core.exports.workbook import EXCEL_ROWS
from core.pricing import findings
from core.pricing.listing import PAGE_ROWS, SORTS, price_page
from core.pricing.plan import Plan

from . import compute, downloads, messages, state, widgets
from .cache import cached
from .messages import escape

_TODAY = {"current_price": "today's price", "current_usage": "today's usage"}


def answer(plan: Plan, uniform: Plan) -> None:
    """The gain in a sentence and four figures."""
    market = plan.market
    messages.headline(findings.headline(plan, uniform))
    lowest, highest = (market.money(price) for price in plan.price_range)
    widgets.metrics(
        ("Gain over one price", words.percent(findings.gain(plan, uniform), signed=True), ""),
        ("Profit", escape(market.money(plan.profit)), "Price less unit cost, times usage, over all clients."),
        ("Best single price", escape(market.money(uniform.prices[0])), "What you would charge everybody alike."),
        ("Lowest price", escape(lowest), "Among clients that buy."),
        ("Highest price", escape(highest), "Among clients that buy."),
    )


def remarks(plan: Plan) -> None:
    """What might surprise: no gain, prices below cost, clients that buy nothing, and what the figures assume."""
    market = plan.market
    messages.info(cached(findings.why_no_gain)(market))
    if subsidy := cached(findings.subsidy)(plan):
        text, action = st.container(border=True).columns([4, 1], vertical_alignment="center")
        text.markdown(messages.plain(subsidy))
        if plan.scheme != "current":
            changes = {"floor": market.cost} | ({"low": None, "high": None} if plan.scheme == "two-price" else {})
            action.button("Set the floor to cost", on_click=state.change, args=(changes,))
    messages.captions(
        (cached(findings.dropouts)(plan), *plan.notes, *market.notes, findings.calibration_caveat(market))
    )


def price_downloads(plan: Plan) -> None:
    with st.container(horizontal=True):
        widgets.download("Price list (CSV)", "prices.csv", downloads.price_list, compute.snapshot(), type="primary")
        if plan.market.size <= EXCEL_ROWS:
            widgets.download(
                "Price list with assumptions (Excel)", "prices.xlsx", downloads.price_book, compute.snapshot()
            )


def price_list(plan: Plan) -> None:
    """Searched, sorted and paged on the server, so that a large network's rows stay there."""
    search, order, paging = st.columns([2, 2, 1])
    query = search.text_input("Search the price list", placeholder="Name, id or group", key="price_search")
    sort = order.selectbox("Order", list(SORTS), key="price_order")
    first = cached(price_page)(plan, query, sort, 1)
    page = paging.number_input("Page", 1, first.pages, disabled=first.pages == 1)
    found = cached(price_page)(plan, query, sort, page)
    widgets.table(found.table.rename(columns=_TODAY), alt="The price list")
    shown = f"{PAGE_ROWS} to a page. " if found.pages > 1 else ""
    st.caption(
        f"{words.count(found.matches, 'client')}. {shown}Price = base + markup for protection received − discount for "
        "protection given + adjustment for a tier, floor or cap."
    )
