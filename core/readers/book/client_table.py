"""A table with one row a client: which column is the id, and which have a meaning in the model."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ... import words
from ...errors import InputError
from ..cells import cells, names, numbers
from ..cells.cells import Column
from ..cells.grid import Grid, Places
from ..cells.header import Table, split_header, width
from ..ledger.roles import revenue_column, with_chosen
from ..raw import RawClients
from ..report import Job, Report

MOST_COLUMNS = 200
_ROW_WORDS = (
    "order",
    "invoice",
    "subscription",
    "transaction",
    "document",
    "line",
    "date",
    "product",
    "type",
    "internal",
    "uuid",
)
_CUSTOMER_WORDS = ("customer", "client", "account", "company")
_NODEXL_DISPLAY = {"ID", "X", "Y", "Dynamic Filter", "Locked?", "Polar R", "Polar Angle", "Layout Order"}


def recognise_roles(row: list[str]) -> int:
    """How many of a row's cells name a known client column."""
    return len(names.find_roles(row[:MOST_COLUMNS])) + bool(names.find_revenue(row[:MOST_COLUMNS]))


def read_client_table(grid: Grid, job: Job, id_column: str | None = None) -> RawClients:
    """Find the header, the id column and the roles."""
    if not len(grid):
        raise InputError("The client table is empty. It needs a header and one row for each client.")
    job.limits.check("ties", len(grid) - 100, f"The table has {len(grid):,} rows")
    table = split_header(grid, job, recognise_roles, two_rows=True)
    header = table.header or [""] * len(table.names)
    is_nodexl = {"Vertex", "Dynamic Filter"} <= set(header)
    guessed = False
    if chosen := dict(job.options.client_columns).get("id", id_column):
        key = names.pick(chosen, table.names)
    else:
        roles = {"id": "Vertex"} if is_nodexl else names.find_roles(table.names[:MOST_COLUMNS])
        key = table.names.index(roles.get("id") or table.names[0])
        if "id" not in roles:
            named_first = not header[0] or table.names[0] in roles.values()
            key = table.names.index(roles["label"]) if "label" in roles and named_first else 0
            guessed = True
        first_choice = key
        key = _naming_the_client(table, key)
        guessed = guessed and key == first_choice
    if table.header and grid.places.separator:
        for column in table.body.columns[width(header) :]:
            if (spilled := cells.filled(column)).any():
                raise InputError(
                    f"{table.body.places.at(cells.first(spilled)).capitalize()} has more cells than the header. "
                    "Put quotation marks around a name or number that contains the separator."
                )
    columns = {
        name: table.column(index)
        for index, name in enumerate(table.names)
        if index != key and not (is_nodexl and (name in _NODEXL_DISPLAY or not table.sample(index)))
    }
    clients = clients_of(table.column(key), columns, table.body.places, job, loosely=True)
    clients = _with_net_totals(clients)
    job.report.taken = {"id": table.names[key], **clients.roles}
    job.report.samples = {
        name: "".join(table.sample(index)[:1]) for index, name in enumerate(table.names[:MOST_COLUMNS])
    }
    return replace(
        _counted_once(clients, table), listed=True, guessed_id=guessed, id_column=table.names[key], whole=table
    )


def _naming_the_client(table: Table, key: int) -> int:
    """A date, a kind of line or an order's number is not the client's id, beside a customer who has several."""
    heading = table.names[key]
    known = table.names[:MOST_COLUMNS]
    is_id = names.key(heading) == "id"
    is_of_rows = is_id or any(word in names.key(heading) for word in _ROW_WORDS)
    if not is_of_rows or not (names.has_figures(known) or names.find_revenue(known)):
        return key
    others = [name for role in ("id", "label") for name in names.named_for(role, known) if name != heading]
    customers = [name for name in others if any(noun in names.key(name) for noun in _CUSTOMER_WORDS)]
    is_of_bills = not names.key(heading).endswith("id") or names.named_for("invoice", known)
    others = customers or (others if is_of_bills else [])
    if not others:
        return key
    other = table.names.index(others[0])
    has_several = len(pc.unique(table.column(other))) != len(pc.unique(table.column(key)))
    return other if has_several and (not is_id or cells.filled(table.column(other)).all()) else key


def _with_net_totals(clients: RawClients) -> RawClients:
    """Some systems call a whole line's amount its net price. It is then about the unit price times the quantity."""
    price = clients.roles.get("price", "")
    usage = clients.roles.get("usage")
    others = [name for name in names.named_for("price", list(clients.columns)) if name != price]
    if not usage or not others or not names.has_word(price, "net") or "price" in dict(clients.job.chosen_columns):
        return clients
    aside = replace(clients.job, report=Report())
    try:
        net, each, units = (
            numbers.parse(clients.columns[name][:200], clients.places, aside).values
            for name in (price, others[0], usage)
        )
    except InputError:
        return clients
    telling = (units > 2) & (each > 0) & (net > 0)
    if not telling.any() or np.median(net[telling] / each[telling]) < 1.5:
        return clients
    return replace(clients, roles={"revenue": price} | clients.roles | {"price": others[0]})


def _counted_once(clients: RawClients, table: Table) -> RawClients:
    """A merged cell holds for all of its rows, but an amount that adds up stands in it once."""
    amounts = (
        clients.roles.get("usage"),
        revenue_column(clients),
        clients.roles.get("total_cost") or names.suggest_roles(list(clients.columns)).get("total_cost"),
    )
    columns, itemised = dict(clients.columns), False
    for index, rows in table.body.copies.items():
        itemised |= bool(np.isin(rows, table.body.places.numbers).any())
        if 0 <= index < len(table.names) and (name := table.names[index]) in amounts and name in columns:
            columns[name] = pc.if_else(np.isin(table.body.places.numbers, rows), "", columns[name])
    return replace(clients, columns=columns, itemised=itemised)


def clients_of(
    ids: Column, columns: dict[str, Column], places: Places, job: Job, *, loosely: bool = False
) -> RawClients:
    """Give roles to the columns, by their names and then as the user says. A table's may be named `loosely`."""
    roles = with_chosen(names.find_roles(list(columns), with_id=False, loosely=loosely), list(columns), job)
    for role in ("price", "usage"):
        if role in roles and (other := names.find_roles([name for name in columns if name != roles[role]]).get(role)):
            job.guess(f"Took {words.quoted(roles[role])} as today's {role}, and not {words.quoted(other)}.")
    spare = [name for name in columns if name not in roles.values()][MOST_COLUMNS:]
    job.tally(len(spare), f"Left out {{}} past the first {MOST_COLUMNS}.", "client column")
    left_out = set(spare)
    kept = {name: column for name, column in columns.items() if name not in left_out}
    return RawClients(ids, kept, roles, places, job)


def numbered_places(size: int, unit: str) -> Places:
    """Places for data that has no lines, counted from 1."""
    return Places(np.arange(1, size + 1), unit, typed=True)
