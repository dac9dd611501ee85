"""GEXF 1.0 to 1.3. The versions differ in their namespace and in parts that a network does not need."""

from ...clients.client_table import MAX_COLUMNS
from ...context import ReadContext
from ...raw import RawGraph
from ...tables.formats import xml
from ..builder import GraphBuilder

CURRENCY_KEYWORD = "currency="
_TWO_WAY = {"directed": False, "undirected": True, "mutual": True}


class _Reader:
    """Handlers that turn GEXF elements into nodes and edges."""

    def __init__(self, context: ReadContext) -> None:
        self.builder = GraphBuilder(context)
        self.titles: dict[tuple[str, str], str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.open: list[tuple[str, xml.Attributes, dict[str, str], int]] = []
        self.kind = "node"
        self.title = ""
        self.two_way = True
        self.dynamic = False

    def opened(self, tag: str, given: xml.Attributes, line: int) -> None:
        if tag == "attvalue" and self.open:
            kind, _, values, _ = self.open[-1]
            key = given.get("for", given.get("id", ""))
            values[self.titles.get((kind, key), key)] = given.get("value", "")
            self.dynamic |= "start" in given or "timestamp" in given
        elif tag == "position" and self.open:
            self.builder.locate(self.open[-1][1].get("id", ""), given.get("x"), given.get("y"), is_upwards=True)
        elif tag in ("node", "edge"):
            self.open.append((tag, given, {}, line))
        elif tag == "attributes":
            self.kind = "edge" if given.get("class") == "edge" else "node"
        elif tag == "attribute":
            key = given.get("id", "")
            self.title = given.get("title") or key
            self.titles[self.kind, key] = self.title
        elif tag == "graph":
            self.two_way = _TWO_WAY.get(given.get("defaultedgetype", "").lower(), True)
            self.dynamic |= given.get("mode") == "dynamic"
            if "defaultedgetype" not in given:
                self.builder.context.note("The file gives no default direction, which in GEXF means undirected.")

    def closed(self, tag: str, text: str) -> None:
        if tag == "node":
            _, given, values, line = self.open.pop()
            values = self.defaults[tag] | values
            if given.get("label", "") not in ("", given.get("id")):
                values["label"] = given["label"]
            self.builder.node(given.get("id", ""), values, line)
        elif tag == "edge":
            _, given, values, line = self.open.pop()
            values = _with_weight(given, values, self.defaults[tag])
            values |= {name: given[name] for name in ("label", "kind") if name in given}
            two_way = _TWO_WAY.get(given.get("type", "").lower(), self.two_way)
            self.builder.edge(given.get("source", ""), given.get("target", ""), values, two_way, line)
        elif tag == "default" and text.strip() and len(self.defaults[self.kind]) < MAX_COLUMNS:
            self.defaults[self.kind][self.title] = text
        elif tag == "keywords" and text.startswith(CURRENCY_KEYWORD):
            self.builder.currency = text.removeprefix(CURRENCY_KEYWORD)


def _with_weight(given: xml.Attributes, stated: dict[str, str], defaults: dict[str, str]) -> dict[str, str]:
    """Return an edge's attributes. A default is its weight only where the edge states none."""
    values = defaults | stated
    weight = stated.get("weight", given.get("weight"))
    if weight is None:
        weight = next((value for name, value in values.items() if name.lower() == "weight"), None)
    others = {name: value for name, value in values.items() if name.lower() != "weight"}
    return others if weight is None else {"weight": weight} | others


def read_gexf(data: bytes, context: ReadContext) -> RawGraph:
    """Return the graph in a GEXF file."""
    reader = _Reader(context)
    xml.walk(data, reader.opened, reader.closed)
    if reader.dynamic:
        context.note("The network changes over time. Every tie was read whatever its dates, with its last values.")
    return reader.builder.finish()
