"""Iterative solves whose residual is checked."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from ..base import progress
from ..base.arrays import Vector
from ..base.errors import ModelError
from .stacked import Operator, conjugate_gradient, dots

TOLERANCE = 1e-13
_INACCURATE = "The market is too close to a load of 1 to solve accurately. Lower the strength."


def is_solution(apply: Callable[[Vector], Vector], vector: Vector, rhs: Vector, tolerance: float) -> bool:
    """Return whether the residual is within the tolerance, which widens with the solution's size, up to a point."""
    length = np.linalg.norm(rhs)
    allowed = 100 * tolerance * min(length + np.linalg.norm(vector), 1e5 * length)
    return bool(np.linalg.norm(apply(vector) - rhs) <= allowed)


def solve_blocks(apply: Operator, rhs: Vector, tolerance: float) -> Vector:
    """Solve stacked positive definite blocks, with one row a block, and check the residual of each."""
    solution = conjugate_gradient(apply, rhs, tolerance)
    residual = apply(solution) - rhs
    if not np.all(dots(residual, residual) <= (10 * tolerance) ** 2 * dots(rhs, rhs)):
        raise ModelError(_INACCURATE)
    return solution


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
    target = rhs / length
    start = None if guess is None else guess / length

    def timed(vector: Vector) -> Vector:
        progress.check_time()
        return apply(vector)

    def is_solved(vector: Vector) -> bool:
        return is_solution(apply, vector, target, tolerance)

    action = sparse.linalg.LinearOperator((len(rhs),) * 2, timed, dtype=float)
    with np.errstate(all="ignore"):
        if symmetric:
            rows = None if start is None else start[None]
            solution = conjugate_gradient(lambda x: apply(x[0])[None], target[None], tolerance, rows)[0]
        else:
            solution, _ = sparse.linalg.bicgstab(action, target, start, rtol=tolerance, maxiter=500)
        if not is_solved(solution):
            solution, _ = sparse.linalg.gmres(action, target, start, rtol=10 * tolerance, restart=30, maxiter=300)
            if not is_solved(solution):
                raise ModelError(_INACCURATE)
    return solution * length
