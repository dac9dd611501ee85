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
    network = network or _empty()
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
        ties = _with_typed_ends(ties, clients, removed)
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
    start = before or _empty()
    pasted_ids = typed_ids(start, pasted.ids)
    ids = start.ids.append(pasted_ids.unique().difference(start.ids, sort=False)).rename(start.ids.name)
    old = start.ties.tocoo()
    new = pasted.ties.tocoo()
    position = ids.get_indexer(pasted_ids)
    sources = np.append(old.row, position[new.row])
    targets = np.append(old.col, position[new.col])
    weights = np.append(old.data, new.data)
    real = sources != targets
    merged = Network(start.clients.reindex(ids), tie_matrix(len(ids), sources[real], targets[real], weights[real]))
    limits.check_size(merged.size, merged.tie_count, "The network would have")
    repeats = int(real.sum()) - merged.tie_count
    notes = (f"{repeats:,} of the pasted ties were already there, so their weights add up.",) if repeats else ()
    return _with_metadata_of(replace(merged, notes=pasted.notes), before, notes)


def names_nobody_in(network: Network, text: str, limits: Limits) -> bool:
    """Return whether the text holds ties, and none of them touches a client of the network."""
    try:
        return not typed_ids(network, pasted_network(text, limits).ids).isin(network.ids).any()
    except InputError:
        return False


def typed_ids(network: Network, names: pd.Index) -> pd.Index:
    """Return the id of the client that is shown under each typed name, or else has it as its id, in any case.

    A name that no client has is a new client's, spelt as it was first typed. Raises InputError if several have it.
    """
    typed = pd.Series(names, dtype="str")
    ids = pd.Series(None, typed.index, dtype="str")
    for spelling in (lambda texts: texts, lambda texts: texts.str.casefold()):
        for known in (network.labels, network.ids):
            owners = pd.Series(network.ids, spelling(known))
            is_shared = owners.index.duplicated(keep=False)
            unclear = typed[ids.isna() & spelling(typed).isin(owners.index[is_shared]) & ~typed.isin(network.ids)]
            if len(unclear):
                raise InputError(f"Several clients are called {words.quoted(unclear.iloc[0])}. Type the id of one.")
            ids = ids.fillna(spelling(typed).map(owners[~is_shared]).astype("str"))
    return pd.Index(ids.fillna(typed.groupby(typed.str.casefold()).transform("first")))


def _with_typed_ends(ties: pd.DataFrame, clients: pd.DataFrame, removed: pd.Index) -> pd.DataFrame:
    """Return the ties with each end that is no id in the table of clients taken as a typed name."""
    table = clients.dropna(subset="id").drop_duplicates("id").set_index("id").filter(["label"])
    ends = pd.Index(pd.concat([ties["source"], ties["target"]]).unique())
    names = ends[~ends.isin(table.index) & ~ends.isin(removed)]
    known = Network(table, sparse.csr_array((len(table), len(table))))
    ids = dict(zip(names, typed_ids(known, names.str.strip()), strict=True))
    return ties.assign(**{end: ties[end].map(lambda name: ids.get(name, name)) for end in ("source", "target")})


def _empty() -> Network:
    return Network(bare_clients([]), sparse.csr_array((0, 0)))


def edited_name(before: Network | None) -> str:
    """Return what a network is called once it is edited."""
    if before is None or before.name == BY_HAND:
        return BY_HAND
    name = before.name.removesuffix(_EDITED)
    if name.endswith(", edited)"):
        return name
    return f"{name[:-1]}, edited)" if name.endswith(")") else name + _EDITED


def _with_metadata_of(network: Network, before: Network | None, notes: tuple[str, ...]) -> Network:
    name = edited_name(before)
    old = before or network
    named = replace(network, name=name, notes=(*notes, *network.notes), currency=old.currency, period=old.period)
    named = (
        replace(named, rows=None, usage_is_revenue=old.usage_is_revenue).with_roles(old.roles).with_contracts_of(old)
    )
    return named if before is None else named.with_rows_of(before)
