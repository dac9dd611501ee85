"""A network with numbers in place of its names, and settings that give the same prices."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from hashlib import sha256

import numpy as np
import pandas as pd
from scipy import sparse

from ...base.arrays import Indices
from ...base.columns import cells, names
from ...base.columns.cells import NO_VALUE
from ...base.columns.names import YES_NO_ROLES
from ...base.limits import LOCAL
from ...markets.rules.selection import clients_in, named_client
from ...markets.silence import answered_column
from ...networks.contracts import CellError, Contracts
from ...networks.network import Network, bare_clients
from ...networks.positions import Positions
from ...studies.clients import lookup
from ..curves.kept import parse_kept
from ..editing.editing import edited_name
from ..settings import ABOUT_THE_DATA, DEFAULTS, Values

NAME = "Shared network"


def numbered(network: Network, values: Values, versions: Sequence[Network] = ()) -> tuple[Network, Values]:
    """Return a trimmed network with numbers for its clients and for the groups in its text columns.

    Numbers and rows are shuffled, as their order would give the names away. If the network is one of two `versions`,
    before and after some edits, each client and group has the same number in both.
    """
    versions = versions or [network]
    secret = replace(versions[0], positions=None).digest  # nobody can repeat the shuffle without the whole network
    numbers = _client_numbers(versions, secret)
    is_added = ~network.ids.isin(versions[0].ids)  # an edit puts its clients last
    network = _in_order(network, np.lexsort((numbers[network.ids].to_numpy(str), is_added)))
    ids = numbers[network.ids].tolist()
    marks = {answered_column(network), *(network.roles.get(role) for role in YES_NO_ROLES)}
    table = network.clients.drop(columns="label", errors="ignore")
    everyone = pd.concat([each.clients for each in versions])
    texts = [name for name in table if table[name].dtype.kind != "f" and name not in marks]
    groups = {name: _groups_in(everyone[name], secret) for name in texts}
    for name, group_of in groups.items():
        table[name] = table[name].map(group_of).astype("str")
    table.index = bare_clients(ids).index
    contracts = network.contracts and _without_quotations(network.contracts)
    positions = network.positions and _renumbered(network.positions.of(network.ids), table.index)
    stopped = tuple(sorted(numbers[client] for client in network.stopped))
    after = replace(network, clients=table, name=NAME, contracts=contracts, positions=positions, stopped=stopped)
    network_names = dict(zip([each.name for each in versions], [NAME, edited_name(after)], strict=False))
    return after, {**values, **_choices(network, values, ids, groups), "kept": numbered_curves(values, network_names)}


def _client_numbers(versions: Sequence[Network], secret: str) -> pd.Series:
    """Return each client's number, by its id.

    An undirected tie between clients with equally many contacts is pointed by the order of their ids. So the clients
    at such ties keep that order among themselves.
    """
    numbers = pd.Series(_shuffled_numbers({client for each in versions for client in each.ids}, secret), dtype="str")
    in_order: set[str] = set()
    for network in versions:
        if network.undirected:
            ties = network.ties.tocoo()
            contacts = np.diff(network.ties.indptr)
            in_order.update(network.ids[ties.row[contacts[ties.row] == contacts[ties.col]]])
    numbers[sorted(in_order)] = sorted(numbers[list(in_order)])
    return numbers


def _shuffled_numbers(texts: set[str], secret: str, prefix: str = "") -> dict[str, str]:
    shuffled = sorted(texts, key=lambda text: sha256((secret + text).encode()).digest())
    width = len(str(len(texts)))
    return {text: f"{prefix}{number:0{width}d}" for number, text in enumerate(shuffled, 1)}


def _in_order(network: Network, order: Indices) -> Network:
    ties = sparse.csr_array(network.ties[order][:, order])
    ties.sort_indices()
    contracts = network.contracts and network.contracts.take(order)
    return replace(network, clients=network.clients.iloc[order], ties=ties, contracts=contracts)


def _groups_in(column: pd.Series, secret: str) -> dict[str, str]:
    """Return a numbered group for each text. Texts that differ only in case share one, and “n/a” and its like stay."""
    texts = [text for text in column.dropna().unique() if isinstance(text, str)]
    keys = {text: text if column.name == "vendor" else text.lower() for text in texts}
    group_of = _shuffled_numbers(set(keys.values()) - set(NO_VALUE), secret, "Group ")
    return {text: group_of.get(key, text) for text, key in keys.items()}


def _renumbered(points: np.ndarray, ids: pd.Index) -> Positions:
    is_placed = ~np.isnan(points)
    return Positions(ids[is_placed], points[is_placed])


def _without_quotations(contracts: Contracts) -> Contracts:
    """Return the contracts without the cells and the names that their faults quote."""
    fault = CellError("A cell of the sender's customer list could not be read. Ask them to correct it.", mendable=False)
    return replace(contracts, date_fault=contracts.date_fault and fault, churn_fault=contracts.churn_fault and fault)


def _choices(network: Network, values: Values, ids: list[str], groups: dict[str, dict[str, str]]) -> Values:
    """Return the settings that name clients or groups, under their numbers."""
    locked = np.zeros(network.size, bool)
    for entry in values["lock"]:
        locked |= clients_in(network, entry)
    by_hand = []
    for entry in values["override"]:
        name, _, amount = entry.rpartition("=")
        by_hand += [f"{ids[client]}={amount}" for client in np.flatnonzero(named_client(network, name.strip()))]
    selected = lookup.find(network, values["client"])
    filter_groups = next((each for name, each in groups.items() if values["filter"].partition(":")[2] == name), {})
    return {
        "lock": tuple(ids[client] for client in np.flatnonzero(locked)),
        "override": tuple(by_hand),
        "client": "" if selected is None else ids[selected],
        "group": filter_groups.get(values["group"], ""),
        "measured_churn_of": _churn_by_group(values, groups),
    }


def _churn_by_group(values: Values, groups: dict[str, dict[str, str]]) -> tuple[str, ...]:
    if values["measured_churn_by"] not in groups:  # its segments are numbers
        return values["measured_churn_of"] if values["measured_churn_by"] else ()
    shares = {names.key(entry.rpartition("=")[0]): entry.rpartition("=")[2] for entry in values["measured_churn_of"]}
    group_of = groups[values["measured_churn_by"]]
    keys = {group: names.key(cells.text_of(text)) for text, group in group_of.items()}
    return tuple(sorted(f"{group}={shares[key]}" for group, key in keys.items() if key in shares))


def numbered_curves(values: Values, shared_names: Mapping[str, str]) -> tuple[str, ...]:
    """Return the kept curves without the names of the user's files, clients and curves.

    `shared_names` gives the new names of the networks that are shared with them.
    """
    entries = []
    network_names = dict(shared_names)
    for entry in values["kept"]:
        kept = parse_kept(entry, LOCAL)
        if curve := kept.figures:
            name = network_names.setdefault(curve.network, f"Network {len(network_names) - len(shared_names) + 1}")
            public = {key: value for key, value in curve.settings.items() if key not in ABOUT_THE_DATA}
            plain_values = {**DEFAULTS, "network": kept.values["network"], "rewired": kept.values["rewired"]}
            kept = replace(kept, values=plain_values, figures=replace(curve, network=name, settings=public), file="")
        entries.append(replace(kept, name="").entry())
    return tuple(entries)
