"""Excel 2003's XML spreadsheet, which accounting systems often save with the ending .xls."""

from ...report import Job
from .. import xml
from .markup import Markup
from .sheet import damaged


class ExcelXml(Markup):
    kind = "Excel 2003 XML"

    def __init__(self, data: bytes, job: Job) -> None:
        super().__init__(len(data), job)
        self._sheet, self._parts = self.begin(), list[str]()
        self._open: dict[str, xml.Attributes] = {}
        self._row = self._column = 0
        try:
            xml.walk(data, self._opened, self._closed, characters=self._parts.append)
        except (ValueError, LookupError, OverflowError) as error:
            raise damaged(f"Row {self._row} of the workbook") from error

    def _opened(self, tag: str, given: xml.Attributes, _: int) -> None:
        self._open[tag] = given = xml.without_prefixes(given)
        if tag == "Worksheet":
            self._sheet, self._row = self.begin(), 0
        elif tag == "Row":
            self._row, self._column = int(given.get("Index", self._row + 1)), 0
        elif tag == "Cell":
            self._column = int(given.get("Index", self._column + 1))
            self._sheet.merge(self._column - 1, self._row, self._row + int(given.get("MergeDown", 0)))
        elif tag == "Data":
            self._parts.clear()

    def _closed(self, tag: str, _: str) -> None:
        given = self._open.pop(tag, {})
        if tag == "Data" and "Comment" not in self._open and (text := "".join(self._parts)):
            if given.get("Type") == "Number":
                self._sheet.number(self._column - 1, text)
            else:
                self._sheet.text(self._column - 1, text.removesuffix("T00:00:00.000").removesuffix("T00:00:00"))
        elif tag == "Cell":
            self._column += int(given.get("MergeAcross", 0))
        elif tag == "Row":
            self._sheet.end_row(self._row, hidden=given.get("Hidden") == "1")
        elif tag == "Worksheet":
            self.keep(given.get("Name", ""), self._sheet)
