"""Whether the rules leave a limit on profit."""

import numpy as np

from .. import progress
from ..arrays import Mask, Vector
from .churning import ChurningDemand
from .corridor import Corridor
from .linear import LinearDemand

MOST_ROUNDS = 5000
BLOWN_UP = 1e13


def is_bounded(corridor: Corridor) -> bool:
    """Clients with a ceiling add a limited amount, so only the others matter.

    Among those, profit is bounded if the load is below 1; or if usage settles and all have floors, or all have caps.
    """
    floored, capped = (np.isfinite(limit)[np.isinf(corridor.ceiling)] for limit in (corridor.low, corridor.high))
    if not len(floored):
        return True
    rest = without_ceilings(corridor)
    if isinstance(corridor.demand, ChurningDemand):
        # Expected usage is at most that of a customer who is sure to stay.
        stays_today = 1 - corridor.demand.churn.base[np.isinf(corridor.ceiling)]
        return bool(floored.all()) or rest.variant(beta=rest.beta * stays_today).bounded
    if floored.all() or capped.all():
        return rest.settles
    return rest.bounded or (bool((floored | capped).any()) and _growth_dies_out(rest, floored, capped))


def has_equilibrium(corridor: Corridor) -> bool:
    """Whether usage stays finite at fixed prices."""
    has_ceilings = bool(np.isfinite(corridor.ceiling).all())
    return corridor.demand.linear.settles or has_ceilings or without_ceilings(corridor).settles


def without_ceilings(corridor: Corridor) -> LinearDemand:
    """The market among the clients that have no ceiling."""
    demand, keep = corridor.demand.linear, np.isinf(corridor.ceiling)
    if keep.all():
        return demand
    usual = None if demand.usual is None else demand.usual[keep]
    return LinearDemand(demand.alpha[keep], demand.beta[keep], 0, demand.effect[keep][:, keep], usual=usual)


def _growth_dies_out(demand: LinearDemand, floored: Mask, capped: Mask) -> bool:
    """For a mix of clients with and without price limits.

    Far out, α, c and the limits are as good as 0, and a round of the best prices' fixed point is a monotone map T of
    usage and worth that scales with them. Profit is bounded if T(z) < z for some z > 0, and unbounded if T(z) >= z
    for some z other than 0. The iteration z ← 1 + T(z) reaches one or the other.
    """
    coupling, lowest, highest = demand.response.coupling, np.where(floored, 0, -np.inf), np.where(capped, 0, np.inf)

    def grown(state: Vector) -> Vector:
        received, credit = coupling @ state[0], coupling.T @ state[1]
        price = np.clip((received - credit) / 2, lowest, highest)
        return np.array([received - price, credit + price])

    state: Vector = np.ones((2, demand.size))
    for count in range(MOST_ROUNDS):
        progress.check_time()
        image = grown(state)
        if np.all(image < state):
            return True
        growing = state * (image >= state)
        for _ in range(5 if count % 20 == 19 else 0):
            growing, before = growing * (grown(growing) >= growing), growing
            if growing.any() and np.array_equal(growing, before):
                return False
        if (state := 1 + image).max() > BLOWN_UP:
            break
    return False
