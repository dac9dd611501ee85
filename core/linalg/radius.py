"""Upper bounds on the spectral radius of a matrix with no negative entry."""

import numpy as np
from scipy import sparse

from ..base import progress
from ..base.arrays import Vector

MAX_STEPS = 2000
TIGHT = 1e-7


def spectral_radii(matrix: sparse.csr_array, blocks: int = 1, enough: float = 0.0) -> Vector:
    """Return an upper bound on the radius of each equal block, refined until it is tight or below `enough`.

    Only ties inside strongly connected components count. In each of those, the least and the largest of (Mv)/v
    enclose the radius for any positive v (Collatz and Wielandt), and shifted power iteration closes the gap.
    """
    size = matrix.shape[0]
    count, component = sparse.csgraph.connected_components(matrix > 0, connection="strong")
    entries = matrix.tocoo()
    inside = component[entries.row] == component[entries.col]
    cycles = sparse.csr_array((entries.data[inside], (entries.row[inside], entries.col[inside])), shape=matrix.shape)
    order = np.argsort(component, kind="stable")
    starts = np.searchsorted(component[order], np.arange(count))
    vector = np.ones(size)
    for _ in range(MAX_STEPS):
        progress.check_time()
        image = cycles @ vector
        ratios = (image / vector)[order]
        least = np.minimum.reduceat(ratios, starts)
        largest = np.maximum.reduceat(ratios, starts)
        if np.all((largest < enough) | (largest - least <= TIGHT * largest)):
            break
        shift = np.where(largest == 0, 1, np.sqrt(least * largest) / 2)
        vector = image + vector * shift[component]
        vector = np.maximum(vector / np.bincount(component, vector)[component], 1e-250)
    return largest[component].reshape(blocks, -1).max(axis=1)
