"""Lengths of time as people write them: billing intervals, terms, and the period in a heading or after an amount."""

import re

import numpy as np

from ....base.arrays import Vector
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.vocabulary import COUNTS, MONTHS_OF, PERIOD_OF, PERIOD_UNITS, VALUES
from ....networks.contracts import MAX_TERM

MONTHS = {"day": 12 / 365, "week": 12 / 52, "fortnight": 12 / 26, "month": 1, "quarter": 3, "half": 6, "year": 12}
DAYS = {"day": 1, "week": 7, "fortnight": 14}
_AROUND = re.compile(r"^(?:per|every|each|billed|paid|p(?=\d))|(?:term|contract|upfront|prepaid|inadvance)$")
_COUNT = re.compile(rf"(?P<count>\d{{1,4}}|{'|'.join(COUNTS)})?(?P<unit>\D{{0,20}})")
_ONE_TIME = re.compile("|".join(VALUES["kind"]["one_time"]).replace("*", ".*"))


def period_in_heading(name: str) -> str:
    """Return the period that a column's name states, if any."""
    named = [PERIOD_OF[token] for token in names.tokens(name) if token in PERIOD_OF]
    after_per = [PERIOD_UNITS[word] for word in names.per_what(name) if word in PERIOD_UNITS]
    return next(iter(named + after_per), "")


def is_one_time(cell: str) -> bool:
    """Return whether a cell says something like One-time."""
    return bool(_ONE_TIME.fullmatch(names.key(cell)))


def interval_of(cell: str, heading: str = "", unit: str = "") -> tuple[float, str]:
    """Return 'Monthly', '2-Year' or 'P30D' as a count and a key of MONTHS, which is empty if the cell names none.

    A bare number is in the heading's unit, else in `unit`.
    """
    fraction = re.match(r"\d{1,4}[.,]\d{1,4}(?![\d.,])", cell)
    key = _AROUND.sub("", names.key(cell[fraction.end() :] if fraction else cell))
    if key in MONTHS_OF:
        return MONTHS_OF[key], "month"
    match = _COUNT.fullmatch(key)
    if not match or not (key or fraction):
        return np.nan, ""
    period = PERIOD_UNITS.get(match["unit"], "")
    if not match["unit"]:
        period = unit_in_heading(heading) or unit
    count = fraction[0].replace(",", ".") if fraction else COUNTS.get(match["count"], match["count"] or "1")
    return float(count), period


def unit_in_heading(name: str) -> str:
    """Return the unit of a column of intervals or terms, if its name states one."""
    return "day" if "days" in names.tokens(name) else period_in_heading(name)


def months_in_interval(cell: str, heading: str = "", unit: str = "") -> float:
    """Return an interval in months, or NaN."""
    count, period = interval_of(cell, heading, unit)
    return count * MONTHS.get(period, np.nan) or np.nan


def months_in_term(cell: str, heading: str) -> float:
    """Return a contract's term in whole months, or NaN. One of no length renews every month."""
    if cell == "0":
        return 1
    months = np.nan if cell.startswith("-") else months_in_interval(cell, heading, "month")
    return months if 1 <= months <= MAX_TERM and months % 1 == 0 else np.nan


def months_in_terms(column: Column, heading: str) -> Vector:
    """Return the term in each cell of a column, in whole months or NaN."""
    texts, codes = cells.coded(column, str)
    return np.array([months_in_term(text, heading) for text in texts], float)[codes]
