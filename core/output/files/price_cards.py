"""A page of the price list as cards, for a screen that is too narrow for its table."""

from html import escape
from typing import Any

import pandas as pd

from ...base import words
from ...pricing.plans.plan import Plan
from ...pricing.summaries.listing import price_page

MAX_CARDS = 20


def price_cards(plan: Plan, query: str, sort: str, page: int) -> str:
    """Return a page of the price list as HTML cards, in which every text is escaped."""
    listing = price_page(plan, query, sort, page)
    rows = listing.table.head(MAX_CARDS).to_dict("records")
    cards = "".join(_card(plan, row) for row in rows)
    count = f"{words.count(listing.matches, 'client')}."
    if listing.matches > len(rows):
        count = f"{len(rows)} of {count} Search or sort to see others."
    return f'<div class="cards">{cards}<p>{count}</p></div>'


def _card(plan: Plan, row: dict[str, Any]) -> str:
    money = plan.market.money
    name = row["client"] if pd.isna(row.get("label")) else row["label"]
    lead = ""
    facts = []
    if "price" in row:
        lead = money(row["price"])
    if plan.rulebook.today is not None and not pd.isna(row["change"]):
        if lead:
            facts.append(f"New price {lead}")
        lead = words.percent(row["change"], signed=True)
    if plan.rulebook.todays_outcome:
        facts.append(f"Pays {money(row['current_revenue'])}{words.per(plan.market.period)} today")
    if plan.rulebook.timetable and not pd.isna(row["effective"]):
        facts.append(f"From {words.day(row['effective'])}")
    reason = row.get("reason", "") if plan.rulebook.today is not None or plan.rulebook.in_force else ""
    head = f"<header><b>{escape(str(name))}</b><b>{escape(lead)}</b></header>"
    return f"<section>{head}<div>{escape('. '.join(facts))}</div><small>{escape(str(reason))}</small></section>"
