"""Excel 97 to 2003 workbooks, through xlrd, once what they would make it allocate has been checked."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ....base.errors import InputError, SpilloverError
from ...context import ReadContext
from ..formats.archive import XLS_SIGNATURE
from ..grid import Grid
from .sheet import MAX_SHEETS, Sheet, Workbook, damaged
from .styles import Style, put_number, style_of

_START = 0x809
_PASSWORD = 0x2F
# Records that begin with a row and a column.
_CELLS = {0x06, 0xBD, 0xBE, 0xD6, 0xFD, 0x201, 0x203, 0x204, 0x205, 0x27E}
_LOCKED = (
    "The file is protected by a password, or is an Office file other than a workbook. Save its table as .xlsx or CSV, "
    "with no password."
)


class Xls(Workbook):
    """An Excel 97 to 2003 workbook."""

    def __init__(self, data: bytes, context: ReadContext) -> None:
        import xlrd

        self._room = 4 * len(data)
        with _refusing_damage():
            records = _records(data)
            _check_extent(records, self._room + 1_000_000)
            self._workbook = xlrd.open_workbook(
                file_contents=records, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
            )
            self.sheets = self._workbook.sheet_names()[:MAX_SHEETS]
            shown = zip(self.sheets, self._workbook._sheet_visibility, strict=False)
            self.visible = [name for name, hidden in shown if not hidden]

    def grid(self, name: str, context: ReadContext) -> Grid:
        """Return a sheet's cells."""
        sheet = Sheet(context, self._room)
        with _refusing_damage():
            source = self._workbook.sheet_by_name(name)
            styles = [self._style(style) for style in self._workbook.xf_list]
            for row in range(source.nrows):
                for column, cell in enumerate(source.row(row)):
                    self._put(sheet, column, cell, styles)
                is_hidden = row in source.rowinfo_map and bool(source.rowinfo_map[row].hidden)
                sheet.end_row(row + 1, hidden=is_hidden)
            for first, after, column, _ in source.merged_cells:
                sheet.merge(column, first + 1, after)
            self._workbook.unload_sheet(name)
            return sheet.finish()

    def _style(self, style: Any) -> Style:
        known = self._workbook.format_map.get(style.format_key)
        code = (known and known.format_str) or ""
        return style_of(style.format_key, code)

    def _put(self, sheet: Sheet, column: int, cell: Any, styles: list[Style]) -> None:
        import xlrd

        if cell.ctype == xlrd.XL_CELL_TEXT:
            sheet.text(column, cell.value.encode(errors="replace").decode())
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            sheet.text(column, "true" if cell.value else "false")
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            sheet.text(column, xlrd.error_text_from_code[cell.value])
        elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            put_number(sheet, column, cell.value, styles[cell.xf_index], from_1904=bool(self._workbook.datemode))


def _records(data: bytes) -> bytes:
    """Return the workbook's stream inside the container."""
    from xlrd.compdoc import CompDoc

    container = CompDoc(data, logfile=io.StringIO())
    # xlrd follows a chain of small sectors without looking for a loop. Here each link can be followed once.
    container.SSAT = _SingleUseLinks(enumerate(container.SSAT))
    records = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    if not records:
        raise InputError(_LOCKED)
    if records.startswith(XLS_SIGNATURE):
        raise damaged()
    return bytes(records)


class _SingleUseLinks(dict[int, int]):
    """A table of links between sectors, each of which can be followed once."""

    def __getitem__(self, sector: int) -> int:
        return self.pop(sector)


def _check_extent(records: bytes, room: int) -> None:
    """Refuse a workbook that has a password, or rows too wide for its size.

    Each row is padded by xlrd up to its last cell, so a few far cells would cost far more than the file's size.
    """
    widths: dict[int, int] = {}
    position = 0
    cells = 0
    while position + 8 <= len(records):
        kind, size, row, column = struct.unpack_from("<4H", records, position)
        position += 4 + size
        if kind == _PASSWORD:
            raise InputError(_LOCKED)
        if kind == _START:
            widths = {}
        elif kind in _CELLS and column > widths.get(row, 0):
            cells += column - widths.get(row, 0)
            widths[row] = column
        if cells > room:
            raise InputError(
                "The workbook's rows are wider than the limit for a file of this size. Remove stray cells."
            )


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """Refuse the workbook as damaged if xlrd fails in the block.

    It has no one error for a damaged file: it raises whatever its parser runs into.
    """
    try:
        yield
    except (SpilloverError, MemoryError):
        raise
    except Exception as error:
        raise damaged() from error
