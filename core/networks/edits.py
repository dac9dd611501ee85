"""An edit as the difference between two networks, so that it can be made again when the files are read anew."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from ..base import words
from ..base.arrays import digest
from .network import Network, tie_matrix

Cell = tuple[str, str, str | float | None]
Tie = tuple[str, str, float]


@dataclass(frozen=True)
class Edit:
    """The clients that came and went, and the new value of each cell and tie that changed, all by client id.

    A cell is (client, column, value). A tie is (source, target, weight), where a weight of 0 removes it. `stopped`
    pairs a client with whether it has stopped buying. `title` says what happens, as in '“Acme” is removed'.
    """

    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    cells: tuple[Cell, ...] = ()
    ties: tuple[Tie, ...] = ()
    stopped: tuple[tuple[str, bool], ...] = ()
    title: str = ""

    def __bool__(self) -> bool:
        return bool(self.added or self.removed or self.cells or self.ties or self.stopped)

    @cached_property
    def digest(self) -> str:
        return digest(self.added, self.removed, self.cells, self.ties, self.stopped)

    def without_cells(self) -> "Edit":
        """Return the edit without its changes to the cells of clients that were already there."""
        added = set(self.added)
        return replace(self, cells=tuple(cell for cell in self.cells if cell[0] in added))

    def turned(self, *, both_ways: bool) -> "Edit":
        """Return the same edit for a network whose ties were reversed, or were each added to their reverse."""
        weights: defaultdict[tuple[str, str], float] = defaultdict(float)
        for source, target, weight in self.ties:
            weights[target, source] += weight
            if both_ways:
                weights[source, target] += weight
        return replace(self, ties=tuple((source, target, weight) for (source, target), weight in weights.items()))

    def unknown_clients(self, network: Network) -> set[str]:
        """Return the ids that it changes, but that are neither in the network nor added."""
        named = {client for client, _, _ in self.cells}
        for source, target, _ in self.ties:
            named |= {source, target}
        return named.difference(network.ids, self.added)


def difference(before: Network, after: Network) -> Edit:
    """Return the edit that turns one network into the other. A client with a new id counts as another client."""
    added = after.ids.difference(before.ids, sort=False)
    removed = before.ids.difference(after.ids, sort=False)
    edit = Edit(tuple(added), tuple(removed), _changed_cells(before, after), _changed_ties(before, after))
    return replace(edit, title=title_of(edit))


def title_of(edit: Edit) -> str:
    """Return what an edit does, in counts and without names."""
    changed_clients = {client for client, _, _ in edit.cells}.difference(edit.added)
    counts = (
        (len(edit.added), "client", "added"),
        (len(edit.removed), "client", "removed"),
        (len(changed_clients), "client", "changed"),
        (len(edit.ties), "tie", "typed or changed"),
        (sum(is_stopped for _, is_stopped in edit.stopped), "client", "no longer buying"),
        (sum(not is_stopped for _, is_stopped in edit.stopped), "client", "buying again"),
    )
    parts = [f"{words.count(count, f'{noun} is', f'{noun}s are')} {verb}" for count, noun, verb in counts if count]
    return words.joined(parts) if parts else ""


def _changed_cells(before: Network, after: Network) -> tuple[Cell, ...]:
    columns = after.clients.columns.union(before.clients.columns, sort=False)
    old = before.clients.reindex(index=after.ids, columns=columns)
    new = after.clients.reindex(columns=columns)
    cells: list[Cell] = []
    for column in columns:
        old_values = old[column].astype(object)
        new_values = new[column].astype(object)
        is_same = (old_values == new_values) | (old_values.isna() & new_values.isna())
        for client, value in new_values[~is_same].items():
            cells.append((client, column, None if pd.isna(value) else value))
    return tuple(cells)


def _changed_ties(before: Network, after: Network) -> tuple[Tie, ...]:
    both = before.tie_table().merge(after.tie_table(), "outer", ["source", "target"], suffixes=("_before", ""))
    both["weight"] = both["weight"].fillna(0.0)
    has_both_ends = both["source"].isin(after.ids) & both["target"].isin(after.ids)
    changed = both[has_both_ends & (both["weight"] != both["weight_before"])]
    return tuple(changed[["source", "target", "weight"]].itertuples(index=False, name=None))


def apply(edit: Edit, network: Network) -> Network:
    """Return the network with the edit made. Changes to clients that it does not have are skipped."""
    added = pd.Index(edit.added, dtype="str").difference(network.ids, sort=False)
    ids = network.ids[~network.ids.isin(edit.removed)].append(added).rename(network.ids.name)
    clients = _with_cells(network.clients.reindex(ids), edit.cells)
    has_stopped = dict.fromkeys(network.stopped, True) | dict(edit.stopped)
    stopped = tuple(client for client, is_stopped in has_stopped.items() if is_stopped and client in ids)
    ties = _with_ties(network, ids, edit.ties)
    edited = replace(network, clients=clients, ties=ties, stopped=stopped, contracts=None, rows=None)
    return edited.with_roles(network.roles).with_contracts_of(network).with_rows_of(network)


def _with_ties(network: Network, ids: pd.Index, changes: tuple[Tie, ...]) -> sparse.csr_array:
    """Return the network's ties among these clients, with the changed ones in place of the old."""
    old = network.ties.tocoo()
    places = ids.get_indexer(network.ids)
    sources = np.append(ids.get_indexer([source for source, _, _ in changes]), places[old.row])
    targets = np.append(ids.get_indexer([target for _, target, _ in changes]), places[old.col])
    weights = np.append([weight for _, _, weight in changes], old.data)
    is_known = (sources >= 0) & (targets >= 0)
    pairs = np.where(is_known, sources * len(ids) + targets, -1)
    is_replaced = np.isin(pairs, pairs[: len(changes)]) & (np.arange(len(pairs)) >= len(changes))
    kept = is_known & ~is_replaced & (weights > 0)
    return tie_matrix(len(ids), sources[kept], targets[kept], weights[kept])


def _with_cells(clients: pd.DataFrame, cells: tuple[Cell, ...]) -> pd.DataFrame:
    by_column: dict[str, dict[str, object]] = {}
    for client, column, value in cells:
        if client in clients.index:
            by_column.setdefault(column, {})[client] = value
    for column, changes in by_column.items():
        values = clients[column].astype(object) if column in clients else pd.Series(np.nan, clients.index, object)
        values[list(changes)] = list(changes.values())
        is_text = any(isinstance(value, str) for value in values)
        clients[column] = values.astype("str" if is_text else float)
        if clients[column].isna().all():
            del clients[column]
    return clients
