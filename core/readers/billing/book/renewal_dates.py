"""The day on which each line renews, from a column of renewals or of contracts' ends."""

from dataclasses import replace

import numpy as np

from ....base.arrays import Dates, Indices, Mask
from ....base.columns import names
from ....base.columns.vocabulary import HEADING
from ....networks.contracts import NO_DATE, CellError, Renewals
from ...raw import RawClients
from ...tables import dates
from ..ledger.lines import Lines
from .cell_errors import date_error

SAMPLE_ROWS = 200
DATE_ROLES = ("renewal", "contract_end")
LAST_MINUTE = 23 * 60 + 59
# Under such a heading a program wrote the ends, so all follow one convention.
_SPANS = {"period", "current", "term"}
# Looking a million dates up here is far quicker than converting them to months.
_CALENDAR = np.arange(f"{dates.FIRST_YEAR}-01-01", f"{dates.LAST_YEAR + 2}-01-01", dtype="datetime64[D]")
_DAY_OF_MONTH = (_CALENDAR - _CALENDAR.astype("datetime64[M]")).astype(np.int8) + 1
_IS_LAST = np.roll(_DAY_OF_MONTH, -1) == 1


def with_dates(terms: Renewals, lines: Lines, columns: dict[str, str], live: Mask) -> tuple[Renewals, CellError | None]:
    """Return the terms with each line's renewal date, and the first reason why a line that counts has none.

    The contract's end gives the date where the column of renewals is empty.
    """
    table = lines.table
    headings = {role: columns[role] for role in DATE_ROLES if role in columns}
    parsed = {role: lines.parsed_dates(name, month_ends=role == "contract_end") for role, name in headings.items()}
    order = lines.options.dates or dates.shown_order(parsed.values())
    renewal = np.full(len(live), NO_DATE)
    day_of_month = np.zeros(len(live), int)
    fault = None
    for role, column in parsed.items():
        name = headings[role]
        needed = live & np.isnat(renewal) & column.filled
        if not needed.any():
            continue
        starts: Dates = np.full(len(live), NO_DATE)
        if start_name := _start_column(table, name):
            started = lines.parsed_dates(start_name)
            order = order or dates.shown_order([column, started])
            starts = started.read(order)
        fault = fault or date_error(table, name, column, order, needed)
        days = column.read(order)
        if role == "contract_end":
            days = np.where(_is_renewal(table, name, starts, days, terms.days), days, days + 1)
        renewal = np.where(needed, days, renewal)
        day_of_month = np.where(needed, _kept_days(starts, days), day_of_month)
    return replace(terms, date=renewal, day_of_month=day_of_month), fault


def _start_column(table: RawClients, end: str) -> str | None:
    """Return the column of starts that is named most like this one, as Term Start is like Term End."""
    shared = set(names.tokens(end))
    starts = [name for name in table.columns if name != end and _names_starts(name)]
    starts.sort(key=lambda name: -len(shared.intersection(names.tokens(name)) - {"date", "at", "on"}))
    return next((name for name in starts if dates.parse(table.columns[name][:SAMPLE_ROWS]).is_date.any()), None)


def _names_starts(heading: str) -> bool:
    tokens = names.tokens(heading)
    is_start = any(token.endswith(HEADING["contract_starts"]) for token in tokens)
    return is_start and {"trial", "discount", "coupon"}.isdisjoint(tokens)


def _is_renewal(table: RawClients, name: str, starts: Dates, ends: Dates, term_days: Indices) -> Mask:
    """Return which ends are the first day of the next term, and not the last of their own.

    One is if it falls whole terms after its start, or at a time of day before 23:59.
    """
    is_next_start = _is_anniversary(starts, ends, term_days)
    is_last_day = _is_anniversary(starts, ends + 1, term_days)
    # At a month's end both can hold: 30 April to 30 May may be followed by 31 May.
    are_last_days = np.sum(is_last_day & ~is_next_start) > np.sum(is_next_start & ~is_last_day)
    if are_last_days:
        is_next_start &= ~is_last_day
    elif _SPANS.intersection(names.tokens(name)) and is_next_start.sum() > np.sum(starts <= ends) / 2:
        is_next_start |= ~is_last_day
    minutes = dates.minutes_into_day(table.columns[name])
    has_times = np.any((minutes > 0) & (minutes < LAST_MINUTE))
    if has_times and table.places.typed:  # a spreadsheet shows no time at midnight
        minutes = np.where(np.isnan(minutes) & ~is_last_day, 0, minutes)
    if are_last_days and not has_times:  # a database writes midnight after a plain date
        return is_next_start
    return is_next_start | (minutes < LAST_MINUTE)


def _is_anniversary(starts: Dates, days: Dates, term_days: Indices) -> Mask:
    """Return which days are whole months after their start, or whole terms where those are in days.

    A month's last day stands for any later day that the month lacks.
    """
    first, is_first_last = _days_of_month(starts)
    second, is_second_last = _days_of_month(days)
    gap = (days - starts).astype(int)  # far below zero where a date is missing
    fits = (first == second) | (is_second_last & (first > second)) | (is_first_last & (second > first))
    if term_days.any():
        by_days = gap % np.maximum(term_days, 1) == 0
        fits = np.where(term_days > 0, by_days | (fits & (gap >= 365)), fits)
    return fits & (gap > 0)


def _kept_days(starts: Dates, renewals: Dates) -> Indices:
    """Return the start's day of the month where the renewal's month is too short for it, and otherwise 0."""
    started, _ = _days_of_month(starts)
    renewed, is_last = _days_of_month(renewals)
    return np.where(is_last & (started > renewed) & (renewals > starts), started, 0)


def _days_of_month(days: Dates) -> tuple[Indices, Mask]:
    """Return each date's day of the month, and whether that is its last. Neither means anything for NaT."""
    places = (days - _CALENDAR[0]).astype(int)
    return _DAY_OF_MONTH.take(places, mode="clip"), _IS_LAST.take(places, mode="clip")
