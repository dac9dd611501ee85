"""The user's own rows with their new prices, for the billing system. It holds no cost or profit of ours."""

import io
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...base import progress
from ...base.arrays import Dates, Indices, Vector
from ...business.renewals.new_prices import NewPrices
from ...networks.rows import ADDED_COLUMNS
from ...pricing.plans.price_list import as_dates
from ..files.csv_file import as_typed
from ..files.workbook import check_rows, new_table_sheet, workbook
from .typed_cells import TypedColumn, typed_column


def billing_table(new: NewPrices) -> pd.DataFrame:
    """The user's cells as text, and then the added columns as numbers and dates."""
    own, added = _headings(new)
    table = new.cells.select(own).to_pandas()
    values = (new.price, new.change, as_dates(new.effective), as_dates(new.notify_by))
    return table.assign(**dict(zip(added, values, strict=True)))


def billing_csv(new: NewPrices) -> bytes:
    """With the separator and the decimal mark of the user's file."""
    own, added = _headings(new)
    table = new.cells.select(own)
    unchanged = ~new.changed & ~np.isnan(new.price)
    prices = pc.if_else(unchanged, _as_text(new.price), _with_digits(new.price, new.digits))
    figures = [prices, _as_text(new.change)]
    if new.rows.decimal == ",":
        figures = [pc.replace_substring(column, ".", ",") for column in figures]
    for name, column in zip(added, (*figures, _days(new.effective), _days(new.notify_by)), strict=True):
        table = table.append_column(name, column)
    return as_typed(table, new.rows.separator)


def billing_workbook(new: NewPrices) -> bytes:
    """Numbers and dates are numbers and dates."""
    check_rows(len(new.kept))
    own, added = _headings(new)
    roles = {name: role for role, name in new.rows.columns.items()}
    cells = new.cells
    columns = {name: typed_column(cells[name], roles.get(name, ""), new.rows.decimal) for name in own}
    price_format = "0"
    if new.digits.any():
        decimals = int(new.digits.max(initial=2))
        price_format = "0." + "0" * decimals
    ours = (
        TypedColumn.of_numbers(new.price, price_format),
        TypedColumn.of_numbers(new.change, "+0.00%;-0.00%;0.00%"),
        TypedColumn.of_dates(new.effective),
        TypedColumn.of_dates(new.notify_by),
    )
    columns |= dict(zip(added, ours, strict=True))
    output = io.BytesIO()
    with workbook(output) as file:
        sheet = new_table_sheet(file, "New prices", list(columns), len(new.kept))
        for position in progress.steps(range(len(columns)), "Writing the workbook"):
            name = list(columns)[position]
            _write(file, sheet, position, name, columns[name])
    return output.getvalue()


def _write(file: Any, sheet: Any, position: int, name: str, column: TypedColumn) -> None:
    formats = {code: file.add_format({"num_format": code}) for code in set(column.formats)}
    texts = [value for value in column.values[:500] if isinstance(value, str)]
    longest = max([len(name) + 3, 11, *map(len, texts)])
    sheet.set_column(position, position, min(longest + 1, 60))
    for row, (value, code) in enumerate(zip(column.values, column.formats, strict=True), 1):
        if isinstance(value, str):
            sheet.write_string(row, position, value)
        elif isinstance(value, float):
            sheet.write_number(row, position, value, formats[code])
        elif value is not None:
            sheet.write_datetime(row, position, value, formats[code])


def _headings(new: NewPrices) -> tuple[list[str], list[str]]:
    """The user's columns, and ours. An earlier billing file's own four give way to the new ones."""
    own = new.rows.cells.column_names
    if set(ADDED_COLUMNS) <= set(own):
        own = [name for name in own if name not in ADDED_COLUMNS]
    added = [f"{name} (plan)" if name in own else name for name in ADDED_COLUMNS]
    return own, added


def _as_text(values: Vector) -> pa.Array:
    """In as few digits as it takes, and never like 1e-06."""
    texts = pc.cast(pa.array(values, from_pandas=True), pa.string())
    is_tiny = (np.abs(values) < 1e-4) & (values != 0)
    if is_tiny.any():
        written_out = [np.format_float_positional(value) for value in values[is_tiny]]
        texts = pc.replace_with_mask(texts, pa.array(is_tiny), pa.array(written_out, pa.string()))
    return pc.fill_null(texts, "")


def _with_digits(values: Vector, digits: Indices) -> pa.Array:
    """Each with its own number of decimals, as in 9.50."""
    texts = pa.repeat("", len(values))
    known = ~np.isnan(values)
    for count in np.unique(digits[known]).tolist():
        rows = known & (digits == count)
        units = np.round(np.where(rows, np.abs(values), 0) * 10.0**count)
        integers = pa.array(np.minimum(units, 2.0**62).astype(np.int64))
        own = pc.utf8_lpad(pc.cast(integers, pa.string()), count + 1, "0")
        if count:
            own = pc.binary_replace_slice(own, -count, -count, ".")
        if (values < 0).any():
            own = pc.binary_join_element_wise(pc.if_else(values < 0, "-", ""), own, "")
        texts = pc.if_else(rows, own, texts)
    return texts


def _days(days: Dates) -> pa.Array:
    encoded = pc.dictionary_encode(pa.array(days, pa.date32(), from_pandas=True))
    return pc.fill_null(pc.cast(encoded.dictionary, pa.string()).take(encoded.indices), "")
