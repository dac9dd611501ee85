"""The best single price: equation 6 of the paper while everybody buys, and the highest peak when some do not."""

import heapq

import numpy as np

from ..markets.rules.price_bounds import PriceBounds, Range
from .search.levels import METHOD
from .search.menu import Menu
from .search.obeying import best_single
from .search.seller import Seller
from .solution import Solution

GAP = 1e-9
MAX_TRIALS = 400


def uniform_prices(price_bounds: PriceBounds, relative: bool = False) -> Solution:
    """Return the best price for all, or if `relative` the best percentage change, clipped to each client's range."""
    if price_bounds.common and not relative:
        price = best_single_price(Seller.monopoly(price_bounds.demand), price_bounds.common)
        return Solution.of_levels(np.full(price_bounds.demand.size, price), "exact optimum")
    menu = Menu.of(price_bounds, relative)
    return menu.solution(best_single(menu), METHOD)


def best_single_price(seller: Seller, allowed: Range) -> float:
    """Maximise (p − c) · sales(p) by branch and bound.

    Sales are convex and piecewise linear in p. Between two trial prices they therefore lie below the chord, which
    bounds the profit there and is exact once no client drops out in between.
    """
    demand = seller.demand.linear
    cost = float(seller.demand.cost)
    if seller.owned.all() and np.ptp(demand.alpha) == 0:
        return float(np.clip(demand.blind_prices[0], allowed.floor, allowed.cap))
    rivals_usage = demand.response.solve_nonnegative(demand.alpha - seller.others, ~seller.owned)
    nobody_buys = float((demand.alpha + demand.effect @ rivals_usage)[seller.owned].max())
    low = min(max(cost, allowed.floor), allowed.cap)
    high = max(low, min(nobody_buys, allowed.cap))
    sales: dict[float, float] = {}
    intervals: list[tuple[float, float, float, float]] = []

    def trial(price: float) -> None:
        sales[price] = float(seller.charge(price).usage @ seller.owned)

    def profit(price: float) -> float:
        return (price - cost) * sales[price]

    def add_interval(left: float, right: float) -> None:
        if right > left and sales[left] > sales[right]:
            slope = (sales[left] - sales[right]) / (right - left)
            peak = min(max((cost + left + sales[left] / slope) / 2, left), right)
            bound = (peak - cost) * (sales[left] - slope * (peak - left))
            heapq.heappush(intervals, (-bound, peak, left, right))

    trial(low)
    trial(high)
    add_interval(low, high)
    while intervals and len(sales) < MAX_TRIALS:
        negated_bound, peak, left, right = heapq.heappop(intervals)
        if -negated_bound <= max(map(profit, sales)) * (1 + GAP):
            break
        margin = (right - left) / 10
        split = min(max(peak, left + margin), right - margin)
        trial(split)
        add_interval(left, split)
        add_interval(split, right)
    return float(np.clip(_peak_of_piece(seller, max(sales, key=profit)), low, high))


def _peak_of_piece(seller: Seller, price: float) -> float:
    """Apply equation 6 to the clients that buy at this price. It cannot earn less, as sales lie above their tangent."""
    usage = seller.charge(price).usage
    lost = seller.demand.linear.response.solve(seller.owned.astype(float), usage > 0)
    slope = float(lost @ seller.owned)
    if slope <= 0:
        return price
    sales = float(usage @ seller.owned)
    return (float(seller.demand.cost) + price + sales / slope) / 2
