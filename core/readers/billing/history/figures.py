"""A history's lines added up to one price and one usage for each client and period.

A client that buys several products has a price index at fixed quantities, chained where products come or go. Its mean
price would move whenever the mix does, and so with usage.
"""

from dataclasses import dataclass

import numpy as np

from ....base import words
from ....base.arrays import Indices, Mask, Vector, group_sums
from ....base.columns.group_index import GroupIndex
from ...context import ReadContext
from ..ledger.meanings import Meaning
from ..ledger.worth import LineRevenue, kinds_of_unit
from .coverage import MonthlyShares


@dataclass(frozen=True, eq=False)
class PeriodTotals:
    """Arrays of clients by periods. `bills` counts the lines of one product, less credits."""

    prices: Vector
    usage: Vector
    controls: dict[str, Vector]
    bills: Indices
    is_listed: Mask

    def usable(self, context: ReadContext) -> Mask:
        """A logarithm needs a figure above zero."""
        figures = [self.prices, self.usage, *self.controls.values()]
        is_empty = np.logical_or.reduce([np.isnan(values) for values in figures])
        is_finite = np.logical_and.reduce([np.isfinite(values) for values in figures])
        is_low = (self.prices <= 0) | (self.usage <= 0)
        nouns = "client's period", "clients' periods"
        context.tally(is_low.sum(), "Left out {} with a price or usage of zero or less.", *nouns)
        context.tally((self.is_listed & is_empty & ~is_low).sum(), "Left out {} with an empty figure.", *nouns)
        return np.asarray(is_finite & ~is_low)


def added_up(
    worth: LineRevenue, parts: MonthlyShares, products: GroupIndex | None, controls: list[str]
) -> PeriodTotals:
    lines = worth.lines
    assert worth.price is not None and worth.units is not None
    shape = lines.owners.size, len(parts.periods.names)
    client = lines.owners.of_row[parts.rows].astype(np.int64)
    owners = GroupIndex(client * shape[1] + parts.periods.of_row, shape[0] * shape[1])
    if owners.count < len(parts.rows):
        rows = np.count_nonzero(np.bincount(parts.rows))
        lines.context.note(f"Added up {rows:,} rows into {owners.count:,}, one for each client and period.")
    units = worth.units[parts.rows]
    prices = owners.mean(worth.price[parts.rows], units).reshape(shape)
    usage = owners.total(units).reshape(shape)
    if products is not None:
        prices, usage = _indexed(worth, parts, products, prices, usage)
    prices = prices * _share_paid(worth, parts, owners, prices * usage)
    means = {name: owners.mean(lines.chosen_figures(name)[parts.rows], np.abs(units)) for name in controls}
    product = None if products is None else GroupIndex(products.of_row[parts.rows], products.size)
    return PeriodTotals(
        prices,
        usage,
        {name: values.reshape(shape) for name, values in means.items()},
        _bills(owners, product, units).reshape(shape),
        (owners.first_row >= 0).reshape(shape),
    )


def _indexed(
    worth: LineRevenue, parts: MonthlyShares, products: GroupIndex, prices: Vector, usage: Vector
) -> tuple[Vector, Vector]:
    """A client with several products has its index as its price, and its revenue over that as its usage."""
    lines = worth.lines
    assert worth.units is not None and worth.revenue is not None
    is_flat_fee = ~products.have(~np.isnan(worth.units))[products.of_row] & (worth.revenue > 0)
    units = np.where(is_flat_fee, 1.0, worth.units)
    is_priced = worth.counted & np.isfinite(units) & np.isfinite(worth.revenue)
    has_several = lines.owners.differ(products.of_row.astype(float), is_priced)
    if not has_several.any():
        return prices, usage
    rows = parts.rows
    client = lines.owners.of_row[rows]
    sales = Sales(client, products.of_row[rows], parts.periods.of_row, units[rows], worth.revenue[rows])
    sales = sales.select(is_priced[rows] & has_several[client])
    shape = prices.shape[0], prices.shape[1]
    index = _price_index(sales, shape)
    if len(kinds_of_unit(lines, worth.counted)) > 1:
        # Seats and gigabytes have no mean price, so usage is in money.
        prices, usage = _in_money(prices, usage)
        index /= _highest(index)
    lines.context.note(
        f"For {words.count(int(has_several.sum()), 'client')} with several products, the price is an index of their "
        "prices at fixed quantities, and usage is revenue over that index."
    )
    is_indexed = ~np.isnan(index)
    revenue = sales.by_period(sales.revenue, shape)
    return np.where(is_indexed, index, prices), np.where(is_indexed, revenue / index, usage)


def _highest(prices: Vector) -> Vector:
    highest = np.fmax.reduce(prices, axis=1, keepdims=True)
    return np.where(highest > 0, highest, 1.0)


def _in_money(prices: Vector, usage: Vector) -> tuple[Vector, Vector]:
    level = _highest(prices)
    return prices / level, usage * level


def _share_paid(worth: LineRevenue, parts: MonthlyShares, owners: GroupIndex, revenue: Vector) -> Vector | float:
    """A line of discount lowers the price, and leaves usage as it is."""
    assert worth.revenue is not None
    is_rebate = worth.lines.marked(Meaning.REBATE)[parts.rows]
    if not is_rebate.any():
        return 1.0
    amounts = np.nan_to_num(worth.revenue[parts.rows[is_rebate]])
    rebates = group_sums(owners.of_row[is_rebate], amounts, owners.size).reshape(revenue.shape)
    return 1 + rebates / np.where(revenue > 0, revenue, np.inf)


def _bills(owners: GroupIndex, products: GroupIndex | None, units: Vector) -> Indices:
    signs = np.sign(np.nan_to_num(units, nan=1))
    if products is None:
        return group_sums(owners.of_row, signs, owners.size).astype(int)
    entries = owners.split_by(products)
    most_lines = np.zeros(owners.size, int)
    np.maximum.at(
        most_lines, owners.of_row[entries.first_row], group_sums(entries.of_row, signs, entries.size).astype(int)
    )
    return most_lines


@dataclass(frozen=True, eq=False)
class Sales:
    """Quantities and revenue, each with its client, product and period."""

    client: Indices
    product: Indices
    period: Indices
    units: Vector
    revenue: Vector

    def select(self, rows: Mask | Indices) -> "Sales":
        return Sales(self.client[rows], self.product[rows], self.period[rows], self.units[rows], self.revenue[rows])

    def by_period(self, values: Vector, shape: tuple[int, int]) -> Vector:
        """The sum for each client and period."""
        cell = self.client.astype(np.int64) * shape[1] + self.period
        return group_sums(cell, values, shape[0] * shape[1]).reshape(shape)


def _price_index(sales: Sales, shape: tuple[int, int]) -> Vector:
    """For each client and period, or NaN where nothing was sold. In the client's last period it is the mean price."""
    sales = _added_up(sales, shape[1])
    if not len(sales.client):
        return np.full(shape, np.nan)
    units = sales.by_period(sales.units, shape)
    is_sold = units > 0
    mean_price = sales.by_period(sales.revenue, shape) / np.where(is_sold, units, np.nan)
    latest = np.maximum.accumulate(np.where(is_sold, np.arange(shape[1]), -1), axis=1)
    previous = np.pad(latest[:, :-1], ((0, 0), (1, 0)), constant_values=-1)
    links = _links(sales, previous)
    mean_change = mean_price / np.take_along_axis(mean_price, previous, axis=1)
    links = np.where(np.isnan(links) & _are_renamed(sales, previous), mean_change, links)
    chain = np.cumprod(np.nan_to_num(links, nan=1.0), axis=1)
    last_price = np.take_along_axis(mean_price, latest[:, -1:], axis=1)
    return np.where(is_sold, chain / chain[:, -1:] * last_price, np.nan)


def _added_up(sales: Sales, periods: int) -> Sales:
    """One entry for each client, product and period with a price above zero, in that order."""
    clients = GroupIndex(sales.client, sales.client.max(initial=0) + 1)
    products = GroupIndex(sales.product, sales.product.max(initial=0) + 1)
    entries = clients.split_by(products).split_by(GroupIndex(sales.period, periods))
    first = sales.select(entries.first_row)
    units = group_sums(entries.of_row, sales.units, entries.size)
    revenue = group_sums(entries.of_row, sales.revenue, entries.size)
    return Sales(first.client, first.product, first.period, units, revenue).select((units > 0) & (revenue > 0))


def _links(sales: Sales, previous: Indices) -> Vector:
    """What the products that a client bought in its `previous` period too cost now, over what they cost then.

    Each is taken at the client's mean quantity of it. NaN where there is no such product.
    """
    continues = (np.diff(sales.client, prepend=-1) == 0) & (np.diff(sales.product, prepend=-1) == 0)
    subscription = np.cumsum(~continues) - 1
    mean_units = np.bincount(subscription, sales.units) / np.bincount(subscription)
    cost = mean_units[subscription] * sales.revenue / sales.units
    is_linked = continues & (np.roll(sales.period, 1) == previous[sales.client, sales.period])
    shape = previous.shape[0], previous.shape[1]
    now = sales.by_period(np.where(is_linked, cost, 0), shape)
    before = sales.by_period(np.where(is_linked, np.roll(cost, 1), 0), shape)
    return now / np.where(before > 0, before, np.nan)


def _are_renamed(sales: Sales, previous: Indices) -> Mask:
    """Where none of a client's products was sold to anybody in its previous period. A move to another plan is not."""
    launches = np.full(sales.product.max() + 1, previous.shape[1])
    np.minimum.at(launches, sales.product, sales.period)
    was_on_sale = launches[sales.product] <= previous[sales.client, sales.period]
    shape = previous.shape[0], previous.shape[1]
    return np.asarray((previous >= 0) & (sales.by_period(was_on_sale.astype(float), shape) == 0))
