"""The user's own rows in a scenario."""

from types import NoneType
from typing import Any

import numpy as np
import pyarrow as pa

from ...base.arrays import Vector
from ...base.limits import Limits
from ...networks.rows import OPTIONAL_FIGURES, ROW_FIGURES, Rows
from ...readers.roles import ROLE_TITLES
from .contracts import load_renewals, save_renewals
from .damage import all_of, check_encodable, require

_CHOICES = ("chosen_columns", "left_out")
_SCALES = (0.0001, 0.001, 0.01, 1, 1000)
_PART = "the rows of the client table"


def save_rows(rows: Rows) -> dict[str, Any]:
    """Return the rows as plain JSON."""
    saved: dict[str, Any] = {
        "cells": [{"name": name, "values": rows.cells[name].to_pylist()} for name in rows.cells.column_names],
        "client": rows.client.tolist(),
        "currency": rows.currencies.cast(pa.string()).to_pylist(),
        "columns": dict(rows.columns),
        "scale": np.asarray(rows.scale).tolist(),
        "separator": rows.separator,
        "decimal": rows.decimal,
        "address": [list(line) for line in rows.address],
    }
    saved |= {name: getattr(rows, name) for name in _CHOICES if getattr(rows, name)}
    for name in (*ROW_FIGURES, *OPTIONAL_FIGURES):
        if (figures := getattr(rows, name)) is not None:
            saved[name] = np.where(np.isfinite(figures), figures, np.array(None)).tolist()
    if rows.renewals:
        saved |= save_renewals(rows.renewals)
    return saved


def load_rows(saved: Any, clients: int, limits: Limits) -> Rows:
    """Return the saved rows of so many clients. Raises InputError if they are damaged."""
    require(isinstance(saved, dict) and all_of(saved.get("client"), int), _PART)
    size = len(saved["client"])
    limits.check("ties", size, f"The scenario has {size:,} rows")
    client = np.array(saved["client"], np.int64)
    require(np.all((client >= -1) & (client < clients)), _PART)
    figures: dict[str, Any] = {}
    for name in (*ROW_FIGURES, *(name for name in OPTIONAL_FIGURES if name in saved)):
        values = _checked_list(saved.get(name), size, int, float, NoneType)
        figures[name] = np.array(values, float)
        require(not np.isinf(figures[name]).any(), _PART)
    for name in figures.keys() & {"amount_off", "share_credited"}:
        require(np.all(figures[name] >= 0), _PART)
    require(("typed_price" in figures) == ("typed_change" in figures), _PART)
    cells = _cells(saved.get("cells"), size)
    columns = saved.get("columns")
    require(isinstance(columns, dict) and all_of(list(columns.values()), str), _PART)
    require("id" in columns and set(columns.values()) <= set(cells.column_names), _PART)
    require(saved.get("decimal") in (".", ","), _PART)
    require(saved.get("separator") in (",", ";", "\t", "|"), _PART)
    currencies = pa.array(_checked_list(saved.get("currency"), size, str), pa.string()).dictionary_encode()
    marks = {name: saved[name] for name in ("separator", "decimal")}
    marks["scale"] = _scale(saved.get("scale"), size)
    marks |= {name: _pairs(saved.get(name, [])) for name in _CHOICES}
    require(all(role in ROLE_TITLES for role, _ in marks["chosen_columns"]), _PART)
    address = _address(saved.get("address", []), cells)
    if "renewal" in saved:
        marks["renewals"] = load_renewals(saved, size, _PART)
    rows = Rows(cells, client, currencies=currencies, columns=columns, address=address, **figures, **marks)
    if "discount_amount" in columns and "amount_off" not in saved:
        from ...readers.billing.book.own_rows import with_saved_amounts_off  # which a plain graph does without

        return with_saved_amounts_off(rows, limits)
    return rows


def _scale(saved: Any, size: int) -> Vector | float:
    """Return the one scale of all rows, or each row's."""
    is_by_row = isinstance(saved, list)
    scales = _checked_list(saved, size, int, float) if is_by_row else [saved]
    require(all(scale in _SCALES for scale in scales), _PART)
    return np.array(scales, float) if is_by_row else float(saved)


def _pairs(saved: Any) -> tuple[tuple[str, ...], ...]:
    require(all_of(saved, list) and all(all_of(pair, str) and len(pair) == 2 for pair in saved), _PART)
    check_encodable(*(text for pair in saved for text in pair))
    return tuple(map(tuple, saved))


def _address(saved: Any, cells: pa.Table) -> tuple[tuple[str, ...], ...]:
    require(all_of(saved, list), _PART)
    for line in saved:
        require(all_of(line, str) and set(line) <= set(cells.column_names), _PART)
    return tuple(map(tuple, saved))


def _cells(saved: Any, size: int) -> pa.Table:
    require(all_of(saved, dict) and saved, _PART)
    columns = {}
    for column in saved:
        require(isinstance(column.get("name"), str), _PART)
        values = _checked_list(column.get("values"), size, str)
        columns[column["name"]] = pa.array(values, pa.string())
    return pa.table(columns)


def _checked_list(values: Any, size: int, *kinds: type) -> list[Any]:
    require(all_of(values, *kinds) and len(values) == size, _PART)
    return values
