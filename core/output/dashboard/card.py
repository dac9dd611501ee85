"""The selected client's reasons, as texts for the panel beside the maps."""

from typing import Any

import numpy as np
import pandas as pd

from ...base import words
from ...pricing.schemes import INDIVIDUAL
from ...studies.clients.explanation import Explanation, explain
from ..maps.encoding import to_json
from ..maps.measures import Measures
from ..maps.scene import Scene

_LINEAR_HEADINGS = ("Adds to its markup", "Adds to its discount")
_CHURN_HEADINGS = ("Worth to it, a unit", "Adds to its protection worth")


def card_json(scene: Scene, measures: Measures, client: int) -> str:
    """Return the sentence, the figures and the contacts of the client at this position in the network."""
    card: dict[str, Any] = {
        "name": measures.network.labels[client][: words.MAX_NAME_LENGTH],
        "figures": [],
        "tables": [],
    }
    if measures.plan is None:
        return to_json(card | {"summary": "It has no price at these settings.", "notes": []})
    explanation = explain(measures.plan, client)
    card |= {"summary": explanation.summary(), "notes": [" · ".join(explanation.details())]}
    if client not in scene.shown:
        card["notes"].insert(0, "It is not on the maps. To see it, choose a step around it under “Size and filter”.")
    if measures.rulebook.listed[client]:
        card |= {"figures": _figures(explanation), "tables": _tables(explanation, scene)}
        card["notes"].insert(0, _caveat(explanation))
    return to_json(card)


def _figures(explanation: Explanation) -> list[tuple[str, str, str]]:
    """Return the title, value and meaning of each of the client's figures."""
    plan = explanation.plan
    client = explanation.client
    market = plan.market
    at_risk = "–" if explanation.at_risk is None else market.money(explanation.at_risk)
    return [
        ("Bonacich rank", f"{explanation.rank:,} of {int(plan.rulebook.listed.sum()):,}", "By Bonacich centrality."),
        ("Usage", f"{words.amount(plan.usage[client])} {market.assumptions.unit}".strip(), "What it buys."),
        ("Spend", market.money(plan.spend[client]), "Price times usage."),
        (
            "Protection worth",
            market.money(plan.credit[client]),
            "What you earn from other clients for each further unit that this one buys.",
        ),
        ("Profit at risk", at_risk, "What you lose if it stops buying, with the best prices for all who remain."),
    ]


def _tables(explanation: Explanation, scene: Scene) -> list[dict[str, Any]]:
    """Return the tables of whom the client protects and who protects it. A row ends with a position on the map."""
    market = explanation.plan.market
    markup, discount = _LINEAR_HEADINGS if explanation.plan.rulebook.demand.is_linear else _CHURN_HEADINGS
    sides = (("Protects", discount, explanation.protected), ("Protected by", markup, explanation.protectors))
    tables = []
    for title, heading, contacts in sides:
        on_the_map = pd.Index(scene.shown).get_indexer(np.asarray(contacts.index)).tolist()
        names = [name[: words.MAX_NAME_LENGTH] for name in contacts["client"]]
        rows = list(zip(names, map(market.money, contacts["amount"]), on_the_map, strict=True))
        if rows:
            tables.append({"headings": [title, heading], "rows": rows})
    return tables


def _caveat(explanation: Explanation) -> str:
    """Return a note on how to read the tables of contacts, or nothing if they need none."""
    plan = explanation.plan
    if explanation.protected.empty and explanation.protectors.empty:
        return "It has no tie to a client that buys, so it has no markup and no discount."
    if not plan.rulebook.common:
        return "The lists show what pulls its price up and down before any rule."
    if plan.scheme_type is not INDIVIDUAL or plan.rulebook.in_force:
        return "The lists are for ideal prices: individual, with no floor or cap."
    return ""
