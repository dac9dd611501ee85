"""The sentences that stand beside the first screen's pictures."""

import numpy as np

from ...base import words
from ...markets.rules.rulebook import Rulebook
from ...pricing.schemes import INDIVIDUAL
from ...pricing.summaries import wording
from ...studies.curves.curve import ABOUT_MU, UNDER_CHURN, UNDER_RULES, UNDIRECTED
from ..maps.measures import Measures
from .steps import MAX_BOUNDED_CLIENTS, PricingInputs
from .view_options import Filter, ViewOptions

_IDEA = (
    "When a client buys security, its contacts gain too. So each client gets its own price: a discount if it protects "
    "others, and a markup if it is protected."
)
HOW_TO_BEGIN = "Click to add a client. Then drag from it to each client that it protects, or to an empty place."
_OTHER_PLAN = "P0, P1 and the curve are for individual prices."
_BOTH_WAYS = "The ties of this network run both ways. Drag μ to point each from the client with more contacts."
_RATIO = (
    "P1 is your profit if you price by the network, and P0 if you ignore it. The lower the ratio P0/P1, the more "
    "knowing the network is worth. Move μ if you are unsure which way influence runs."
)
_OF_THE_TIES = (
    "Bonacich centrality counts a client's contacts, their contacts and so on, each step worth less than the last. "
    "Here every client counts alike. The prices also weigh what each one pays and uses."
)
_OTHER_CENTRALITIES = {
    "degree": "Degree is a client's number of contacts. It is here for comparison: prices follow Bonacich centrality.",
    "pagerank": "In PageRank each client votes for those that protect it, and the mean is 1. It is here for "
    "comparison: prices follow Bonacich centrality.",
}


def dashboard_texts(measures: Measures, inputs: PricingInputs, view: ViewOptions, chosen: Filter) -> dict[str, str]:
    """Return each text under the name by which core/output/view/dashboard/dashboard.js asks for it."""
    market = measures.rulebook.market
    is_stand_in = measures.plan is not None and measures.plan.scheme != inputs.request.scheme
    filtered = chosen.summary(measures)
    return {
        "intro": " ".join([filtered, *market.mu_notes, *market.fill_in_notes]) if filtered else _intro(measures),
        "preview": "Until you let go, these are individual prices." if is_stand_in else "",
        "curve": "\n\n".join(_about_the_curve(measures)),
        "noCurve": "" if inputs.is_swept else "A network this large is swept only on the Curves page.",
        "centrality": _OTHER_CENTRALITIES.get(view.centrality) or _about_bonacich(measures),
    }


def _about_bonacich(measures: Measures) -> str:
    return _OF_THE_TIES if measures.hides_cost else wording.centrality_meaning(measures.rulebook.market)


def _intro(measures: Measures) -> str:
    """Return the text above the maps when no filter is set."""
    market = measures.rulebook.market
    if measures.plan is None:
        return "There are no prices at these settings. The first map still shows who is central."
    sentences = [*market.mu_notes, *market.fill_in_notes]
    if no_gain := wording.why_no_gain(measures.rulebook):
        sentences.append(no_gain)
    if market.network.undirected and not market.is_turned:
        sentences.append(_BOTH_WAYS)
    if sentences:
        return " ".join(sentences)
    if market.fit:
        return _about_the_fit(measures.rulebook)
    return _IDEA if measures.plan.scheme_type is INDIVIDUAL else _OTHER_PLAN


def _about_the_fit(rulebook: Rulebook) -> str:
    text = "Fitted to today's prices and usage."
    if rulebook.todays_outcome and (chances := rulebook.leaving(rulebook.todays_outcome)) is not None:
        text += f" At today's prices, {words.leavers(float(chances.sum()))} customers leave in a year."
    return text


def _about_the_curve(measures: Measures) -> list[str]:
    rulebook = measures.rulebook
    paragraphs = [_RATIO, ABOUT_MU]
    if rulebook.market.network.undirected:
        paragraphs.append(UNDIRECTED)
    if rulebook.market.churn:
        paragraphs.append(UNDER_CHURN)
    elif rulebook.market.fit:
        paragraphs.append("The curve keeps the fit at μ = 0, so it differs a little from the prices at another μ.")
    if not rulebook.is_open:
        paragraphs.append(UNDER_RULES)
    elif rulebook.market.size > MAX_BOUNDED_CLIENTS:
        paragraphs.append("For a network this large, the bounds are on the Curves page.")
    return paragraphs


def caption(rulebook: Rulebook) -> str:
    """Return the network's name and the main settings, for a saved figure. A vendor's cost is left out."""
    market = rulebook.market
    given = market.assumptions
    if market.fit:
        peer_share = f"peer share {100 * market.peer_share:.3g}%"
        parts = ["fitted to today's prices", f"ε = {given.elasticity:.3g}", peer_share]
    else:
        parts = [
            f"{symbol} by client" if market.network.has(name) else f"{symbol} = {getattr(given, name):g}"
            for name, symbol in (("alpha", "α"), ("beta", "β"))
        ]
        if not market.network.is_book:
            parts.append(f"c = {market.cost:g}" if np.ndim(market.cost) == 0 else "c by client")
        parts.append(f"strength {market.strength:.3g}")
    if not rulebook.is_open:
        parts.append("under rules")
    return f"{words.shortened(market.network.name)}: {', '.join(parts)}."
