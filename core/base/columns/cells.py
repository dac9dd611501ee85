"""Columns of text. Every reader produces these, so that one set of rules can follow."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Indices, Mask

Column: TypeAlias = pa.ChunkedArray
BLANKS = "\0 \t\n\r\v\f\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u2060\ufeff"
NO_VALUE = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", ".", "\\n")
# The zeros that end a fraction, with the point if nothing else follows it. The group holds the digits to keep.
_TRAILING_ZEROS = r"\.0*$|(\.\d*[1-9])0+$"
_CONTROL_BYTE = rb"[\x00-\x08\x0e-\x1f]"


def column(cells: Iterable[str]) -> Column:
    """Return texts as a column."""
    array = pa.array(cells, pa.string())
    return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])


def joined(columns: Iterable[Column]) -> Column:
    """Join columns end to end."""
    return pa.chunked_array([chunk for part in columns for chunk in part.chunks], pa.string())


def trimmed(cells: Column) -> Column:
    """Return the cells without blanks at either end."""
    if only_between(cells, "!", "~") or _start_and_end_visibly(cells):
        return cells
    return pc.utf8_trim(cells, BLANKS)


def _start_and_end_visibly(cells: Column) -> bool:
    """Return whether the bytes on both sides of each boundary between cells are visible ASCII characters."""
    for offsets, data in stored(cells):
        for positions in (offsets, offsets - 1):
            edge = data.take(positions, mode="clip")
            if edge.min() < ord("!") or edge.max() > ord("~"):
                return False
    return True


def mask(flags: Column) -> Mask:
    """Return Arrow's booleans as a numpy mask."""
    return np.asarray(flags.to_numpy(zero_copy_only=False), np.bool_)


def filled(cells: Column) -> Mask:
    """Return which cells are not empty."""
    return np.asarray(pc.binary_length(cells).to_numpy(zero_copy_only=False) > 0)


def matching(cells: Column, pattern: str) -> Mask:
    """Return which cells contain the pattern."""
    return mask(pc.match_substring_regex(cells, pattern))


def stored(cells: Column) -> Iterator[tuple[Indices, np.ndarray]]:
    """Yield for each chunk where its cells start and end among its bytes, and those bytes.

    A scan of them is far quicker than a pattern for each cell, and often shows that none can match.
    """
    chunks = cells.chunks if isinstance(cells, pa.ChunkedArray) else [cells]
    for chunk in chunks:
        if not len(chunk):
            continue
        _, offset_buffer, text_buffer = chunk.buffers()
        if not text_buffer:
            continue
        kind = np.int64 if pa.types.is_large_string(chunk.type) else np.int32
        offsets = np.frombuffer(offset_buffer, kind, chunk.offset + len(chunk) + 1)[chunk.offset :]
        start = offsets[0]
        end = offsets[-1]
        if end > start:
            yield offsets - start, np.frombuffer(text_buffer, np.uint8)[start:end]


def only_between(cells: Column, low: str, high: str) -> bool:
    """Return whether every character lies in an ASCII range."""
    return all(ord(low) <= data.min() and data.max() <= ord(high) for _, data in stored(cells))


def is_empty(cells: Column) -> bool:
    """Return whether no cell holds any text."""
    return next(stored(cells), None) is None


def lacks(cells: Column, letters: str) -> bool:
    """Return whether no cell has any of these ASCII characters."""
    return not any((data == ord(letter)).any() for _, data in stored(cells) for letter in letters)


def among(cells: Column, values: Iterable[str]) -> Mask:
    """Return which cells are one of the lower-case values, in any case."""
    return mask(pc.is_in(pc.ascii_lower(cells), pa.array(list(values), pa.string())))


def coded(cells: Column, meaning: Callable[[str], str]) -> tuple[list[str], Indices]:
    """Return the distinct meanings of the cells in order, and each cell's position among them."""
    encoded = pc.dictionary_encode(cells.combine_chunks())
    meanings = [meaning(text) for text in encoded.dictionary.to_pylist()]
    distinct, positions = np.unique(meanings, return_inverse=True)
    return distinct.tolist(), positions[encoded.indices.to_numpy()]


def first(flags: Mask) -> int:
    """Return the position of the first true flag."""
    return int(np.argmax(flags))


def as_text(values: Column) -> Column:
    """Return typed values as they would be written: a missing value is empty, and 7.0 is 7."""
    if pa.types.is_dictionary(values.type):
        values = pc.cast(values, values.type.value_type)
    if isinstance(values.type, pa.BaseExtensionType) or _is_bytes(values.type):
        return _from_objects(values)
    if pa.types.is_decimal(values.type):
        written = ["" if value is None else f"{value:f}" for value in values.to_pylist()]
        return pc.replace_substring_regex(column(written), _TRAILING_ZEROS, r"\1")
    if pa.types.is_floating(values.type):
        numbers = pc.cast(values, pa.float64())
        is_whole = pc.and_(pc.equal(numbers, pc.floor(numbers)), pc.less(pc.abs(numbers), 2.0**63))
        integers = pc.cast(pc.if_else(is_whole, numbers, 0.0), pa.int64(), safe=False)
        texts = pc.if_else(is_whole, pc.cast(integers, pa.string()), pc.cast(numbers, pa.string()))
        values = pc.if_else(pc.is_nan(numbers), "", texts)
    return pc.fill_null(pc.cast(values, pa.string()), "")


def _is_bytes(kind: pa.DataType) -> bool:
    return bool(pa.types.is_binary(kind) or pa.types.is_large_binary(kind) or pa.types.is_fixed_size_binary(kind))


def _from_objects(values: Column) -> Column:
    """Return bytes as text or else in hexadecimal, UUIDs with dashes, and periods by name."""
    if _is_bytes(values.type):
        return column([_from_bytes(value or b"") for value in values.to_pylist()])
    if values.type.extension_name.startswith("pandas."):
        objects = values.to_pandas()
    else:
        objects = values.to_pylist()
    return column(["" if value is pd.NaT else text_of(value) for value in objects])


def _from_bytes(value: bytes) -> str:
    with suppress(UnicodeDecodeError):
        if not re.search(_CONTROL_BYTE, value):
            return value.decode()
    return value.hex()


def text_of(value: object) -> str:
    """Return one Python value as a cell."""
    if value is None or (isinstance(value, float | np.floating) and np.isnan(value)):
        return ""
    if isinstance(value, float | np.floating) and abs(float(value)) < 2**63 and value.is_integer():
        return str(int(value))
    text = str(value)
    return text if text.isascii() else text.encode(errors="replace").decode()


def composed(texts: pa.Array) -> pa.Array:
    """Return one spelling for texts that look the same.

    Accents are stored apart on macOS, and web pages use no-break spaces.
    """
    texts = pc.replace_substring_regex(texts, "[\xa0\u2007\u202f]", " ")
    return pa.array([unicodedata.normalize("NFC", text) for text in texts.to_pylist()], pa.string())
