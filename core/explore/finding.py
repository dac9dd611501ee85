"""Finding clients by name, by a filter, or by their distance from one client. All of it reaches every client."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import words
from ..arrays import Mask
from ..drawing import measures
from ..drawing.scene import Scene, scene_of
from ..networks.network import Network
from ..pricing.listing import PAGE_ROWS, matching
from ..pricing.plan import Plan

MOST_NEIGHBOURS = 400
MOST_GROUPS = 300


@dataclass(frozen=True)
class Filter:
    """A range of a numeric measure, or one group of any other."""

    measure: str
    low: float | None = None
    high: float | None = None
    group: str = ""

    def passes(self, plan: Plan) -> Mask:
        values = measures.values_of(plan, self.measure)
        if values.dtype.kind != "f":
            return (values == self.group).to_numpy(bool)
        return values.between(
            -np.inf if self.low is None else self.low, np.inf if self.high is None else self.high
        ).to_numpy()


def position(plan: Plan, client_id: str) -> int:
    """Where the client stands in the network. If there is no such id, the most central one with a price."""
    found = int(plan.market.network.ids.get_indexer([client_id])[0])
    return found if found >= 0 else int(np.where(plan.book.listed, plan.market.centrality, -np.inf).argmax())


def candidates(network: Network, query: str, most: int) -> dict[str, str]:
    """Ids and display names of matching clients: exact matches first, then the best connected."""
    wanted = query.strip().lower()
    found = np.flatnonzero(matching(network, query))
    exact = (network.ids[found].str.lower() == wanted) | (network.labels[found].str.lower() == wanted)
    found = found[np.lexsort((-np.diff(network.contacts.indptr)[found], ~exact))][:most]
    return {network.ids[client]: display_name(network, client) for client in found.tolist()}


def display_name(network: Network, client: int) -> str:
    """Labels need not be unique, so the id goes with them."""
    label, client_id = network.labels[client], network.ids[client]
    return label if label == client_id else f"{label} ({client_id})"


def groups(plan: Plan, measure: str) -> list[str]:
    return list(measures.values_of(plan, measure).value_counts().index[:MOST_GROUPS])


def filtered(plan: Plan, chosen: Filter) -> tuple[int, pd.DataFrame]:
    """How many clients pass, and the most central of them."""
    passing = plan.table()[chosen.passes(plan)[plan.book.listed]]
    return len(passing), passing.nlargest(PAGE_ROWS, "centrality")


def neighbourhood(network: Network, client: int, steps: int) -> Scene:
    """The clients within so many ties, in either direction. If they are too many, the nearest and best connected."""
    distance = np.where(np.arange(network.size) == client, 0, steps + 1)
    for step in range(1, steps + 1):
        distance[(network.contacts @ (distance < step) > 0) & (distance > step)] = step
    near = np.flatnonzero(distance <= steps)
    shown = near[np.lexsort((-np.diff(network.contacts.indptr)[near], distance[near]))][:MOST_NEIGHBOURS]
    note = f"{words.count(len(near) - 1, 'client is', 'clients are')} within {words.count(steps, 'step')}."
    note = "This client has no ties." if len(near) == 1 else note
    note += f" The {MOST_NEIGHBOURS} nearest and best connected are shown." * (len(near) > len(shown))
    return scene_of(network, np.sort(shown), (note,))
