"""A proven limit on the profit of any prices within their bounds, at any load.

For any x > 0 and w >= 0, with t = Gᵀ(wx), no plan earns more than the sum over clients of

    max over z of  z (max((1 − w) low, (1 − w) high) − c + w m(z)) + z² (w·Gx + t)/(2x)

where m(z) is the net price at which the client buys z, and z runs from its usage when all pay their highest price to
its usage when all pay their lowest. It follows from relaxing each client's demand with the weight w, and from
2 z_i z_j <= z_i² x_j/x_i + z_j² x_i/x_j. No concavity is needed. Where profit is concave in x², the x and ν = wx of
the best plan make the bound equal its profit.
"""

import numpy as np

from ...base.arrays import Mask, Vector
from ...markets.demand.churning import ChurningDemand
from ...markets.rules.price_bounds import PriceBounds
from .peaks import RelaxedTerms, UsageRange, churn_peaks, linear_peaks
from .rounds import State

ROUNDING_MARGIN = 1e-12


def usage_range(price_bounds: PriceBounds) -> UsageRange:
    """Return the least and the most that each client can buy. The most is infinite where nothing limits it."""
    if price_bounds.demand.is_linear:
        return _linear_usage_range(price_bounds)
    unknown = UsageRange(np.zeros(price_bounds.demand.size), np.full(price_bounds.demand.size, np.inf))
    if not np.isfinite(price_bounds.low[price_bounds.ceiling > 0]).all():
        return unknown
    demand = price_bounds.demand
    cheapest = demand.outcome(np.where(price_bounds.ceiling > 0, price_bounds.low, 0))
    if not cheapest.settled:
        return unknown
    nobody_buys = np.maximum(demand.willingness(cheapest.usage), cheapest.prices)
    dearest = demand.outcome(np.minimum(price_bounds.high, nobody_buys))
    if not dearest.settled:
        return unknown
    return UsageRange(dearest.usage, cheapest.usage, (cheapest.net_prices, dearest.net_prices))


def _linear_usage_range(price_bounds: PriceBounds) -> UsageRange:
    demand = price_bounds.demand.linear
    floored = np.isfinite(price_bounds.low)
    top = price_bounds.ceiling
    if demand.settles and np.all(floored | np.isfinite(top)):
        fills_ceiling = demand.alpha - 4 * demand.beta * np.where(floored, 0, top)
        top = demand.usage_at(np.where(floored, price_bounds.low, fills_ceiling))
    if not np.isfinite(price_bounds.high).all():
        return UsageRange(np.zeros(demand.size), top)
    return UsageRange(demand.usage_at(price_bounds.high), top)


def profit_bound(price_bounds: PriceBounds, state: State, ends: UsageRange | None = None) -> float:
    """Return the bound from a round's usage x and worth ν. Without `ends`, the ceilings serve in a linear market."""
    ends = ends or UsageRange(np.zeros(len(state.usage)), price_bounds.ceiling)
    if not price_bounds.demand.is_linear and ends.net_prices is None:
        return np.inf
    buys = state.usage > 0
    weight = np.maximum(state.worth, 0) / np.where(buys, state.usage, 1)
    idle = ~buys & (ends.top > 0)
    if not idle.any():
        return _sum_of_peaks(
            price_bounds, _relaxed_terms(price_bounds, state.usage, weight, ends.top, idle), ends, state
        )
    relaxations = [_relaxed_terms(price_bounds, state.usage, np.where(idle, 1.0, weight), ends.top, idle)]
    if np.isfinite(ends.top[idle]).all():
        nobody = np.zeros_like(idle)
        relaxations.append(
            _relaxed_terms(price_bounds, np.where(idle, ends.top, state.usage), weight, ends.top, nobody)
        )
    return min(_sum_of_peaks(price_bounds, relaxed, ends, state) for relaxed in relaxations)


def _relaxed_terms(price_bounds: PriceBounds, usage: Vector, weight: Vector, top: Vector, idle: Mask) -> RelaxedTerms:
    """Return each client's term of the bound.

    An `idle` client has x = 0. Its products with a contact's usage are bounded by that contact's top instead.
    """
    effect = price_bounds.demand.effect
    # Without a floor, a weight above 1 would make the bound infinite, and so would one below 1 without a cap.
    min_weight = np.isposinf(price_bounds.high).astype(float)
    max_weight = np.where(np.isneginf(price_bounds.low), 1, np.inf)
    weight = np.clip(weight, min_weight, max_weight)
    price = np.where(weight > 1, price_bounds.low, np.where(weight < 1, price_bounds.high, 0))
    margin = (1 - weight) * price - price_bounds.demand.cost
    if idle.any():
        finite_top = np.minimum(top, 1e100)
        with np.errstate(all="ignore"):
            margin += idle * (weight * (effect @ finite_top) + effect.T @ (weight * finite_top * ~idle))
    shared = weight * (effect @ usage) + effect.T @ (weight * usage)
    spread = np.divide(shared, 2 * usage, out=np.zeros(len(usage)), where=usage > 0)
    return RelaxedTerms(margin, weight, spread)


def _sum_of_peaks(price_bounds: PriceBounds, relaxed: RelaxedTerms, ends: UsageRange, state: State) -> float:
    demand = price_bounds.demand
    with np.errstate(all="ignore"):
        if isinstance(demand, ChurningDemand):
            peaks = churn_peaks(demand.curve, relaxed, ends, state.prices - demand.effect @ state.usage)
        else:
            peaks = linear_peaks(demand.linear, relaxed, ends)
        total = peaks.sum() + ROUNDING_MARGIN * np.abs(peaks).sum()
    return float(total) if np.isfinite(total) else np.inf
