"""Try every two-price plan at its true equilibrium, thousands at a time."""

import numpy as np

from ...base import progress
from ...base.arrays import Vector
from ..search.seller import Seller

CELLS_AT_ONCE = 1_000_000


def exhaustive_search(seller: Seller, low: float, high: float) -> Vector:
    """Return everybody's prices under the seller's best plan. The work doubles with each client that it owns."""
    demand = seller.demand.linear
    owned = np.flatnonzero(seller.owned)
    effect = demand.effect.toarray()
    inverse = demand.response.inverse()
    best = seller.others
    best_profit = -np.inf
    batch = max(1, CELLS_AT_ONCE // demand.size**2)
    for first in progress.steps(range(0, 2 ** len(owned), batch), "Trying every plan"):
        plans = np.arange(first, min(first + batch, 2 ** len(owned)))
        prices = np.tile(seller.others, (len(plans), 1))
        pays_high = (plans[:, None] >> np.arange(len(owned))) & 1  # each bit of a plan's number is one client
        prices[:, owned] = np.where(pays_high, high, low)
        usage = (demand.alpha - prices) @ inverse.T
        short = (usage < 0).any(axis=1)
        usage[short] = _with_dropouts(demand.alpha - prices[short], effect, 2 * demand.beta)
        profits = ((prices - demand.cost) * seller.owned * usage).sum(axis=1)
        if profits.max() > best_profit:
            best = prices[profits.argmax()].copy()
            best_profit = profits.max()
    return best


def _with_dropouts(appetite: Vector, effect: Vector, curvature: Vector) -> Vector:
    """Return the equilibrium for each row of α − p, by letting in the clients that want to buy until none is left."""
    usage = np.zeros_like(appetite)
    buys = appetite > 0
    unsettled = np.arange(len(appetite))
    while len(unsettled):
        among = buys[unsettled]
        systems = np.diag(curvature) - effect * among[:, :, None]
        usage[unsettled] = np.linalg.solve(systems, (appetite[unsettled] * among)[:, :, None])[:, :, 0]
        joining = ~among & (appetite[unsettled] + usage[unsettled] @ effect.T > 0)
        buys[unsettled] |= joining
        unsettled = unsettled[joining.any(axis=1)]
    return usage
