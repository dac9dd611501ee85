"""What every kind of workbook shares: cells arrive row by row, and leave as a grid."""

from abc import ABC, abstractmethod
from collections import defaultdict

import numpy as np
import pyarrow.compute as pc

from ....base.arrays import Indices
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.errors import InputError
from ....base.hints import with_option
from ....base.limits import MEGABYTE
from ...context import ReadContext
from ...report import Kind
from ..grid import MAX_COLUMNS, Grid, Places, RowCollector, tidy, with_tails

MAX_SHEETS = 1000


class Workbook(ABC):
    """A file with several sheets.

    `sheets` lists every sheet's name, and `visible` those that a spreadsheet program shows.
    """

    sheets: list[str]
    visible: list[str]

    @abstractmethod
    def grid(self, name: str, context: ReadContext) -> Grid:
        """Return a sheet's cells."""


class Sheet:
    """A sheet being read.

    Columns count from 0 and rows from 1. `room` is the number of cells that the file's size can account for, and
    `spent` the size of the text read so far.
    """

    def __init__(self, context: ReadContext, room: int, *, typed: bool = True, spent: int = 0) -> None:
        self.context = context
        self.typed = typed
        self.spent = spent
        self._collector = RowCollector(room, unit="row")
        self._row: dict[int, str] = {}
        self._row_signs: dict[int, str] = {}
        self._signs: dict[int, dict[int, str]] = defaultdict(dict)
        self._merges: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._stored: set[str] = set()
        self._hidden = 0
        self._durations = 0

    def text(self, column: int, text: str) -> None:
        """Put a text in the open row."""
        if text:
            self.check_column(column)
            self._row[column] = text

    def check_column(self, column: int) -> None:
        """Refuse a column that is past the limit."""
        if not 0 <= column < MAX_COLUMNS:
            raise InputError(f"A row is wider than the limit of {MAX_COLUMNS:,} cells. Remove its stray cells.")

    def number(self, column: int, value: float | str, sign: str = "") -> None:
        """Put a number in the open row, with the currency that its format shows."""
        text = value if isinstance(value, str) and value.isdigit() else cells.text_of(float(value))
        self.text(column, text)
        could_pass_for_thousands = text[-4:-3] == "." and len(text) <= 8 and text[-3:].isdigit()
        if could_pass_for_thousands:
            self._stored.add(text)
        if sign:
            self._row_signs[column] = sign

    def duration(self, column: int, days: float) -> None:
        """Put a length of time, which Excel stores in days, in the open row as a number of hours."""
        self.number(column, round(days * 24, 10))
        self._durations += 1

    def merge(self, column: int, first_row: int, last_row: int) -> None:
        """Record a cell that is merged down over these rows."""
        if last_row > first_row:
            self._merges[column].append((first_row, last_row))

    def end_row(self, number: int, *, hidden: bool = False, times: int = 1) -> None:
        """End the open row, which stands for `times` equal rows from this number on."""
        if self._row:
            self._check_limits(times)
            if hidden:
                self._hidden += times
            if not (hidden and self.context.options.skip_hidden):
                self._collect_row(range(number, number + times))
        self._row = {}
        self._row_signs = {}

    def _collect_row(self, row_numbers: range) -> None:
        row = [self._row.get(position, "") for position in range(max(self._row) + 1)]
        for number in row_numbers:
            self._collector.add(row, number)
            for column, sign in self._row_signs.items():
                self._signs[column][number] = sign

    def finish(self) -> Grid:
        """Return the sheet as a grid, with merged cells filled in."""
        context = self.context
        columns, numbers = self._collector.finish()
        context.tally(self._durations, "Read {} in hours: 1:30 is 1.5.", "duration")
        if context.options.skip_hidden:
            context.tally(self._hidden, "Left out {}.", "hidden row")
        else:
            advice = with_option("Read {} too. Leave such rows out if they do not count", "--skip-hidden")
            context.tally(self._hidden, advice, "hidden row", kind=Kind.WARNING)
        for index, by_row in self._signs.items():
            if index < len(columns) and len(set(by_row.values())) > 1:  # so that they are not taken for one currency
                shown = cells.column([by_row.get(each, "") for each in numbers.tolist()])
                columns[index] = pc.binary_join_element_wise(shown, columns[index], "")
        copies = {}
        for index, spans in self._merges.items():
            if 0 <= index < len(columns):
                columns[index], copies[index] = self._unmerged(columns[index], numbers, spans)
        signs = {sign for by_row in self._signs.values() for sign in by_row.values()}
        currency = signs.pop() if len(signs) == 1 else ""
        places = Places(numbers, "row", "", self.typed, self.typed, frozenset(self._stored), currency)
        grid = tidy(columns, places, context, copies=copies)
        return with_tails(grid, self._collector.tails())

    def _unmerged(self, column: Column, numbers: Indices, spans: list[tuple[int, int]]) -> tuple[Column, Indices]:
        """Return the column with each merged cell's value on all of its rows, and the rows that got a copy."""
        first, last = np.array(sorted(spans)).T
        span = np.maximum(np.searchsorted(first, numbers, "right") - 1, 0)
        top = np.minimum(np.searchsorted(numbers, first[span]), len(numbers) - 1)
        copied = (numbers > first[span]) & (numbers <= last[span]) & (numbers[top] == first[span])
        copied &= ~cells.filled(column)
        self.spend(int(pc.binary_length(column).to_numpy()[top[copied]].sum()))
        return column.take(np.where(copied, top, np.arange(len(numbers)))), numbers[copied]

    def _check_limits(self, times: int) -> None:
        """Count the open row against the limits. One long text, or one row, may be used a million times."""
        if times > 1:
            self.context.limits.check_size(ties=self._collector.count + times)
        self.spend(times * sum(map(len, self._row.values())))

    def spend(self, size: int) -> None:
        """Count text against the limit on unpacked size."""
        self.spent += size
        if self.spent > self.context.limits.unpacked_mb * MEGABYTE:
            self.context.limits.check("unpacked_mb", self.spent, "The workbook's text is too long")


def damaged(place: str = "The workbook") -> InputError:
    """Return the refusal of a damaged workbook."""
    return InputError(f"{place} is damaged. Open it in a spreadsheet program and save it again.")
