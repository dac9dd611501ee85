"""From the relaxation to signs: random hyperplanes (Goemans and Williamson), then single flips."""

import numpy as np

from ...base import progress
from ...base.arrays import Mask, Vector
from .quadratic import Quadratic

HYPERPLANES = 200
SEARCHED = 16
FLIPS = 400
TABU = 8


def round_and_search(problem: Quadratic, vectors: Vector, rng: np.random.Generator) -> tuple[Mask, float]:
    """Return who pays the high price, and the mean profit of rounding alone, which is what Theorem 5 bounds."""
    signs = np.where(rng.standard_normal((HYPERPLANES, vectors.shape[1])) @ vectors.T >= 0, 1.0, -1.0)
    values = (signs * (signs @ problem.matrix)).sum(axis=1)
    best = _tabu_search(problem.matrix, signs[np.argsort(-values)[:SEARCHED]], rng)
    return best[:-1] == best[-1], float(values.mean()) + problem.constant


def _tabu_search(matrix: Vector, signs: Vector, rng: np.random.Generator) -> Vector:
    """Return the best signs that a tabu search from each row finds.

    Each row makes its best flip, even a losing one, and may not undo it for a while unless that sets a record.
    """
    rows = np.arange(len(signs))
    field = signs @ matrix
    values = (signs * field).sum(axis=1)
    best = signs[values.argmax()].copy()
    record = values.max()
    free_from = np.zeros(signs.shape, int)
    for turn in range(min(FLIPS, 10 * len(matrix))):
        progress.check_time()
        gains = -4 * signs * field
        allowed = (free_from <= turn) | (gains > (record - values)[:, None])
        flip = np.where(allowed, gains, -np.inf).argmax(axis=1)
        values += gains[rows, flip]
        signs[rows, flip] *= -1
        field += 2 * signs[rows, flip][:, None] * matrix[flip]
        free_from[rows, flip] = turn + 2 + rng.integers(min(2 * TABU, len(matrix) // 2 + 1), size=len(rows))
        if values.max() > record:
            best = signs[values.argmax()].copy()
            record = values.max()
    return best
