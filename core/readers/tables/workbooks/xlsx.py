"""The cells of an Excel workbook.

Spreadsheet libraries allocate a sheet's declared extent or unpack without limit, so a small file can exhaust
memory. This reads the few parts that hold values, through the same guards as every other archive and XML file.
The parts' names are free: relationships lead from the file to each of them.
"""

import posixpath
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from urllib.parse import unquote

from ....base.columns.cells import text_of
from ....base.errors import InputError
from ....base.limits import Limits
from ...context import ReadContext
from ..formats import xml
from ..formats.archive import open_zip, read_member
from ..grid import Grid
from .sheet import MAX_SHEETS, Sheet, Workbook, damaged
from .styles import PLAIN, Style, put_number, style_of

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"(?P<column>[A-Z]{1,3})(?P<top>\d{1,7}):[A-Z]{1,3}(?P<bottom>\d{1,7})")
_TRUE = ("1", "true")


@dataclass(frozen=True)
class Relationship:
    """A link to a part of the package.

    `kind` is the last word of its type, such as "styles", which is the same in strict and transitional files.
    """

    kind: str
    part: str


class Package:
    """The zip around an Office file, which holds its parts."""

    def __init__(self, data: bytes, limits: Limits) -> None:
        self._archive = open_zip(data, limits)
        self._limits = limits
        self._members = {_key(name): name for name in self._archive.namelist()}

    def has(self, part: str) -> bool:
        """Return whether there is such a part."""
        return _key(part) in self._members

    def read(self, part: str) -> bytes:
        """Return a part's bytes, or refuse the workbook if it is missing."""
        if not self.has(part):
            raise damaged()
        return read_member(self._archive, self._members[_key(part)], self._limits)

    def walk(self, part: str, opened: xml.Opened, closed: xml.Closed = lambda *_: None) -> None:
        """Walk through a part's XML, if there is such a part."""
        if not self.has(part):
            return
        try:
            xml.walk(self.read(part), opened, closed, encoding=None)
        except (ValueError, LookupError) as error:
            raise damaged() from error

    def relationships(self, part: str = "") -> dict[str, Relationship]:
        """Return the relationships that start at a part, or else at the file itself, by id."""
        folder, name = posixpath.split(part)
        by_id: dict[str, Relationship] = {}

        def opened(tag: str, given: xml.Attributes, _: int) -> None:
            if tag == "Relationship":
                kind = given.get("Type", "").rpartition("/")[2]
                target = given.get("Target", "").replace("\\", "/")
                path = posixpath.normpath(posixpath.join("/", folder, target))
                by_id[given.get("Id", "")] = Relationship(kind, path.lstrip("/"))

        self.walk(posixpath.join(folder, "_rels", f"{name}.rels"), opened)
        return by_id

    def find(self, relationships: dict[str, Relationship], kind: str, usual_name: str) -> str:
        """Return the part of one kind. A file that leads to none may still have it under its usual name."""
        for relationship in relationships.values():
            if relationship.kind == kind and self.has(relationship.part):
                return relationship.part
        return usual_name


def _key(part: str) -> str:
    """Return a part's name as it is compared.

    Case does not matter, and names may be escaped as in a web address.
    """
    return unquote(part).replace("\\", "/").lower()


class Xlsx(Workbook):
    """An Excel workbook, whose sheets are read when asked for."""

    def __init__(self, data: bytes, context: ReadContext) -> None:
        self._package = Package(data, context.limits)
        main = self._package.find(self._package.relationships(), "officeDocument", "xl/workbook.xml")
        if main.lower().endswith(".bin"):
            raise InputError("This is a binary Excel workbook (.xlsb). Save it as .xlsx or CSV.")
        if not self._package.has(main):
            raise damaged()
        self._related = self._package.relationships(main)
        self._parts: dict[str, str] = {}
        self._is_workbook = False
        self._from_1904 = False
        self.visible = []
        self._package.walk(main, self._opened_in_workbook)
        if not self._is_workbook:
            raise InputError("This is an Office file other than a workbook. Save its table as .xlsx or CSV.")
        self.sheets = list(self._parts)

    def _opened_in_workbook(self, tag: str, attributes: xml.Attributes, _: int) -> None:
        if tag == "workbook":
            self._is_workbook = True
        elif tag == "workbookPr" and attributes.get("date1904") in _TRUE:
            self._from_1904 = True
        elif tag == "sheet" and len(self._parts) < MAX_SHEETS:
            self._add_sheet(attributes)

    def _add_sheet(self, attributes: xml.Attributes) -> None:
        related = self._related.get(xml.without_prefixes(attributes).get("id", ""))
        if related is None or related.kind == "chartsheet" or related.part in self._parts.values():
            return
        name = attributes.get("name", "")
        self._parts[name] = related.part
        if attributes.get("state", "visible") == "visible":
            self.visible.append(name)

    def grid(self, name: str, context: ReadContext) -> Grid:
        """Return a sheet's cells."""
        data = self._package.read(self._parts[name])
        sheet = Sheet(context, room=2 * len(data))
        cell: xml.Attributes = {}
        parts: list[str] = []
        row_number = 0
        column = 0
        uncalculated = 0
        has_formula = False
        is_hidden = False
        phonetic = False

        def opened(tag: str, attributes: xml.Attributes, _: int) -> None:
            nonlocal cell, row_number, column, phonetic, has_formula, is_hidden
            if tag == "c":
                cell = attributes
                column = _column_number(attributes["r"].rstrip("0123456789")) if "r" in attributes else column + 1
                parts.clear()
                has_formula = False
            elif tag == "f":
                has_formula = True
            elif tag == "row":
                row_number = int(attributes.get("r", row_number + 1))
                column = 0
                is_hidden = attributes.get("hidden") in _TRUE
            elif tag == "mergeCell" and (span := _RANGE.fullmatch(attributes.get("ref", ""))):
                sheet.merge(_column_number(span["column"]) - 1, int(span["top"]), int(span["bottom"]))
            elif tag == "rPh":  # a reading aid, which is not part of the text
                phonetic = True

        def closed(tag: str, text: str) -> None:
            nonlocal phonetic, uncalculated
            if tag in ("v", "t") and not phonetic:
                parts.append(text)
            elif tag == "c" and (stored := "".join(parts)):
                self._put(sheet, column - 1, stored, cell)
            elif tag == "c" and has_formula and cell.get("t") != "str":
                uncalculated += 1
            elif tag == "row":
                sheet.end_row(row_number, hidden=is_hidden)
            elif tag == "rPh":
                phonetic = False

        try:
            xml.walk(data, opened, closed, encoding=None)
            context.tally(
                uncalculated, "Read {} as empty. Open the workbook in Excel and save it.", "uncalculated formula"
            )
            return sheet.finish()
        except (ValueError, LookupError, OverflowError) as error:
            raise damaged(f"Row {row_number} of the workbook") from error

    def _put(self, sheet: Sheet, column: int, stored: str, cell: xml.Attributes) -> None:
        kind = cell.get("t", "n")
        if kind == "n":
            style = self._styles.get(cell.get("s", "0"), PLAIN)
            put_number(sheet, column, stored, style, from_1904=self._from_1904)
        elif kind == "s":
            sheet.text(column, self._strings[int(stored)])
        elif kind == "b":
            sheet.text(column, "true" if stored in _TRUE else "false")
        elif kind == "d":
            sheet.text(column, stored.replace("T", " ").removesuffix(" 00:00:00"))
        else:
            sheet.text(column, _unescaped(stored))

    @cached_property
    def _strings(self) -> list[str]:
        strings: list[str] = []
        parts: list[str] = []

        def closed(tag: str, text: str) -> None:
            if tag == "t":
                parts.append(text)
            elif tag == "rPh":
                parts.pop()
            elif tag == "si":
                strings.append(_unescaped("".join(parts)))
                parts.clear()

        part = self._package.find(self._related, "sharedStrings", "xl/sharedStrings.xml")
        self._package.walk(part, lambda *_: None, closed)
        return strings

    @cached_property
    def _styles(self) -> dict[str, Style]:
        """The styles of cells, by position. Conditional formats and named styles have lists of their own."""
        codes: dict[int, str] = {}
        format_numbers: list[int] = []
        path: list[str] = []

        def opened(tag: str, attributes: xml.Attributes, _: int) -> None:
            path.append(tag)
            if path[-2:] == ["numFmts", "numFmt"]:
                codes[int(attributes.get("numFmtId", -1))] = attributes.get("formatCode", "")
            elif path[-2:] == ["cellXfs", "xf"]:
                format_numbers.append(int(attributes.get("numFmtId", 0)))

        def closed(_tag: str, _text: str) -> None:
            path.pop()

        part = self._package.find(self._related, "styles", "xl/styles.xml")
        self._package.walk(part, opened, closed)
        by_number = {number: style_of(number, codes.get(number, "")) for number in set(format_numbers)}
        return {str(position): by_number[number] for position, number in enumerate(format_numbers)}


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return text_of(_ESCAPED.sub(lambda code: chr(int(code[1], 16)), text))
