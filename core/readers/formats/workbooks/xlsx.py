"""The cells of an Excel workbook.

Spreadsheet libraries allocate a sheet's declared extent or unpack without limit, so a small file can exhaust
memory. This reads the few parts that hold values, through the same guards as every other archive and XML file.
"""

import posixpath
import re
from functools import cached_property, lru_cache

from ...cells.cells import text_of
from ...cells.grid import Grid
from ...report import Job
from .. import xml
from ..archive import open_zip, read_member
from .sheet import MOST_SHEETS, Sheet, Workbook, damaged, date_text, shown_currency, shows_date

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})")


class Xlsx(Workbook):
    kind = "Excel workbook"

    def __init__(self, data: bytes, job: Job) -> None:
        self._archive, self._limits = open_zip(data, job.limits), job.limits
        targets = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
            for link in self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        }
        self._parts: dict[str, str] = {}
        self.visible = []
        for sheet in self._elements("xl/workbook.xml", "sheet"):
            part = targets.get(next((value for name, value in sheet.items() if name.endswith(":id")), None))
            if part and "chartsheets" not in part and part not in self._parts.values():
                self._parts[sheet.get("name", "")] = part
                self.visible += [sheet.get("name", "")] * (sheet.get("state", "visible") == "visible")
        self.sheets = list(self._parts)

    def grid(self, name: str, job: Job) -> Grid:
        data = read_member(self._archive, self._parts[name], self._limits)
        sheet = Sheet(job, room=2 * len(data))
        cell: xml.Attributes = {}
        parts: list[str] = []
        number = column = uncalculated = 0
        has_formula = is_hidden = phonetic = False

        def opened(tag: str, given: xml.Attributes, _: int) -> None:
            nonlocal cell, number, column, phonetic, has_formula, is_hidden
            if tag == "c":
                cell, column = given, _column_number(given["r"].rstrip("0123456789")) if "r" in given else column + 1
                parts.clear()
                has_formula = False
            elif tag == "f":
                has_formula = True
            elif tag == "row":
                number, column = int(given.get("r", number + 1)), 0
                is_hidden = given.get("hidden") in ("1", "true")
            elif tag == "mergeCell" and (span := _RANGE.fullmatch(given.get("ref", ""))):
                sheet.merge(_column_number(span[1]) - 1, int(span[2]), int(span[3]))
            phonetic |= tag == "rPh"

        def closed(tag: str, text: str) -> None:
            nonlocal phonetic, uncalculated
            if tag in ("v", "t") and not phonetic:
                parts.append(text)
            elif tag == "c" and (stored := "".join(parts)):
                self._put(sheet, column - 1, stored, cell)
            elif tag == "c":
                uncalculated += has_formula and cell.get("t") != "str"
            elif tag == "row":
                sheet.end_row(number, hidden=is_hidden)
            phonetic &= tag != "rPh"

        try:
            xml.walk(data, opened, closed, encoding=None)
            job.tally(uncalculated, "Read {} as empty. Open the workbook in Excel and save it.", "uncalculated formula")
            return sheet.finish()
        except (ValueError, LookupError, OverflowError) as error:
            raise damaged(f"Row {number} of the workbook") from error

    def _put(self, sheet: Sheet, column: int, stored: str, cell: xml.Attributes) -> None:
        kind, style = cell.get("t", "n"), cell.get("s", "")
        if kind == "s":
            sheet.text(column, self._strings[int(stored)])
        elif kind == "b":
            sheet.text(column, "true" if stored == "1" else "false")
        elif kind != "n":
            sheet.text(column, _unescaped(stored))
        elif style in self._date_styles and (date := date_text(float(stored), from_1904=self._from_1904)):
            sheet.text(column, date)
        else:
            sheet.number(column, stored, self._currency_styles.get(style, ""))

    @cached_property
    def _strings(self) -> list[str]:
        strings: list[str] = []
        parts: list[str] = []

        def closed(tag: str, text: str) -> None:
            if tag == "t":
                parts.append(text)
            elif tag == "rPh":  # a reading aid, which is not part of the text
                parts.pop()
            elif tag == "si":
                strings.append(_unescaped("".join(parts)))
                parts.clear()

        self._walk("xl/sharedStrings.xml", lambda *_: None, closed)
        return strings

    @cached_property
    def _from_1904(self) -> bool:
        return any(each.get("date1904") in ("1", "true") for each in self._elements("xl/workbook.xml", "workbookPr"))

    @cached_property
    def _date_styles(self) -> set[str]:
        return {style for style, (number, code) in self._formats.items() if shows_date(int(number), code)}

    @cached_property
    def _currency_styles(self) -> dict[str, str]:
        return {style: shown_currency(code) for style, (_, code) in self._formats.items()}

    @cached_property
    def _formats(self) -> dict[str, tuple[str, str]]:
        """Each style's format, as its number and, unless it is built in, its code."""
        codes: dict[str, str] = {}
        styles: list[str] = []

        def opened(tag: str, given: xml.Attributes, _: int) -> None:
            if tag == "numFmt":
                codes[given.get("numFmtId", "")] = given.get("formatCode", "")
            elif tag == "cellXfs":
                styles.clear()
            elif tag == "xf":
                styles.append(given.get("numFmtId", "0"))

        self._walk("xl/styles.xml", opened, lambda *_: None)
        return {str(index): (number, codes.get(number, "")) for index, number in enumerate(styles)}

    def _elements(self, part: str, wanted: str) -> list[xml.Attributes]:
        found: list[xml.Attributes] = []
        self._walk(part, lambda tag, given, _: found.append(given) if tag == wanted else None, lambda *_: None)
        return found[:MOST_SHEETS]

    def _walk(self, part: str, opened: xml.Opened, closed: xml.Closed) -> None:
        if name := next((name for name in self._archive.namelist() if name.lower() == part.lower()), None):
            try:
                xml.walk(read_member(self._archive, name, self._limits), opened, closed, encoding=None)
            except (ValueError, LookupError) as error:
                raise damaged() from error


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _unescaped(text: str) -> str:
    return text_of(_ESCAPED.sub(lambda code: chr(int(code[1], 16)), text)) if "_x" in text else text
