"""Where to draw each client: small components untangled, large ones by community, and all packed together."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..base import progress
from ..base.arrays import Indices
from .communities import communities
from .forces import Points, arrange
from .packing import pack
from .stress import untangle

MAX_UNTANGLED_CLIENTS = 100
MAX_ARRANGED_COMPONENTS = 300
# The largest few components are what a reader looks at, so they get several starts.
MAX_RESTARTED_COMPONENTS = 3
STARTS = 12
PULL_BETWEEN_COMMUNITIES = 0.2


def layout(contacts: sparse.csr_array) -> Points:
    """Return deterministic positions, with neighbouring clients about one unit apart."""
    _, component = connected_components(contacts, directed=False)
    sizes = np.bincount(component)
    members = np.split(np.argsort(component, kind="stable"), np.cumsum(sizes)[:-1])
    largest_first = [members[index] for index in np.argsort(-sizes, kind="stable")]
    arranged = [part for part in largest_first[:MAX_ARRANGED_COMPONENTS] if len(part) > 2]
    shapes: list[Points] = []
    for part in progress.steps(arranged, "Laying out the network"):
        starts = STARTS if len(shapes) < MAX_RESTARTED_COMPONENTS else 1
        shapes.append(_align_horizontally(_lay_out_component(contacts, part, starts)))
    shapes += [_circle(len(part)) for part in largest_first[len(arranged) :]]
    points = np.zeros(contacts.shape[0], complex)
    for part, shape, centre in zip(largest_first, shapes, pack(shapes), strict=True):
        points[part] = shape + centre
    return points


def _lay_out_component(contacts: sparse.csr_array, members: Indices, starts: int) -> Points:
    size = len(members)
    if size > MAX_UNTANGLED_CLIENTS:
        return arrange(_springs(contacts[members][:, members]))
    points = untangle(contacts[members][:, members], starts)
    return points * max(1.4, 0.7 * np.sqrt(size) / np.abs(points).max())


def _springs(contacts: sparse.csr_array) -> sparse.csr_array:
    """Return the pull of each tie, which is weaker between communities."""
    community = communities(contacts)
    is_within = np.repeat(community, np.diff(contacts.indptr)) == community[contacts.indices]
    pulls = np.where(is_within, 1.0, PULL_BETWEEN_COMMUNITIES)
    return sparse.csr_array((pulls, contacts.indices, contacts.indptr), shape=contacts.shape)


def _align_horizontally(points: Points) -> Points:
    """Centre a shape and turn its longest axis level, as frames are wider than they are high."""
    points = points - points.mean()
    points = points * np.exp(-0.5j * np.angle((points**2).sum()))
    return points - complex(points.real.max() + points.real.min(), points.imag.max() + points.imag.min()) / 2


def _circle(size: int) -> Points:
    if size == 1:
        return np.zeros(1, complex)
    return np.exp(2j * np.pi * np.arange(size) / size) * 0.7 / np.sin(np.pi / size)
