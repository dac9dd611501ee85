"""A scene and its paints as the plain data that the browser's network view takes.

It comes as two JSON texts: the structure, which stays put, and the style, which follows the settings.
"""

import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Mask, Vector
from ..competition.contest import Contest
from ..insurance.outlook import Insurance
from ..pricing.plan import Plan
from . import measures
from .colours import Paint, categorical, diverging, relative_size, sequential
from .scene import Scene

UNIT = 20  # drawing units between neighbouring clients
LONGEST_LABEL = 80


def vis_script() -> str:
    """The vis-network library inside pyvis. pyvis's own page template is not used, as it loads from a CDN."""
    spec = find_spec("pyvis")
    assert spec and spec.origin
    return max(Path(spec.origin).parent.glob("lib/vis-*/vis-network.min.js")).read_text(encoding="utf-8")


def structure(scene: Scene) -> str:
    """Positions, labels and ties, as JSON."""
    x, y = (np.round(axis * UNIT).astype(int).tolist() for axis in (scene.points.real, scene.points.imag))
    labels = [label[:LONGEST_LABEL] for label in scene.network.labels[scene.shown].tolist()]
    data: dict[str, Any] = {"key": scene.digest, "renderer": scene.renderer, "x": x, "y": y, "labels": labels}
    data |= {"clients": scene.shown.tolist(), "sources": scene.sources.tolist(), "targets": scene.targets.tolist()}
    data["outside"] = scene.network.outside[scene.shown].astype(int).tolist()
    if scene.renderer == "pyvis":
        data["vis"] = _pyvis_data(scene, x, y)
    return json.dumps(data, separators=(",", ":"))


def style(
    scene: Scene,
    paints: list[Paint],
    size_title: str,
    sizes: Vector,
    facts: list[tuple[str, Vector, str]],
    lit: Mask | None = None,
) -> str:
    """`sizes`, `lit` and the values in `facts` (name, values, currency) have an entry for every client."""
    shown = scene.shown
    smallest, largest = (
        (0.14, 0.26)
        if len(shown) < 10
        else (0.28, 0.55)
        if len(shown) < 40
        else (0.32, 0.85)
        if len(shown) < 400
        else (0.36, 1.2)
    )
    data = {
        "panels": [
            {
                "title": p.title,
                "palette": p.palette,
                "codes": p.codes.tolist(),
                "legend": p.legend,
                "gradient": p.gradient,
            }
            for p in paints
        ],
        "radii": np.round(UNIT * (smallest + (largest - smallest) * relative_size(sizes[shown]) ** 2), 1).tolist(),
        "sizeTitle": size_title,
        "facts": [{"name": name, "values": _short(values[shown]), "currency": unit} for name, values, unit in facts],
        "lit": None if lit is None else lit[shown].astype(int).tolist(),
    }
    return json.dumps(data, separators=(",", ":"))


def plan_facts(plan: Plan) -> list[tuple[str, Vector, str]]:
    """What the tooltip says of a client."""
    facts = [("Price", "price", plan.market.currency), ("Centrality", "centrality", ""), ("Usage", "usage", "")]
    facts[1:1] = [("Change from today (%)", "change", "")] * (plan.book.today is not None)
    return [(name, measures.values_of(plan, key).to_numpy(), currency) for name, key, currency in facts]


def plan_style(scene: Scene, plan: Plan, baseline: Plan, second: str = "price") -> str:
    """By centrality, and by price or another measure."""
    paints = [measures.paint(plan, key, baseline, scene.shown) for key in ("centrality", second)]
    return style(scene, paints, plan.market.centrality_title, plan.market.centrality, plan_facts(plan))


def same_price(scene: Scene, plan: Plan) -> str | None:
    """Why a part of the network may be all one colour: a floor can hold every one of its most central clients."""
    drawn, (lowest, highest) = plan.prices[scene.shown], plan.price_range
    if len(drawn) == plan.market.size or lowest == highest or not np.allclose(drawn, drawn[0], rtol=1e-9, atol=0):
        return None
    each, low, high = (plan.market.money(price) for price in (drawn[0], lowest, highest))
    return f"All of those shown pay {each}. Prices in the whole list run from {low} to {high}."


def contest_style(scene: Scene, contest: Contest, uniform: Plan) -> str:
    """By vendor and by price. Where clients can switch they have no vendor, so by price alone."""
    market, shown = contest.market, scene.shown
    centre, listed = uniform.typical_price, contest.book.listed
    prices, usage = (np.where(listed, values, np.nan) for values in (contest.prices, contest.usage))
    title = f"Price, around a monopoly's single price of {market.money(centre)}"
    paints = [diverging(title, prices[shown], centre, market.currency)]
    if contest.owner is not None:
        vendors = pd.Series(np.array(contest.vendors)[contest.owner]).where(listed)
        paints.insert(0, categorical("Vendor", vendors.iloc[shown], list(contest.vendors)))
    facts = [("Price", prices, market.currency), ("Usage", usage, "")]
    return style(scene, paints, market.centrality_title, market.centrality, facts)


def claims_paint(scene: Scene, insurance: Insurance) -> Paint:
    """By the claims that each firm causes in others."""
    return sequential("Claims caused in others, a year", insurance.caused[scene.shown])


def claims_style(scene: Scene, insurance: Insurance) -> str:
    """The same, for the view."""
    paints, customers = [claims_paint(scene, insurance)], insurance.model.customers
    own = np.where(customers, 100 * insurance.before.chances, np.nan)
    facts = [("Claims caused a year", insurance.caused, ""), ("Own chance of a claim (%)", own, "")]
    return style(scene, paints, paints[0].title, insurance.caused, facts)


def bare_style(scene: Scene) -> str:
    """A style that needs no prices."""
    ties = scene.network.ties
    given, received = np.diff(ties.indptr) * 1.0, np.bincount(ties.indices, minlength=ties.shape[0]) * 1.0
    paint = measures.paint_by_ties(scene.network, scene.shown)
    return style(scene, [paint], paint.title, given, [("Influences", given, ""), ("Influenced by", received, "")])


def _short(values: Vector) -> list[float | None]:
    return [float(f"{value:.6g}") if value == value else None for value in values.tolist()]


def _pyvis_data(scene: Scene, x: list[int], y: list[int]) -> dict[str, Any]:
    from pyvis.edge import Edge
    from pyvis.network import Network

    graph = Network(directed=True, cdn_resources="in_line")
    for index, is_outside in enumerate(scene.network.outside[scene.shown]):
        graph.add_node(index, shape="square" if is_outside else "dot", x=x[index], y=y[index])
    for node in graph.nodes:  # the view writes names itself, as text and where they fit
        del node["label"], node["color"]
    # add_edge searches the lists of nodes and edges on every call.
    graph.edges = [
        Edge(source, target, directed=True, **({"arrows": "to, from"} if mutual else {})).options
        for source, target, mutual in zip(scene.sources.tolist(), scene.targets.tolist(), scene.mutual, strict=True)
    ]
    graph.toggle_physics(False)
    nodes, edges, *_, options = graph.get_network_data()
    return {"nodes": nodes, "edges": edges, "physics": json.loads(options)["physics"]["enabled"]}
