"""Whether the network changes no price, and why."""

from enum import Enum, auto

import numpy as np

from ...markets.rules.rulebook import Rulebook

NEGLIGIBLE = 1e-9


class NoGain(Enum):
    """A reason why the network changes no price.

    SYMMETRIC is G = Gᵀ. BALANCED is the weaker Gx = Gᵀx at the best prices, where markup and discount cancel.
    """

    NO_TIES = auto()
    NO_EFFECT = auto()
    NO_PEER_SHARE = auto()
    NO_PROVIDER_BUYS = auto()
    SYMMETRIC = auto()
    BALANCED = auto()


def no_gain(rulebook: Rulebook) -> NoGain | None:
    """Return why the network changes no price, or None if position matters."""
    market = rulebook.market
    network = market.network
    if not network.tie_count:
        return NoGain.NO_TIES
    customers = (~network.outside).astype(float)
    if market.fit and not customers @ network.ties @ customers:
        return NoGain.NO_PROVIDER_BUYS
    if not market.tie_count:
        return NoGain.NO_PEER_SHARE if market.fit else NoGain.NO_EFFECT
    if not rulebook.common:
        return None
    received = market.effect @ market.optimal_usage
    given = market.effect.T @ market.optimal_usage
    if np.abs(received - given).max() > NEGLIGIBLE * received.max():
        return None
    symmetric = abs(market.effect - market.effect.T).max() <= NEGLIGIBLE * market.effect.max()
    return NoGain.SYMMETRIC if symmetric else NoGain.BALANCED
