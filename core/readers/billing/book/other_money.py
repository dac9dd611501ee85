"""Costs, floors and caps beside prices that were converted to one period or currency."""

import numpy as np

from ....base import words
from ....base.arrays import Mask, Vector
from ....base.columns import names
from ...clients.client_columns import Columns
from ..ledger import spans
from ..ledger.intervals import MONTHS, own_period
from ..ledger.worth import LineRevenue
from .customers import as_figures

_MONEY_ROLES = ("cost", "total_cost", "floor", "cap", "proposed")


def in_books_period(worth: LineRevenue, by_row: Columns, chosen: dict[str, str]) -> Columns:
    """Convert a column of costs that is for each line's own billing interval, and warn of other money.

    `chosen` gives each role's name in `by_row`. A column that only sounds like a cost may yet be chosen.
    """
    suggested = names.suggest_roles(list(by_row)) | chosen
    converted: Columns = {}
    for role, paid in (("cost", worth.price), ("total_cost", worth.revenue)):
        name = suggested.get(role)
        if name is None or paid is None or own_period(name):
            continue
        costs = as_figures(by_row[name])
        if costs is not None and (factors := _factors_borne_out(worth, costs, paid)) is not None:
            converted[name] = costs * factors
            worth.lines.context.note(
                f"{words.quoted(name)} follows each row's billing interval, and was converted too."
            )
    _warn_of_rest(worth, [role for role, name in chosen.items() if name not in converted])
    return by_row | converted


def _factors_borne_out(worth: LineRevenue, costs: Vector, paid: Vector) -> Vector | None:
    """Each line's factor to the book's period, if that gives lines of other intervals a margin like the rest's."""
    period = worth.period
    span = spans.stated_span(worth.lines)
    if not period or span is None:
        return None
    factors = np.nan_to_num(MONTHS[period] / span.months, nan=1.0)
    known = (costs > 0) & (paid > 0)
    as_written = known & (factors == 1)
    others = known & (factors != 1)
    if not as_written.any() or not others.any():
        return None
    shares = np.divide(costs, paid, out=np.ones(len(costs)), where=known)
    typical = float(np.median(shares[as_written]))
    is_nearer = _distance(shares * factors, typical, others) < _distance(shares, typical, others)
    return factors if is_nearer else None


def _distance(shares: Vector, typical: float, rows: Mask) -> float:
    return float(np.median(np.abs(np.log(shares[rows] / typical))))


def _warn_of_rest(worth: LineRevenue, roles: list[str]) -> None:
    headings = [worth.lines.table.roles[role] for role in roles if role in _MONEY_ROLES]
    if headings and worth.revenue is not None and np.any(np.isfinite(worth.revenue) & (worth.factors != 1)):
        worth.lines.context.warn(
            f"Prices were converted, but not {words.listing(headings, len(headings))}. Give those in the same units."
        )
