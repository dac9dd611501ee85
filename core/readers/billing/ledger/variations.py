"""The ways in which a book may have been misread, each as a change to the reading options."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....base import words
from ....base.columns import cells, names
from ....networks.network import PERIODS
from ...options import NO_COLUMN, ReadOptions
from ...tables.numbers import looks_numeric
from .intervals import MONTHS
from .ledger import Ledger
from .meanings import Meaning, is_of_cancellations, trial_ends
from .rates import minor_units
from .roles import holds_intervals
from .whole_terms import term_columns

MAX_COLUMNS = 12
SAMPLE_ROWS = 50
_MAY_BE_WRONG = ("status", "kind", "product", "parent", "interval", "interval_count", "service_end", "tax")


@dataclass(frozen=True)
class Variation:
    """One change to the reading options.

    `text` names it, as in 'amounts in cents'. `factor` is what it does to the total, if it only scales it.
    """

    text: str
    columns: tuple[tuple[str, str], ...] = ()
    leave_out: tuple[tuple[str, str], ...] = ()
    settings: tuple[tuple[str, Any], ...] = ()
    factor: float = 1.0

    def applied_to(self, options: ReadOptions) -> ReadOptions:
        """Return the options with this change."""
        return replace(
            options,
            client_columns=options.client_columns + self.columns,
            leave_out=options.leave_out + self.leave_out,
            **dict(self.settings),
        )


def other_columns(ledger: Ledger) -> list[Variation]:
    """Return the variations that take another column as the price or the revenue."""
    bill = ledger.line_revenue.bill
    variations = []
    for name in _numeric_columns(ledger):
        is_source = bill is not None and name == bill.source.column
        if not (is_source and bill and bill.is_stated):
            variations.append(
                Variation(f"{words.quoted(name)} as the revenue", (("revenue", name), *_without_price(ledger, name)))
            )
        if ledger.line_revenue.units is not None and not (is_source and bill and not bill.is_stated):
            variations.append(
                Variation(f"{words.quoted(name)} as the price", (("revenue", NO_COLUMN), ("price", name)))
            )
    return variations


def other_roles(ledger: Ledger) -> list[Variation]:
    """Return the variations that drop a column's role, or take up a column of intervals, cancellations or trials."""
    lines = ledger.lines
    variations = []
    for role in _MAY_BE_WRONG:
        if role in lines.roles and not lines.is_chosen(role):
            named = words.listing(lines.roles[role], len(lines.roles[role]))
            variations.append(Variation(f"{named} only for grouping", ((role, NO_COLUMN),)))
    worded = [name for name in ledger.categories if holds_intervals(lines.table.columns[name])]
    for name in dict.fromkeys([*worded, *term_columns(lines)]):
        if name != lines.column("interval"):
            variations.append(Variation(f"{words.quoted(name)} as the billing interval", (("interval", name),)))
    for name in filter(is_of_cancellations, lines.table.columns):
        if name not in lines.cancellations:
            variations.append(Variation(f"the rows left out that have a {words.quoted(name)}", (("status", name),)))
    for name in trial_ends(lines.table):
        if lines.classified(name, "status").count(Meaning.UNBILLED):
            variations.append(
                Variation(f"the rows left out that are on trial by {words.quoted(name)}", (("status", name),))
            )
    return variations


def _without_price(ledger: Ledger, name: str) -> tuple[tuple[str, str], ...]:
    """Return the choice of no price column, where a price would overrule this column as the revenue."""
    is_price = ledger.lines.table.roles.get("price") == name
    return (("price", NO_COLUMN),) if is_price or ledger.lines.is_chosen("price") else ()


def discounts(ledger: Ledger) -> list[Variation]:
    """Return the variations that take off a discount. Any column of numbers may be one, whatever the firm calls it."""
    bill = ledger.line_revenue.bill
    used = bill.roles.values() if bill else ()
    variations = []
    for name in _numeric_columns(ledger):
        if bill is not None and name != bill.source.column and (name not in used or bill.is_stated):
            variations.append(Variation(f"{words.quoted(name)} taken off as a share", (("discount", name),)))
            variations.append(Variation(f"{words.quoted(name)} taken off as an amount", (("discount_amount", name),)))
    return variations


def cents(ledger: Ledger) -> list[Variation]:
    """Return the variation that reads amounts in cents, unless they are scaled already."""
    bill = ledger.line_revenue.bill
    if bill is None or np.any(bill.source.scale != 1) or not ledger.revenue:
        return []
    units = minor_units(ledger.lines, bill.source.column, bill.source.currency)
    if np.all(units == 1):
        return []
    text = "amounts in cents, divided by 100" if np.all(units == 100) else "amounts in their currency's minor unit"
    factor = float(np.sum(ledger.placed[1] / units)) / ledger.revenue
    return [Variation(text, settings=(("cents", True),), factor=factor)]


def other_periods(ledger: Ledger) -> list[Variation]:
    """Return the variations that convert to another period. A period that the user asked for stays."""
    bill = ledger.line_revenue.bill
    asked = ledger.lines.options.period
    if bill is None:
        return []
    if current := ledger.line_revenue.period:
        pairs = [] if asked else [(current, wanted) for wanted in PERIODS if wanted != current]
    else:
        pairs = [
            (billed, wanted) for billed in PERIODS for wanted in PERIODS if billed != wanted and asked in (None, wanted)
        ]
    return [
        Variation(
            f"the figures for a {billed} converted to a {wanted}",
            settings=(("period", wanted), ("billed", ledger.lines.options.billed if current else billed)),
            factor=MONTHS[wanted] / MONTHS[billed],
        )
        for billed, wanted in pairs
    ]


def without(name: str, value: str) -> Variation:
    """Return the variation that leaves out the rows with one value of a column."""
    shown = words.quoted(value) if value else "empty"
    return Variation(f"the rows left out whose {words.quoted(name)} is {shown}", leave_out=((name, value),))


def _numeric_columns(ledger: Ledger) -> list[str]:
    """Return the columns that could hold money or a discount."""
    lines = ledger.lines
    money = ("list_price", "discount", "discount_amount", "tax")
    others = {name for role, headings in lines.roles.items() if role not in money for name in headings}
    others.add(str(lines.table.roles.get("usage")))
    numeric = []
    for name, column in lines.table.columns.items():
        if name in others or names.is_of_ids(name):
            continue
        top = column[: 100 * SAMPLE_ROWS]
        sample = top.filter(~cells.among(top, cells.NO_VALUE))[:SAMPLE_ROWS].to_pylist()
        if all(map(looks_numeric, sample)) and not set(sample) <= {"0", "1"}:
            numeric.append(name)
    return numeric[:MAX_COLUMNS]
