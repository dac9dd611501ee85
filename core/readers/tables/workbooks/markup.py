"""Workbooks whose sheets all stand in one document, and are therefore read in one pass."""

from ....base.errors import InputError
from ...context import ReadContext
from ...report import Report
from ..grid import Grid
from .sheet import MAX_SHEETS, Sheet, Workbook


class Markup(Workbook):
    """A workbook in one document. All sheets share the room that the document's size can account for."""

    def __init__(self, size: int, context: ReadContext, *, typed: bool = True) -> None:
        self.sheets = []
        self.visible = []
        self._context = context
        self._room = 2 * size
        self._typed = typed
        self._grids: dict[str, tuple[Grid, Report]] = {}
        self._spent = 0

    def begin(self) -> Sheet:
        """Return a new, empty sheet."""
        return Sheet(self._context.aside(), self._room, typed=self._typed, spent=self._spent)

    def keep(self, name: str, sheet: Sheet, *, hidden: bool = False) -> None:
        """Finish a sheet and add it to the workbook."""
        if len(self.sheets) == MAX_SHEETS:
            raise InputError(f"The file has more than the limit of {MAX_SHEETS:,} tables. Save the right one alone.")
        if not name or name in self._grids:
            name = f"Table {len(self.sheets) + 1}"
        grid = sheet.finish()
        self._grids[name] = grid, sheet.context.report()
        self._room -= len(grid) * len(grid.columns)
        if grid.tails:
            self._room -= len(grid.tails.cells)
        self._spent = sheet.spent
        self.sheets.append(name)
        if not hidden:
            self.visible.append(name)

    def grid(self, name: str, context: ReadContext) -> Grid:
        """Return a sheet's cells, and pass on the notes on reading them."""
        grid, report = self._grids[name]
        context.adopt(report)
        return grid
