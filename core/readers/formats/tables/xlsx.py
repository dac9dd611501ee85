"""The cells of an Excel workbook.

Spreadsheet libraries allocate a sheet's declared extent or unpack without limit, so a small file can exhaust
memory. This reads the few parts that hold values, through the same guards as every other archive and XML file.
"""

import posixpath
import re
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cached_property, lru_cache

import pyarrow.compute as pc

from ....errors import InputError
from ....limits import MEGABYTE
from ...cells import cells
from ...cells.cells import text_of
from ...cells.grid import Grid, Places, RowCollector, tidy
from ...cells.numbers import CURRENCY
from ...report import Job, Kind
from .. import xml
from ..archive import open_zip, read_member

# Built-in formats: Western, East Asian, times, more East Asian, and Thai.
_DATE_FORMATS = set(map(str, [*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)]))
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")


class Workbook:
    """`sheets` maps each name to its part, and `visible` lists the names that Excel shows."""

    def __init__(self, data: bytes, job: Job) -> None:
        self._archive, self._limits = open_zip(data, job.limits), job.limits
        self._text_size = 0
        targets = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
            for link in self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        }
        self.sheets: dict[str, str] = {}
        self.visible: list[str] = []
        for sheet in self._elements("xl/workbook.xml", "sheet"):
            part = targets.get(next((value for name, value in sheet.items() if name.endswith(":id")), None))
            if part and "chartsheets" not in part and part not in self.sheets.values():
                self.sheets[sheet.get("name", "")] = part
                self.visible += [sheet.get("name", "")] * (sheet.get("state", "visible") == "visible")

    def grid(self, name: str, job: Job) -> Grid:
        data = read_member(self._archive, self.sheets[name], self._limits)
        collector = RowCollector(room=2 * len(data), unit="row")
        row: dict[int, str] = {}
        cell: xml.Attributes = {}
        parts: list[str] = []
        signs: dict[int, dict[int, str]] = {}
        number = column = uncalculated = hidden = 0
        has_formula = is_hidden = False
        phonetic = False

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
            phonetic |= tag == "rPh"

        def closed(tag: str, text: str) -> None:
            nonlocal phonetic, uncalculated, hidden
            if tag in ("v", "t") and not phonetic:
                parts.append(text)
            elif tag == "c" and (stored := "".join(parts)):
                row[column] = self._value(stored, cell)
                if cell.get("t", "n") == "n" and (sign := self._currency_styles.get(cell.get("s", ""))):
                    signs.setdefault(column - 1, {})[number] = sign
            elif tag == "c":
                uncalculated += has_formula and cell.get("t") != "str"
            elif tag == "row" and row:
                hidden += is_hidden
                if not (is_hidden and job.options.skip_hidden):
                    collector.add([row.get(position, "") for position in range(1, max(row) + 1)], number)
                row.clear()
            phonetic &= tag != "rPh"

        try:
            xml.walk(data, opened, closed, encoding=None)
            columns, numbers = collector.finish()
        except (ValueError, LookupError, OverflowError) as error:
            raise InputError(f"Row {number} of the workbook is damaged. Open it in Excel and save it again.") from error
        job.tally(uncalculated, "Read {} as empty. Open the workbook in Excel and save it.", "uncalculated formula")
        if job.options.skip_hidden:
            job.tally(hidden, "Left out {}.", "hidden row")
        else:
            job.tally(
                hidden,
                "Read {} too. Leave such rows out if they do not count (--skip-hidden).",
                "hidden row",
                kind=Kind.WARNING,
            )
        for index, by_row in signs.items():
            if len(set(by_row.values())) > 1 and index < len(columns):  # so that they are not taken for one currency
                shown = cells.column([by_row.get(each, "") for each in numbers.tolist()])
                columns[index] = pc.binary_join_element_wise(shown, columns[index], "")
        return tidy(columns, Places(numbers, "row", typed=True, workbook=True), job)

    def _value(self, stored: str, cell: xml.Attributes) -> str:
        kind = cell.get("t", "n")
        if kind == "s":
            text = self._strings[int(stored)]
            self._text_size += len(text)  # one long text may be used a million times
            if self._text_size > self._limits.unpacked_mb * MEGABYTE:
                self._limits.check("unpacked_mb", self._text_size, "The workbook's text is too long")
            return text
        if kind == "b":
            return "true" if stored == "1" else "false"
        if kind != "n":
            return _unescaped(stored)
        if cell.get("s") in self._date_styles:
            with suppress(OverflowError, ValueError):
                return str(self._epoch + timedelta(seconds=round(float(stored) * 86400))).removesuffix(" 00:00:00")
        text = stored if stored.isdigit() else text_of(float(stored))
        # Unlike the text 1.234, the number cannot mean 1234. A fourth decimal says so.
        return text + "0" if text[-4:-3] == "." and len(text) <= 8 else text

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
    def _epoch(self) -> datetime:
        """Day zero. Workbooks from older Macs count from 1904."""
        is_1904 = any(each.get("date1904") in ("1", "true") for each in self._elements("xl/workbook.xml", "workbookPr"))
        return datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)

    @cached_property
    def _date_styles(self) -> set[str]:
        return {
            style
            for style, (number, code) in self._formats.items()
            if (_shows_date(code) if code else number in _DATE_FORMATS)
        }

    @cached_property
    def _currency_styles(self) -> dict[str, str]:
        """A currency is written as [$€-407], in quotes or bare. [$-407] is only a language."""
        found = {
            style: re.search(CURRENCY, re.sub(r'\[\$|["\\]|_.', "", code)) for style, (_, code) in self._formats.items()
        }
        return {style: sign[0] for style, sign in found.items() if sign}

    @cached_property
    def _formats(self) -> dict[str, tuple[str, str]]:
        """Each style's format, as its number and, unless it is built in, its code."""
        codes: dict[str, str] = {}
        styles: list[str] = []

        def opened(tag: str, given: xml.Attributes, _: int) -> None:
            if tag == "numFmt":
                codes[given.get("numFmtId", "")] = given.get("formatCode", "")[:255]
            elif tag == "cellXfs":
                styles.clear()
            elif tag == "xf":
                styles.append(given.get("numFmtId", "0"))

        self._walk("xl/styles.xml", opened, lambda *_: None)
        return {str(index): (number, codes.get(number, "")) for index, number in enumerate(styles)}

    def _elements(self, part: str, wanted: str) -> list[xml.Attributes]:
        found: list[xml.Attributes] = []
        self._walk(part, lambda tag, given, _: found.append(given) if tag == wanted else None, lambda *_: None)
        return found[:1000]

    def _walk(self, part: str, opened: xml.Opened, closed: xml.Closed) -> None:
        if name := next((name for name in self._archive.namelist() if name.lower() == part.lower()), None):
            try:
                xml.walk(read_member(self._archive, name, self._limits), opened, closed, encoding=None)
            except (ValueError, LookupError) as error:
                raise InputError("The workbook is damaged. Open it in Excel and save it again.") from error


def _shows_date(code: str) -> bool:
    """Whether a number format has parts of a date and no place for digits, once its literal text is taken out."""
    code = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].|s[.,]0+', "", code.lower()).partition(";")[0]
    return bool(re.search("[dmyh]", code)) and not re.search("[0#?]", code)


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _unescaped(text: str) -> str:
    return text_of(_ESCAPED.sub(lambda code: chr(int(code[1], 16)), text)) if "_x" in text else text
