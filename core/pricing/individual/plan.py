"""Choose a method for individual prices: x = S⁻¹v and p = α − Rx if that obeys the rules, and else the fixed point."""

from dataclasses import replace

import numpy as np

from ...base.errors import ModelError
from ...markets.demand.outcome import Outcome
from ...markets.rules.price_bounds import PriceBounds, round_to_step
from ..search.groups import grouped_prices
from ..search.obeying import moved_down
from ..search.reassign import reassign
from ..search.retention import solve_with_retention, with_shadow_price
from ..search.seller import Seller
from ..solution import PROVEN, Solution
from .branching import branch_and_bound
from .search import CHURN_PROVEN_UP_TO, LARGE, Search

ROUNDS_OF_ROUNDING = 30
NO_PROOF = f"With churn and over {CHURN_PROVEN_UP_TO:,} clients, the proof that no plan earns more is left out."


def individual_prices(price_bounds: PriceBounds) -> Solution:
    """Return the best prices, rounded to the step if there is one. The bound holds for any prices in their ranges."""
    best = best_prices(price_bounds)
    step = price_bounds.step
    if price_bounds.groups is not None:
        return grouped_prices(price_bounds, best)
    if step is None:
        return best
    offers = np.array(
        [np.clip(round_to_step(best.prices, step, way), price_bounds.low, price_bounds.high) for way in (-1, 1)]
    )
    seller = Seller.monopoly(
        with_shadow_price(price_bounds, best.shadow).demand if best.shadow else price_bounds.demand
    )
    rounds = ROUNDS_OF_ROUNDING if price_bounds.demand.size < LARGE else 0
    rounded = reassign(seller, seller.charge(price_bounds.nearest(best.prices)), offers, 1e-8, rounds)
    method = f"{best.method}, rounded to the step"
    if price_bounds.keep and not price_bounds.keep.allows(rounded.prices, rounded.usage):
        lowered = moved_down(price_bounds.keep, rounded, offers[0])
        prices = offers[0] if lowered is None else lowered
        return replace(best, prices=prices, usage=None, method=method, keep_binds=True)
    return replace(best, prices=rounded.prices, usage=rounded.usage, method=method)


def best_prices(price_bounds: PriceBounds) -> Solution:
    """Return the best prices if the step and the groups are ignored. Profit must be bounded."""
    if price_bounds.groups is not None:
        price_bounds = PriceBounds(
            price_bounds.demand,
            price_bounds.low,
            price_bounds.high,
            price_bounds.step,
            price_bounds.today,
            price_bounds.keep,
        )
    if price_bounds.keep is None:
        return _within_ranges(price_bounds)
    unrounded = PriceBounds(
        price_bounds.demand, price_bounds.low, price_bounds.high, None, price_bounds.today, price_bounds.keep
    )
    best = solve_with_retention(unrounded, _within_ranges)
    if not best.keep_binds:
        return best
    outcome = price_bounds.demand.outcome(best.prices)
    bound = np.inf if best.bound is None else max(best.bound, outcome.profit)
    is_proven = bound - outcome.profit <= PROVEN * abs(outcome.profit)
    method = f"{'exact optimum' if is_proven else 'best found'} within the rules"
    return replace(best, method=method, bound=bound, usage=outcome.usage)


def _within_ranges(price_bounds: PriceBounds) -> Solution:
    demand = price_bounds.demand
    convex = demand.is_linear and demand.ceiling is None and demand.linear.bounded
    if convex and (free := _free_optimum(price_bounds)):
        return free
    search = Search(price_bounds)
    search.run()
    if convex and not search.proven and search.worth is not None:
        outcome, bound = branch_and_bound(price_bounds, search.best, search.worth)
        search.adopt(outcome, bound)
    if not search.best.settled:
        raise ModelError(
            "No prices: usage settles under none of the lists that were tried, as leavers and their contacts keep "
            "driving each other. Lower the peer share, or allow smaller changes."
        )
    best = _with_quotes(price_bounds, search.best)
    quality = "exact optimum" if search.gap <= PROVEN else "best found"
    method = f"{quality} within the {'floor and cap' if price_bounds.common else 'rules'}"
    notes = () if search.seeks_proof else (NO_PROOF,)
    bound = max(search.bound, best.profit)
    return Solution(best.prices, method, bound, notes=notes, usage=best.usage, worth=search.worth)


def _free_optimum(price_bounds: PriceBounds) -> Solution | None:
    demand = price_bounds.demand.linear
    usage = demand.optimal_usage
    prices = demand.prices_for(usage)
    prices = np.where(usage > 0, prices, np.maximum(prices, price_bounds.low))  # a higher price keeps them out too
    if not np.all((prices >= price_bounds.low) & (prices <= price_bounds.high)):
        return None
    return Solution(prices, "exact optimum", float(demand.half_margin @ usage), usage=usage, worth=usage)


def _with_quotes(price_bounds: PriceBounds, outcome: Outcome) -> Outcome:
    """Set the prices of the clients that buy nothing.

    Each is quoted the lowest price that keeps it out. One that may not buy keeps today's.
    """
    demand = price_bounds.demand
    clearance = 1e-6 * np.abs(demand.willingness())  # of the solver's own error
    out_at = demand.willingness(outcome.usage) + clearance
    barred = demand.linear.blind_prices if price_bounds.today is None else price_bounds.today
    quotes = np.clip(np.where(price_bounds.ceiling > 0, out_at, barred), price_bounds.low, price_bounds.high)
    return replace(outcome, prices=np.where(outcome.usage > 0, outcome.prices, quotes))
