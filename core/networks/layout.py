"""Where to draw each client: small components untangled, large ones by community, and all packed together."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..base import progress
from ..base.arrays import Indices
from .communities import communities
from .forces import arrange
from .positions import Points
from .stress import untangle

MAX_UNTANGLED_CLIENTS = 100
MAX_ARRANGED_COMPONENTS = 300
# The largest few components are what a reader looks at, so they get several starts.
MAX_RESTARTED_COMPONENTS = 3
STARTS = 12
PULL_BETWEEN_COMMUNITIES = 0.2

MARGIN = 0.6
# So many components each get the nearest free place. The rest, which are tiny, stand in rings around them.
MAX_FITTED_COMPONENTS = 600
LATTICE = 160
OUTLINE_SIDES = 24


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
    for part, shape, centre in zip(largest_first, shapes, _pack(shapes), strict=True):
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


def _pack(shapes: list[Points]) -> list[complex]:
    """Return where to put the centre of each shape. The first is the largest, and stays in the middle."""
    radii = np.array([np.abs(shape).max() + MARGIN for shape in shapes])
    if len(shapes) == 1:
        return [0j]
    aspect = 1.5 if len(shapes) <= MAX_FITTED_COMPONENTS else 1
    fitted = _nearest_free_places(shapes[0], radii[1:MAX_FITTED_COMPONENTS], aspect)
    centres = [0j, *fitted]
    inner = float((np.abs(centres) + radii[: len(centres)]).max())
    return centres + _in_rings(inner, radii[MAX_FITTED_COMPONENTS:].tolist())


def _nearest_free_places(largest: Points, radii: np.ndarray, aspect: float) -> list[complex]:
    reach = np.abs(largest).max() + 2 * radii.max() + 2 * np.sqrt((radii**2).sum()) + 2
    ticks = np.linspace(-reach, reach, LATTICE + 1)
    places = (ticks[:, None] + 1j * ticks).ravel()
    places = places[np.argsort(np.hypot(places.real / aspect, places.imag), kind="stable")]
    clearance = np.full(len(places), -np.inf)
    for direction in np.exp(2j * np.pi * np.arange(OUTLINE_SIDES) / OUTLINE_SIDES):
        beyond_outline = (places * direction).real - (largest * direction).real.max()
        clearance = np.maximum(clearance, beyond_outline - 2 * MARGIN)
    centres = []
    for radius in radii:
        is_free = clearance >= radius
        centre = places[is_free.argmax() if is_free.any() else clearance.argmax()]
        clearance = np.minimum(clearance, np.abs(places - centre) - radius)
        centres.append(centre)
    return centres


def _in_rings(inner: float, radii: list[float]) -> list[complex]:
    centres = []
    outer = inner
    angle = 0.0
    for radius in radii:
        if angle + 2 * np.arcsin(radius / (inner + radius)) > 2 * np.pi:
            inner = outer
            angle = 0.0
        half = float(np.arcsin(radius / (inner + radius)))
        centres.append((inner + radius) * np.exp(1j * (angle + half)))
        angle += 2 * half
        outer = max(outer, inner + 2 * radius)
    return centres
