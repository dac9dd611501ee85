"""Formatted Excel workbooks, built in memory. Text is always written as text, never as a formula or a link."""

import io
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

import pandas as pd

from ...base import progress
from ...base.columns.names import is_id_or_date
from ...base.errors import InputError

EXCEL_ROWS = 1_048_575
PERCENT = "+0.0%;-0.0%;0.0%"
DAY = "yyyy-mm-dd"
_BLUE = "#1f5f99"


def to_workbook(sheets: dict[str, pd.DataFrame]) -> bytes:
    """Return a workbook with one sheet for each table."""
    output = io.BytesIO()
    with workbook(output) as file:
        for title, table in sheets.items():
            add_table(file, title, table)
    return output.getvalue()


@contextmanager
def workbook(output: io.BytesIO) -> Iterator[Any]:
    """Open a workbook in memory. It is written to `output` only if the block ends without an error."""
    import xlsxwriter

    file = xlsxwriter.Workbook(output, {"in_memory": True})
    yield file
    file.close()


def money_format(currency: str, digits: str) -> str:
    """Return Excel's format for money: the number format `digits`, with the currency before or after it."""
    sign = "".join(f"\\{letter}" for letter in currency)
    return f"{digits}\\ {sign}" if currency.isalpha() else sign + digits


def add_table(
    file: Any,
    title: str,
    table: pd.DataFrame,
    currency: str = "",
    money: Collection[str] = (),
    **formats: Collection[str],
) -> None:
    """Add a table as a sheet with a frozen header, filters and number formats.

    `money`, `change` and `share` name columns of those kinds.
    """
    check_rows(len(table))
    sheet = new_table_sheet(file, title, [str(name) for name in table.columns], len(table))
    prose = file.add_format({"text_wrap": True, "align": "left", "valign": "top"})
    day = file.add_format({"num_format": DAY})
    for position in progress.steps(range(table.shape[1]), "Writing the workbook"):
        name = str(table.columns[position])
        values = table.iloc[:, position]
        width = max(13, len(name) + 4)
        if values.dtype.kind in "fi":
            column_currency = currency if name in money else None
            code = _number_format(name, values, column_currency, formats)
            sheet.set_column(position, position, width, file.add_format({"num_format": code}))
        elif values.dtype.kind == "M":
            sheet.set_column(position, position, width)
        else:
            lengths = [len(str(value)) for value in values[:500]]
            longest = max([len(name) + 2, *lengths])
            style = prose if len(table) < 100 else None
            sheet.set_column(position, position, min(longest + 2, 100), style)
        for row, value in enumerate(values.tolist(), 1):
            if pd.isna(value):
                continue
            if isinstance(value, str):
                sheet.write_string(row, position, value)
            elif isinstance(value, date):
                sheet.write_datetime(row, position, value, day)
            elif math.isfinite(value):
                sheet.write_number(row, position, value)


def _number_format(name: str, values: pd.Series, currency: str | None, kinds: Mapping[str, Collection[str]]) -> str:
    """Return Excel's number format for a column.

    `currency` is None unless the column holds money. A year or a code has no separator for thousands.
    """
    if name in kinds.get("change", ()):
        return PERCENT
    if name in kinds.get("share", ()):
        return "0.0%"
    digits = "#,##0.00" if (values.abs() >= 10).any() else "0.0000"
    if currency is not None:
        return money_format(currency, digits)
    known = values.dropna()
    if not (known % 1 == 0).all():
        return digits
    if is_id_or_date(name) or known.between(1800, 2200).all():
        return "0"
    return "#,##0"


def check_rows(rows: int) -> None:
    """Raise an error if a sheet cannot hold so many rows."""
    if rows > EXCEL_ROWS:
        raise InputError(f"The table has {rows:,} rows, and an Excel sheet holds {EXCEL_ROWS:,}. Use CSV instead.")


def new_table_sheet(file: Any, title: str, headings: Sequence[str], rows: int) -> Any:
    """Add a sheet with a frozen header and filters, and return it."""
    sheet = _new_sheet(file, title)
    style = file.add_format({"bold": True, "font_color": "#ffffff", "bg_color": _BLUE})
    for position, heading in enumerate(headings):
        sheet.write_string(0, position, heading, style)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, rows, len(headings) - 1)
    return sheet


def add_summary(
    file: Any, title: str, lead: str, figures: Sequence[tuple[str, float, str, str]], remarks: Sequence[str]
) -> None:
    """Add the sheet that the workbook opens on. A figure is a name, a value, its number format and a remark."""
    sheet = _new_sheet(file, "Summary")
    sheet.hide_gridlines(2)
    sheet.activate()
    for column, width in enumerate((34, 16, 50)):
        sheet.set_column(column, column, width)

    def paragraph(row: int, text: str, size: int = 11, **properties: object) -> None:
        style = file.add_format({"text_wrap": True, "valign": "top", "font_size": size, **properties})
        sheet.merge_range(row, 0, row, 2, "", style)
        sheet.write_string(row, 0, text, style)
        lines = math.ceil(len(text) * size / 1100)
        sheet.set_row(row, 1.4 * size * lines + 6)  # Excel does not fit a merged row

    paragraph(0, title, 16, bold=True, font_color=_BLUE)
    paragraph(1, lead, 12, bold=True)
    for row, (name, value, digits, remark) in enumerate(figures, 3):
        sheet.write_string(row, 0, name)
        sheet.write_number(row, 1, value, file.add_format({"num_format": digits, "bold": True}))
        sheet.write_string(row, 2, remark, file.add_format({"indent": 1}))
    for row, text in enumerate(remarks, 4 + len(figures)):
        paragraph(row, text)


def _new_sheet(file: Any, title: str) -> Any:
    sheet = file.add_worksheet(title)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet
