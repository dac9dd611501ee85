"""A network with numbers in place of its names, and settings that give the same prices."""

from dataclasses import replace

import numpy as np
import pandas as pd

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
from ..settings import ABOUT_THE_DATA, DEFAULTS, Values

NAME = "Shared network"


def numbered(network: Network, values: Values, *others: Network) -> tuple[Network, Values]:
    """Return a trimmed network with numbers for its clients and for the groups in its text columns.

    The numbers sort as the names did, because that order settles how an undirected tie is pointed. Each client and
    group has the same number in the `others`, which are other versions of the network.
    """
    everyone = pd.concat([each.clients for each in (network, *others)])
    all_ids = everyone.index.unique()
    id_of = dict(zip(all_ids, _numbers_for(all_ids, ""), strict=True))
    ids = [id_of[client] for client in network.ids]
    marks = {answered_column(network), *(network.roles.get(role) for role in YES_NO_ROLES)}
    table = network.clients.drop(columns="label", errors="ignore")
    texts = [name for name in table if table[name].dtype.kind != "f" and name not in marks]
    groups = {name: _groups_in(everyone[name]) for name in texts}
    for name, group_of in groups.items():
        table[name] = table[name].map(group_of).astype("str")
    table.index = bare_clients(ids).index
    contracts = network.contracts and _without_quotations(network.contracts)
    positions = network.positions and _renumbered(network.positions.of(network.ids), table.index)
    stopped = tuple(id_of[client] for client in network.stopped)
    after = replace(network, clients=table, name=NAME, contracts=contracts, positions=positions, stopped=stopped)
    return after, {**values, **_choices(network, values, ids, groups), "kept": numbered_curves(values, network.name)}


def _numbers_for(texts: pd.Index, prefix: str) -> list[str]:
    ranks = np.argsort(np.asarray(texts.argsort())) + 1
    width = len(str(len(texts)))
    return [f"{prefix}{rank:0{width}d}" for rank in ranks.tolist()]


def _groups_in(column: pd.Series) -> dict[str, str]:
    """Return a numbered group for each text. Texts that differ only in case share one, and “n/a” and its like stay."""
    texts = [text for text in column.dropna().unique() if isinstance(text, str)]
    keys = {text: text if column.name == "vendor" else text.lower() for text in texts}
    distinct = pd.Index(sorted(set(keys.values()) - set(NO_VALUE)), dtype="str")
    group_of = dict(zip(distinct, _numbers_for(distinct, "Group "), strict=True))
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
    return tuple(f"{group}={shares[key]}" for group, key in keys.items() if key in shares)


def numbered_curves(values: Values, shared_name: str = "") -> tuple[str, ...]:
    """Return the kept curves without the names of the user's files, clients and curves."""
    entries = []
    network_names = {shared_name: NAME}
    for entry in values["kept"]:
        kept = parse_kept(entry, LOCAL)
        if curve := kept.figures:
            name = network_names.setdefault(curve.network, f"Network {len(network_names)}")
            public = {key: value for key, value in curve.settings.items() if key not in ABOUT_THE_DATA}
            plain_values = {**DEFAULTS, "network": kept.values["network"], "rewired": kept.values["rewired"]}
            kept = replace(kept, values=plain_values, figures=replace(curve, network=name, settings=public), file="")
        entries.append(replace(kept, name="").entry())
    return tuple(entries)
