"""CSV in which text stays text when a spreadsheet opens it."""

import codecs
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

# A spreadsheet runs a cell that starts with one of these, even inside quotation marks.
_FORMULA = r"^'*[=+\-@]"
_NEGATIVE_NUMBER = r"^-\d+(\.\d+)?$"


def to_csv(table: pd.DataFrame) -> bytes:
    """UTF-8. Excel needs a byte-order mark to see that, so there is one if any text is not ASCII."""
    columns = [pa.array(table.iloc[:, position], from_pandas=True) for position in range(table.shape[1])]
    is_text = [pa.types.is_string(column.type) or pa.types.is_large_string(column.type) for column in columns]
    columns = [guarded(column) if text else column for column, text in zip(columns, is_text, strict=True)]
    names = guarded(pa.array([str(name) for name in table.columns], pa.string())).to_pylist()
    rows, half = pa.table(columns, names=names), len(table) // 2
    with ThreadPoolExecutor(2) as pool:
        data = b"".join(pool.map(_written, (rows[:half], rows[half:]), (True, False)))
    return data if data.isascii() else codecs.BOM_UTF8 + data


def _written(rows: pa.Table, with_header: bool) -> pa.Buffer:
    sink = pa.BufferOutputStream()
    pyarrow.csv.write_csv(rows, sink, pyarrow.csv.WriteOptions(include_header=with_header))
    return sink.getvalue()


def guarded(texts: pa.Array) -> pa.Array:
    """An apostrophe before any text that would be taken for a formula. The readers take it off again."""
    risky = pc.and_not(pc.match_substring_regex(texts, _FORMULA), pc.match_substring_regex(texts, _NEGATIVE_NUMBER))
    if not pc.any(risky).as_py():
        return texts
    return pc.if_else(risky, pc.replace_substring_regex(texts, "^(.)", r"'\1", max_replacements=1), texts)
