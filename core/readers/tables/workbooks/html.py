"""The tables of a web page, which CRMs and billing systems often save with the ending .xls.

Each table is a sheet. End tags are optional.
"""

import html
import math
import re
from dataclasses import dataclass, field

from ....base import progress
from ....base.columns.cells import text_of
from ....base.limits import MAX_NESTING
from ...context import ReadContext
from ..formats.xml import Attributes, too_deep
from ..numbers import looks_numeric
from .markup import Markup
from .sheet import Sheet

LINE_BREAK = "\0"
# The largest spans that HTML allows.
MAX_COLSPAN = 1000
MAX_ROWSPAN = 65_534
_SPAN = re.compile(r"\s*+\+?0*([0-9]{1,9})")
_SCALE = re.compile(r"(?<=\d)(?:[eE][+-]?\d+|\s?[kKM]$)")
_NUMERALS = re.compile(r"[\d.,'’\s()%#+−-]")
# No alternative can fail once it has begun, so no text is scanned twice.
_PIECE = re.compile(
    r"""<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1\s*>|\Z)|<[!?][^>]*+>?"""
    r"""|<(?P<end>/?)(?P<tag>[a-z][^\s/>]*+)(?P<rest>(?:=\s*+"[^"]*+"?|=\s*+'[^']*+'?|[^>])*+)>?|(?P<text><?[^<]*+)""",
    re.IGNORECASE | re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""([^\s/=]++)(?:\s*+=\s*+(?:"([^"]*+)"?|'([^']*+)'?|(\S*+)))?""")
_GROUPS = ("thead", "tbody", "tfoot")
_CELLS = ("td", "th")
_BREAKS = ("br", "p", "div", "li")


@dataclass
class _Cell:
    """A cell whose end has not been reached. `stored` is Excel's x:num, the number behind the text that is shown."""

    width: int
    stored: str
    parts: list[str] = field(default_factory=list)


@dataclass
class _Span:
    """A cell that spans several rows."""

    column: int
    first_row: int
    last_row: float


class Table:
    """An HTML table being read into a sheet. A cell spans rows only within its group: the head, a body or the foot."""

    def __init__(self, sheet: Sheet, *, hidden: bool) -> None:
        self.sheet = sheet
        self.row_is_hidden = hidden
        self._is_hidden = hidden
        self._group_is_hidden = hidden
        self._row = 0
        self._column = 0
        self._in_row = False
        self._cell: _Cell | None = None
        self._spans: list[_Span] = []
        self._covered_until: dict[int, float] = {}  # the last row that a cell from above reaches, by column

    def start_group(self, *, hidden: bool) -> None:
        self.end_group()
        self._group_is_hidden = self._is_hidden or hidden

    def end_group(self) -> None:
        self.end_row()
        for span in self._spans:
            self.sheet.merge(span.column, span.first_row, int(min(span.last_row, self._row)))
        self._spans.clear()
        self._covered_until.clear()
        self._group_is_hidden = self._is_hidden

    def start_row(self, *, hidden: bool) -> None:
        self.end_row()
        self._row += 1
        self._column = 0
        self._in_row = True
        self.row_is_hidden = self._group_is_hidden or hidden

    def end_row(self) -> None:
        """End the open row, if there is one."""
        progress.check_time()
        self.end_cell()
        self.sheet.end_row(self._row, hidden=self.row_is_hidden)
        self._in_row = False
        self.row_is_hidden = self._group_is_hidden

    def start_cell(self, given: Attributes) -> None:
        self.end_cell()
        if not self._in_row:
            self.start_row(hidden=False)
        while self._covered_until.get(self._column, 0) >= self._row:
            self._column += 1
        width = _span(given.get("colspan", ""), MAX_COLSPAN) or 1
        height = _span(given.get("rowspan", ""), MAX_ROWSPAN) or math.inf  # 0 means the rest of the group
        self._cell = _Cell(width, given.get("x:num", ""))
        if height > 1:
            self.sheet.check_column(self._column)
            last_row = self._row + height - 1
            self._spans.append(_Span(self._column, self._row, last_row))
            self._covered_until |= dict.fromkeys(range(self._column, self._column + width), last_row)

    def add_text(self, text: str) -> None:
        if self._cell:
            self._cell.parts.append(text)

    def end_cell(self) -> None:
        if self._cell is None:
            return
        shown = _shown_text(self._cell.parts)
        number = _number_behind(shown, self._cell.stored)
        if number is None:
            self.sheet.text(self._column, shown)
        else:
            self._put_number(number, shown)
        self._column += self._cell.width
        self._cell = None

    def _put_number(self, number: float, shown: str) -> None:
        """Put a stored number in the sheet.

        A currency stays in the cell, as it does in the cells that store no number.
        """
        self.sheet.typed = True
        currency = _NUMERALS.sub("", _SCALE.sub("", shown))
        if not currency:
            self.sheet.number(self._column, number)
            return
        text = text_of(number)
        if re.search(r"\.\d{3}$", text):  # a fourth decimal shows that the point does not mark thousands
            text += "0"
        self.sheet.text(self._column, f"{text} {currency}")


def _span(written: str, at_most: int) -> int:
    match = _SPAN.match(written)
    return min(int(match[1]), at_most) if match else 1


def _shown_text(parts: list[str]) -> str:
    lines = html.unescape("".join(parts)).split(LINE_BREAK)
    text = "\n".join(" ".join(line.split()) for line in lines)
    # ="007" is how an export keeps a spreadsheet from dropping the zeros.
    return re.sub(r'^="(.*)"$', r"\1", text.strip())


def _number_behind(shown: str, stored: str) -> float | None:
    """Return the stored number, if it is shown rounded or as ####. A date or an id like 007 stays as shown."""
    if not stored:
        return None
    try:
        number = float(stored)
    except ValueError:
        return None
    if not math.isfinite(number):
        return None
    if not shown.strip("#"):
        return number
    unscaled = _SCALE.sub("", shown)
    if not looks_numeric(unscaled) or re.match(r"0\d", unscaled):
        return None
    digits = int(re.sub(r"\D", "", unscaled))
    return number if _rounds_to(abs(number), digits) else None


def _rounds_to(number: float, digits: int) -> bool:
    """Return whether a number rounds to these digits, wherever the decimal mark stands among them."""
    if digits == 0 or number == 0:
        return digits == 0
    distance = math.log10(number) - math.log10(digits)
    aligned = digits * 10 ** (distance - round(distance))
    return math.isclose(aligned, digits, rel_tol=1e-12, abs_tol=0.501)


class Html(Markup):
    """A web page as a workbook, with a sheet for each table."""

    def __init__(self, data: bytes, context: ReadContext) -> None:
        super().__init__(len(data), context, typed=False)
        self._tables: list[Table] = []
        # Python refuses to read a number of thousands of digits, which a character reference could hold.
        page = re.sub(r"&#\d{8,}", "\ufffd", data.decode())
        for piece in _PIECE.finditer(page):
            tag = (piece["tag"] or "").lower()
            if tag == "table" and not piece["end"]:
                self._start_table(piece["rest"])
            elif not self._tables:
                continue
            elif piece["text"]:
                self._tables[-1].add_text(piece["text"])
            elif piece["end"]:
                self._closed(tag)
            else:
                self._opened(tag, piece["rest"])
        while self._tables:
            self._end_table()

    def _opened(self, tag: str, attributes: str) -> None:
        table = self._tables[-1]
        if tag in _CELLS:
            table.start_cell(_parsed(attributes))
        elif tag == "tr":
            table.start_row(hidden=_hides(attributes))
        elif tag in _GROUPS:
            table.start_group(hidden=_hides(attributes))
        elif tag in _BREAKS:
            table.add_text(LINE_BREAK)

    def _closed(self, tag: str) -> None:
        table = self._tables[-1]
        if tag in _CELLS:
            table.end_cell()
        elif tag == "tr":
            table.end_row()
        elif tag in _GROUPS:
            table.end_group()
        elif tag == "table":
            self._end_table()

    def _start_table(self, attributes: str) -> None:
        if len(self._tables) == MAX_NESTING:
            raise too_deep("A table")
        in_hidden_row = bool(self._tables) and self._tables[-1].row_is_hidden
        self._tables.append(Table(self.begin(), hidden=in_hidden_row or _hides(attributes)))

    def _end_table(self) -> None:
        table = self._tables.pop()
        table.end_group()
        self.keep("", table.sheet)


def _parsed(attributes: str) -> Attributes:
    """Return a tag's attributes by name in lower case. The first of a name counts."""
    by_name: Attributes = {}
    for name, double_quoted, single_quoted, bare in _ATTRIBUTE.findall(attributes):
        by_name.setdefault(name.lower(), double_quoted or single_quoted or bare)
    return by_name


def _hides(attributes: str) -> bool:
    """Return whether a tag's own attributes hide it. Style sheets are not followed."""
    given = _parsed(attributes)
    style = {}
    for declaration in given.get("style", "").lower().split(";"):
        name, _, value = declaration.partition(":")
        style[name.strip()] = value.partition("!")[0].strip()
    return "hidden" in given or style.get("display") == "none" or style.get("visibility") in ("hidden", "collapse")
