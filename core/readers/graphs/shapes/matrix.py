"""A square table in which the row is the source and the column the target, with or without labels."""

import numpy as np
import pyarrow as pa

from ....base import progress, words
from ....base.arrays import Indices, Mask
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.errors import InputError
from ....networks.network import numbered_ids
from ...clients.client_table import clients_of
from ...context import ReadContext
from ...raw import RawGraph
from ...report import PREVIEW_COLUMNS, PREVIEW_ROWS, Layout, Part
from ...tables.grid import Grid
from .matrix_shape import MARKS, Shape, folded

ZERO = r"^[+-]?(?:0+[.,]?0*|[.,]0+)(?:[eE][+-]?\d+)?$"
BATCH_CELLS = 1_000_000


def read_matrix(grid: Grid, shape: Shape, context: ReadContext) -> RawGraph:
    """Return a tie for each cell of a square matrix that is neither zero nor blank."""
    body = grid.after(shape.first_row)
    size = len(body)
    skip = int(shape.row_labels is not None)
    context.limits.check_size(size)
    ids = shape.row_labels or shape.column_labels or numbered_ids(size).to_pylist()
    if len(set(ids)) < size or "" in ids:
        raise InputError(
            "The matrix has a row whose label is empty or used twice, such as a row of totals. "
            "Give each client one labelled row."
        )
    targets = _column_ids(ids, shape.column_labels, context)
    rows, columns, weights = tie_cells(body.columns[skip : skip + size], np.ones(size, bool), context)
    labelled = bool(shape.row_labels or shape.column_labels)
    header_row = int(grid.places.numbers[shape.first_row - 1]) if shape.column_labels else 0
    header_rows = 1 if shape.column_labels else 0
    context.tally(shape.first_row - header_rows, "Skipped {} above the matrix.", "title row")
    note = f"Read as a {size:,} × {size:,} matrix in which the row influences the column."
    if not labelled:
        note += " It has no labels, so clients are numbered from 1."
    context.note(note)
    return RawGraph(
        _take(ids, rows),
        _take(targets, columns),
        weights,
        body.places.select(rows),
        clients=[clients_of(cells.column(ids), {}, body.places, context)],
        from_table=True,
        layout=matrix_layout(ids, targets, body.columns[skip:], header_row),
    )


def tie_cells(columns: list[Column], kept_rows: Mask, context: ReadContext) -> tuple[Indices, Indices, Column | None]:
    """Return the row, column and weight of each cell that is a tie, row by row. Tick marks give no weights."""
    size = max(len(kept_rows), 1)
    is_tie = _find_ties(columns, kept_rows, context)
    positions = np.flatnonzero(is_tie)
    by_row = np.argsort(positions % size, kind="stable")
    at_column, at_row = np.divmod(positions[by_row], size)
    weights = cells.joined(columns).filter(is_tie).take(by_row)
    if cells.among(weights, MARKS).all():
        return at_row, at_column, None
    return at_row, at_column, weights


def _find_ties(columns: list[Column], kept_rows: Mask, context: ReadContext) -> Mask:
    """Mark the cells that are ties, column after column.

    A few columns are counted at a time, so that a refusal is cheap.
    """
    step = max(BATCH_CELLS // max(len(kept_rows), 1), 1)
    masks = [np.empty(0, bool)]
    count = 0
    for start in range(0, len(columns), step):
        progress.check_time()
        batch = columns[start : start + step]
        entries = cells.joined(batch)
        is_blank = cells.matching(entries, ZERO) | cells.among(entries, cells.NO_VALUE)
        is_tie = np.tile(kept_rows, len(batch)) & ~is_blank
        count += int(is_tie.sum())
        context.limits.check_size(ties=count, subject="The file has at least")
        masks.append(is_tie)
    return np.concatenate(masks)


def matrix_layout(rows: list[str], labels: list[str], columns: list[Column], header_row: int) -> Layout:
    """Return the layout of a matrix with these labels for its rows and columns."""
    preview = {" ": rows[:PREVIEW_ROWS]}
    for name, column in zip(labels[:PREVIEW_COLUMNS], columns, strict=False):
        preview[name] = column[:PREVIEW_ROWS].to_pylist()
    return Layout(Part.TIES, "matrix", "matrix", header_row=header_row, preview=preview)


def _take(labels: list[str], positions: np.ndarray) -> Column:
    return pa.chunked_array([pa.array(labels, pa.string()).take(positions)])


def _column_ids(ids: list[str], labels: list[str] | None, context: ReadContext) -> list[str]:
    if labels is None:
        return ids
    if set(labels) == set(ids):
        return labels
    by_fold = {folded(name): name for name in ids}
    if len(by_fold) == len(ids) and set(map(folded, labels)) == set(by_fold):
        context.note("The columns' labels differ from the rows' in case or spacing. The rows' spelling was used.")
        return [by_fold[folded(label)] for label in labels]
    unmatched = [label for label in labels if folded(label) not in by_fold]
    if len(unmatched) < len(labels):
        raise InputError(
            f"The matrix's rows and columns name different clients: "
            f"{words.listing(unmatched or labels, len(unmatched))} "
            "cannot be matched to a row of its own. Use the same labels along both sides."
        )
    context.note("The columns' labels differ from the rows', so columns were matched to rows by position.")
    return ids
