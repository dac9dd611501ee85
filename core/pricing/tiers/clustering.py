"""The k values that best stand for many weighted ones: one-dimensional k-means by dynamic programming."""

import numpy as np

from ...base.arrays import Vector

BINS = 150


def best_centres(values: Vector, weights: Vector, count: int) -> Vector:
    """Return sorted centres with the least weighted squared error. Values are first gathered in narrow bins."""
    even = np.linspace(values.min(), values.max(), BINS)
    quantiles = np.quantile(values, np.linspace(0, 1, BINS))
    _, bins = np.unique(np.searchsorted(np.union1d(even, quantiles), values), return_inverse=True)
    middle = values.mean()
    mass = np.append(0, np.bincount(bins, weights).cumsum())
    moment = np.append(0, np.bincount(bins, weights * (values - middle)).cumsum())
    # The error is a constant less the sum, over groups, of moment²/mass.
    group_mass = mass - mass[:, None]
    group_moment = moment - moment[:, None]
    score = np.divide(group_moment**2, group_mass, out=np.full(group_mass.shape, -np.inf), where=group_mass > 0)
    groups = min(count, len(np.unique(mass)) - 1)
    best = score[0]
    starts = []
    for _ in range(groups - 1):
        options = best[:, None] + score
        starts.append(options.argmax(axis=0))
        best = options.max(axis=0)
    cuts = [len(mass) - 1]
    for start in reversed(starts):
        cuts.insert(0, start[cuts[0]])
    return middle + np.diff(moment[[0, *cuts]]) / np.diff(mass[[0, *cuts]])
