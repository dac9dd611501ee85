"""The user's own rows with their new prices, for the billing system. It holds no cost or profit of ours."""

import io
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...base import progress
from ...base.arrays import Dates, Indices, Vector
from ...business.renewals.new_prices import NewPrices
from ...business.renewals.sheet import AddedColumn, Kind, Sheet, billing_sheet
from ...networks.row_prices import decimals_of
from ..files.csv_file import as_typed
from ..files.workbook import check_rows, new_table_sheet, workbook
from .typed_cells import TypedColumn, typed_column


def billing_csv(new: NewPrices) -> bytes:
    """Return the billing file as CSV."""
    return sheet_csv(billing_sheet(new))


def billing_workbook(new: NewPrices) -> bytes:
    """Return the billing file as an Excel workbook."""
    return sheet_workbook(billing_sheet(new))


def sheet_csv(sheet: Sheet) -> bytes:
    """Return a sheet as CSV, with the separator and the decimal mark of the user's file."""
    table = sheet.cells
    for heading, column in sheet.added.items():
        table = table.append_column(heading, _written(column, sheet.rows.decimal))
    return as_typed(table, sheet.rows.separator)


def sheet_workbook(sheet: Sheet) -> bytes:
    """Return a sheet as an Excel workbook, in which numbers and dates have their own types."""
    cells = sheet.cells
    check_rows(len(cells))
    roles = {name: role for role, name in sheet.rows.columns.items()}
    columns = {name: typed_column(cells[name], roles.get(name, ""), sheet.rows.decimal) for name in cells.column_names}
    columns |= {heading: _typed(column) for heading, column in sheet.added.items()}
    output = io.BytesIO()
    with workbook(output) as file:
        page = new_table_sheet(file, sheet.title, list(columns), len(cells))
        for position in progress.steps(range(len(columns)), "Writing the workbook"):
            name = list(columns)[position]
            _write_column(file, page, position, name, columns[name])
    return output.getvalue()


def _written(column: AddedColumn, decimal: str) -> pa.Array:
    """Return an added column as text."""
    if column.kind is Kind.TEXT:
        return pa.array(column.values, pa.string())
    if column.kind is Kind.DAY:
        return _dates_as_text(column.values)
    if column.digits is None:
        texts = _as_text(column.values)
    else:
        is_free = column.digits < 0
        shortest = _as_text(np.where(is_free, column.values, np.nan))
        texts = pc.if_else(is_free, shortest, _with_decimals(np.where(is_free, np.nan, column.values), column.digits))
    return pc.replace_substring(texts, ".", ",") if decimal == "," else texts


def _typed(column: AddedColumn) -> TypedColumn:
    """Return an added column as a workbook holds it."""
    if column.kind is Kind.TEXT:
        return TypedColumn([text or None for text in column.values], ["General"] * len(column.values))
    if column.kind is Kind.DAY:
        return TypedColumn.of_dates(column.values)
    if column.kind is Kind.CHANGE:
        return TypedColumn.of_numbers(column.values, "+0.00%;-0.00%;0.00%")
    decimals = int(decimals_of(column.values).max(initial=0))
    if column.digits is not None:
        decimals = max(decimals, int(column.digits.max(initial=0)))
    return TypedColumn.of_numbers(column.values, "0." + "0" * max(decimals, 2) if decimals else "0")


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
