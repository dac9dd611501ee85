"""The column that counts a bill's intervals, as the 3 does in “3, month”."""

import numpy as np

from ....base.arrays import Vector
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.vocabulary import ROLES
from ....base.errors import InputError
from ...clients.roles import revenue_column
from ...raw import RawClients
from ...tables import numbers
from .intervals import MONTHS, months_in_interval

SAMPLE_ROWS = 2000
# In logarithms, how much nearer to each other the monthly prices must come.
CLEARLY = 0.1
_COUNT_ENDINGS = ("", "count", "length", "number")
_NOT_COUNTS = {"day", "days", "trial", "grace", "notice", "remaining", "total", "completed", "billed", "current"}
_USUAL_MONTHS = (1, 2, 3, 4, 6, 12, 18, 24, 36, 48, 60)


def count_columns(interval: str, spare: dict[str, Column], table: RawClients) -> list[str]:
    """Return the columns of whole numbers that count the intervals, the likeliest first.

    One does if it is named like the intervals. So does their neighbour, whatever it is called, if prices bear it out.
    """
    headings = list(table.columns)
    place = headings.index(interval)
    beside = headings[max(place - 1, 0) : place + 2]
    stem = names.key(interval).removesuffix("unit")
    paired = [name for name in spare if names.key(name) in [stem + ending for ending in _COUNT_ENDINGS]]
    others = [name for name in spare if (name in beside or is_named_like_counts(name)) and not _is_other_figure(name)]
    counts = {name: values for name in paired + others if (values := _whole_numbers(spare[name])) is not None}
    if not counts:
        return []
    texts, codes = cells.coded(table.columns[interval][:SAMPLE_ROWS], str)
    units = np.array([months_in_interval(text, interval) for text in texts])[codes]
    # “Quarterly” and “3 months” are no bare units: they are counted already.
    are_units = all(names.key(text).removesuffix("s") in MONTHS for text in texts if months_in_interval(text) > 0)

    def fits(name: str) -> bool:
        if name in paired or (are_units and is_named_like_counts(name) and _are_usual(counts[name], units)):
            return True
        return _are_borne_out(counts[name], units, table)

    return list(filter(fits, counts))


def is_named_like_counts(name: str) -> bool:
    """Return whether a heading is like Billing Interval or Every."""
    return names.has_word(name, "counts")


def _is_other_figure(name: str) -> bool:
    """Return whether a heading is known as something else, such as a term, an id or a headcount."""
    tokens = names.tokens(name)
    if not _NOT_COUNTS.isdisjoint(tokens) or names.has_word(name, "line_terms") or tokens[-1:] == ("id",):
        return True
    return any(names.named_for(role, [name]) for role in ROLES if not role.startswith("interval"))


def _whole_numbers(column: Column) -> Vector | None:
    values = numbers.plain_numbers(column[:SAMPLE_ROWS])
    if values is None or np.any(np.nan_to_num(values) % 1):
        return None
    return np.where(values > 0, values, 1)


def _are_usual(counts: Vector, units: Vector) -> bool:
    """Return whether all bills would be for lengths that firms bill by."""
    in_months = units >= 1
    return bool(np.isin((counts * units)[in_months], _USUAL_MONTHS).all() and np.all(counts <= 366))


def _are_borne_out(counts: Vector, units: Vector, table: RawClients) -> bool:
    """Return whether the counts are usual ones, and bring the lines' monthly prices nearer to each other."""
    source = table.roles.get("price") or revenue_column(table)
    if source is None or not _are_usual(counts, units):
        return False
    try:
        prices = numbers.parse(table.columns[source][:SAMPLE_ROWS], table.places, table.context.aside()).values
    except InputError:
        return False
    return prices_follow(prices / units, counts)


def prices_follow(prices: Vector, lengths: Vector) -> bool:
    """Return whether prices come clearly nearer to each other once each is divided by its length of time."""
    known = (prices > 0) & (lengths > 0)
    if known.sum() < 2:
        return False
    logs = np.log(prices[known])
    return bool(np.std(logs - np.log(lengths[known])) < np.std(logs) - CLEARLY)
