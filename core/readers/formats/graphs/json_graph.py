"""Node-link JSON as d3, networkx, vis and graphology write it, and Cytoscape's and Kumu's JSON."""

from typing import Any

from ....errors import InputError
from ...cells import names
from ...cells.cells import text_of
from ...raw import RawGraph
from ...report import Job
from ...ties.builder import GraphBuilder
from ..safe_json import parse_json

Record = dict[str, Any]
_ID_KEYS = ("id", "key", "name", "label")
_BOOKKEEPING = {"SUID", "selected", "shared_name", "index"}


def read_json_graph(data: bytes, job: Job) -> RawGraph:
    document = parse_json(data)
    if isinstance(document, dict) and isinstance(document.get("graph"), dict) and "nodes" in document["graph"]:
        document = document["graph"]
    nodes, links = _parts(document, job)
    job.limits.check_size(len(nodes), len(links))
    builder = GraphBuilder(job, "link")
    id_key = next((key for key in _ID_KEYS if nodes and any(key in node for node in nodes[:100])), None)
    for position, node in enumerate(nodes):
        values = {name: text for name, text in _texts(node).items() if name != id_key and name not in _BOOKKEEPING}
        builder.node(_end(node.get(id_key)) if id_key else str(position), values, position + 1)
    source, target = _end_keys(links, job)
    by_position = _are_positions([link.get(end) for link in links for end in (source, target)], builder.ids, id_key)
    if by_position and id_key:
        job.note("Links name their ends by position in the list of nodes.")
    two_way = _default_two_way(document)
    for number, link in enumerate(links, 1):
        ends = [builder.ids[link[end]] if by_position else _end(link.get(end)) for end in (source, target)]
        values = {name: text for name, text in _texts(link).items() if name not in (source, target)}
        heads = _arrow_heads(link.get("arrows"))
        ends = ends[::-1] if heads == {"from"} else ends
        builder.edge(ends[0], ends[1], values, len(heads) == 2 if heads else _own_two_way(link, two_way), number)
    return builder.finish("node")


def _parts(document: Any, job: Job) -> tuple[list[Record], list[Record]]:
    job.report.format = "Node-link JSON"
    if isinstance(document, dict) and "connections" in document and "nodes" not in document:
        job.report.format = "Kumu JSON"
        return _from_kumu(document)
    if isinstance(document, dict) and "elements" in document:
        job.report.format, document = "Cytoscape JSON", document["elements"]
    if isinstance(document, list):
        records = _records(document, "link")
        if not any(isinstance(item, dict) and "data" in item for item in document[:1]):
            return [], records
        is_link = ["source" in record and "target" in record for record in records]
        return (
            [record for record, link in zip(records, is_link, strict=True) if not link],
            [record for record, link in zip(records, is_link, strict=True) if link],
        )
    parts = {str(name).lower(): part for name, part in document.items()} if isinstance(document, dict) else {}
    if parts.get("format") == "spillover-scenario":
        raise InputError("This is a scenario file. Open it, unzipped, in the app or on the command line.")
    if not {"nodes", "links", "edges"} & parts.keys():
        raise InputError("The JSON has no “nodes”, “links”, “edges” or “elements”. Export it as node-link JSON.")
    nodes = parts.get("nodes") or []
    if isinstance(nodes, dict):
        nodes = [{**(values if isinstance(values, dict) else {}), "id": name} for name, values in nodes.items()]
    nodes = _records(nodes, "node")
    if "adjacency" in parts:
        return nodes, _from_adjacency(nodes, parts["adjacency"], job)
    if not {"links", "edges"} & parts.keys() and any(
        isinstance(part, list) and part for name, part in parts.items() if name != "nodes"
    ):
        raise InputError("The JSON has nodes, but its list of ties is not named “links” or “edges”. Rename it.")
    return nodes, _records(parts.get("links") or parts.get("edges") or [], "link")


def _records(items: Any, kind: str) -> list[Record]:
    """Flat records. Cytoscape keeps their fields under `data`, and graphology under `attributes`."""
    if not isinstance(items, list):
        raise InputError(f"The JSON's {kind}s are not a list. Export it as node-link JSON.")
    records = []
    for item in items:
        if isinstance(item, list) and kind == "link":
            item = dict(zip(("source", "target", "weight"), item, strict=False))
            item |= item.pop("weight") if isinstance(item.get("weight"), dict) else {}
        elif not isinstance(item, dict):
            item = {"id": item}
        elif isinstance(item.get("data"), dict) and not {"id", "source"} & item.keys():
            item = item["data"]
        is_keyed = kind == "node" and "key" in item and "id" not in item
        for inner in ("attributes", "data", "metadata"):
            if isinstance(item.get(inner), dict):
                item = item[inner] | item
        if is_keyed and "id" in item:  # links name the key, so this id is an attribute like any other
            item["id attribute"] = item.pop("id")
        records.append(item)
    return records


def _from_kumu(document: Record) -> tuple[list[Record], list[Record]]:
    """A project's export names elements by `_id`, and a blueprint by `id` or label."""
    nodes, links = _records(document.get("elements") or [], "node"), _records(document["connections"], "link")
    for node in nodes:
        node["id"] = node.pop("_id", None) or node.get("id") or node.get("label")
    for link in links:
        if link.get("direction") in ("directed", "undirected", "mutual"):
            link["directed"] = link["direction"] == "directed"
        if link.get("reversed") is True:
            link["from"], link["to"] = link.get("to"), link.get("from")
    return nodes, links


def _from_adjacency(nodes: list[Record], adjacency: Any, job: Job) -> list[Record]:
    """networkx's adjacency format, which lists an undirected tie at both ends."""
    if not isinstance(adjacency, list) or len(adjacency) != len(nodes):
        raise InputError("The JSON's “adjacency” does not have one list for each node. Export it again.")
    job.report.format = "Adjacency JSON"
    return [
        link | {"source": node.get("id"), "target": link.get("id"), "directed": True}
        for node, links in zip(nodes, adjacency, strict=True)
        for link in _records(links, "link")
    ]


def _end_keys(links: list[Record], job: Job) -> tuple[str, str]:
    keys = list(dict.fromkeys(key for link in links[:100] for key in link))[:200]
    found = names.find_ends(keys)
    defaults = (keys[found[0]], keys[found[1]]) if found else ("source", "target")
    source, target = (
        default if wanted is None else keys[names.pick(wanted, keys, "link field")]
        for wanted, default in zip((job.options.source, job.options.target), defaults, strict=True)
    )
    return source, target


def _are_positions(ends: list[Any], ids: list[str], id_key: str | None) -> bool:
    """d3 allows whole numbers to stand for positions. They are ids only if the nodes have such ids."""
    if not ends or not all(type(end) is int and 0 <= end < len(ids) for end in ends):
        return False
    return id_key not in ("id", "key") or not set(ids).issuperset(map(str, set(ends)))


def _default_two_way(document: Any) -> bool | None:
    if not isinstance(document, dict):
        return None
    options = document.get("options")
    kind = options.get("type") if isinstance(options, dict) else None
    return _own_two_way({"directed": document.get("directed"), "type": kind}, None)


def _own_two_way(record: Record, default: bool | None) -> bool | None:
    if isinstance(record.get("directed"), bool):
        return not record["directed"]
    if isinstance(record.get("undirected"), bool):
        return bool(record["undirected"])
    kind = record.get("type")
    return {"directed": False, "undirected": True}.get(kind.lower(), default) if isinstance(kind, str) else default


def _arrow_heads(arrows: Any) -> set[str]:
    """The ends at which vis draws an arrow: "to, from", or {"to": true}, or {"to": {"enabled": true}}."""
    if isinstance(arrows, dict):
        arrows = " ".join(
            end for end, head in arrows.items() if (head.get("enabled", True) if isinstance(head, dict) else head)
        )
    return {end for end in ("from", "to") if end in arrows.lower()} if isinstance(arrows, str) else set()


def _end(value: Any) -> str:
    """After a simulation, d3 has replaced each end by its node."""
    if isinstance(value, dict):
        value = next((value[key] for key in _ID_KEYS if key in value), None)
    return text_of(value)


def _texts(record: Record) -> dict[str, str]:
    return {
        text_of(name): "NaN" if value != value else text_of(value)
        for name, value in record.items()
        if not isinstance(value, dict | list)
    }
