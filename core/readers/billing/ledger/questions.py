"""What a book leaves open that would change its revenue. Nothing is priced until the user has answered."""

import shlex
from itertools import permutations

import numpy as np

from ....base import words
from ....base.arrays import Mask, Vector
from ....base.columns import cells, names
from ....base.columns.currencies import DIGITS, code_of
from ....base.errors import InputError, Remedy
from ....base.hints import with_option
from ...options import NO_COLUMN
from ...tables import dates
from .billed import BilledAmounts
from .counts import prices_follow
from .intervals import is_one_time, months_in_interval
from .line_revenue import LineRevenue
from .lines import Lines
from .meanings import is_of_cancellations
from .rates import coded_currencies
from .spans import DAYS_A_MONTH, NEARLY_WHOLE, unknown_intervals

SAMPLE_ROWS = 2000
MAX_ASKED = 12
MAX_DATE_COLUMNS = 8
MOSTLY = 0.8
_LIKELY_LENGTHS = ("1 month", "2 months", "3 months", "1 year", "one-time")
_BILLED_MONTHS = (1, 3, 6, 12, 24, 36)
_OTHER_DATES = {"due", "payable", "paid", "trial", "birth", "modified", "updated", "login", "fallig", "echeance"}


def ask_what_is_open(line_revenue: LineRevenue) -> None:
    """Raise an InputError for the first thing that the book leaves open, unless the user's own revenue confirms it."""
    lines = line_revenue.lines
    bill = line_revenue.bill
    _check_answers(lines)
    if bill is None or lines.options.expect_revenue is not None:
        return
    figures = bill.amount if bill.price is None else np.where(np.isnan(bill.amount), bill.price, bill.amount)
    pays = line_revenue.counted & (np.nan_to_num(figures) != 0)
    _ask_for_currency(line_revenue, bill, pays)
    _ask_for_intervals(lines, bill, pays)
    _ask_for_periods(lines, bill, pays)


def _check_answers(lines: Lines) -> None:
    for pair in lines.options.intervals:
        length = pair[1]
        if not months_in_interval(length) > 0 and not is_one_time(length):
            others = tuple(other for other in lines.options.intervals if other != pair)
            raise InputError(
                f"{words.quoted(length)} is no interval. Write it like 2 months, 4 weeks or one-time.",
                Remedy("Take that answer back", {"intervals": others}),
            )
    currency = lines.options.empty_currency
    if currency is not None and code_of(currency) not in DIGITS and currency not in dict(lines.options.rates):
        raise InputError(
            f"{words.quoted(currency)} is no currency. Give a code such as USD.",
            Remedy("Take that answer back", {"empty_currency": None}),
        )


def _rows_from(lines: Lines, rows: Mask) -> str:
    return f"{words.count(int(rows.sum()), 'row')}, first on {lines.table.places.at(cells.first(rows))}"


def _ask_for_currency(line_revenue: LineRevenue, bill: BilledAmounts, pays: Mask) -> None:
    lines = line_revenue.lines
    used = line_revenue.currencies
    if len(used) < 2 or (coded := coded_currencies(lines, bill.source.column)) is None:
        return
    codes, positions = coded
    empty = pays & (np.array(codes) == "")[positions]
    if empty.any():
        raise InputError(
            with_option(
                f"The prices are in {words.listing(used, len(used), 8)}, but no currency is given for "
                f"{_rows_from(lines, empty)}. Say which it is, or fill it in",
                f"--empty-currency {shlex.quote(used[0])}",
            ),
            *(Remedy(f"No currency means {code}", {"empty_currency": code}) for code in used[:MAX_ASKED]),
        )


def interval_question(lines: Lines, values: list[str], rows: Mask) -> str:
    """Return the question for intervals that are not known."""
    shown = words.listing(values, len(values), 5)
    return with_option(
        f"{words.quoted(lines.column('interval'))} is {shown} on {_rows_from(lines, rows)}, which names no known "
        "period. Say how long a bill is for, or that it is one-time",
        f"--interval {shlex.quote(values[0][:60] + '=2 months')}",
    )


def _ask_for_intervals(lines: Lines, bill: BilledAmounts, pays: Mask) -> None:
    span = bill.source.span
    if span is None or span.column != lines.column("interval"):
        return
    values, rows = unknown_intervals(lines, pays & np.isnan(span.months))
    if values:
        no_interval = lines.choosing("interval", NO_COLUMN, "All prices are for the same period")
        answers = [
            Remedy(
                f"{words.quoted(values[0])} is {length}", {"intervals": (*lines.options.intervals, (values[0], length))}
            )
            for length in _LIKELY_LENGTHS
        ]
        raise InputError(interval_question(lines, values, rows), *answers, no_interval)


def _ask_for_periods(lines: Lines, bill: BilledAmounts, pays: Mask) -> None:
    """Ask about two columns of dates that look like each bill's period, where nothing else gives one.

    A column that is named like a contract's end is only doubted, and only if prices follow the spans.
    """
    is_settled = lines.options.billed or lines.is_chosen("service_start") or lines.is_chosen("service_end")
    if bill.source.span is not None or is_settled:
        return
    prices = (bill.amount if bill.price is None else bill.price)[:SAMPLE_ROWS]
    for (start, starts), (end, ends) in permutations(_date_columns(lines).items(), 2):
        order = lines.options.dates or dates.shown_order([starts, ends])
        days = (ends.read(order) - starts.read(order)) / np.timedelta64(1, "D")
        months = _billed_months(np.where(pays[:SAMPLE_ROWS], days, np.nan))
        if months is None:
            continue
        is_known = any(names.named_for(role, [end]) for role in ("renewal", "contract_end"))
        if (is_known or np.nanmin(months) >= 12) and not prices_follow(prices, months):
            continue
        chosen = lines.options.with_role("service_start", start).with_role("service_end", end).client_columns
        yes = Remedy("Each price is for the time between them", {"client_columns": chosen})
        question = with_option(
            f"From {words.quoted(start)} to {words.quoted(end)} is {words.count(int(np.nanmin(months)), 'month')} on "
            f"some rows and {np.nanmax(months):.0f} on others. Say whether each price is for that time",
            "--client-column service_start=COLUMN --client-column service_end=COLUMN, or service_start=none",
        )
        if is_known:
            lines.context.warn(question, yes)
            return
        raise InputError(
            question, yes, lines.choosing("service_start", NO_COLUMN, "All prices are for the same period")
        )


def _date_columns(lines: Lines) -> dict[str, dates.DateColumn]:
    """Return the first cells of each column of dates that could be a period's start or end."""
    table = lines.table
    taken = {*table.roles.values(), *lines.roles.get("discount_end", ()), *lines.roles.get("invoice", ())}
    columns = {}
    for name, column in table.columns.items():
        if name in taken or is_of_cancellations(name) or not _OTHER_DATES.isdisjoint(names.tokens(name)):
            continue
        first = column[:20]
        if cells.matching(first, r"\d\d").any() and dates.parse(first).is_date.mean() > 0.5:
            columns[name] = dates.parse(column[:SAMPLE_ROWS])
        if len(columns) == MAX_DATE_COLUMNS:
            break
    return columns if len(columns) > 1 else {}


def _billed_months(days: Vector) -> Vector | None:
    """Return spans as months, if most are lengths that firms bill by and they differ. The others are NaN."""
    exact = days / DAYS_A_MONTH
    whole = np.round(exact)
    fits = (np.abs(exact - whole) <= NEARLY_WHOLE) & np.isin(whole, _BILLED_MONTHS)
    if fits.sum() < MOSTLY * np.count_nonzero(~np.isnan(days)) or len(np.unique(whole[fits])) < 2:
        return None
    return np.where(fits, whole, np.nan)
