"""A table with one row a client: which column is the id, and which have a meaning in the model."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ... import words
from ...errors import InputError, Remedy
from ...networks.contracts import CONTRACT_ROLES
from ...networks.network import CHOSEN_ROLES
from ..cells import cells, names
from ..cells.cells import Column
from ..cells.grid import Grid, Places
from ..cells.header import Table, split_header, width
from ..options import NO_COLUMN
from ..raw import RawClients
from ..report import Job

MOST_COLUMNS = 200
_NODEXL_DISPLAY = {"ID", "X", "Y", "Dynamic Filter", "Locked?", "Polar R", "Polar Angle", "Layout Order"}


def recognise_roles(row: list[str]) -> int:
    """How many of a row's cells name a known client column."""
    return len(names.find_roles(row[:MOST_COLUMNS])) + ("revenue" in names.find_billing(row[:MOST_COLUMNS]))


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
    clients = clients_of(table.column(key), columns, table.body.places, job)
    job.report.taken = {"id": table.names[key], **clients.roles}
    job.report.samples = {
        name: "".join(table.sample(index)[:1]) for index, name in enumerate(table.names[:MOST_COLUMNS])
    }
    return replace(_counted_once(clients, table), listed=True, guessed_id=guessed)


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


def revenue_column(table: RawClients) -> str | None:
    """As the user says, else by its name."""
    if "revenue" in dict(table.job.options.client_columns):
        return table.roles.get("revenue")
    return names.find_billing([name for name in table.columns if name not in table.roles.values()]).get("revenue")


def clients_of(ids: Column, columns: dict[str, Column], places: Places, job: Job) -> RawClients:
    """Give roles to the columns, by their names and then as the user says."""
    roles = with_chosen(names.find_roles(list(columns), with_id=False), list(columns), job)
    for role in ("price", "usage"):
        if role in roles and (other := names.find_roles([name for name in columns if name != roles[role]]).get(role)):
            job.guess(f"Took {words.quoted(roles[role])} as today's {role}, and not {words.quoted(other)}.")
    spare = [name for name in columns if name not in roles.values()][MOST_COLUMNS:]
    job.tally(len(spare), f"Left out {{}} past the first {MOST_COLUMNS}.", "client column")
    left_out = set(spare)
    kept = {name: column for name, column in columns.items() if name not in left_out}
    return RawClients(ids, kept, roles, places, job)


def with_chosen(roles: dict[str, str], columns: list[str], job: Job) -> dict[str, str]:
    """The roles as the user says. A column has one role in the model, and may also serve any of the rules."""
    for role, wanted in job.chosen_columns:
        if wanted == NO_COLUMN:
            roles = {other: column for other, column in roles.items() if other != role}
        elif role != "id" and role not in CONTRACT_ROLES:
            name = picked_column(role, wanted, columns, job)
            keeps = [
                other for other in roles if roles[other] != name or not CHOSEN_ROLES.keys().isdisjoint((role, other))
            ]
            roles = {other: roles[other] for other in keeps} | {role: name}
    return roles


def picked_column(role: str, wanted: str, columns: list[str], job: Job) -> str:
    """The column that the user named for a role."""
    try:
        return columns[names.pick(wanted, columns)]
    except InputError as error:
        others = tuple(pair for pair in job.options.client_columns if pair[0] != role)
        raise InputError(
            str(error), Remedy(f"Do without {words.quoted(wanted)}", {"client_columns": others})
        ) from error


def numbered_places(size: int, unit: str) -> Places:
    """Places for data that has no lines, counted from 1."""
    return Places(np.arange(1, size + 1), unit, typed=True)
