"""How many months each line is for, and which days it covers."""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Dates, Mask, Vector, months_later
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....base.errors import InputError, Remedy
from ....base.hints import with_option
from ....networks.contracts import NO_DATE
from ....networks.network import PERIODS
from ...clients.client_rows import PER
from ...tables import dates, numbers
from .intervals import MONTHS, is_one_time, months_in_interval, period_in_heading
from .lines import Lines

DAYS_A_MONTH = 30.44
# Service dates this close to whole months, in months, are for whole months.
NEARLY_WHOLE = 0.12
# So many unknown intervals are asked about at a time.
MAX_UNKNOWN = 12


@dataclass(frozen=True, eq=False)
class Span:
    """The length of time that each line's figure is for.

    `months` is NaN where `column` does not say. `unit` is the same before any count of intervals. A span
    `is_in_heading` if the figure's heading states it for all lines.
    """

    months: Vector
    unit: Vector
    column: str
    is_in_heading: bool = False

    @classmethod
    def of_all(cls, period: str, size: int, column: str, *, is_in_heading: bool = False) -> "Span":
        """Return a span of the same period for each of `size` lines."""
        months = np.full(size, float(MONTHS[period]))
        return cls(months, months, column, is_in_heading)

    def commonest(self, counted: Mask) -> str:
        """Return the period that most counted lines are billed in."""
        return max(PERIODS, key=lambda period: np.count_nonzero(counted & (self.unit == MONTHS[period])))


def span_of(lines: Lines, source: str) -> Span | None:
    """Return the span of a money column, if anything states it.

    A period in the column's own name, such as MRR, holds for every line however it is billed.
    """
    if period := period_in_heading(lines.heading(source)):
        return Span.of_all(period, len(lines), source, is_in_heading=True)
    if (written := _written_periods(lines.table.columns[source])) is not None:
        months = months_by_cell(written, GroupIndex.by_value(written), "")
        return Span(months, months, source)
    stated = stated_span(lines)
    dated = dated_span(lines)
    if stated is None or dated is None:
        return stated or dated
    is_open = np.isnan(stated.months)
    months = np.where(is_open, dated.months, stated.months)
    return Span(months, np.where(is_open, dated.unit, stated.unit), stated.column)


def stated_span(lines: Lines) -> Span | None:
    """Return the span that the billing interval and its count state."""
    name = lines.column("interval")
    if name is None:
        return None
    bare_unit = "month" if lines.is_chosen("interval") else ""
    months = [months_in_interval(text, name, bare_unit) for text in lines.intervals(name)]
    unit = np.array(months, float)[lines.groups(name).of_row]
    return Span(unit * interval_counts(lines), unit, name)


def interval_counts(lines: Lines) -> Vector:
    """Return how many intervals each line's bill is for."""
    name = lines.column("interval_count")
    counts = lines.readable(name) if name else None
    return np.ones(len(lines)) if counts is None else np.where(counts.values > 0, counts.values, 1)


def unknown_intervals(lines: Lines, rows: Mask) -> tuple[list[str], Mask]:
    """Return the words on these rows that name no known interval, and the rows that have them."""
    span = stated_span(lines)
    if span is None or not (unknown := rows & np.isnan(span.months)).any():
        return [], np.zeros(len(lines), bool)
    column = lines.table.columns[span.column]
    unknown &= ~cells.among(column, cells.NO_VALUE)
    values = {text.casefold(): text for text in column.filter(unknown).unique()[:MAX_UNKNOWN].to_pylist()}
    return list(values.values()), unknown


def months_by_cell(column: Column, groups: GroupIndex, heading: str, *, in_months: bool = False) -> Vector:
    """Return each row's interval in months. With `in_months`, that is the unit of a bare number by default."""
    texts = column.take(groups.first_row).to_pylist()
    unit = "month" if in_months else ""
    return np.array([months_in_interval(text, heading, unit) for text in texts], float)[groups.of_row]


def _written_periods(column: Column) -> Column | None:
    """Return the period after each amount, if any amount has one."""
    if numbers.is_bare(column) or not cells.matching(column, "(?i)/|per ").any():
        return None
    written = pc.fill_null(pc.struct_field(pc.extract_regex(column, PER), "period"), "")
    return written if cells.filled(written).any() else None


def _service_days(lines: Lines) -> Vector | None:
    """Return each line's days of service, counting both ends.

    None if the dates are no periods, as when all are one day.
    """
    if not lines.column("service_start") or not lines.column("service_end"):
        return None
    start = lines.days("service_start")
    end = lines.days("service_end")
    assert start is not None and end is not None
    days = (end - start) / np.timedelta64(1, "D") + 1
    return days if np.count_nonzero(days > 1) > np.count_nonzero(days == 1) / 4 else None


def dated_span(lines: Lines) -> Span | None:
    """Return the span between the service dates."""
    days = _service_days(lines)
    if days is None:
        return None
    exact = np.where(days > 1, days / DAYS_A_MONTH, np.nan)
    whole = np.round(exact)
    months = np.where((np.abs(exact - whole) <= NEARLY_WHOLE) & (whole > 0), whole, exact)
    return Span(months, months, str(lines.column("service_end")))


def once_only(lines: Lines) -> Mask:
    """Return the lines whose interval says One-time, or which have none and are for a single day."""
    once = np.zeros(len(lines), bool)
    if name := lines.column("interval"):
        once = np.array([is_one_time(text) for text in lines.intervals(name)], bool)[lines.groups(name).of_row]
    days = _service_days(lines)
    return once if days is None else once | ((days == 1) & ~recurs(lines))


def recurs(lines: Lines) -> Mask:
    """Return the lines that state a billing interval."""
    stated = stated_span(lines)
    return np.zeros(len(lines), bool) if stated is None else stated.months > 0


def first_days(lines: Lines) -> Dates | None:
    """Return the day on which each line's service starts, or failing that the day of its bill."""
    start = lines.days("service_start")
    billed = lines.days("date")
    return start if billed is None else days_or(start, billed)


def period_starts(lines: Lines) -> Dates | None:
    """Return the day on which each line's period starts: as stated, else an interval before its end or next bill."""
    starts = first_days(lines)
    stated = stated_span(lines)
    ends = lines.roles.get("service_end") or names.named_for("next_bill", list(lines.table.columns))
    if starts is not None or stated is None or not ends:
        return starts
    parsed = lines.parsed_dates(ends[0], month_ends=True)
    last_days = parsed.read(lines.options.dates or dates.shown_order([parsed]))
    return np.where(np.isnan(stated.months), NO_DATE, _moved(last_days, -np.nan_to_num(stated.months)))


def _moved(days: Dates, months: Vector) -> Dates:
    """Return the days so many months later. Part of a month counts in days."""
    by_days = days + np.round(months * DAYS_A_MONTH).astype(int)
    return np.where(months % 1 == 0, months_later(days, np.round(months).astype(int)), by_days)


def days_or(days: Dates | None, fallback: Dates) -> Dates:
    """Return the days, with the fallback wherever one is missing."""
    return fallback if days is None else np.where(np.isnat(days), fallback, days)


def covering(lines: Lines, day: str) -> Mask:
    """Return the lines whose service includes a day. One with no end lasts for its interval, or else for one period."""
    start = first_days(lines)
    if start is None:
        raise InputError(
            with_option(
                "No column gives the lines' dates, so the book cannot be taken on one day. Choose one",
                "--client-column service_start=COLUMN",
                ", or take all lines.",
            ),
            Remedy("Take all lines", {"as_of": None}),
        )
    one_period = MONTHS[lines.options.billed or lines.options.period or "month"]
    stated = stated_span(lines)
    months = np.full(len(lines), one_period) if stated is None else np.nan_to_num(stated.months, nan=one_period)
    after = days_or(days_after_service(lines), _moved(start, months))
    wanted = np.datetime64(day, "D")
    return np.asarray((start <= wanted) & (wanted < after))


def days_after_service(lines: Lines) -> Dates | None:
    """Return the day on which each line's successor would start, or NaT where it has no end."""
    if _service_days(lines) is None:
        return None
    start = first_days(lines)
    end = lines.days("service_end")
    assert start is not None and end is not None
    return day_after(start, end)


def day_after(start: Dates, end: Dates) -> Dates:
    """Return the day after each service ends. 1 March to 1 April is a month, as is 1 to 31 March.

    In the first, the end is the next line's start.
    """
    whole = (end.astype("datetime64[M]") - start.astype("datetime64[M]")).astype(int)
    is_next_start = (months_later(start, np.maximum(whole, 0)) == end) & (end > start)
    return np.where(is_next_start, end, end + 1)


def period_factors(lines: Lines, span: Span | None, counted: Mask) -> tuple[Vector | float, str]:
    """Return what turns each line's figure into one for the wanted period, and that period if any line states one."""
    context = lines.context
    unknown = counted & np.isnan(span.months) if span else counted
    if span is None or np.array_equal(unknown, counted):
        return 1.0, ""
    wanted = context.options.period or span.commonest(counted)
    factors = np.nan_to_num(MONTHS[wanted] / span.months, nan=1.0)
    converted = int(np.count_nonzero(counted & (factors != 1)))
    if converted:
        context.note(f"Prices are for a {wanted}: converted {words.count(converted, 'row')}.")
    else:
        context.note(f"Prices are for a {wanted}.")
    if unknown.any():
        context.warn(
            f"{words.quoted(span.column)} names no known period on {words.count(int(unknown.sum()), 'row')}, first on "
            f"{lines.table.places.at(cells.first(unknown))}. They are taken to be for a {wanted}."
        )
    return factors, wanted
