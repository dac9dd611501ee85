"""Who has left: a client whose next invoice, at its usual lag, was due by the file's last invoice date."""

from dataclasses import dataclass

import numpy as np

from ....base import words
from ....base.arrays import Dates, Indices, Mask, Vector, months_later
from ....base.columns.group_index import GroupIndex
from ....base.hints import with_option
from ...context import ReadContext
from ..ledger.intervals import MONTHS
from ..ledger.spans import days_or
from .bills import Bills
from .coverage import Coverage
from .periods import DAYS_A_WEEK, Periods

# A period with less than this share of the fullest one's clients may be the ragged end of an export.
RAGGED = 0.25
# Fewer clients than this can all leave at once.
MIN_CLIENTS = 8
# In months.
COMMON_TERMS = (3, 6, 12, 24, 36)
# Bills for a longer term are dearer in proportion, to within this factor.
IN_PROPORTION = 1.5


@dataclass(frozen=True)
class Leavers:
    """The clients that left during a history.

    `count` of the `clients` left. Where clients skip bills and come back, about `may_return` of them will too.
    `yearly_churn` leaves those out. It is None if the periods have no known length, or no second bill was yet due.
    """

    count: int = 0
    clients: int = 0
    yearly_churn: float | None = None
    may_return: int = 0


@dataclass(frozen=True, eq=False)
class _Clock:
    """A history's measure of time, with each line's start and day of billing.

    Periods that are not on the calendar count as one day each.

    Time passes in ticks: months if `in_months`, and else days. A period has `step` of them, and a year `a_year`.
    """

    starts: Dates
    billed_on: Dates
    in_months: bool
    step: int
    a_year: float | None

    @classmethod
    def of(cls, periods: Periods, coverage: Coverage | None) -> "_Clock":
        if coverage is not None:
            return cls(coverage.starts, coverage.billed_on, in_months=True, step=periods.step, a_year=12)
        if periods.days is None:
            days = periods.of_row.astype("datetime64[D]")
            a_year = 12 / MONTHS[periods.unit] if periods.unit else None
            return cls(days, days, in_months=False, step=1, a_year=a_year)
        if periods.are_whole_months:
            return cls(periods.days, periods.days, in_months=True, step=periods.step, a_year=12)
        days_a_year = DAYS_A_WEEK * 12 / MONTHS["week"]
        return cls(periods.days, periods.days, in_months=False, step=DAYS_A_WEEK, a_year=days_a_year)

    def ticks(self, days: Dates) -> Indices:
        if self.in_months:
            days = days.astype("datetime64[M]")
        return days.astype(np.int64)

    def later(self, days: Dates, ticks: Indices) -> Dates:
        return months_later(days, ticks) if self.in_months else days + ticks


def find_leavers(bills: Bills, periods: Periods) -> Leavers:
    """Count the clients that have left, and estimate the yearly churn."""
    clients = bills.line_revenue.lines.owners
    context = bills.line_revenue.lines.context
    coverage = bills.coverage
    is_sale = bills.are_sales
    rows = np.flatnonzero(is_sale)
    if not len(rows):
        return Leavers()
    clock = _Clock.of(periods, coverage)
    buyers = _buyers(clients, is_sale)
    starts = clock.starts[rows]
    ticks = clock.ticks(starts)
    gaps, gap_owners = _gaps(buyers, ticks)
    usual_gaps = _usual_gaps(gaps, gap_owners, clock.step)
    has_one_bill = gap_owners.sizes == 0
    terms_are_guessed = coverage is None and clock.in_months
    term_unknown = has_one_bill & terms_are_guessed
    if term_unknown.any() and np.ptp(usual_gaps):
        priced = _terms_by_price(usual_gaps, ~term_unknown, bills.price_levels()[clients.have(is_sale)])
        if priced is not None:
            context.tally((priced != usual_gaps).sum(), "Told the term of {} from its price.", "single bill")
            usual_gaps = priced
            term_unknown[:] = False
    terms = usual_gaps[buyers.of_row]
    if coverage is not None:
        terms = _stated_terms(np.maximum(coverage.months[rows], clock.step), buyers, terms)

    ends = clock.later(starts, terms)
    if coverage is not None:
        ends = days_or(coverage.next_starts[rows], ends)
    everything = np.arange(len(rows))
    earliness = -ticks.astype(float)
    first = buyers.largest_of(everything, earliness)
    last = buyers.largest_of(everything, ends.astype(float))
    due = ends[last] + _usual_lags(buyers, starts, clock.billed_on[rows])
    has_left = due <= _last_invoice_date(clock, rows, buyers, due, context)
    _doubt_single_bills(has_left & term_unknown, usual_gaps, context)

    count = int(has_left.sum())
    are_skips = gaps > np.maximum(usual_gaps, terms[last])[gap_owners.of_row]
    skipped_share = are_skips.sum() / max(len(gaps), 1)
    may_return = min(count, int(skipped_share * buyers.size))
    at_risk = ticks[last] - ticks[first] + np.where(has_left, terms[last], 0)
    churn = _yearly_churn(count - may_return, at_risk, terms[last], clock.a_year)
    return Leavers(count, buyers.size, churn, may_return)


def _buyers(clients: GroupIndex, is_sale: Mask) -> GroupIndex:
    """Return the sales alone, among the clients that have any."""
    has_bought = clients.have(is_sale)
    place = np.cumsum(has_bought) - 1
    return GroupIndex(place[clients.of_row[is_sale]], int(has_bought.sum()))


def _stated_terms(months: Vector, buyers: GroupIndex, typical_gaps: Indices) -> Indices:
    """Return each line's term.

    Where a client's other lines state a term, one with none is an extra, and not a term of its own.
    """
    states_any = buyers.have(months > 0)[buyers.of_row]
    unstated = np.where(states_any, 1, typical_gaps)
    return np.where(np.isnan(months), unstated, months).astype(int)


def _gaps(buyers: GroupIndex, ticks: Indices) -> tuple[Indices, GroupIndex]:
    """Return the time from each of a client's bills to its next, and whose gap each is."""
    ticks = ticks - ticks.min()
    width = ticks.max() + 1
    keys = np.sort(buyers.of_row * width + ticks)  # in order of client, then of time
    client = keys // width
    gaps = np.diff(keys)
    is_gap = (gaps > 0) & (np.diff(client) == 0)
    return gaps[is_gap], GroupIndex(client[1:][is_gap], buyers.size)


def _medians(values: Indices, owners: GroupIndex, default: int) -> Indices:
    """Return each owner's median, the lower of two, or the default if it has no value."""
    medians = np.full(owners.size, default)
    if not len(values):
        return medians
    lowest = values.min()
    width = values.max() - lowest + 1
    keys = np.sort(owners.of_row * width + values - lowest)  # in order of owner, then of value
    in_order = keys % width + lowest
    middle = np.cumsum(owners.sizes) - owners.sizes // 2 - 1
    has_values = owners.sizes > 0
    medians[has_values] = in_order[middle[has_values]]
    return medians


def _usual_gaps(gaps: Indices, owners: GroupIndex, step: int) -> Indices:
    """Return each client's usual time between bills.

    A client with one bill has the file's commonest gap. So has one whose few gaps are no usual term.
    """
    commonest = int(np.bincount(gaps).argmax()) if len(gaps) else step
    typical_gaps = _medians(gaps, owners, commonest)
    is_a_term = np.isin(typical_gaps, COMMON_TERMS) | (owners.sizes > 2)
    return np.where(is_a_term, typical_gaps, np.minimum(typical_gaps, commonest))


def _usual_lags(buyers: GroupIndex, starts: Dates, billed_on: Dates) -> Indices:
    """Return how many days after the start of service each client is billed. In advance, that is below zero."""
    days = (billed_on - starts).astype(np.int64)
    if not days.any():
        return np.zeros(buyers.size, int)
    return _medians(days, buyers, 0)


def _last_invoice_date(
    clock: _Clock, rows: Indices, buyers: GroupIndex, due: Dates, context: ReadContext
) -> np.datetime64:
    """Return the file's last invoice date.

    A few rows after the file's last full period would make a leaver of everybody else, so they do not count.
    """
    last_date: np.datetime64 = clock.billed_on.max()
    if buyers.size < MIN_CLIENTS or np.mean(due <= last_date) <= 0.5:
        return last_date
    billed_on = clock.billed_on[rows]
    ticks = clock.ticks(billed_on)
    ticks -= ticks.min()
    sizes = np.bincount(ticks)
    last_full = np.flatnonzero(sizes > RAGGED * sizes.max())[-1]
    was_billed = buyers.have(ticks == last_full)
    if np.mean(due[was_billed] <= last_date) <= 0.5:
        return last_date
    context.note("The last periods have few bills, so a client that is missing only from those has not left.")
    full_date: np.datetime64 = billed_on[ticks == last_full].max()
    return full_date


def _doubt_single_bills(is_single: Mask, usual_gaps: Indices, context: ReadContext) -> None:
    """Warn of leavers with a single bill.

    Where some clients are billed at longer intervals than others, one bill does not show which kind a client is.
    """
    count = int(is_single.sum())
    if count and np.mean(usual_gaps > usual_gaps[is_single][0]) > 0.05:
        context.warn(
            with_option(
                f"Counted {words.count(count, 'client')} with a single bill among the leavers, though it may be for a "
                "longer term. Choose the column of intervals",
                "--history-column interval=COLUMN",
                ", or those of service dates.",
            )
        )


def _yearly_churn(count: int, at_risk: Indices, terms: Indices, a_year: float | None) -> float | None:
    """Return the chance of leaving at the end of a term, compounded over a year.

    Only terms that have ended are at risk.
    """
    if a_year is None or at_risk.sum() <= 0:
        return None
    weights: Vector = np.maximum(at_risk, 0).astype(float)
    term = np.average(terms, weights=weights)
    stays_a_term = max(1 - count * term / weights.sum(), 0.0)
    return float(1 - stays_a_term ** (a_year / term))


def _terms_by_price(terms: Indices, is_known: Mask, levels: Vector) -> Indices | None:
    """Return each client's term, by its price where one bill leaves it open.

    A year's bill is about twelve times as dear as a month's.

    `levels` are the logarithms of the clients' prices beside others' for the same product. None if they do not show it.
    """
    is_known = is_known & np.isfinite(levels)
    kinds, counts = np.unique(terms[is_known], return_counts=True)
    if len(kinds) < 2:
        return None
    usual_levels = np.array([np.median(levels[is_known & (terms == kind)]) for kind in kinds])
    a_month = usual_levels - np.log(kinds)
    fits = np.abs(a_month - a_month[counts.argmax()]) < np.log(IN_PROPORTION)
    if fits.sum() < 2:
        return None
    nearest = np.abs(levels[:, None] - usual_levels[fits]).argmin(axis=1)
    return np.where(is_known | ~np.isfinite(levels), terms, kinds[fits][nearest])
