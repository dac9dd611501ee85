"""The table by group: clients, mean price, mean centrality and profit."""

from collections.abc import Collection

import numpy as np

from ...markets.rules.selection import group_columns
from ...networks.network import Network
from ..maps.measures import COLUMN, GROUP, Measures, holds_codes
from ..maps.picture import Fact
from .view_options import ViewOptions

MAX_ROWS = 500


def grouping_for(network: Network, groups: Collection[str], view: ViewOptions, chosen: str) -> str:
    """Return the key of the table's groups: the chosen one, or the map's, or the likeliest. Empty if there is none."""
    from_texts = [COLUMN + name for name in group_columns(network)]
    from_codes = [GROUP + name for name in network.clients if holds_codes(network, name)]
    return next((key for key in (chosen, view.colour, *from_texts, *from_codes) if key in groups), "")


def group_table(measures: Measures, key: str, centrality: str) -> tuple[list[str | None], list[Fact]]:
    """Return the groups of the clients with a price, the largest first, and their figures.

    The group None holds the clients that have no group, and those of the groups that are too small to get a row.
    """
    means = {"price": "Mean price"} if measures.has_prices else {}
    if measures.rulebook.today is not None:
        means["change"] = "Mean change"
    means[centrality] = "Mean centrality" if centrality == "centrality" else f"Mean {measures.figures[centrality]}"
    listed = measures.rulebook.listed
    groups = measures.values(key)[listed]
    largest = groups.value_counts().index[:MAX_ROWS]
    rows = largest.get_indexer(groups)
    rows[rows < 0] = len(largest)
    counts = np.bincount(rows)
    facts = [Fact("Clients", counts.astype(float), "#")]
    for name, title in means.items():
        values = measures.values(name).to_numpy(float)[listed]
        is_known = np.isfinite(values)
        known = np.bincount(rows, is_known)
        mean = np.bincount(rows, np.where(is_known, values, 0)) / np.where(known > 0, known, np.nan)
        facts.append(Fact(title, mean, "" if name == "degree" else measures.unit(name)))
    profits = np.bincount(rows, measures.values("profit").to_numpy(float)[listed])
    facts.append(Fact("Profit", profits.astype(float), measures.unit("profit")))
    return [*largest, None][: len(counts)], facts
