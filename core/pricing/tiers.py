"""k prices, and who pays which, by alternating between the best prices and the best assignment.

Each k also starts from the plan for k − 1 with one price added. So more tiers never earn less, and none earns
less than one price. The plans are local optima: good, not proven best.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import lsq_linear

from .. import progress, words
from ..arrays import Vector
from ..markets.market import Market
from .clustering import best_centres
from .individual import individual_plan
from .plan import Plan
from .reassign import Slopes, nearest, reassign
from .request import Range, Request
from .seller import Outcome, Seller
from .uniform import best_single_price

MOST_ALTERNATIONS = 40
# Alternation stops once a round adds less than this share of what individual prices gain over one price.
ENOUGH = 1e-4
EXTRA_STARTS_UP_TO = 300
EXTRA_STARTS = 4
METHOD = "alternating search: good, not proven best"


def tiers_plan(market: Market, request: Request) -> Plan:
    return tier_ladder(market, request)[-1]


def tier_ladder(market: Market, request: Request) -> list[Plan]:
    """The plans with 1, 2 … `request.tiers` tiers."""
    seller, allowed = Seller.monopoly(market), request.range
    ideal = individual_plan(market, replace(request, scheme="individual"))
    best = seller.charge(best_single_price(seller, allowed))
    enough = max(ENOUGH * (ideal.profit - best.profit), 1e-10 * best.profit)
    ladder = [best]
    for count in progress.steps(range(2, request.tiers + 1), "Finding tiers"):
        starts = (
            [] if ideal.profit - best.profit <= 1e-10 * best.profit else _starts(seller, ideal, best, count, allowed)
        )
        found = [_alternate(seller, start, levels, allowed, enough) for start, levels in starts]
        best = max([best, *found], key=lambda outcome: outcome.profit)
        ladder.append(best)
    return [_plan(market, replace(request, tiers=count), outcome) for count, outcome in enumerate(ladder, 1)]


def _plan(market: Market, request: Request, outcome: Outcome) -> Plan:
    used = len(np.unique(outcome.prices))
    note = f"The plan uses {words.count(used, 'price')}: no further one was found to add profit."
    return Plan(market, request, outcome.prices, METHOD, notes=(note,) if used < request.tiers else ())


def _starts(seller: Seller, ideal: Plan, previous: Outcome, count: int, allowed: Range) -> list[tuple[Outcome, Vector]]:
    """Outcomes to improve, each with the levels that it may use."""
    buys = ideal.usage > 0
    wanted = ideal.prices[buys]
    slopes = Slopes.at(seller, previous)
    already = np.max([np.maximum(slopes.gain(level), 0) for level in np.unique(previous.prices)], axis=0)
    options = np.union1d(np.quantile(wanted, np.linspace(0, 1, 21)), np.linspace(wanted.min(), ideal.prices.max(), 20))
    added = max(options, key=lambda level: np.maximum(slopes.gain(level) - already, 0).sum())
    fresh = [best_centres(wanted, seller.demand.own_response[buys], count)]
    if seller.demand.size <= EXTRA_STARTS_UP_TO:
        rng = np.random.default_rng(count)
        fresh += [np.unique(rng.choice(options, count)) for _ in range(EXTRA_STARTS)]
    fresh = [np.clip(levels, allowed.floor, allowed.cap) for levels in fresh]
    return [
        (previous, np.union1d(previous.prices, np.clip([added], allowed.floor, allowed.cap))),
        *((seller.charge(np.where(buys, nearest(levels, ideal.prices), levels[-1])), levels) for levels in fresh),
    ]


def _alternate(seller: Seller, outcome: Outcome, levels: Vector, allowed: Range, enough: float) -> Outcome:
    for _ in range(MOST_ALTERNATIONS):
        before = outcome.profit
        outcome = _best_levels(seller, reassign(seller, outcome, levels, rounds=1), allowed)
        levels = np.unique(outcome.prices)
        if outcome.profit - before < enough:
            break
    outcome = reassign(seller, outcome, levels, enough / 100 / max(abs(outcome.profit), enough))
    return _best_levels(seller, outcome, allowed)


def _best_levels(seller: Seller, outcome: Outcome, allowed: Range) -> Outcome:
    """A Newton step for the tiers' prices within the range, which is exact unless a client drops out or joins."""
    levels, tier = np.unique(outcome.prices, return_inverse=True)
    buys = outcome.usage > 0
    live = np.unique(tier[buys])
    if not len(live) or allowed.floor == allowed.cap:
        return outcome
    lost = [seller.demand.response.solve(1.0 * (tier == index), buys, tolerance=1e-5) for index in live]
    cross = np.array([np.bincount(tier, usage)[live] for usage in lost])
    gradient = np.bincount(tier, Slopes.at(seller, outcome).gradient)[live]
    unit = np.abs(seller.demand.alpha).max()  # lsq_linear's tolerances are absolute
    root = np.linalg.cholesky((cross + cross.T) / cross.trace() + 1e-12 * np.eye(len(live)))
    bounds = ((allowed.floor - levels[live]) / unit, (allowed.cap - levels[live]) / unit)
    step = np.zeros(len(levels))
    step[live] = (
        unit * lsq_linear(root.T, np.linalg.solve(root, gradient / cross.trace() / unit), bounds, "bvls", 1e-14).x
    )
    for length in (1, 0.3, 0.1):
        trial = seller.charge(np.clip(levels + length * step, allowed.floor, allowed.cap)[tier], outcome)
        if trial.profit > outcome.profit:
            return trial
        if step[live] @ gradient < 1e-12 * abs(outcome.profit):
            break
    return outcome
