"""Why the cells of a contract's columns cannot be read. That refuses only a plan that needs them."""

import numpy as np

from ....base import words
from ....base.arrays import Mask
from ....base.columns import cells
from ....base.hints import with_option
from ....networks.contracts import MONTH_FIRST, CellError
from ...raw import RawClients
from ...tables import dates


def date_error(
    table: RawClients, name: str, column: dates.DateColumn, order: str | None, needed: Mask
) -> CellError | None:
    """Return the error for the first needed date that is ambiguous or broken, if any."""
    if order is None and (unclear := needed & column.ambiguous).any():
        row = cells.first(unclear)
        either = f"{words.day(column.day_first[row])} or {words.day(column.month_first[row])}"
        return CellError(
            with_option(
                f"{_cell(table, name, row)}, which could be {either}, and no other date shows which. Say whether the "
                "day or the month comes first",
                "--dates day-first",
            ),
            ambiguous=True,
        )
    broken = needed & np.isnat(column.read(order))
    if broken.any() and column.is_date[cells.first(broken)]:
        first = "month" if order == MONTH_FIRST else "day"
        return broken_cells(table, name, broken, f"a date with the {first} first, as the column is read", "2027-01-31")
    return broken_cells(table, name, broken, "a date", "2027-01-31")


def broken_cells(table: RawClients, name: str, broken: Mask, wanted: str, example: str) -> CellError | None:
    """Return the error for the first broken cell, or only note such cells if the user skips them."""
    if not broken.any():
        return None
    row = cells.first(broken)
    if table.context.options.skip_broken:
        template = f"Read {{}} of {words.quoted(name)} as empty, first on {table.places.at(row)}."
        table.context.tally(broken.sum(), template, "broken cell")
        return None
    return CellError(
        with_option(
            f"{_cell(table, name, row)}, which is not {wanted}. Write it like {example}, or read "
            f"{words.count(int(broken.sum()), 'such cell')} as empty",
            "--skip-broken",
        )
    )


def _cell(table: RawClients, name: str, row: int) -> str:
    client = words.quoted(table.ids[row].as_py())
    text = words.quoted(table.columns[name][row].as_py())
    return f"In the client table, {table.places.at(row)}: {words.quoted(name)} of {client} is {text}"
