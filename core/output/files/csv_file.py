"""CSV in which text stays text when a spreadsheet opens it."""

import codecs
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ...base import progress
from ...base.arrays import Vector
from ...base.columns import cells

CHUNK_ROWS = 100_000
SIGNIFICANT_FIGURES = 12
# A spreadsheet runs a cell that starts with one of these, even inside quotation marks.
_FORMULA = r"^'*[=+\-@]"
# -12.5, -€12, -12 € and -12% are safe, and so is a dash alone.
_NEGATIVE_NUMBER = r"^-(?:\p{Sc}? ?\d[\d.,]*(?: ?\p{Sc}|%)?)?$"
# So are +441132000001 and +1 (555) 010-0199 x12, which can name no cell or function.
_PHONE_NUMBER = r"^\+\(?\d(?:[ .()/\-]{0,3}\d){6,}(?: (?:x|ext\.? ?)\d+)?$"


def to_csv(table: pd.DataFrame) -> bytes:
    """Return a table as CSV in UTF-8.

    Excel needs a byte-order mark to see that, so there is one if any text is not ASCII.
    """
    columns = []
    for _, values in table.items():
        column = pa.array(values, from_pandas=True)
        if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
            column = escape_formulas(column)
        columns.append(column)
    names = escape_formulas(pa.array([str(name) for name in table.columns], pa.string())).to_pylist()
    rows = pa.table(columns, names=names)
    half = len(table) // 2
    with ThreadPoolExecutor(2) as pool:  # pyarrow writes on one core, so two halves take half the time
        top = pool.submit(_csv_buffer, rows[:half], with_header=True)
        bottom = pool.submit(_csv_buffer, rows[half:], with_header=False)
    data = b"".join([top.result(), bottom.result()])
    return data if data.isascii() else codecs.BOM_UTF8 + data


def to_rounded_csv(table: pd.DataFrame) -> bytes:
    """Return a table as CSV for people to read: 0.15, and not 0.1500000000000001."""
    figures = table.select_dtypes("float")
    return to_csv(table.assign(**{name: _rounded(values.to_numpy()) for name, values in figures.items()}))


def _rounded(values: Vector) -> Vector:
    """Round to SIGNIFICANT_FIGURES.

    Powers of ten are exact up to 1e22, so the result is the nearest to a short decimal.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        decimals = SIGNIFICANT_FIGURES - 1 - np.floor(np.log10(np.abs(values)))
    can_round = (decimals >= 0) & (decimals <= 22)
    scale = 10.0 ** np.where(can_round, decimals, 0)
    return np.where(can_round, np.round(values * scale) / scale, values)


def _csv_buffer(rows: pa.Table, with_header: bool) -> pa.Buffer:
    sink = pa.BufferOutputStream()
    pyarrow.csv.write_csv(rows, sink, pyarrow.csv.WriteOptions(include_header=with_header))
    return sink.getvalue()


def as_typed(table: pa.Table, separator: str) -> bytes:
    """Return a table of texts as CSV, with quotation marks only where a cell needs them."""
    header = pa.table([pa.array([name], pa.string()) for name in table.column_names], table.column_names)
    parts = [_lines(header, separator)]
    for start in progress.steps(range(0, len(table), CHUNK_ROWS), "Writing the file"):
        parts.append(_lines(table.slice(start, CHUNK_ROWS), separator))
    data = b"".join(parts)
    return data if data.isascii() else codecs.BOM_UTF8 + data


def _lines(table: pa.Table, separator: str) -> bytes:
    columns = [_quoted(escape_formulas(column.combine_chunks()), separator) for column in table.columns]
    # The last argument of each join is the text that goes between the others.
    rows = pc.binary_join_element_wise(*columns, separator)
    lines = pc.binary_join_element_wise(rows, "\r\n", "")
    return b"".join(data.tobytes() for _, data in cells.stored(lines))


def _quoted(texts: pa.Array, separator: str) -> pa.Array:
    """Put quotation marks around the texts that hold the separator, a quotation mark or a line break."""
    marks = f'{separator}"\n\r'
    if cells.lacks(texts, marks):
        return texts
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(texts, f"[{marks}]"), quoted, texts)


def escape_formulas(texts: pa.Array) -> pa.Array:
    """Put an apostrophe before any text that would be taken for a formula. The readers take it off again."""
    # A look at each text's first byte spares most columns the patterns.
    firsts = (data.take(offsets[:-1], mode="clip") for offsets, data in cells.stored(texts))
    if not any(np.isin(first, list(b"'=+-@")).any() for first in firsts):
        return texts
    is_safe = pc.match_substring_regex(texts, f"{_NEGATIVE_NUMBER}|{_PHONE_NUMBER}")
    risky = pc.and_not(pc.match_substring_regex(texts, _FORMULA), is_safe)
    if not pc.any(risky).as_py():
        return texts
    return pc.if_else(risky, pc.replace_substring_regex(texts, "^(.)", r"'\1", max_replacements=1), texts)
