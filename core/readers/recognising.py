"""Tell a history of bills from a customer list, by its first look."""

from enum import Enum, auto

import numpy as np
import pyarrow.compute as pc

from ..base.columns import names
from ..base.columns.cells import Column
from ..base.errors import InputError
from ..base.limits import Limits
from .clients.client_table import recognise_roles
from .options import ReadOptions
from .reading import Source, table_grid
from .report import Job
from .tables import dates
from .tables.header import split_header

# In a history, the typical customer has rows in at least so many months or periods.
MIN_PERIODS = 3


class Figures(Enum):
    NONE = auto()
    TODAY = auto()
    HISTORY = auto()


def figures_in(source: Source, limits: Limits) -> Figures:
    """Whether a file has prices and usage, and if so whether it bills the same customers period after period."""
    job = Job(ReadOptions(), limits)
    try:
        grid = table_grid(source, job)
        if len(grid) < 2:
            return Figures.NONE
        table = split_header(grid, job, recognise_roles)
    except InputError:
        return Figures.NONE
    roles = names.find_roles(table.names)
    if not len(table.body) or not ("price" in roles or names.find_revenue(table.names)):
        return Figures.NONE
    columns = dict(zip(table.names, table.body.columns, strict=True))
    samples = {name: column[0].as_py() for name, column in columns.items()}
    times = [name for name in names.find_time(table.names, samples) if names.key(name) not in ("created", "startdate")]
    customer = roles.get("id") or roles.get("label")
    if customer and times and _periods_each(columns[customer], columns[times[-1]]) >= MIN_PERIODS:
        return Figures.HISTORY
    return Figures.TODAY


def _periods_each(customers: Column, times: Column) -> float:
    """The median over customers."""
    parsed = dates.parse(times)
    periods = _codes(times)
    if parsed.is_date.mean() > 0.5:
        months = parsed.read(dates.billing_order([parsed])).astype("datetime64[M]")
        periods = np.unique(months, return_inverse=True)[1]
    count = int(periods.max()) + 1
    pairs = np.unique(_codes(customers) * count + periods)
    return float(np.median(np.bincount(pairs // count)))


def _codes(column: Column) -> np.ndarray:
    return np.asarray(pc.dictionary_encode(column.combine_chunks()).indices.to_numpy(), np.int64)
