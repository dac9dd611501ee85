"""Which clients and ties are drawn, and where. A scene depends on the network alone, so it holds still."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from .. import words
from ..arrays import Indices, digest, read_only
from ..markets.linear import LinearDemand
from ..markets.weighting import weigh
from ..networks.forces import Points
from ..networks.layout import layout
from ..networks.network import Network

PYVIS_UP_TO = 2_000
WEBGL_UP_TO = 20_000
MOST_CENTRAL = 1_000
MOST_NEIGHBOURS = 400
PYVIS_TIES = 2_500
WEBGL_TIES = 20_000


@dataclass(frozen=True, eq=False)
class Scene:
    """`shown` indexes the network's clients. `sources` and `targets` index `shown`."""

    network: Network = field(repr=False)
    shown: Indices
    points: Points
    sources: Indices
    targets: Indices
    mutual: np.ndarray
    notes: tuple[str, ...]
    digest: str

    @property
    def renderer(self) -> str:
        return "pyvis" if len(self.shown) <= PYVIS_UP_TO else "webgl"


def whole_scene(network: Network) -> Scene:
    """Every client but former customers, or in a very large network the most central."""
    hidden = network.former
    if hidden.all():
        hidden = np.zeros(network.size, bool)
    if (~hidden).sum() <= WEBGL_UP_TO:
        notes = (f"Not drawn: {words.count(int(hidden.sum()), 'former customer')}.",) if hidden.any() else ()
        return scene_of(network, np.flatnonzero(~hidden), notes)
    centrality = np.where(hidden, -np.inf, _plain_centrality(network))
    shown = np.sort(np.argsort(-centrality, kind="stable")[:MOST_CENTRAL])
    note = (
        f"Showing the {MOST_CENTRAL:,} most central of {network.size:,} clients, ranked with equal demand so that the "
        "picture holds still. Prices and search cover every client."
    )
    return scene_of(network, shown, (note,))


def neighbourhood(network: Network, client: int, steps: int) -> Scene:
    """The clients within so many ties, in either direction. If they are too many, the nearest and best connected."""
    distance = np.where(np.arange(network.size) == client, 0, steps + 1)
    for step in range(1, steps + 1):
        touches_nearer = network.contacts @ (distance < step) > 0
        distance[touches_nearer & (distance > step)] = step
    near = np.flatnonzero((distance <= steps) & (~network.former | (distance == 0)))
    contact_counts = np.diff(network.contacts.indptr)[near]
    shown = near[np.lexsort((-contact_counts, distance[near]))][:MOST_NEIGHBOURS]
    if len(near) == 1:
        note = "This client has no ties."
    else:
        note = f"{words.count(len(near) - 1, 'client is', 'clients are')} within {words.count(steps, 'step')}."
    if len(near) > len(shown):
        note += f" The {MOST_NEIGHBOURS} nearest and best connected are shown."
    return scene_of(network, np.sort(shown), (note,))


def scene_of(network: Network, shown: Indices, notes: tuple[str, ...] = ()) -> Scene:
    """Lay out some clients and the strongest ties among them."""
    ties = network.ties[shown][:, shown]
    contacts = sparse.csr_array((ties + ties.T) > 0, dtype=np.float32)
    sources, targets, mutual = _drawn_ties(ties, PYVIS_TIES if len(shown) <= PYVIS_UP_TO else WEBGL_TIES)
    drawn = len(sources) + int(mutual.sum())
    if drawn < ties.nnz:
        notes += (
            f"To stay readable, {drawn:,} of the {ties.nnz:,} ties among these clients are drawn, the strongest.",
        )
    points = layout(contacts)
    for array in (shown, points, sources, targets, mutual):
        read_only(array)
    return Scene(network, shown, points, sources, targets, mutual, notes, digest(network.digest, shown))


def _drawn_ties(ties: sparse.csr_array, at_most: int) -> tuple[Indices, Indices, np.ndarray]:
    """One line a pair, keeping those that are the largest share of what their target receives."""
    shares = weigh(ties, "share").T.tocsr()
    pairs = sparse.triu(shares.maximum(shares.T)).tocoo()
    if not pairs.nnz:
        return np.empty(0, int), np.empty(0, int), np.empty(0, bool)
    keep = np.sort(np.argsort(-pairs.data, kind="stable")[:at_most])
    one = pairs.row[keep]
    other = pairs.col[keep]
    forward = ties[one, other] > 0
    backward = ties[other, one] > 0
    return np.where(forward, one, other), np.where(forward, other, one), forward & backward


def _plain_centrality(network: Network) -> np.ndarray:
    """Bonacich centrality for equal clients at a load of one half."""
    ones = np.ones(network.size)
    effect = weigh(network.ties, "share")
    load = LinearDemand(ones, ones, 0, effect).loads()[0]
    strength = 0.5 / load if load else 0
    return LinearDemand(ones, ones, 0, effect * strength).centrality
