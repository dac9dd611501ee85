"""A history's lines as recurring bills: what each is for, for how long, and whether it counts."""

from dataclasses import dataclass, replace

import numpy as np

from ....base.arrays import Mask, Vector
from ....base.columns.group_index import GroupIndex
from ..ledger.worth import LineRevenue
from .coverage import Coverage, read_coverage
from .periods import Periods
from .products import read_products, sold_once
from .timing import Timing


@dataclass(frozen=True, eq=False)
class Bills:
    """`products` is None if there is only one, and `coverage` if each line is for its own period."""

    worth: LineRevenue
    counted: Mask
    products: GroupIndex | None
    coverage: Coverage | None
    product_column: str

    @property
    def are_sales(self) -> Mask:
        """The lines that show that a client was still there, unlike a credit or a usage of zero."""
        units = self.worth.units
        revenue = self.worth.revenue
        assert units is not None and revenue is not None
        return np.asarray(self.counted & ((units > 0) | (revenue > 0)))

    def price_levels(self) -> Vector:
        """For each client, the mean logarithm of its prices over the mean for the same products."""
        price = self.worth.price
        assert price is not None
        logs = np.log(np.where(self.counted & (price > 0) & np.isfinite(price), price, np.nan))
        ones = np.ones(len(logs))
        if self.products is not None:
            logs -= self.products.mean(logs, ones)[self.products.of_row]
        return self.worth.lines.owners.mean(logs, ones)


def read_bills(worth: LineRevenue, timing: Timing, periods: Periods) -> Bills:
    lines = worth.lines
    period_count = len(periods.names)
    cell = lines.owners.of_row.astype(np.int64) * period_count + periods.of_row
    column, products = read_products(worth, GroupIndex(cell, lines.owners.size * period_count))
    subscriptions = lines.owners if products is None else lines.owners.split_by(products)
    coverage = read_coverage(worth, timing, periods, subscriptions)
    counted = worth.counted
    has_term = np.zeros(len(lines), bool)
    if coverage is not None:
        assert worth.price is not None and worth.revenue is not None
        worth = replace(worth, price=worth.price * coverage.scale, revenue=worth.revenue * coverage.scale)
        lines.context.tally((counted & coverage.is_short).sum(), "Left out {} for less than half a month.", "row")
        counted = counted & ~coverage.is_short
        has_term = coverage.months > 0
    if products is not None:
        counted = counted & ~sold_once(worth, column, products, periods.of_row, has_term)
    return Bills(worth, counted, products, coverage, column)
