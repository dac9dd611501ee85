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
from ...pricing.two_price.exact import exhaustive_search
from ...pricing.uniform import best_single_price
from .best_response import BestResponse
from .rounds import play

MAX_EXACT_OWNED = 12
MAX_EXACT_CLIENTS = 30


class LockedIn:
    """The `Game` in which each client buys from its one vendor.

    A vendor's row holds zeros for clients that are not its own. `levels` are the prices of the two-price scheme.
    """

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
        return self.demand.size <= MAX_EXACT_CLIENTS and bool(self.owned.sum(axis=1).max() <= MAX_EXACT_OWNED)

    def blind(self) -> Vector:
        """Return the prices of vendors that all ignore the network."""
        return self.owned * self.demand.blind_prices

    def opening(self) -> Vector:
        """Return the prices before the first round: a monopoly's single price, the high price, or blind prices."""
        if self.scheme.one_level:
            return self.owned * best_single_price(Seller.monopoly(self.demand), Range())
        if self.scheme.takes_pair:
            return self.owned * self.levels[-1]
        return self.blind()

    def sales(self, prices: Vector) -> Vector:
        """Return the units that each vendor sells to each client at these prices."""
        self._usage = self.demand.usage_at(prices.sum(axis=0), self._usage)
        return self.owned * self._usage

    def best_response(self, vendor: int, prices: Vector) -> Vector:
        """Return the vendor's best prices under the scheme, given its rivals' prices."""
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
        """Choose which of the vendor's clients pay the low price and which the high.

        A vendor keeps its plan unless another is strictly better, so that a draw is not taken for a cycle.
        """
        best = seller.charge(seller.others)
        if self.exact:
            outcomes = [seller.charge(exhaustive_search(seller, *self.levels))]
        else:
            outcomes = [reassign(seller, start, self.levels) for start in (best, *map(seller.charge, self.levels))]
        for outcome in outcomes:
            if outcome.profit > best.profit + 1e-11 * abs(best.profit):
                best = outcome
        return best.prices

    def direct(self) -> Vector:
        """Solve for the equilibrium of individual prices while everybody buys.

        That is (A + Bᵀ)m = A(α − c), multiplied by R. B is A without the entries between different vendors' clients.
        """
        demand = self.demand
        scale = demand.response.scale

        def apply(vector: Vector) -> Vector:
            within_vendors = sum(
                owned * demand.response.solve(owned * vector / scale, transposed=True) for owned in self.owned
            )
            return vector + (2 * demand.beta * within_vendors - demand.effect @ within_vendors) * scale

        margins = krylov(apply, 2 * demand.half_margin * scale, tolerance=1e-10) / scale
        return self.owned * (demand.cost + margins)

    def settle(self, informed: Sequence[int]) -> Vector | None:
        """Return the equilibrium in which the `informed` vendors price by the network, or None if none is found.

        It takes one solve if all are informed and all clients buy. Otherwise rounds are played.
        """
        if len(informed) == self.vendors:
            prices = self.direct()
            # While no price is above base demand, no move of any vendor can make a rival's client drop out.
            if np.all(prices.sum(axis=0) < self.demand.alpha):
                return prices
        result = play(self, movers=informed)
        return result.prices if result.status == "converged" else None
