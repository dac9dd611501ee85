"""Put the columns of a list of clients beside the network's ids, as numbers where they are numbers."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from pandas.api.extensions import ExtensionArray

from ... import words
from ...arrays import Indices, Vector
from ...errors import InputError, Remedy
from ...networks.contracts import Contracts
from ...networks.network import CHOSEN_ROLES, FIGURES, KNOWN_COLUMNS
from ..cells import cells, names, numbers
from ..cells.cells import Column
from ..cells.ids import GUARDED
from ..raw import RawClients
from . import billing, lines
from .client_table import revenue_column
from .contracts import contract_columns, read_contracts
from .intervals import PER
from .lines import Columns, Owners


@dataclass(frozen=True, eq=False)
class Joined:
    """What a list says beside its columns: the currency of its prices, and its contracts."""

    currency: str
    contracts: Contracts | None


def join_columns(clients: pd.DataFrame, raw: RawClients, positions: Indices) -> Joined:
    """Add the list's columns to `clients`, over any of the same name.

    Row k of the list belongs to client `positions[k]`.
    """
    (by_row, currency), owners, chosen = row_values(raw), Owners(positions, len(clients)), chosen_columns(raw)
    about_contracts = contract_columns(raw)
    if raw.listed:
        raw.job.report.taken |= about_contracts
    repeated = owners.count < len(positions)
    if repeated and lines.are_sales(raw, by_row, owners):
        columns = lines.added_up(raw, by_row, owners, chosen, about_contracts.values())
        fixed = ("alpha", "beta", *(chosen[role] for role in ("floor", "cap", "ceiling", "claim") if role in chosen))
        _check_repeats(
            raw, {name: by_row[name] for name in fixed if name in by_row and name not in FIGURES[2:]}, owners
        )
    else:
        columns = {name: owners.first(values) for name, values in by_row.items()}
        if repeated:
            fixed = (*FIGURES, *(name for role, name in chosen.items() if role != "locked"))
            _check_repeats(raw, {name: by_row[name] for name in fixed if name in by_row}, owners)
            repeats = np.flatnonzero(owners.first_row[positions] != np.arange(len(positions)))
            examples = words.listing(raw.ids.take(repeats[:3]).to_pylist(), len(repeats))
            raw.job.tally(len(repeats), f"Skipped {{}} for a client already listed ({examples}).", "row")
    for name, values in columns.items():
        placed = pd.Series(_typed(name, values), clients.index)
        keeps_old = name in clients and clients[name].dtype == placed.dtype
        clients[name] = placed.fillna(clients[name]) if keeps_old else placed
    return Joined(currency, read_contracts(raw, about_contracts, owners, _revenue(by_row, len(positions))))


def _revenue(by_row: Columns, rows: int) -> Vector:
    """What each row brings, and NaN for one that has ended. In a list without figures all rows are equal."""
    figures = [by_row[name] for name in ("price", "usage") if isinstance(by_row.get(name), np.ndarray)]
    with np.errstate(over="ignore", invalid="ignore"):
        return np.prod([np.ones(rows), *figures], axis=0)


def chosen_columns(raw: RawClients) -> dict[str, str]:
    """For each role that the user chose, the name that its column has in the network."""
    model = {name: role for role, name in raw.roles.items() if role not in CHOSEN_ROLES}
    return {role: model.get(name) or _kept_as(name, raw) for role, name in raw.roles.items() if role in CHOSEN_ROLES}


def name_in_file(column: str) -> str:
    """The heading of a network's column in the client table that it came from."""
    name = column.partition(" (")[0]
    return name if name in KNOWN_COLUMNS else column


def _kept_as(name: str, raw: RawClients) -> str:
    """A column that is named like one of the model's, and is not that, must not be taken for it."""
    use = next((role for role in CHOSEN_ROLES if raw.roles.get(role) == name), "not used")
    return f"{name} ({use})" if name in KNOWN_COLUMNS else name


def row_values(raw: RawClients) -> tuple[Columns, str]:
    """Each column under its name in the network, as numbers if it is a figure, and the currency of the prices."""
    role_of = {name: role for role, name in raw.roles.items() if role not in CHOSEN_ROLES}
    for_rules = {name for role, name in raw.roles.items() if role in CHOSEN_ROLES and role != "locked"}
    numeric = {*for_rules, revenue_column(raw), *(name for name, role in role_of.items() if role in FIGURES)}
    figures = [texts for name, texts in raw.columns.items() if name in numeric]
    habit = numbers.shown_mark(cells.joined(figures)) if figures else None
    columns: Columns = {}
    currency = ""
    for name, texts in raw.columns.items():
        role = role_of.get(name)
        if raw.places.separator and not cells.lacks(texts, "'"):
            texts = pc.replace_substring_regex(texts, GUARDED, r"\1")
        if name in for_rules and role not in FIGURES:
            columns[_kept_as(name, raw)] = figures_of(name, raw, habit)
        elif role in FIGURES and (parsed := _figures(texts, name, raw, habit)):
            columns[str(role)] = parsed.values
            currency = billing.currency_of(parsed, name) if role == "price" else currency
        elif role in ("label", "vendor"):
            columns[role] = texts
        elif not cells.is_empty(texts) or name in raw.roles.values():
            columns[_kept_as(name, raw)] = texts
    if raw.listed:
        paid = billing.paid(
            raw, columns.get("price"), columns.get("usage"), lambda name: _figures(raw.columns[name], name, raw, habit)
        )
        columns |= {
            name: values for name, values in (("price", paid.price), ("usage", paid.usage)) if values is not None
        }
        return columns, paid.currency or currency or raw.places.currency * ("price" in columns)
    stated = next((texts for name, texts in raw.columns.items() if names.key(name) == "currency"), None)
    if "price" in raw.roles and stated is not None and len(pc.unique(stated.filter(cells.filled(stated)))) > 1:
        raw.job.warn("The currency column has more than one value, but prices are taken to be in one currency.")
    return columns, currency


def _typed(name: str, values: Vector | Column) -> Vector | ExtensionArray:
    if isinstance(values, np.ndarray):
        return values
    if name in ("label", "vendor"):
        values = pc.replace_substring_regex(values, r"\s*\n\s*", " ")
    elif (plain := numbers.plain_numbers(values)) is not None:
        return plain
    return pd.array(pc.if_else(pc.equal(values, ""), None, values), dtype="str")


def _figures(texts: Column, name: str, raw: RawClients, habit: str | None) -> numbers.Numbers | None:
    """The column as numbers, or None if it holds words and only its name suggested a figure."""
    parsed = numbers.parse(texts, raw.places, raw.job, habit)
    if parsed.bad.any() and raw.listed and name in (raw.roles.get("price"), revenue_column(raw)):
        parsed = numbers.parse(pc.replace_substring_regex(texts, PER, ""), raw.places, raw.job, habit)
    if parsed.bad.any():
        parsed = replace(parsed, bad=parsed.bad & ~cells.among(texts, cells.NO_VALUE))
    if parsed.bad.any():
        if np.isnan(parsed.values).all() and not cells.matching(texts, r"\d").any():
            raw.job.note(f"The column {words.quoted(name)} holds no numbers, so it is kept as text.")
            return None
        row = cells.first(parsed.bad)
        if raw.job.options.skip_broken:
            template = f"Read {{}} of {words.quoted(name)} as empty, first on {raw.places.at(row)}."
            raw.job.tally(parsed.bad.sum(), template, "broken cell")
            return parsed
        raise InputError(
            f"{raw.places.at(row).capitalize()}: {words.quoted(name)} of client "
            f"{words.quoted(raw.ids[row].as_py())} is "
            f"{words.quoted(texts[row].as_py())}, which is not a finite number. Correct it, or read such cells as "
            "empty (--skip-broken).",
            Remedy("Read such cells as empty", {"skip_broken": True}),
        )
    is_converted = raw.listed and name in (raw.roles.get("price"), revenue_column(raw))
    if len(parsed.currencies) > 1 and not is_converted:
        raise InputError(
            f"The column {words.quoted(name)} mixes currencies ({', '.join(parsed.currencies)}). Convert them to one."
        )
    return parsed


def figures_of(name: str, raw: RawClients, habit: str | None = None) -> Vector:
    """A column that the user chose for its numbers."""
    if (parsed := _figures(raw.columns[name], name, raw, habit)) is None:
        raise InputError(f"The column {words.quoted(name)} holds no numbers. Choose another.")
    return parsed.values


def _check_repeats(raw: RawClients, columns: Columns, owners: Owners) -> None:
    """A client may be listed twice, but not with two different figures."""
    for name, values in columns.items():
        first_of_row = owners.first_of(np.flatnonzero(~np.isnan(values)))[owners.of_row]
        clash = (values != values[first_of_row]) & ~np.isnan(values)
        if clash.any():
            row = cells.first(clash)
            raise InputError(
                f"Client {words.quoted(raw.ids[row].as_py())} is listed on {raw.places.at(first_of_row[row])} and on "
                f"{raw.places.at(row)} with a different {name}. Keep one row for each client."
            )
