"""Mermaid flowcharts: nodes with their labels, and chains of links with theirs."""

import re
from itertools import product

from ....base.errors import InputError
from ...context import ReadContext
from ...raw import RawGraph
from ..builder import GraphBuilder

_START = re.compile(r"(?im)^\s*(?:graph|flowchart)\b[ \t]*\w*")
_STATEMENT = re.compile(r'(?:"[^"]*+"|\[[^\]]*+\]|[^;])++')
_SKIPPED = re.compile(r"(?:subgraph|end|direction|style|classDef|class|linkStyle|click|accTitle|accDescr)(?![\w-])|```")
_NODE = re.compile(
    r"\s*+(?P<id>(?:[\w@/]|[.:-](?=\w))++)"
    r'(?:[\[({>]++[/\\]?(?:"(?P<quoted>[^"]*+)"|(?P<label>[^\])}]*+))[/\\]?[\])}]++)?(?::::[\w-]++)?\s*+'
)
_LINK = re.compile(
    r"(?P<back><)?(?:(?:--|==|-\.)\s(?P<inner>.{1,200}?)\s*)?(?:-{2,}|={2,}|-?\.+-)(?P<head>>|[ox](?=\s))?"
    r"\s*+(?:\|(?P<label>[^|]*+)\|)?"
)


def read_mermaid(data: bytes, context: ReadContext) -> RawGraph:
    """Return the graph of a flowchart. A link with no arrowhead, or with two, is two-way."""
    text = data.decode()
    start = _START.search(text)
    assert start is not None
    builder = GraphBuilder(context)
    positions: dict[str, int] = {}
    first_line = text.count("\n", 0, start.end()) + 1
    for number, line in enumerate(text[start.end() :].split("\n"), first_line):
        for statement in map(str.strip, _STATEMENT.findall(line.partition("%%")[0])):
            if statement and not _SKIPPED.match(statement):
                _read_chain(statement, number, builder, positions)
    return builder.finish()


def _read_chain(statement: str, line: int, builder: GraphBuilder, positions: dict[str, int]) -> None:
    sources, at = _read_nodes(statement, 0, line, builder, positions)
    while at < len(statement):
        link = _LINK.match(statement, at)
        if link is None:
            raise _unreadable(line)
        targets, at = _read_nodes(statement, link.end(), line, builder, positions)
        label = (link["label"] or link["inner"] or "").strip(' "')
        for source, target in product(sources, targets):
            builder.edge(source, target, {"label": label}, bool(link["back"] or not link["head"]), line)
        sources = targets


def _read_nodes(
    statement: str, at: int, line: int, builder: GraphBuilder, positions: dict[str, int]
) -> tuple[list[str], int]:
    """Return the ids of the nodes that stand together, as in `a & b`, and where they end."""
    ids = []
    while node := _NODE.match(statement, at):
        if node["id"] not in positions:
            positions[node["id"]] = len(positions)
            builder.node(node["id"], {}, line)
        if label := node["quoted"] or node["label"]:
            builder.describe(positions[node["id"]], "label", re.sub(r"<br ?/?>|\\n", " ", label))
        ids.append(node["id"])
        if not statement.startswith("&", node.end()):
            return ids, node.end()
        at = node.end() + 1
    raise _unreadable(line)


def _unreadable(line: int) -> InputError:
    return InputError(f"Line {line} of the flowchart is no node and no link. Correct it, or export the graph as CSV.")
