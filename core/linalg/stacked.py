"""Conjugate gradients and Lanczos for many equal-sized problems at once.

The problems are the blocks of one block-diagonal matrix, and a vector has one row a block. Each block keeps its
own step lengths, so it converges as fast as it would alone, while one sparse product serves them all.
"""

from collections.abc import Callable, Iterator

import numpy as np
import scipy
from scipy import sparse

from ..base import progress
from ..base.arrays import Vector
from .products import multiplier

Operator = Callable[[Vector], Vector]
MAX_CG_STEPS = 20_000
MAX_LANCZOS_STEPS = 2_000
BREAKDOWN = 1e-9
DENSE_UP_TO = 100


def operator(matrix: sparse.sparray) -> Operator:
    """Return a function that multiplies by a block-diagonal matrix, for vectors with one row a block."""
    if matrix.nnz < 500_000:  # on rows this short and irregular, CSR's inner loop mostly mispredicts its end
        matrix = matrix.tocoo()
    times = multiplier(matrix)
    return lambda rows: times(rows.ravel()).reshape(rows.shape)


def dots(left: Vector, right: Vector) -> Vector:
    """Return the inner product of each pair of rows."""
    return np.einsum("ij,ij->i", left, right)


def _ratio(top: Vector, bottom: Vector) -> Vector:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)


def conjugate_gradient(apply: Operator, rhs: Vector, tolerance: float, guess: Vector | None = None) -> Vector:
    """Solve positive definite blocks to a relative residual. The caller checks the true residual."""
    solution = np.zeros_like(rhs) if guess is None else guess.copy()
    residual = rhs.copy() if guess is None else rhs - apply(solution)
    direction = residual.copy()
    size = dots(residual, residual)
    goal = tolerance**2 * dots(rhs, rhs)
    for _ in range(MAX_CG_STEPS):
        unsolved = size > goal
        if not unsolved.any():
            break
        progress.check_time()
        image = apply(direction)
        step = _ratio(size * unsolved, dots(direction, image))[:, None]
        solution += step * direction
        residual -= step * image
        previous = size
        size = dots(residual, residual)
        direction *= _ratio(size * unsolved, previous)[:, None]
        direction += residual
    return solution


def largest_eigenvalues(matrix: sparse.sparray, blocks: int = 1, tolerance: float = 1e-11) -> Vector:
    """Return the largest eigenvalue of each block of a symmetric matrix with no negative entry."""
    size = matrix.shape[0] // blocks
    if blocks == 1 and size <= DENSE_UP_TO:
        return np.linalg.eigvalsh(matrix.toarray())[-1:].clip(0)
    apply = operator(matrix)

    def coefficients() -> Iterator[tuple[Vector, Vector]]:
        # The top eigenvector has no negative entry, so a constant start cannot miss it.
        current = np.full((blocks, size), size**-0.5)
        previous = np.zeros_like(current)
        link = np.zeros(blocks)
        while True:
            following = apply(current) - link[:, None] * previous
            diagonal = dots(following, current)
            following -= diagonal[:, None] * current
            length = np.sqrt(dots(following, following))
            link = np.where(length > 1e-13 * (np.abs(diagonal) + link), length, 0.0)
            yield diagonal, link
            previous = current
            current = following * _ratio(np.ones(blocks), link)[:, None]

    return _top_ritz_values(coefficients(), tolerance)


def largest_skew_values(apply: Operator, metric: Operator, shape: tuple[int, int], tolerance: float) -> Vector:
    """Return the spectral radius of each block of an operator that is skew in the inner product of `metric`."""

    def coefficients() -> Iterator[tuple[Vector, Vector]]:
        current = np.random.default_rng(0).standard_normal(shape)
        current /= np.sqrt(dots(current, metric(current)))[:, None]
        previous = np.zeros(shape)
        link = np.zeros(shape[0])
        while True:
            following = apply(current) + link[:, None] * previous
            length = np.sqrt(np.maximum(dots(following, metric(following)), 0))
            link = np.where(length > BREAKDOWN * link, length, 0.0)
            yield np.zeros(shape[0]), link
            previous = current
            current = following * _ratio(np.ones(shape[0]), link)[:, None]

    return _top_ritz_values(coefficients(), tolerance)


def _top_ritz_values(coefficients: Iterator[tuple[Vector, Vector]], tolerance: float) -> Vector:
    """Grow the Lanczos tridiagonal until its top eigenvalue stops rising in every block."""
    diagonals: list[Vector] = []
    links: list[Vector] = []
    top: Vector = np.zeros(1)
    next_check = 6
    for diagonal, link in coefficients:
        diagonals.append(diagonal)
        links.append(link)
        if len(links) < next_check:
            continue
        progress.check_time()
        tridiagonals = zip(np.transpose(diagonals), np.transpose(links[:-1]), strict=True)
        previous = top
        top = np.array([_top_eigenvalue(*tridiagonal) for tridiagonal in tridiagonals])
        if np.all(top - previous <= tolerance * top) or len(links) >= MAX_LANCZOS_STEPS:
            break
        next_check += max(4, len(links) // 5)
    return top


def _top_eigenvalue(diagonal: Vector, off_diagonal: Vector) -> float:
    """Return the largest eigenvalue of a symmetric tridiagonal matrix, by LAPACK's bisection."""
    by_index = 2
    last = len(diagonal)
    _, eigenvalues, *_ = scipy.linalg.lapack.dstebz(diagonal, off_diagonal, by_index, 0, 0, last, last, 0, "E")
    return eigenvalues[0]
