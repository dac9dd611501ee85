"""A plan as a table with one row a client."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.extensions import ExtensionArray

from ...base.arrays import Dates, Indices, Vector
from ...markets.rules.rules import Rule
from .plan_figures import PlanFigures
from .reasons import reasons, rule_names

# What an analyst reads first.
HEADINGS = {
    "client": "Client",
    "label": "Name",
    "current_price": "Today's price",
    "price": "New price",
    "current_revenue": "Revenue today",
    "change": "Change",
    "new_revenue": "New revenue",
    "effective": "From",
    "notify_by": "Write by",
    "churn": "Chance of leaving",
    "tier": "Tier",
    "current_usage": "Usage today",
    "usage": "New usage",
    "profit_change": "Profit change",
    "protection_worth": "Protection worth",
    "rule": "Rule that binds",
    "reason": "Reason",
}
WORTH = "Protection worth is what you earn from other clients for each further unit that this one buys."


def price_list(plan: PlanFigures, rows: Indices | None = None) -> pd.DataFrame:
    """Return the price list, or its rows for the clients at some positions.

    Programs may read columns by position, so those of a plan with no rule but a floor or cap never move.
    """
    rulebook = plan.rulebook
    network = plan.market.network
    columns: dict[str, Any] = {"client": network.ids.array}
    if "label" in network.clients:
        columns["label"] = network.labels.array
    columns["price"] = plan.prices
    tier = plan.solution.tier
    if plan.scheme_type.tiered and tier is not None:
        columns["tier"] = pd.arrays.IntegerArray(tier + 1, tier < 0) if (tier < 0).any() else tier + 1
    columns |= {"usage": plan.usage, "spend": plan.spend, "centrality": plan.market.centrality}
    added = _against_today(plan) | _renewal_columns(plan) | _explanation_columns(plan)
    has_business_rules = not set(rulebook.in_force) <= {Rule.FLOOR, Rule.CAP}
    if not has_business_rules:
        columns |= plan.breakdown()
    for column, values in network.clients.items():
        if column == "label":
            continue
        name = f"current_{column}" if column in ("price", "usage") else column
        while name in columns or (name in added and column != "usage"):
            name = f"client_{name}"
        columns[name] = values.array
    columns |= added
    order = _headings_first(columns) if has_business_rules else list(columns)
    if network.is_blended and rulebook.todays_outcome:
        columns |= revenues(plan)
        order += ["current_revenue", "new_revenue"]
    is_whole = rows is None and rulebook.listed.all()
    if rows is None:
        selection: Indices | slice = slice(None) if is_whole else np.flatnonzero(rulebook.listed)
    else:
        selection = rows
    # A slice shares its memory with the plan, whereas chosen rows are already a copy.
    return pd.DataFrame({name: columns.pop(name)[selection] for name in dict.fromkeys(order)}, copy=is_whole)


def _headings_first(names: Collection[str]) -> list[str]:
    first = [name for name in HEADINGS if name in names]
    rest = [name for name in names if name not in HEADINGS]
    return first + rest


def revenues(plan: PlanFigures) -> dict[str, Vector]:
    """Return what each client pays today, and would pay for the same at its new price."""
    current = plan.rulebook.todays_outcome
    assert current is not None
    return {"current_revenue": current.spend, "new_revenue": plan.prices * current.usage}


def without_blended_price(plan: PlanFigures, table: pd.DataFrame) -> pd.DataFrame:
    """Return the table without a blended price, which is on no invoice.

    Revenue before and after stands in its place.
    """
    if "new_revenue" not in table or not plan.market.network.is_blended:
        return table
    table = table.drop(columns=["current_price", "price", "protection_worth"], errors="ignore")
    return table[_headings_first(table.columns)]


def price_changes(plan: PlanFigures) -> Vector | None:
    """Return each price's change from today's as a fraction, and NaN for a client that has no price today."""
    if (today := plan.rulebook.today) is None:
        return None
    has_price = plan.market.network.figure("price") > 0
    ratios = np.divide(plan.prices, today, out=np.full(len(today), np.nan), where=has_price)
    return np.round(ratios - 1, 12)


def _against_today(plan: PlanFigures) -> dict[str, object]:
    """Return the columns that compare the plan with today, if today's prices are known."""
    if (current := plan.rulebook.todays_outcome) is None:
        return {}
    before = current.profits
    after = plan.outcome.profits
    gained = np.where(np.abs(after - before) > 1e-9 * np.abs(before), after - before, 0)
    modelled = {} if plan.market.network.has("usage") else {"current_usage": current.usage}
    return {**modelled, "change": price_changes(plan), "profit_change": gained}


def _renewal_columns(plan: PlanFigures) -> dict[str, object]:
    columns: dict[str, object] = {}
    if dates := plan.rulebook.timetable:
        columns |= {"effective": as_dates(dates.effective), "notify_by": as_dates(dates.notify_by)}
    if plan.churn is not None:
        columns["churn"] = plan.churn
    return columns


def as_dates(days: Dates) -> ExtensionArray:
    """Convert days to a table's column of dates, which then have no time of day."""
    return pd.arrays.ArrowExtensionArray(pa.array(days, pa.date32(), from_pandas=True))


def _explanation_columns(plan: PlanFigures) -> dict[str, object]:
    if plan.rulebook.today is None and not plan.rulebook.in_force:
        return {}
    return {"protection_worth": plan.credit, "rule": rule_names(plan), "reason": reasons(plan)}
