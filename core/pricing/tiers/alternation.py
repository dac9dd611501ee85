"""Tiers within one range for all, by alternating between the best prices and the best assignment."""

import numpy as np
import scipy

from ...base import progress
from ...base.arrays import Vector
from ...markets.demand.linear import LinearDemand
from ...markets.demand.outcome import Outcome
from ...markets.rules.price_bounds import Range
from ..search.reassign import Slopes, nearest, reassign
from ..search.seller import Seller
from ..uniform import best_single_price
from .clustering import best_centres

MAX_ALTERNATIONS = 40
# Alternation stops once a round adds less than this share of what individual prices gain over one price.
ENOUGH = 1e-4
# From this load on, the gain lies in a few hubs. Such markets, and tiny ones, get more starts.
HIGH_LOAD = 0.7
TINY = 12
PROMISING = 3
METHOD = "alternating search: good, not proven best"

RANDOM_UP_TO = 300
RANDOM_STARTS = 4
EXTREME_GROUPS = (1, 2, 3, 4, 6, 10)


def outcomes(demand: LinearDemand, allowed: Range, ideal_prices: Vector, tiers: int) -> list[Outcome]:
    """Return the best outcomes found with 1, 2 … `tiers` prices."""
    thorough = demand.load >= HIGH_LOAD or demand.size <= TINY
    seller = Seller.monopoly(demand.variant(reuse=True))
    ideal = seller.charge(ideal_prices)
    ladder = [seller.charge(best_single_price(seller, allowed))]
    gain = ideal.profit - ladder[0].profit
    if gain <= 1e-10 * ladder[0].profit or tiers == 1:
        return ladder * tiers
    min_gain = max(ENOUGH * gain, 1e-10 * ladder[0].profit)

    def best_from(incumbent: Outcome, assignments: list[Vector], other_starts: list[tuple[Outcome, Vector]]) -> Outcome:
        """Return the best of the incumbent and of the local optima from these starts.

        Only the assignments that do best once their prices are set are followed further.
        """
        priced = [_best_levels(seller, seller.charge(prices), allowed) for prices in assignments]
        followed = 3 * PROMISING if demand.size <= TINY else PROMISING
        promising = sorted(priced, key=lambda outcome: -outcome.profit)[:followed]
        all_starts = other_starts + [(outcome, np.unique(outcome.prices)) for outcome in promising]
        local_optima = [_alternate(seller, start, levels, allowed, min_gain) for start, levels in all_starts]
        return max([incumbent, *local_optima], key=lambda outcome: outcome.profit)

    # A thorough search goes one tier further, so that each plan can also start from the next with two tiers merged.
    max_tiers = tiers + 1 if thorough else tiers
    for count in progress.steps(range(2, max_tiers + 1), "Finding tiers"):
        extreme = _extreme_starts(seller, ideal, count) if thorough else []
        standard = _standard_starts(seller, ideal, ladder[-1], count, allowed)
        ladder.append(best_from(ladder[-1], extreme, standard))
    if thorough:
        for count in range(2, tiers + 1):
            incumbent = max(ladder[count - 2 : count], key=lambda outcome: outcome.profit)
            ladder[count - 1] = best_from(incumbent, _merged_starts(ladder[count].prices, count), [])
    return ladder[:tiers]


def _alternate(seller: Seller, outcome: Outcome, levels: Vector, allowed: Range, min_gain: float) -> Outcome:
    for _ in range(MAX_ALTERNATIONS):
        before = outcome.profit
        outcome = _best_levels(seller, reassign(seller, outcome, levels, rounds=1), allowed)
        levels = np.unique(outcome.prices)
        if outcome.profit - before < min_gain:
            break
    outcome = reassign(seller, outcome, levels, min_gain / 100 / max(abs(outcome.profit), min_gain))
    return _best_levels(seller, outcome, allowed)


def _best_levels(seller: Seller, outcome: Outcome, allowed: Range) -> Outcome:
    """Take a Newton step for the tiers' prices within the range. It is exact unless a client drops out or joins."""
    levels, tier = np.unique(outcome.prices, return_inverse=True)
    buys = outcome.usage > 0
    live = np.unique(tier[buys])
    if not len(live) or allowed.floor == allowed.cap:
        return outcome
    response = seller.demand.linear.response
    lost = [response.solve((tier == index).astype(float), buys, tolerance=1e-5) for index in live]
    cross = np.array([np.bincount(tier, usage)[live] for usage in lost])
    gradient = np.bincount(tier, Slopes.at(outcome).gradient)[live]
    unit = np.abs(seller.demand.willingness()).max()  # lsq_linear's tolerances are absolute
    root = np.linalg.cholesky((cross + cross.T) / cross.trace() + 1e-12 * np.eye(len(live)))
    bounds = ((allowed.floor - levels[live]) / unit, (allowed.cap - levels[live]) / unit)
    target = np.linalg.solve(root, gradient / cross.trace() / unit)
    fit = scipy.optimize.lsq_linear(root.T, target, bounds, method="bvls", tol=1e-14)
    step = np.zeros(len(levels))
    step[live] = unit * fit.x
    for length in (1, 0.3, 0.1):
        trial = seller.charge(np.clip(levels + length * step, allowed.floor, allowed.cap)[tier], outcome)
        if trial.profit > outcome.profit:
            return trial
        if step[live] @ gradient < 1e-12 * abs(outcome.profit):
            break
    return outcome


def _standard_starts(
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


def _extreme_starts(seller: Seller, ideal: Outcome, count: int) -> list[Vector]:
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


def _merged_starts(prices: Vector, count: int) -> list[Vector]:
    """Return each plan in which two neighbouring tiers of a plan with k + 1 prices share one."""
    levels, tier = np.unique(prices, return_inverse=True)
    if len(levels) <= count:
        return [prices]
    pairs = ((tier == lower) | (tier == lower + 1) for lower in range(count))
    return [np.where(pair, np.clip(prices[pair].mean(), levels[0], levels[-1]), prices) for pair in pairs]
