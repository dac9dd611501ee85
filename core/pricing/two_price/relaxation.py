"""The semidefinite relaxation of Theorem 5: maximise ⟨C, Y⟩ over Y ⪰ 0 with a unit diagonal.

Both solvers return V with Y = VVᵀ: one unit row for each sign.
"""

import warnings

import numpy as np
from scipy import sparse

from ...base import progress
from ...base.arrays import Vector
from ...base.errors import ModelError, Remedy
from .quadratic import Quadratic

MAX_RANK = 20
MAX_STEPS = 400
TOLERANCE = 1e-9


def low_rank(problem: Quadratic, rng: np.random.Generator) -> Vector:
    """Solve the relaxation in Burer and Monteiro's factorisation, by a power method with momentum.

    Adding each row's absolute sum to the diagonal makes the objective convex in V without moving its maximum, so
    normalising the rows of (C + D)V can only raise it. The last row stays fixed, since V may be rotated freely.
    """
    matrix = problem.matrix
    size = len(matrix)
    product = sparse.csr_array(matrix) if np.count_nonzero(matrix) < size**2 / 8 else matrix
    shift = np.abs(matrix[:, :-1]).sum(axis=1, keepdims=True) + 1e-12 * np.abs(matrix).max() + 1e-150
    rank = min(int(np.sqrt(2 * size)) + 2, MAX_RANK)
    vectors = _unit_rows(rng.standard_normal((size, rank)))
    field = product @ vectors
    value = float((vectors * field).sum())
    scale = np.abs(matrix).sum()
    last_pull = field + shift * vectors
    run = 0  # steps in a row that have gained
    for _ in range(MAX_STEPS):
        progress.check_time()
        pull = field + shift * vectors
        momentum = run / (run + 3)
        trial = _unit_rows(pull + momentum * (pull - last_pull))
        trial[-1] = vectors[-1]
        last_pull = pull
        trial_field = product @ trial
        rise = float((trial * trial_field).sum()) - value
        if rise > 0:
            vectors = trial
            field = trial_field
            value += rise
        if rise <= TOLERANCE * scale and run == 0:
            break
        run = run + 1 if rise > TOLERANCE * scale else 0
    return vectors


def with_cvxpy(problem: Quadratic, **solver_options: float) -> Vector:
    """Solve the relaxation with cvxpy. This is the paper's method as printed, for small markets."""
    import cvxpy

    gram = cvxpy.Variable(problem.matrix.shape, PSD=True)
    objective = cvxpy.sum(cvxpy.multiply(problem.matrix / (np.abs(problem.matrix).max() or 1), gram))
    programme = cvxpy.Problem(cvxpy.Maximize(objective), [cvxpy.diag(gram) == 1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # an inexact solution only loosens the bound, which is proven afterwards
        programme.solve(solver=cvxpy.SCS, **({"eps": 1e-7, "max_iters": 20_000} | solver_options))
    if gram.value is None:
        raise ModelError(
            "cvxpy found no solution. Use another method.", Remedy("Choose automatically", {"method": "auto"})
        )
    values, axes = np.linalg.eigh(gram.value)
    return _unit_rows(axes * np.sqrt(np.maximum(values, 0)))


def _unit_rows(vectors: Vector) -> Vector:
    return vectors / np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
