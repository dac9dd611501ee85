"""Workbooks whose sheets all stand in one document, and are therefore read in one pass."""

from dataclasses import replace

from ....base.errors import InputError
from ...report import Job, Report
from ..grid import Grid
from .sheet import MAX_SHEETS, Sheet, Workbook


class Markup(Workbook):
    """All sheets share the room that the document's size can account for."""

    def __init__(self, size: int, job: Job, *, typed: bool = True) -> None:
        self.sheets = []
        self.visible = []
        self._job = job
        self._room = 2 * size
        self._typed = typed
        self._grids: dict[str, tuple[Grid, Report]] = {}
        self._spent = 0

    def begin(self) -> Sheet:
        return Sheet(replace(self._job, report=Report()), self._room, typed=self._typed, spent=self._spent)

    def keep(self, name: str, sheet: Sheet, *, hidden: bool = False) -> None:
        if len(self.sheets) == MAX_SHEETS:
            raise InputError(f"The file has more than the limit of {MAX_SHEETS:,} tables. Save the right one alone.")
        if not name or name in self._grids:
            name = f"Table {len(self.sheets) + 1}"
        grid = sheet.finish()
        self._grids[name] = grid, sheet.job.report
        self._room -= len(grid) * len(grid.columns)
        if grid.tails:
            self._room -= len(grid.tails.cells)
        self._spent = sheet.spent
        self.sheets.append(name)
        if not hidden:
            self.visible.append(name)

    def grid(self, name: str, job: Job) -> Grid:
        grid, report = self._grids[name]
        job.report.notes |= report.notes
        return grid
