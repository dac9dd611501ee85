"""Graphviz's DOT language: its statements as nodes and links, and those as clients and ties.

A link such as {a b} -> {c d} stands for a tie from each source to each target. The parser only counts them, so a file
with too many ties is refused before any is made.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product

from ....base import progress
from ....base.limits import MAX_NESTING, Limits
from ...clients.client_table import MAX_COLUMNS
from ...context import ReadContext
from ...raw import RawGraph
from ...tables.formats.xml import too_deep
from ..builder import GraphBuilder
from .dot_tokens import END, NAME, Tokens

Attributes = dict[str, str]
BYTES_AN_ATTRIBUTE = 40
_DRAWING = {"pos", "width", "height", "shape", "style", "color", "fillcolor", "fontname", "fontsize", "fontcolor"}
_TWO_WAY = ("both", "none")


@dataclass(slots=True)
class Node:
    """A node's attributes, and the line that first names it."""

    attributes: Attributes
    line: int


@dataclass(slots=True)
class Link:
    """An edge from each source to each target.

    `stated` holds the attributes in the link's own brackets, and `attributes` those with the defaults.
    """

    sources: tuple[str, ...]
    targets: tuple[str, ...]
    stated: Attributes
    attributes: Attributes
    line: int


@dataclass(slots=True)
class _Group:
    """The nodes at one end of a link. `unread` holds stretches of the parser's `mentions` that belong to it."""

    unread: list[slice] = field(default_factory=list)
    known: dict[str, None] = field(default_factory=dict)

    def is_empty(self) -> bool:
        return not self.unread and not self.known

    def members(self, mentions: list[str]) -> tuple[str, ...]:
        for stretch in self.unread:
            self.known.update(dict.fromkeys(mentions[stretch]))
        self.unread.clear()
        return tuple(self.known)


@dataclass(slots=True)
class _Subgraph:
    """What a subgraph still has when it is opened again: its nodes, the defaults it set, and its named subgraphs."""

    group: _Group = field(default_factory=_Group)
    defaults: dict[str, Attributes] = field(default_factory=dict)
    children: dict[str, "_Subgraph"] = field(default_factory=dict)


@dataclass(slots=True)
class _Scope:
    """One pair of braces. `defaults` holds those in force for a "node" and for an "edge"."""

    subgraph: _Subgraph
    defaults: dict[str, Attributes]
    depth: int


class Parser:
    """A parser of the first graph. `tie_count` counts a tie each time that it is written."""

    def __init__(self, tokens: Tokens, limits: Limits) -> None:
        self.nodes: dict[str, Node] = {}
        self.links: list[Link] = []
        self.tie_count = 0
        self._tokens = tokens
        self._limits = limits
        self._mentions: list[str] = []
        self._copied_bytes = 0
        self.strict = tokens.accept("strict")
        self.directed = tokens.accept("digraph")
        if not self.directed:
            tokens.expect("graph")
        tokens.accept(NAME)
        self._block(_Scope(_Subgraph(), {"node": {}, "edge": {}}, depth=1))

    def merged(self, old: Attributes, new: Attributes) -> Attributes:
        """Return the old attributes updated with the new.

        Dictionaries are shared and never changed. Copies count against the limit on size.
        """
        if not old or not new:
            return old or new
        self._copied_bytes += BYTES_AN_ATTRIBUTE * len(old)
        self._limits.check(
            "unpacked_mb", self._copied_bytes, "The file's attributes, with their defaults, are too large"
        )
        return old | new

    def _block(self, scope: _Scope) -> None:
        """Read the statements between braces."""
        tokens = self._tokens
        if scope.depth > MAX_NESTING:
            raise too_deep(f"Line {tokens.next.line}")
        tokens.expect("{")
        while not tokens.accept("}"):
            progress.check_time()
            kind = tokens.next.kind
            if tokens.accept("node", "edge"):
                self._set_defaults(kind, scope)
            elif tokens.accept("graph"):
                self._attributes()
            elif not tokens.accept(";", ","):
                self._statement(scope)

    def _set_defaults(self, kind: str, scope: _Scope) -> None:
        stated = self._attributes()
        scope.defaults[kind] = self.merged(scope.defaults[kind], stated)
        if scope.depth > 1:
            kept = scope.subgraph.defaults
            kept[kind] = self.merged(kept.get(kind, {}), stated)

    def _statement(self, scope: _Scope) -> None:
        """Read nodes with their attributes, or a chain of links with theirs."""
        line = self._tokens.next.line
        first_mention = len(self._mentions)
        ends = [self._end(scope)]
        while self._tokens.accept("->", "--"):
            ends.append(self._end(scope))
        stated = self._attributes()
        if len(ends) > 1:
            self._add_links(ends, stated, scope, line)
        elif stated:
            for name in set(self._mentions[first_mention:]):
                node = self.nodes[name]
                node.attributes = self.merged(node.attributes, stated)

    def _add_links(self, ends: list[_Group], stated: Attributes, scope: _Scope, line: int) -> None:
        attributes = self.merged(scope.defaults["edge"], stated)
        for left, right in pairwise(ends):
            if left.is_empty() or right.is_empty():
                continue
            sources = left.members(self._mentions)
            targets = right.members(self._mentions)
            self.tie_count += len(sources) * len(targets)
            if self.tie_count > self._limits.ties:
                self._limits.check_size(ties=self.tie_count, subject=f"By line {line} the file lists")
            self.links.append(Link(sources, targets, stated, attributes, line))

    def _end(self, scope: _Scope) -> _Group:
        """Read one end of a link: a subgraph, or a list of nodes."""
        first_mention = len(self._mentions)
        if self._tokens.next.kind in ("subgraph", "{"):
            group = self._subgraph(scope).group
        else:
            group = _Group()
            self._node_list(scope)
        if len(self._mentions) > first_mention:
            group.unread.append(slice(first_mention, len(self._mentions)))
        return group

    def _subgraph(self, outer: _Scope) -> _Subgraph:
        subgraph = _Subgraph()
        if self._tokens.accept("subgraph") and self._tokens.next.kind == NAME:
            subgraph = outer.subgraph.children.setdefault(self._tokens.name(), subgraph)
        defaults = dict(outer.defaults)
        for kind, kept in subgraph.defaults.items():
            defaults[kind] = self.merged(defaults[kind], kept)
        self._block(_Scope(subgraph, defaults, outer.depth + 1))
        return subgraph

    def _node_list(self, scope: _Scope) -> None:
        tokens = self._tokens
        while True:
            line = tokens.next.line
            name = tokens.name()
            if tokens.accept("="):  # a setting of the graph's, such as rankdir=LR
                tokens.name()
                return
            while tokens.accept(":"):  # a port
                tokens.name()
            self._mention(name, scope, line)
            if not tokens.accept(",") or tokens.next.kind != NAME:
                return

    def _mention(self, name: str, scope: _Scope, line: int) -> None:
        self._mentions.append(name)
        if name not in self.nodes:
            self.nodes[name] = Node(scope.defaults["node"], line)
        if len(self.nodes) > self._limits.clients:
            self._limits.check_size(len(self.nodes), subject="The file has at least")

    def _attributes(self) -> Attributes:
        """Read any number of lists like [weight=2, dir=both]."""
        tokens = self._tokens
        attributes: Attributes = {}
        while tokens.accept("["):
            while not tokens.accept("]"):
                name = tokens.name()
                value = tokens.name() if tokens.accept("=") else "true"
                if name not in _DRAWING and len(attributes) < MAX_COLUMNS:
                    attributes[name] = value
                tokens.accept(",", ";")
        return attributes


@dataclass(slots=True)
class _Edge:
    """One edge of a link."""

    source: str
    target: str
    attributes: Attributes
    line: int


def read_dot(data: bytes, context: ReadContext) -> RawGraph:
    """Return the first graph of a DOT file."""
    tokens = Tokens(data.decode())
    graph = Parser(tokens, context.limits)
    if tokens.next.kind != END:
        context.warn(f"Only the file's first graph was read. It ends before line {tokens.next.line}.")
    _check_tie_limit(graph, context.limits)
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
    r"""Return a node's label as plain text.

    \N stands for the node's name, which is shown anyway, and \n, \l and \r end a line.
    """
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
    """Return one edge for each pair, as a strict graph has.

    Writing an edge again only sets the attributes that are stated there.
    """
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


def _check_tie_limit(graph: Parser, limits: Limits) -> None:
    """Refuse a graph that has too many ties once each two-way tie counts twice.

    Only if that is possible are the ordered pairs counted, one source at a time.
    """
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
