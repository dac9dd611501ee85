"""The whole months that each line covers, and the lines spread over them.

Spreading by days would blend two prices in the month of a renewal, which biases the elasticity.
"""

from dataclasses import dataclass

import numpy as np

from ....base import words
from ....base.arrays import Dates, Indices, Mask, Vector
from ....base.columns.group_index import GroupIndex
from ....base.errors import InputError
from ....networks.contracts import NO_DATE
from ...context import ReadContext
from ..ledger import spans
from ..ledger.line_revenue import LineRevenue
from ..ledger.lines import Lines
from .periods import Periods, on_calendar
from .timing import Timing


@dataclass(frozen=True, eq=False)
class Coverage:
    """When each line starts and was billed, and how long it runs.

    Attributes:
        months: The whole months that it covers, or NaN where the file does not say.
        next_starts: The day after its service, or NaT.
        scale: What corrects the revenue of a line that runs for less than its billing interval.
    """

    starts: Dates
    billed_on: Dates
    months: Vector
    next_starts: Dates
    scale: Vector

    @property
    def is_short(self) -> Mask:
        """The lines for less than half a month."""
        return np.asarray(self.months == 0)


@dataclass(frozen=True, eq=False)
class MonthlyShares:
    """One entry for each line and month that it covers: the line's row, and the period."""

    rows: Indices
    periods: Periods


def read_coverage(
    line_revenue: LineRevenue, timing: Timing, periods: Periods, subscriptions: GroupIndex
) -> Coverage | None:
    """Return the months that each line covers, or None if nothing but its period says what it is for."""
    lines = line_revenue.lines
    stated = spans.stated_span(lines)
    if not periods.are_whole_months or (stated is None and not timing.has_service):
        return None
    assert periods.days is not None
    by_interval = np.full(len(lines), np.nan) if stated is None else stated.months
    by_dates = np.full(len(lines), np.nan)
    next_starts: Dates = np.full(len(lines), NO_DATE)
    starts = periods.days
    billed_on = periods.days
    if timing.has_service and periods.step == 1:
        billed_on = spans.days_or(_invoice_dates(lines), periods.days)
        if dated := spans.dated_span(lines):
            by_dates = dated.months
        if timing.by_service:
            starts = spans.days_or(lines.days("service_start"), periods.days)
            billed_on = _within_months(billed_on, starts)
            next_starts = spans.days_or(spans.days_after_service(lines), next_starts)
    # A line that ends with its contract is shorter than its interval, and its amount is for those days alone.
    ends_early = by_dates < by_interval - 0.5
    months = np.round(np.where(np.isnan(by_interval) | ends_early, by_dates, by_interval))
    scale = np.where(ends_early & _has_amounts(line_revenue), by_interval / by_dates, 1.0)
    is_weekly = (by_interval < 1) | (np.mean(months == 0) > 0.5)
    months[is_weekly & (months == 0)] = np.nan
    if _are_snapshots(starts, months, subscriptions, periods.step):
        lines.context.guess("Took each row for one period only, as those with longer terms recur in the next.")
        return None
    return Coverage(starts, billed_on, months, next_starts, scale)


def _within_months(billed_on: Dates, starts: Dates) -> Dates:
    """Return the days of billing. Where the file names only a bill's month, that is the day on which service starts."""
    months = billed_on.astype("datetime64[M]")
    if np.any(billed_on != months):
        return billed_on
    return starts if np.all(starts.astype("datetime64[M]") == months) else billed_on


def _invoice_dates(lines: Lines) -> Dates | None:
    """Return the invoice dates, or None if they cannot be read: a further column is no reason to refuse the file."""
    try:
        return lines.days("date")
    except InputError:
        return None


def _has_amounts(line_revenue: LineRevenue) -> bool:
    """Return whether the money is whole lines' amounts, unlike a unit's price or an MRR."""
    bill = line_revenue.bill
    if bill is None or bill.source.span is None:
        return False
    return "revenue" in bill.roles and not bill.source.span.is_in_heading


def _are_snapshots(starts: Dates, months: Vector, subscriptions: GroupIndex, step: int) -> bool:
    """Return whether a yearly contract has a row in every period, as in a monthly report of subscriptions."""
    is_long = months > step
    if not is_long.any():
        return False
    month = starts[is_long].astype("datetime64[M]").astype(int)
    month -= month.min()
    keys = np.unique(subscriptions.of_row[is_long].astype(np.int64) * (month.max() + step + 1) + month)
    return bool(np.isin(keys + step, keys).mean() >= 0.5)


def spread(coverage: Coverage | None, periods: Periods, counted: Mask, context: ReadContext) -> MonthlyShares:
    """Return each counted line once for each of its months, up to the month of the file's last invoice."""
    rows = np.flatnonzero(counted)
    if coverage is None or not len(rows):
        return MonthlyShares(rows, periods.take(rows))
    step = periods.step
    first_months = coverage.starts[rows].astype("datetime64[M]")
    last_month = coverage.billed_on.max().astype("datetime64[M]")
    lengths = np.maximum(np.round(np.nan_to_num(coverage.months[rows]) / step), 1)
    if _are_in_step(first_months, lengths * step):
        lengths = np.ones(len(rows))
    room = np.maximum((last_month - first_months).astype(int) // step + 1, 0)
    kept = np.minimum(lengths, room).astype(int)
    context.limits.check(
        "ties", int(kept.sum()), f"The history's lines cover {kept.sum():,} months", "Use fewer periods"
    )
    context.tally((lengths > 1).sum(), "Spread {} over the whole months that each covers, in equal parts.", "row")
    if (kept < lengths).any():
        context.note(f"Left out the months after {words.month(last_month)}, that of the last invoice.")
    line = np.repeat(np.arange(len(rows)), kept)
    months_in = np.arange(len(line)) - (np.cumsum(kept) - kept)[line]
    months = first_months[line] + step * months_in
    return MonthlyShares(rows[line], on_calendar(months.astype("datetime64[D]"), periods.unit, step))


def _are_in_step(first_months: Dates, months: Vector) -> bool:
    """Return whether all are billed for the same quarters or years.

    Those are then the periods, as months would only repeat.
    """
    if np.ptp(months) > 0:
        return False
    since_first = (first_months - first_months.min()).astype(int)
    return not (since_first % months[0]).any()
