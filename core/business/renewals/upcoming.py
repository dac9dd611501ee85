"""The renewals that are coming, with the revenue that each puts at risk."""

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Dates
from ...markets.rules.timetable import Timetable
from ...networks.network import PERIODS
from ...pricing.plans.plan import Plan
from ...pricing.plans.price_list import as_dates, price_changes

HEADINGS = {
    "client": "Client",
    "label": "Name",
    "effective": "Renews on",
    "notify_by": "Write by",
    "change": "Change",
    "yearly_revenue": "Revenue a year",
    "churn": "Chance of leaving",
    "at_risk": "Revenue at risk",
}


def upcoming(plan: Plan) -> pd.DataFrame:
    """Return one row a customer that is not held, by date and then by size. Amounts are a year's, at today's prices.

    The revenue at risk is the customer's revenue times its chance of leaving. Without churn there is neither. A
    customer's date is its largest line's, and the day by which to write is in time for its first.
    """
    dates = plan.rulebook.timetable
    current = plan.rulebook.todays_outcome
    assert dates is not None and current is not None
    network = plan.market.network
    revenue = current.spend * PERIODS[plan.market.period or "month"]
    table = pd.DataFrame({"client": network.ids.array})
    if "label" in network.clients:
        table["label"] = network.labels.array
    table["effective"] = as_dates(dates.effective)
    table["notify_by"] = as_dates(_first_days(plan, dates) - dates.schedule.notice)
    table["change"] = price_changes(plan)
    table["yearly_revenue"] = revenue
    if plan.churn is not None:
        table["churn"] = plan.churn
        table["at_risk"] = revenue * plan.churn
    renewing = np.flatnonzero(plan.rulebook.listed & ~dates.held & (revenue > 0))
    order = np.lexsort((-revenue[renewing], dates.effective[renewing]))
    return table.iloc[renewing[order]].reset_index(drop=True)


def _first_days(plan: Plan, dates: Timetable) -> Dates:
    """Return the day on which the first of each customer's lines renews."""
    rows = plan.market.network.rows
    days = dates.effective.copy()
    if rows is not None:
        effective = dates.effective_of(rows)
        is_earlier = rows.priced & (effective < days[rows.client])
        np.minimum.at(days, rows.client[is_earlier], effective[is_earlier])
    return days


def for_reading(renewals: pd.DataFrame, currency: str) -> pd.DataFrame:
    """Put the renewals under headings for a reader, with names for ids and with shares in percent."""
    table = renewals.drop(columns="client") if "label" in renewals else renewals.copy()
    for share in table.columns.intersection(["change", "churn"]):
        table[share] *= 100
    amounts = {name: words.titled(HEADINGS[name], currency) for name in ("yearly_revenue", "at_risk")}
    return table.rename(columns=HEADINGS | amounts)


def first_months(renewals: pd.DataFrame, start: np.datetime64, months: int | None) -> pd.DataFrame:
    """Return the renewals in so many months from that of the start, or all if `months` is None."""
    if months is None:
        return renewals
    end = (start.astype("datetime64[M]") + months).astype("datetime64[D]")
    return renewals[renewals["effective"] < end.item()]


def at_stake(plan: Plan, renewals: pd.DataFrame) -> str:
    """Say how many customers renew, and how much revenue is at risk."""
    if not len(renewals):
        return "Nobody renews in this time."
    money = plan.market.money
    text = (
        f"{words.count(len(renewals), 'customer renews', 'customers renew')}, with "
        f"{money(renewals['yearly_revenue'].sum())} of revenue a year."
    )
    churn = plan.market.churn
    if churn is None:
        return text
    todays_chances = churn.base[plan.market.network.ids.get_indexer(renewals["client"])]
    at_risk_today = todays_chances @ renewals["yearly_revenue"]
    return (
        f"{text} Expect {words.leavers(renewals['churn'].sum())} of them to leave, with "
        f"{money(renewals['at_risk'].sum())} of it. "
        f"At today's prices it would be {words.leavers(todays_chances.sum())}, with {money(at_risk_today)}."
    )
