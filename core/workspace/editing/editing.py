"""Building a network by hand. Edits go through the readers, so they meet the same rules as a file."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from ... import readers
from ...base import words
from ...base.errors import InputError
from ...base.limits import Limits
from ...networks.network import FIGURES, KNOWN_COLUMNS, Network, bare_clients, tie_matrix
from .pasting import pasted_network

BY_HAND = "Built by hand"
_EDITED = " (edited)"


def tables(network: Network | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the tables of ties and clients to edit, with an empty column for each figure that is not there yet."""
    network = network or Network(bare_clients([]), sparse.csr_array((0, 0)))
    clients = network.clients.rename(columns={"id": "id (attribute)"}).rename_axis("id").reset_index()
    if "label" not in clients:
        clients.insert(1, "label", pd.array([None] * len(clients), dtype="str"))
    return network.tie_table(), clients.assign(**{name: np.nan for name in FIGURES if name not in clients})


def with_new_rows_apart(clients: pd.DataFrame, start: pd.DataFrame, size: int) -> pd.DataFrame:
    """Return the clients with an unused index for each new row.

    A row's index says which of `size` clients it was, so a new row must not take that of a deleted one.
    """
    is_new = ~clients.index.isin(start.index)
    if not is_new.any():
        return clients
    index = clients.index.to_numpy(copy=True)
    first_free = max(size, start.index[-1] + 1) if len(start) else size
    index[is_new] = first_free + np.arange(is_new.sum())
    return clients.set_axis(index.astype(int))


def edited(
    before: Network | None, changed: tuple[pd.DataFrame, pd.DataFrame] | None, text: str, limits: Limits
) -> Network:
    """Return the network after the changes to its tables and then the pasted ties."""
    if changed is None or all(new.equals(old) for new, old in zip(changed, tables(before), strict=True)):
        if not text.strip():
            raise InputError("Nothing has changed. Paste some ties, or edit a cell and press Enter.")
        return with_pasted(text, before, limits)
    network = from_tables(*changed, before, limits)
    return with_pasted(text, network, limits) if text.strip() else network


def from_tables(ties: pd.DataFrame, clients: pd.DataFrame, before: Network | None, limits: Limits) -> Network:
    """Return the edited tables as a network. A client's ties follow it when it is renamed, and leave with it."""
    ties = ties.dropna(subset=["source", "target"], how="all")
    clients = clients.dropna(how="all")
    half = ties[ties["source"].isna() | ties["target"].isna()]
    if len(half):
        end = half[["source", "target"]].iloc[0].dropna()
        raise InputError(f"A tie has {words.quoted(end.iloc[0])} as its {end.index[0]} and no other end. Fill it in.")
    notes: tuple[str, ...] = ()
    if before is not None:
        old_ids = pd.Series(before.ids).reindex(clients.index)
        pairs = zip(old_ids, clients["id"], strict=True)
        renamed = {old: new for old, new in pairs if pd.notna(old) and pd.notna(new)}
        ties = ties.assign(**{end: ties[end].map(lambda name: renamed.get(name, name)) for end in ("source", "target")})
        removed = before.ids.difference(clients["id"].dropna())
        orphans = ties["source"].isin(removed) | ties["target"].isin(removed)
        ties = ties[~orphans]
        if orphans.any():
            notes = (f"Removed {orphans.sum():,} of the ties with the clients that left the table.",)
    filled_columns = [name for name in clients.columns[1:] if clients[name].notna().any()]
    clients = clients[["id", *filled_columns]].reset_index(drop=True)
    return _with_metadata_of(_read_tables(ties.reset_index(drop=True), clients, before, limits), before, notes)


def _read_tables(ties: pd.DataFrame, clients: pd.DataFrame, before: Network | None, limits: Limits) -> Network:
    """Check the columns that the model uses as a file's are checked, and keep the rest as they are.

    Prices are already net and in one currency, so a column of discounts or currencies must not act on them again.
    """
    if clients.empty:
        return readers.read(ties, limits=limits, exact_ids=True).without_guesses()
    contract_columns = before.contracts.columns.values() if before is not None and before.contracts else ()
    checked = clients.filter(dict.fromkeys(["id", *KNOWN_COLUMNS, *contract_columns]))
    network = readers.read(ties, checked, limits=limits, exact_ids=True).without_guesses()
    others = clients.drop(columns=checked.columns).groupby(clients["id"].str.strip()).first()
    table = network.clients.join(others)
    return replace(network, clients=table[clients.columns.intersection(table.columns).union(table.columns, sort=False)])


def with_pasted(text: str, before: Network | None, limits: Limits) -> Network:
    """Add pasted rows to a network."""
    pasted = pasted_network(text, limits)
    if before is None:
        return _with_metadata_of(pasted, None, ())
    ids = before.ids.append(pasted.ids.difference(before.ids, sort=False))
    old = before.ties.tocoo()
    new = pasted.ties.tocoo()
    position = ids.get_indexer(pasted.ids)
    sources = np.append(old.row, position[new.row])
    targets = np.append(old.col, position[new.col])
    weights = np.append(old.data, new.data)
    merged = Network(before.clients.reindex(ids), tie_matrix(len(ids), sources, targets, weights))
    limits.check_size(merged.size, merged.tie_count, "The network would have")
    repeats = old.nnz + new.nnz - merged.tie_count
    notes = (f"{repeats:,} of the pasted ties were already there, so their weights add up.",) if repeats else ()
    return _with_metadata_of(replace(merged, notes=pasted.notes), before, notes)


def edited_name(before: Network | None) -> str:
    """Return what a network is called once it is edited."""
    if before is None or before.name == BY_HAND:
        return BY_HAND
    return before.name.removesuffix(_EDITED) + _EDITED


def _with_metadata_of(network: Network, before: Network | None, notes: tuple[str, ...]) -> Network:
    name = edited_name(before)
    old = before or network
    named = replace(network, name=name, notes=(*notes, *network.notes), currency=old.currency, period=old.period)
    named = (
        replace(named, rows=None, usage_is_revenue=old.usage_is_revenue).with_roles(old.roles).with_contracts_of(old)
    )
    return named if before is None else named.with_rows_of(before)
