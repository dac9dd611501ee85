"""Scenes and pictures as the plain data that the browser's maps take. Long arrays go as base64."""

import json
from base64 import b64encode
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from .colours import Paint
from .framing import HEIGHT, WIDTH
from .picture import Picture
from .scene import Scene

MAX_LABEL_LETTERS = 80


def vis_script() -> str:
    """Return the vis-network library inside pyvis. pyvis's own page template is not used, as it loads from a CDN."""
    spec = find_spec("pyvis")
    assert spec and spec.origin
    return max(Path(spec.origin).parent.glob("lib/vis-*/vis-network.min.js")).read_text(encoding="utf-8")


def to_json(data: object) -> str:
    """Return compact JSON. NaN, which a browser cannot parse, raises an error."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False)


def packed(values: np.ndarray, dtype: str) -> dict[str, str]:
    """Return an array as ui/view/arrays.js reads it. The type is one of numpy's, such as u1 or f4."""
    return {"type": dtype, "data": b64encode(values.astype(f"<{dtype}").tobytes()).decode()}


def scene_json(scene: Scene) -> str:
    """Return positions, names and ties."""
    network = scene.network
    labels = network.labels[scene.shown].str.slice(0, MAX_LABEL_LETTERS)
    # vis-network zooms in only tenfold, so a large scene is given to it enlarged.
    vis_scale = max(1.0, np.sqrt(len(scene.shown) / 100))
    data = {
        "width": WIDTH,
        "height": HEIGHT,
        "x": packed(scene.points.real, "f4"),
        "y": packed(scene.points.imag, "f4"),
        "labels": labels.tolist(),
        "ids": network.ids[scene.shown].str.slice(0, MAX_LABEL_LETTERS).tolist() if network.has("label") else None,
        "nameSides": packed(scene.name_sides, "i1"),
        "outside": packed(network.outside[scene.shown], "u1"),
        "sources": packed(scene.sources, "u4"),
        "targets": packed(scene.targets, "u4"),
        "mutual": packed(scene.mutual, "u1"),
        "isWhole": len(scene.shown) == network.size,
        "isUndirected": network.undirected,
        "drawnTies": scene.drawn_ties,
        "tieWidth": scene.tie_width,
        "tieOpacity": scene.tie_opacity,
        "arrowheadLength": scene.arrowhead_length,
        "discGrowth": scene.disc_growth,
        "visScale": vis_scale,
        "vis": None if scene.is_crowd else _pyvis_graph(scene, vis_scale),
    }
    return to_json(data)


def picture_data(picture: Picture) -> dict[str, Any]:
    """Return sizes, colours and figures. A crowd's figures go in single precision, unless that would lose cents."""
    facts = []
    for title, values, unit in picture.facts:
        is_small = np.nanmax(np.abs(values), initial=0) < 1e4
        dtype = "f4" if picture.scene.is_crowd and is_small else "f8"
        facts.append({"title": title, "values": packed(values, dtype), "unit": unit})
    return {
        "radii": packed(picture.radii, "f4"),
        "mostCentralFirst": packed(picture.most_central_first(), "u4"),
        "captions": picture.captions,
        "paints": [paint_data(paint) for paint in picture.paints],
        "facts": facts,
    }


def picture_json(picture: Picture) -> str:
    """Return a picture's sizes, colours and figures as JSON."""
    return to_json(picture_data(picture))


def paint_data(paint: Paint) -> dict[str, Any]:
    """Return a paint as plain data, with its codes packed."""
    return vars(paint) | {"codes": packed(paint.codes, "u1")}


def _pyvis_graph(scene: Scene, scale: float) -> dict[str, Any]:
    """Return the scene's nodes and edges as vis-network takes them."""
    from pyvis.edge import Edge
    from pyvis.network import Network

    graph = Network(directed=True, cdn_resources="in_line")
    for index, point in enumerate(np.round(scene.points * scale, 2).tolist()):
        graph.add_node(index, x=point.real, y=point.imag)
    for node in graph.nodes:  # discs and names are painted on top, where they are quick to change
        del node["label"], node["color"], node["shape"]
    drawn = slice(scene.drawn_ties)
    ties = zip(scene.sources[drawn].tolist(), scene.targets[drawn].tolist(), scene.mutual[drawn], strict=True)
    # add_edge searches the lists of nodes and edges on every call.
    for source, target, is_mutual in ties:
        arrows = {"arrows": {"from": {"enabled": True}}} if is_mutual and scene.has_arrowheads else {}
        graph.edges.append(Edge(source, target, **arrows).options)
    nodes, edges, *_ = graph.get_network_data()
    return {"nodes": nodes, "edges": edges}
