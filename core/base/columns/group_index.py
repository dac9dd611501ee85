"""Rows that belong together, such as the lines of one customer."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from ..arrays import Indices, Mask, Vector
from . import cells
from .cells import Column


@dataclass(frozen=True, eq=False)
class GroupIndex:
    """The group of each row, among `size` groups. A group is usually a client."""

    of_row: Indices
    size: int

    @cached_property
    def first_row(self) -> Indices:
        """Each group's first row, or −1."""
        return self.first_of(np.arange(len(self.of_row)))

    @cached_property
    def sizes(self) -> Indices:
        """The number of rows in each group."""
        return np.bincount(self.of_row, minlength=self.size)

    @property
    def count(self) -> int:
        """The number of groups that have a row."""
        return int((self.first_row >= 0).sum())

    @classmethod
    def by_value(cls, column: Column) -> "GroupIndex":
        """Group the rows that have the same text."""
        encoded = pc.dictionary_encode(column.combine_chunks())
        return cls(encoded.indices.to_numpy().astype(np.intp), len(encoded.dictionary))

    def split_by(self, other: "GroupIndex") -> "GroupIndex":
        """Group the rows that belong together in both indexes."""
        pairs, of_row = np.unique(self.of_row.astype(np.int64) * other.size + other.of_row, return_inverse=True)
        return GroupIndex(of_row, len(pairs))

    def have(self, rows: Mask) -> Mask:
        """Return which groups have one of these rows."""
        return np.bincount(self.of_row[rows], minlength=self.size) > 0

    def differ(self, values: Vector, rows: Mask) -> Mask:
        """Return which groups have more than one value among these rows."""
        first = self.first_of(np.flatnonzero(rows))[self.of_row]
        return self.have(rows & (values != values[first]))

    def first_of(self, rows: Indices) -> Indices:
        """Return each group's first among these rows, or −1."""
        first = np.full(self.size, len(self.of_row))
        np.minimum.at(first, self.of_row[rows], rows)
        return np.where(first < len(self.of_row), first, -1)

    def largest_of(self, rows: Indices, sizes: Vector) -> Indices:
        """Return each group's largest among these rows, or −1. Of equal ones, it is the first."""
        largest = np.full(self.size, -np.inf)
        np.maximum.at(largest, self.of_row[rows], sizes[rows])
        return self.first_of(rows[sizes[rows] == largest[self.of_row[rows]]])

    def pick(self, values: Vector | Column, rows: Indices) -> Vector | Column:
        """Return one row's value for each group, and none where the row is −1."""
        if isinstance(values, np.ndarray):
            return np.append(values, np.nan)[rows]
        with_blank_last = cells.joined([values, cells.column([""])])
        return with_blank_last.take(np.where(rows < 0, len(values), rows))

    def first(self, values: Vector | Column) -> Vector | Column:
        """Return each group's first value."""
        known = has_value(values)
        if known.all():
            return self.pick(values, self.first_row)
        return self.pick(values, self.first_of(np.flatnonzero(known)))

    def total(self, values: Vector) -> Vector:
        """Return each group's sum, which is NaN for a group with no value."""
        known = ~np.isnan(values)
        if known.all():
            return np.where(self.first_row >= 0, np.bincount(self.of_row, values, self.size), np.nan)
        sums = np.bincount(self.of_row[known], values[known], self.size)
        return np.where(self.have(known), sums, np.nan)

    def mean(self, values: Vector, weights: Vector) -> Vector:
        """Return each group's weighted mean, or its first value where there is no weight."""
        known = ~np.isnan(values)
        weight = self.total(weights if known.all() else np.where(known, weights, np.nan))
        mean = self.total(values * weights) / np.where(weight > 0, weight, np.nan)
        first = self.first(values)
        return np.where(np.isnan(mean) | np.isclose(mean, first, rtol=1e-14, atol=0), first, mean)

    def agree(self, values: Vector | Column, rows: Indices) -> bool:
        """Return whether these rows have the value of their group's first among them."""
        selected = values.take(rows)
        first = values.take(self.first_of(rows)[self.of_row[rows]])
        if isinstance(values, np.ndarray):
            return bool((selected == first).all())
        return bool(pc.all(pc.equal(selected, first), min_count=0).as_py())


def has_value(values: Vector | Column) -> Mask:
    """Return which values are neither NaN nor empty."""
    return ~np.isnan(values) if isinstance(values, np.ndarray) else cells.filled(values)
