"""A square table in which the row is the source and the column the target, with or without labels."""

import numpy as np
import pyarrow as pa

from ... import words
from ...arrays import Indices
from ...errors import InputError
from ...networks.network import numbered_ids
from ..book.client_table import clients_of
from ..cells import cells
from ..cells.cells import Column
from ..cells.grid import Grid
from ..raw import RawGraph
from ..report import PREVIEW_COLUMNS, PREVIEW_ROWS, Job
from .matrix_shape import MARKS, Shape, folded

ZERO = r"^[+-]?(?:0+[.,]?0*|[.,]0+)(?:[eE][+-]?\d+)?$"


def read_matrix(grid: Grid, shape: Shape, job: Job) -> RawGraph:
    body = grid.after(shape.first_row)
    size, skip = len(body), int(shape.row_labels is not None)
    job.limits.check_size(size)
    ids = shape.row_labels or shape.column_labels or numbered_ids(size).to_pylist()
    if len(set(ids)) < size or "" in ids:
        raise InputError(
            "The matrix has a row whose label is empty or used twice, such as a row of totals. "
            "Give each client one labelled row."
        )
    targets = _column_ids(ids, shape.column_labels, job)
    rows, columns, weights = tie_cells(body.columns[skip : skip + size], size)
    labelled = bool(shape.row_labels or shape.column_labels)
    note_labelled(ids, targets, body.columns[skip:], "matrix", job)
    job.report.header_row = int(grid.places.numbers[shape.first_row - 1]) if shape.column_labels else 0
    job.tally(shape.first_row - bool(shape.column_labels), "Skipped {} above the matrix.", "title row")
    job.note(
        f"Read as a {size:,} × {size:,} matrix in which the row influences the column."
        + ("" if labelled else " It has no labels, so clients are numbered from 1.")
    )
    return RawGraph(
        _take(ids, rows),
        _take(targets, columns),
        weights,
        body.places.select(rows),
        clients=[clients_of(cells.column(ids), {}, body.places, job)],
        from_table=True,
    )


def tie_cells(columns: list[Column], size: int) -> tuple[Indices, Indices, Column | None]:
    """The row, column and weight of each cell that is a tie, row by row. Tick marks give no weights."""
    entries = cells.joined(columns)
    kept = np.flatnonzero(~(cells.matching(entries, ZERO) | cells.among(entries, cells.NO_VALUE)))
    kept = kept[np.argsort(kept % max(size, 1), kind="stable")]
    weights = None if cells.among(entries.take(kept), MARKS).all() else entries.take(kept)
    return kept % max(size, 1), kept // max(size, 1), weights


def note_labelled(rows: list[str], labels: list[str], columns: list[Column], kind: str, job: Job) -> None:
    job.report.format, job.report.shape = f"{job.report.format}, {kind}", "matrix"
    job.report.preview = {" ": rows[:PREVIEW_ROWS]} | {
        name: column[:PREVIEW_ROWS].to_pylist() for name, column in zip(labels[:PREVIEW_COLUMNS], columns, strict=False)
    }


def _take(labels: list[str], positions: np.ndarray) -> Column:
    return pa.chunked_array([pa.array(labels, pa.string()).take(positions)])


def _column_ids(ids: list[str], labels: list[str] | None, job: Job) -> list[str]:
    if labels is None:
        return ids
    if set(labels) == set(ids):
        return labels
    by_fold = {folded(name): name for name in ids}
    if len(by_fold) == len(ids) and set(map(folded, labels)) == set(by_fold):
        job.note("The columns' labels differ from the rows' in case or spacing. The rows' spelling was used.")
        return [by_fold[folded(label)] for label in labels]
    strangers = [label for label in labels if folded(label) not in by_fold]
    if len(strangers) < len(labels):
        raise InputError(
            f"The matrix's rows and columns name different clients: "
            f"{words.listing(strangers or labels, len(strangers))} "
            "cannot be matched to a row of its own. Use the same labels along both sides."
        )
    job.note("The columns' labels differ from the rows', so columns were matched to rows by position.")
    return ids
