"""Stress majorisation (Gansner, Koren and North), which untangles one small connected network."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from ..base.arrays import Indices, Vector
from .positions import Points

ROUNDS = 200
SETTLED = 2e-3
# With more ties than this, crossings take long to count and no start has few.
MAX_COUNTED_TIES = 300


def untangle(contacts: sparse.csr_array, starts: int) -> Points:
    """Return positions in which a tie is about one unit long: of several starts, the one with the fewest crossings."""
    distances = shortest_path(contacts, unweighted=True)
    rng = np.random.default_rng(0)
    shape = (starts, len(distances))
    points = rng.standard_normal(shape) + 1j * rng.standard_normal(shape)
    points[0] = _classical_scaling(distances) + 0.05 * points[0]
    points, stresses = _majorise(points, distances)
    least_stress_first = points[np.argsort(stresses, kind="stable")]
    ties = sparse.triu(contacts).tocoo()
    if ties.nnz > MAX_COUNTED_TIES:
        return least_stress_first[0]
    return min(least_stress_first, key=lambda candidate: _crossings(candidate, ties.row, ties.col))


def _classical_scaling(distances: Vector) -> Points:
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    axes = vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))
    return axes[:, 1] + 1j * axes[:, 0]


def _majorise(points: Points, distances: Vector) -> tuple[Points, Vector]:
    """Improve one row of points a start, and return them with each start's stress."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse_laplacian = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True, rcond=1e-10)
    for _ in range(ROUNDS):
        apart = points[:, :, None] - points[:, None, :]
        lengths = np.abs(apart) + 1e-12
        before = points
        points = (apart * (weights * distances / lengths)).sum(axis=2) @ inverse_laplacian
        if np.abs(points - before).max() < SETTLED:
            break
    return points, (weights * (lengths - distances) ** 2).sum(axis=(1, 2))


def _crossings(points: Points, sources: Indices, targets: Indices) -> int:
    """Count the pairs of ties in which each has one end on either side of the other."""
    direction = np.conj(points[targets] - points[sources])[:, None]
    side_of_source = (direction * (points[sources] - points[sources, None])).imag
    side_of_target = (direction * (points[targets] - points[sources, None])).imag
    straddles = side_of_source * side_of_target < -1e-12
    return int((straddles & straddles.T).sum()) // 2
