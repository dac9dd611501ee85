"""Products with a large sparse matrix. They wait on memory, so two threads nearly halve them."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import sparse

from ..base.arrays import Vector

SPLIT_FROM = 1_000_000


def multiplier(matrix: sparse.sparray) -> Callable[[Vector], Vector]:
    """Return a function that computes `matrix @ vector`, to the last bit, on two threads if the matrix is large."""
    if matrix.nnz < SPLIT_FROM or matrix.format != "csr":
        return matrix.__matmul__
    middle = int(np.searchsorted(matrix.indptr, matrix.nnz // 2))
    top = _rows(matrix, 0, middle)
    bottom = _rows(matrix, middle, matrix.shape[0])

    def times(vector: Vector) -> Vector:
        with ThreadPoolExecutor(1) as pool:
            rest = pool.submit(bottom.__matmul__, vector)
            return np.concatenate([top @ vector, rest.result()])

    return times


def _rows(matrix: sparse.csr_array, start: int, stop: int) -> sparse.csr_array:
    """Return a range of rows without a copy, which slicing and the constructor would both make."""
    first = matrix.indptr[start]
    last = matrix.indptr[stop]
    part = sparse.csr_array((stop - start, matrix.shape[1]))
    part.data = matrix.data[first:last]
    part.indices = matrix.indices[first:last]
    part.indptr = matrix.indptr[start : stop + 1] - first
    return part
