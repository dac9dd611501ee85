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
    """Return the user's cells as text, and then the added columns as numbers and dates."""
    user_headings, added_headings = _headings(new)
    table = new.cells.select(user_headings).to_pandas()
    values = (new.price, new.change, as_dates(new.effective), as_dates(new.notify_by))
    return table.assign(**dict(zip(added_headings, values, strict=True)))


def billing_csv(new: NewPrices) -> bytes:
    """Return the billing file as CSV, with the separator and the decimal mark of the user's file."""
    user_headings, added_headings = _headings(new)
    table = new.cells.select(user_headings)
    unchanged = ~new.changed & ~np.isnan(new.price)
    prices = pc.if_else(unchanged, _as_text(new.price), _with_decimals(new.price, new.digits))
    figures = [prices, _as_text(new.change)]
    if new.rows.decimal == ",":
        figures = [pc.replace_substring(column, ".", ",") for column in figures]
    dates = [_dates_as_text(new.effective), _dates_as_text(new.notify_by)]
    for name, column in zip(added_headings, (*figures, *dates), strict=True):
        table = table.append_column(name, column)
    return as_typed(table, new.rows.separator)


def billing_workbook(new: NewPrices) -> bytes:
    """Return the billing file as an Excel workbook, in which numbers and dates have their own types."""
    check_rows(len(new.kept))
    user_headings, added_headings = _headings(new)
    roles = {name: role for role, name in new.rows.columns.items()}
    cells = new.cells
    columns = {name: typed_column(cells[name], roles.get(name, ""), new.rows.decimal) for name in user_headings}
    price_format = "0"
    if new.digits.any():
        decimals = int(new.digits.max(initial=2))
        price_format = "0." + "0" * decimals
    added_columns = (
        TypedColumn.of_numbers(new.price, price_format),
        TypedColumn.of_numbers(new.change, "+0.00%;-0.00%;0.00%"),
        TypedColumn.of_dates(new.effective),
        TypedColumn.of_dates(new.notify_by),
    )
    columns |= dict(zip(added_headings, added_columns, strict=True))
    output = io.BytesIO()
    with workbook(output) as file:
        sheet = new_table_sheet(file, "New prices", list(columns), len(new.kept))
        for position in progress.steps(range(len(columns)), "Writing the workbook"):
            name = list(columns)[position]
            _write_column(file, sheet, position, name, columns[name])
    return output.getvalue()


def _write_column(file: Any, sheet: Any, position: int, name: str, column: TypedColumn) -> None:
    """Write one column's cells, each in its type and format, and set the column's width."""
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
    """Return the headings of the user's columns, and of the added ones.

    The four columns that an earlier billing file added give way to the new ones.
    """
    user_headings = new.rows.cells.column_names
    if set(ADDED_COLUMNS) <= set(user_headings):
        user_headings = [name for name in user_headings if name not in ADDED_COLUMNS]
    added_headings = [f"{name} (plan)" if name in user_headings else name for name in ADDED_COLUMNS]
    return user_headings, added_headings


def _as_text(values: Vector) -> pa.Array:
    """Write numbers in as few digits as it takes, and never like 1e-06."""
    texts = pc.cast(pa.array(values, from_pandas=True), pa.string())
    is_tiny = (np.abs(values) < 1e-4) & (values != 0)
    if is_tiny.any():
        written_out = [np.format_float_positional(value) for value in values[is_tiny]]
        texts = pc.replace_with_mask(texts, pa.array(is_tiny), pa.array(written_out, pa.string()))
    return pc.fill_null(texts, "")


def _with_decimals(values: Vector, digits: Indices) -> pa.Array:
    """Write each number with its own count of decimals, as in 9.50."""
    texts = pa.repeat("", len(values))
    known = ~np.isnan(values)
    for count in np.unique(digits[known]).tolist():
        rows = known & (digits == count)
        units = np.round(np.where(rows, np.abs(values), 0) * 10.0**count)
        integers = pa.array(np.minimum(units, 2.0**62).astype(np.int64))
        written = pc.utf8_lpad(pc.cast(integers, pa.string()), count + 1, "0")
        if count:
            written = pc.binary_replace_slice(written, -count, -count, ".")
        if (values < 0).any():
            written = pc.binary_join_element_wise(pc.if_else(values < 0, "-", ""), written, "")
        texts = pc.if_else(rows, written, texts)
    return texts


def _dates_as_text(days: Dates) -> pa.Array:
    """Write dates as ISO text, and a missing one as empty text."""
    encoded = pc.dictionary_encode(pa.array(days, pa.date32(), from_pandas=True))
    return pc.fill_null(pc.cast(encoded.dictionary, pa.string()).take(encoded.indices), "")
