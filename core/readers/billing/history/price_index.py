"""One price for a client that buys several products: an index at fixed quantities, chained where they come or go.

The mean price would move whenever the mix does, and so with usage.
"""

from dataclasses import dataclass

import numpy as np

from ....base.arrays import Indices, Mask, Vector, sums
from ....base.columns.group_index import GroupIndex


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
        return sums(cell, values, shape[0] * shape[1]).reshape(shape)


def price_index(sales: Sales, shape: tuple[int, int]) -> Vector:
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
    units = sums(entries.of_row, sales.units, entries.size)
    revenue = sums(entries.of_row, sales.revenue, entries.size)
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
