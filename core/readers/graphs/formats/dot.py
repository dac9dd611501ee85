"""Graphviz's DOT language: the nodes and links of a parsed graph as clients and ties."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

from ....base import progress
from ....base.limits import Limits
from ...context import ReadContext
from ...raw import RawGraph
from ..builder import GraphBuilder
from .dot_parser import Attributes, Parser
from .dot_tokens import END, Tokens

_TWO_WAY = ("both", "none")


@dataclass(slots=True)
class _Edge:
    source: str
    target: str
    attributes: Attributes
    line: int


def read_dot(data: bytes, context: ReadContext) -> RawGraph:
    tokens = Tokens(data.decode())
    graph = Parser(tokens, context.limits)
    if tokens.next.kind != END:
        context.warn(f"Only the file's first graph was read. It ends before line {tokens.next.line}.")
    _check_both_ways(graph, context.limits)
    builder = GraphBuilder(context)
    for name, node in graph.nodes.items():
        builder.node(name, node.attributes | {"label": _label(node.attributes)}, node.line)
    edges = _distinct_edges(graph) if graph.strict else _all_edges(graph)
    for edge in edges:
        arrows = _arrows(edge.attributes, graph)
        if arrows == "back":
            builder.edge(edge.target, edge.source, edge.attributes, False, edge.line)
        else:
            builder.edge(edge.source, edge.target, edge.attributes, arrows in _TWO_WAY, edge.line)
    return builder.finish()


def _label(attributes: Attributes) -> str:
    r"""\N stands for the node's name, which is shown anyway, and \n, \l and \r end a line."""
    label = attributes.get("label", "").replace("\\N", "")
    return re.sub(r"\\[nlr]", " ", label)


def _arrows(attributes: Attributes, graph: Parser) -> str:
    default = "forward" if graph.directed else "none"
    return attributes.get("dir", default)


def _all_edges(graph: Parser) -> Iterator[_Edge]:
    for link in graph.links:
        for source, target in product(link.sources, link.targets):
            yield _Edge(source, target, link.attributes, link.line)


def _distinct_edges(graph: Parser) -> Iterable[_Edge]:
    """A strict graph has one edge for a pair. Writing it again only sets the attributes that are stated there."""
    edges: dict[tuple[str, str], _Edge] = {}
    for link in graph.links:
        for source in link.sources:
            progress.check_time()
            for target in link.targets:
                edge = edges.get((source, target))
                if edge is None and not graph.directed:
                    edge = edges.get((target, source))
                if edge is None:
                    edges[source, target] = _Edge(source, target, link.attributes, link.line)
                else:
                    edge.attributes = graph.merged(edge.attributes, link.stated)
    return edges.values()


def _check_both_ways(graph: Parser, limits: Limits) -> None:
    """A two-way tie counts twice. If that could pass the limit, count the ordered pairs, one source at a time."""
    if 2 * graph.tie_count <= limits.ties:
        return
    reached: dict[str, list[tuple[str, ...]]] = defaultdict(list)
    for link in graph.links:
        arrows = _arrows(link.attributes, graph)
        if arrows != "back":
            for source in link.sources:
                reached[source].append(link.targets)
        if arrows == "back" or arrows in _TWO_WAY:
            for target in link.targets:
                reached[target].append(link.sources)
    count = 0
    for name, groups in reached.items():
        progress.check_time()
        others = set[str]().union(*groups)
        others.discard(name)
        count += len(others)
        limits.check_size(ties=count, subject="The file has at least")
