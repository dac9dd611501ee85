"""Several rows for one client, such as invoice lines or subscriptions, as that client's figures."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from ... import words
from ...arrays import Indices, Mask, Vector
from ...networks.network import KNOWN_COLUMNS
from ..cells import cells, names, numbers
from ..cells.cells import Column
from ..raw import RawClients

Columns = dict[str, Vector | Column]
_TIME_WORDS = {"date", "month", "quarter", "year"}
_LINE_WORDS = {"invoice", "subscription", "order", "sku", "product", "item", "transaction", "amount"}
_EVENT_WORDS = {*_TIME_WORDS, "created", "charge", "payment", "id"}
_GLANCE = 20_000


@dataclass(frozen=True, eq=False)
class Owners:
    """The client of each row, among so many clients."""

    of_row: Indices
    size: int

    @cached_property
    def first_row(self) -> Indices:
        return self.first_of(np.arange(len(self.of_row)))

    @property
    def count(self) -> int:
        """How many clients have a row."""
        return int((self.first_row >= 0).sum())

    def first_of(self, rows: Indices) -> Indices:
        """Each client's first among these rows, or −1."""
        first = np.full(self.size, len(self.of_row))
        np.minimum.at(first, self.of_row[rows], rows)
        return np.where(first < len(self.of_row), first, -1)

    def largest_of(self, rows: Indices, sizes: Vector) -> Indices:
        """Each client's largest among these rows, or −1. Of equal ones, the first."""
        largest = np.full(self.size, -np.inf)
        np.maximum.at(largest, self.of_row[rows], sizes[rows])
        return self.first_of(rows[sizes[rows] == largest[self.of_row[rows]]])

    def _pick(self, values: Vector | Column, rows: Indices) -> Vector | Column:
        """One row's value for each client, and none where the row is −1."""
        if isinstance(values, np.ndarray):
            return np.append(values, np.nan)[rows]
        return cells.joined([values, cells.column([""])]).take(np.where(rows < 0, len(values), rows))

    def first(self, values: Vector | Column) -> Vector | Column:
        """Each client's first value."""
        known = _has_value(values)
        return self._pick(values, self.first_row if known.all() else self.first_of(np.flatnonzero(known)))

    def total(self, values: Vector) -> Vector:
        """NaN for a client with no value."""
        known = ~np.isnan(values)
        if known.all():
            return np.where(self.first_row >= 0, np.bincount(self.of_row, values, self.size), np.nan)
        sums, counts = (np.bincount(self.of_row[known], each, self.size) for each in (values[known], None))
        return np.where(counts > 0, sums, np.nan)

    def mean(self, values: Vector, weights: Vector) -> Vector:
        """The weighted mean, or the first value where there is no weight."""
        known = ~np.isnan(values)
        weight = self.total(weights if known.all() else np.where(known, weights, np.nan))
        mean = self.total(values * weights) / np.where(weight > 0, weight, np.nan)
        first = self.first(values)
        return np.where(np.isnan(mean) | np.isclose(mean, first, rtol=1e-14, atol=0), first, mean)

    def agree(self, values: Vector | Column, rows: Indices) -> bool:
        """Whether these rows have the value of their client's first among them."""
        own, first = values.take(rows), values.take(self.first_of(rows)[self.of_row[rows]])
        return bool(
            (own == first).all()
            if isinstance(values, np.ndarray)
            else pc.all(pc.equal(own, first), min_count=0).as_py()
        )


def are_sales(table: RawClients, columns: Columns, owners: Owners) -> bool:
    """Whether a client's rows add up. Where they only repeat each other in a plain list of clients, they do not."""
    if not table.listed or not isinstance(columns.get("usage"), np.ndarray):
        return False
    if table.itemised or any(_LINE_WORDS.intersection(names.tokens(name)) for name in table.columns):
        return True
    for name, values in columns.items():  # equal rows with their own dates or numbers
        if _EVENT_WORDS.intersection(names.tokens(name)) and not owners.agree(values, np.arange(len(owners.of_row))):
            return True
    figures, first = [columns[name] for name in ("usage", "price") if name in columns], owners.first_row[owners.of_row]
    return any(not np.array_equal(values, values[first], equal_nan=True) for values in figures)


def added_up(
    table: RawClients, columns: Columns, owners: Owners, chosen: dict[str, str], dated: Collection[str]
) -> Columns:
    """Each client's total usage and total cost, and its price and unit cost as means weighted by usage.

    Any other column stays only where a client's rows agree, or where it has a role. The `dated` columns are about
    contracts, and may differ.
    """
    suggested, usage = names.suggest_roles(list(columns)) | chosen, columns["usage"]
    summed = {"usage", suggested.get("total_cost")} - {chosen.get("cost")}
    averaged = {"price", suggested.get("cost"), suggested.get("proposed")}
    result: Columns = {}
    for name, values in columns.items():
        if name in summed | averaged and not isinstance(values, np.ndarray):
            values = values if (parsed := numbers.plain_numbers(values)) is None else parsed
        if name in summed | averaged and isinstance(values, np.ndarray):
            result[name] = owners.total(values) if name in summed else owners.mean(values, usage)
            continue
        rows = np.flatnonzero(_has_value(values))
        has_role = name in (*KNOWN_COLUMNS, *chosen.values())
        if has_role or (owners.agree(values, rows[:_GLANCE]) and owners.agree(values, rows)):
            result[name] = owners.first(values)
    clients, dropped = words.count(owners.count, "client"), [name for name in columns if name not in result]
    table.job.note(f"Added up {len(owners.of_row):,} rows for {clients}. Each price is the mean, weighted by usage.")
    times = [name for name in dropped if _TIME_WORDS.intersection(names.tokens(name)) and name not in dated]
    if times:
        table.job.warn(
            f"A client's rows differ in {words.quoted(times[0])}, so usage and profit are for the file's whole span. "
            "For one period's, keep only its rows."
        )
    if dropped:
        table.job.note(f"Left out what differs between a client's rows: {words.listing(dropped, len(dropped), 5)}.")
    return result


def _has_value(values: Vector | Column) -> Mask:
    return ~np.isnan(values) if isinstance(values, np.ndarray) else cells.filled(values)
