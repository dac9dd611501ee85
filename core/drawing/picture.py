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
    x = np.round(scene.points.real * UNIT).astype(int).tolist()
    y = np.round(scene.points.imag * UNIT).astype(int).tolist()
    labels = [label[:LONGEST_LABEL] for label in scene.network.labels[scene.shown].tolist()]
    data: dict[str, Any] = {
        "key": scene.digest,
        "renderer": scene.renderer,
        "x": x,
        "y": y,
        "labels": labels,
        "clients": scene.shown.tolist(),
        "sources": scene.sources.tolist(),
        "targets": scene.targets.tolist(),
        "outside": scene.network.outside[scene.shown].astype(int).tolist(),
    }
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
    smallest, largest = _radius_range(len(shown))
    radii = UNIT * (smallest + (largest - smallest) * relative_size(sizes[shown]) ** 2)
    data = {
        "panels": [_panel(paint) for paint in paints],
        "radii": np.round(radii, 1).tolist(),
        "sizeTitle": size_title,
        "facts": [{"name": name, "values": _short(values[shown]), "currency": unit} for name, values, unit in facts],
        "lit": None if lit is None else lit[shown].astype(int).tolist(),
    }
    return json.dumps(data, separators=(",", ":"))


def _radius_range(clients: int) -> tuple[float, float]:
    """As shares of UNIT. A picture of few clients is enlarged more, so its dots start smaller."""
    if clients < 10:
        return 0.14, 0.26
    if clients < 40:
        return 0.28, 0.55
    if clients < 400:
        return 0.32, 0.85
    return 0.36, 1.2


def _panel(paint: Paint) -> dict[str, Any]:
    return {
        "title": paint.title,
        "palette": paint.palette,
        "codes": paint.codes.tolist(),
        "legend": paint.legend,
        "gradient": paint.gradient,
    }


def plan_facts(plan: Plan) -> list[tuple[str, Vector, str]]:
    """What the tooltip says of a client."""
    facts = [("Price", "price", plan.market.currency), ("Centrality", "centrality", ""), ("Usage", "usage", "")]
    if plan.rulebook.today is not None:
        facts.insert(1, ("Change from today (%)", "change", ""))
    return [(name, measures.values_of(plan, key).to_numpy(), currency) for name, key, currency in facts]


def plan_style(scene: Scene, plan: Plan, baseline: Plan, second: str = "price") -> str:
    """By centrality, and by price or another measure."""
    paints = [measures.paint(plan, key, baseline, scene.shown) for key in ("centrality", second)]
    return style(scene, paints, plan.market.centrality_title, plan.market.centrality, plan_facts(plan))


def same_price(scene: Scene, plan: Plan) -> str | None:
    """Why a part of the network may be all one colour: a floor can hold every one of its most central clients."""
    drawn = plan.prices[scene.shown]
    lowest, highest = plan.price_range
    if len(drawn) == plan.market.size or lowest == highest or not np.allclose(drawn, drawn[0], rtol=1e-9, atol=0):
        return None
    money = plan.market.money
    each = money(drawn[0])
    return f"All of those shown pay {each}. Prices in the whole list run from {money(lowest)} to {money(highest)}."


def contest_style(scene: Scene, contest: Contest, uniform: Plan) -> str:
    """By vendor and by price. Where clients can switch they have no vendor, so by price alone."""
    market = contest.market
    shown = scene.shown
    centre = uniform.typical_price
    listed = contest.rulebook.listed
    prices = np.where(listed, contest.prices, np.nan)
    usage = np.where(listed, contest.usage, np.nan)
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
    paints = [claims_paint(scene, insurance)]
    own = np.where(insurance.model.customers, 100 * insurance.before.chances, np.nan)
    facts = [("Claims caused a year", insurance.caused, ""), ("Own chance of a claim (%)", own, "")]
    return style(scene, paints, paints[0].title, insurance.caused, facts)


def bare_style(scene: Scene) -> str:
    """A style that needs no prices."""
    ties = scene.network.ties
    given = np.diff(ties.indptr).astype(float)
    received = np.bincount(ties.indices, minlength=ties.shape[0]).astype(float)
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
    for source, target, mutual in zip(scene.sources.tolist(), scene.targets.tolist(), scene.mutual, strict=True):
        arrows = {"arrows": "to, from"} if mutual else {}
        graph.edges.append(Edge(source, target, directed=True, **arrows).options)
    graph.toggle_physics(False)
    nodes, edges, *_, options = graph.get_network_data()
    return {"nodes": nodes, "edges": edges, "physics": json.loads(options)["physics"]["enabled"]}
