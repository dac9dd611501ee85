"""Sparse LU factors of I − H, for chains, trees and small networks. On those, iterative solves are the slower way."""

import numpy as np
from scipy import sparse

from ..base.arrays import Mask, Vector

ALWAYS_FACTORISE_UP_TO = 300
MAX_CLIENTS = 200_000
MAX_TIES_A_CLIENT = 10
MAX_CYCLES = 300
WIDEST_BAND = 20
MAX_CACHED = 4


def fills_little(coupling: sparse.csr_array) -> bool:
    """Return whether the factors are sure to stay sparse: the network is small, nearly a tree, or a narrow band."""
    size = coupling.shape[0]
    if size <= ALWAYS_FACTORISE_UP_TO:
        return True
    if size > MAX_CLIENTS or coupling.nnz > MAX_TIES_A_CLIENT * size:
        return False
    contacts = sparse.csr_array(coupling + coupling.T)
    components, _ = sparse.csgraph.connected_components(contacts, directed=False)
    cycles = contacts.nnz // 2 - size + components
    if cycles <= MAX_CYCLES:
        return True
    place = np.argsort(sparse.csgraph.reverse_cuthill_mckee(contacts, symmetric_mode=True))
    rows, columns = contacts.nonzero()
    return bool(np.abs(place[rows] - place[columns]).max() <= WIDEST_BAND)


class Factors:
    """A cache of LU factors for the last few sets of rows that were solved. Not for sharing between threads."""

    def __init__(self, coupling: sparse.csr_array) -> None:
        self.matrix = sparse.csc_array(sparse.eye_array(coupling.shape[0]) - coupling)
        self.columns = np.repeat(np.arange(coupling.shape[0]), np.diff(self.matrix.indptr))
        self.cache: dict[bytes, sparse.linalg.SuperLU] = {}

    def solve(self, rhs: Vector, keep: Mask | None, transposed: bool) -> Vector:
        """Return the solution on the rows and columns in `keep`, or NaN if the matrix is singular."""
        key = b"" if keep is None else np.packbits(keep).tobytes()
        if key not in self.cache:
            if len(self.cache) == MAX_CACHED:
                del self.cache[next(iter(self.cache))]
            try:
                self.cache[key] = self._factorised(keep)
            except RuntimeError:
                return np.full(len(rhs), np.nan)
        return self.cache[key].solve(rhs, "T" if transposed else "N")

    def _factorised(self, keep: Mask | None) -> "sparse.linalg.SuperLU":
        matrix = self.matrix.copy()
        rows = self.matrix.indices
        if keep is not None:
            matrix.data *= (keep[rows] & keep[self.columns]) | (rows == self.columns)
        return sparse.linalg.splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0)  # an M-matrix needs no pivoting
