"""Graphviz's DOT language: chains of edges, subgraphs as ends, default attributes and strict graphs."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .... import progress, words
from ....errors import InputError
from ....limits import NESTING
from ...book.client_table import MOST_COLUMNS
from ...raw import RawGraph
from ...report import Job
from ...ties.builder import GraphBuilder
from ..xml import too_deep

_TOKEN = re.compile(
    r"""(?P<gap>\s++|//[^\n]*+|/\*.*?(?:\*/|\Z)|\#[^\n]*+)"""
    r"""|"(?P<quoted>(?:[^"\\]++|\\.)*+)"|<(?P<html>(?:[^<>]++|<[^<>]*+>)*+)>"""
    r"""|(?P<word>-?[\w.\x80-\U0010ffff]++)|(?P<mark>->|--|[{}\[\];,=:+])|(?P<stray>.)""",
    re.DOTALL,
)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_DRAWING = {"pos", "width", "height", "shape", "style", "color", "fillcolor", "fontname", "fontsize", "fontcolor"}
NAME, END = "a name", "the end of the file"
Attributes = dict[str, str]


@dataclass
class _Edge:
    source: str
    target: str
    line: int
    attributes: Attributes = field(default_factory=dict)


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """Each token's kind, text and line. A keyword or a mark is its own kind."""
    line = 1
    for match in _TOKEN.finditer(text):
        kind, token = match.lastgroup, match[match.lastgroup or 0]
        if kind == "quoted":
            yield NAME, token.replace("\\\n", "").replace('\\"', '"'), line
        elif kind == "html":
            yield NAME, " ".join(re.sub("<[^>]*>", " ", token).split()), line
        elif kind == "word":
            yield token.lower() if token.lower() in _KEYWORDS else NAME, token, line
        elif kind != "gap":
            yield token if kind == "mark" else "", token, line
        line += token.count("\n")
    while True:
        yield END, "", line


class _Parser:
    def __init__(self, text: str, job: Job) -> None:
        self.job, self._tokens = job, _tokens(text)
        self.kind, self.text, self.line = next(self._tokens)
        self.nodes: dict[str, tuple[Attributes, int]] = {}
        self.edges: dict[object, _Edge] = {}
        self._copied = 0
        self.strict = self.accept("strict")
        self.directed = self.accept("digraph") or not self.expect("graph")
        self.accept(NAME)
        self.block({"node": {}, "edge": {}}, 1)

    def accept(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self.kind, self.text, self.line = next(self._tokens)
        return found

    def expect(self, kind: str) -> str:
        text = self.text
        if not self.accept(kind):
            found, wanted = END if self.kind == END else words.quoted(text), kind if kind == NAME else f"“{kind}”"
            raise InputError(
                f"Line {self.line} is not valid DOT: {found} stands where {wanted} should. Correct it, or export again."
            )
        return text

    def name(self) -> str:
        parts = [self.expect(NAME)]
        while self.accept("+"):
            parts.append(self.expect(NAME))
        return "".join(parts)

    def block(self, inherited: dict[str, Attributes], depth: int) -> list[str]:
        """The statements between braces. Returns the nodes that they name."""
        if depth > NESTING:
            raise too_deep(f"Line {self.line}")
        defaults, members = dict(inherited), list[str]()
        self.expect("{")
        while not self.accept("}"):
            progress.check_time()
            kind = self.kind
            if self.accept("node", "edge", "graph"):
                defaults[kind] = self.merged(defaults.get(kind, {}), self.attributes())
            elif not self.accept(";", ","):
                members += self.statement(defaults, depth)
        return list(dict.fromkeys(members))

    def statement(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        line, ends = self.line, [self.end(defaults, depth)]
        while self.accept("->", "--"):
            ends.append(self.end(defaults, depth))
        own = self.attributes()
        for node in ends[0] if len(ends) == 1 and own else ():
            self.nodes[node] = self.merged(self.nodes[node][0], own), self.nodes[node][1]
        shared = self.merged(defaults["edge"], own)
        for sources, targets in itertools.pairwise(ends):
            self.job.limits.check_size(ties=len(self.edges) + len(sources) * len(targets), subject="The file has about")
            for source, target in itertools.product(sources, targets):
                pair = (source, target) if self.directed else frozenset((source, target))
                if self.strict and pair in self.edges:
                    self.edges[pair].attributes = self.merged(self.edges[pair].attributes, own)
                else:
                    self.edges[pair if self.strict else len(self.edges)] = _Edge(source, target, line, shared)
        return [node for end in ends for node in end]

    def end(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        """A subgraph or a node. A setting of the graph's, such as rankdir=LR, names no node."""
        if self.kind in ("subgraph", "{"):
            if self.accept("subgraph"):
                self.accept(NAME)
            return self.block(defaults, depth + 1)
        found: list[str] = []
        while not found or (self.accept(",") and self.kind == NAME):
            line, node = self.line, self.name()
            if self.accept("="):
                self.name()
                break
            while self.accept(":"):  # a port
                self.name()
            self.nodes.setdefault(node, (defaults["node"], line))
            found.append(node)
        if len(self.nodes) > self.job.limits.clients:
            self.job.limits.check_size(len(self.nodes), subject="The file has at least")
        return found

    def attributes(self) -> Attributes:
        found: Attributes = {}
        while self.accept("["):
            while not self.accept("]"):
                name = self.name()
                value = self.name() if self.accept("=") else "true"
                if name not in _DRAWING and len(found) < MOST_COLUMNS:
                    found[name] = value
                self.accept(",", ";")
        return found

    def merged(self, old: Attributes, new: Attributes) -> Attributes:
        """Dictionaries are shared and never changed. Copies count against the limit on size."""
        self._copied += 40 * len(old) * bool(new)
        self.job.limits.check("unpacked_mb", self._copied, "The file's attributes, with their defaults, are too large")
        return old | new if old and new else old or new


def read_dot(data: bytes, job: Job) -> RawGraph:
    graph, builder = _Parser(data.decode(), job), GraphBuilder(job)
    if graph.kind != END:
        job.warn(f"Only the file's first graph was read. It ends before line {graph.line}.")
    for node, (attributes, line) in graph.nodes.items():
        label = attributes.get("label", "").replace("\\N", "")
        builder.node(node, attributes | {"label": re.sub(r"\\[nlr]", " ", label)}, line)
    for edge in graph.edges.values():
        arrows = edge.attributes.get("dir", "forward" if graph.directed else "none")
        ends = (edge.target, edge.source) if arrows == "back" else (edge.source, edge.target)
        builder.edge(*ends, edge.attributes, arrows in ("both", "none"), edge.line)
    return builder.finish()
