"""Excel 2003's XML spreadsheet, which accounting systems often save with the ending .xls."""

from datetime import datetime, timedelta

from ...context import ReadContext
from ..formats import xml
from .markup import Markup
from .sheet import damaged
from .styles import shows_duration


class ExcelXml(Markup):
    """A workbook in Excel 2003's XML."""

    def __init__(self, data: bytes, context: ReadContext) -> None:
        super().__init__(len(data), context)
        self._sheet = self.begin()
        self._parts: list[str] = []
        self._duration_styles: set[str] = set()
        self._open: dict[str, xml.Attributes] = {}
        self._row = 0
        self._column = 0
        try:
            xml.walk(data, self._opened, self._closed, characters=self._parts.append)
        except (ValueError, LookupError, OverflowError) as error:
            raise damaged(f"Row {self._row} of the workbook") from error

    def _opened(self, tag: str, given: xml.Attributes, _: int) -> None:
        given = xml.without_prefixes(given)
        self._open[tag] = given
        if tag == "Worksheet":
            self._sheet = self.begin()
            self._row = 0
        elif tag == "Row":
            self._row = int(given.get("Index", self._row + 1))
            self._column = 0
        elif tag == "Cell":
            self._column = int(given.get("Index", self._column + 1))
            self._sheet.merge(self._column - 1, self._row, self._row + int(given.get("MergeDown", 0)))
        elif tag == "Data":
            self._parts.clear()
        elif tag == "NumberFormat" and "Style" in self._open and shows_duration(given.get("Format", "")):
            self._duration_styles.add(self._open["Style"].get("ID", ""))

    def _closed(self, tag: str, _: str) -> None:
        given = self._open.pop(tag, {})
        if tag == "Data" and "Comment" not in self._open and (text := "".join(self._parts)):
            self._put(given.get("Type", ""), text)
        elif tag == "Cell":
            self._column += int(given.get("MergeAcross", 0))
        elif tag == "Row":
            self._sheet.end_row(self._row, hidden=given.get("Hidden") == "1")
        elif tag == "Worksheet":
            self.keep(given.get("Name", ""), self._sheet)

    def _put(self, kind: str, text: str) -> None:
        column = self._column - 1
        is_duration = self._open.get("Cell", {}).get("StyleID") in self._duration_styles
        if is_duration and kind == "DateTime":
            self._sheet.duration(column, _days(text))
        elif is_duration and kind == "Number":
            self._sheet.duration(column, float(text))
        elif kind == "Number":
            self._sheet.number(column, text)
        else:
            self._sheet.text(column, text.removesuffix("T00:00:00.000").removesuffix("T00:00:00"))


def _days(moment: str) -> float:
    """Return the day number that Excel wrote as a date. Its calendar has a 29 February 1900, which is day 60."""
    if moment.startswith("1900-02-29"):
        return _days(moment.replace("02-29", "02-28", 1)) + 1
    elapsed = datetime.fromisoformat(moment).replace(tzinfo=None) - datetime(1899, 12, 31)
    days = elapsed / timedelta(days=1)
    return days if days < 60 else days + 1
