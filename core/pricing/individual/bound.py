"""A proven limit on the profit of any prices in a corridor, at any load.

For any x > 0 and w >= 0, with t = Gᵀ(wx), no plan earns more than the sum over clients of

    max over bottom <= z <= top of  (max((1 − w) low, (1 − w) high) − c + wα) z − D z²,   D = 2βw − (w·Gx + t)/(2x)

where top and bottom are the usage at the lowest and at the highest prices. It follows from relaxing each client's
demand with the weight w, and from 2 z_i z_j <= z_i² x_j/x_i + z_j² x_i/x_j. No concavity is needed. Where profit
is concave in x², the x and ν = wx of the best plan make the bound equal its profit.
"""

import numpy as np

from ...arrays import Mask, Vector
from ...markets.corridor import Corridor

ROUNDING_MARGIN = 1e-12


def usage_range(corridor: Corridor) -> tuple[Vector, Vector]:
    """The least and the most that each client can buy. The most is infinite where nothing limits it."""
    demand, floored = corridor.demand.linear, np.isfinite(corridor.low)
    top = corridor.ceiling
    if demand.settles and np.all(floored | np.isfinite(top)):
        fills_ceiling = demand.alpha - 4 * demand.beta * np.where(floored, 0, top)
        top = demand.usage_at(np.where(floored, corridor.low, fills_ceiling))
    if not np.isfinite(corridor.high).all():
        return np.zeros(demand.size), top
    return demand.usage_at(corridor.high), top


def profit_bound(corridor: Corridor, usage: Vector, worth: Vector, ends: tuple[Vector, Vector] | None = None) -> float:
    """The bound from a plan's usage x and worth ν. Without the `ends` of `usage_range`, the ceilings serve."""
    bottom, top = ends or (np.zeros(len(usage)), corridor.ceiling)
    buys = usage > 0
    weight = np.maximum(worth, 0) / np.where(buys, usage, 1)
    idle = ~buys & (top > 0)
    if not idle.any():
        return _relaxed(corridor, usage, weight, bottom, top, idle)
    ones = np.where(idle, 1.0, weight)
    found = [_relaxed(corridor, usage, ones, bottom, top, idle)]
    if np.isfinite(top[idle]).all():
        found.append(_relaxed(corridor, np.where(idle, top, usage), weight, bottom, top, idle & False))
    return min(found)


def _relaxed(corridor: Corridor, usage: Vector, weight: Vector, bottom: Vector, top: Vector, idle: Mask) -> float:
    """An `idle` client has x = 0. Its products with a contact's usage are bounded by that contact's top instead."""
    demand, low, high = corridor.demand.linear, corridor.low, corridor.high
    # Without a floor, a weight above 1 would make the bound infinite, and so would one below 1 without a cap.
    weight = np.clip(weight, np.isposinf(high), np.where(np.isneginf(low), 1, np.inf))
    price = np.where(weight > 1, low, np.where(weight < 1, high, 0))
    slope = (1 - weight) * price - demand.cost + weight * demand.alpha
    shared = weight * (demand.effect @ usage) + demand.effect.T @ (weight * usage)
    bend = 2 * demand.beta * weight - np.divide(shared, 2 * usage, out=np.zeros(len(usage)), where=usage > 0)
    with np.errstate(all="ignore"):
        if idle.any():
            most = np.minimum(top, 1e100)
            slope += idle * (weight * (demand.effect @ most) + demand.effect.T @ (weight * most * ~idle))
        peak = np.clip(np.where(bend > 0, slope / (2 * bend), top), bottom, top)
        values = np.maximum(slope * peak - bend * peak**2, slope * bottom - bend * bottom**2)
        total = values.sum() + ROUNDING_MARGIN * np.abs(values).sum()
    return float(total) if np.isfinite(total) else np.inf
