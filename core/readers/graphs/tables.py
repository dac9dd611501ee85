"""The reading of a grid from any source as ties, whichever shape it has."""

from dataclasses import replace

from ...base.errors import InputError
from ..context import ReadContext
from ..raw import RawGraph
from ..report import Report
from ..tables.grid import Grid, without_tails
from ..tables.header import without_machine_ids
from .shapes.adjacency import is_adjacency_list, read_adjacency_list, with_providers_joined
from .shapes.edge_list import read_edge_list
from .shapes.matrix import read_matrix
from .shapes.matrix_shape import find_matrix, with_labels_first, without_totals
from .shapes.pivot import find_pivot, read_pivot
from .sole_table import is_book, read_book


def with_usable_tails(grid: Grid, context: ReadContext) -> Grid:
    """Return the grid, or refuse it if its long rows were cut and it is no adjacency list."""
    if not grid.tails:
        return grid
    aside = context.aside()
    if with_providers_joined(grid, aside) is grid and not is_book(grid, aside) and is_adjacency_list(grid, aside):
        return grid
    return without_tails(grid)


def read_table(grid: Grid, context: ReadContext, client_context: ReadContext) -> RawGraph:
    """Return the ties in a grid, or its clients if it is a client table."""
    with context.knowing(Report(grid.file)):
        return replace(_read_any_shape(grid, context, client_context), file=grid.file)


def _read_any_shape(grid: Grid, context: ReadContext, client_context: ReadContext) -> RawGraph:
    if not len(grid):
        raise InputError("The file is empty: it has no rows of data. Add a row such as A,B for each tie.")
    grid = with_providers_joined(without_machine_ids(with_usable_tails(grid, context), context), context)
    if is_book(grid, context):
        return read_book(grid, context, client_context)
    if context.options.shape != "edges":
        grid = without_totals(with_labels_first(grid), context)
    if is_adjacency_list(grid, context):
        return read_adjacency_list(grid, context)
    if (row := find_pivot(grid, context)) is not None:
        return read_pivot(grid, row, context)
    if shape := find_matrix(grid, context):
        return read_matrix(grid, shape, context)
    return read_edge_list(grid, context)
