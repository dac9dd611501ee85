"""Matrix Market, as coordinates or as an array. The row is the source."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices
from ....base.columns import cells
from ....base.errors import InputError
from ....networks.network import numbered_ids
from ...clients.client_table import numbered_places
from ...context import ReadContext
from ...raw import RawClients, RawGraph
from ...report import PREVIEW_ROWS, Layout, Part
from ...tables.formats.delimited import read_grid
from ...tables.grid import Grid, without_tails
from ..shapes.matrix import ZERO

_SIZE_LINE = re.compile(rb"^[ \t]*([^%\s][^\n]{0,200})", re.MULTILINE)


def read_matrix_market(data: bytes, context: ReadContext) -> RawGraph:
    """Return the graph in a Matrix Market file, with clients numbered from 1."""
    first_line = data[:1000].lstrip().split(b"\n")[0]
    banner = first_line.decode(errors="replace").lower().split()
    if refused := {"complex", "hermitian", "skew-symmetric", "vector"}.intersection(banner):
        raise InputError(f"Line 1 declares a {min(refused)} matrix. Ties need real weights that are not negative.")
    dense = "array" in banner
    symmetric = "symmetric" in banner
    size, declared, start = _declared_size(data, context, dense)
    grid = without_tails(read_grid(data, context, " ", start))
    if not dense:
        expected = declared
    elif symmetric:
        expected = size * (size + 1) // 2
    else:
        expected = size * size
    if len(grid) != expected:
        raise InputError(
            f"The file declares {words.count(expected, 'entry', 'entries')} but has {len(grid):,}, so it may be cut "
            "short. Download it again, or correct its size line."
        )
    blank = cells.column([""] * len(grid)) if len(grid.columns) < 2 else None
    columns = [*grid.columns, blank, blank]
    if dense:
        kept = np.flatnonzero(~cells.matching(columns[0], ZERO))
        sources, targets = _array_ends(kept, size, symmetric=symmetric)
        weights = cells.joined([columns[0]]).take(kept)
        places = grid.places.select(kept)
    else:
        sources = _positions(columns[0], size, grid)
        targets = _positions(columns[1], size, grid)
        weights = grid.columns[2] if len(grid.columns) > 2 else None
        places = grid.places
    ids = pa.chunked_array([numbered_ids(size)])
    raw = RawGraph(
        ids.take(sources),
        ids.take(targets),
        weights,
        places,
        symmetric,
        [RawClients(ids, {}, {}, numbered_places(size, "row"), context)],
    )
    shown = {"source": raw.sources, "target": raw.targets, "weight": weights}
    preview = {name: column[:PREVIEW_ROWS].to_pylist() for name, column in shown.items() if column is not None}
    return replace(raw, layout=Layout(Part.TIES, preview=preview))


def _array_ends(entries: Indices, size: int, *, symmetric: bool) -> tuple[Indices, Indices]:
    """Return each entry's row and column. Entries run down the columns, and in a symmetric matrix from the diagonal."""
    if symmetric:
        columns, rows = np.triu_indices(size)
        return rows[entries], columns[entries]
    columns, rows = np.divmod(entries, max(size, 1))
    return rows, columns


def _declared_size(data: bytes, context: ReadContext, dense: bool) -> tuple[int, int, int]:
    """Return the number of clients and of entries, and where the entries start."""
    size_line = _SIZE_LINE.search(data)
    fields = size_line[1].split() if size_line else []
    line = data.count(b"\n", 0, size_line.start() if size_line else None) + 1
    expected_fields = 2 if dense else 3
    if not size_line or len(fields) != expected_fields or not all(field.isdigit() for field in fields):
        raise InputError(
            f"Line {line} should give the matrix's rows, columns and entries as whole numbers. Correct it."
        )
    rows, columns, *entries = map(int, fields)
    context.limits.check_size(max(rows, columns), sum(entries), f"Line {line} declares")
    if rows != columns:
        raise InputError(
            f"Line {line} declares {rows:,} rows and {columns:,} columns. A network needs a square matrix."
        )
    return rows, sum(entries), min(size_line.end() + 1, len(data))


def _positions(column: cells.Column, size: int, grid: Grid) -> Indices:
    is_whole = cells.matching(column, r"^\d{1,9}$")
    numbers = pc.cast(pc.if_else(is_whole, column, "0"), pa.int32()).to_numpy()
    outside = (numbers < 1) | (numbers > size)
    if outside.any():
        row = cells.first(outside)
        raise InputError(
            f"{grid.places.at(row).capitalize()} has {words.quoted(column[row].as_py())} for a row or column, which "
            f"must be from 1 to {size:,}. Correct that line."
        )
    return numbers - 1
