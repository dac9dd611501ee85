"""Put the columns of a list of clients beside the network's ids, as numbers where they are numbers."""

import re

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from .. import words
from ..arrays import Indices, Vector
from ..errors import InputError
from ..networks.network import FIGURES, KNOWN_COLUMNS
from . import cells, numbers
from .cells import Column
from .ids import GUARDED
from .raw import RawClients


def join_columns(clients: pd.DataFrame, raw: RawClients, positions: Indices) -> str:
    """Add the list's columns to `clients`, over any of the same name, and return the currency of its prices.

    Row k of the list belongs to client `positions[k]`.
    """
    columns, currency = _typed_columns(raw)
    distinct, first_rows = np.unique(positions, return_index=True)
    if len(distinct) < len(positions):
        _check_repeats(raw, columns, first_rows[np.searchsorted(distinct, positions)])
    for name, values in columns.items():
        placed = values.iloc[first_rows].set_axis(distinct).reindex(range(len(clients))).set_axis(clients.index)
        keeps_old = name in clients and clients[name].dtype == placed.dtype
        clients[name] = placed.fillna(clients[name]) if keeps_old else placed
    return currency


def _typed_columns(raw: RawClients) -> tuple[dict[str, pd.Series], str]:
    role_of = {name: role for role, name in raw.roles.items()}
    figures = [raw.columns[name] for name, role in role_of.items() if role in FIGURES]
    habit = numbers.shown_mark(cells.joined(figures)) if figures else None
    columns: dict[str, pd.Series] = {}
    currency = ""
    for name, texts in raw.columns.items():
        role = role_of.get(name)
        if raw.places.separator:
            texts = pc.replace_substring_regex(texts, GUARDED, r"\1")
        if role in FIGURES and (parsed := _figures(texts, name, raw, habit)):
            columns[str(role)] = pd.Series(parsed.values)
            if role == "price":
                currency = next(
                    iter(parsed.currencies or re.findall(rf"(?<![A-Za-z])(?:{numbers.CURRENCY})", name)), ""
                )
        elif role in ("label", "vendor"):
            columns[role] = _text(pc.replace_substring_regex(texts, r"\s*\n\s*", " "))
        elif cells.filled(texts).any():
            values = numbers.plain_numbers(texts)
            columns[f"{name} (not used)" if name in KNOWN_COLUMNS else name] = (
                _text(texts) if values is None else pd.Series(values)
            )
    return columns, currency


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
    if len(parsed.currencies) > 1:
        raise InputError(
            f"The column {words.quoted(name)} mixes currencies ({', '.join(parsed.currencies)}). Convert them to one."
        )
    return parsed


def _check_repeats(raw: RawClients, columns: dict[str, pd.Series], first_of_row: Indices) -> None:
    """A client may be listed twice, but not with two different figures."""
    for name in FIGURES:
        values: Vector = columns[name].to_numpy() if name in columns else np.zeros(len(first_of_row))
        clash = (values != values[first_of_row]) & ~np.isnan(values)
        if clash.any():
            row = cells.first(clash)
            raise InputError(
                f"Client {words.quoted(raw.ids[row].as_py())} is listed on {raw.places.at(first_of_row[row])} and on "
                f"{raw.places.at(row)} with a different {name}. Keep one row for each client."
            )
    repeats = np.flatnonzero(first_of_row != np.arange(len(first_of_row)))
    examples = words.listing(raw.ids.take(repeats[:3]).to_pylist(), len(repeats))
    raw.job.tally(len(repeats), f"Skipped {{}} for a client already listed ({examples}).", "row")
