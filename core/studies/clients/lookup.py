"""Finding clients by name. The search reaches every client, drawn or not."""

import numpy as np

from ...networks.network import Network
from ...pricing.plans.plan import Plan
from ...pricing.summaries.listing import matching


def find(network: Network, client_id: str) -> int | None:
    """Return where the client stands in the network, or None if it has no such id."""
    return int(network.ids.get_loc(client_id)) if client_id and client_id in network.ids else None


def position(plan: Plan, client_id: str) -> int:
    """Return where the client stands in the network. An unknown id gives the most central client with a price."""
    client = find(plan.market.network, client_id)
    if client is not None:
        return client
    return int(np.where(plan.rulebook.listed, plan.market.centrality, -np.inf).argmax())


def candidates(network: Network, query: str, at_most: int) -> dict[str, str]:
    """Return the ids and display names of matching clients: exact matches first, then the best connected."""
    wanted = query.strip().lower()
    matches = np.flatnonzero(matching(network, query))
    exact = (network.ids[matches].str.lower() == wanted) | (network.labels[matches].str.lower() == wanted)
    contact_counts = np.diff(network.contacts.indptr)[matches]
    matches = matches[np.lexsort((-contact_counts, ~exact))][:at_most]
    return {network.ids[client]: display_name(network, client) for client in matches.tolist()}


def display_name(network: Network, client: int) -> str:
    """Return the client's label with its id, as labels need not be unique."""
    label = network.labels[client]
    client_id = network.ids[client]
    return label if label == client_id else f"{label} ({client_id})"
