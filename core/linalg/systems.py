"""Linear systems and linear complementarity problems for an M-matrix D − B, with D diagonal and B >= 0."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, gmres

from .. import progress
from ..arrays import Mask, Vector, read_only
from ..errors import ModelError
from .stacked import conjugate_gradient

DENSE_UP_TO = 100
TOLERANCE = 1e-13
# Demand below this share of the terms that make it up is rounding error, not a wish to buy.
NOISE = 1e-11
CHEAP_SWEEPS = 50


def scaled(matrix: sparse.csr_array, rows: Vector, columns: Vector | None = None) -> sparse.csr_array:
    """diag(rows) · matrix · diag(columns), sharing the index arrays."""
    data = matrix.data * np.repeat(rows, np.diff(matrix.indptr))
    if columns is not None:
        data *= columns[matrix.indices]
    return sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)


def krylov(
    apply: Callable[[Vector], Vector],
    rhs: Vector,
    guess: Vector | None = None,
    tolerance: float = TOLERANCE,
    *,
    symmetric: bool = False,
) -> Vector:
    """Solve apply(x) = rhs and check the residual. GMRES takes over where the quicker method breaks down."""
    length = float(np.linalg.norm(rhs))
    if length == 0:
        return np.zeros_like(rhs)
    target, start = rhs / length, None if guess is None else guess / length

    def timed(vector: Vector) -> Vector:
        progress.check_time()
        return apply(vector)

    def solved(vector: Vector) -> bool:
        return bool(np.linalg.norm(apply(vector) - target) <= 100 * tolerance * min(1 + np.linalg.norm(vector), 1e5))

    action = LinearOperator((len(rhs),) * 2, timed, dtype=float)
    with np.errstate(all="ignore"):
        if symmetric:
            rows = None if start is None else start[None]
            solution = conjugate_gradient(lambda x: apply(x[0])[None], target[None], tolerance, rows)[0]
        else:
            solution, _ = bicgstab(action, target, start, rtol=tolerance, maxiter=500)
        if not solved(solution):
            solution, _ = gmres(action, target, start, rtol=10 * tolerance, restart=30, maxiter=300)
            if not solved(solution):
                raise ModelError("The market is too close to a load of 1 to solve accurately. Lower the strength.")
    return solution * length


class System:
    """The matrix D − B. It is held as I − H with H = D^-½ B D^-½, which makes tolerances free of units."""

    def __init__(self, diagonal: Vector, coupling: sparse.csr_array, *, symmetric: bool = False) -> None:
        self.scale = read_only(diagonal**-0.5)
        self.coupling = read_only(scaled(coupling, self.scale, self.scale))
        self.symmetric = symmetric

    @cached_property
    def _dense(self) -> Vector:
        return np.eye(len(self.scale)) - self.coupling.toarray()

    def solve(
        self,
        rhs: Vector,
        among: Mask | None = None,
        *,
        transposed: bool = False,
        guess: Vector | None = None,
        tolerance: float = TOLERANCE,
    ) -> Vector:
        """Solve the system, or its transpose, on the rows and columns in `among`. Other entries are zero."""
        keep = None if among is None or among.all() else among
        target = rhs * self.scale if keep is None else rhs * self.scale * keep
        if len(rhs) <= DENSE_UP_TO:
            matrix = self._dense if keep is None else np.where(np.outer(keep, keep), self._dense, np.eye(len(rhs)))
            return np.linalg.solve(matrix.T if transposed else matrix, target) * self.scale
        coupling = self.coupling.T if transposed else self.coupling

        def apply(vector: Vector) -> Vector:
            return vector - (coupling @ vector if keep is None else keep * (coupling @ vector))

        start = None if guess is None else guess / self.scale * (1 if keep is None else keep)
        return krylov(apply, target, start, tolerance, symmetric=self.symmetric) * self.scale

    def solve_nonnegative(self, rhs: Vector, among: Mask | None = None, *, guess: Vector | None = None) -> Vector:
        """The x with x = max(0, D⁻¹(rhs + Bx)), by Chandrasekaran's method.

        Start from the entries with a positive right-hand side, solve, add those that now turn positive, repeat.
        Every iterate lies below the solution, so no entry ever has to leave.
        """
        allowed = np.ones(len(rhs), bool) if among is None else among
        target = rhs * self.scale
        active = allowed & (rhs > 0)
        solution = np.maximum(rhs, 0) * self.scale**2 * allowed
        solved = False
        while True:
            level = solution / self.scale
            for _ in range(CHEAP_SWEEPS if (allowed & ~active).any() else 0):
                wanted = target + self.coupling @ level
                joining = allowed & ~active & (wanted > NOISE * np.abs(target))
                if not joining.any():
                    break
                active, solved = active | joining, False
                level = np.maximum(wanted, 0) * active
            if solved:
                return np.maximum(solution, 0)
            solution, solved = self.solve(rhs, active, guess=solution if guess is None else guess), True

    def inverse(self) -> Vector:
        """The dense inverse. Callers check that the size is small."""
        matrix = np.eye(len(self.scale)) - self.coupling.toarray()
        return np.linalg.inv(matrix) * np.outer(self.scale, self.scale)
