"""Places on the map that a user or a file gave to clients, and places for the clients that have none."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from scipy import sparse

from ..base.arrays import digest, read_only

Points = NDArray[np.complex128]
# The map's frame in pixels. Its middle is 0, and y runs downwards.
WIDTH = 540
HEIGHT = 350
MARGIN = 28
FARTHEST = 1e5
# So many new clients each get a free place. Any more are only scattered around their contacts.
MAX_FITTED = 200
MAX_ROUNDS = 50
_STEPS = np.arange(1, 81)
_SPIRAL = 0.62 * np.sqrt(_STEPS + 1.6) * np.exp(2.39996j * _STEPS)  # evenly spread, by the golden angle


@dataclass(frozen=True, eq=False)
class Positions:
    """A point in the map's frame for each of some client ids. They outlast the clients, for when those come back."""

    ids: pd.Index
    points: Points

    def __post_init__(self) -> None:
        read_only(self.points)

    @cached_property
    def digest(self) -> str:
        return digest(pa.table({"id": pa.array(self.ids, pa.string())}), self.points)

    def of(self, ids: pd.Index) -> Points:
        """Return the point of each of these clients, which is NaN if it has none."""
        return np.append(self.points, np.nan)[self.ids.get_indexer(ids)]

    def updated(self, newer: "Positions") -> "Positions":
        """Return these positions with the newer ones in their place or added."""
        kept = ~self.ids.isin(newer.ids)
        return Positions(self.ids[kept].append(newer.ids), np.append(self.points[kept], newer.points))


def fitted_to_frame(ids: pd.Index, points: Points) -> Positions | None:
    """Return a file's positions, moved and scaled to fill the frame. None unless they place most of its clients."""
    is_known = np.isfinite(points) & (np.abs(points) < 1e100)
    known = points[is_known]
    if len(known) <= len(points) / 2 or len(np.unique(known)) <= max(1, len(known) / 2):
        return None
    middle = complex(known.real.max() + known.real.min(), known.imag.max() + known.imag.min()) / 2
    extent = max(np.ptp(known.real) / (WIDTH - 2 * MARGIN), np.ptp(known.imag) / (HEIGHT - 2 * MARGIN))
    return Positions(ids[is_known], (known - middle) / extent) if extent > 1e-100 else None


def with_all_placed(points: Points, contacts: sparse.csr_array) -> Points:
    """Return the points with each NaN replaced by a free place near that client's contacts. No other point moves."""
    points = points.copy()
    spacing = float(np.clip(0.6 * np.sqrt(WIDTH * HEIGHT / len(points)), 1, 80))
    is_few = np.isnan(points).sum() <= MAX_FITTED
    rng = np.random.default_rng(0)
    for _ in range(MAX_FITTED if is_few else MAX_ROUNDS):
        is_placed = ~np.isnan(points)
        if is_placed.all():
            break
        placed_contacts = contacts @ is_placed.astype(float)
        anchors = (contacts @ np.where(is_placed, points, 0)) / np.maximum(placed_contacts, 1)
        ready = np.flatnonzero(~is_placed & (placed_contacts > 0))
        if not len(ready):
            ready = np.array([np.where(is_placed, -1, np.diff(contacts.indptr)).argmax()])
        if is_few:
            for client in ready:
                points[client] = _free_place(anchors[client], points[~np.isnan(points)], spacing)
        else:
            points[ready] = anchors[ready] + spacing * rng.choice(_SPIRAL, len(ready))
    rest = np.isnan(points)
    points[rest] = WIDTH * (rng.random(rest.sum()) - 0.5) + 1j * HEIGHT * (rng.random(rest.sum()) - 0.5)
    return points


def _free_place(anchor: complex, taken: Points, spacing: float) -> complex:
    """Return the nearest place to the anchor that is clear of other clients, or else the clearest, within the frame."""
    places = anchor + spacing * np.append(0, _SPIRAL)
    near = taken[np.abs(taken - anchor) < spacing * (np.abs(_SPIRAL[-1]) + 1)]
    clearance = np.abs(places[:, None] - near).min(axis=1, initial=spacing)
    is_inside = (np.abs(places.real) < WIDTH / 2 - MARGIN) & (np.abs(places.imag) < HEIGHT / 2 - MARGIN)
    return complex(places[np.argmax(np.minimum(clearance, 0.95 * spacing) + spacing * is_inside)])
