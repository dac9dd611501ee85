"""Choose a method for two prices, and attach the proven bound and Theorem 5's guarantee."""

from dataclasses import replace

import numpy as np

from ...arrays import Mask, Vector
from ...errors import InputError, Remedy
from ...markets.demand import Demand
from ...markets.market import Market
from ..plan import Guarantee, Plan
from ..reassign import nearest, reassign
from ..request import Request
from ..seller import Seller
from ..uniform import best_single_price
from . import relaxation
from .exact import best_of_all
from .quadratic import Quadratic
from .rounding import round_and_search
from .sparse_bound import box_bound

DEFAULT_SPREAD = 0.15
GOEMANS_WILLIAMSON = 0.878
AUTOMATIC_UP_TO = {"exact": 14, "low-rank": 2000}
POSSIBLE_UP_TO = {"exact": 18, "sdp": 80, "low-rank": 2500}
ROUNDING_MARGIN = 1e-11
_DESCRIPTIONS = {
    "exact": "exact: every plan was tried",
    "low-rank": "low-rank SDP with rounding and flip search",
    "sdp": "SDP through cvxpy with rounding and flip search",
    "search": "sparse search",
}


def two_price_plan(market: Market, request: Request) -> Plan:
    low, high = given_prices(market, request)
    # Usage is lowest when everybody pays the high price. If all buy then, all buy under every plan.
    everybody_buys = bool(np.all(market.response.solve(market.alpha - high) >= 0))
    method = _method(request.method, market.size, everybody_buys)
    seller, rounded = Seller.monopoly(market), None
    bound = float(market.half_margin @ market.optimal_usage)
    if low == high or method == "exact":
        method, prices = "exact", np.full(market.size, low) if low == high else best_of_all(seller, low, high)
        bound = seller.charge(prices).profit
    elif method == "search":
        prices, bound = _search(seller, np.array([low, high]), bound, everybody_buys)
    else:
        pays_high, relaxed_bound, rounded = _relax_and_round(Quadratic.of(market, low, high), method, request.seed)
        prices, bound = np.where(pays_high, high, low), min(bound, relaxed_bound)
    plan = Plan(market, replace(request, low=low, high=high), prices, _DESCRIPTIONS[method])
    bound = max(bound, plan.profit) + ROUNDING_MARGIN * abs(bound)
    if everybody_buys:
        r = theorem_5_constant(market, low, high)
        return replace(
            plan, upper_bound=bound, guarantee=Guarantee(r, GOEMANS_WILLIAMSON * (plan.profit + r) - r, rounded)
        )
    note = "Some clients buy nothing at the high price, so Theorem 5 does not apply."
    note += "" if method == "exact" else " The bound is the profit of individual prices, which may be loose."
    return replace(plan, upper_bound=bound, notes=(note,))


def given_prices(demand: Demand, request: Request) -> tuple[float, float]:
    """The low and high price. Those that the user leaves open are 15% from the best single price, within the range."""
    allowed, low, high = request.range, request.low, request.high
    default = Remedy("Use the default prices", {"low": None, "high": None})
    if low is None or high is None:
        single = best_single_price(Seller.monopoly(demand), allowed)
        low = max(single * (1 - DEFAULT_SPREAD), allowed.floor) if low is None else low
        high = min(single * (1 + DEFAULT_SPREAD), allowed.cap) if high is None else high
    if low > high:
        raise InputError(f"The low price ({low:g}) is above the high price ({high:g}). Give both, low first.", default)
    if low < allowed.floor or high > allowed.cap:
        raise InputError(
            f"The prices {low:g} and {high:g} are not within the floor and cap. Change one or the other.", default
        )
    if low >= demand.alpha.max():
        raise InputError(f"Nobody buys at the low price ({low:g}): it is above all base demand (α). Lower it.", default)
    return float(low), float(high)


def theorem_5_constant(demand: Demand, low: float, high: float) -> float:
    """r as Lemma 4 supports it, without the printed term −2δ² Trace(A)."""
    middle, step = (low + high) / 2, (high - low) / 2
    usage = demand.response.solve(demand.alpha - middle)
    reach = demand.response.solve(np.ones(demand.size), transposed=True)
    margin = middle - demand.cost
    return float(step**2 * reach.sum() + step * np.abs(usage - margin * reach).sum() - margin * usage.sum())


def _method(wanted: str, size: int, everybody_buys: bool) -> str:
    if wanted == "auto":
        if size <= AUTOMATIC_UP_TO["exact"]:
            return "exact"
        return "low-rank" if everybody_buys and size <= AUTOMATIC_UP_TO["low-rank"] else "search"
    automatic = Remedy("Choose the method automatically", {"method": "auto"})
    if size > POSSIBLE_UP_TO.get(wanted, size):
        raise InputError(
            f"The {wanted} method takes up to {POSSIBLE_UP_TO[wanted]:,} clients, and this market has {size:,}. "
            "Choose another method.",
            automatic,
        )
    if wanted in ("sdp", "low-rank") and not everybody_buys:
        raise InputError(
            "The SDP holds only while everybody buys at the high price, and here some do not. Choose another method.",
            automatic,
        )
    return wanted


def _relax_and_round(problem: Quadratic, method: str, seed: int) -> tuple[Mask, float, float]:
    """Who pays the high price, the proven bound, and the mean profit of rounding. cvxpy gets the whole problem."""
    rng = np.random.default_rng(seed)
    signs: Vector = np.zeros(len(problem.matrix) - 1)
    if method == "sdp":
        vectors = relaxation.with_cvxpy(problem)
    else:
        problem, signs = problem.reduced()
        vectors = relaxation.low_rank(problem, rng)
    pays_high = signs > 0
    pays_high[signs == 0], rounded = round_and_search(problem, vectors, rng)
    return pays_high, problem.proven_bound(vectors), rounded


def _search(seller: Seller, levels: Vector, bound: float, everybody_buys: bool) -> tuple[Vector, float]:
    demand = seller.demand
    ideal = demand.prices_for(demand.optimal_usage)
    starts = [
        np.where(demand.optimal_usage > 0, nearest(levels, ideal), levels[1]),
        *(np.full(demand.size, p) for p in levels),
    ]
    if everybody_buys:
        relaxed_bound, relaxed = box_bound(demand, *levels)
        starts, bound = [*starts[1:], nearest(levels, relaxed)], min(bound, relaxed_bound)
    found = [reassign(seller, seller.charge(start), levels, 1e-8) for start in starts]
    return max(found, key=lambda outcome: outcome.profit).prices, bound
