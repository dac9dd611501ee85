"""Warnings where a table's other columns speak against how it was read. They change no figure."""

import numpy as np

from ....base import checks, words
from ....base.arrays import Mask
from ....base.columns import cells, names
from ....base.columns.vocabulary import HEADING
from ....base.errors import InputError, Remedy
from ....base.hints import with_option
from ...options import NO_COLUMN
from ...tables import numbers
from . import spans
from .billed import BilledAmounts
from .counts import is_named_like_counts
from .ledger import Ledger
from .line_revenue import LineRevenue
from .lines import Lines
from .meanings import Meaning, is_of_cancellations, trial_ends
from .roles import holds_intervals
from .stated import may_be_turnover
from .whole_terms import priced_term

SAMPLE_ROWS = 5000
_LEAVE_OUT = with_option("Leave out any that do not pay", "--leave-out COLUMN=VALUE")


def checked_ledger(line_revenue: LineRevenue) -> Ledger:
    """Return the ledger of these lines, and warn wherever their other columns speak against it."""
    lines = line_revenue.lines
    counted = line_revenue.counted
    may_pay = counted if line_revenue.revenue is None else counted & (line_revenue.revenue != 0)
    _doubt_statuses(lines, may_pay)
    if line_revenue.bill is None:
        return Ledger(line_revenue)
    _doubt_kinds(lines, counted)
    _doubt_cents(lines, line_revenue.bill)
    _doubt_discount(lines, line_revenue.bill)
    _doubt_revenue(lines, line_revenue.bill)
    _doubt_period(lines, line_revenue.bill)
    _doubt_count(lines, line_revenue.bill)
    if lines.history:
        return Ledger(line_revenue)
    _doubt_term(line_revenue, line_revenue.bill)
    cancellations = _doubt_cancellations(lines, counted)
    _doubt_trials(lines, may_pay)
    return Ledger(line_revenue, _doubt_days(lines, counted), cancellations)


def _doubt_statuses(lines: Lines, counted: Mask) -> None:
    """Report counted lines whose status is not known, or says that they do not pay yet."""
    for name in lines.roles.get("status", ()):
        classified = lines.classified(name, "status")
        if (rows := classified.rows(Meaning.NOT_YET) & counted).any():
            values = classified.values_on(rows)
            count = words.count(int(rows.sum()), "row")
            left_out = (*lines.options.leave_out, *((name, value) for value in values))
            lines.context.warn(
                f"Counted {count} with a status like {words.quoted(values[0])}. " + _LEAVE_OUT,
                Remedy(f"Leave out {words.listing(values, len(values))}", {"leave_out": left_out}),
            )
        if (rows := classified.rows(Meaning.UNKNOWN) & counted).any():
            unknown = classified.values_on(rows)
            listed = words.listing(unknown[:3], len(unknown))
            count = words.count(int(rows.sum()), "row")
            lines.context.note(
                f"Counted {count} whose {words.quoted(name)} is not a known one: {listed}. " + _LEAVE_OUT
            )


def _doubt_kinds(lines: Lines, counted: Mask) -> None:
    """Warn of unknown values in a column that tells sales from other lines, as they may be no sales."""
    for name in lines.roles.get("kind", ()):
        classified = lines.classified(name, "kind")
        rows = classified.rows(Meaning.UNKNOWN) & counted
        if rows.any() and classified.count(Meaning.SALE) and not names.bare(name).endswith(HEADING["descriptions"]):
            unknown = classified.values_on(rows)
            listed = words.listing(unknown[:3], len(unknown))
            count = words.count(int(rows.sum()), "row")
            lines.context.warn(f"Counted {count} as sales whose {words.quoted(name)} is {listed}. " + _LEAVE_OUT)


def _doubt_cents(lines: Lines, bill: BilledAmounts) -> None:
    """Warn of large whole amounts under a heading that billing systems often use for cents."""
    source = bill.source
    figures = source.written[:SAMPLE_ROWS][~np.isnan(source.written[:SAMPLE_ROWS])]
    is_named_so = names.key(source.column) in HEADING["often_cents"] and source.column.islower()
    are_whole = len(figures) and not (figures % 1).any()
    if is_named_so and np.all(source.scale == 1) and are_whole and np.median(figures) >= 100:
        lines.context.warn(
            with_option(
                f"Is {words.quoted(source.column)} in cents, as billing systems often give it? Your own revenue will "
                "show",
                "--expect-revenue X",
            )
        )


def _doubt_discount(lines: Lines, bill: BilledAmounts) -> None:
    """Warn of a column of discounts that was not taken off the price."""
    source = bill.source.column
    if bill.is_stated or "revenue" in bill.roles or names.has_word(source, "net"):
        return
    for role in ("discount", "discount_amount"):
        name = lines.column(role)
        if name and role not in bill.roles and cells.matching(lines.table.columns[name][:SAMPLE_ROWS], "[1-9]").any():
            lines.suggest_column(
                role,
                f"Is {words.quoted(source)} the price after {words.quoted(name)}? It was taken to be. If not, "
                "choose that column as the discount",
                lines.choosing(role, name, f"Take {words.quoted(name)} off"),
            )


def _doubt_revenue(lines: Lines, bill: BilledAmounts) -> None:
    """Warn if the revenue may be the client's own turnover, or the price of a unit.

    An amount that stays the same while the quantity varies is a unit's.
    """
    name = bill.roles.get("revenue")
    if name is None or not bill.is_stated or lines.is_chosen("revenue"):
        return
    if may_be_turnover(name) and names.bare(name) == "revenue" and not lines.history:
        lines.context.warn(
            f"Is {words.quoted(name)} what each client pays you? In a CRM it is the client's own turnover."
        )
    if bill.price is None or names.key(name) != "amount" or "price" in bill.roles:
        return
    known = np.isfinite(bill.price[:SAMPLE_ROWS])
    amounts = len(np.unique(np.round(bill.amount[:SAMPLE_ROWS][known], 6)))
    prices = len(np.unique(np.round(bill.price[:SAMPLE_ROWS][known], 6)))
    is_of_a_plan = lines.column("interval") and lines.column("product") and not lines.column("invoice")
    is_dated = lines.history or lines.column("date")
    if amounts <= 0.7 * prices or (is_of_a_plan and not is_dated and np.any(bill.price != bill.amount)):
        lines.suggest_column(
            "price",
            f"Is {words.quoted(name)} a row's total? It was taken to be. If it is for one unit, choose it as the price",
            lines.choosing("price", name, f"{words.quoted(name)} is for one unit"),
        )


def _doubt_period(lines: Lines, bill: BilledAmounts) -> None:
    """Warn of a column that looks like billing intervals, where all prices were taken to be for one period."""
    if bill.source.span is not None or lines.options.billed:
        return
    for name, column in lines.table.columns.items():
        if not numbers.is_bare(column[:50]) and len(column[:50].unique()) > 1 and holds_intervals(column):
            lines.suggest_column(
                "interval",
                f"Are all prices for one period? If {words.quoted(name)} gives each row's, choose it as the "
                "billing interval",
                lines.choosing("interval", name, f"{words.quoted(name)} is the billing interval"),
            )


def _doubt_count(lines: Lines, bill: BilledAmounts) -> None:
    """Warn of a count of intervals that only its place and the prices suggest."""
    name = lines.column("interval_count")
    span = bill.source.span
    if name is None or span is None or span.is_in_heading or lines.is_chosen("interval_count"):
        return
    if not is_named_like_counts(name) and not names.key(name).startswith(names.key(span.column).removesuffix("unit")):
        lines.context.warn(
            with_option(
                f"Does {words.quoted(name)} count the intervals that a bill is for? The prices look so, and it was "
                "taken to. If not, take its role away",
                f"--client-column interval_count={NO_COLUMN}",
            ),
            lines.choosing("interval_count", NO_COLUMN, f"{words.quoted(name)} is something else"),
        )


def _doubt_term(line_revenue: LineRevenue, bill: BilledAmounts) -> None:
    """Warn if prices look as if they are for the whole term."""
    if name := priced_term(line_revenue):
        line_revenue.lines.suggest_column(
            "interval",
            f"Is {words.quoted(bill.source.column)} for the whole of {words.quoted(name)}? Each product's prices "
            "look so. If it is, choose that column as the billing interval",
            line_revenue.lines.choosing("interval", name, "Prices are for the whole term"),
        )


def _doubt_cancellations(lines: Lines, counted: Mask) -> str:
    """Warn of counted lines that have a day of cancellation, and return the last column that gives one."""
    heading = ""
    for name, column in lines.table.columns.items():
        if not is_of_cancellations(name) or name in lines.roles.get("status", ()):
            continue
        if count := int((cells.matching(column, r"\d") & counted).sum()):
            heading = name
            lines.suggest_column(
                "status",
                f"Counted {words.count(count, 'row')} with a {words.quoted(name)}. If those have left, choose "
                "that column as the status",
            )
    return heading


def _doubt_trials(lines: Lines, may_pay: Mask) -> None:
    """Warn of counted lines that a date shows to be on trial. A trial that the status names has its own warning."""
    for name in trial_ends(lines.table):
        in_trial = lines.classified(name, "status").rows(Meaning.UNBILLED)
        rows = in_trial & may_pay & ~lines.marked(Meaning.NOT_YET)
        if rows.any():
            lines.suggest_column(
                "status",
                f"Counted {words.count(int(rows.sum()), 'row')} still on trial, by {words.quoted(name)}. To leave "
                "trials out, choose that column as the status",
                lines.choosing("status", name, "Leave out the trials"),
            )


def _doubt_days(lines: Lines, counted: Mask) -> str:
    """Warn of bills for several periods, which add up to no period's revenue. Return the day to take the book on."""
    if lines.options.as_of or lines.owners.count == len(lines):
        return ""
    try:
        starts = spans.first_days(lines)
    except InputError:
        return ""
    if starts is None or not (dated := counted & ~np.isnat(starts)).any():
        return ""
    latest = str(starts[dated].max())
    earlier = dated & ~spans.covering(lines, latest)
    months = starts.astype("datetime64[M]").astype(float)
    if not checks.is_day(latest) or not (lines.owners.differ(months, dated) & lines.owners.have(earlier)).any():
        return ""
    lines.context.warn(
        with_option(
            f"The rows run from {words.day(starts[dated].min())} to {words.day(latest)}, so revenue is for that "
            "whole span. For one period's, take the book on one day",
            f"--as-of {latest}",
        )
    )
    return latest
