"""A table as read, before anything is known about headers: columns of trimmed text and where each row stood."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest

import numpy as np

from ... import progress
from ...arrays import Indices, Mask
from ...errors import InputError
from ..report import Job
from . import cells
from .cells import Column

HEAD_ROWS = 200
HEAD_CELLS = 200_000
MOST_COLUMNS = 50_000
CHUNK_CELLS = 200_000


@dataclass(frozen=True, eq=False)
class Places:
    """Where rows come from.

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
        return f"{self.unit} {self.numbers[row]}"

    def select(self, rows: Mask | Indices | slice) -> "Places":
        return replace(self, numbers=self.numbers[rows])


@dataclass(frozen=True, eq=False)
class Grid:
    """`comments` holds the comment lines above the first row, split into cells, by line number.

    `copies` lists for a column the rows, by number, whose value is that of a merged cell above.
    """

    columns: list[Column]
    places: Places
    comments: dict[int, list[str]] = field(default_factory=dict)
    copies: dict[int, Indices] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.places.numbers)

    @cached_property
    def head(self) -> list[list[str]]:
        """The first rows, on which guesses are based."""
        rows = min(HEAD_ROWS, max(4, HEAD_CELLS // max(len(self.columns), 1)))
        return [list(row) for row in zip(*(column[:rows].to_pylist() for column in self.columns), strict=True)]

    def after(self, rows: int) -> "Grid":
        return replace(self, columns=[c[rows:] for c in self.columns], places=self.places.select(slice(rows, None)))

    def select(self, rows: Mask) -> "Grid":
        if rows.all():
            return self
        return replace(self, columns=[c.filter(rows) for c in self.columns], places=self.places.select(rows))


def tidy(
    columns: list[Column],
    places: Places,
    job: Job,
    comments: dict[int, list[str]] | None = None,
    copies: dict[int, Indices] | None = None,
) -> Grid:
    """Trim the cells, and drop empty rows and the empty columns at either side."""
    columns = [cells.trimmed(column) for column in columns]
    used_rows, used_columns = np.zeros(len(places.numbers), bool), []
    for index, column in enumerate(columns):
        if (filled := cells.filled(column)).any():
            used_rows |= filled
            used_columns.append(index)
    if not used_columns:
        return Grid([], places.select(slice(0)))
    job.tally(int((~used_rows).sum()), "Skipped {}.", "empty row")
    shifted = {index - used_columns[0]: rows for index, rows in (copies or {}).items()}
    return Grid(columns[used_columns[0] : used_columns[-1] + 1], places, comments or {}, shifted).select(used_rows)


class RowCollector:
    """Turns rows of any length into columns, a chunk at a time.

    Short rows are padded, so one very long row among many short ones would cost far more than the file's size.
    `room` is the number of cells past which that is refused.
    """

    def __init__(self, room: int, unit: str = "line") -> None:
        self._room, self._unit = room + 1_000_000, unit
        self._blocks: list[tuple[list[Column], Indices]] = []
        self._rows: list[Sequence[str]] = []
        self._numbers: list[int] = []
        self._width = self._widest_at = self.count = 0

    def add(self, row: Sequence[str], number: int) -> None:
        self._rows.append(row)
        self._numbers.append(number)
        self.count += 1
        if len(row) > self._width:
            self._width, self._widest_at = len(row), number
            self._check_room()
        if len(self._rows) >= 1000 and len(self._rows) * self._width >= CHUNK_CELLS:
            self._flush()

    def add_block(self, columns: list[Column], numbers: Indices) -> None:
        self._flush()
        self._blocks.append((columns, numbers))
        self.count += len(numbers)

    def finish(self) -> tuple[list[Column], Indices]:
        self._flush()
        self._check_room()
        blanks = [cells.column([""] * len(rows)) if len(got) < self._width else None for got, rows in self._blocks]
        columns = [
            cells.joined(
                got[index] if index < len(got) else blank for (got, _), blank in zip(self._blocks, blanks, strict=True)
            )
            for index in range(self._width)
        ]
        return columns, np.concatenate([np.empty(0, np.int32), *(numbers for _, numbers in self._blocks)])

    def _flush(self) -> None:
        progress.check_time()
        if self._rows:
            self._check_room()
            columns = [cells.column(column) for column in zip_longest(*self._rows, fillvalue="")]
            self._blocks.append((columns, np.array(self._numbers, np.int32)))
            self._rows, self._numbers = [], []

    def _check_room(self) -> None:
        if self._width > MOST_COLUMNS or self._width * self.count > self._room:
            raise InputError(
                f"{self._unit.capitalize()} {self._widest_at} has {self._width:,} cells, past the limit for a table of "
                "this size. Remove stray cells to its right, or save the network as a list of ties."
            )
