"""The prices of a vendor that knows each client and sees no ties."""

from ..markets.rules.price_bounds import PriceBounds
from .search.groups import grouped_prices
from .search.retention import solve_with_retention
from .solution import Solution


def blind_prices(price_bounds: PriceBounds) -> Solution:
    """Return each client's best price if it received no protection and gave none: (α + c)/2 in the paper's market."""
    alone = solve_with_retention(price_bounds, _price_each_alone)
    if price_bounds.groups is None:
        return alone
    without_ties = price_bounds.on(price_bounds.demand.variant(effect=0 * price_bounds.demand.effect))
    return Solution(grouped_prices(without_ties, alone).prices, "best for each group, ignoring the network")


def _price_each_alone(price_bounds: PriceBounds) -> Solution:
    demand = price_bounds.demand
    prices = demand.best_alone(0.0, demand.cost, price_bounds.low, price_bounds.high)
    return Solution(price_bounds.nearest(prices), "best for each client, ignoring the network")
