"""A searchable price list, a page at a time."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.arrays import Mask
from ...networks.network import Network
from ..plans.plan import Plan
from ..plans.price_list import revenues, without_blended_price

PAGE_ROWS = 200
SORTS = {
    "Largest revenue first": ("current_revenue", False),
    "Largest cut first": ("change", True),
    "Largest gain in profit first": ("profit_change", False),
    "Largest rise first": ("change", False),
    "Next to renew first": ("effective", True),
    "Likeliest to leave first": ("churn", False),
    "Lowest price first": ("price", True),
    "Highest price first": ("price", False),
    "Most central first": ("centrality", False),
    "Largest spend first": ("spend", False),
    "By name": ("client", True),
}


@dataclass(frozen=True, eq=False)
class Page:
    """A page of the price list, with the number of clients that match and the number of pages."""

    table: pd.DataFrame
    matches: int
    pages: int


def sorts_for(plan: Plan) -> list[str]:
    """Return the sort orders on offer. Some need today's prices, the calendar or churn."""
    needs: dict[str, object] = {
        "current_revenue": plan.rulebook.todays_outcome,
        "change": plan.rulebook.today,
        "profit_change": plan.rulebook.today,
        "effective": plan.rulebook.timetable,
        "churn": plan.market.churn,
    }
    if plan.market.network.is_blended and plan.rulebook.today is not None:
        needs["price"] = None
    return [title for title, (column, _) in SORTS.items() if needs.get(column, True) is not None]


def price_page(plan: Plan, query: str, sort: str, page: int) -> Page:
    """Return one page, counted from 1, of the clients that match the query."""
    listed = plan.rulebook.listed
    table = plan.table()
    if plan.rulebook.todays_outcome:
        table = table.assign(**{name: amounts[listed] for name, amounts in revenues(plan).items()})
    table = table[matching(plan.market.network, query)[listed]]
    column, ascending = SORTS[sort]
    if column == "client" and "label" in table:
        column = "label"
    table = table.sort_values(column, ascending=ascending, kind="stable")
    rows = without_blended_price(plan, table.iloc[(page - 1) * PAGE_ROWS : page * PAGE_ROWS].copy())
    return Page(rows, len(table), max(1, math.ceil(len(table) / PAGE_ROWS)))


def matching(network: Network, query: str) -> Mask:
    """Return the clients whose id or any text column contains the query, in any case."""
    if not query.strip():
        return np.ones(network.size, bool)
    texts = [network.ids.to_series(), *(values for _, values in network.clients.items() if values.dtype.kind != "f")]
    return np.any([values.str.contains(query.strip(), case=False, regex=False, na=False) for values in texts], axis=0)
