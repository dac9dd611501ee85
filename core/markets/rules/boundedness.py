"""Whether the rules leave a limit on profit."""

import numpy as np

from ...base import progress
from ...base.arrays import Mask, Vector
from ..demand.churning import ChurningDemand
from ..demand.linear import LinearDemand
from .price_bounds import PriceBounds

MAX_ROUNDS = 5000
BLOWN_UP = 1e13


def is_bounded(price_bounds: PriceBounds) -> bool:
    """Return whether profit has a limit within these bounds.

    Clients with a ceiling add a limited amount, so only the others matter.
    Among those, profit is bounded if the load is below 1; or if usage settles and all have floors, or all have caps.
    """
    no_ceiling = np.isinf(price_bounds.ceiling)
    floored = np.isfinite(price_bounds.low)[no_ceiling]
    capped = np.isfinite(price_bounds.high)[no_ceiling]
    if not no_ceiling.any():
        return True
    rest = without_ceilings(price_bounds)
    if isinstance(price_bounds.demand, ChurningDemand):
        # Expected usage is at most that of a customer who is sure to stay.
        stays_today = 1 - price_bounds.demand.churn.base[no_ceiling]
        return bool(floored.all()) or rest.variant(beta=rest.beta * stays_today).bounded
    if floored.all() or capped.all():
        return rest.settles
    if rest.bounded:
        return True
    if not floored.any() and not capped.any():
        return False
    return _growth_dies_out(rest, floored, capped)


def has_equilibrium(price_bounds: PriceBounds) -> bool:
    """Return whether usage stays finite at fixed prices."""
    has_ceilings = bool(np.isfinite(price_bounds.ceiling).all())
    return price_bounds.demand.linear.settles or has_ceilings or without_ceilings(price_bounds).settles


def without_ceilings(price_bounds: PriceBounds) -> LinearDemand:
    """Return the market among the clients that have no ceiling."""
    demand = price_bounds.demand.linear
    no_ceiling = np.isinf(price_bounds.ceiling)
    if no_ceiling.all():
        return demand
    todays_usage = None if demand.fitted_usage is None else demand.fitted_usage[no_ceiling]
    return LinearDemand(
        demand.alpha[no_ceiling],
        demand.beta[no_ceiling],
        0,
        demand.effect[no_ceiling][:, no_ceiling],
        fitted_usage=todays_usage,
    )


def _growth_dies_out(demand: LinearDemand, floored: Mask, capped: Mask) -> bool:
    """Return whether profit is bounded for a mix of clients with and without price limits.

    Far out, α, c and the limits are as good as 0, and a round of the best prices' fixed point is a monotone map T of
    usage and worth that scales with them. Profit is bounded if T(z) < z for some z > 0, and unbounded if T(z) >= z
    for some z other than 0. The iteration z ← 1 + T(z) reaches one or the other.
    """
    coupling = demand.response.coupling
    lowest = np.where(floored, 0, -np.inf)
    highest = np.where(capped, 0, np.inf)

    def grown(state: Vector) -> Vector:
        usage, worth = state
        received = coupling @ usage
        credit = coupling.T @ worth
        price = np.clip((received - credit) / 2, lowest, highest)
        return np.array([received - price, credit + price])

    def keeps_growing(part: Vector) -> bool:
        """Return whether some of this part of a state has T(z) >= z by itself, once shrinking entries are dropped."""
        for _ in range(5):
            rest = part * (grown(part) >= part)
            if rest.any() and np.array_equal(rest, part):
                return True
            part = rest
        return False

    state: Vector = np.ones((2, demand.size))
    for count in range(1, MAX_ROUNDS + 1):
        progress.check_time()
        image = grown(state)
        if np.all(image < state):
            return True
        if count % 20 == 0 and keeps_growing(state * (image >= state)):
            return False
        state = 1 + image
        if state.max() > BLOWN_UP:
            break
    return False
