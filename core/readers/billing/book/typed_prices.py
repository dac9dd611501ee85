"""The prices and changes that the user typed into a billing file or proposed in the book, kept with their rows."""

from dataclasses import replace

import numpy as np

from ....base import words
from ....base.arrays import Vector
from ....base.errors import InputError
from ....networks.row_prices import added_columns, customer_means, disagreeing, typed_factors
from ....networks.rows import Rows
from ...context import ReadContext
from ..ledger.ledger import Ledger
from .own_rows import lines_of_rows


def with_typed(rows: Rows, prices: Vector, changes: Vector, context: ReadContext) -> Rows:
    """Return the rows with a billing file's `new_price` and `change`, which are NaN where they are empty.

    A change counts where the price is empty. Where the two disagree the price stands, with a warning.
    """
    prices = np.where(rows.priced, prices, np.nan)
    changes = np.where(rows.priced, changes, np.nan)
    if (is_negative := (prices < 0) & (rows.price >= 0)).any():
        raise InputError(f"There is a negative price for {rows.named(np.flatnonzero(is_negative))}. Correct it.")
    if (is_unclear := np.isnan(prices) & ((changes >= 1) | (changes < -1))).any():
        raise InputError(
            f"“change” is 100% or more for {rows.named(np.flatnonzero(is_unclear))}. Write a rise of 5% as 5% or 0.05, "
            "or fill in “new_price”."
        )
    rows = replace(rows, typed_price=prices, typed_change=changes)
    if warning := unused_changes(rows):
        context.warn(warning)
    return rows


def with_proposed(rows: Rows, ledger: Ledger, heading: str, proposed: Vector) -> Rows:
    """Return the rows with the price that a column of the book proposes for each line.

    It is in the line's own period and currency, and before its discount. Outside a billing file it is for a unit.
    """
    lines = ledger.lines
    line_of_row = lines_of_rows(ledger)
    empty = np.full(len(rows), np.nan)

    def placed(values: Vector) -> Vector:
        return np.where(line_of_row < 0, np.nan, values[line_of_row])

    prices = placed(proposed)
    added = added_columns(rows.cells.column_names)
    if added.get("new_price") == heading:
        changes = lines.figures(added["change"]) if "change" in added else None
        return with_typed(rows, prices, empty if changes is None else placed(changes.values), lines.context)
    bill = ledger.line_revenue.bill
    assert bill is not None
    if bill.is_stated and bill.overruled is None and not added and ledger.line_revenue.units is not None:
        prices = prices * np.where(rows.units != 0, rows.units, np.nan)
    paid_today = rows.price - rows.fixed_part
    changes_paid = (prices - rows.price) / np.where(paid_today > 0, paid_today, np.nan)
    return replace(rows, typed_price=empty, typed_change=changes_paid)


def mean_prices(rows: Rows, today: Vector) -> Vector:
    """Return each customer's mean price with what was typed on its rows, and NaN if nothing was."""
    typed = typed_factors(rows)
    assert typed is not None
    return today * customer_means(rows, typed, len(today))


def unused_changes(rows: Rows) -> str | None:
    """Name the rows on which a typed change gave way to the typed price, if there are any."""
    unused = np.flatnonzero(disagreeing(rows))
    if not len(unused):
        return None
    return (
        f"Used “new_price” and not “change” on {words.count(len(unused), 'row')} where they disagree: "
        f"{rows.named(unused)}. To use a change, empty its “new_price”."
    )
