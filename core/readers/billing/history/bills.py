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
from ....base.columns.vocabulary import HEADING
from ....base.hints import with_option
from ..ledger.lines import Lines
from ..ledger.worth import LineRevenue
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
    column, products = _read_products(worth, GroupIndex(cell, lines.owners.size * period_count))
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
        counted = counted & ~_sold_once(worth, column, products, periods.of_row, has_term)
    return Bills(worth, counted, products, coverage, column)


def _read_products(worth: LineRevenue, bills: GroupIndex) -> tuple[str, GroupIndex | None]:
    """The column of products and the lines by product, if there are several. `bills` groups by client and period."""
    lines = worth.lines
    name = lines.column("product")
    if name is None and not lines.is_chosen("product"):
        name = _unnamed_column(lines, bills)
    if name is None:
        _doubt_mixtures(worth, bills)
        return "", None
    products = _by_wording(lines, name, bills)
    return name, products if products.size > 1 else None


def _unnamed_column(lines: Lines, bills: GroupIndex) -> str | None:
    """A column of a few texts that tells a bill's lines apart, or else one named like a description."""
    if bills.count == len(lines):
        return None
    taken = set(lines.table.roles.values())
    taken.update(name for role, own in lines.roles.items() if role != "kind" for name in own)
    texts = [
        name
        for name, column in lines.table.columns.items()
        if name not in taken and cells.matching(column[:100], r"\pL").any()
    ]
    described = [name for name in texts if not set(names.tokens(name)).isdisjoint(HEADING["line_texts"])]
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
    """Texts such as “20 × Backup, March 2025” are compared without their figures and months.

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
    """The groups with the same text become one."""
    same = GroupIndex.by_value(texts)
    return GroupIndex(same.of_row[groups.of_row], same.size)


def _recurring(lines: Lines, groups: GroupIndex) -> int:
    """How many of the texts recur for one client, which a product's own name does."""
    pairs = lines.owners.split_by(groups)
    recurs = pairs.sizes[pairs.of_row] >= MIN_PERIODS
    return int(groups.have(recurs).sum())


def _plain_words(text: str) -> str:
    found = re.findall(r"[^\W\d_]+", text[:200].lower())
    return " ".join(word for word in found if not month_alone(word))


def _doubt_mixtures(worth: LineRevenue, bills: GroupIndex) -> None:
    """The mean price of unlike lines moves with their quantities."""
    assert worth.price is not None and worth.units is not None
    if bills.count == len(worth.lines):
        return
    prices = np.where((worth.price > 0) & (worth.units > 0), worth.price, np.nan)
    ratios = prices / bills.first(prices)[bills.of_row]
    is_mixed = bills.have((ratios > OTHER_PRICE) | (ratios < 1 / OTHER_PRICE))
    if is_mixed.sum() > (1 - MOSTLY) * bills.count:
        worth.lines.context.warn(
            with_option(
                "Clients have lines at quite different prices in one period, and their mean moves with the mix. "
                "Choose the column that says what each line is for",
                "--history-column product=COLUMN",
            )
        )


def _sold_once(worth: LineRevenue, name: str, products: GroupIndex, period: Indices, has_term: Mask) -> Mask:
    """The lines of a fee under any name: a product that the clients who stay on do not buy again.

    `has_term` marks the lines that say how long they run.
    """
    lines = worth.lines
    assert worth.revenue is not None
    clients = lines.owners
    is_sale = worth.counted & (worth.revenue > 0)
    subscriptions = clients.split_by(products)
    recurs = subscriptions.differ(period.astype(float), is_sale)[subscriptions.of_row]
    bills = clients.split_by(GroupIndex(period, period.max() + 1))
    periods_billed = np.bincount(clients.of_row[bills.first_row])
    can_tell = is_sale & (periods_billed[clients.of_row] >= MIN_PERIODS) & (period < period.max())
    is_single = can_tell & ~recurs & ~has_term
    told = np.bincount(products.of_row[can_tell], minlength=products.size)
    single = np.bincount(products.of_row[is_single], minlength=products.size)
    found = is_sale & ~recurs & ~has_term & (single > told / 2)[products.of_row]
    if not found.any() or found.sum() > is_sale.sum() / 2:
        return np.zeros(len(lines), bool)
    example = words.quoted(lines.table.columns[name][cells.first(found)].as_py())
    lines.context.tally(found.sum(), f"Left out {{}} for a product that is sold only once, like {example}.", "row")
    return np.asarray(found)
