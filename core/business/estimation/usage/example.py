"""A generated billing history for an example book."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....linalg.systems import System
from ....networks.network import Network
from .panel import peer_weights

MONTHS = 24
NOISE = 0.03


@dataclass(frozen=True)
class TrueResponse:
    """The elasticity and the peer share with which a history is generated."""

    elasticity: float
    peer_share: float

    @property
    def about(self) -> str:
        """A sentence that tells the user the true values."""
        return (
            f"This history is generated, with an elasticity of {self.elasticity:g} and a peer share of "
            f"{self.peer_share:.0%}, so you can see how close the estimates come."
        )


ELASTIC = TrueResponse(1.3, 0.22)
# For a book whose customers answer a rise mainly by leaving.
STICKY = TrueResponse(0.6, 0.12)


def generated_history(network: Network, truth: TrueResponse = ELASTIC) -> pd.DataFrame:
    """Generate two years of bills that end at today's figures.

    Prices change at renewals, and some clients joined along the way.
    """
    rng = np.random.default_rng(5)
    usage = np.nan_to_num(network.figure("usage"))
    customers = usage > 0
    shape = (network.size, MONTHS)
    renewals = (np.arange(MONTHS) + rng.integers(12, size=(network.size, 1))) % 12 == 0
    steps = np.cumsum(renewals * rng.normal(0.02, 0.09, shape), axis=1)
    today = np.where(customers, network.figure("price"), 1)[:, None]
    prices = np.round(today * np.exp(steps - steps[:, -1:]), 2)
    shocks = rng.normal(0, NOISE, shape) + 0.006 * np.arange(MONTHS)
    pushes = shocks - shocks[:, -1:] - truth.elasticity * np.log(prices / today)
    system = System(np.ones(network.size), truth.elasticity * truth.peer_share * peer_weights(network.ties, usage))
    seats = np.maximum(np.round(usage[:, None] * np.exp([system.solve(each, customers) for each in pushes.T]).T), 1)
    joined = rng.integers(MONTHS // 2, size=network.size) * (rng.random(network.size) < 0.1)
    client, month = np.nonzero(customers[:, None] & (np.arange(MONTHS) >= joined[:, None]))
    months = pd.period_range("2024-01", periods=MONTHS, freq="M").astype(str)
    return pd.DataFrame(
        {
            "client": network.ids[client],
            "month": months[month],
            "price": prices[client, month],
            "seats": seats[client, month],
        }
    )
