"""GML: nested lists of keys and values. Repeated edges are allowed, whatever the file says of multigraphs."""

import html
import re
from typing import NamedTuple

from ....base import progress, words
from ....base.errors import InputError
from ....base.limits import MAX_NESTING
from ...context import ReadContext
from ...raw import RawGraph
from ...tables.formats.xml import too_deep
from ..builder import GraphBuilder

_TOKEN = re.compile(r'"[^"]*"|[\[\]"]|#[^\n]*|[^\s\[\]"]+')
_ENTITY = re.compile(r"&(?:#\d{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,30});")


class _OpenList(NamedTuple):
    """A list whose closing bracket has not been reached."""

    key: str
    values: dict[str, str]
    line: int


class _Reader:
    """A parser that turns GML's lists into nodes and edges."""

    def __init__(self, text: str, context: ReadContext) -> None:
        self.text = text
        self.builder = GraphBuilder(context)
        self.open: list[_OpenList] = []
        self.line = 1
        self.counted_to = 0
        self.graphs = 0
        self.directed = False

    def line_at(self, position: int) -> int:
        self.line += self.text.count("\n", self.counted_to, position)
        self.counted_to = position
        return self.line

    def fault(self, position: int, what: str) -> InputError:
        return InputError(f"Line {self.line_at(position)} is not valid GML: {what}. Correct it, or export it again.")

    def read(self) -> None:
        key = None
        for number, match in enumerate(_TOKEN.finditer(self.text)):
            token = match[0]
            if number % 200_000 == 0:
                progress.check_time()
            if token[0] == "#" and (key is None or not token[1:7].isalnum()):
                continue
            if token == '"':
                raise self.fault(match.start(), "a quotation mark is never closed")
            if key is None:
                if token == "]" and self.open:
                    self.close()
                elif token[0] in '[]"':
                    raise self.fault(match.start(), f"{words.quoted(token)} stands where a key should")
                else:
                    key = token
                continue
            if token == "[":
                self.open_list(key.lower(), self.line_at(match.start()))
            elif token == "]":
                raise self.fault(match.start(), f"{words.quoted(key)} has no value")
            elif self.open:
                self.open[-1].values[key] = _unquoted(token) if token[0] == '"' else token
            key = None
        if self.open:
            raise self.fault(len(self.text), f"the file ends inside the list that opens on line {self.open[-1].line}")

    def open_list(self, key: str, line: int) -> None:
        if not self.open and key == "graph":
            self.graphs += 1
        self.open.append(_OpenList(key, {}, line))
        if len(self.open) > MAX_NESTING:
            raise too_deep(f"Line {line}")

    def close(self) -> None:
        kind, values, line = self.open.pop()
        if self.graphs != 1:
            return
        if not self.open and kind == "graph":
            self.directed = values.get("directed", "0").lower() in ("1", "true")
        elif len(self.open) == 1 and kind == "node":
            self.builder.node(values.pop("id", ""), values, line)
        elif len(self.open) == 1 and kind == "edge":
            two_way = {"0": True, "1": False}.get(values.pop("directed", ""))
            self.builder.edge(values.pop("source", ""), values.pop("target", ""), values, two_way, line)


def read_gml(data: bytes, context: ReadContext) -> RawGraph:
    """Return the first graph of a GML file."""
    reader = _Reader(data.decode(), context)
    reader.read()
    context.tally(max(reader.graphs - 1, 0), "Read the file's first graph, and left out {}.", "other")
    return reader.builder.finish(two_way=not reader.directed)


def _unquoted(token: str) -> str:
    text = token[1:-1]
    if "&" not in text:
        return text
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
