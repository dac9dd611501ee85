"""A few very long rows among many short ones, which only an adjacency list may have."""

from dataclasses import replace

import numpy as np

from ...graphs.shapes.adjacency import is_adjacency_list, with_providers_joined
from ...graphs.sole_table import is_book
from ...report import Job, Report
from ..grid import Grid, OverflowCells


def with_tails(grid: Grid, tails: OverflowCells | None, job: Job) -> Grid:
    """The grid with the cells that were cut from its long rows. Any other shape of table would lose them."""
    if tails is None:
        return grid
    if not len(grid) or not np.isin(tails.numbers, grid.places.numbers).all():
        raise tails.refusal
    grid = replace(grid, tails=tails)
    aside = replace(job, report=Report())
    if with_providers_joined(grid, aside) is not grid or is_book(grid, aside) or not is_adjacency_list(grid, aside):
        raise tails.refusal
    return grid


def without_tails(grid: Grid) -> Grid:
    """For a table that cannot be an adjacency list, whatever it looks like."""
    if grid.tails:
        raise grid.tails.refusal
    return grid
