"""An edit as the difference between two networks, so that it can be made again when the files are read anew."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..base.arrays import digest
from .network import Network, tie_matrix

Cell = tuple[str, str, str | float | None]
Tie = tuple[str, str, float]


@dataclass(frozen=True)
class Edit:
    """The clients that came and went, and the new value of each cell and tie that changed, all by client id.

    A cell is (client, column, value). A tie is (source, target, weight), where a weight of 0 removes it.
    """

    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    cells: tuple[Cell, ...] = ()
    ties: tuple[Tie, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.added or self.removed or self.cells or self.ties)

    @cached_property
    def digest(self) -> str:
        return digest(self.added, self.removed, self.cells, self.ties)

    def without_cells(self) -> "Edit":
        """Return the edit without its changes to the cells of clients that were already there."""
        added = set(self.added)
        return replace(self, cells=tuple(cell for cell in self.cells if cell[0] in added))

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
    return Edit(tuple(added), tuple(removed), _changed_cells(before, after), _changed_ties(before, after))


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
    changes = pd.DataFrame(list(edit.ties), columns=["source", "target", "weight"])
    ties = pd.concat([network.tie_table(), changes]).drop_duplicates(["source", "target"], keep="last")
    sources = ids.get_indexer(ties["source"])
    targets = ids.get_indexer(ties["target"])
    weights = ties["weight"].to_numpy(float)
    kept = (sources >= 0) & (targets >= 0) & (weights > 0)
    matrix = tie_matrix(len(ids), sources[kept], targets[kept], weights[kept])
    clients = _with_cells(network.clients.reindex(ids), edit.cells)
    edited = replace(network, clients=clients, ties=matrix, contracts=None, rows=None)
    return edited.with_roles(network.roles).with_contracts_of(network).with_rows_of(network)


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
