"""A history's lines as recurring bills: what each is for, for how long, and whether it counts."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices, Mask, Vector
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....base.hints import with_option
from ..ledger.line_revenue import LineRevenue
from ..ledger.lines import Lines
from .coverage import Coverage, read_coverage
from .period_names import month_alone
from .periods import Periods
from .timing import Timing

MAX_PRODUCTS = 200
MOSTLY = 0.8
# Of a client with fewer periods, it cannot be told what recurs.
MIN_PERIODS = 3
# Lines whose prices are further apart than this factor are for different things.
OTHER_PRICE = 1.25
MAX_WORDINGS = 200_000


@dataclass(frozen=True, eq=False)
class Bills:
    """A history's lines, with those that count as recurring bills.

    `products` is None if there is only one, and `coverage` if each line is for its own period.
    """

    line_revenue: LineRevenue
    counted: Mask
    products: GroupIndex | None
    coverage: Coverage | None
    product_column: str

    @property
    def are_sales(self) -> Mask:
        """The lines that show that a client was still there, unlike a credit or a usage of zero."""
        units = self.line_revenue.units
        revenue = self.line_revenue.revenue
        assert units is not None and revenue is not None
        return np.asarray(self.counted & ((units > 0) | (revenue > 0)))

    def price_levels(self) -> Vector:
        """Return, for each client, the mean logarithm of its prices over the mean for the same products."""
        price = self.line_revenue.price
        assert price is not None
        logs = np.log(np.where(self.counted & (price > 0) & np.isfinite(price), price, np.nan))
        ones = np.ones(len(logs))
        if self.products is not None:
            logs -= self.products.mean(logs, ones)[self.products.of_row]
        return self.line_revenue.lines.owners.mean(logs, ones)


def read_bills(line_revenue: LineRevenue, timing: Timing, periods: Periods) -> Bills:
    """Return the lines as recurring bills, without one-time products and lines for less than half a month."""
    lines = line_revenue.lines
    period_count = len(periods.names)
    cell = lines.owners.of_row.astype(np.int64) * period_count + periods.of_row
    column, products = _read_products(line_revenue, GroupIndex(cell, lines.owners.size * period_count))
    subscriptions = lines.owners if products is None else lines.owners.split_by(products)
    coverage = read_coverage(line_revenue, timing, periods, subscriptions)
    counted = line_revenue.counted
    has_term = np.zeros(len(lines), bool)
    if coverage is not None:
        assert line_revenue.price is not None and line_revenue.revenue is not None
        line_revenue = replace(
            line_revenue, price=line_revenue.price * coverage.scale, revenue=line_revenue.revenue * coverage.scale
        )
        lines.context.tally((counted & coverage.is_short).sum(), "Left out {} for less than half a month.", "row")
        counted = counted & ~coverage.is_short
        has_term = coverage.months > 0
    if products is not None:
        counted = counted & ~_sold_once(line_revenue, column, products, periods.of_row, has_term)
    return Bills(line_revenue, counted, products, coverage, column)


def _read_products(line_revenue: LineRevenue, bills: GroupIndex) -> tuple[str, GroupIndex | None]:
    """Return the column of products and the lines by product, if there are several.

    `bills` groups by client and period.
    """
    lines = line_revenue.lines
    name = lines.column("product")
    if name is None and not lines.is_chosen("product"):
        name = _unnamed_column(lines, bills)
    if name is None:
        _doubt_mixtures(line_revenue, bills)
        return "", None
    products = _by_wording(lines, name, bills)
    return name, products if products.size > 1 else None


def _unnamed_column(lines: Lines, bills: GroupIndex) -> str | None:
    """Return a column of a few texts that tells a bill's lines apart, or else one named like a description."""
    if bills.count == len(lines):
        return None
    taken = set(lines.table.roles.values())
    taken.update(name for role, headings in lines.roles.items() if role != "kind" for name in headings)
    texts = [
        name
        for name, column in lines.table.columns.items()
        if name not in taken and cells.matching(column[:100], r"\pL").any()
    ]
    described = [name for name in texts if names.has_word(name, "line_texts")]
    others = [name for name in texts if name not in described and name not in lines.roles.get("kind", ())]
    for name in described + others:
        products = _by_wording(lines, name, bills)
        if not 1 < products.size <= MAX_PRODUCTS:
            continue
        told_apart = bills.split_by(products).size - bills.count
        if name in described or told_apart > MOSTLY * (len(lines) - bills.count):
            lines.context.guess(f"Took {words.quoted(name)} for each line's product.")
            return name
    return None


def _by_wording(lines: Lines, name: str, bills: GroupIndex) -> GroupIndex:
    """Group the lines by their text. One such as “20 × Backup, March 2025” is compared without its figures and months.

    Figures stay where they tell a bill's lines apart, and in a column of products whose names recur.
    """
    groups = lines.groups(name)
    if not 1 < groups.size <= MAX_WORDINGS:
        return groups
    texts = lines.table.columns[name].take(groups.first_row)
    as_written = _regrouped(groups, pc.utf8_lower(texts))
    if cells.matching(texts, r"\d").mean() <= 0.5:
        return as_written
    if name == lines.column("product") and groups.size <= min(MAX_PRODUCTS, 3 * _recurring(lines, groups)):
        return as_written
    plain = _regrouped(groups, cells.column([_plain_words(text) for text in texts.to_pylist()]))
    still_tells_apart = bills.split_by(plain).size >= MOSTLY * bills.split_by(as_written).size
    return plain if still_tells_apart else as_written


def _regrouped(groups: GroupIndex, texts: Column) -> GroupIndex:
    """Merge the groups that have the same text."""
    same = GroupIndex.by_value(texts)
    return GroupIndex(same.of_row[groups.of_row], same.size)


def _recurring(lines: Lines, groups: GroupIndex) -> int:
    """Return how many of the texts recur for one client, which a product's own name does."""
    pairs = lines.owners.split_by(groups)
    recurs = pairs.sizes[pairs.of_row] >= MIN_PERIODS
    return int(groups.have(recurs).sum())


def _plain_words(text: str) -> str:
    """Return a text's words without figures and months."""
    tokens = re.findall(r"[^\W\d_]+", text[:200].lower())
    return " ".join(word for word in tokens if not month_alone(word))


def _doubt_mixtures(line_revenue: LineRevenue, bills: GroupIndex) -> None:
    """Warn of bills with lines at quite different prices, as their mean price moves with their quantities."""
    assert line_revenue.price is not None and line_revenue.units is not None
    if bills.count == len(line_revenue.lines):
        return
    prices = np.where((line_revenue.price > 0) & (line_revenue.units > 0), line_revenue.price, np.nan)
    ratios = prices / bills.first(prices)[bills.of_row]
    is_mixed = bills.have((ratios > OTHER_PRICE) | (ratios < 1 / OTHER_PRICE))
    if is_mixed.sum() > (1 - MOSTLY) * bills.count:
        line_revenue.lines.context.warn(
            with_option(
                "Clients have lines at quite different prices in one period, and their mean moves with the mix. "
                "Choose the column that says what each line is for",
                "--history-column product=COLUMN",
            )
        )


def _sold_once(line_revenue: LineRevenue, name: str, products: GroupIndex, period: Indices, has_term: Mask) -> Mask:
    """Return the lines of a fee under any name: a product that the clients who stay on do not buy again.

    `has_term` marks the lines that say how long they run.
    """
    lines = line_revenue.lines
    assert line_revenue.revenue is not None
    clients = lines.owners
    is_sale = line_revenue.counted & (line_revenue.revenue > 0)
    subscriptions = clients.split_by(products)
    recurs = subscriptions.differ(period.astype(float), is_sale)[subscriptions.of_row]
    bills = clients.split_by(GroupIndex(period, period.max() + 1))
    periods_billed = np.bincount(clients.of_row[bills.first_row])
    can_tell = is_sale & (periods_billed[clients.of_row] >= MIN_PERIODS) & (period < period.max())
    is_single = can_tell & ~recurs & ~has_term
    told = np.bincount(products.of_row[can_tell], minlength=products.size)
    single = np.bincount(products.of_row[is_single], minlength=products.size)
    is_fee = is_sale & ~recurs & ~has_term & (single > told / 2)[products.of_row]
    if not is_fee.any() or is_fee.sum() > is_sale.sum() / 2:
        return np.zeros(len(lines), bool)
    example = words.quoted(lines.table.columns[name][cells.first(is_fee)].as_py())
    lines.context.tally(is_fee.sum(), f"Left out {{}} for a product that is sold only once, like {example}.", "row")
    return np.asarray(is_fee)
