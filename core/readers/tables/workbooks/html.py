"""The tables of a web page, which CRMs and billing systems often save with the ending .xls. Each is a sheet."""

import re

from ....base.limits import NESTING
from ...context import ReadContext
from ..formats.xml import Attributes, too_deep
from .html_table import LINE_BREAK, Table
from .markup import Markup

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


class Html(Markup):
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
        if len(self._tables) == NESTING:
            raise too_deep("A table")
        in_hidden_row = bool(self._tables) and self._tables[-1].row_is_hidden
        self._tables.append(Table(self.begin(), hidden=in_hidden_row or _hides(attributes)))

    def _end_table(self) -> None:
        table = self._tables.pop()
        table.end_group()
        self.keep("", table.sheet)


def _parsed(attributes: str) -> Attributes:
    """By name in lower case. The first of a name counts."""
    found: Attributes = {}
    for name, double_quoted, single_quoted, bare in _ATTRIBUTE.findall(attributes):
        found.setdefault(name.lower(), double_quoted or single_quoted or bare)
    return found


def _hides(attributes: str) -> bool:
    """Whether a tag's own attributes hide it. Style sheets are not followed."""
    given = _parsed(attributes)
    style = {}
    for declaration in given.get("style", "").lower().split(";"):
        name, _, value = declaration.partition(":")
        style[name.strip()] = value.partition("!")[0].strip()
    return "hidden" in given or style.get("display") == "none" or style.get("visibility") in ("hidden", "collapse")
