"""Linear systems and linear complementarity problems for an M-matrix D − B, with D diagonal and B >= 0."""

from functools import cached_property

import numpy as np
from scipy import sparse

from ..base import progress
from ..base.arrays import Mask, Vector, read_only
from ..base.errors import ModelError
from .factors import Factors, fills_little
from .krylov import TOLERANCE, is_solution, krylov
from .products import multiplier
from .stacked import DENSE_UP_TO

# Demand below this share of the terms that make it up is rounding error, not a wish to buy.
NOISE = 1e-11
CHEAP_SWEEPS = 50
CLIPPED_SWEEPS = 80
MAX_SWEEPS = 200_000


def scaled(matrix: sparse.csr_array, rows: Vector, columns: Vector | None = None) -> sparse.csr_array:
    """Return diag(rows) · matrix · diag(columns), sharing the index arrays."""
    data = np.repeat(rows, np.diff(matrix.indptr)).astype(float, copy=False)
    data *= matrix.data
    if columns is not None and len(columns):
        data *= columns[0] if np.all(columns == columns[0]) else columns[matrix.indices]
    return sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)


class System:
    """The matrix D − B. It is held as I − H with H = D^-½ B D^-½, which makes tolerances free of units.

    With `reuse`, a matrix that factorises cheaply is factorised, which pays when it is solved many times.
    """

    def __init__(
        self, diagonal: Vector, coupling: sparse.csr_array, *, symmetric: bool = False, reuse: bool = False
    ) -> None:
        self.scale = read_only(diagonal**-0.5)
        self.coupling = read_only(scaled(coupling, self.scale, self.scale))
        self.symmetric = symmetric
        factorises = reuse and len(diagonal) > DENSE_UP_TO and fills_little(self.coupling)
        self._factors = Factors(self.coupling) if factorises else None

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
        target = rhs * self.scale
        if keep is not None:
            target = target * keep
        if len(rhs) <= DENSE_UP_TO:
            matrix = self._dense
            if keep is not None:
                matrix = np.where(np.outer(keep, keep), matrix, np.eye(len(rhs)))
            return np.linalg.solve(matrix.T if transposed else matrix, target) * self.scale
        times = multiplier(self.coupling.T if transposed else self.coupling)

        def apply(vector: Vector) -> Vector:
            if keep is None:
                return vector - times(vector)
            return vector - keep * times(vector)

        if self._factors:
            direct = self._factors.solve(target, keep, transposed)
            if is_solution(apply, direct, target, tolerance):
                return direct * self.scale
        start = None
        if guess is not None:
            start = guess / self.scale
            if keep is not None:
                start *= keep
        return krylov(apply, target, start, tolerance, symmetric=self.symmetric) * self.scale

    def solve_nonnegative(self, rhs: Vector, among: Mask | None = None, *, guess: Vector | None = None) -> Vector:
        """Solve x = max(0, D⁻¹(rhs + Bx)) by Chandrasekaran's method.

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
            sweeps = CHEAP_SWEEPS if (allowed & ~active).any() else 0
            for _ in range(sweeps):
                wanted = target + self.coupling @ level
                joining = allowed & ~active & (wanted > NOISE * np.abs(target))
                if not joining.any():
                    break
                active = active | joining
                solved = False
                level = np.maximum(wanted, 0) * active
            if solved:
                return np.maximum(solution, 0)
            solution = self.solve(rhs, active, guess=solution if guess is None else guess)
            solved = True

    def solve_clipped(self, rhs: Vector, ceiling: Vector, *, unique: bool, guess: Vector | None = None) -> Vector:
        """Return the least x with x = clip(D⁻¹(rhs + Bx), 0, ceiling).

        Sweeps from zero rise to it. It is `unique` if the spectral radius of D⁻¹B is below 1; only then can a
        guess be used, and slow sweeps give way to solves.
        """
        target = rhs * self.scale
        top = ceiling / self.scale
        level = guess / self.scale if unique and guess is not None else np.zeros(len(rhs))
        times = multiplier(self.coupling)
        for sweep in range(CLIPPED_SWEEPS if unique else MAX_SWEEPS):
            wanted = times(level)
            wanted += target
            before = level
            level = np.clip(wanted, 0, top)
            if sweep % 2 and np.abs(level - before).max() <= TOLERANCE * level.max():
                is_positive = wanted > NOISE * np.abs(target)
                return np.where(wanted >= top, ceiling, level * self.scale) * is_positive
            progress.check_time()
        if not unique:
            raise ModelError("Usage settles too slowly to be found at this strength of ties. Change it a little.")
        return self._policy_iteration(rhs, ceiling, np.maximum(wanted, 0) >= top)

    def _policy_iteration(self, rhs: Vector, ceiling: Vector, full: Mask) -> Vector:
        """Solve the clipped system by policy iteration (Howard's method).

        Hold the `full` entries at their ceiling, solve for the rest, and choose them again.
        Every iterate lies above the solution, so after the first one entries only leave the ceiling.
        """
        allowed = np.ones(len(rhs), bool)
        while True:
            held = np.where(full, ceiling, 0)
            pushed = rhs + self.coupling @ (held / self.scale) / self.scale
            solution = held + self.solve_nonnegative(pushed, ~full)
            wanted = np.maximum(rhs * self.scale + self.coupling @ (solution / self.scale), 0) * self.scale
            allowed &= wanted >= ceiling
            if np.array_equal(allowed, full):
                return np.minimum(solution, ceiling)
            full = allowed.copy()

    def inverse(self) -> Vector:
        """Return the dense inverse. Callers check that the size is small."""
        matrix = np.eye(len(self.scale)) - self.coupling.toarray()
        return np.linalg.inv(matrix) * np.outer(self.scale, self.scale)
