"""Dates and the names of periods, put in order."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Dates, Indices
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.errors import InputError, Remedy
from ....base.hints import with_option
from ....networks.contracts import DATE_ORDERS
from ...context import ReadContext
from ...tables import dates
from ..ledger.intervals import MONTHS
from .period_names import month_alone, quarter_start, year_start

MAX_PERIODS = 1000
DAYS_A_WEEK = 7


@dataclass(frozen=True, eq=False)
class Periods:
    """The periods' names in order, and each row's position among them.

    Attributes:
        unit: What one period is: a week, month, quarter or year. Empty if that is not known.
        days: Each row's day, or the first of its quarter or year. None if the periods are not on the calendar.
        step: For how many months a row's day stands: 3 where the file names quarters, 12 for years, and else 1.
    """

    names: list[str]
    of_row: Indices
    unit: str = ""
    days: Dates | None = None
    step: int = 1

    @property
    def are_whole_months(self) -> bool:
        """Whether the periods are months, quarters or years on the calendar."""
        return self.days is not None and self.unit != "week"

    def take(self, rows: Indices) -> "Periods":
        """Return the same periods for these rows alone."""
        days = None if self.days is None else self.days[rows]
        return replace(self, of_row=self.of_row[rows], days=days)


def read_periods(column: Column, context: ReadContext) -> Periods:
    """Read a column of dates or names as periods.

    Dates that are whole weeks apart are periods as they stand. Others are gathered into months.
    """
    encoded = pc.dictionary_encode(dates.without_times(column).combine_chunks())
    distinct = cells.column(encoded.dictionary)
    parsed = dates.parse(distinct)
    if parsed.is_date.all():
        periods = _dated(_read_days(parsed, distinct, context), context)
    elif len(distinct) > 50 * MAX_PERIODS:
        raise _too_many(len(distinct))
    elif parsed.is_date.mean() > 0.5:
        stranger = words.quoted(distinct[cells.first(~parsed.is_date)].as_py())
        raise InputError(f"{stranger} is not a date like the others. Correct it.")
    else:
        periods = _named(distinct.to_pylist(), context)
    return periods.take(encoded.indices.to_numpy())


def on_calendar(days: Dates, unit: str, step: int = 1) -> Periods:
    """Return the weeks, months, quarters or years that hold these days."""
    if unit == "week":
        starts = days
    else:
        months = days.astype("datetime64[M]")
        starts = months - months.astype(int) % int(MONTHS[unit])
    distinct = np.unique(starts)
    if len(distinct) > MAX_PERIODS:
        raise _too_many(len(distinct))
    names = [_name(start, unit) for start in distinct]
    return Periods(names, np.searchsorted(distinct, starts), unit, days, step)


def _name(start: np.datetime64, unit: str) -> str:
    written = str(start)
    if unit == "quarter":
        month = int(written[5:7])
        return f"{written[:4]}-Q{(month + 2) // 3}"
    if unit == "year":
        return written[:4]
    return written


def _too_many(count: int) -> InputError:
    return InputError(
        f"There are {count:,} periods, past the limit of {MAX_PERIODS:,}. Choose the column of dates or months."
    )


def _read_days(parsed: dates.DateColumn, texts: Column, context: ReadContext) -> Dates:
    """Read dates with the day or the month first. Raises InputError if the order is unclear or mixed."""
    order = context.options.dates or dates.billing_order([parsed])
    if order is None and parsed.ambiguous.any():
        example = words.quoted(texts[cells.first(parsed.ambiguous)].as_py())
        raise InputError(
            with_option(
                f"A date such as {example} could have its day or its month first. Say which", "--dates day-first"
            ),
            *(Remedy(label, {"dates": each}) for each, label in DATE_ORDERS.items()),
        )
    days = parsed.read(order)
    if np.isnat(days).any():
        stranger = words.quoted(texts[cells.first(np.isnat(days))].as_py())
        raise InputError(f"{stranger} has its day and month the other way round. Write all dates one way.")
    return days


def _dated(days: Dates, context: ReadContext) -> Periods:
    distinct = np.unique(days)
    unit = context.options.period or _natural_unit(distinct)
    periods = on_calendar(days, unit)
    if len(periods.names) < len(distinct):
        context.note(f"Gathered {len(distinct):,} dates into {words.count(len(periods.names), unit)}.")
    return periods


def _natural_unit(distinct: Dates) -> str:
    months = np.unique(distinct.astype("datetime64[M]"))
    gaps = np.diff(distinct).astype(int)
    if len(distinct) > len(months) and not (gaps % DAYS_A_WEEK).any():
        return "week"
    return "month"


def _named(texts: list[str], context: ReadContext) -> Periods:
    """Read names as quarters, years, months with no year or counted periods, or else in the file's order."""
    quarters = [quarter_start(text) for text in texts]
    if all(quarters):
        unit = "year" if context.options.period == "year" else "quarter"
        return on_calendar(np.array(quarters, "datetime64[D]"), unit, step=3)
    years = [year_start(text) for text in texts]
    if all(years):
        return on_calendar(np.array(years, "datetime64[D]"), "year", step=12)
    months = [month_alone(text) for text in texts]
    if all(months):
        return _in_order(months, sorted(set(months)), "month")
    if all(_numbers_in(text) for text in texts):
        return _in_order(texts, sorted(texts, key=lambda text: (_numbers_in(text), text)))
    context.guess(f"Took the periods in the file's order, from {words.quoted(texts[0])} to {words.quoted(texts[-1])}.")
    return _in_order(texts, texts)


def _in_order(labels: list[str], ordered: list[str], unit: str = "") -> Periods:
    if len(ordered) > MAX_PERIODS:
        raise _too_many(len(ordered))
    position = {name: index for index, name in enumerate(ordered)}
    return Periods(ordered, np.array([position[label] for label in labels], int), unit)


def _numbers_in(text: str) -> list[int]:
    form = r"-?\d{1,18}" if text.startswith("-") else r"\d{1,18}"
    return [int(digits) for digits in re.findall(form, text)]
