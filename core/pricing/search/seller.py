"""One seller's side of a market: the clients that it prices, and what the others pay."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Mask, Vector
from ...markets.demand.demand import Demand
from ...markets.demand.outcome import Outcome


@dataclass(frozen=True, eq=False)
class Seller:
    """A vendor and the clients that it owns.

    A monopoly owns every client. A competing vendor owns some, and takes `others` as the prices of the rest.
    """

    demand: Demand
    owned: Mask
    others: Vector

    @classmethod
    def monopoly(cls, demand: Demand) -> "Seller":
        """Return the seller that owns every client."""
        return cls(demand, np.ones(demand.size, bool), np.zeros(demand.size))

    def charge(self, own_prices: Vector | float, near: Outcome | None = None) -> Outcome:
        """Return the true equilibrium at these prices. A nearby outcome speeds up the solve."""
        prices = np.where(self.owned, own_prices, self.others)
        return replace(self.demand.outcome(prices, near), owned=self.owned)
