"""Where a client table's other columns speak against the price that was taken. These warn, and change nothing."""

from dataclasses import replace

import numpy as np

from ... import words
from ...arrays import Mask, Vector
from ...errors import InputError
from ...networks.network import PERIODS
from ..cells import cells, names, numbers
from ..raw import RawClients
from ..report import Report
from .client_table import revenue_column
from .intervals import MONTHS, own_period, period_in

GLANCE = 5000
_CRM_WORDS = {"employees", "website", "domain", "owner", "lifecycle"}


def raise_doubts(table: RawClients, source: str, found: dict[str, str], over: Mask) -> None:
    job, discount = table.job, found.get("discount")
    is_plain = source == table.roles.get("price") != found.get("list")
    is_plain &= {"net", "paid", "effective", "discounted"}.isdisjoint(names.tokens(source))
    if discount and is_plain and cells.matching(table.columns[discount][:GLANCE], "[1-9]").any():
        job.warn(
            f"Is {words.quoted(source)} the price after {words.quoted(discount)}? It was taken to be. If not, name "
            "it List Price."
        )
    if names.key(source) == "annualrevenue" and any(
        _CRM_WORDS.intersection(names.tokens(name)) for name in table.columns
    ):
        job.warn(f"Is {words.quoted(source)} what each client pays you? In a CRM it is the client's own turnover.")
    for name, column in table.columns.items():
        tokens = set(names.tokens(name))
        if tokens & {"churn", "churned", "cancellation", "cancelled", "canceled"} and tokens & {"date", "at"}:
            if count := int((cells.matching(column, r"\d") & ~over).sum()):
                job.warn(
                    f"Counted {words.count(count, 'row')} with a {words.quoted(name)}. Mark those that have left in "
                    "a Status column."
                )
        elif not own_period(source) and "interval" not in found and not numbers.is_bare(column[:50]):
            periods = {period_in(cell) for cell in column[:50].to_pylist()}
            if len(periods) > 1 and all(periods):
                job.warn(
                    f"Are all prices for one period? If {words.quoted(name)} gives each row's, name it Billing "
                    "Interval."
                )


def compare_with_revenue(table: RawClients, price: Vector, usage: Vector | None, source: str) -> None:
    """An annual revenue of twelve times price × usage shows that prices are for a month. One that fits no period
    shows that the price is not what is paid for a unit.
    """
    job, name = table.job, revenue_column(table)
    if usage is None or not name:
        return
    if name == source:
        return _doubt_total(table, name, price[:GLANCE], usage[:GLANCE])
    try:
        revenue = numbers.parse(table.columns[name][:GLANCE], table.places, replace(job, report=Report())).values
    except InputError:  # a column that is otherwise unused is no reason to refuse
        return
    spent = price[:GLANCE] * usage[:GLANCE]
    if not (known := (spent != 0) & np.isfinite(spent * revenue)).any():
        return
    own = own_period(name)
    months = {period: MONTHS[own] / MONTHS[period] for period in PERIODS} if own else {"": 1}
    fits = {
        period: np.isclose(revenue[known], spent[known] * ratio, rtol=0.02).mean() for period, ratio in months.items()
    }
    period = max(fits, key=fits.__getitem__)
    if fits[period] > 0.8 and period and not job.report.period and not job.options.period:
        job.report.period = period
        job.guess(f"Prices are for a {period}, to judge by {words.quoted(name)}.")
    elif fits[period] < 0.95 and not (own and job.report.period):
        job.warn(
            f"{words.quoted(source)} times usage differs from {words.quoted(name)} on {1 - fits[period]:.0%} of the "
            "rows. "
            f"If {words.quoted(name)} is what clients pay you, choose it as the revenue (--client-column "
            "revenue=COLUMN)."
        )


def _doubt_total(table: RawClients, name: str, price: Vector, usage: Vector) -> None:
    """An amount that stays the same while the quantity varies is a unit's."""
    known = np.isfinite(price * usage)
    amounts, prices = (len(np.unique(np.round(each[known], 6))) for each in (price * usage, price))
    if names.key(name) == "amount" and amounts <= 0.7 * prices:
        table.job.warn(
            f"Is {words.quoted(name)} a row's total? It was taken to be, but repeats like the price of a unit."
        )
