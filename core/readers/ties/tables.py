"""A grid from any source as ties: a matrix if it is one, else a list."""

from ...errors import InputError
from ..cells.grid import Grid
from ..raw import RawGraph
from ..report import Job
from .edge_list import read_edge_list
from .matrix import read_matrix
from .matrix_shape import find_matrix, with_labels_first, without_totals


def read_table(grid: Grid, job: Job) -> RawGraph:
    if not len(grid):
        raise InputError("The file is empty: it has no rows of data. Add a row such as A,B for each tie.")
    grid = grid if job.options.shape == "edges" else without_totals(with_labels_first(grid), job)
    if shape := find_matrix(grid, job):
        return read_matrix(grid, shape, job)
    return read_edge_list(grid, job)
