"""A grid from any source as ties, whichever shape it has."""

from dataclasses import replace

from ...base.errors import InputError
from ..raw import RawGraph
from ..report import Job, Part, Report
from ..tables.grid import Grid, without_tails
from .shapes.adjacency import is_adjacency_list, read_adjacency_list, with_providers_joined
from .shapes.edge_list import read_edge_list
from .shapes.matrix import read_matrix
from .shapes.matrix_shape import find_matrix, with_labels_first, without_totals
from .shapes.pivot import find_pivot, read_pivot
from .sole_table import is_book, read_book


def with_usable_tails(grid: Grid, job: Job) -> Grid:
    """Return the grid, or refuse it if its long rows were cut and it is no adjacency list."""
    if not grid.tails:
        return grid
    aside = replace(job, report=Report())
    if with_providers_joined(grid, aside) is grid and not is_book(grid, aside) and is_adjacency_list(grid, aside):
        return grid
    return without_tails(grid)


def read_table(grid: Grid, job: Job, client_job: Job) -> RawGraph:
    if not len(grid):
        raise InputError("The file is empty: it has no rows of data. Add a row such as A,B for each tie.")
    grid = with_providers_joined(with_usable_tails(grid, job), job)
    if is_book(grid, job):
        return read_book(grid, job, client_job)
    if job.options.shape != "edges":
        grid = without_totals(with_labels_first(grid), job)
    if is_adjacency_list(grid, job):
        raw = read_adjacency_list(grid, job)
    elif (row := find_pivot(grid, job)) is not None:
        raw = read_pivot(grid, row, job)
    elif shape := find_matrix(grid, job):
        raw = read_matrix(grid, shape, job)
    else:
        return read_edge_list(grid, job)
    job.report.part = Part.TIES
    return raw
