"""Scenes and pictures as the plain data that the browser's maps take. Long arrays go as base64."""

import json
from base64 import b64encode
from typing import Any

import numpy as np
from scipy import sparse

from ...networks.network import Network, bare_clients
from ...networks.positions import HEIGHT, WIDTH
from .colours import Paint
from .picture import Picture
from .scene import Scene

MAX_LABEL_LETTERS = 80


def to_json(data: object) -> str:
    """Return compact JSON. NaN, which a browser cannot parse, raises an error."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False)


def packed(values: np.ndarray, dtype: str) -> dict[str, str]:
    """Return an array as core/output/view/arrays.js reads it. The type is one of numpy's, such as u1 or f4."""
    return {"type": dtype, "data": b64encode(values.astype(f"<{dtype}").tobytes()).decode()}


def scene_json(scene: Scene) -> str:
    """Return positions, names and ties as JSON."""
    return to_json(scene_data(scene))


def scene_data(scene: Scene) -> dict[str, Any]:
    """Return positions, names and ties."""
    network = scene.network
    labels = network.labels[scene.shown].str.slice(0, MAX_LABEL_LETTERS)
    # vis-network zooms in only tenfold, so a large scene is given to it enlarged. The scale seldom changes in an edit.
    vis_scale = 2.0 ** max(0, np.ceil(np.log2(max(len(scene.shown), 1) / 100) / 2))
    return {
        "width": WIDTH,
        "height": HEIGHT,
        "x": packed(scene.points.real, "f4"),
        "y": packed(scene.points.imag, "f4"),
        "labels": labels.tolist(),
        "ids": network.ids[scene.shown].str.slice(0, MAX_LABEL_LETTERS).tolist() if network.has("label") else None,
        "nameSides": packed(scene.name_sides, "i1"),
        "outside": packed(scene.buys_nothing, "u1"),
        "sources": packed(scene.sources, "u4"),
        "targets": packed(scene.targets, "u4"),
        "mutual": packed(scene.mutual, "u1"),
        "weights": None if scene.is_crowd else packed(_weights(scene), "f8"),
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


def _weights(scene: Scene) -> np.ndarray:
    """Return the weight of each line's tie, from its source to its target."""
    if not len(scene.sources):
        return np.empty(0)
    return scene.network.ties[scene.shown[scene.sources], scene.shown[scene.targets]]


def blank_scene_json() -> str:
    """Return a scene with no client, to draw on."""
    nobody = np.empty(0, int)
    network = Network(bare_clients([]), sparse.csr_array((0, 0)))
    return scene_json(Scene(network, nobody, nobody + 0j, nobody, nobody, nobody, nobody > 0, (), ""))


def blank_picture_json(titles: tuple[str, ...]) -> str:
    """Return empty maps with these titles."""
    nothing = np.empty(0)
    paints = [paint_data(Paint(title, [], nothing.astype(int), [], False)) for title in titles]
    arrays = {"radii": packed(nothing, "f4"), "mostCentralFirst": packed(nothing, "u4")}
    return to_json(arrays | {"captions": ["", ""], "paints": paints, "facts": []})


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
    from pyvis.network import Network as Graph

    graph = Graph(directed=True, cdn_resources="in_line")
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
