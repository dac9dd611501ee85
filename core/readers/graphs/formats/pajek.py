"""Pajek networks and projects. A project's partitions and vectors become client columns."""

import html
import io
import re

from ....base import progress, words
from ....base.errors import InputError
from ...context import ReadContext
from ...raw import RawGraph
from ...tables.formats.delimited import check_line_count
from ...tables.numbers import looks_numeric
from ..builder import GraphBuilder
from ..shapes.matrix import ZERO

_FIELD = re.compile(r'"([^"]*)"|(\S+)')
_COUNT = re.compile(r"[0-9]{1,18}")
_ENTITY = re.compile(r"&#?\w{1,32};")
_ZERO = re.compile(ZERO)
_TIE_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")


class _Reader:
    """A parser that takes a Pajek file one line at a time."""

    def __init__(self, context: ReadContext) -> None:
        self.context = context
        self.builder = GraphBuilder(context)
        self.size: int | None = None
        self.first_mode = 0  # how many vertices are rows, in a two-mode network
        self.first_number = 0
        self.position = 0  # of the next value in this section
        self.networks = 0
        self.line = 0
        self.section = ""
        self.column = ""
        self.finished = False  # with the first network's ties

    def heading(self, text: str) -> None:
        name, _, rest = " ".join(text[1:].split()).partition(" ")
        name = name.lower()
        if name == "vertices" and self.section in ("partition", "vector", "permutation", "cluster", "hierarchy"):
            self.section = "values" if self.section in ("partition", "vector") and self.networks == 1 else "other"
        elif name == "vertices":
            self.networks += 1
            self.finished = self.networks > 1
            self.section = "other" if self.finished else name
            if not self.finished:
                self.declare(rest.split())
        elif name in _TIE_SECTIONS and self.size is None:
            raise self.fault("ties come before the *Vertices line")
        else:
            self.section = "other" if self.finished and name in _TIE_SECTIONS else name
            self.column = rest.strip('" ') or name
        self.position = 0

    def declare(self, counts: list[str]) -> None:
        if not counts or not _COUNT.fullmatch(counts[0]):
            raise self.fault("*Vertices must be followed by their number")
        self.size = int(counts[0])
        self.first_number = 1
        if len(counts) > 1 and _COUNT.fullmatch(counts[1]):
            self.first_mode = int(counts[1])
        self.context.limits.check_size(self.size, subject=f"Line {self.line} declares")

    def number_clients(self) -> None:
        if not self.builder.ids:
            for number in range(self.first_number, self.first_number + (self.size or 0)):
                self.builder.node(str(number), {}, self.line)

    def vertex(self, text: str) -> str:
        number = int(text) if _COUNT.fullmatch(text) else -1
        if not 0 <= number - self.first_number < (self.size or 0):
            raise self.fault(f"{words.quoted(text)} is not one of the {self.size:,} vertices that the file declares")
        return str(number)

    def row(self, text: str) -> None:
        if self.section == "vertices":
            self.label_vertex(text)
        elif self.section == "values" and self.position < (self.size or 0):
            self.builder.describe(self.position, self.column, text)
            self.position += 1
        elif self.section in _TIE_SECTIONS:
            self.ties(text.split())

    def label_vertex(self, text: str) -> None:
        fields = [quoted or bare for quoted, bare in _FIELD.findall(text[:2000])]
        if not self.builder.ids and fields[0] == "0":
            self.first_number = 0
        self.number_clients()
        if len(fields) < 2:
            return
        label = fields[1]
        is_several_bare_words = len(fields) > 2 and '"' not in text and not any(map(looks_numeric, fields[2:]))
        if is_several_bare_words:
            label = " ".join(fields[1:]).removesuffix(" ellipse").removesuffix(" box")
        label = _ENTITY.sub(lambda entity: html.unescape(entity[0]), label)
        position = int(self.vertex(fields[0])) - self.first_number
        self.builder.describe(position, "label", label)

    def ties(self, fields: list[str]) -> None:
        two_way = self.section.startswith("edges")
        if self.section == "matrix":
            self.matrix_cells(fields)
        elif self.section.endswith("list"):
            for field in fields[1:]:
                source = self.vertex(fields[0].lstrip("-"))
                target = self.vertex(field.lstrip("-"))
                self.builder.edge(source, target, {}, two_way, self.line)
        else:
            if fields[0].endswith(":"):  # the number of a relation
                fields = fields[1:]
            ends = [*map(self.vertex, fields[:2]), "", ""]
            # Drawing options such as `c Blue` may follow in place of a weight.
            has_weight = len(fields) == 3 or (len(fields) > 3 and looks_numeric(fields[2]))
            weight = {"weight": fields[2]} if has_weight and not fields[2].startswith("[") else {}
            self.builder.edge(ends[0], ends[1], weight, two_way, self.line)

    def matrix_cells(self, fields: list[str]) -> None:
        """Add a tie for each cell that is not zero.

        In a two-mode network the rows are the first mode and the columns the second.
        """
        columns = max((self.size or 0) - self.first_mode, 1)
        for cell in fields:
            row, column = divmod(self.position, columns)
            self.position += 1
            if not _ZERO.match(cell):
                source = self.vertex(str(self.first_number + row))
                target = self.vertex(str(self.first_number + self.first_mode + column))
                self.builder.edge(source, target, {"weight": cell}, self.first_mode > 0, self.line)

    def fault(self, what: str) -> InputError:
        return InputError(f"Line {self.line} is not valid Pajek: {what}. Correct that line.")


def read_pajek(data: bytes, context: ReadContext) -> RawGraph:
    """Return the first network of a Pajek file."""
    check_line_count(data, context, spare=context.limits.clients)
    reader = _Reader(context)
    for line in io.BytesIO(data):
        reader.line += 1
        text = line.decode().strip()
        if reader.line % 50_000 == 0:
            progress.check_time()
        if text.startswith("*"):
            reader.heading(text)
        elif text and not text.startswith(("%", "#", "/*")):
            reader.row(text)
    reader.number_clients()
    context.tally(max(reader.networks - 1, 0), "Read the project's first network, and left out {}.", "other")
    return reader.builder.finish()
