"""Detection of a square matrix in a table, and of its labels."""

import re
import unicodedata
from dataclasses import dataclass, replace

from ....base import words
from ....base.columns import cells, names
from ....base.errors import InputError
from ....base.hints import with_option
from ...context import ReadContext
from ...tables.grid import Grid
from ...tables.header import SEARCHED_ROWS, find_named_header, usual_width, width
from ...tables.numbers import looks_numeric
from .edge_list import counts_up, recognise_ends

# A square of numbers up to this size could as well be a few ties, so it must also look like a matrix inside.
SMALL = 4
# No list of ties has this many columns of numbers and no header.
WIDE = 8
MARKS = ("x", "✓", "✔", "yes", "true")


@dataclass(frozen=True)
class Shape:
    """The form of a matrix: the row where its numbers start, and the file's labels for its rows and columns."""

    first_row: int
    row_labels: list[str] | None
    column_labels: list[str] | None


def with_labels_first(grid: Grid) -> Grid:
    """Move a matrix's row labels from the right to the left. Any other grid is unchanged."""
    labels = grid.head[0][:-1]
    is_square = len(grid) == len(grid.columns) > 2 and not any(map(looks_numeric, labels))
    if is_square and set(labels) == set(grid.columns[-1][1:].to_pylist()) and is_numeric(grid.head[1:], 0, len(labels)):
        return replace(grid, columns=[grid.columns[-1], *grid.columns[:-1]])
    return grid


def without_totals(grid: Grid, context: ReadContext) -> Grid:
    """Drop a labelled matrix's last row or column, if that holds totals. Any other grid is unchanged."""
    rows = len(grid)
    columns = len(grid.columns)
    if names.key(grid.columns[0][-1].as_py()) in names.TOTALS:
        rows -= 1
    if names.key(grid.head[0][-1]) in names.TOTALS:
        columns -= 1
    has_totals = rows < len(grid) or columns < len(grid.columns)
    if not has_totals or rows != columns:
        return grid
    if set(grid.head[0][1:columns]) != set(grid.columns[0][1:rows].to_pylist()):
        return grid
    context.note("Skipped the matrix's totals.")
    return replace(
        grid, columns=[column[:rows] for column in grid.columns[:columns]], places=grid.places.select(slice(rows))
    )


def find_matrix(grid: Grid, context: ReadContext) -> Shape | None:
    """Return the matrix in the grid, or None for a list of ties."""
    options = context.options
    forced = options.shape == "matrix"
    if not forced and (options.shape or options.source or options.target):
        return None
    if not forced and (named := find_named_header(grid, recognise_ends)):
        # Labels such as id1 and id2 read like the names of a tie's ends.
        first_data_row = named[2]
        shape = _labelled(grid, first_data_row - 1, forced) if first_data_row else None
        if shape and set(shape.row_labels or ()) == set(shape.column_labels or ()):
            return shape
        return None
    starts = list(range(min(SEARCHED_ROWS, len(grid.head))))
    if options.header_row is not None:
        starts = [row for row in starts if grid.places.numbers[row] == options.header_row] or [0]
    for row in starts:
        shape = _labelled(grid, row, forced) or _unlabelled(grid, row, forced)
        if shape:
            return shape
        if sum(map(looks_numeric, grid.head[row][:100])) > 1 and width(grid.head[row]) >= usual_width(grid.head):
            break
    if forced or _looks_lopsided(grid):
        remedies = []
        if grid.head[0][0]:
            remedies.append(context.remedy("Read it as a list of ties", "shape", "edges"))
        raise InputError(
            with_option(
                "The table looks like a matrix, but it is not square with the same clients along both sides: it has "
                f"{words.count(len(grid), 'row')} and {words.count(len(grid.columns), 'column')}. Give every client "
                "one row and one column, or read it as a list of ties",
                "--shape edges",
            ),
            *remedies,
        )
    return None


def folded(label: str) -> str:
    """Return a label in lower case with its gaps as single spaces, for matching.

    R writes a space in a column's name as a point, and other tools as an underscore.
    """
    return re.sub(r"[\s._]+", " ", unicodedata.normalize("NFKC", label)).casefold()


def _labelled(grid: Grid, row: int, forced: bool) -> Shape | None:
    """Find a header over a square: with a corner cell and row labels, with row labels alone, or with neither."""
    header = grid.head[row]
    size = len(grid) - row - 1
    if size < 1 or width(header) not in (size, size + 1) or len(grid.columns) < size:
        return None
    has_corner = width(header) == size + 1
    labels = header[1 : size + 1] if has_corner else header[:size]
    below = grid.head[row + 1 :]
    if len(set(labels)) < size or (size < 2 and header[0]):
        return None
    if len(grid.columns) > size and is_numeric(below, 1, size):
        row_labels = grid.columns[0][row + 1 :].to_pylist()
        shared = len(set(map(folded, labels)) & set(map(folded, row_labels)))
        has_text_corner = has_corner and not looks_numeric(header[0])
        same_labels = shared > size / 2 and (has_text_corner or not has_corner or size > SMALL)
        from_r = not has_corner and names.is_default_header(header) and _looks_square(below, 1, size)
        blank_corner = not header[0] and (_looks_square(below, 1, size) or not names.is_default_header(header))
        if same_labels or from_r or blank_corner or (forced and not looks_numeric(header[0])):
            return Shape(row + 1, row_labels, labels)
    if not has_corner and is_numeric(below, 0, size) and max(map(width, below), default=0) <= size:
        are_labels = counts_up(labels) or not any(map(looks_numeric, labels))
        if are_labels and (forced or _looks_square(below, 0, size)):
            return Shape(row + 1, None, labels)
    return None


def _unlabelled(grid: Grid, row: int, forced: bool) -> Shape | None:
    """Find a square of numbers with no header, with or without a name at the start of each row."""
    rows = grid.head[row:]
    size = len(grid) - row
    used = max(map(width, rows))
    for skip in (0, 1):
        if size < 2 or used != size + skip or not is_numeric(rows[:1], skip, size) or not is_numeric(rows, skip, size):
            continue
        if skip and any(looks_numeric(other[0]) for other in rows) and not forced:
            continue
        if forced or _looks_square(rows, skip, size):
            row_labels = grid.columns[0][row:].to_pylist() if skip else None
            return Shape(row, row_labels, None)
    return None


def is_numeric(rows: list[list[str]], skip: int, size: int) -> bool:
    """Return whether the cells are numbers, but for the odd slip that the shared rules will name."""
    inner = [
        cell for row in rows[:30] for cell in row[skip : skip + min(size, 100)] if cell.lower() not in cells.NO_VALUE
    ]
    return sum(map(looks_numeric, inner)) >= 0.75 * len(inner) or all(cell.lower() in MARKS for cell in inner)


def _looks_square(rows: list[list[str]], skip: int, size: int) -> bool:
    if size > SMALL:
        return True
    inner = [row[skip : skip + size] for row in rows]
    blank = [[not cell.strip("0.,eE+") or cell.lower() in cells.NO_VALUE for cell in row] for row in inner]
    is_binary = size > 2 and all(cell in ("0", "1") for row in inner for cell in row)
    return is_binary or all(blank[index][index] for index in range(len(inner)))


def _looks_lopsided(grid: Grid) -> bool:
    rows = grid.head
    top = next((index for index, row in enumerate(rows) if sum(map(bool, row)) > 1), 0)
    header = rows[top]
    below = rows[top + 1 :]
    shared = (set(header[1:]) & {row[0] for row in below}) - {""}
    labelled = len(shared) >= max(2, (width(header) - 1) / 2) and not looks_numeric(header[0])
    bare = usual_width(rows) >= WIDE and all(looks_numeric(cell) for cell in header[:WIDE])
    labelled &= not names.is_default_header(header)
    return (labelled or bare) and is_numeric(below, 1, len(grid.columns)) and bool(below)
