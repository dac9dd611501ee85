"""A history's clients, set beside the network's."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from ....base import words
from ....base.arrays import Indices, Mask
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....networks.network import Network, tie_matrix
from ...clients.spellings import near_matches, spelling_key
from ...context import ReadContext
from ...raw import RawClients
from ...report import Kind
from ...tables.ids import index_ids

# So many rows show whether a column describes the client.
SAMPLE_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class Clients:
    """The clients of a history.

    `in_network` is each one's position in the network, or −1. `owners` gives each row's client.
    """

    ids: pd.Index
    in_network: Indices
    owners: GroupIndex

    def ties(self, network: Network) -> sparse.csr_array:
        """Return the network's ties among these clients."""
        is_known = self.in_network >= 0
        place = np.full(network.size, -1)
        place[self.in_network[is_known]] = np.flatnonzero(is_known)
        listed = network.ties.tocoo()
        sources = place[listed.row]
        targets = place[listed.col]
        kept = (sources >= 0) & (targets >= 0)
        return tie_matrix(len(self.ids), sources[kept], targets[kept], listed.data[kept])

    def groups(self, table: RawClients, network: Network) -> pd.DataFrame:
        """Return the text columns that the network or the history has for each client."""
        texts = [name for name, values in network.clients.items() if values.dtype.kind != "f" and name != "label"]
        by_position = network.clients[texts].reset_index(drop=True)
        groups = by_position.reindex(self.in_network).reset_index(drop=True)
        first_rows = np.arange(min(len(table.ids), SAMPLE_ROWS))
        for name, column in table.columns.items():
            is_text = name not in table.roles.values() and cells.matching(column[:100], r"\pL").any()
            if is_text and name not in groups and self.owners.agree(column, first_rows):
                groups[name] = pd.array(self.owners.first(column), dtype="str")
        return groups


def known_names(network: Network) -> list[Column]:
    """Return the network's ids, and its labels."""
    return [pa.chunked_array([pa.array(side, pa.string())]) for side in (network.ids, network.labels)]


def read_clients(table: RawClients, known: list[Column]) -> Clients:
    """Return the history's clients, matched to the network's ids or labels, whichever the file uses."""
    context = table.context
    distinct_ids = pc.unique(table.ids)
    names_used = max(known, key=lambda side: pc.sum(pc.is_in(distinct_ids, side)).as_py() or 0)
    ids, (in_network, of_row) = index_ids(
        [names_used, table.ids], context, from_table=True, from_csv=bool(table.places.separator)
    )
    listed = _marked(in_network, len(ids))
    mentioned = _marked(of_row, len(ids))
    if not context.options.exact_match and (mentioned & ~listed).any():
        of_row = _respelt(ids, listed, mentioned, context)[of_row]
        mentioned = _marked(of_row, len(ids))
    same, spellings = near_matches(ids, mentioned, listed, context)
    if spellings.joined:
        of_row = same[of_row]
    present = np.flatnonzero(_marked(of_row, len(ids)))
    position = np.full(len(ids), -1)
    position[in_network] = np.arange(len(in_network))
    _note_unknown_clients(ids, present[position[present] < 0], len(present), context)
    renumbered = np.zeros(len(ids), int)
    renumbered[present] = np.arange(len(present))
    index = pd.Index(pd.array(ids.take(present), dtype="str"))
    return Clients(index, position[present], GroupIndex(renumbered[of_row], len(present)))


def _marked(positions: Indices, size: int) -> Mask:
    marks = np.zeros(size, bool)
    marks[positions] = True
    return marks


def _note_unknown_clients(ids: pa.Array, unknown: Indices, clients: int, context: ReadContext) -> None:
    if not len(unknown):
        return
    shown = words.listing(ids.take(unknown[:3]).to_pylist(), len(unknown))
    kind = Kind.WARNING if len(unknown) > clients / 2 else Kind.FACT
    template = f"Found {{}} in the history but not in the network, so without ties: {shown}."
    context.tally(len(unknown), template, "client", kind=kind)


def _respelt(ids: pa.Array, listed: Mask, mentioned: Mask, context: ReadContext) -> Indices:
    """Return, for each id, the network's one client with the same name but for its spelling, or else itself.

    Unlike a client table, a history may spell one client in several ways over the years.
    """
    keys = spelling_key(ids)
    codes = pc.dictionary_encode(keys).indices.to_numpy()
    same = np.arange(len(ids))
    client = np.zeros(codes.max() + 1, int)
    client[codes[listed]] = same[listed]
    has_one_client = np.bincount(codes[listed], minlength=len(client)) == 1
    is_clear = has_one_client[codes] & cells.mask(pc.not_equal(keys, ""))
    joined = np.flatnonzero(mentioned & ~listed & is_clear)
    if len(joined):
        same[joined] = client[codes[joined]]
        written = words.quoted(ids[int(joined[0])].as_py())
        meant = words.quoted(ids[int(same[joined[0]])].as_py())
        context.note(
            f"Joined {words.count(len(joined), 'name')} to the network's spelling, such as {written} to {meant}."
        )
    return same
