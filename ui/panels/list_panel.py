"""The price list, with its search, its downloads and how prices move."""

from typing import Any

import pandas as pd
import streamlit as st

from core import words
from core.charts.prices import moves_chart
from core.exports.workbook import EXCEL_ROWS
from core.pricing.listing import PAGE_ROWS, price_page, sorts_for
from core.pricing.moves import moves
from core.pricing.plan import Plan
from core.pricing.price_list import HEADINGS, WORTH

from .. import widgets
from ..session import compute, downloads, state
from ..session.cache import cached

_WRAPPING_ROW = 66  # pixels; Streamlit wraps text only in rows above 64
_PARTS = (
    "Price = base + markup for protection received − discount for protection given + adjustment for a tier or rule."
)
_SHOWN = ("client", "label", "current_price", "price", "change", "tier", "reason")
_SHOWN_LAST = ("profit_change", "current_usage", "usage", "protection_worth")


def show(plan: Plan, baseline: Plan) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        query = st.text_input("Search the price list", placeholder="Name, id or group", key="price_search", width=210)
        sort = st.selectbox("Order", sorts_for(plan), key="price_order", width=220)
        pages = cached(price_page)(plan, query, sort, 1).pages
        page = st.number_input("Page", 1, pages, width=120) if pages > 1 else 1
        price_downloads(plan)
    found = cached(price_page)(plan, query, sort, page)
    left, right = st.columns([3, 1])
    with left:
        tall = {"height": min(502, 40 + _WRAPPING_ROW * len(found.table))} if plan.book.today is not None else {}
        rows(found.table, alt="The price list", **tall)
        shown = f"{words.count(found.matches, 'client')}{f', {PAGE_ROWS} to a page' * (found.pages > 1)}."
        st.caption(f"{shown} {_PARTS * (plan.book.today is None)} {WORTH * ('protection_worth' in found.table)}")
    with right:
        _moves(plan, baseline)


def _moves(plan: Plan, baseline: Plan) -> None:
    found = cached(moves)(plan, baseline)
    titles = ("Go up", "Go down", "Stay") if found.from_today else ("Pay more", "Pay less", "The same")
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        for title, count in zip(titles, found.counts, strict=True):
            st.metric(title, f"{count:,}", width="content")
    widgets.chart(cached(moves_chart)(found), "moves_chart", "How many prices change by how much")
    if plan.market.today and not plan.kind.given and plan.book.step is None and plan.price_range[1] >= 1:
        about = "Sets the price step to 0.01, so that the list and its profit are in whole cents."
        st.button("Round to cents", on_click=state.change, args=({"step": 0.01},), help=about)


def price_downloads(plan: Plan) -> None:
    if plan.market.size <= EXCEL_ROWS:
        widgets.download("Price list (Excel)", "prices.xlsx", downloads.price_book, compute.snapshot(), type="primary")
    widgets.download("Price list (CSV)", "prices.csv", downloads.price_list, compute.snapshot())


def rows(table: pd.DataFrame, **options: Any) -> None:
    """Part of a price list. Where there is a today to compare with, what an analyst reads comes first."""
    if "profit_change" not in table or "protection_worth" not in table:
        widgets.table(
            table.rename(columns={"current_price": "today's price", "current_usage": "today's usage"}), **options
        )
        return
    shown = table.filter([*_SHOWN, *_SHOWN_LAST]).rename(columns=HEADINGS).astype({"Reason": "str"})
    if "Name" in shown:  # an id says little to a reader
        shown = shown[[*shown.columns[1:], "Client"]]
    config = {
        "Reason": st.column_config.TextColumn(width=330),
        shown.columns[0]: st.column_config.TextColumn(width=160),
    }
    digits = "%,.2f" if table["price"].abs().max() >= 1 else "%.3g"
    formats = dict.fromkeys(("Today's price", "New price", "Protection worth"), digits) | {"Change": "%+.1f%%"}
    widgets.table(
        shown.assign(Change=100 * shown["Change"]), formats, config=config, row_height=_WRAPPING_ROW, **options
    )
