"""The ways in which a book may have been misread, each as a change to the reading options."""

from dataclasses import dataclass, replace
from typing import Any

from ....base import words
from ....base.columns import cells, names
from ....networks.network import PERIODS
from ...options import NO_COLUMN, ReadOptions
from ...tables.numbers import looks_numeric
from .intervals import MONTHS
from .ledger import Ledger
from .meanings import Meaning, is_of_cancellations
from .roles import holds_intervals
from .trials import trial_ends
from .whole_terms import term_columns

MAX_COLUMNS = 12
SAMPLE_ROWS = 50
_MAY_BE_WRONG = ("status", "kind", "product", "parent", "interval", "service_end", "tax")


@dataclass(frozen=True)
class Variation:
    """`text` names it, as in 'amounts in cents'. `factor` is what it does to the total, if it only scales it."""

    text: str
    columns: tuple[tuple[str, str], ...] = ()
    leave_out: tuple[tuple[str, str], ...] = ()
    settings: tuple[tuple[str, Any], ...] = ()
    factor: float = 1.0

    def applied_to(self, options: ReadOptions) -> ReadOptions:
        return replace(
            options,
            client_columns=options.client_columns + self.columns,
            leave_out=options.leave_out + self.leave_out,
            **dict(self.settings),
        )


def other_columns(ledger: Ledger) -> list[Variation]:
    """Another column for the price or the revenue."""
    bill = ledger.worth.bill
    found = []
    for name in _numeric_columns(ledger):
        is_source = bill is not None and name == bill.source.column
        if not (is_source and bill and bill.is_stated):
            found.append(Variation(f"{words.quoted(name)} as the revenue", (("revenue", name), *_freed(ledger, name))))
        if ledger.worth.units is not None and not (is_source and bill and not bill.is_stated):
            found.append(Variation(f"{words.quoted(name)} as the price", (("revenue", NO_COLUMN), ("price", name))))
    return found


def other_roles(ledger: Ledger) -> list[Variation]:
    """A column that was acted on and should not be, or one of intervals, cancellations or trials that was not."""
    lines = ledger.lines
    found = []
    for role in _MAY_BE_WRONG:
        if role in lines.roles and not lines.is_chosen(role):
            named = words.listing(lines.roles[role], len(lines.roles[role]))
            found.append(Variation(f"{named} only for grouping", ((role, NO_COLUMN),)))
    worded = [name for name in ledger.categories if holds_intervals(lines.table.columns[name])]
    for name in dict.fromkeys([*worded, *term_columns(lines)]):
        if name != lines.column("interval"):
            found.append(Variation(f"{words.quoted(name)} as the billing interval", (("interval", name),)))
    for name in filter(is_of_cancellations, lines.table.columns):
        if name not in lines.cancellations:
            found.append(Variation(f"the rows left out that have a {words.quoted(name)}", (("status", name),)))
    for name in trial_ends(lines.table):
        if lines.said(name, "status").count(Meaning.UNBILLED):
            found.append(Variation(f"the rows left out that are on trial by {words.quoted(name)}", (("status", name),)))
    return found


def _freed(ledger: Ledger, name: str) -> tuple[tuple[str, str], ...]:
    """A price that the user chose would overrule a revenue."""
    is_price = ledger.lines.table.roles.get("price") == name
    return (("price", NO_COLUMN),) if is_price or ledger.lines.is_chosen("price") else ()


def discounts(ledger: Ledger) -> list[Variation]:
    """A discount that was not taken off. Any column of numbers may be one, whatever the firm calls it."""
    bill = ledger.worth.bill
    used = bill.roles.values() if bill else ()
    found = []
    for name in _numeric_columns(ledger):
        if bill is not None and name != bill.source.column and (name not in used or bill.is_stated):
            found.append(Variation(f"{words.quoted(name)} taken off as a share", (("discount", name),)))
            found.append(Variation(f"{words.quoted(name)} taken off as an amount", (("discount_amount", name),)))
    return found


def cents(ledger: Ledger) -> list[Variation]:
    bill = ledger.worth.bill
    if bill is None or bill.source.scale != 1:
        return []
    return [Variation("amounts in cents, divided by 100", settings=(("cents", True),), factor=0.01)]


def other_periods(ledger: Ledger) -> list[Variation]:
    """The total may be for another period than the file's. A period that the user asked for stays."""
    bill = ledger.worth.bill
    asked = ledger.lines.options.period
    if bill is None:
        return []
    if current := ledger.worth.period:
        pairs = [] if asked else [(current, wanted) for wanted in PERIODS if wanted != current]
    else:
        pairs = [(own, wanted) for own in PERIODS for wanted in PERIODS if own != wanted and asked in (None, wanted)]
    return [
        Variation(
            f"the figures for a {own} converted to a {wanted}",
            settings=(("period", wanted), ("billed", ledger.lines.options.billed if current else own)),
            factor=MONTHS[wanted] / MONTHS[own],
        )
        for own, wanted in pairs
    ]


def without(name: str, value: str) -> Variation:
    shown = words.quoted(value) if value else "empty"
    return Variation(f"the rows left out whose {words.quoted(name)} is {shown}", leave_out=((name, value),))


def _numeric_columns(ledger: Ledger) -> list[str]:
    """Those that could hold money or a discount."""
    lines = ledger.lines
    money = ("list_price", "discount", "discount_amount", "tax")
    others = {name for role, own in lines.roles.items() if role not in money for name in own}
    others.add(str(lines.table.roles.get("usage")))
    found = []
    for name, column in lines.table.columns.items():
        if name in others or names.is_of_ids(name):
            continue
        top = column[: 100 * SAMPLE_ROWS]
        sample = top.filter(~cells.among(top, cells.NO_VALUE))[:SAMPLE_ROWS].to_pylist()
        if all(map(looks_numeric, sample)) and not set(sample) <= {"0", "1"}:
            found.append(name)
    return found[:MAX_COLUMNS]
