"""A square table in which the row is the source and the column the target, with or without labels."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from .. import words
from ..errors import InputError
from ..networks.network import numbered_ids
from . import cells
from .cells import Column
from .client_table import clients_of
from .edge_list import recognise_ends
from .grid import Grid
from .header import SEARCHED_ROWS, find_named_header, usual_width, width
from .numbers import looks_numeric
from .raw import RawGraph
from .report import PREVIEW_COLUMNS, PREVIEW_ROWS, Job

# A square of numbers up to this size could as well be a few ties, so it must also look like a matrix inside.
SMALL = 4
# No list of ties has this many columns of numbers and no header.
WIDE = 8
ZERO = r"^[+-]?(?:0+[.,]?0*|[.,]0+)(?:[eE][+-]?\d+)?$"


@dataclass(frozen=True)
class Shape:
    """Where the numbers start, and the labels that the file gives to rows and columns."""

    first_row: int
    row_labels: list[str] | None
    column_labels: list[str] | None


def find_matrix(grid: Grid, job: Job) -> Shape | None:
    """The matrix in the grid, or None for a list of ties."""
    options = job.options
    forced = options.shape == "matrix"
    if not forced and (options.shape or options.source or options.target or find_named_header(grid, recognise_ends)):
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
        raise InputError(
            f"The table looks like a matrix, but it is not square with the same clients along both sides: it has "
            f"{words.count(len(grid), 'row')} and {words.count(len(grid.columns), 'column')}. Give every client one "
            "row and one column, or read it as a list of ties (--shape edges).",
            job.remedy("Read it as a list of ties", "shape", "edges"),
        )
    return None


def read_matrix(grid: Grid, shape: Shape, job: Job) -> RawGraph:
    body = grid.after(shape.first_row)
    size, skip = len(body), int(shape.row_labels is not None)
    job.limits.check_size(size)
    ids = shape.row_labels or shape.column_labels or numbered_ids(size).to_pylist()
    if len(set(ids)) < size or "" in ids:
        raise InputError("The matrix has a label that is empty or used twice. Give each client its own label.")
    targets = _column_ids(ids, shape.column_labels, job)
    entries = cells.joined(body.columns[skip : skip + size])
    kept = np.flatnonzero(~(cells.matching(entries, ZERO) | cells.among(entries, cells.NO_VALUE)))
    kept = kept[np.argsort(kept % size, kind="stable")]
    labelled = bool(shape.row_labels or shape.column_labels)
    job.report.format += ", matrix"
    job.report.header_row = int(grid.places.numbers[shape.first_row - 1]) if shape.column_labels else 0
    job.report.preview = {" ": ids[:PREVIEW_ROWS]} | {
        name: column[:PREVIEW_ROWS].to_pylist()
        for name, column in zip(targets[:PREVIEW_COLUMNS], body.columns[skip:], strict=False)
    }
    job.tally(shape.first_row - bool(shape.column_labels), "Skipped {} above the matrix.", "title row")
    job.note(
        f"Read as a {size:,} × {size:,} matrix in which the row influences the column."
        + ("" if labelled else " It has no labels, so clients are numbered from 1.")
    )
    rows, columns = kept % size, kept // size
    return RawGraph(
        _take(ids, rows),
        _take(targets, columns),
        entries.take(kept),
        body.places.select(rows),
        clients=[clients_of(cells.column(ids), {}, body.places, job)],
        from_table=True,
    )


def _take(labels: list[str], positions: np.ndarray) -> Column:
    return pa.chunked_array([pa.array(labels, pa.string()).take(positions)])


def _column_ids(ids: list[str], labels: list[str] | None, job: Job) -> list[str]:
    if labels is None:
        return ids
    if set(labels) == set(ids):
        return labels
    by_fold = {name.casefold(): name for name in ids}
    if len(by_fold) == len(ids) and {label.casefold() for label in labels} == set(by_fold):
        job.note("The columns' labels differ from the rows' in case. The rows' spelling was used.")
        return [by_fold[label.casefold()] for label in labels]
    strangers = [label for label in labels if label.casefold() not in by_fold]
    if len(strangers) < len(labels):
        raise InputError(
            f"The matrix's rows and columns name different clients: "
            f"{words.listing(strangers or labels, len(strangers))} "
            "cannot be matched to a row of its own. Use the same labels along both sides."
        )
    job.note("The columns' labels differ from the rows', so columns were matched to rows by position.")
    return ids


def _labelled(grid: Grid, row: int, forced: bool) -> Shape | None:
    """A header over a square: with a corner cell and row labels, with row labels alone, or with neither."""
    header, size = grid.head[row], len(grid) - row - 1
    if size < 1 or width(header) not in (size, size + 1) or len(grid.columns) < size:
        return None
    has_corner = width(header) == size + 1
    labels = header[1 : size + 1] if has_corner else header[:size]
    below = grid.head[row + 1 :]
    if len(set(labels)) < size or (size < 2 and header[0]):
        return None
    if len(grid.columns) > size and _is_numeric(below, 1, size):
        row_labels = grid.columns[0][row + 1 :].to_pylist()
        shared = len({label.casefold() for label in labels} & {label.casefold() for label in row_labels})
        plausible_corner = not has_corner or not looks_numeric(header[0]) or size > SMALL
        if (forced and not looks_numeric(header[0])) or (shared > size / 2 and plausible_corner) or not header[0]:
            return Shape(row + 1, row_labels, labels)
    if not has_corner and _is_numeric(below, 0, size) and max(map(width, below), default=0) <= size:
        counts_up = labels in ([str(first + i) for i in range(size)] for first in (0, 1))
        if (counts_up or not any(map(looks_numeric, labels))) and (forced or _looks_square(below, 0, size)):
            return Shape(row + 1, None, labels)
    return None


def _unlabelled(grid: Grid, row: int, forced: bool) -> Shape | None:
    """A square of numbers with no header, with or without a name at the start of each row."""
    rows, size = grid.head[row:], len(grid) - row
    used = max(map(width, rows))
    for skip in (0, 1):
        if (
            size < 2
            or used != size + skip
            or not _is_numeric(rows[:1], skip, size)
            or not _is_numeric(rows, skip, size)
        ):
            continue
        if skip and any(looks_numeric(other[0]) for other in rows) and not forced:
            continue
        if forced or _looks_square(rows, skip, size):
            return Shape(row, grid.columns[0][row:].to_pylist() if skip else None, None)
    return None


def _is_numeric(rows: list[list[str]], skip: int, size: int) -> bool:
    """Whether the cells are numbers, but for the odd slip that the shared rules will name."""
    inner = [
        cell for row in rows[:30] for cell in row[skip : skip + min(size, 100)] if cell.lower() not in cells.NO_VALUE
    ]
    return sum(map(looks_numeric, inner)) >= 0.75 * len(inner)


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
    header, below = rows[top], rows[top + 1 :]
    shared = set(header[1:]) & {row[0] for row in below} - {""}
    labelled = len(shared) >= max(2, (width(header) - 1) / 2) and not looks_numeric(header[0])
    bare = usual_width(rows) >= WIDE and all(looks_numeric(cell) for cell in header[:WIDE])
    return (labelled or bare) and _is_numeric(below, 1, len(grid.columns)) and bool(below)
