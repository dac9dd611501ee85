"""A force-directed layout of one connected network, in the manner of ForceAtlas2. Positions are complex numbers."""

from functools import cache

import numpy as np
from scipy import fft, sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree

from ..base import progress
from .positions import Points

PIVOTS = 20
ROUNDS = 150
EXACT_UP_TO = 300
MESH = 128
MANY_LEAVES = 20


def arrange(springs: sparse.csr_array) -> Points:
    """Return positions around 0 in which near neighbours are about one unit apart."""
    size = springs.shape[0]
    stiffness = springs.sum(axis=1)
    mass = 1 + np.sqrt(np.diff(springs.indptr))
    points = _pivot_mds(springs) * np.sqrt(size) * 2
    velocity = np.zeros(size, complex)
    for turn in range(ROUNDS):
        progress.check_time()
        push = _exact_repulsion(points, mass) if size <= EXACT_UP_TO else _mesh_repulsion(points, mass)
        force = springs @ points - stiffness * points + mass * (push / mass.mean() - 0.04 * points)
        velocity = 0.7 * velocity + 0.6 * force / (stiffness + 0.2 * mass)
        longest = np.abs(points).mean() * 0.2 * (1.02 - turn / ROUNDS)
        velocity *= np.minimum(1, longest / (np.abs(velocity) + 1e-12))
        points = points + velocity
    return _space_out(_centre_hubs(points, springs), springs)


def _pivot_mds(springs: sparse.csr_array) -> Points:
    """Return a start by pivot MDS (Brandes and Pich), which untangles trees and rings before any force acts."""
    size = springs.shape[0]
    rng = np.random.default_rng(0)
    squares = shortest_path(springs, unweighted=True, indices=rng.permutation(size)[:PIVOTS]).T ** 2
    squares -= squares.mean(axis=0)
    centred = squares - squares.mean(axis=1)[:, None]
    axes = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -2:]
    points = axes[:, 1] + 1j * axes[:, 0]
    points /= np.abs(points).mean()
    points /= np.maximum(np.abs(points) / 4, 1)  # around one hub, the pivots alone would lie far out
    return points + 0.05 * (rng.standard_normal(size) + 1j * rng.standard_normal(size))


def _exact_repulsion(points: Points, mass: np.ndarray) -> Points:
    apart = points[:, None] - points
    return (apart / (apart.real**2 + apart.imag**2 + 0.1)) @ mass


@cache
def _kernel() -> Points:
    offsets = fft.fftfreq(2 * MESH, 1 / (2 * MESH))
    apart = offsets[:, None] + 1j * offsets
    return fft.fft2(apart / (np.abs(apart) ** 2 + 0.25)).astype(np.complex64)


def _mesh_repulsion(points: Points, mass: np.ndarray) -> Points:
    """Approximate the repulsion by masses spread on a grid and one convolution, in linear time."""
    corner = points.real.min() + 1j * points.imag.min()
    cell = max(np.ptp(points.real), np.ptp(points.imag)) / (MESH - 1.001)
    spots = (points - corner) / cell
    across, x = np.modf(spots.real)
    down, y = np.modf(spots.imag)
    cells = (x * MESH + y).astype(int) + np.array([[0], [1], [MESH], [MESH + 1]])
    shares = np.array([(1 - across) * (1 - down), (1 - across) * down, across * (1 - down), across * down])
    density = np.bincount(cells.ravel(), (shares * mass).ravel(), MESH**2).reshape(MESH, MESH).astype(np.float32)
    field = fft.ifft2(fft.fft2(density, (2 * MESH, 2 * MESH)) * _kernel())[:MESH, :MESH].ravel()
    return (field[cells] * shares).sum(axis=0) / cell


def _centre_hubs(points: Points, springs: sparse.csr_array) -> Points:
    """Move each hub whose contacts are mostly its own leaves into their midst. The forces leave it beside them."""
    degree = np.diff(springs.indptr)
    leaves = np.flatnonzero(degree == 1)
    hubs = springs.indices[springs.indptr[leaves]]
    counts = np.bincount(hubs, minlength=len(points))
    sums = np.zeros(len(points), complex)
    np.add.at(sums, hubs, points[leaves])
    return np.where((counts >= MANY_LEAVES) & (2 * counts >= degree), sums / counts.clip(1), points)


def _space_out(points: Points, springs: sparse.csr_array) -> Points:
    """Pull in stragglers, which would shrink everything else on screen, and make room for nodes and arrows."""
    size = len(points)
    ties = springs.tocoo()
    degree = np.diff(springs.indptr)
    is_lesser_end = (degree[ties.row] <= degree[ties.col]) & (degree[ties.row] <= 4)
    lesser = ties.row[is_lesser_end]
    greater = ties.col[is_lesser_end]
    clearance = np.minimum(1.4 + 0.25 * np.sqrt(degree[greater]), 2.6)
    points = points - points.mean()
    radius = np.abs(points) + 1e-12
    edge = np.quantile(radius, 0.93)
    pulled_in = edge * (1 + np.tanh(3 * (radius / edge - 1)) / 6)
    points = points / radius * np.where(radius > edge, pulled_in, radius)
    points *= 0.85 * np.sqrt(size) / edge
    for _ in range(40 if size < 5000 else 15):
        plane = np.column_stack([points.real, points.imag])
        _, nearest = KDTree(plane).query(plane, min(size, 7))
        push = np.zeros(size, complex)
        for neighbour in nearest.T[1:]:
            apart = points - points[neighbour]
            length = np.abs(apart) + 1e-9
            push += apart / length * np.maximum(1 - length, 0)
        along = points[lesser] - points[greater]
        shortfall = np.maximum(clearance / (np.abs(along) + 1e-9) - 1, 0)
        points = points + 0.45 * push
        np.add.at(points, lesser, 0.3 * along * shortfall)
    return points
