"""Finding clients by name. The search reaches every client, drawn or not."""

import numpy as np

from ...networks.network import Network
from ...pricing.plans.plan import Plan
from ...pricing.summaries.listing import matching


def find(network: Network, client_id: str) -> int | None:
    """Return where the client stands in the network, or None if it has no such id."""
    return int(network.ids.get_loc(client_id)) if client_id and client_id in network.ids else None


def position(plan: Plan, client_id: str) -> int:
    """Where the client stands in the network. If there is no such id, the most central one with a price."""
    found = find(plan.market.network, client_id)
    if found is not None:
        return found
    return int(np.where(plan.rulebook.listed, plan.market.centrality, -np.inf).argmax())


def candidates(network: Network, query: str, at_most: int) -> dict[str, str]:
    """Ids and display names of matching clients: exact matches first, then the best connected."""
    wanted = query.strip().lower()
    found = np.flatnonzero(matching(network, query))
    exact = (network.ids[found].str.lower() == wanted) | (network.labels[found].str.lower() == wanted)
    contact_counts = np.diff(network.contacts.indptr)[found]
    found = found[np.lexsort((-contact_counts, ~exact))][:at_most]
    return {network.ids[client]: display_name(network, client) for client in found.tolist()}


def display_name(network: Network, client: int) -> str:
    """Labels need not be unique, so the id goes with them."""
    label = network.labels[client]
    client_id = network.ids[client]
    return label if label == client_id else f"{label} ({client_id})"
