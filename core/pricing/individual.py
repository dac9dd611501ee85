"""A price for each client (Theorem 2): x = S⁻¹v and p = α − Rx."""

from ..markets.market import Market
from .plan import Plan
from .request import Request


def individual_plan(market: Market, request: Request) -> Plan:
    return Plan(market, request, market.prices_for(market.optimal_usage), "exact optimum")
