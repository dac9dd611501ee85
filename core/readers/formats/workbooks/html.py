"""The tables of a web page, which CRMs and billing systems often save with the ending .xls. Each is a sheet."""

import html
import re
from dataclasses import dataclass, field

from .... import progress
from ....limits import NESTING
from ...report import Job
from ..xml import too_deep
from .markup import Markup
from .sheet import Sheet

# No alternative can fail once it has begun, so no text is scanned twice.
_PIECE = re.compile(
    r"""<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1\s*>|\Z)|<[!?][^>]*+>?"""
    r"""|<(?P<end>/?)(?P<tag>[a-z][^\s/>]*+)(?P<rest>(?:=\s*+"[^"]*+"?|=\s*+'[^']*+'?|[^>])*+)>?|(?P<text><?[^<]*+)""",
    re.IGNORECASE | re.DOTALL,
)
_SPAN = re.compile(r"""\b(col|row)span\s*+=\s*+["']?(\d{1,3})""", re.IGNORECASE)


@dataclass
class _Table:
    """`covered` gives the last row that a cell from above reaches in each column. End tags are optional."""

    sheet: Sheet
    row: int = 0
    column: int = 0
    width: int = 1
    parts: list[str] | None = None
    covered: dict[int, int] = field(default_factory=dict)

    def start_cell(self, attributes: str) -> None:
        self.end_cell()
        self.row = self.row or 1
        while self.covered.get(self.column, 0) >= self.row:
            self.column += 1
        spans = {kind.lower(): max(int(size), 1) for kind, size in _SPAN.findall(attributes)}
        self.width, self.parts, last = spans.get("col", 1), [], self.row + spans.get("row", 1) - 1
        if last > self.row:
            self.sheet.check_column(self.column)
            self.sheet.merge(self.column, self.row, last)
            self.covered |= dict.fromkeys(range(self.column, self.column + self.width), last)

    def end_cell(self) -> None:
        if self.parts is not None:
            text = "\n".join(" ".join(line.split()) for line in html.unescape("".join(self.parts)).split("\0"))
            # ="007" is how an export keeps a spreadsheet from dropping the zeros.
            self.sheet.text(self.column, re.sub(r'^="(.*)"$', r"\1", text.strip()))
            self.column, self.parts = self.column + self.width, None

    def end_row(self) -> None:
        progress.check_time()
        self.end_cell()
        self.sheet.end_row(self.row)
        self.row, self.column = self.row + 1, 0


class Html(Markup):
    kind = "HTML table"

    def __init__(self, data: bytes, job: Job) -> None:
        super().__init__(len(data), job, typed=False)
        self._tables: list[_Table] = []
        # Python refuses to read a number of thousands of digits, which a character reference could hold.
        for piece in _PIECE.finditer(re.sub(r"&#\d{8,}", "\ufffd", data.decode())):
            tag = (piece["tag"] or "").lower()
            if tag == "table" and not piece["end"]:
                self._tables.append(_Table(self.begin()))
                if len(self._tables) > NESTING:
                    raise too_deep("A table")
            elif self._tables:
                self._inside(self._tables[-1], tag, piece)
        while self._tables:
            self._end_table()

    def _inside(self, table: _Table, tag: str, piece: re.Match[str]) -> None:
        if tag == "table":
            self._end_table()
        elif tag == "tr" and not piece["end"]:
            table.end_row()
        elif tag in ("td", "th"):
            table.end_cell() if piece["end"] else table.start_cell(piece["rest"])
        elif table.parts is not None:
            table.parts.append("\0" if tag in ("br", "p", "div", "li") and not piece["end"] else piece["text"] or "")

    def _end_table(self) -> None:
        table = self._tables.pop()
        table.end_row()
        self.keep("", table.sheet)
