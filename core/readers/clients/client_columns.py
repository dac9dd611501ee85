"""The columns of a list of clients, aligned with the network's ids and as numbers where they are numbers."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from pandas.api.extensions import ExtensionArray

from ...base import words
from ...base.arrays import Vector
from ...base.columns import cells, currencies, names
from ...base.columns.cells import Column
from ...base.columns.group_index import GroupIndex
from ...base.columns.names import OPT_IN_ROLES, YES_NO_ROLES
from ...base.columns.vocabulary import FLAGS
from ...base.errors import InputError
from ...networks.contracts import CONTRACT_ROLES, Contracts
from ...networks.network import FIGURES, KNOWN_COLUMNS
from ...networks.rows import Rows
from ..raw import RawClients
from ..report import Report
from ..tables import numbers
from ..tables.ids import unguarded
from .client_rows import ClientRows

Columns = dict[str, Vector | Column]


@dataclass(frozen=True, eq=False)
class JoinedColumns:
    """What a list says: its columns with a value a client, the currency of its prices, its contracts and rows."""

    columns: Columns
    currency: str
    report: Report = field(default_factory=Report)
    contracts: Contracts | None = None
    rows: Rows | None = None


def add_columns(clients: pd.DataFrame, columns: Columns) -> None:
    """Add columns to `clients`. Where one of the same name is there, it only fills the new one's gaps."""
    for name, values in columns.items():
        placed = pd.Series(_typed(name, values), clients.index)
        if name in clients and clients[name].dtype == placed.dtype:
            placed = placed.fillna(clients[name])
        clients[name] = placed


def node_columns(table: RawClients, owners: GroupIndex) -> JoinedColumns:
    """Return the attributes of a graph's nodes, which have only the figures that they name."""
    nodes = ClientRows(table, owners)
    by_row = row_values(nodes)
    currency = ""
    if "price" in by_row:
        name = table.roles["price"]
        parsed = nodes.in_one_currency(name)
        if parsed and parsed.currencies:
            currency = parsed.currencies[0]
        currency = currency or currencies.named_in(name)
        stated = next((texts for name, texts in table.columns.items() if names.key(name) == "currency"), None)
        if stated is not None and len(pc.unique(stated.filter(cells.filled(stated)))) > 1:
            table.context.warn(
                "The currency column has more than one value, but prices are taken to be in one currency."
            )
    return JoinedColumns(listed_once(nodes, by_row), currency)


def may_state_contracts(table: RawClients) -> bool:
    """Return whether a list has a column that the user chose, or that is named like a contract's date or status."""
    headings = list(table.columns)
    if table.context.chosen_columns or any(names.named_for(role, headings) for role in (*CONTRACT_ROLES, "status")):
        return True
    return any(names.key(name).endswith("status") or "ending" in FLAGS.get(names.bare(name), ()) for name in headings)


def listed_once(rows: ClientRows, by_row: Columns) -> Columns:
    """Return each client's first values. It may be listed twice, but not with two different figures."""
    owners = rows.owners
    if owners.count < len(rows):
        chosen = chosen_columns(rows.table)
        chosen_figures = [name for role, name in chosen.items() if role not in YES_NO_ROLES]
        check_repeats(rows, by_row, {*FIGURES, *chosen_figures})
        repeats = np.flatnonzero(owners.first_row[owners.of_row] != np.arange(len(rows)))
        examples = words.listing(rows.table.ids.take(repeats[:3]).to_pylist(), len(repeats))
        rows.context.tally(len(repeats), f"Skipped {{}} for a client already listed ({examples}).", "row")
    return {name: owners.first(values) for name, values in by_row.items()}


def chosen_columns(raw: RawClients) -> dict[str, str]:
    """Return, for each role that the user chose, the name that its column has in the network."""
    model_role_of = _model_roles(raw)
    chosen = {role: name for role, name in raw.roles.items() if role in OPT_IN_ROLES}
    return {role: model_role_of.get(name) or _name_in_network(name, raw) for role, name in chosen.items()}


def _model_roles(raw: RawClients) -> dict[str, str]:
    """Return the role of each column that the model itself uses.

    The network has such a column under its role's name.
    """
    return {name: role for role, name in raw.roles.items() if role not in OPT_IN_ROLES}


def name_in_file(column: str) -> str:
    """Return the heading of a network's column in the client table that it came from."""
    name = column.partition(" (")[0]
    return name if name in KNOWN_COLUMNS else column


def _name_in_network(name: str, raw: RawClients) -> str:
    """Return a column's name in the network.

    One that is only named like one of the model's gets a suffix, so that it is not taken for it.
    """
    use = next((role for role in OPT_IN_ROLES if raw.roles.get(role) == name), "not used")
    return f"{name} ({use})" if name in KNOWN_COLUMNS else name


def row_values(rows: ClientRows, left_out: Collection[str] = ()) -> Columns:
    """Return each column under its name in the network, as numbers if it is a figure."""
    raw = rows.table
    role_of = _model_roles(raw)
    for_rules = {name for role, name in raw.roles.items() if role in OPT_IN_ROLES and role not in YES_NO_ROLES}
    columns: Columns = {}
    for name, texts in raw.columns.items():
        if name in left_out:
            continue
        role = role_of.get(name, "")
        if raw.places.separator:
            texts = unguarded(texts)
        read = rows.figures if role == "price" and raw.listed else rows.in_one_currency
        if name in for_rules and role not in FIGURES:
            columns[_name_in_network(name, raw)] = rows.chosen_figures(name)
        elif role in FIGURES and (parsed := read(name)):
            columns[role] = parsed.values
        elif role in ("label", "vendor"):
            columns[role] = texts
        elif not cells.is_empty(texts) or name in raw.roles.values():
            columns[_name_in_network(name, raw)] = texts
    return columns


def _typed(name: str, values: Vector | Column) -> Vector | ExtensionArray:
    if isinstance(values, np.ndarray):
        return values
    if name in ("label", "vendor"):
        values = pc.replace_substring_regex(values, r"\s*\n\s*", " ")
    elif (plain := numbers.plain_numbers(values)) is not None:
        return plain
    return pd.array(pc.if_else(pc.equal(values, ""), None, values), dtype="str")


def check_repeats(rows: ClientRows, by_row: Columns, fixed: set[str]) -> None:
    """Refuse a client whose rows differ in one of the `fixed` columns."""
    raw = rows.table
    owners = rows.owners
    for name, values in by_row.items():
        if name not in fixed:
            continue
        known = ~np.isnan(values)
        first_of_row = owners.first_of(np.flatnonzero(known))[owners.of_row]
        clash = known & (values != values[first_of_row])
        if clash.any():
            row = cells.first(clash)
            raise InputError(
                f"Client {words.quoted(raw.ids[row].as_py())} is listed on {raw.places.at(first_of_row[row])} and on "
                f"{raw.places.at(row)} with a different {name}. Keep one row for each client."
            )
