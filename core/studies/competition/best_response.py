"""A locked-in vendor's best individual prices, given what its rivals' clients pay, as one sparse system.

The unknowns are everybody's usage x and, for each rival's client, what a unit of its usage is worth to the vendor.
The vendor's first-order conditions and the clients' equilibrium together form an M-matrix.
"""

from itertools import product

import numpy as np
from scipy import sparse

from ...base.arrays import Mask, Vector
from ...linalg.systems import System, scaled
from ...markets.demand.linear import LinearDemand
from ...markets.demand.outcome import Outcome
from ...pricing.search.seller import Seller

TRY_ALL_UP_TO = 6
MAX_UPDATES = 30


class BestResponse:
    """One vendor's system, kept between rounds with its last solution as the next guess."""

    def __init__(self, demand: LinearDemand, owned: Mask) -> None:
        self.demand = demand
        self.owned = owned
        own = owned.astype(float)
        rest = np.flatnonzero(~owned)
        back = demand.effect.T.tocsr()
        coupling = sparse.block_array(
            [
                [demand.effect + scaled(back, own, own), scaled(back, own)[:, rest]],
                [scaled(back, np.ones(demand.size), own)[rest], back[rest][:, rest]],
            ],
            format="csr",
        )
        coupling.eliminate_zeros()
        self.system = System(2 * np.append(demand.beta * (1 + own), demand.beta[rest]), coupling)
        self.last: Vector | None = None

    def prices(self, others: Vector) -> Vector:
        """Profit is concave for any fixed set of rivals' clients that buy, so what remains is to find that set.

        It lies between those that buy with no help from this vendor and everybody. If few are in doubt, every set
        is tried; otherwise the search works inwards from both ends.
        """
        demand = self.demand
        rivals = ~self.owned
        sure = rivals & (demand.alpha >= others)
        if (sure != rivals).any():
            sure |= demand.response.solve_nonnegative(demand.alpha - others, rivals) > 0
        doubtful = np.flatnonzero(rivals & ~sure)
        if not len(doubtful):
            return self._assuming(others, sure)
        seller = Seller(demand, self.owned, others)
        if len(doubtful) <= TRY_ALL_UP_TO:
            found = []
            for choice in product([False, True], repeat=len(doubtful)):
                buyers = sure.copy()
                buyers[doubtful] = choice
                found.append(seller.charge(self._assuming(others, buyers)))
        else:
            found = [self._follow(seller, buyers) for buyers in (sure, rivals)]
        return max(found, key=lambda outcome: outcome.profit).prices

    def _follow(self, seller: Seller, buyers: Mask) -> Outcome:
        for _ in range(MAX_UPDATES):
            outcome = seller.charge(self._assuming(seller.others, buyers))
            assumed = buyers
            buyers = (outcome.usage > 0) & ~self.owned
            if np.array_equal(buyers, assumed):
                break
        return outcome

    def _assuming(self, others: Vector, buyers: Mask) -> Vector:
        demand = self.demand
        owned = self.owned
        rhs = np.append(demand.alpha - np.where(owned, demand.cost, others), np.zeros((~owned).sum()))
        among = np.append(owned | buyers, buyers[~owned])
        self.last = self.system.solve(rhs, among, guess=self.last, tolerance=1e-11)
        if self.last[: demand.size].min() < 0:
            self.last = self.system.solve_nonnegative(rhs, among)
        usage = self.last[: demand.size]
        prices = demand.prices_for(usage)
        if owned.all():
            return prices
        # A client that is not worth serving is quoted cost: at any less, a rival's move could bring it in at a loss.
        return np.where(usage > 0, prices, np.maximum(prices, demand.cost))
