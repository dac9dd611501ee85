"""The placing of a network's components around the largest, close together and clear of each other."""

import numpy as np

from .forces import Points

MARGIN = 0.6
# So many components each get the nearest free place. The rest, which are tiny, stand in rings around them.
MAX_FITTED = 600
LATTICE = 160
OUTLINE_SIDES = 24


def pack(shapes: list[Points]) -> list[complex]:
    """Return where to put the centre of each shape. The first is the largest, and stays in the middle."""
    radii = np.array([np.abs(shape).max() + MARGIN for shape in shapes])
    if len(shapes) == 1:
        return [0j]
    fitted = _nearest_free_places(shapes[0], radii[1:MAX_FITTED], aspect=1.5 if len(shapes) <= MAX_FITTED else 1)
    centres = [0j, *fitted]
    inner = float((np.abs(centres) + radii[: len(centres)]).max())
    return centres + _in_rings(inner, radii[MAX_FITTED:].tolist())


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
