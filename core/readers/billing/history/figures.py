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
from ..ledger.line_revenue import LineRevenue, kinds_of_unit
from ..ledger.meanings import Meaning
from .coverage import MonthlyShares


@dataclass(frozen=True, eq=False)
class PeriodTotals:
    """A history's figures, as arrays of clients by periods. `bills` counts the lines of one product, less credits."""

    prices: Vector
    usage: Vector
    controls: dict[str, Vector]
    bills: Indices
    is_listed: Mask

    def usable(self, context: ReadContext) -> Mask:
        """Return where all figures are known and price and usage are above zero, as a logarithm needs.

        Note the rest.
        """
        figures = [self.prices, self.usage, *self.controls.values()]
        is_empty = np.logical_or.reduce([np.isnan(values) for values in figures])
        is_finite = np.logical_and.reduce([np.isfinite(values) for values in figures])
        is_low = (self.prices <= 0) | (self.usage <= 0)
        nouns = "client's period", "clients' periods"
        context.tally(is_low.sum(), "Left out {} with a price or usage of zero or less.", *nouns)
        context.tally((self.is_listed & is_empty & ~is_low).sum(), "Left out {} with an empty figure.", *nouns)
        return np.asarray(is_finite & ~is_low)


def added_up(
    line_revenue: LineRevenue, parts: MonthlyShares, products: GroupIndex | None, controls: list[str]
) -> PeriodTotals:
    """Add up the lines to a price, a usage and the controls for each client and period."""
    lines = line_revenue.lines
    assert line_revenue.price is not None and line_revenue.units is not None
    shape = lines.owners.size, len(parts.periods.names)
    client = lines.owners.of_row[parts.rows].astype(np.int64)
    owners = GroupIndex(client * shape[1] + parts.periods.of_row, shape[0] * shape[1])
    if owners.count < len(parts.rows):
        rows = np.count_nonzero(np.bincount(parts.rows))
        lines.context.note(f"Added up {rows:,} rows into {owners.count:,}, one for each client and period.")
    units = line_revenue.units[parts.rows]
    prices = owners.mean(line_revenue.price[parts.rows], units).reshape(shape)
    usage = owners.total(units).reshape(shape)
    if products is not None:
        prices, usage = _indexed(line_revenue, parts, products, prices, usage)
    prices = prices * _share_paid(line_revenue, parts, owners, prices * usage)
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
    line_revenue: LineRevenue, parts: MonthlyShares, products: GroupIndex, prices: Vector, usage: Vector
) -> tuple[Vector, Vector]:
    """Return prices and usage in which a client with several products has its index, and its revenue over that."""
    lines = line_revenue.lines
    assert line_revenue.units is not None and line_revenue.revenue is not None
    is_flat_fee = ~products.have(~np.isnan(line_revenue.units))[products.of_row] & (line_revenue.revenue > 0)
    units = np.where(is_flat_fee, 1.0, line_revenue.units)
    is_priced = line_revenue.counted & np.isfinite(units) & np.isfinite(line_revenue.revenue)
    has_several = lines.owners.differ(products.of_row.astype(float), is_priced)
    if not has_several.any():
        return prices, usage
    rows = parts.rows
    client = lines.owners.of_row[rows]
    sales = Sales(client, products.of_row[rows], parts.periods.of_row, units[rows], line_revenue.revenue[rows])
    sales = sales.select(is_priced[rows] & has_several[client])
    index = _price_index(sales, prices.shape)
    if len(kinds_of_unit(lines, line_revenue.counted)) > 1:
        # Seats and gigabytes have no mean price, so usage is in money.
        level = _highest(prices)
        prices = prices / level
        usage = usage * level
        index /= _highest(index)
    lines.context.note(
        f"For {words.count(int(has_several.sum()), 'client')} with several products, the price is an index of their "
        "prices at fixed quantities, and usage is revenue over that index."
    )
    is_indexed = ~np.isnan(index)
    revenue = sales.by_period(sales.revenue, prices.shape)
    return np.where(is_indexed, index, prices), np.where(is_indexed, revenue / index, usage)


def _highest(prices: Vector) -> Vector:
    highest = np.fmax.reduce(prices, axis=1, keepdims=True)
    return np.where(highest > 0, highest, 1.0)


def _share_paid(line_revenue: LineRevenue, parts: MonthlyShares, owners: GroupIndex, revenue: Vector) -> Vector | float:
    """Return the share of the price that lines of discount leave. They do not change usage."""
    assert line_revenue.revenue is not None
    is_rebate = line_revenue.lines.marked(Meaning.REBATE)[parts.rows]
    if not is_rebate.any():
        return 1.0
    amounts = np.nan_to_num(line_revenue.revenue[parts.rows[is_rebate]])
    rebates = group_sums(owners.of_row[is_rebate], amounts, owners.size).reshape(revenue.shape)
    return 1 + rebates / np.where(revenue > 0, revenue, np.inf)


def _bills(owners: GroupIndex, products: GroupIndex | None, units: Vector) -> Indices:
    """Count each client's bills in each period: the most lines of any one product, less credits."""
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
        """Return these rows alone."""
        return Sales(self.client[rows], self.product[rows], self.period[rows], self.units[rows], self.revenue[rows])

    def by_period(self, values: Vector, shape: tuple[int, ...]) -> Vector:
        """Return the sum for each client and period."""
        cell = self.client.astype(np.int64) * shape[1] + self.period
        return group_sums(cell, values, shape[0] * shape[1]).reshape(shape)


def _price_index(sales: Sales, shape: tuple[int, ...]) -> Vector:
    """Return each client's chained index by period, or NaN where nothing was sold.

    In its last period it is the mean price.
    """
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
    """Return one entry for each client, product and period with a price above zero, in that order."""
    clients = GroupIndex(sales.client, sales.client.max(initial=0) + 1)
    products = GroupIndex(sales.product, sales.product.max(initial=0) + 1)
    entries = clients.split_by(products).split_by(GroupIndex(sales.period, periods))
    first = sales.select(entries.first_row)
    units = group_sums(entries.of_row, sales.units, entries.size)
    revenue = group_sums(entries.of_row, sales.revenue, entries.size)
    return Sales(first.client, first.product, first.period, units, revenue).select((units > 0) & (revenue > 0))


def _links(sales: Sales, previous: Indices) -> Vector:
    """Return what the products that a client bought in its `previous` period too cost now, over what they cost then.

    Each is taken at the client's mean quantity of it. NaN where there is no such product.
    """
    continues = (np.diff(sales.client, prepend=-1) == 0) & (np.diff(sales.product, prepend=-1) == 0)
    subscription = np.cumsum(~continues) - 1
    mean_units = np.bincount(subscription, sales.units) / np.bincount(subscription)
    cost = mean_units[subscription] * sales.revenue / sales.units
    is_linked = continues & (np.roll(sales.period, 1) == previous[sales.client, sales.period])
    now = sales.by_period(np.where(is_linked, cost, 0), previous.shape)
    before = sales.by_period(np.where(is_linked, np.roll(cost, 1), 0), previous.shape)
    return now / np.where(before > 0, before, np.nan)


def _are_renamed(sales: Sales, previous: Indices) -> Mask:
    """Return where a client's products count as renamed: none was sold to anybody in its previous period.

    A move to another plan is no renaming.
    """
    launches = np.full(sales.product.max() + 1, previous.shape[1])
    np.minimum.at(launches, sales.product, sales.period)
    was_on_sale = launches[sales.product] <= previous[sales.client, sales.period]
    return np.asarray((previous >= 0) & (sales.by_period(was_on_sale.astype(float), previous.shape) == 0))
