"""OpenDocument spreadsheets. A row or cell can say that it repeats a million times, so each count is checked."""

from ...cells.grid import MOST_COLUMNS
from ...report import Job
from .. import xml
from ..archive import open_zip, read_member
from .markup import Markup
from .sheet import damaged

_CELLS = ("table-cell", "covered-table-cell")
_BLANKS = {"s": " ", "tab": "\t", "line-break": "\n"}
# What stands inside these is no part of a cell's value.
_ASIDES = ("annotation", "frame", "shapes")


class Ods(Markup):
    kind = "OpenDocument spreadsheet"

    def __init__(self, data: bytes, job: Job) -> None:
        content = read_member(open_zip(data, job.limits), "content.xml", job.limits)
        super().__init__(len(content), job)
        self._sheet, self._parts = self.begin(), list[str]()
        self._open: dict[str, xml.Attributes] = {}
        self._hidden_styles: set[str | None] = set()
        self._row = self._column = self._asides = 0
        try:
            xml.walk(content, self._opened, self._closed, encoding=None, characters=self._characters)
        except (ValueError, LookupError, OverflowError) as error:
            raise damaged(f"Row {self._row + 1} of the workbook") from error

    def _opened(self, tag: str, given: xml.Attributes, _: int) -> None:
        self._asides += tag in _ASIDES
        if self._asides:
            return
        self._open[tag] = given = xml.without_prefixes(given)
        if tag == "table":
            self._sheet, self._row = self.begin(), 0
        elif tag == "table-row":
            self._column = 0
        elif tag in _CELLS:
            self._parts.clear()
        elif tag in _BLANKS or (tag == "p" and self._parts):
            self._parts.append(_BLANKS.get(tag, "\n"))
        elif tag == "table-properties" and given.get("display") == "false":
            self._hidden_styles.add(self._open["style"]["name"])

    def _characters(self, text: str) -> None:
        if "p" in self._open and not self._asides:
            self._parts.append(text)

    def _closed(self, tag: str, _: str) -> None:
        if self._asides:
            self._asides -= tag in _ASIDES
            return
        given = self._open.pop(tag, {})
        if tag in _CELLS:
            self._cell(given)
        elif tag == "table-row":
            times = max(int(given.get("number-rows-repeated", 1)), 1)
            self._sheet.end_row(self._row + 1, hidden=given.get("visibility", "visible") != "visible", times=times)
            self._row += times
        elif tag == "table":
            self.keep(given.get("name", ""), self._sheet, hidden=given.get("style-name") in self._hidden_styles)

    def _cell(self, given: xml.Attributes) -> None:
        times, kind = max(int(given.get("number-columns-repeated", 1)), 1), given.get("value-type")
        text = given.get("date-value", "").replace("T", " ").removesuffix(" 00:00:00") or given.get("boolean-value")
        text = text or "".join(self._parts)
        is_number = kind in ("float", "percentage", "currency")
        for column in range(self._column, self._column + min(times, MOST_COLUMNS + 1)) if text or is_number else ():
            if is_number:
                self._sheet.number(column, given["value"], given.get("currency", "")[:8])
            else:
                self._sheet.text(column, text)
        self._sheet.merge(self._column, self._row + 1, self._row + int(given.get("number-rows-spanned", 1)))
        self._column += times
