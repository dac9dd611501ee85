"""Choose a method for two prices, and attach the proven bound and Theorem 5's guarantee."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Mask, Vector
from ...base.errors import InputError, Remedy
from ...markets.demand.linear import LinearDemand
from ...markets.rules.price_bounds import PriceBounds
from ..individual import best_prices
from ..search.levels import METHOD
from ..search.menu import Menu
from ..search.obeying import best_levels, best_single
from ..search.reassign import nearest, reassign
from ..search.seller import Seller
from ..solution import Guarantee, Solution
from ..uniform import uniform_prices
from . import relaxation
from .exact import exhaustive_search
from .quadratic import Quadratic
from .rounding import round_and_search
from .sparse_bound import box_bound

DEFAULT_SPREAD = 0.15
GOEMANS_WILLIAMSON = 0.878
AUTOMATIC_UP_TO = {"exact": 14, "low-rank": 2000}
POSSIBLE_UP_TO = {"exact": 18, "sdp": 80, "low-rank": 2500}
ROUNDING_MARGIN = 1e-11
_SEARCHED_INSTEAD = (
    "The paper's two-price methods need one cost, one price range and no ceilings, so a search was used."
)
_DESCRIPTIONS = {
    "exact": "exact: every plan was tried",
    "low-rank": "low-rank SDP with rounding and flip search",
    "sdp": "SDP through cvxpy with rounding and flip search",
    "search": "sparse search",
}


def two_prices(
    price_bounds: PriceBounds,
    low: float | None = None,
    high: float | None = None,
    method: str = "auto",
    seed: int = 0,
    relative: bool = False,
) -> Solution:
    """Choose who pays the low price and who the high.

    If `relative` they are changes, and those left open are chosen.
    """
    if not relative:
        low, high = given_prices(price_bounds, low, high)
        if solution := _by_the_papers_methods(price_bounds, low, high, method, seed):
            return solution
    menu = Menu.of(price_bounds, relative)
    ideal = best_prices(price_bounds)
    fixed = menu.tidy(np.array([level for level in (low, high) if level is not None])).tolist()
    choice = best_levels(menu, ideal).best(2, best_single(menu), fixed)
    notes = () if method == "auto" else (_SEARCHED_INSTEAD,)
    pair = None if relative else (fixed[0], fixed[1])
    return replace(menu.solution(choice, METHOD, ideal.bound), notes=notes, pair=pair)


def _by_the_papers_methods(
    price_bounds: PriceBounds, low: float, high: float, method: str, seed: int
) -> Solution | None:
    """Solve by the paper's methods, or return None unless there is one range for all or the rules do not bind."""
    if price_bounds.common:
        return _in_common_range(price_bounds.demand.linear, low, high, method, seed)
    plain = price_bounds.without_slack_rules(best_prices(price_bounds).prices)
    if plain is None or not plain.common:
        return None
    solution = _in_common_range(plain.demand.linear, low, high, method, seed)
    if not price_bounds.admits(solution.prices, plain.demand.usage_at(solution.prices)):
        return None
    return replace(solution, bound=None)


def _in_common_range(demand: LinearDemand, low: float, high: float, method: str, seed: int) -> Solution:
    # Usage is lowest when everybody pays the high price. If all buy then, all buy under every plan.
    everybody_buys = bool(np.all(demand.response.solve(demand.alpha - high) >= 0))
    method = _choose_method(method, demand.size, everybody_buys)
    seller = Seller.monopoly(demand)
    rounded = None
    bound = float(demand.half_margin @ demand.optimal_usage)
    if low == high or method == "exact":
        method = "exact"
        prices = np.full(demand.size, low) if low == high else exhaustive_search(seller, low, high)
        bound = seller.charge(prices).profit
    elif method == "search":
        prices, bound = _search(demand, np.array([low, high]), bound, everybody_buys)
    else:
        pays_high, relaxed_bound, rounded = _relax_and_round(Quadratic.of(demand, low, high), method, seed)
        prices = np.where(pays_high, high, low)
        bound = min(bound, relaxed_bound)
    outcome = seller.charge(prices)
    bound = max(bound, outcome.profit) + ROUNDING_MARGIN * abs(bound)
    solution = replace(
        Solution.of_levels(prices, _DESCRIPTIONS[method]), bound=bound, usage=outcome.usage, pair=(low, high)
    )
    if everybody_buys:
        r = theorem_5_constant(demand, low, high)
        return replace(solution, guarantee=Guarantee(r, GOEMANS_WILLIAMSON * (outcome.profit + r) - r, rounded))
    note = "Some clients buy nothing at the high price, so Theorem 5 does not apply."
    if method != "exact":
        note += " The bound is the profit of individual prices, which may be loose."
    return replace(solution, notes=(note,))


def given_prices(price_bounds: PriceBounds, low: float | None = None, high: float | None = None) -> tuple[float, float]:
    """Return the low and high price.

    Those that the user leaves open are 15% from the best single price, within the range.
    """
    floor = float(price_bounds.low.min())
    cap = float(price_bounds.high.max())
    default = Remedy("Use the default prices", {"low": None, "high": None})
    if low is None or high is None:
        single = float(np.asarray(uniform_prices(price_bounds).levels)[0])
        spread = abs(single) * DEFAULT_SPREAD
        if low is None:
            low = max(single - spread, floor)
        if high is None:
            high = min(single + spread, cap)
    if low > high:
        raise InputError(f"The low price ({low:g}) is above the high price ({high:g}). Give both, low first.", default)
    if price_bounds.common and (low < floor or high > cap):
        raise InputError(
            f"The prices {low:g} and {high:g} are not within the floor and cap. Change one or the other.", default
        )
    if np.all(np.minimum(low, price_bounds.high) >= price_bounds.demand.willingness()):
        raise InputError(f"Nobody buys at the low price ({low:g}): it is above all base demand (α). Lower it.", default)
    return float(low), float(high)


def theorem_5_constant(demand: LinearDemand, low: float, high: float) -> float:
    """Return Theorem 5's r as Lemma 4 supports it, without the printed term −2δ² Trace(A)."""
    middle = (low + high) / 2
    step = (high - low) / 2
    usage = demand.response.solve(demand.alpha - middle)
    reach = demand.response.solve(np.ones(demand.size), transposed=True)
    margin = middle - float(demand.cost)
    return float(step**2 * reach.sum() + step * np.abs(usage - margin * reach).sum() - margin * usage.sum())


def _choose_method(wanted: str, size: int, everybody_buys: bool) -> str:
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
    """Return who pays the high price, the proven bound, and the mean profit of rounding.

    cvxpy gets the whole problem, and the low-rank method the reduced one.
    """
    rng = np.random.default_rng(seed)
    signs: Vector = np.zeros(len(problem.matrix) - 1)
    if method == "sdp":
        vectors = relaxation.with_cvxpy(problem)
    else:
        problem, signs = problem.reduced()
        vectors = relaxation.low_rank(problem, rng)
    doubtful_pay_high, rounded = round_and_search(problem, vectors, rng)
    pays_high = signs > 0
    pays_high[signs == 0] = doubtful_pay_high
    return pays_high, problem.proven_bound(vectors), rounded


def _search(demand: LinearDemand, levels: Vector, bound: float, everybody_buys: bool) -> tuple[Vector, float]:
    seller = Seller.monopoly(demand.variant(reuse=True))
    all_pay_one = [np.full(demand.size, level) for level in levels]
    if everybody_buys:
        relaxed_bound, relaxed = box_bound(seller.demand.linear, *levels)
        starts = [*all_pay_one, nearest(levels, relaxed)]
        bound = min(bound, relaxed_bound)
    else:
        ideal = demand.prices_for(demand.optimal_usage)
        nearest_to_ideal = np.where(demand.optimal_usage > 0, nearest(levels, ideal), levels[1])
        starts = [nearest_to_ideal, *all_pay_one]
    outcomes = [reassign(seller, seller.charge(start), levels, 1e-8) for start in starts]
    return max(outcomes, key=lambda outcome: outcome.profit).prices, bound
