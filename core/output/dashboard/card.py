"""The selected client's reasons, as texts for the panel beside the maps."""

from typing import Any

import numpy as np

from ...base import words
from ...base.arrays import Indices
from ...pricing.schemes import INDIVIDUAL
from ...studies.clients.explanation import Explanation, explain
from ..maps.encoding import MAX_LABEL_LETTERS, to_json
from ..maps.measures import Measures
from ..maps.scene import Scene

STOPPED = "It has stopped buying, so its dependants get nothing from it."
UNPRICED = "It has no price at these settings."
_LINEAR_HEADINGS = ("Adds to its markup", "Adds to its discount")
_CHURN_HEADINGS = ("Worth to it, a unit", "Adds to its protection worth")


def card_json(scene: Scene, measures: Measures, client: int) -> str:
    """Return the sentence, the figures and the contacts of the client at this position in the network."""
    card: dict[str, Any] = {
        "name": measures.network.labels[client][: words.MAX_NAME_LENGTH],
        "id": measures.network.ids[client][:MAX_LABEL_LETTERS],
        "figures": [],
        "tables": [],
        "fields": _fields(measures, client),
        "questions": _questions(measures, client),
    }
    if measures.network.is_stopped[client]:
        return to_json(card | {"summary": STOPPED, "notes": []})
    if measures.plan is None:
        return to_json(card | {"summary": UNPRICED, "notes": []})
    explanation = explain(measures.plan, client)
    places = scene.places()
    card |= reasons_data(explanation, places)
    if places[client] < 0:
        card["notes"].append("It is not on the maps. To see it, choose a step around it under “Size and filter”.")
    card["notes"].append(" · ".join(explanation.details()))
    return to_json(card)


def reasons_data(explanation: Explanation, places: Indices, hides_cost: bool = False) -> dict[str, Any]:
    """Return a client's sentence, figures, contacts and notes. `places` are all clients' positions on the maps.

    With `hides_cost` it has only the rank among the figures, and the contacts have no amounts.
    """
    summary = explanation.summary(with_parts=not hides_cost)
    if not explanation.plan.rulebook.listed[explanation.client]:
        return {"summary": summary, "notes": []}
    figures = _figures(explanation)
    return {
        "summary": summary,
        "figures": figures[:1] if hides_cost else figures,
        "tables": _tables(explanation, places, hides_cost),
        "notes": [] if hides_cost else [_caveat(explanation)],
    }


def _fields(measures: Measures, client: int) -> list[dict[str, Any]]:
    """Return the figures that the user can give the client, each with its own value and what stands in for none."""
    market = measures.rulebook.market
    given = market.assumptions
    if market.fit:
        fields = [("price", "Price today", ""), ("usage", "Usage today", "")]
    else:
        fields = [("alpha", "Base demand (α)", f"{given.alpha:g}"), ("beta", "Saturation (β)", f"{given.beta:g}")]
    values = [float(market.network.figure(column)[client]) for column, _, _ in fields]
    values = [round(value, 2) if market.fit and value >= 1 else value for value in values]  # a mean over products
    return [
        {"column": column, "title": title, "value": None if np.isnan(value) else value, "otherwise": otherwise}
        for (column, title, otherwise), value in zip(fields, values, strict=True)
    ]


def _questions(measures: Measures, client: int) -> list[tuple[str, str, str]]:
    """Return the ways in which the client could go, each as its kind, its question and its meaning."""
    market = measures.rulebook.market
    if market.size == 1:
        return []
    if market.fit:
        removal = "The book is fitted as if it had never been there."
    elif market.assumptions.weights == "raw":
        removal = "Its ties go with it."
    else:
        removal = "Its dependants' other ties take its share."
    questions = [("remove", "What if it is removed?", removal)]
    if market.network.is_stopped[client]:
        return [("resume", "What if it buys again?", ""), *questions]
    if measures.rulebook.listed[client]:
        meaning = "Its dependants keep the tie, and get nothing from it. What you lose is its profit at risk."
        return [("stop", "What if it stops buying?", meaning), *questions]
    return questions


def _figures(explanation: Explanation) -> list[tuple[str, str, str]]:
    """Return the title, value and meaning of each of the client's figures."""
    plan = explanation.plan
    client = explanation.client
    market = plan.market
    figures = [
        ("Bonacich rank", f"{explanation.rank:,} of {int(plan.rulebook.listed.sum()):,}", "By Bonacich centrality."),
        ("Usage", f"{words.amount(plan.usage[client])} {market.assumptions.unit}".strip(), "What it buys."),
        ("Spend", market.money(plan.spend[client]), "Price times usage."),
        (
            "Protection worth",
            market.money(plan.credit[client]),
            "What you earn from other clients for each further unit that this one buys.",
        ),
    ]
    if explanation.at_risk is not None:
        meaning = "What you lose if it stops buying, with the best prices for all who remain."
        figures.append(("Profit at risk", market.money(explanation.at_risk), meaning))
    return figures


def _tables(explanation: Explanation, places: Indices, hides_cost: bool) -> list[dict[str, Any]]:
    """Return the tables of whom the client protects and who protects it. A row ends with a position on the map."""
    currency = explanation.plan.market.currency
    markup, discount = _LINEAR_HEADINGS if explanation.plan.rulebook.demand.is_linear else _CHURN_HEADINGS
    sides = (
        ("Protects", discount, explanation.protected, False),
        ("Probably protects", discount, explanation.protected, True),
        ("Protected by", markup, explanation.protectors, False),
        ("Probably protected by", markup, explanation.protectors, True),
    )
    tables = []
    for title, heading, contacts, are_likely in sides:
        rows = [
            (
                name[: words.MAX_NAME_LENGTH],
                "" if hides_cost else words.amount(float(amount), currency),
                -1 if position < 0 else int(places[position]),
            )
            for name, amount, position, is_likely in contacts
            if is_likely == are_likely
        ]
        if rows:
            tables.append({"headings": [title, "" if hides_cost else heading], "rows": rows})
    return tables


def _caveat(explanation: Explanation) -> str:
    """Return a note on how to read the tables of contacts, or nothing if they need none."""
    plan = explanation.plan
    if not explanation.protected and not explanation.protectors:
        return "It has no tie to a client that buys, so it has no markup and no discount."
    if not plan.rulebook.common:
        return "The lists show what pulls its price up and down before any rule."
    if plan.scheme_type is not INDIVIDUAL or plan.rulebook.in_force:
        return "The lists are for ideal prices: individual, with no floor or cap."
    return ""
