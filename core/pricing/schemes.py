"""From a request to a plan."""

import numpy as np

from ..errors import InputError, Remedy
from ..markets.market import Market
from ..markets.overload import require_bounded
from .current import current_plan
from .individual import individual_plan
from .plan import Plan
from .request import Range, Request
from .seller import Seller
from .tiers import tiers_plan
from .two_price import two_price_plan
from .uniform import best_single_price


def make_plan(market: Market, request: Request) -> Plan:
    """Price the market as requested, or say why that cannot be done."""
    check_priceable(market, request.range)
    return _BUILDERS[request.scheme](market, request)


def baseline_request(request: Request) -> Request:
    """What a plan's gain is measured against: the best single price within the same floor and cap."""
    return Request("uniform", floor=request.floor, cap=request.cap)


def check_priceable(market: Market, allowed: Range) -> None:
    require_bounded(market)
    if allowed.cap <= market.cost:
        raise InputError(
            f"The cap ({allowed.cap:g}) is not above the unit cost ({market.cost:g}), so no sale makes a profit. "
            "Raise the cap or remove it.",
            Remedy("Remove the cap", {"cap": None}),
        )
    if allowed.floor >= market.alpha.max():
        raise InputError(
            f"Nobody buys at the floor ({allowed.floor:g}): the highest base demand (α) is "
            f"{market.money(market.alpha.max())}. Lower the floor or remove it.",
            Remedy("Remove the floor", {"floor": None}),
        )


def _uniform_plan(market: Market, request: Request) -> Plan:
    price = best_single_price(Seller.monopoly(market), request.range)
    return Plan(market, request, np.full(market.size, price), "exact optimum")


def _blind_plan(market: Market, request: Request) -> Plan:
    # A vendor that sees no ties has a separate problem for each client, and for those clipping is optimal.
    prices = np.clip(market.blind_prices, request.range.floor, request.range.cap)
    return Plan(market, request, prices, "best for each client, ignoring the network")


_BUILDERS = {
    "uniform": _uniform_plan,
    "blind": _blind_plan,
    "individual": individual_plan,
    "two-price": two_price_plan,
    "tiers": tiers_plan,
    "current": current_plan,
}
