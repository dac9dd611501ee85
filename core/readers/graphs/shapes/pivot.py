"""A pivot table: labelled rows and columns that need not be the same firms, often with totals."""

from dataclasses import replace
from itertools import compress

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells, names
from ...context import ReadContext
from ...raw import RawGraph
from ...report import PREVIEW_COLUMNS, PREVIEW_ROWS
from ...tables.grid import Grid
from ...tables.header import SEARCHED_ROWS, width
from ...tables.numbers import looks_numeric
from .matrix import matrix_layout, tie_cells
from .matrix_shape import folded, is_numeric

_CORNERS = {"rowlabels", "zeilenbeschriftungen", "etiquettesdelignes", "etiquetasdefila", "rijlabels"}
_TOTALS = {*names.TOTALS, "gesamtergebnis", "totalgeneral", "eindtotaal", "totalresult", "all"}
_BLANKS = {"(blank)", "(empty)", "(leer)", "(vide)", "(en blanco)", "(leeg)"}


def find_pivot(grid: Grid, context: ReadContext) -> int | None:
    """Return the position of the row of column labels. A square with no totals is left to be read as a matrix."""
    options = context.options
    if options.shape not in (None, "matrix") or (not options.shape and (options.source or options.target)):
        return None
    for index, row in enumerate(grid.head[: min(SEARCHED_ROWS, len(grid.head) - 1)]):
        below = grid.head[index + 1 :]
        labels = row[1:]
        if options.header_row not in (None, grid.places.numbers[index]) or width(row) < max(len(row), 2):
            continue
        if all(labels) and len(set(labels)) == len(labels) and is_numeric(below, 1, len(labels)):
            return index if _is_pivot(grid, index, forced=bool(options.shape)) else None
        if sum(map(bool, row)) > 2:
            break
    return None


def _is_pivot(grid: Grid, index: int, *, forced: bool) -> bool:
    corner, *labels = grid.head[index]
    if names.key(corner) in _CORNERS:
        return True
    if len(labels) < 2 or names.find_ends([corner, *labels[:200]]) or names.is_default_header(["", *labels]):
        return False
    rows = [row[0] for row in grid.head[index + 1 :]]
    if len(set(rows)) < len(rows) or not all(rows) or all(map(looks_numeric, rows)):
        return False
    if names.key(labels[-1]) in _TOTALS and names.key(grid.columns[0][-1].as_py()) in _TOTALS:
        return True
    if len(labels) == len(grid) - index - 1:
        return False
    shared = set(map(folded, labels)) & set(map(folded, rows))
    shares_firms = len(shared) >= max(2, len(labels) / 2)
    return forced or shares_firms or (not corner and not names.find_roles(labels[:200]))


def read_pivot(grid: Grid, index: int, context: ReadContext) -> RawGraph:
    """Return the ties of a pivot table whose column labels are in row `index`."""
    body = grid.after(index + 1)
    labels = grid.head[index][1:]
    context.limits.check_size(len(body))
    rows = body.columns[0].to_pylist()
    kept_rows = _are_firms(rows)
    kept_columns = _are_firms(labels)
    context.tally(
        (~kept_rows).sum() + (~kept_columns).sum(),
        "Skipped {} of totals or blanks.",
        "row or column",
        "rows and columns",
    )
    columns = list(compress(body.columns[1:], kept_columns))
    sources = body.columns[0]
    known = set(rows)
    spelling = {folded(name): name for name in rows}
    targets = [name if name in known else spelling.get(folded(name), name) for name in compress(labels, kept_columns)]
    at_row, at_column, weights = tie_cells(columns, kept_rows, context)
    header_row = int(grid.places.numbers[index])
    shown_rows = np.flatnonzero(kept_rows)[:PREVIEW_ROWS]
    shown_columns = [column.take(shown_rows) for column in columns[:PREVIEW_COLUMNS]]
    layout = matrix_layout(sources.take(shown_rows).to_pylist(), targets, shown_columns, header_row)
    fields = [
        cell for row in grid.head[:index] for cell in row[1:] if names.says_depends(cell) or names.says_provider(cell)
    ]
    if fields and context.options.direction is None:
        layout = replace(layout, direction="reverse")
        context.guess(f"Took each column of the pivot table, under {words.quoted(fields[0])}, to protect the row.")
    else:
        context.note("Read as a pivot table in which the row influences the column.")
    return RawGraph(
        sources.take(at_row),
        pc.take(cells.column(targets), at_column),
        weights,
        body.places.select(at_row),
        from_table=True,
        layout=replace(layout, shape_name="pivot table"),
    )


def _are_firms(labels: list[str]) -> np.ndarray:
    kept = np.array([label.lower() not in _BLANKS for label in labels])
    kept[-1] &= names.key(labels[-1]) not in _TOTALS
    return kept
