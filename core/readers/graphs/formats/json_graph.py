"""Node-link JSON as d3, networkx, vis and graphology write it, and Cytoscape's and Kumu's JSON."""

import json
from dataclasses import replace
from typing import Any

from ....base.columns import cells, names
from ....base.columns.cells import text_of
from ....base.errors import InputError
from ...context import ReadContext
from ...raw import RawGraph
from ...report import FileFormat
from ...tables.formats.safe_json import parse_json
from ...tables.grid import Grid, typed_grid
from ...tables.header import Table
from ..builder import GraphBuilder
from ..shapes.contents import COMPARED_ROWS, SEARCHED_COLUMNS
from ..shapes.ends import find_ends

Record = dict[str, Any]
_ID_KEYS = ("id", "key", "name", "label")
_LISTS_OF_TIES = ("dependencies", "relationships", "relations")
_BOOKKEEPING = {"SUID", "selected", "shared_name", "index"}


def read_json_graph(data: bytes, context: ReadContext) -> RawGraph | Grid:
    """Return the graph in a JSON file of any of the known dialects. Any other list of records is a table."""
    document = parse_json(data)
    if isinstance(document, dict) and isinstance(document.get("graph"), dict) and "nodes" in document["graph"]:
        document = document["graph"]
    if records := _other_records(document):
        context.limits.check_size(ties=len(records))
        return replace(_grid_of(records, context), file=FileFormat("JSON records"))
    nodes, links, dialect = _parts(document)
    context.limits.check_size(len(nodes), len(links))
    builder = GraphBuilder(context, "link")
    id_key = _id_key(nodes)
    for position, node in enumerate(nodes):
        values = {name: text for name, text in _texts(node).items() if name != id_key and name not in _BOOKKEEPING}
        node_id = _node_id(node.get(id_key)) if id_key else str(position)
        builder.node(node_id, values, position + 1)
        place = node["position"] if isinstance(node.get("position"), dict) else node
        builder.locate(node_id, place.get("x"), place.get("y"))
    source, target = _end_keys(links, context)
    all_ends = [link.get(end) for link in links for end in (source, target)]
    by_position = _are_positions(all_ends, builder.ids, id_key)
    if by_position and id_key:
        context.note("Links name their ends by position in the list of nodes.")
    default_two_way = _default_two_way(document)
    for number, link in enumerate(links, 1):
        ends = [builder.ids[link[end]] if by_position else _node_id(link.get(end)) for end in (source, target)]
        values = {name: text for name, text in _texts(link).items() if name not in (source, target)}
        heads = _arrow_heads(link.get("arrows"))
        if heads == {"from"}:
            ends.reverse()
        two_way = len(heads) == 2 if heads else _stated_two_way(link, default_two_way)
        builder.edge(ends[0], ends[1], values, two_way, number)
    return replace(builder.finish("node"), file=FileFormat(f"{dialect} JSON"))


def _other_records(document: Any) -> list[Record]:
    """Return the records of a file in no known dialect: its list of dependencies or relations, or its only list."""
    if isinstance(document, dict):
        if {"nodes", "links", "edges", "elements", "connections", "format"} & {str(name).lower() for name in document}:
            return []
        lists = {name: part for name, part in document.items() if _are_records(part)}
        named = [part for name, part in lists.items() if names.key(name) in _LISTS_OF_TIES]
        return next(iter(named or lists.values())) if named or len(lists) == 1 else []
    if not _are_records(document) or "data" in document[0] or names.find_ends(_keys(_records(document[:100], "link"))):
        return []
    return list(document)


def _are_records(part: Any) -> bool:
    return isinstance(part, list) and bool(part) and all(isinstance(item, dict) for item in part)


def _keys(records: list[Record]) -> list[str]:
    return list(dict.fromkeys(key for record in records[:100] for key in record))[:200]


def _grid_of(records: list[Record], context: ReadContext) -> Grid:
    """Return records as a table. A list in a cell stays a list, and a record in one gives its id."""

    def cell(value: Any) -> str:
        return (
            json.dumps(list(map(_node_id, value)), ensure_ascii=False) if isinstance(value, list) else _node_id(value)
        )

    keys = list(dict.fromkeys(key for record in records for key in record))[:SEARCHED_COLUMNS]
    columns = [cells.column([cell(record.get(key)) for record in records]) for key in keys]
    return typed_grid(list(map(text_of, keys)), columns, context)


def _id_key(nodes: list[Record]) -> str | None:
    for key in _ID_KEYS:
        if any(key in node for node in nodes[:100]):
            return key
    return None


def _parts(document: Any) -> tuple[list[Record], list[Record], str]:
    """Return the nodes, the links, and the name of the kind of JSON that holds them."""
    dialect = "Node-link"
    if isinstance(document, dict) and "connections" in document and "nodes" not in document:
        return *_from_kumu(document), "Kumu"
    if isinstance(document, dict) and "elements" in document:
        dialect = "Cytoscape"
        document = document["elements"]
    if isinstance(document, list):
        return *_from_one_list(document), dialect
    parts = {}
    if isinstance(document, dict):
        parts = {str(name).lower(): part for name, part in document.items()}
    if parts.get("format") == "spillover-scenario":
        raise InputError("This is a scenario file. Open it, unzipped, in the app or on the command line.")
    if not {"nodes", "links", "edges"} & parts.keys():
        raise InputError("The JSON has no “nodes”, “links”, “edges” or “elements”. Export it as node-link JSON.")
    nodes = parts.get("nodes") or []
    if isinstance(nodes, dict):
        nodes = [_with_id(values, name) for name, values in nodes.items()]
    nodes = _records(nodes, "node")
    if "adjacency" in parts:
        return nodes, _from_adjacency(nodes, parts["adjacency"]), "Adjacency"
    has_other_list = any(isinstance(part, list) and part for name, part in parts.items() if name != "nodes")
    if has_other_list and "links" not in parts and "edges" not in parts:
        raise InputError("The JSON has nodes, but its list of ties is not named “links” or “edges”. Rename it.")
    return nodes, _records(parts.get("links") or parts.get("edges") or [], "link"), dialect


def _from_one_list(items: list[Any]) -> tuple[list[Record], list[Record]]:
    """Return the nodes and links in a list of links, or in Cytoscape's list of both together."""
    records = _records(items, "link")
    is_cytoscape = bool(items) and isinstance(items[0], dict) and "data" in items[0]
    if not is_cytoscape:
        return [], records
    nodes = []
    links = []
    for record in records:
        if "source" in record and "target" in record:
            links.append(record)
        else:
            nodes.append(record)
    return nodes, links


def _with_id(values: Any, node_id: str) -> Record:
    attributes = values if isinstance(values, dict) else {}
    return attributes | {"id": node_id}


def _records(items: Any, kind: str) -> list[Record]:
    """Return the items as flat records.

    Cytoscape keeps their fields under `data`, and graphology under `attributes`.
    """
    if not isinstance(items, list):
        raise InputError(f"The JSON's {kind}s are not a list. Export it as node-link JSON.")
    records = []
    for item in items:
        if isinstance(item, list) and kind == "link":
            item = dict(zip(("source", "target", "weight"), item, strict=False))
            if isinstance(item.get("weight"), dict):  # the third entry holds all the attributes
                item |= item.pop("weight")
        elif not isinstance(item, dict):
            item = {"id": item}
        elif isinstance(item.get("data"), dict) and not {"id", "source"} & item.keys():
            item = {"position": item.get("position", {})} | item["data"]
        is_keyed = kind == "node" and "key" in item and "id" not in item
        for inner in ("attributes", "data", "metadata"):
            if isinstance(item.get(inner), dict):
                item = item[inner] | item
        if is_keyed and "id" in item:  # links name the key, so this id is an attribute like any other
            item["id attribute"] = item.pop("id")
        records.append(item)
    return records


def _from_kumu(document: Record) -> tuple[list[Record], list[Record]]:
    """Return the nodes and links in Kumu's JSON.

    A project's export names elements by `_id`, and a blueprint by `id` or label.
    """
    nodes = _records(document.get("elements") or [], "node")
    links = _records(document["connections"], "link")
    for node in nodes:
        node["id"] = node.pop("_id", None) or node.get("id") or node.get("label")
    for link in links:
        if link.get("direction") in ("directed", "undirected", "mutual"):
            link["directed"] = link["direction"] == "directed"
        if link.get("reversed") is True:
            link["from"], link["to"] = link.get("to"), link.get("from")
    return nodes, links


def _from_adjacency(nodes: list[Record], adjacency: Any) -> list[Record]:
    """Return the links in networkx's adjacency format, which lists an undirected tie at both ends."""
    if not isinstance(adjacency, list) or len(adjacency) != len(nodes):
        raise InputError("The JSON's “adjacency” does not have one list for each node. Export it again.")
    return [
        link | {"source": node.get("id"), "target": link.get("id"), "directed": True}
        for node, links in zip(nodes, adjacency, strict=True)
        for link in _records(links, "link")
    ]


def _end_keys(links: list[Record], context: ReadContext) -> tuple[str, str]:
    keys = _keys(links)
    ends = names.find_ends(keys)
    is_open = context.options.source is None and context.options.target is None
    if ends is None and is_open and len(keys) > 1 and not {"source", "target"} & set(keys):
        grid = _grid_of(links[:COMPARED_ROWS], context.aside())
        table = Table(grid.head[0], grid.after(1), grid.head[0])
        found = find_ends(table, replace(context, has_client_table=True))  # links are no list of clients
        if found.providers == found.target:
            return table.names[found.target], table.names[found.source]
        return table.names[found.source], table.names[found.target]
    source = keys[ends[0]] if ends else "source"
    target = keys[ends[1]] if ends else "target"
    if context.options.source is not None:
        source = keys[names.pick(context.options.source, keys, "link field")]
    if context.options.target is not None:
        target = keys[names.pick(context.options.target, keys, "link field")]
    return source, target


def _are_positions(ends: list[Any], ids: list[str], id_key: str | None) -> bool:
    """Return whether links name their ends by position in the list of nodes, as d3 allows.

    Whole numbers are ids only if the nodes have such ids.
    """
    if not ends or not all(type(end) is int and 0 <= end < len(ids) for end in ends):
        return False
    return id_key not in ("id", "key") or not set(ids).issuperset(map(str, set(ends)))


def _default_two_way(document: Any) -> bool | None:
    if not isinstance(document, dict):
        return None
    options = document.get("options")
    kind = options.get("type") if isinstance(options, dict) else None
    return _stated_two_way({"directed": document.get("directed"), "type": kind}, None)


def _stated_two_way(record: Record, default: bool | None) -> bool | None:
    if isinstance(record.get("directed"), bool):
        return not record["directed"]
    if isinstance(record.get("undirected"), bool):
        return bool(record["undirected"])
    kind = record.get("type")
    if not isinstance(kind, str):
        return default
    return {"directed": False, "undirected": True}.get(kind.lower(), default)


def _arrow_heads(arrows: Any) -> set[str]:
    """Return the ends at which vis draws an arrow: "to, from", or {"to": true}, or {"to": {"enabled": true}}."""
    if isinstance(arrows, dict):
        arrows = " ".join(end for end, head in arrows.items() if _is_drawn(head))
    if not isinstance(arrows, str):
        return set()
    return {end for end in ("from", "to") if end in arrows.lower()}


def _is_drawn(head: Any) -> bool:
    if isinstance(head, dict):
        return bool(head.get("enabled", True))
    return bool(head)


def _node_id(value: Any) -> str:
    """Return the id at one end of a link. After a simulation, d3 has replaced each end by its node."""
    if isinstance(value, dict):
        value = next((value[key] for key in _ID_KEYS if key in value), None)
    return text_of(value)


def _texts(record: Record) -> dict[str, str]:
    return {
        text_of(name): "NaN" if value != value else text_of(value)
        for name, value in record.items()
        if not isinstance(value, dict | list)
    }
