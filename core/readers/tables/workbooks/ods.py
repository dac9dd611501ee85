"""OpenDocument spreadsheets. A row, cell or space can say that it repeats a million times, so each count is checked."""

from ....base.errors import InputError
from ...context import ReadContext
from ..formats import xml
from ..formats.archive import open_zip, read_member
from ..grid import MAX_COLUMNS
from .markup import Markup
from .sheet import damaged

MAX_SPACES = 100_000
_CELLS = ("table-cell", "covered-table-cell")
_PARAGRAPHS = ("p", "h")
_BLANKS = {"tab": "\t", "line-break": "\n"}
_SHAPES = {
    "caption",
    "circle",
    "connector",
    "control",
    "custom-shape",
    "ellipse",
    "frame",
    "g",
    "line",
    "measure",
    "page-thumbnail",
    "path",
    "polygon",
    "polyline",
    "rect",
    "regular-polygon",
    "scene",
}
# What stands inside these is no part of a cell's value.
_ASIDES = _SHAPES | {"shapes", "annotation", "note", "ruby-text"}


class Ods(Markup):
    """An OpenDocument spreadsheet."""

    def __init__(self, data: bytes, context: ReadContext) -> None:
        content = read_member(open_zip(data, context.limits), "content.xml", context.limits)
        super().__init__(len(content), context)
        self._sheet = self.begin()
        self._parts: list[str] = []
        self._open: dict[str, xml.Attributes] = {}
        self._hidden_styles: set[str | None] = set()
        self._row = 0
        self._column = 0
        self._asides = 0
        try:
            xml.walk(content, self._opened, self._closed, encoding=None, characters=self._characters)
        except (ValueError, LookupError, OverflowError) as error:
            raise damaged(f"Row {self._row + 1} of the workbook") from error

    def _opened(self, tag: str, given: xml.Attributes, _: int) -> None:
        if tag in _ASIDES:
            self._asides += 1
        if self._asides:
            return
        given = xml.without_prefixes(given)
        self._open[tag] = given
        if tag == "table":
            self._sheet = self.begin()
            self._row = 0
        elif tag == "table-row":
            self._column = 0
        elif tag in _CELLS:
            self._parts.clear()
        elif tag in _PARAGRAPHS and self._parts:
            self._parts.append("\n")
        elif tag in _BLANKS:
            self._parts.append(_BLANKS[tag])
        elif tag == "s":
            self._spaces(_count(given, "c"))
        elif tag == "table-properties" and given.get("display") == "false":
            self._hidden_styles.add(self._open["style"]["name"])

    def _spaces(self, count: int) -> None:
        if count > MAX_SPACES:
            raise InputError(
                f"Row {self._row + 1} has a run of {count:,} spaces, past the limit of {MAX_SPACES:,}. Remove them."
            )
        self._sheet.spend(count - 1)
        self._parts.append(" " * count)

    def _characters(self, text: str) -> None:
        in_paragraph = "p" in self._open or "h" in self._open
        if in_paragraph and not self._asides:
            self._parts.append(text)

    def _closed(self, tag: str, _: str) -> None:
        if tag in _ASIDES:
            self._asides -= 1
            return
        if self._asides:
            return
        given = self._open.pop(tag, {})
        if tag in _CELLS:
            self._cell(given)
        elif tag == "table-row":
            times = _count(given, "number-rows-repeated")
            is_hidden = given.get("visibility", "visible") != "visible"
            self._sheet.end_row(self._row + 1, hidden=is_hidden, times=times)
            self._row += times
        elif tag == "table":
            self.keep(given.get("name", ""), self._sheet, hidden=given.get("style-name") in self._hidden_styles)

    def _cell(self, given: xml.Attributes) -> None:
        times = _count(given, "number-columns-repeated")
        columns = range(self._column, self._column + min(times, MAX_COLUMNS + 1))
        if given.get("value-type") in ("float", "percentage", "currency"):
            for column in columns:
                self._sheet.number(column, given["value"], given.get("currency", "")[:8])
        elif text := self._text(given):
            for column in columns:
                self._sheet.text(column, text)
        self._sheet.merge(self._column, self._row + 1, self._row + _count(given, "number-rows-spanned"))
        self._column += times

    def _text(self, given: xml.Attributes) -> str:
        """Return the stored value, else what is shown.

        A cell with an error stores an empty text and shows the error.
        """
        if date := given.get("date-value"):
            return date.replace("T", " ").removesuffix(" 00:00:00")
        return given.get("boolean-value") or given.get("string-value") or "".join(self._parts)


def _count(given: xml.Attributes, name: str) -> int:
    return max(int(given.get(name, 1)), 1)
