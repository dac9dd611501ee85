"""The paper's competition: each client belongs to one vendor, and protection crosses vendors."""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Indices, Vector
from ...linalg.krylov import krylov
from ...markets.demand.linear import LinearDemand
from ...markets.rules.price_bounds import Range
from ...pricing.schemes import INDIVIDUAL, Scheme
from ...pricing.search.reassign import reassign
from ...pricing.search.seller import Seller
from ...pricing.two_price.exact import best_of_all
from ...pricing.uniform import best_single_price
from .best_response import BestResponse
from .rounds import play

EXACT_OWN = 12
EXACT_SIZE = 30


class LockedIn:
    """A vendor's row holds zeros for clients that are not its own. `levels` are the two prices of that scheme."""

    def __init__(
        self, demand: LinearDemand, owner: Indices, scheme: Scheme = INDIVIDUAL, levels: Sequence[float] = ()
    ) -> None:
        self.demand = demand
        self.vendors = int(owner.max()) + 1
        self.scheme = scheme
        self.owned = owner == np.arange(self.vendors)[:, None]
        self.levels = np.array(levels)
        self._responses: dict[int, BestResponse] = {}
        self._usage: Vector | None = None

    @property
    def exact(self) -> bool:
        """Whether two-price responses try every plan."""
        return self.demand.size <= EXACT_SIZE and bool(self.owned.sum(axis=1).max() <= EXACT_OWN)

    def blind(self) -> Vector:
        return self.owned * self.demand.blind_prices

    def opening(self) -> Vector:
        if self.scheme.one_level:
            return self.owned * best_single_price(Seller.monopoly(self.demand), Range())
        if self.scheme.takes_pair:
            return self.owned * self.levels[-1]
        return self.blind()

    def sales(self, prices: Vector) -> Vector:
        self._usage = self.demand.usage_at(prices.sum(axis=0), self._usage)
        return self.owned * self._usage

    def best_response(self, vendor: int, prices: Vector) -> Vector:
        owned = self.owned[vendor]
        paid = prices.sum(axis=0)
        seller = Seller(self.demand, owned, paid)
        if self.scheme.one_level:
            return owned * best_single_price(seller, Range())
        if self.scheme.takes_pair:
            return owned * self._two_price_response(seller)
        if vendor not in self._responses:
            self._responses[vendor] = BestResponse(self.demand, owned)
        return owned * self._responses[vendor].prices(paid)

    def _two_price_response(self, seller: Seller) -> Vector:
        """A vendor keeps its plan unless another is strictly better, so that a draw is not taken for a cycle."""
        best = seller.charge(seller.others)
        if self.exact:
            found = [seller.charge(best_of_all(seller, *self.levels))]
        else:
            found = [reassign(seller, start, self.levels) for start in (best, *map(seller.charge, self.levels))]
        for outcome in found:
            if outcome.profit > best.profit + 1e-11 * abs(best.profit):
                best = outcome
        return best.prices

    def direct(self) -> Vector:
        """The equilibrium of individual prices while everybody buys: (A + Bᵀ)m = A(α − c), multiplied by R."""
        demand = self.demand
        scale = demand.response.scale

        def apply(vector: Vector) -> Vector:
            own = sum(owned * demand.response.solve(owned * vector / scale, transposed=True) for owned in self.owned)
            return vector + (2 * demand.beta * own - demand.effect @ own) * scale

        margins = krylov(apply, 2 * demand.half_margin * scale, tolerance=1e-10) / scale
        return self.owned * (demand.cost + margins)

    def settle(self, informed: Sequence[int]) -> Vector | None:
        """In one solve if all are informed and all buy, and otherwise by playing rounds."""
        if len(informed) == self.vendors:
            prices = self.direct()
            # While no price is above base demand, no move of any vendor can make a rival's client drop out.
            if np.all(prices.sum(axis=0) < self.demand.alpha):
                return prices
        result = play(self, movers=informed)
        return result.prices if result.status == "converged" else None
