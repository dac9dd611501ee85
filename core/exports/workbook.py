"""Formatted Excel workbooks, built in memory. Text is always written as text, never as a formula or a link."""

import io
import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

import pandas as pd

from .. import progress
from ..errors import InputError

EXCEL_ROWS = 1_048_575
PERCENT = "+0.0%;-0.0%;0.0%"
_BLUE = "#1f5f99"


def to_workbook(sheets: dict[str, pd.DataFrame]) -> bytes:
    """One sheet a table."""
    output = io.BytesIO()
    with workbook(output) as book:
        for title, table in sheets.items():
            add_table(book, title, table)
    return output.getvalue()


@contextmanager
def workbook(output: io.BytesIO) -> Iterator[Any]:
    """It is packed only if all went well."""
    import xlsxwriter

    book = xlsxwriter.Workbook(output, {"in_memory": True})
    yield book
    book.close()


def money_format(currency: str, digits: str) -> str:
    sign = "".join(f"\\{letter}" for letter in currency)
    return f"{digits}\\ {sign}" if currency.isalpha() else sign + digits


def add_table(
    book: Any,
    title: str,
    table: pd.DataFrame,
    currency: str = "",
    money: Collection[str] = (),
    percent: str = "",
    chance: str = "",
) -> None:
    """With a frozen header, filters and number formats. `money`, a signed `percent` and a `chance` name columns."""
    if len(table) > EXCEL_ROWS:
        raise InputError(
            f"The table has {len(table):,} rows, and an Excel sheet holds {EXCEL_ROWS:,}. Use CSV instead."
        )
    sheet = _new_sheet(book, title)
    heading = book.add_format({"bold": True, "font_color": "#ffffff", "bg_color": _BLUE})
    prose = book.add_format({"text_wrap": True, "align": "left", "valign": "top"})
    day = book.add_format({"num_format": "yyyy-mm-dd"})
    for position in progress.steps(range(table.shape[1]), "Writing the workbook"):
        name, values = str(table.columns[position]), table.iloc[:, position]
        sheet.write_string(0, position, name, heading)
        if values.dtype.kind in "fi":
            whole = (values.dropna() % 1 == 0).all() and name not in money
            digits = "#,##0" if whole else "#,##0.00" if values.abs().max() >= 10 else "0.0000"
            digits = PERCENT if name == percent else money_format(currency, digits) if name in money else digits
            digits = "0.0%" if name == chance else digits
            sheet.set_column(position, position, max(13, len(name) + 4), book.add_format({"num_format": digits}))
        elif values.dtype.kind == "M":
            sheet.set_column(position, position, max(13, len(name) + 4))
        else:
            longest = max([len(name) + 2, *(len(str(value)) for value in values[:500])])
            sheet.set_column(position, position, min(longest + 2, 100), prose if len(table) < 100 else None)
        for row, value in enumerate(values.tolist(), 1):
            if isinstance(value, str):
                sheet.write_string(row, position, value)
            elif isinstance(value, date):
                sheet.write_datetime(row, position, value, day)
            elif not pd.isna(value) and math.isfinite(value):
                sheet.write_number(row, position, value)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, len(table), table.shape[1] - 1)


def add_summary(
    book: Any, title: str, lead: str, figures: Sequence[tuple[str, float, str]], remarks: Sequence[str]
) -> None:
    """The sheet that the workbook opens on. A figure is a name, a value and its number format."""
    sheet = _new_sheet(book, "Summary")
    sheet.hide_gridlines(2)
    sheet.activate()
    for column, width in enumerate((44, 20, 36)):
        sheet.set_column(column, column, width)

    def paragraph(row: int, text: str, size: int = 11, **look: object) -> None:
        style = book.add_format({"text_wrap": True, "valign": "top", "font_size": size, **look})
        sheet.merge_range(row, 0, row, 2, "", style)
        sheet.write_string(row, 0, text, style)
        sheet.set_row(row, 1.4 * size * math.ceil(len(text) * size / 1100) + 6)  # Excel does not fit a merged row

    paragraph(0, title, 16, bold=True, font_color=_BLUE)
    paragraph(1, lead, 12, bold=True)
    for row, (name, value, digits) in enumerate(figures, 3):
        sheet.write_string(row, 0, name)
        sheet.write_number(row, 1, value, book.add_format({"num_format": digits, "bold": True}))
    for row, text in enumerate(remarks, 4 + len(figures)):
        paragraph(row, text)


def _new_sheet(book: Any, title: str) -> Any:
    sheet = book.add_worksheet(title)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet
