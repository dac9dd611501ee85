"""The refusal to price at a load of 1 or more, with its cause and a setting that works."""

import numpy as np

from .. import words
from ..arrays import Indices
from ..errors import ModelError, Remedy
from .market import Market

SAFE_LOAD = 0.5
POWER_STEPS = 100


def require_bounded(market: Market) -> None:
    """Raise unless the market has finite optimal prices."""
    if market.bounded:
        return
    hubs = _hubs(market)
    setting, name, now = ("strength", "strength", market.strength)
    if market.today:
        setting, name, now = ("peer_share", "peer share", market.peer_share)
    safe = words.round_down(now * SAFE_LOAD / market.load)
    raise ModelError(
        f"No prices: the load is {market.load:,.2f}, and it must be below 1. Protection spreads so strongly that "
        "paying a few clients to buy more would earn without bound, which no real market does. "
        f"The load comes mostly from {words.listing(market.network.labels[hubs], len(hubs))}. "
        f"Any {name} below {words.round_down(now / market.load, 3):g} works: {safe:g} gives a load of about "
        f"{SAFE_LOAD:g}.",
        Remedy(f"Set the {name} to {safe:g}", {setting: safe, "load": None}),
    )


def _hubs(market: Market) -> Indices:
    """Up to three clients that carry most of the top eigenvector, by shifted power iteration."""
    vector = np.ones(market.size)
    for _ in range(POWER_STEPS):
        vector = vector + market.balanced.coupling @ vector / market.load * 2
        vector /= vector.max()
    top = np.argsort(-vector, kind="stable")[:3]
    return top[vector[top] >= 0.2]
