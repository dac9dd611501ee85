"""Every drawn client's reasons at one μ, for a saved page."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Indices
from ...markets.rules.rulebook import Rulebook
from ...markets.rules.rules import Rule
from ...pricing.plans.reasons import reasons
from ...studies.clients.at_risk import all_at_risk, ranks
from ...studies.clients.explanation import explain_all
from ..dashboard.card import STOPPED, UNPRICED, reasons_data
from ..maps.encoding import packed
from ..maps.measures import Measures
from ..maps.scene import Scene

# In a crowd, only so many clients get full reasons, which take about 100 bytes a client and a step.
EXPLAINED_IN_A_CROWD = 500
THINNED = f"To keep this page small, only the {EXPLAINED_IN_A_CROWD} most central clients list their contacts."
_NO_CUSTOMER = "It is not a customer, so it has no price."


def fully_explained(scene: Scene, measures: Measures) -> Indices:
    """Return the positions in the network of the clients that get full reasons."""
    if not scene.is_crowd:
        return scene.shown
    return scene.shown[np.argsort(-measures.centrality[scene.shown], kind="stable")[:EXPLAINED_IN_A_CROWD]]


def all_reasons(scene: Scene, measures: Measures, explained: Indices) -> dict[str, Any]:
    """Return a sentence for each drawn client, and full reasons for those `explained`, by their place on the maps."""
    network = measures.network
    plan = measures.plan
    sentences = np.full(network.size, UNPRICED, object)
    full = {}
    if plan is not None:
        worded = reasons(plan)
        texts = [_without_floor(text, plan.rulebook) if measures.hides_cost else text for text in worded.categories]
        sentences = np.where(plan.rulebook.listed, np.array(texts, object)[worded.codes], _NO_CUSTOMER)
        places = scene.places()
        rank = ranks(measures.centrality, plan.rulebook)
        at_risk = None if measures.hides_cost else all_at_risk(plan.rulebook)
        for explanation in explain_all(plan, explained[~network.is_stopped[explained]]):
            client = explanation.client
            loss = None if at_risk is None else float(at_risk[client])
            shown = replace(explanation, reason=sentences[client], rank=int(rank[client]), at_risk=loss)
            full[int(places[client])] = reasons_data(shown, places, measures.hides_cost)
    sentences[network.is_stopped] = STOPPED
    codes, distinct = pd.factorize(sentences[scene.shown])
    return {
        "full": full,
        "sentences": distinct.tolist(),
        "codes": packed(codes, "u1" if len(distinct) <= 256 else "u4"),
        "note": THINNED if scene.is_crowd else "",
    }


def _without_floor(sentence: str, rulebook: Rulebook) -> str:
    """Return a reason without the floor's amount or column, as a floor is often the cost."""
    return sentence.replace(f" ({rulebook.stated(Rule.FLOOR)})", "")
