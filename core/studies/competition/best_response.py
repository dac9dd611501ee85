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
    """One vendor's linear system, kept between rounds with its last solution as the next guess."""

    def __init__(self, demand: LinearDemand, owned: Mask) -> None:
        self.demand = demand
        self.owned = owned
        is_owned = owned.astype(float)
        rival_clients = np.flatnonzero(~owned)
        transposed = demand.effect.T.tocsr()
        coupling = sparse.block_array(
            [
                [
                    demand.effect + scaled(transposed, is_owned, is_owned),
                    scaled(transposed, is_owned)[:, rival_clients],
                ],
                [
                    scaled(transposed, np.ones(demand.size), is_owned)[rival_clients],
                    transposed[rival_clients][:, rival_clients],
                ],
            ],
            format="csr",
        )
        coupling.eliminate_zeros()
        self.system = System(2 * np.append(demand.beta * (1 + is_owned), demand.beta[rival_clients]), coupling)
        self.last: Vector | None = None

    def prices(self, others: Vector) -> Vector:
        """Return the vendor's best prices, given the prices `others` of its rivals' clients.

        Profit is concave for any fixed set of rivals' clients that buy, so what remains is to find that set.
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
            return self._prices_given_buyers(others, sure)
        seller = Seller(demand, self.owned, others)
        if len(doubtful) <= TRY_ALL_UP_TO:
            outcomes = []
            for choice in product([False, True], repeat=len(doubtful)):
                buyers = sure.copy()
                buyers[doubtful] = choice
                outcomes.append(seller.charge(self._prices_given_buyers(others, buyers)))
        else:
            outcomes = [self._iterate_buyers(seller, buyers) for buyers in (sure, rivals)]
        return max(outcomes, key=lambda outcome: outcome.profit).prices

    def _iterate_buyers(self, seller: Seller, buyers: Mask) -> Outcome:
        """Reprice for the rivals' clients that really buy until that set stays the same, and return the outcome."""
        for _ in range(MAX_UPDATES):
            outcome = seller.charge(self._prices_given_buyers(seller.others, buyers))
            assumed = buyers
            buyers = (outcome.usage > 0) & ~self.owned
            if np.array_equal(buyers, assumed):
                break
        return outcome

    def _prices_given_buyers(self, others: Vector, buyers: Mask) -> Vector:
        """Return the best prices if, of the rivals' clients, exactly `buyers` buy."""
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
