"""Where the search for k tiers begins."""

import numpy as np

from ...base.arrays import Vector
from ...markets.demand.outcome import Outcome
from ...markets.rules.price_bounds import Range
from ..search.reassign import Slopes, nearest
from ..search.seller import Seller
from .clustering import best_centres

RANDOM_UP_TO = 300
RANDOM_STARTS = 4
EXTREME_GROUPS = (1, 2, 3, 4, 6, 10)


def added_and_clustered(
    seller: Seller, ideal: Outcome, previous: Outcome, count: int, allowed: Range
) -> list[tuple[Outcome, Vector]]:
    """Return starts with their levels: the plan for k − 1 with a price added, and individual prices in k clusters."""
    buys = ideal.usage > 0
    wanted = ideal.prices[buys]
    slopes = Slopes.at(previous)
    best_gains = np.max([np.maximum(slopes.gain(level), 0) for level in np.unique(previous.prices)], axis=0)
    quantiles = np.quantile(wanted, np.linspace(0, 1, 21))
    even = np.linspace(wanted.min(), ideal.prices.max(), 20)
    options = np.union1d(quantiles, even)
    added = max(options, key=lambda level: np.maximum(slopes.gain(level) - best_gains, 0).sum())
    fresh = [best_centres(wanted, seller.demand.linear.own_response[buys], count)]
    if seller.demand.size <= RANDOM_UP_TO:
        rng = np.random.default_rng(count)
        fresh += [np.unique(rng.choice(options, count)) for _ in range(RANDOM_STARTS)]
    with_added = np.union1d(previous.prices, np.clip([added], allowed.floor, allowed.cap))
    starts = [(previous, with_added)]
    for unclipped in fresh:
        levels = np.clip(unclipped, allowed.floor, allowed.cap)
        prices = np.where(buys, nearest(levels, ideal.prices), levels[-1])
        starts.append((seller.charge(prices), levels))
    return starts


def extremes(seller: Seller, ideal: Outcome, count: int) -> list[Vector]:
    """Return starts in which the few lowest or highest individual prices form a tier, and the rest k − 1 clusters."""
    order = np.argsort(ideal.prices, kind="stable")
    weights = seller.demand.linear.own_response
    sizes = [size for size in EXTREME_GROUPS if size < len(order)]
    starts = []
    for ordered in (order, order[::-1]):
        for size in sizes:
            few = ordered[:size]
            rest = ordered[size:]
            prices = nearest(best_centres(ideal.prices[rest], weights[rest], count - 1), ideal.prices)
            prices[few] = np.average(ideal.prices[few], weights=weights[few])
            starts.append(np.clip(prices, ideal.prices.min(), ideal.prices.max()))
    return starts


def merged(prices: Vector, count: int) -> list[Vector]:
    """Return each plan in which two neighbouring tiers of a plan with k + 1 prices share one."""
    levels, tier = np.unique(prices, return_inverse=True)
    if len(levels) <= count:
        return [prices]
    pairs = ((tier == lower) | (tier == lower + 1) for lower in range(count))
    return [np.where(pair, np.clip(prices[pair].mean(), levels[0], levels[-1]), prices) for pair in pairs]
