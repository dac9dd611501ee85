"""The merging of further graphs and client tables into the first: which firms are already known, and which are new."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..base import words
from ..base.arrays import Indices, Mask
from ..base.columns import cells, names
from ..base.columns.cells import Column
from ..networks.network import Network
from .clients.spellings import spelling_key
from .context import ReadContext
from .raw import AddedTies, RawClients, RawGraph


def added_graphs(
    networks: Sequence[Network], raw: RawGraph, lists: list[RawClients], context: ReadContext
) -> list[AddedTies]:
    """Return the ties and firms of further networks, under the ids that they have in the merged network."""
    if not networks:
        return []
    listed = [_firms(clients.ids, _labels(clients), is_node=not clients.listed) for clients in lists]
    ends = pc.unique(cells.joined([raw.sources, raw.targets]))
    known = pd.concat([*listed, _firms(ends, ends, is_node=True)])
    added = []
    for network in networks:
        firms = _firms(pa.array(network.ids), pa.array(network.labels), is_node=True)
        firms["id"] = _merged_ids(firms, known, network.name, context)
        known = pd.concat([known, firms])
        ids = cells.column(firms["id"].tolist())
        ties = network.ties.tocoo()
        origin = words.quoted(network.name)
        added.append(AddedTies(ids.take(ties.row), ids.take(ties.col), ties.data, origin, ids, network.clients))
    return added


def _labels(clients: RawClients) -> Column:
    if "label" not in clients.roles:
        return clients.ids
    labels = clients.columns[clients.roles["label"]]
    return pc.if_else(cells.filled(labels), labels, clients.ids)


def _firms(ids: Column, labels: Column, *, is_node: bool) -> pd.DataFrame:
    """Return each firm's id and name. It `is_named` if a graph gives it a name other than its id."""
    firms = pd.DataFrame({"id": pd.array(ids, dtype="str"), "name": pd.array(labels, dtype="str")})
    return firms.assign(is_named=is_node & (firms["id"] != firms["name"]))


def _merged_ids(firms: pd.DataFrame, known: pd.DataFrame, file_name: str, context: ReadContext) -> pd.Series:
    """Return each added firm's id: its own, that of the one known firm with its name, or a new one if its own is taken.

    Where one id has different names in two graphs, those are two firms.
    """
    graph_names = known[known["is_named"]].drop_duplicates("id").set_index("id")["name"]
    known_names = graph_names.reindex(firms["id"]).reset_index(drop=True).fillna(firms["name"])
    is_taken = firms["id"].isin(known["id"])
    is_same = is_taken & (~firms["is_named"] | _are_spelt_alike(firms["name"], known_names))

    candidates = known.drop_duplicates(["id", "name"]).drop_duplicates("name", keep=False)
    candidates = candidates[~candidates["id"].isin(firms["id"][is_same])]
    namesakes = candidates.set_index("name")["id"].reindex(firms["name"]).reset_index(drop=True)
    has_namesake = ~is_same & namesakes.notna() & ~namesakes.duplicated(keep=False)
    context.tally(
        has_namesake.sum(), f"Matched {{}} in {words.quoted(file_name)} by name, as the ids differ.", "client"
    )

    clashes = is_taken & ~is_same & ~has_namesake
    ids = firms["id"].mask(has_namesake, namesakes)
    renamed = clashes
    while renamed.any():
        ids = ids.mask(renamed, ids + f" ({file_name})")
        renamed = clashes & (ids.isin(known["id"]) | ids.duplicated(keep=False))
    if clashes.any():
        first = cells.first(clashes.to_numpy())
        context.note(
            f"Kept apart {words.count(int(clashes.sum()), 'client')} in {words.quoted(file_name)} whose id is another "
            f"firm's: {words.quoted(firms['id'][first])} is {words.quoted(firms['name'][first])} there, and "
            f"{words.quoted(known_names[first])} before. Its id is now {words.quoted(ids[first])}."
        )
    return ids


def _are_spelt_alike(ones: pd.Series, others: pd.Series) -> Mask:
    keys = spelling_key(cells.column(ones.tolist()))
    other_keys = spelling_key(cells.column(others.tolist()))
    return np.asarray(ones == others) | (cells.mask(pc.equal(keys, other_keys)) & cells.filled(keys))


def with_attributes(network: Network, attributes: pd.DataFrame, positions: Indices, is_listed: Mask) -> Network:
    """Return the network with its empty cells filled from an added graph, whose row k is client `positions[k]`.

    A client that `is_listed` in a client table has only the price and usage that the table gives it.
    """
    placed = attributes.set_axis(positions)
    placed = placed[~placed.index.duplicated()].reindex(range(network.size)).set_axis(network.ids)
    clients = network.clients
    for name, values in placed.items():
        if name in ("price", "usage") and name in clients:
            values = values.mask(is_listed)
        if name not in clients:
            clients[name] = values
        elif clients[name].dtype == values.dtype:
            clients[name] = clients[name].fillna(values)
        else:
            clients[name] = _as_text(clients[name]).fillna(_as_text(values))
    return replace(network, clients=clients)


def _as_text(values: pd.Series) -> pd.Series:
    return values.map(cells.text_of, na_action="ignore").astype("str")


def under_ids_of(table: RawClients, main: RawClients) -> RawClients:
    """Return a further table under the main table's ids, if it names the clients as another column there does."""
    headings = [name for role in ("id", "label") for name in names.named_for(role, list(main.columns))]
    keys = [main.ids, *(main.columns[name] for name in headings)]
    matches = [pc.index_in(table.ids, column.combine_chunks()) for column in keys]
    best = min(matches, key=lambda rows: rows.null_count)
    return replace(table, ids=pc.coalesce(main.ids.take(best), table.ids))
