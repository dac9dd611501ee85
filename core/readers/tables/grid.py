"""A table as read, before anything is known about headers: columns of trimmed text and where each row stood."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest

import numpy as np
import pyarrow as pa

from ...base import progress
from ...base.arrays import Indices, Mask
from ...base.columns import cells
from ...base.columns.cells import Column
from ...base.errors import InputError
from ..context import ReadContext
from ..report import FileFormat

HEAD_ROWS = 200
HEAD_CELLS = 200_000
MAX_COLUMNS = 50_000
CHUNK_CELLS = 200_000
BATCH_CELLS = 2000
SPARE_CELLS = 1_000_000
CUT_WIDTH = 16


@dataclass(frozen=True, eq=False)
class Places:
    """The place of each row in its source.

    In a `typed` source numbers are stored as numbers, so their decimal mark is a point. A `workbook` also has
    numbers that were typed as text, in the writer's own style. It lists the cells like 1.234 that are `stored` as
    numbers, and so cannot mean 1234.
    """

    numbers: Indices
    unit: str = "line"
    separator: str = ""
    typed: bool = False
    workbook: bool = False
    stored: frozenset[str] = frozenset()
    currency: str = ""  # the only one that a workbook's number formats show

    def at(self, row: int) -> str:
        """Return a row's place in words, such as 'line 12'."""
        return f"{self.unit} {self.numbers[row]}"

    def select(self, rows: Mask | Indices | slice) -> "Places":
        """Return the places of these rows."""
        return replace(self, numbers=self.numbers[rows])


@dataclass(frozen=True, eq=False)
class OverflowCells:
    """The filled cells that were cut from long rows, each with the number of its row.

    `refusal` is for a reader that has no use for them.
    """

    cells: Column
    numbers: Indices
    refusal: InputError


@dataclass(frozen=True, eq=False)
class Grid:
    """A table of text cells. `comments` holds the comment lines above the first row, split into cells, by line number.

    `copies` lists for a column the rows, by number, whose value is that of a merged cell above. Only an adjacency
    list has `tails`. `file` says how the cells were parsed.
    """

    columns: list[Column]
    places: Places
    comments: dict[int, list[str]] = field(default_factory=dict)
    copies: dict[int, Indices] = field(default_factory=dict)
    tails: OverflowCells | None = None
    file: FileFormat = field(default_factory=FileFormat)

    def __len__(self) -> int:
        return len(self.places.numbers)

    @cached_property
    def head(self) -> list[list[str]]:
        """The first rows, on which guesses are based."""
        affordable = HEAD_CELLS // max(len(self.columns), 1)
        rows = min(HEAD_ROWS, max(4, affordable))
        tops = [column[:rows].to_pylist() for column in self.columns]
        return [list(row) for row in zip(*tops, strict=True)]

    def after(self, rows: int) -> "Grid":
        """Return the grid without this many of its first rows."""
        columns = [column[rows:] for column in self.columns]
        return replace(self, columns=columns, places=self.places.select(slice(rows, None)))

    def select(self, rows: Mask) -> "Grid":
        """Return the grid with only these rows."""
        if rows.all():
            return self
        columns = [column.filter(rows) for column in self.columns]
        return replace(self, columns=columns, places=self.places.select(rows))


def tidy(
    columns: list[Column],
    places: Places,
    context: ReadContext,
    comments: dict[int, list[str]] | None = None,
    copies: dict[int, Indices] | None = None,
) -> Grid:
    """Trim the cells, and drop empty rows and the empty columns at either side."""
    used_rows = np.zeros(len(places.numbers), bool)
    used_columns = []
    trimmed = list(_trimmed_and_filled(columns))
    columns = [column for column, _ in trimmed]
    for index, (_, filled) in enumerate(trimmed):
        if filled.any():
            used_rows |= filled
            used_columns.append(index)
    if not used_columns:
        return Grid([], places.select(slice(0)))
    context.tally(int((~used_rows).sum()), "Skipped {}.", "empty row")
    left = used_columns[0]
    right = used_columns[-1]
    shifted_copies = {index - left: rows for index, rows in (copies or {}).items()}
    grid = Grid(columns[left : right + 1], places, comments or {}, shifted_copies)
    return grid.select(used_rows)


def _trimmed_and_filled(columns: list[Column]) -> Iterator[tuple[Column, Mask]]:
    """Yield each column trimmed, and which of its cells are filled. Short columns are done many at a time."""
    size = len(columns[0]) if columns else 0
    together = max(1, BATCH_CELLS // max(size, 1))
    for start in range(0, len(columns), together):
        batch = columns[start : start + together]
        if len(batch) == 1:
            joined = cells.trimmed(batch[0])
        else:
            joined = cells.trimmed(pa.chunked_array([cells.joined(batch).combine_chunks()]))
        filled = cells.filled(joined)
        for position in range(len(batch)):
            rows = slice(position * size, (position + 1) * size)
            yield joined[rows], filled[rows]


def with_tails(grid: Grid, tails: OverflowCells | None) -> Grid:
    """Return the grid with the cells that were cut from its long rows."""
    if tails is None:
        return grid
    if not len(grid) or not np.isin(tails.numbers, grid.places.numbers).all():
        raise tails.refusal
    return replace(grid, tails=tails)


def without_tails(grid: Grid) -> Grid:
    """Return the grid, or refuse it if its long rows were cut. Only an adjacency list can use such rows."""
    if grid.tails:
        raise InputError(str(grid.tails.refusal))
    return grid


def typed_grid(header: list[str] | None, columns: list[cells.Column], context: ReadContext) -> Grid:
    """Return columns that come with their names as a grid. Data rows are numbered from 1."""
    size = len(columns[0]) if columns else 0
    if header is not None:
        columns = [cells.joined([cells.column([name]), column]) for name, column in zip(header, columns, strict=True)]
    first_number = 1 if header is None else 0
    numbers = np.arange(first_number, size + 1) if columns else np.empty(0, int)
    return tidy(columns, Places(numbers, "row", typed=True), context)


class RowCollector:
    """A collector that turns rows of any length into columns, a chunk at a time.

    Short rows are padded, so one very long row among many short ones would cost far more than the file's size.
    `room` is the number of cells that the size accounts for. If padding would pass it, all rows are cut to CUT_WIDTH,
    and the rest is kept unpadded as `tails`. If even that would pass it, the table is refused.
    """

    def __init__(self, room: int, unit: str = "line") -> None:
        self.count = 0
        self._room = room + SPARE_CELLS
        self._unit = unit
        self._blocks: list[tuple[list[Column], Indices]] = []
        self._rows: list[Sequence[str]] = []
        self._numbers: list[int] = []
        self._width = 0
        self._widest = 0
        self._widest_at = 0
        self._is_cut = False
        self._cut_count = 0
        self._tail_cells: list[Column] = []
        self._tail_numbers: list[Indices] = []

    def add(self, row: Sequence[str], number: int) -> None:
        """Add one row, with its number in the file."""
        self._rows.append(row)
        self._numbers.append(number)
        self.count += 1
        if len(row) > self._widest:
            self._widest = len(row)
            self._widest_at = number
        if len(row) > self._width:
            if self._is_cut:
                self._cut_row(-1)
            else:
                self._width = len(row)
            self._check_room()
        if len(self._rows) >= 1000 and len(self._rows) * self._width >= CHUNK_CELLS:
            self._flush()

    def add_block(self, columns: list[Column], numbers: Indices) -> None:
        """Add rows that are already columns, with their numbers in the file."""
        self._flush()
        self._blocks.append((columns, numbers))
        self.count += len(numbers)
        if self._is_cut:
            self._cut_block(-1)

    def finish(self) -> tuple[list[Column], Indices]:
        """Return the columns, padded to one length, and the rows' numbers."""
        self._flush()
        self._check_room()
        padded = []
        for columns, numbers in self._blocks:
            if missing := self._width - len(columns):
                blank = cells.column([""] * len(numbers))
                columns = columns + [blank] * missing
            padded.append(columns)
        joined = [cells.joined(parts) for parts in zip(*padded, strict=True)]
        row_numbers = [numbers for _, numbers in self._blocks]
        return joined, np.concatenate([np.empty(0, np.int32), *row_numbers])

    def tails(self) -> OverflowCells | None:
        """Return the cells that were cut from long rows, if any were."""
        if not self._is_cut:
            return None
        texts = cells.trimmed(cells.joined(self._tail_cells))
        numbers = np.concatenate(self._tail_numbers)
        filled = cells.filled(texts)
        return OverflowCells(texts.filter(filled), numbers[filled], self._too_wide())

    def _flush(self) -> None:
        progress.check_time()
        if self._rows:
            self._check_room()
            columns = [cells.column(column) for column in zip_longest(*self._rows, fillvalue="")]
            self._blocks.append((columns, np.array(self._numbers, np.int32)))
            self._rows = []
            self._numbers = []

    def _check_room(self) -> None:
        if self._widest > MAX_COLUMNS:
            raise self._too_wide()
        if self._is_full() and self._width > CUT_WIDTH:
            self._cut()
        if self._is_full():
            raise self._too_wide()

    def _is_full(self) -> bool:
        return self._width * self.count + self._cut_count > self._room

    def _cut(self) -> None:
        self._is_cut = True
        self._width = CUT_WIDTH
        for position in range(len(self._blocks)):
            self._cut_block(position)
        for position, row in enumerate(self._rows):
            if len(row) > CUT_WIDTH:
                self._cut_row(position)

    def _cut_block(self, position: int) -> None:
        columns, numbers = self._blocks[position]
        self._blocks[position] = (columns[:CUT_WIDTH], numbers)
        for column in columns[CUT_WIDTH:]:
            filled = cells.filled(column)
            self._keep_tail(column.filter(filled), numbers[filled])

    def _cut_row(self, position: int) -> None:
        row = self._rows[position]
        self._rows[position] = row[:CUT_WIDTH]
        tail = cells.column(row[CUT_WIDTH:])
        self._keep_tail(tail, np.full(len(tail), self._numbers[position], np.int32))

    def _keep_tail(self, texts: Column, numbers: Indices) -> None:
        self._tail_cells.append(texts)
        self._tail_numbers.append(numbers)
        self._cut_count += len(numbers)

    def _too_wide(self) -> InputError:
        limit = f"of {MAX_COLUMNS:,}" if self._widest > MAX_COLUMNS else "for a table of this size"
        return InputError(
            f"{self._unit.capitalize()} {self._widest_at} has {self._widest:,} cells, past the limit {limit}. "
            "Remove stray cells to its right, or save the network as a list of ties."
        )
