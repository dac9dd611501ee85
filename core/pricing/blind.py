"""The prices of a vendor that knows each client and sees no ties."""

from ..markets.corridor import Corridor
from .keeping import keeping
from .search.groups import grouped_prices
from .solution import Solution


def blind_prices(corridor: Corridor) -> Solution:
    """The best price for each client if it received no protection and gave none: (α + c)/2 in the paper's market."""
    alone = keeping(corridor, _each_alone)
    if corridor.groups is None:
        return alone
    without_ties = corridor.on(corridor.demand.variant(effect=0 * corridor.demand.effect))
    return Solution(grouped_prices(without_ties, alone).prices, "best for each group, ignoring the network")


def _each_alone(corridor: Corridor) -> Solution:
    demand = corridor.demand
    prices = demand.best_alone(0.0, demand.cost, corridor.low, corridor.high)
    return Solution(corridor.nearest(prices), "best for each client, ignoring the network")
