"""A proven limit on the profit of any prices in a corridor, at any load.

For any x > 0 and w >= 0, with t = Gᵀ(wx), no plan earns more than the sum over clients of

    max over z of  z (max((1 − w) low, (1 − w) high) − c + w m(z)) + z² (w·Gx + t)/(2x)

where m(z) is the net price at which the client buys z, and z runs from its usage when all pay their highest price to
its usage when all pay their lowest. It follows from relaxing each client's demand with the weight w, and from
2 z_i z_j <= z_i² x_j/x_i + z_j² x_i/x_j. No concavity is needed. Where profit is concave in x², the x and ν = wx of
the best plan make the bound equal its profit.
"""

import numpy as np

from ...arrays import Mask, Vector
from ...markets.churning import ChurningDemand
from ...markets.corridor import Corridor
from .peaks import Ends, Relaxed, churn_peaks, linear_peaks
from .rounds import State

ROUNDING_MARGIN = 1e-12


def ends_of(corridor: Corridor) -> Ends:
    """The least and the most that each client can buy. The most is infinite where nothing limits it."""
    if corridor.demand.is_linear:
        return _linear_ends(corridor)
    unknown = Ends(np.zeros(corridor.demand.size), np.full(corridor.demand.size, np.inf))
    if not np.isfinite(corridor.low[corridor.ceiling > 0]).all():
        return unknown
    demand = corridor.demand
    cheapest = demand.outcome(np.where(corridor.ceiling > 0, corridor.low, 0))
    if not cheapest.settled:
        return unknown
    nobody_buys = np.maximum(demand.willingness(cheapest.usage), cheapest.prices)
    dearest = demand.outcome(np.minimum(corridor.high, nobody_buys))
    if not dearest.settled:
        return unknown
    return Ends(dearest.usage, cheapest.usage, (cheapest.net_prices, dearest.net_prices))


def _linear_ends(corridor: Corridor) -> Ends:
    demand = corridor.demand.linear
    floored = np.isfinite(corridor.low)
    top = corridor.ceiling
    if demand.settles and np.all(floored | np.isfinite(top)):
        fills_ceiling = demand.alpha - 4 * demand.beta * np.where(floored, 0, top)
        top = demand.usage_at(np.where(floored, corridor.low, fills_ceiling))
    if not np.isfinite(corridor.high).all():
        return Ends(np.zeros(demand.size), top)
    return Ends(demand.usage_at(corridor.high), top)


def profit_bound(corridor: Corridor, state: State, ends: Ends | None = None) -> float:
    """The bound from a round's usage x and worth ν. Without `ends`, the ceilings serve in a linear market."""
    ends = ends or Ends(np.zeros(len(state.usage)), corridor.ceiling)
    if not corridor.demand.is_linear and ends.net_prices is None:
        return np.inf
    buys = state.usage > 0
    weight = np.maximum(state.worth, 0) / np.where(buys, state.usage, 1)
    idle = ~buys & (ends.top > 0)
    if not idle.any():
        return _total(corridor, _relaxed(corridor, state.usage, weight, ends.top, idle), ends, state)
    ways = [_relaxed(corridor, state.usage, np.where(idle, 1.0, weight), ends.top, idle)]
    if np.isfinite(ends.top[idle]).all():
        nobody = np.zeros_like(idle)
        ways.append(_relaxed(corridor, np.where(idle, ends.top, state.usage), weight, ends.top, nobody))
    return min(_total(corridor, relaxed, ends, state) for relaxed in ways)


def _relaxed(corridor: Corridor, usage: Vector, weight: Vector, top: Vector, idle: Mask) -> Relaxed:
    """An `idle` client has x = 0. Its products with a contact's usage are bounded by that contact's top instead."""
    effect = corridor.demand.effect
    # Without a floor, a weight above 1 would make the bound infinite, and so would one below 1 without a cap.
    least_weight = np.isposinf(corridor.high).astype(float)
    most_weight = np.where(np.isneginf(corridor.low), 1, np.inf)
    weight = np.clip(weight, least_weight, most_weight)
    price = np.where(weight > 1, corridor.low, np.where(weight < 1, corridor.high, 0))
    margin = (1 - weight) * price - corridor.demand.cost
    if idle.any():
        finite_top = np.minimum(top, 1e100)
        with np.errstate(all="ignore"):
            margin += idle * (weight * (effect @ finite_top) + effect.T @ (weight * finite_top * ~idle))
    shared = weight * (effect @ usage) + effect.T @ (weight * usage)
    spread = np.divide(shared, 2 * usage, out=np.zeros(len(usage)), where=usage > 0)
    return Relaxed(margin, weight, spread)


def _total(corridor: Corridor, relaxed: Relaxed, ends: Ends, state: State) -> float:
    demand = corridor.demand
    with np.errstate(all="ignore"):
        if isinstance(demand, ChurningDemand):
            peaks = churn_peaks(demand.curve, relaxed, ends, state.prices - demand.effect @ state.usage)
        else:
            peaks = linear_peaks(demand.linear, relaxed, ends)
        total = peaks.sum() + ROUNDING_MARGIN * np.abs(peaks).sum()
    return float(total) if np.isfinite(total) else np.inf
