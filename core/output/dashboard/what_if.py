"""What the first screen says of edits, and of who matters most, as data for the browser."""

from typing import Any

import numpy as np
import pandas as pd

from ...base import words
from ...pricing.plans.plan import Plan
from ...pricing.schemes import INDIVIDUAL
from ...studies.clients.at_risk import who_matters_most
from ...studies.what_if import Comparison
from ..maps.encoding import packed, to_json
from ..maps.scene import Scene

LARGEST_MOVES = 5


def what_if_data(comparison: Comparison, titles: tuple[str, ...], scene: Scene) -> dict[str, Any]:
    """Return the sentence, the edits and the largest moves. A move ends with its client's place on the map, or −1."""
    data: dict[str, Any] = {"sentence": comparison.sentence(titles), "edits": titles, "moves": [], "unit": ""}
    if comparison.change is None:
        return data
    clients = comparison.largest_moves(LARGEST_MOVES)
    moves = zip(_names(scene, clients), comparison.moves[clients].tolist(), _on_the_map(scene, clients), strict=True)
    return data | {"moves": list(moves), "unit": comparison.unit}


def ranking_json(plan: Plan, scene: Scene) -> str:
    """Return the table of who matters most."""
    ranking = who_matters_most(plan)
    note = "Profit at risk is what you lose if a client stops buying and all the others are priced again"
    note += "." if plan.scheme_type is INDIVIDUAL else ", with individual prices."
    rulebook = plan.rulebook
    if rulebook.step is not None or rulebook.keep is not None or rulebook.groups is not None:
        note += " It leaves out the price step, the business to keep and one change a group, which a what-if obeys."
    if not ranking.is_complete:
        note += (
            f" That takes a solve for each client, so it is given for {len(ranking.clients)} of the "
            f"{ranking.listed:,}: those that earn you most, counting what their protection brings from others."
        )
    facts = [
        ("Profit at risk", ranking.at_risk, plan.market.currency),
        ("Rank by profit at risk", np.arange(1, len(ranking.clients) + 1), "#"),
        ("By centrality", ranking.centrality_ranks, "#"),
        ("By degree", ranking.degree_ranks, "#"),
    ]
    return to_json(
        {
            "names": _names(scene, ranking.clients),
            "places": _on_the_map(scene, ranking.clients),
            "facts": [{"title": title, "values": packed(values, "f8"), "unit": unit} for title, values, unit in facts],
            "note": note,
        }
    )


def _names(scene: Scene, clients: np.ndarray) -> list[str]:
    return scene.network.labels[clients].str.slice(0, words.MAX_NAME_LENGTH).tolist()


def _on_the_map(scene: Scene, clients: np.ndarray) -> list[int]:
    return pd.Index(scene.shown).get_indexer(clients).tolist()
