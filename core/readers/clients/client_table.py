"""A table with one row a client: which column is the id, and which have a meaning in the model."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...base import words
from ...base.arrays import Vector
from ...base.columns import cells, names
from ...base.columns.cells import Column
from ...base.errors import InputError
from ..context import ReadContext
from ..raw import RawClients
from ..report import Report
from ..tables import numbers
from ..tables.grid import Grid, Places
from ..tables.header import Table, split_header, width
from .roles import revenue_column, with_chosen

MAX_COLUMNS = 200
_ROW_WORDS = (
    "order",
    "invoice",
    "subscription",
    "transaction",
    "document",
    "line",
    "charge",
    "date",
    "product",
    "type",
    "internal",
    "uuid",
)
_CUSTOMER_WORDS = ("customer", "client", "account", "company")
_NODEXL_DISPLAY = {"ID", "X", "Y", "Dynamic Filter", "Locked?", "Polar R", "Polar Angle", "Layout Order"}


def recognise_roles(row: list[str]) -> int:
    """Return how many of a row's cells name a known client column."""
    headings = row[:MAX_COLUMNS]
    return len(names.find_roles(headings)) + bool(names.find_revenue(headings))


def read_client_table(grid: Grid, context: ReadContext, id_column: str | None = None) -> RawClients:
    """Read a client table: find the header, then the id column, then the model's roles, such as price and usage.

    Of the columns that are left, `ledger.roles` gives some a role such as status, and `contracts` finds the dates.
    """
    if not len(grid):
        raise InputError("The client table is empty. It needs a header and one row for each client.")
    context.limits.check("ties", len(grid) - 100, f"The table has {len(grid):,} rows")
    table = split_header(grid, context, recognise_roles, two_rows=True)
    with context.knowing(Report(layout=table.layout)):
        return _listed_clients(table, context, id_column)


def _listed_clients(table: Table, context: ReadContext, id_column: str | None) -> RawClients:
    is_nodexl = {"Vertex", "Dynamic Filter"} <= set(table.header or ())
    if chosen := dict(context.options.client_columns).get("id", id_column):
        key = names.pick(chosen, table.names)
        guessed = False
    else:
        key, guessed = _find_id(table, is_nodexl=is_nodexl)
    if table.body.places.separator:
        _check_spill(table)
    columns = {}
    for index, name in enumerate(table.names):
        is_for_display = is_nodexl and (name in _NODEXL_DISPLAY or not table.sample(index))
        if index != key and not is_for_display:
            columns[name] = table.column(index)
    clients = clients_of(table.column(key), columns, table.body.places, context, loosely=True)
    clients = _without_merged_copies(_with_net_totals(clients), table)
    return replace(clients, listed=True, guessed_id=guessed, id_column=table.names[key], whole=table)


def _check_spill(table: Table) -> None:
    """Refuse cells to the right of the header's last name."""
    if not table.header:
        return
    for column in table.body.columns[width(table.header) :]:
        spilled = cells.filled(column)
        if spilled.any():
            raise InputError(
                f"{table.body.places.at(cells.first(spilled)).capitalize()} has more cells than the header. "
                "Put quotation marks around a name or number that contains the separator."
            )


def _find_id(table: Table, *, is_nodexl: bool) -> tuple[int, bool]:
    """Return the position of the column of ids, and whether it is only a guess."""
    roles = {"id": "Vertex"} if is_nodexl else names.find_roles(table.names[:MAX_COLUMNS])
    is_first_unnamed = not table.header or not table.header[0]
    if "id" in roles:
        first_choice = table.names.index(roles["id"])
    elif "label" in roles and (is_first_unnamed or table.names[0] in roles.values()):
        first_choice = table.names.index(roles["label"])
    else:
        first_choice = 0
    key = _client_column(table, first_choice)
    is_guess = "id" not in roles and key == first_choice
    return key, is_guess


def _client_column(table: Table, key: int) -> int:
    """Return the position of the column that names the client, which is usually `key`.

    A date, a kind of line or an order's number is not the client's id, beside a customer who has several.
    """
    heading = table.names[key]
    known = table.names[:MAX_COLUMNS]
    is_id = names.key(heading) == "id"
    has_row_word = any(word in names.key(heading) for word in _ROW_WORDS)
    is_of_rows = is_id or has_row_word or names.is_of_other_table(heading)
    if not is_of_rows or not (names.has_figures(known) or names.find_revenue(known)):
        return key
    others = [name for role in ("id", "label") for name in names.named_for(role, known) if name != heading]
    customers = [name for name in others if any(noun in names.key(name) for noun in _CUSTOMER_WORDS)]
    is_of_bills = not names.key(heading).endswith("id") or names.named_for("invoice", known)
    if customers:
        other = table.names.index(customers[0])
    elif others and is_of_bills:
        other = table.names.index(others[0])
    else:
        return key
    has_several = len(pc.unique(table.column(other))) != len(pc.unique(table.column(key)))
    if not has_several:
        return key
    if is_id and not cells.filled(table.column(other)).all():
        return key
    return other


def _with_net_totals(clients: RawClients) -> RawClients:
    """Take a net price as the revenue where it holds a whole line's amount.

    Some systems call that the net price. It is then about the unit price times the quantity.
    """
    price = clients.roles.get("price", "")
    usage = clients.roles.get("usage")
    others = [name for name in names.named_for("price", list(clients.columns)) if name != price]
    if not usage or not others or not names.has_word(price, "net") or "price" in dict(clients.context.chosen_columns):
        return clients
    aside = clients.context.aside()

    def first_figures(name: str) -> Vector:
        return numbers.parse(clients.columns[name][:200], clients.places, aside).values

    try:
        net = first_figures(price)
        each = first_figures(others[0])
        units = first_figures(usage)
    except InputError:
        return clients
    comparable = (units > 2) & (each > 0) & (net > 0)
    if not comparable.any() or np.median(net[comparable] / each[comparable]) < 1.5:
        return clients
    return replace(clients, roles={"revenue": price} | clients.roles | {"price": others[0]})


def _without_merged_copies(clients: RawClients, table: Table) -> RawClients:
    """Blank the copies of merged cells in columns that add up.

    A merged cell holds for all of its rows, but such an amount counts once.
    """
    amounts = (
        clients.roles.get("usage"),
        revenue_column(clients),
        clients.roles.get("total_cost") or names.suggest_roles(list(clients.columns)).get("total_cost"),
    )
    columns = dict(clients.columns)
    itemised = False
    for index, rows in table.body.copies.items():
        itemised |= bool(np.isin(rows, table.body.places.numbers).any())
        if not 0 <= index < len(table.names):
            continue
        name = table.names[index]
        if name in amounts and name in columns:
            columns[name] = pc.if_else(np.isin(table.body.places.numbers, rows), "", columns[name])
    return replace(clients, columns=columns, itemised=itemised)


def clients_of(
    ids: Column, columns: dict[str, Column], places: Places, context: ReadContext, *, loosely: bool = False
) -> RawClients:
    """Give roles to the columns, by their names and then as the user says. A table's may be named `loosely`."""
    by_name = names.find_roles(list(columns), with_id=False, loosely=loosely)
    roles = with_chosen(by_name, list(columns), context)
    for role in ("price", "usage"):
        if role not in roles:
            continue
        remaining = [name for name in columns if name != roles[role]]
        if other := names.find_roles(remaining).get(role):
            context.guess(f"Took {words.quoted(roles[role])} as today's {role}, and not {words.quoted(other)}.")
    spare = [name for name in columns if name not in roles.values()][MAX_COLUMNS:]
    context.tally(len(spare), f"Left out {{}} past the first {MAX_COLUMNS}.", "client column")
    left_out = set(spare)
    kept = {name: column for name, column in columns.items() if name not in left_out}
    return RawClients(ids, kept, roles, places, context)


def numbered_places(size: int, unit: str) -> Places:
    """Return places for data that has no lines, counted from 1."""
    return Places(np.arange(1, size + 1), unit, typed=True)
