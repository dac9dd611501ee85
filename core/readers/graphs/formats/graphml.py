"""GraphML, with key defaults, per-edge direction, nested graphs and yEd's labels and positions."""

from contextlib import suppress
from dataclasses import dataclass, field

from ....base.errors import InputError
from ...clients.client_table import MAX_COLUMNS
from ...context import ReadContext
from ...raw import RawGraph
from ...tables.formats import xml
from ..builder import GraphBuilder

# The keys under which Spillover writes positions, which are no client columns, and the names that Gephi knows them by.
POSITION_KEYS = {"position_x": "x", "position_y": "y"}
_TWO_WAY_BY_EDGEDEFAULT = {"directed": False, "undirected": True}
_TWO_WAY_BY_DIRECTED = {"true": False, "1": False, "false": True, "0": True}


@dataclass
class _Element:
    """A node or an edge whose closing tag has not been reached."""

    tag: str
    given: xml.Attributes
    line: int
    values: dict[str, str] = field(default_factory=dict)


class _Reader:
    """Handlers that turn GraphML elements into nodes and edges."""

    def __init__(self, context: ReadContext) -> None:
        self.builder = GraphBuilder(context)
        self.titles: dict[str, str | None] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.open: list[_Element] = []
        self.two_way: list[bool | None] = []
        self.key: xml.Attributes = {}
        self.title: str | None = None
        self.graphs = 0

    def opened(self, tag: str, given: xml.Attributes, line: int) -> None:
        if tag == "data":
            self.title = self.titles.get(given.get("key", ""), given.get("key"))
        elif tag in ("node", "edge"):
            self.open.append(_Element(tag, given, line, dict(self.defaults[tag])))
        elif tag == "key":
            self.key = given
            is_drawing = "yfiles.type" in given
            self.titles[given.get("id", "")] = None if is_drawing else given.get("attr.name", given.get("id"))
            if given.get("id") in POSITION_KEYS:
                self.titles[given["id"]] = given["id"]
        elif tag == "Geometry" and self.open:
            self._locate_box(self.open[-1], given)
        elif tag == "graph":
            if not self.two_way:  # it is not nested in another
                self.graphs += 1
            inherited = self._two_way_by_default()
            self.two_way.append(_TWO_WAY_BY_EDGEDEFAULT.get(given.get("edgedefault", ""), inherited))
        elif tag == "Arrows" and given.get("source", "none") != "none":
            self.builder.context.note(
                "Some arrowheads are drawn at a tie's source. They are only drawing, and were ignored."
            )
        elif tag == "hyperedge":
            raise InputError(f"Line {line} has a hyperedge, but a tie joins exactly two clients. Split it into pairs.")

    def closed(self, tag: str, text: str) -> None:
        if tag == "data" and self.title and text.strip():
            if self.open:
                self.open[-1].values[self.title] = text
            elif self.title == "currency":
                self.builder.currency = text.strip()
        elif tag in ("node", "edge"):
            self._add(self.open.pop())
        elif tag in ("NodeLabel", "EdgeLabel") and self.open and text.strip():
            self.open[-1].values.setdefault("label", text)
        elif tag == "default" and text.strip():
            self._set_default(text)
        elif tag == "graph":
            self.two_way.pop()

    def _locate_box(self, node: _Element, box: xml.Attributes) -> None:
        """Note the middle of a node that yEd drew."""
        with suppress(KeyError, ValueError):
            x = float(box["x"]) + float(box.get("width", 0)) / 2
            y = float(box["y"]) + float(box.get("height", 0)) / 2
            self.builder.locate(node.given.get("id", ""), x, y)

    def _two_way_by_default(self) -> bool | None:
        """Return the default direction of the innermost open graph."""
        return self.two_way[-1] if self.two_way else None

    def _set_default(self, text: str) -> None:
        title = self.titles.get(self.key.get("id", ""))
        if not title:
            return
        for kind, defaults in self.defaults.items():
            if self.key.get("for", "all") in (kind, "all") and len(defaults) < MAX_COLUMNS:
                defaults[title] = text

    def _add(self, element: _Element) -> None:
        given = element.given
        if self.graphs > 1:
            return
        if element.tag == "node":
            x, y = (element.values.pop(key, element.values.get(name)) for key, name in POSITION_KEYS.items())
            self.builder.locate(given.get("id", ""), x, y, is_upwards=True)
            self.builder.node(given.get("id", ""), element.values, element.line)
            return
        two_way = _TWO_WAY_BY_DIRECTED.get(given.get("directed", ""), self._two_way_by_default())
        element.values |= {name: given[name] for name in ("weight", "label") if name in given}
        self.builder.edge(given.get("source", ""), given.get("target", ""), element.values, two_way, element.line)


def read_graphml(data: bytes, context: ReadContext) -> RawGraph:
    """Return the first graph of a GraphML file."""
    reader = _Reader(context)
    xml.walk(data, reader.opened, reader.closed)
    context.tally(max(reader.graphs - 1, 0), "Read the file's first graph, and left out {}.", "other")
    return reader.builder.finish()
