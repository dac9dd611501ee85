"""Array types, and the two things that make arrays safe to cache: a full digest and a write lock."""

import hashlib
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
Indices = NDArray[np.integer[Any]]
Dates = NDArray[np.datetime64]

T = TypeVar("T")


def read_only(value: T) -> T:
    """Lock a dense or compressed sparse array against writes, and return it."""
    if isinstance(value, sparse.csr_array):
        value.sum_duplicates()  # scipy would otherwise try this in place later
        for part in (value.data, value.indices, value.indptr):
            part.flags.writeable = False
    elif isinstance(value, np.ndarray):
        value.flags.writeable = False
    return value


def digest(*parts: object) -> str:
    """Hash every byte of the parts. Anything that is not an array or bytes counts by its repr."""
    state = hashlib.sha256()
    for part in parts:
        for piece in _buffers(part):
            state.update(memoryview(piece).nbytes.to_bytes(8, "little"))
            state.update(piece)
    return state.hexdigest()


def _buffers(part: object) -> list[Any]:
    if isinstance(part, bytes):
        return [part]
    if isinstance(part, np.ndarray):
        return [part.dtype.str.encode(), np.ascontiguousarray(part)]
    if isinstance(part, sparse.csr_array):
        return [part.data, part.indices, part.indptr]
    if isinstance(part, pa.Table):
        sink = pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, part.schema) as writer:
            writer.write_table(part.combine_chunks())
        return [sink.getvalue()]
    return [repr(part).encode(errors="backslashreplace")]


def months_later(days: Dates, months: Indices) -> Dates:
    """Return the same day so many months later, or that month's last day if it has no such day."""
    month = days.astype("datetime64[M]")
    days_in = days - month.astype("datetime64[D]")
    first_day = (month + months).astype("datetime64[D]")
    last_day = (month + months + 1).astype("datetime64[D]") - 1
    return np.minimum(first_day + days_in, last_day)


def group_sums(groups: Indices, values: Vector, count: int) -> Vector:
    """Return the sum of the values in each of `count` groups."""
    return np.asarray(np.bincount(groups, values, count), float)
