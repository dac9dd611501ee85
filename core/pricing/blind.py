"""The prices of a vendor that knows each client and sees no ties."""

from ..markets.corridor import Corridor
from .keeping import keeping
from .solution import Solution


def blind_prices(corridor: Corridor) -> Solution:
    """The best price for each client if it received no protection and gave none: (α + c)/2 in the paper's market."""
    return keeping(corridor, _each_alone)


def _each_alone(corridor: Corridor) -> Solution:
    demand = corridor.demand
    prices = demand.best_alone(0.0, demand.cost, corridor.low, corridor.high)
    return Solution(corridor.nearest(prices), "best for each client, ignoring the network")
