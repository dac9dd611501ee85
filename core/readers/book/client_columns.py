"""Put the columns of a list of clients beside the network's ids, as numbers where they are numbers."""

import re

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ... import words
from ...arrays import Indices, Vector
from ...errors import InputError
from ...networks.network import CHOSEN_ROLES, FIGURES, KNOWN_COLUMNS
from ..cells import cells, names, numbers
from ..cells.cells import Column
from ..cells.ids import GUARDED
from ..raw import RawClients
from . import billing, lines


def join_columns(clients: pd.DataFrame, raw: RawClients, positions: Indices) -> str:
    """Add the list's columns to `clients`, over any of the same name, and return the currency of its prices.

    Row k of the list belongs to client `positions[k]`.
    """
    columns, currency = _typed_columns(raw)
    distinct, first_rows = np.unique(positions, return_index=True)
    if len(distinct) < len(positions):
        first_of_row = first_rows[np.searchsorted(distinct, positions)]
        if adds_up := lines.are_sales(raw, columns, first_of_row):
            lines.added_up(raw, columns, positions, chosen_columns(raw))
        _check_repeats(raw, columns, first_of_row)
        repeats = np.flatnonzero((first_of_row != np.arange(len(positions))) & (not adds_up))
        examples = words.listing(raw.ids.take(repeats[:3]).to_pylist(), len(repeats))
        raw.job.tally(len(repeats), f"Skipped {{}} for a client already listed ({examples}).", "row")
    for name, values in columns.items():
        placed = values.iloc[first_rows].set_axis(distinct).reindex(range(len(clients))).set_axis(clients.index)
        keeps_old = name in clients and clients[name].dtype == placed.dtype
        clients[name] = placed.fillna(clients[name]) if keeps_old else placed
    return currency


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


def _typed_columns(raw: RawClients) -> tuple[dict[str, pd.Series], str]:
    role_of = {name: role for role, name in raw.roles.items() if role not in CHOSEN_ROLES}
    for_rules = {name for role, name in raw.roles.items() if role in CHOSEN_ROLES and role != "locked"}
    figures = [texts for name, texts in raw.columns.items() if role_of.get(name) in FIGURES or name in for_rules]
    habit = numbers.shown_mark(cells.joined(figures)) if figures else None
    columns: dict[str, pd.Series] = {}
    currency = ""
    for name, texts in raw.columns.items():
        role = role_of.get(name)
        if raw.places.separator:
            texts = pc.replace_substring_regex(texts, GUARDED, r"\1")
        if name in for_rules and role not in FIGURES:
            columns[_kept_as(name, raw)] = pd.Series(_rule_figures(texts, name, raw, habit))
        elif role in FIGURES and (parsed := _figures(texts, name, raw, habit)):
            columns[str(role)] = pd.Series(parsed.values)
            if role == "price":
                currency = next(
                    iter(parsed.currencies or re.findall(rf"(?<![A-Za-z])(?:{numbers.CURRENCY})", name)), ""
                )
        elif role in ("label", "vendor"):
            columns[role] = _text(pc.replace_substring_regex(texts, r"\s*\n\s*", " "))
        elif cells.filled(texts).any() or name in raw.roles.values():
            values = numbers.plain_numbers(texts)
            columns[_kept_as(name, raw)] = _text(texts) if values is None else pd.Series(values)
    if raw.listed:
        return columns, _as_paid(raw, columns, habit) or currency
    for name, texts in raw.columns.items():
        if (
            "price" in raw.roles
            and names.key(name) == "currency"
            and len(pc.unique(texts.filter(cells.filled(texts)))) > 1
        ):
            raw.job.warn("The currency column has more than one value, but prices are taken to be in one currency.")
    return columns, currency


def _as_paid(raw: RawClients, columns: dict[str, pd.Series], habit: str | None) -> str:
    """Make the price and usage what is paid for today, and return any currency that this shows."""
    price, usage = (columns[name].to_numpy() if name in columns else None for name in ("price", "usage"))
    over = billing.ended(raw)
    price, currency = billing.paid(raw, price, usage, over, lambda name: _figures(raw.columns[name], name, raw, habit))
    if price is not None:
        columns["price"] = pd.Series(price)
    if over.any() and (figures := columns.keys() & {"price", "usage"}):
        columns |= {name: columns[name].mask(over) for name in figures}
        raw.job.tally(over.sum(), "Took no price or usage from {} marked as ended.", "row")
    return currency


def _text(texts: Column) -> pd.Series:
    return pd.Series(pd.array(pc.if_else(pc.equal(texts, ""), None, texts), dtype="str"))


def _figures(texts: Column, name: str, raw: RawClients, habit: str | None) -> numbers.Numbers | None:
    """The column as numbers, or None if it holds words and only its name suggested a figure."""
    texts = pc.if_else(cells.among(texts, cells.NO_VALUE), "", texts)
    parsed = numbers.parse(texts, raw.places, raw.job, habit)
    if parsed.bad.any():
        if np.isnan(parsed.values).all() and not cells.matching(texts, r"\d").any():
            raw.job.note(f"The column {words.quoted(name)} holds no numbers, so it is kept as text.")
            return None
        row = cells.first(parsed.bad)
        raise InputError(
            f"{raw.places.at(row).capitalize()}: {words.quoted(name)} of client "
            f"{words.quoted(raw.ids[row].as_py())} is "
            f"{words.quoted(texts[row].as_py())}, which is not a finite number. Correct it or leave it empty."
        )
    is_converted = raw.listed and name in (raw.roles.get("price"), names.find_billing([name]).get("revenue"))
    if len(parsed.currencies) > 1 and not is_converted:
        raise InputError(
            f"The column {words.quoted(name)} mixes currencies ({', '.join(parsed.currencies)}). Convert them to one."
        )
    return parsed


def _rule_figures(texts: Column, name: str, raw: RawClients, habit: str | None) -> Vector:
    if (parsed := _figures(texts, name, raw, habit)) is None:
        raise InputError(f"The column {words.quoted(name)} holds no numbers. Choose another.")
    return parsed.values


def _check_repeats(raw: RawClients, columns: dict[str, pd.Series], first_of_row: Indices) -> None:
    """A client may be listed twice, but not with two different figures."""
    for name in (*FIGURES, *(name for role, name in chosen_columns(raw).items() if role != "locked")):
        values: Vector = columns[name].to_numpy() if name in columns else np.zeros(len(first_of_row))
        clash = (values != values[first_of_row]) & ~np.isnan(values)
        if clash.any():
            row = cells.first(clash)
            raise InputError(
                f"Client {words.quoted(raw.ids[row].as_py())} is listed on {raw.places.at(first_of_row[row])} and on "
                f"{raw.places.at(row)} with a different {name}. Keep one row for each client."
            )
