"""Where to draw each client: communities together, and small components and loners in rings around the largest."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .. import progress
from .communities import communities
from .forces import Points, arrange

CIRCLE_UP_TO = 5
MOST_ARRANGED = 150
PULL_BETWEEN_COMMUNITIES = 0.2


def layout(contacts: sparse.csr_array) -> Points:
    """Deterministic positions, with neighbouring clients about one unit apart."""
    _, component = connected_components(contacts, directed=False)
    sizes = np.bincount(component)
    members = np.split(np.argsort(component, kind="stable"), np.cumsum(sizes)[:-1])
    pairs = contacts.tocoo()
    group = communities(contacts)
    pull = np.where(group[pairs.row] == group[pairs.col], 1.0, PULL_BETWEEN_COMMUNITIES)
    springs = sparse.csr_array((pull, (pairs.row, pairs.col)), shape=contacts.shape)
    largest_first = [members[index] for index in np.argsort(-sizes, kind="stable")]
    arranged = [part for part in largest_first[:MOST_ARRANGED] if len(part) > CIRCLE_UP_TO]
    shapes = [arrange(springs[part][:, part]) for part in progress.steps(arranged, "Laying out the network")]
    shapes += [_circle(len(part)) for part in largest_first[len(arranged) :]]
    points = np.zeros(contacts.shape[0], complex)
    centres = _ring_centres([float(np.abs(shape).max()) + 0.6 for shape in shapes])
    for part, shape, centre in zip(largest_first, shapes, centres, strict=True):
        points[part] = shape + centre
    return points


def _circle(size: int) -> Points:
    if size == 1:
        return np.zeros(1, complex)
    return np.exp(2j * np.pi * np.arange(size) / size) * 0.7 / np.sin(np.pi / size)


def _ring_centres(radii: list[float]) -> list[complex]:
    """Centres for discs that must not overlap: the first in the middle, the rest side by side in rings."""
    centres = [0j]
    inner = radii[0]
    outer = radii[0]
    angle = 0.0
    for radius in radii[1:]:
        if angle + 2 * np.arcsin(radius / (inner + radius)) > 2 * np.pi:
            inner = outer
            angle = 0.0
        half = float(np.arcsin(radius / (inner + radius)))
        centres.append((inner + radius) * np.exp(1j * (angle + half)))
        angle += 2 * half
        outer = max(outer, inner + 2 * radius)
    return centres
