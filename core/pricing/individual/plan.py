"""Choose a method for individual prices: x = S⁻¹v and p = α − Rx if that obeys the rules, and else the fixed point."""

from dataclasses import replace

import numpy as np

from ...errors import ModelError
from ...markets.corridor import Corridor, on_step
from ...markets.outcome import Outcome
from ..keeping import keeping, with_shadow
from ..search.groups import grouped_prices
from ..search.obeying import moved_down
from ..search.reassign import reassign
from ..search.seller import Seller
from ..solution import PROVEN, Solution
from .branching import branch_and_bound
from .search import CHURN_PROVEN_UP_TO, LARGE, Search

ROUNDS_OF_ROUNDING = 30
NO_PROOF = f"With churn and over {CHURN_PROVEN_UP_TO:,} clients, the proof that no plan earns more is left out."


def individual_prices(corridor: Corridor) -> Solution:
    """The best prices, rounded to the step if there is one. The bound holds for any prices in the corridor."""
    best = best_prices(corridor)
    step = corridor.step
    if corridor.groups is not None:
        return grouped_prices(corridor, best)
    if step is None:
        return best
    offers = np.array([np.clip(on_step(best.prices, step, way), corridor.low, corridor.high) for way in (-1, 1)])
    seller = Seller.monopoly(with_shadow(corridor, best.shadow).demand if best.shadow else corridor.demand)
    rounds = ROUNDS_OF_ROUNDING if corridor.demand.size < LARGE else 0
    rounded = reassign(seller, seller.charge(corridor.nearest(best.prices)), offers, 1e-8, rounds)
    method = f"{best.method}, rounded to the step"
    if corridor.keep and not corridor.keep.allows(rounded.prices, rounded.usage):
        lowered = moved_down(corridor.keep, rounded, offers[0])
        prices = offers[0] if lowered is None else lowered
        return replace(best, prices=prices, usage=None, method=method, keep_binds=True)
    return replace(best, prices=rounded.prices, usage=rounded.usage, method=method)


def best_prices(corridor: Corridor) -> Solution:
    """The best prices if the step and the groups are ignored. Profit must be bounded."""
    if corridor.groups is not None:
        corridor = Corridor(corridor.demand, corridor.low, corridor.high, corridor.step, corridor.today, corridor.keep)
    if corridor.keep is None:
        return _within_ranges(corridor)
    unrounded = Corridor(corridor.demand, corridor.low, corridor.high, None, corridor.today, corridor.keep)
    best = keeping(unrounded, _within_ranges)
    if not best.keep_binds:
        return best
    outcome = corridor.demand.outcome(best.prices)
    bound = np.inf if best.bound is None else max(best.bound, outcome.profit)
    is_proven = bound - outcome.profit <= PROVEN * abs(outcome.profit)
    method = f"{'exact optimum' if is_proven else 'best found'} within the rules"
    return replace(best, method=method, bound=bound, usage=outcome.usage)


def _within_ranges(corridor: Corridor) -> Solution:
    demand = corridor.demand
    convex = demand.is_linear and demand.ceiling is None and demand.linear.bounded
    if convex and (free := _free_optimum(corridor)):
        return free
    search = Search(corridor)
    search.run()
    if convex and not search.proven and search.worth is not None:
        found, bound = branch_and_bound(corridor, search.best, search.worth)
        search.adopt(found, bound)
    if not search.best.settled:
        raise ModelError(
            "No prices: usage settles under none of the lists that were tried, as leavers and their contacts keep "
            "driving each other. Lower the peer share, or allow smaller changes."
        )
    best = _with_quotes(corridor, search.best)
    quality = "exact optimum" if search.gap <= PROVEN else "best found"
    method = f"{quality} within the {'floor and cap' if corridor.common else 'rules'}"
    notes = () if search.seeks_proof else (NO_PROOF,)
    bound = max(search.bound, best.profit)
    return Solution(best.prices, method, bound, notes=notes, usage=best.usage, worth=search.worth)


def _free_optimum(corridor: Corridor) -> Solution | None:
    demand = corridor.demand.linear
    usage = demand.optimal_usage
    prices = demand.prices_for(usage)
    prices = np.where(usage > 0, prices, np.maximum(prices, corridor.low))  # a higher price keeps them out too
    if not np.all((prices >= corridor.low) & (prices <= corridor.high)):
        return None
    return Solution(prices, "exact optimum", float(demand.half_margin @ usage), usage=usage, worth=usage)


def _with_quotes(corridor: Corridor, outcome: Outcome) -> Outcome:
    """A client that buys nothing is quoted the lowest price that keeps it out. One that may not buy keeps today's."""
    demand = corridor.demand
    clearance = 1e-6 * np.abs(demand.willingness())  # of the solver's own error
    out_at = demand.willingness(outcome.usage) + clearance
    barred = demand.linear.blind_prices if corridor.today is None else corridor.today
    quotes = np.clip(np.where(corridor.ceiling > 0, out_at, barred), corridor.low, corridor.high)
    return replace(outcome, prices=np.where(outcome.usage > 0, outcome.prices, quotes))
