"""Which clients and ties are drawn, and where. No setting moves a client, and one with a position keeps it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import sparse

from ...base import words
from ...base.arrays import Indices, Mask, Vector, digest, read_only
from ...markets.weighting import weigh
from ...networks.layout import layout
from ...networks.network import Network
from ...networks.positions import HEIGHT, WIDTH, Points, Positions, with_all_placed
from . import framing
from .measures import plain_centrality
from .names import MAX_ALL_NAMED, name_width

MAX_CLIENTS = 100_000
SAMPLED_HUBS = 200
SAMPLED_DEPENDANTS = 20_000
MAX_NEIGHBOURS = 400
MAX_TIES = 2_500
MAX_TIES_IN_A_CROWD = 12_000
MAX_ARROWHEADS = 300
MAX_ARROWHEADS_A_CLIENT = 3
ROOM_FOR_HUBS_NAMES = 560  # pixels in all
# The share of the frame that ties may darken.
INK = 0.06


@dataclass(frozen=True, eq=False)
class Scene:
    """Clients at their places in the frame, and one line for each pair of them with a tie, the most telling first.

    `shown` indexes the network's clients, and `sources` and `targets` index `shown`. `name_sides` is 1 or −1 where
    room was left for a name below or above a disc. It `is_pinned` if the positions were given, and not laid out.
    """

    network: Network = field(repr=False)
    shown: Indices
    points: Points
    name_sides: Indices
    sources: Indices
    targets: Indices
    mutual: Mask
    notes: tuple[str, ...]
    digest: str
    is_pinned: bool = False

    def positions(self) -> Positions:
        """Return where each drawn client is."""
        return Positions(self.network.ids[self.shown], self.points)

    def places(self) -> Indices:
        """Return the number in the scene of each client of the network, and −1 for one that is not drawn."""
        places = np.full(self.network.size, -1)
        places[self.shown] = np.arange(len(self.shown))
        return places

    @property
    def buys_nothing(self) -> Mask:
        """The drawn clients that are no customers, or have stopped buying."""
        return (self.network.outside | self.network.is_stopped)[self.shown]

    @property
    def is_crowd(self) -> bool:
        """Whether there are too many clients to keep every disc clear."""
        return len(self.shown) > framing.MAX_SPACED_CLIENTS

    @property
    def is_sample(self) -> bool:
        """Whether clients are left out that are not former customers."""
        return bool(len(self.shown) < (~self.network.former).sum())

    @property
    def drawn_ties(self) -> int:
        """How many lines are drawn at once."""
        return min(len(self.sources), MAX_TIES_IN_A_CROWD if self.is_crowd else MAX_TIES)

    @property
    def has_arrowheads(self) -> bool:
        """Whether ties have a direction, and are few enough for arrowheads not to make a mat."""
        limit = min(MAX_ARROWHEADS, MAX_ARROWHEADS_A_CLIENT * len(self.shown))
        return not self.mutual.all() and len(self.sources) + self.mutual.sum() <= limit

    @property
    def tie_width(self) -> float:
        """The width of a tie's line in pixels, which falls as ties multiply."""
        return float(np.interp(np.log10(self.drawn_ties + 1), [1, 2.3, 3.3], [1.5, 0.9, 0.6]))

    @property
    def arrowhead_length(self) -> float:
        """The length of an arrowhead in pixels, or 0 if none is drawn."""
        return float(np.interp(np.log10(len(self.shown)), [1, 2.2], [11, 5.5])) if self.has_arrowheads else 0.0

    @property
    def tie_opacity(self) -> float:
        """The opacity of a tie's line, which falls as ties multiply."""
        drawn = slice(self.drawn_ties)
        length = np.abs(self.points[self.sources[drawn]] - self.points[self.targets[drawn]]).sum()
        return float(np.clip(INK * WIDTH * HEIGHT / (1 + length * self.tie_width), 0.08, 0.7))

    @property
    def disc_growth(self) -> float:
        """The power of the zoom by which discs grow. In a crowd it is below 1, so that zooming in parts them."""
        return 0.65 if self.is_crowd else 1.0


def whole_scene(network: Network, positions: Positions | None = None) -> Scene:
    """Return every client but former customers, or of a very large network its hubs and some of their dependants.

    They stand at `positions`, or else at the network's own if it has any.
    """
    positions = positions or network.positions
    hidden = network.former
    if hidden.all():
        hidden = np.zeros(network.size, bool)
    if (~hidden).sum() <= MAX_CLIENTS:
        notes = (f"Not drawn: {words.count(int(hidden.sum()), 'former customer')}.",) if hidden.any() else ()
        return scene_of(network, np.flatnonzero(~hidden), notes, positions)
    dependant_counts = np.where(hidden, -1, np.diff(network.ties.indptr))
    hubs = np.argsort(-dependant_counts, kind="stable")[:SAMPLED_HUBS]
    dependants = np.setdiff1d(network.ties[hubs].indices, np.flatnonzero(hidden))
    shown = np.union1d(hubs, np.random.default_rng(0).permutation(dependants)[:SAMPLED_DEPENDANTS])
    note = (
        f"Showing {len(shown):,} of {network.size:,} clients: the {len(hubs)} with the most dependants, and a sample "
        "of those dependants. Prices and search cover every client."
    )
    return scene_of(network, shown, (note,), positions)


def steps_from(network: Network, client: int, steps: int) -> Indices:
    """Return how many ties each client is from this one, in either direction, and `steps` + 1 if it is further."""
    distance = np.where(np.arange(network.size) == client, 0, steps + 1)
    for step in range(1, steps + 1):
        touches_nearer = network.contacts @ (distance < step) > 0
        distance[touches_nearer & (distance > step)] = step
    return distance


def neighbourhood(network: Network, client: int, steps: int) -> Scene:
    """Return the clients within so many ties. If they are too many, the nearest and best connected."""
    distance = steps_from(network, client, steps)
    near = np.flatnonzero((distance <= steps) & (~network.former | (distance == 0)))
    contact_counts = np.diff(network.contacts.indptr)[near]
    shown = near[np.lexsort((-contact_counts, distance[near]))][:MAX_NEIGHBOURS]
    notes = (f"The {MAX_NEIGHBOURS} nearest and best connected are shown.",) if len(near) > len(shown) else ()
    return scene_of(network, np.sort(shown), notes)


def scene_of(
    network: Network, shown: Indices, notes: tuple[str, ...] = (), positions: Positions | None = None
) -> Scene:
    """Lay out some clients and the ties among them. With `positions`, only the clients that have none are placed."""
    ties = network.ties[shown][:, shown]
    contacts = sparse.csr_array((ties + ties.T) > 0, dtype=np.float32)
    room = _clear_radii(network, shown, plain_centrality(weigh(ties, "share")), contacts)
    widths = _name_widths(network.labels[shown], room)
    given = positions.of(network.ids[shown]) if positions else np.full(len(shown), np.nan)
    is_pinned = not np.isnan(given).all()
    if is_pinned:
        points = with_all_placed(given, contacts)
    else:
        points = framing.stretched(layout(contacts), margin=3.2 * room.max() if len(shown) < 20 else room.min() + 6)
    sides = _name_sides(points, contacts, np.flatnonzero(widths))
    if not is_pinned:
        points = framing.spaced(points, room, widths, sides)
    sources, targets, mutual = _lines(ties, room)
    for array in (shown, points, sides, sources, targets, mutual):
        read_only(array)
    content = digest(network.digest, shown, points)
    return Scene(network, shown, points, sides, sources, targets, mutual, notes, content, is_pinned)


def _clear_radii(network: Network, shown: Indices, centrality: Vector, contacts: sparse.csr_array) -> Vector:
    """Return the radius to keep clear around each client: the largest that the usual measures of size give it."""
    measures = [centrality, np.diff(contacts.indptr).astype(float)]
    measures += [centrality * network.figure(column)[shown] for column in ("price", "alpha") if network.has(column)]
    radii = np.array([framing.disc_radii(values) for values in measures])
    return radii.max(axis=0) + 0.05 * radii[0]


def _name_widths(labels: pd.Index, room: Vector) -> Vector:
    """Return the width to keep clear for each name: of all among few clients, and otherwise of the largest hubs."""
    widths = np.zeros(len(room))
    if len(room) <= MAX_ALL_NAMED:
        widths[:] = [name_width(label) for label in labels]
    elif len(room) <= framing.MAX_SPACED_CLIENTS:
        hubs = np.argsort(-room, kind="stable")[: 8 if len(room) <= 400 else 5]
        wanted = np.array([name_width(label) for label in labels[hubs]])
        widths[hubs] = np.where(wanted.cumsum() <= ROOM_FOR_HUBS_NAMES, wanted, 0)
    return widths


def _name_sides(points: Points, contacts: sparse.csr_array, named: Indices) -> Indices:
    """Choose for each named client the side that fewer of its ties leave by."""
    ties = contacts[named].tocoo()
    along = points[ties.col] - points[named[ties.row]]
    downwards = np.bincount(ties.row, np.sin(np.angle(along)) ** 3, len(named))
    sides = np.zeros(len(points), np.int8)
    sides[named] = np.where(downwards > 0, -1, 1)
    return sides


def _lines(ties: sparse.csr_array, room: Vector) -> tuple[Indices, Indices, Mask]:
    """Return one line a pair. Each client's strongest come first, and more of them the larger its disc is."""
    shares = weigh(ties, "share")
    pairs = sparse.triu(shares, format="csr").maximum(sparse.triu(shares.T, format="csr")).tocoo()
    if not pairs.nnz:
        return np.empty(0, int), np.empty(0, int), np.empty(0, bool)
    order = np.argsort(-pairs.data, kind="stable")
    ends = np.column_stack([pairs.row[order], pairs.col[order]])
    order = order[np.argsort((_occurrences(ends) / (room**2)[ends]).min(axis=1), kind="stable")]
    one = pairs.row[order]
    other = pairs.col[order]
    forward = ties[one, other] > 0
    backward = ties[other, one] > 0
    return np.where(forward, one, other), np.where(forward, other, one), forward & backward


def _occurrences(clients: Indices) -> Indices:
    """Return 1 where a client stands for the first time, 2 for the second, and so on, reading row by row."""
    counts = np.bincount(clients.ravel())
    firsts = np.repeat((counts.cumsum() - counts).astype(np.int32), counts)
    occurrences = np.empty(clients.size, np.int32)
    occurrences[np.argsort(clients.ravel(), kind="stable")] = np.arange(1, clients.size + 1, dtype=np.int32) - firsts
    return occurrences.reshape(clients.shape)
