"""The Explore page's choices as a style for the network view."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..competition import owners
from ..competition.structure import MarketStructure
from ..pricing.plan import Plan
from . import colours, measures, picture
from .filters import Filter
from .scene import Scene

BOTH = "both"
VENDOR = "vendor"


@dataclass(frozen=True)
class Look:
    """The measures that colour and size a picture, its filter, and how vendors are assigned."""

    colour: str
    size: str
    filter: Filter | None
    structure: MarketStructure


def colour_choices(plan: Plan) -> dict[str, str]:
    """Without a vendor column, vendors are those that the Competition page assigns."""
    choices = {BOTH: "Centrality and price", **measures.available(plan)}
    if not plan.market.network.has("vendor"):
        choices[VENDOR] = "Vendor, as assigned for competition"
    return choices


def explore_style(scene: Scene, plan: Plan, baseline: Plan, look: Look) -> str:
    """The style for the network view, as JSON."""
    if look.colour == VENDOR:
        owner, names = owners.assign(plan.market.network, look.structure)
        vendors = pd.Series(np.array(names)[owner[scene.shown]])
        paints = [colours.categorical("Vendor", vendors, list(names))]
    else:
        keys = ("centrality", "price") if look.colour == BOTH else (look.colour,)
        paints = [measures.paint(plan, key, baseline, scene.shown) for key in keys]
    sizes = measures.values_of(plan, look.size).to_numpy(float)
    lit = look.filter.passes(plan) if look.filter else None
    facts = picture.plan_facts(plan)
    titles = measures.available(plan, numeric=True)
    for key in dict.fromkeys((look.colour, look.size)):
        if key in titles and key not in ("price", "change", "centrality", "usage"):
            facts.append((titles[key], measures.values_of(plan, key).to_numpy(float), ""))
    return picture.style(scene, paints, titles[look.size], sizes, facts, lit)
