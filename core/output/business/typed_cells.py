"""A user's column of text as the numbers or dates that a spreadsheet should hold, where nothing is lost by that."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow.compute as pc

from ...base.arrays import Dates, Vector
from ...base.columns import cells
from ...base.columns.cells import Column
from ...base.errors import InputError
from ...base.limits import LOCAL
from ...readers import ReadOptions
from ...readers.context import ReadContext
from ...readers.tables import dates, numbers
from ...readers.tables.grid import Places
from ..files.workbook import DAY, money_format

_NAMES = ("id", "label", "product", "invoice", "parent", "depends_on", "subscription", "product_name")
_DATES = ("renewal", "contract_end", "service_start", "service_end", "date")
SAMPLE_ROWS = 50


@dataclass(frozen=True)
class TypedColumn:
    """Each cell's value, which is None if it is empty, and its number format."""

    values: list[str | float | date | None]
    formats: list[str]

    @classmethod
    def of_numbers(cls, values: Vector, code: str) -> "TypedColumn":
        """Return numbers in one format. A value that is not finite is left empty."""
        return cls(_finite_or_none(values), [code] * len(values))

    @classmethod
    def of_dates(cls, days: Dates) -> "TypedColumn":
        """Return days in the format for dates."""
        return cls(days.tolist(), [DAY] * len(days))


def _finite_or_none(values: Vector) -> list[str | float | date | None]:
    return [value if np.isfinite(value) else None for value in values.tolist()]


def typed_column(texts: Column, role: str, decimal: str) -> TypedColumn:
    """Return a column's cells as numbers or dates.

    A cell that is no number or date stays text, as does an id or a code like 007.
    """
    written = [text or None for text in texts.to_pylist()]
    typed = None
    if role not in _NAMES:
        typed = _as_dates(texts, role) or _as_numbers(texts, decimal)
    if typed is None:
        return TypedColumn(written, ["General"] * len(written))
    values = [text if value is None else value for text, value in zip(written, typed.values, strict=True)]
    return TypedColumn(values, typed.formats)


def _first_cells(texts: Column) -> list[str]:
    return texts.filter(~cells.among(texts, cells.NO_VALUE))[:SAMPLE_ROWS].to_pylist()


def _as_dates(texts: Column, role: str) -> TypedColumn | None:
    """Return the cells as dates, or None if they are not plainly days. A month alone or a time of day would be lost."""
    first = _first_cells(texts)
    if not first or not cells.lacks(texts, ":"):
        return None
    if role not in _DATES:
        is_written_so = all(dates.is_written_date(text) and sum(map(str.isdigit, text)) > 4 for text in first)
        if not is_written_so or first[0].isdigit():
            return None
    parsed = dates.parse(texts)
    order = dates.billing_order([parsed])
    has_days = np.array_equal(parsed.day_first, dates.parse(texts, month_ends=True).day_first, equal_nan=True)
    if not has_days or (order is None and parsed.ambiguous.any()):
        return None
    return TypedColumn.of_dates(parsed.read(order))


def _as_numbers(texts: Column, decimal: str) -> TypedColumn | None:
    """Return the cells as numbers, formatted as written, or None if few are numbers or something would be lost."""
    first = _first_cells(texts)
    if not first or sum(map(numbers.looks_numeric, first)) < 0.9 * len(first):
        return None
    if cells.matching(texts, numbers.LOST_AS_A_NUMBER).any():
        return None
    options = ReadOptions(decimal="comma" if decimal == "," else "point")
    try:
        values = numbers.parse(texts, Places(np.arange(len(texts))), ReadContext(options, LOCAL)).values
    except InputError:
        return None
    after_the_mark = pc.replace_substring_regex(texts, rf"^[^{decimal}]*[{decimal}]?(\d*).*$", r"\1")
    decimals = int(pc.max(pc.utf8_length(after_the_mark)).as_py() or 0)
    plain_format = "0." + "0" * decimals if 0 < decimals <= 4 else "General"
    percent_format = "0.00%" if decimals else "0%"
    formats = []
    for text, sign in zip(texts.to_pylist(), numbers.signs(texts).to_pylist(), strict=True):
        if text.endswith("%"):
            formats.append(percent_format)
        elif sign:
            formats.append(money_format(sign, "#,##0.00"))
        else:
            formats.append(plain_format)
    return TypedColumn(_finite_or_none(values), formats)
