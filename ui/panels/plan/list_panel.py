"""The price list, with its search, its downloads and how prices move."""

from collections.abc import Collection
from typing import Any

import pandas as pd
import streamlit as st

from core.base import words
from core.base.arrays import digest
from core.output.charts.prices import moves_chart
from core.output.files.price_cards import price_cards
from core.output.files.workbook import EXCEL_ROWS
from core.pricing.plans.plan import Plan
from core.pricing.plans.price_list import HEADINGS
from core.pricing.summaries.listing import PAGE_ROWS, SORTS, Page, price_page, sorts_for
from core.pricing.summaries.moves import moves
from core.studies.clients import lookup
from core.studies.clients.explanation import explain

from ... import frame, messages, widgets
from ...server.cache import cached
from ...session import compute, downloads, state

_WRAPPING_ROW = 66  # pixels; Streamlit wraps text only in rows above 64
_PARTS = (
    "Price = base + markup for protection received − discount for protection given + adjustment for a tier or rule."
)
_PRICES = ("current_revenue", "current_price", "price", "change", "new_revenue")
_SHOWN = ("client", "label", *_PRICES, "effective", "churn", "tier", "reason")
_ON_REQUEST = ("notify_by", "profit_change", "current_usage", "usage", "protection_worth")


def show(plan: Plan) -> None:
    """Show one page of the price list, with its search, order and downloads."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        query = st.text_input("Search the price list", placeholder="Name, id or group", key="price_search", width=190)
        sort = st.selectbox("Order", sorts_for(plan), key="price_order", width=220)
        pages = cached(price_page)(plan, query, sort, 1).pages
        page = st.number_input("Page", 1, pages, width=110) if pages > 1 else 1
        _downloads(plan)  # not at the right, where the table's own toolbar would cover them
    listing = cached(price_page)(plan, query, sort, page)
    with st.container(key="price_cards"):
        st.html(cached(price_cards)(plan, query, sort, page))
    with st.container(key="price_table"):
        # A selection is a position in these very rows.
        _table(plan, listing, sort, f"price_rows_{digest(plan.digest, query, sort, page)[:12]}")
    _offer_rounding(plan)


def _table(plan: Plan, listing: Page, sort: str, key: str) -> None:
    table_options: dict[str, Any] = {"key": key, "on_select": "rerun", "selection_mode": "single-cell"}
    notes = [f"{words.count(listing.matches, 'client')}.", "Choose a row for its story."]
    if listing.pages > 1:
        notes[0] = f"{words.count(listing.matches, 'client')}, {PAGE_ROWS} to a page."
    if plan.rulebook.today is None:
        notes.append(_PARTS)
    else:
        per = words.per(plan.market.period)
        notes.append(f"New revenue is what a client pays{per} if it stays and uses as much as today.")
        table_options["height"] = min(440, 40 + _WRAPPING_ROW * len(listing.table))
    sorted_by, _ = SORTS[sort]
    rows(listing.table, [sorted_by], alt="The price list", **table_options)
    st.caption(" ".join(notes))
    for row, _ in st.session_state[key]["selection"]["cells"]:
        _explain_price(plan, listing.table["client"].iloc[row])


def _explain_price(plan: Plan, client: str) -> None:
    explanation = cached(explain, "Explaining the price")(plan, cached(lookup.position)(plan, client), False)
    with st.container(border=True):
        messages.say(f"{explanation.summary()} {explanation.contacts()}")
        if st.button("See it in the network", type="tertiary", icon=":material/hub:"):
            state.change_view({"client": client})
            frame.go_home()


def spread(plan: Plan, baseline: Plan) -> None:
    """Show a chart of how many prices change by how much."""
    chart = cached(moves_chart)(cached(moves)(plan, baseline))
    widgets.chart(chart, "moves_chart", "How many prices change by how much")


def _offer_rounding(plan: Plan) -> None:
    if plan.market.network.is_blended:
        return
    if plan.market.fit and not plan.scheme_type.given and plan.rulebook.step is None and plan.price_range[1] >= 1:
        about = "Sets the price step to 0.01, so that the list and its profit are in whole cents."
        st.button("Round to cents", on_click=state.change, args=({"step": 0.01},), help=about)


def _downloads(plan: Plan) -> None:
    if plan.market.size <= EXCEL_ROWS:
        widgets.download("Price list (Excel)", "prices.xlsx", downloads.price_book, compute.snapshot(), type="primary")
    widgets.download("Price list (CSV)", "prices.csv", downloads.price_list, compute.snapshot())


def rows(table: pd.DataFrame, also: Collection[str] = _ON_REQUEST, **options: Any) -> None:
    """Show part of a price list. Where there is a today to compare with, what an analyst reads comes first.

    Further columns that are not named in `also` wait in the table's own menu.
    """
    if "profit_change" not in table or "reason" not in table:
        headings = {name: HEADINGS.get(name, name[:1].upper() + name[1:]) for name in table} | {"price": "Price"}
        headings["usage"] = "Usage"
        is_clash = len(set(headings.values())) < len(headings)
        widgets.table(table if is_clash else table.rename(columns=headings), **options)
        return
    shown = table.filter([*_SHOWN, *_ON_REQUEST]).rename(columns=HEADINGS).astype({"Reason": "str"})
    hidden = [HEADINGS[name] for name in _ON_REQUEST if name not in also]
    if "Name" in shown:
        hidden.append("Client")
    if "price" in table:
        hidden.append(HEADINGS["new_revenue"])
    order = [name for name in shown if name not in hidden]
    options["column_order"] = order
    config = {"Reason": st.column_config.TextColumn(width=340), order[0]: st.column_config.TextColumn(width=170)}
    digits = "%.3g" if "price" in table and table["price"].abs().max() < 1 else "%,.2f"
    formats = dict.fromkeys(("Today's price", "New price", "Protection worth"), digits) | {"Change": "%+.1f%%"}
    shown["Change"] *= 100
    if "churn" in table:
        shown[HEADINGS["churn"]] *= 100
        config[HEADINGS["churn"]] = st.column_config.NumberColumn("May leave", help=HEADINGS["churn"], format="%.1f%%")
    widgets.table(shown, formats, config=config, row_height=_WRAPPING_ROW, **options)
