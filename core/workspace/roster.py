"""Recognise a client, and a whole book, after the files have changed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from ..networks.network import Network
from ..readers.clients.spellings import spelling_key


class Identity(NamedTuple):
    """A client's id and its name, which is its id if it has no other."""

    id: str
    name: str


def identity_of(network: Network, position: int) -> Identity:
    """Return the id and the name of the client at a position."""
    return Identity(network.ids[position], network.labels[position])


def find_client(network: Network, client: Identity) -> int | None:
    """Return the position of a client that was known from other files, or None if it is not here.

    Other ties may join a client table by its names in place of its ids, and another export may number its rows anew.
    So a name that one client has comes first, then the id, and then either in any column or spelling.
    """
    with_id = np.flatnonzero(network.ids == client.id)
    with_name = np.flatnonzero(network.labels == client.name)
    is_named = client.name != client.id
    for matches in (with_name, with_id) if is_named else (with_id, with_name):
        if len(matches) == 1:
            return int(matches[0])
    for _, cells in network.clients.select_dtypes(exclude="number").items():
        matches = np.flatnonzero(cells.isin(client))
        if len(matches) == 1 and cells[~network.outside].is_unique and cells[~network.outside].notna().all():
            return int(matches[0])
    matches = np.flatnonzero(_spellings(network.labels).isin(_spellings(pd.Index([client.name]))))
    return int(matches[0]) if len(matches) == 1 else None


def _spellings(names: pd.Index) -> pd.Index:
    """Return names without case, punctuation and legal forms, unless nothing would be left."""
    keys = pd.Index(spelling_key(pa.array(names.tolist(), pa.string())).to_pylist())
    return keys.where(keys != "", names)


@dataclass(frozen=True, eq=False)
class Roster:
    """The clients of a network, or the customers of a book. `digest` is that of the file that listed them."""

    ids: pd.Index
    names: pd.Index
    is_book: bool
    digest: str

    @classmethod
    def of(cls, network: Network, digest: str) -> "Roster":
        """Return the roster of a network."""
        if not network.is_book:
            return cls(network.ids, network.labels, False, digest)
        return cls(network.ids[~network.outside], network.labels[~network.outside], True, digest)

    def is_like(self, later: "Roster") -> bool:
        """Return whether a later roster is of the same clients, though some have come or gone."""
        if self.digest == later.digest:
            return True
        shared = self._shared_with(later)
        sizes = len(self.ids), len(later.ids)
        if self.is_book != later.is_book:
            return shared > 0  # ties may name only a few of a book's customers
        return shared > (min(sizes) if self.is_book else max(sizes)) / 2

    def keeps_ids_in(self, later: "Roster") -> bool:
        """Return whether every client of the same name has the same id. If not, an id says nothing of who it is."""
        earlier_ids, later_ids = (
            pd.Series(each.ids, each.names)[~each.names.duplicated(False)] for each in (self, later)
        )
        shared = earlier_ids.index.intersection(later_ids.index)
        return earlier_ids[shared].tolist() == later_ids[shared].tolist()

    def _shared_with(self, other: "Roster") -> int:
        """Count the clients in both. Where both have names, ids do not count, as any two books may start at 1."""
        is_shared = self.names.isin(other.names)
        if self.names.equals(self.ids) or other.names.equals(other.ids):
            is_shared |= self.ids.isin(other.ids) | self.ids.isin(other.names) | self.names.isin(other.ids)
        return int(is_shared.sum())
