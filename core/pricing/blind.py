"""The prices of a vendor that knows each client and sees no ties."""

import numpy as np

from ..markets.corridor import Corridor
from .solution import Solution


def blind_prices(corridor: Corridor) -> Solution:
    """(α + c)/2, or the price that just fills the ceiling if that is higher.

    Without ties each client is a problem of its own, and for those clipping is optimal.
    """
    demand = corridor.demand
    filling = np.where(corridor.ceiling > 0, demand.alpha - 2 * demand.beta * corridor.ceiling, -np.inf)
    prices = corridor.nearest(np.maximum(demand.blind_prices, filling))
    return Solution(prices, "best for each client, ignoring the network")
