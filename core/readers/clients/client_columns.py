"""Put the columns of a list of clients beside the network's ids, as numbers where they are numbers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from pandas.api.extensions import ExtensionArray

from ...base import words
from ...base.arrays import Indices, Vector
from ...base.columns import cells, currencies, names
from ...base.columns.cells import Column
from ...base.columns.group_index import GroupIndex
from ...base.columns.names import OPT_IN_ROLES
from ...base.errors import InputError
from ...networks.contracts import Contracts
from ...networks.network import FIGURES, KNOWN_COLUMNS
from ...networks.rows import Rows
from ..billing.book.contracts import contract_columns, read_contracts, with_billing_periods
from ..billing.book.customers import Columns, added_up, proposed_price
from ..billing.book.letter_roles import letter_roles
from ..billing.book.other_money import in_books_period
from ..billing.book.own_rows import own_rows
from ..billing.ledger.doubts import raise_doubts
from ..billing.ledger.exclusions import are_repeats
from ..billing.ledger.ledger import Ledger
from ..billing.ledger.lines import Lines
from ..billing.ledger.matching import matched
from ..billing.ledger.roles import Roles
from ..billing.ledger.worth import worth_of
from ..raw import RawClients
from ..tables import numbers
from ..tables.ids import unguarded


@dataclass(frozen=True, eq=False)
class JoinedColumns:
    """What a list says: its columns with a value a client, the currency of its prices, its contracts and rows."""

    columns: Columns
    currency: str
    contracts: Contracts | None
    rows: Rows | None = None
    usage_is_revenue: bool | None = None  # None unless it is a ledger that gives usage


def join_columns(clients: pd.DataFrame, raw: RawClients, positions: Indices) -> JoinedColumns:
    """Add the list's columns to `clients`, over any of the same name.

    Row k of the list belongs to client `positions[k]`.
    """
    lines = Lines(raw, GroupIndex(positions, len(clients)))
    joined = _from_table(lines) if raw.listed else _from_attributes(lines)
    for name, values in joined.columns.items():
        placed = pd.Series(_typed(name, values), clients.index)
        if name in clients and clients[name].dtype == placed.dtype:
            placed = placed.fillna(clients[name])
        clients[name] = placed
    return joined


def _from_table(lines: Lines) -> JoinedColumns:
    """A table that a person gave is a ledger, even if it has one line a client."""
    if lines.options.expect_revenue is not None:
        lines = matched(lines, lines.options.expect_revenue)
    worth = worth_of(lines)
    raise_doubts(worth)
    ledger = Ledger(worth)
    about_contracts = with_billing_periods(lines, contract_columns(lines.table, worth.counted))
    taken = {*lines.table.roles.values(), *ledger.roles()}
    for_letters = letter_roles(lines, worth.counted, taken)
    _report_roles(ledger, about_contracts, for_letters)
    chosen = chosen_columns(lines.table)
    by_row = in_books_period(worth, _row_values(lines), chosen)
    if lines.owners.count < len(lines) and worth.has_usage and not are_repeats(lines):
        columns = added_up(worth, by_row, chosen, about_contracts.values())
        limits = [chosen[role] for role in ("floor", "cap", "ceiling", "claim") if role in chosen]
        _check_repeats(lines, by_row, {"alpha", "beta", *limits} - {"price", "usage"})
    else:
        columns = _listed_once(lines, by_row)
    price, usage = ledger.figures
    if price is not None:
        columns["price"] = price
    if usage is not None:
        columns["usage"] = usage
    if "proposed" in chosen and chosen["proposed"] not in FIGURES:
        columns |= proposed_price(ledger, by_row, chosen["proposed"])
    sizes = np.ones(len(lines)) if worth.revenue is None else np.nan_to_num(worth.revenue)
    counted_sizes = np.where(worth.counted, sizes, np.nan)
    contracts = read_contracts(lines, about_contracts, counted_sizes, ledger.former)
    usage_is_revenue = None if usage is None else worth.by_revenue
    return JoinedColumns(columns, worth.currency, contracts, own_rows(ledger, for_letters), usage_is_revenue)


def _report_roles(ledger: Ledger, about_contracts: dict[str, str], for_letters: Roles) -> None:
    table = ledger.lines.table
    report = table.job.report
    report.ledger = ledger
    report.by_revenue = ledger.worth.by_revenue
    report.roles = {name: role for role, name in (about_contracts | table.roles).items()} | ledger.roles()
    report.roles[table.id_column] = "id"
    for role, own in for_letters.items():
        for name in own:
            report.roles.setdefault(name, role)
    report.taken = {"id": table.id_column} | ledger.taken() | table.roles | about_contracts


def _from_attributes(lines: Lines) -> JoinedColumns:
    """A graph file's nodes have only the figures that they name."""
    table = lines.table
    by_row = _row_values(lines)
    currency = ""
    if "price" in by_row:
        name = table.roles["price"]
        parsed = lines.in_one_currency(name)
        if parsed and parsed.currencies:
            currency = parsed.currencies[0]
        currency = currency or currencies.named_in(name)
        stated = next((texts for name, texts in table.columns.items() if names.key(name) == "currency"), None)
        if stated is not None and len(pc.unique(stated.filter(cells.filled(stated)))) > 1:
            lines.job.warn("The currency column has more than one value, but prices are taken to be in one currency.")
    nobody = np.zeros(lines.owners.size, bool)
    contracts = read_contracts(lines, contract_columns(table), np.ones(len(lines)), nobody)
    return JoinedColumns(_listed_once(lines, by_row), currency, contracts)


def _listed_once(lines: Lines, by_row: Columns) -> Columns:
    """Each client's first values. It may be listed twice, but not with two different figures."""
    owners = lines.owners
    if owners.count < len(lines):
        chosen = chosen_columns(lines.table)
        chosen_figures = [name for role, name in chosen.items() if role != "locked"]
        _check_repeats(lines, by_row, {*FIGURES, *chosen_figures})
        repeats = np.flatnonzero(owners.first_row[owners.of_row] != np.arange(len(lines)))
        examples = words.listing(lines.table.ids.take(repeats[:3]).to_pylist(), len(repeats))
        lines.job.tally(len(repeats), f"Skipped {{}} for a client already listed ({examples}).", "row")
    return {name: owners.first(values) for name, values in by_row.items()}


def chosen_columns(raw: RawClients) -> dict[str, str]:
    """For each role that the user chose, the name that its column has in the network."""
    model_role_of = _model_roles(raw)
    chosen = {}
    for role, name in raw.roles.items():
        if role in OPT_IN_ROLES:
            chosen[role] = model_role_of.get(name) or _kept_as(name, raw)
    return chosen


def _model_roles(raw: RawClients) -> dict[str, str]:
    """The role of each column that the model itself uses. The network has such a column under its role's name."""
    return {name: role for role, name in raw.roles.items() if role not in OPT_IN_ROLES}


def name_in_file(column: str) -> str:
    """The heading of a network's column in the client table that it came from."""
    name = column.partition(" (")[0]
    return name if name in KNOWN_COLUMNS else column


def _kept_as(name: str, raw: RawClients) -> str:
    """A column that is named like one of the model's, and is not that, must not be taken for it."""
    use = next((role for role in OPT_IN_ROLES if raw.roles.get(role) == name), "not used")
    return f"{name} ({use})" if name in KNOWN_COLUMNS else name


def _row_values(lines: Lines) -> Columns:
    """Each column under its name in the network, as numbers if it is a figure."""
    raw = lines.table
    role_of = _model_roles(raw)
    for_rules = {name for role, name in raw.roles.items() if role in OPT_IN_ROLES and role != "locked"}
    columns: Columns = {}
    for name, texts in raw.columns.items():
        if raw.gave_ties and names.says_depends(name) and name in lines.roles.get("depends_on", ()):
            continue
        role = role_of.get(name, "")
        if raw.places.separator:
            texts = unguarded(texts)
        read = lines.figures if role == "price" and raw.listed else lines.in_one_currency
        if name in for_rules and role not in FIGURES:
            columns[_kept_as(name, raw)] = lines.chosen_figures(name)
        elif role in FIGURES and (parsed := read(name)):
            columns[role] = parsed.values
        elif role in ("label", "vendor"):
            columns[role] = texts
        elif not cells.is_empty(texts) or name in raw.roles.values():
            columns[_kept_as(name, raw)] = texts
    return columns


def _typed(name: str, values: Vector | Column) -> Vector | ExtensionArray:
    if isinstance(values, np.ndarray):
        return values
    if name in ("label", "vendor"):
        values = pc.replace_substring_regex(values, r"\s*\n\s*", " ")
    elif (plain := numbers.plain_numbers(values)) is not None:
        return plain
    return pd.array(pc.if_else(pc.equal(values, ""), None, values), dtype="str")


def _check_repeats(lines: Lines, by_row: Columns, fixed: set[str]) -> None:
    raw = lines.table
    owners = lines.owners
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
