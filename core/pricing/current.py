"""Today's prices, from the client table."""

import numpy as np

from .. import checks
from ..errors import InputError, Remedy
from ..markets.market import Market
from .plan import Plan
from .request import Request


def current_plan(market: Market, request: Request) -> Plan:
    network = market.network
    prices = market.today.prices if market.today else network.figure("price")
    missing = ~(np.abs(prices) <= checks.LARGEST)
    if missing.any():
        whom = "any client" if missing.all() else network.named(missing)
        raise InputError(
            f"There is no current price for {whom}. Give each client one in the client table's price column.",
            Remedy("Use individual prices", {"scheme": "individual"}),
        )
    notes = ("Today's prices are shown as they are, without the floor and cap.",) if request.range.limited else ()
    return Plan(market, request, prices, "from the client table", notes=notes)
