"""The table by group: clients, mean price, mean centrality and profit."""

from collections.abc import Collection

import pandas as pd

from ..drawing.measures import COLUMN, GROUP, Measures, holds_codes
from ..drawing.picture import Fact
from ..markets.selection import group_columns
from ..networks.network import Network
from .look import Look

MAX_ROWS = 500


def grouping_for(network: Network, groups: Collection[str], look: Look, chosen: str) -> str:
    """Return the key of the table's groups: the chosen one, or the map's, or the likeliest. Empty if there is none."""
    from_texts = [COLUMN + name for name in group_columns(network)]
    from_codes = [GROUP + name for name in network.clients if holds_codes(network, name)]
    return next((key for key in (chosen, look.colour, *from_texts, *from_codes) if key in groups), "")


def group_table(measures: Measures, key: str, centrality: str) -> tuple[list[str | None], list[Fact]]:
    """Return the groups of the clients with a price, the largest first, and their figures.

    The group None holds the clients that have no group, and those of the groups that are too small to get a row.
    """
    means = {"price": "Mean price"} if measures.has_prices else {}
    if measures.rulebook.today is not None:
        means["change"] = "Mean change"
    means[centrality] = "Mean centrality" if centrality == "centrality" else f"Mean {measures.figures[centrality]}"
    listed = measures.rulebook.listed
    clients = pd.DataFrame({name: measures.values(name) for name in (*means, "profit")})[listed]
    groups = measures.values(key)[listed]
    largest = groups.value_counts().index[:MAX_ROWS]
    positions = largest.get_indexer(groups)
    positions[positions < 0] = len(largest)
    by_group = clients.groupby(positions)
    facts = [Fact("Clients", by_group.size().to_numpy(float), "#")]
    for name, title in means.items():
        facts.append(Fact(title, by_group[name].mean().to_numpy(), "" if name == "degree" else measures.unit(name)))
    facts.append(Fact("Profit", by_group["profit"].sum(min_count=1).to_numpy(), measures.unit("profit")))
    return [*largest, None][: by_group.ngroups], facts
