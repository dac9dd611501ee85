"""A price for each client (Theorem 2): x = S⁻¹v and p = α − Rx, or the best prices within a floor and a cap."""

import numpy as np

from ..markets.market import Market
from .limited import limited_prices
from .plan import Plan
from .request import Request


def individual_plan(market: Market, request: Request) -> Plan:
    allowed, usage = request.range, market.optimal_usage
    prices = market.prices_for(usage)
    prices = np.where(usage > 0, prices, np.maximum(prices, allowed.floor))  # a higher price keeps them out too
    if np.all((prices >= allowed.floor) & (prices <= allowed.cap)):
        return Plan(market, request, prices, "exact optimum")
    prices, bound = limited_prices(market, allowed)
    method = "exact optimum" if bound is None else "best found"
    return Plan(market, request, prices, f"{method} within the floor and cap", upper_bound=bound)
