"""A log's other columns, as numbers or categories that could be controls or segments."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from ....base.arrays import Indices, Vector, read_only
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.errors import InputError
from ...context import ReadContext
from ...tables import dates, numbers
from ...tables.grid import Places

MAX_CATEGORIES = 60
NO_CATEGORY = "(empty)"


@dataclass(frozen=True, eq=False)
class Category:
    """A column of categories. `codes` gives each offer's position among the `names`."""

    names: tuple[str, ...]
    codes: Indices = field(repr=False)

    def __post_init__(self) -> None:
        read_only(self.codes)


Trait = Vector | Category


def read_trait(column: Column, places: Places, context: ReadContext, *, is_date: bool = False) -> Trait | None:
    """Read a column as numbers with NaN for gaps, the years of dates, or categories. None if it has too many texts."""
    filled = ~cells.among(column, cells.NO_VALUE)
    sample = column.filter(filled)[:50].to_pylist()
    if sample and not is_date and all(map(numbers.looks_numeric, sample)):
        try:
            parsed = numbers.parse(column, places, context.aside())
        except InputError:
            return _category(column)
        if not (parsed.bad & filled).any():
            return read_only(parsed.values)
    if sample and (is_date or all(map(dates.is_written_date, sample))):
        dated = dates.parse(column)
        days = np.where(np.isnat(dated.day_first), dated.month_first, dated.day_first)
        if dated.is_date.any():
            years, codes = np.unique(days.astype("datetime64[Y]"), return_inverse=True)
            return Category(tuple(NO_CATEGORY if np.isnat(year) else str(year) for year in years), codes)
    return _category(column)


def as_category(trait: Trait) -> Category | None:
    """Return a trait as categories, or None if it has too many different numbers."""
    if isinstance(trait, Category):
        return trait
    values, codes = np.unique(trait, return_inverse=True)
    if len(values) > MAX_CATEGORIES:
        return None
    return Category(tuple(cells.text_of(value) or NO_CATEGORY for value in values), codes)


def _category(column: Column) -> Category | None:
    if pc.count_distinct(column).as_py() > MAX_CATEGORIES:
        return None
    values, codes = cells.coded(column, lambda text: text or NO_CATEGORY)
    return Category(tuple(values), codes.astype(np.int8))
