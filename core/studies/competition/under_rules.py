"""Locked-in competition in which every vendor obeys the rules."""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Indices, Vector
from ...markets.rules.price_bounds import PriceBounds
from ...pricing.blind import blind_prices
from ...pricing.individual import individual_prices
from ...pricing.schemes import Scheme
from ...pricing.search.reassign import reassign
from ...pricing.search.seller import Seller
from ...pricing.uniform import uniform_prices
from .locked_in import LockedIn
from .rounds import play

# A vendor keeps its prices unless others earn this share more, so that a solver's noise is not taken for a move.
MIN_GAIN_TO_MOVE = 1e-9


class RuledLockedIn(LockedIn):
    """The locked-in `Game` within price bounds.

    To one vendor, a rival's client has a fixed price and earns nothing. So a best response is a monopoly's plan.
    """

    exact = False

    def __init__(self, price_bounds: PriceBounds, owner: Indices, scheme: Scheme, levels: Sequence[float] = ()) -> None:
        super().__init__(price_bounds.demand.linear, owner, scheme, levels)
        self.price_bounds = price_bounds

    def blind(self) -> Vector:
        """Return the prices of vendors that all ignore the network, within the price bounds."""
        return self.owned * blind_prices(self.price_bounds).prices

    def opening(self) -> Vector:
        """Return the prices before the first round, within the price bounds."""
        if self.scheme.one_level:
            return self.owned * uniform_prices(self.price_bounds).prices
        if self.scheme.takes_pair:
            return self.owned * self.price_bounds.nearest(self.levels[-1:])
        return self.blind()

    def best_response(self, vendor: int, prices: Vector) -> Vector:
        """Return the vendor's best prices within the price bounds, given its rivals' prices."""
        owned = self.owned[vendor]
        paid = prices.sum(axis=0)
        bounds = self.price_bounds
        demand = self.demand.variant(cost=np.where(owned, self.demand.cost, paid))
        vendor_bounds = PriceBounds(
            demand, np.where(owned, bounds.low, paid), np.where(owned, bounds.high, paid), bounds.step, bounds.today
        )
        seller = Seller.monopoly(demand)
        current = seller.charge(paid)
        if self.scheme.takes_pair:
            offers = vendor_bounds.nearest(self.levels[:, None])
            outcomes = [reassign(seller, start, offers) for start in (current, *map(seller.charge, offers))]
        else:
            solve = uniform_prices if self.scheme.one_level else individual_prices
            outcomes = [seller.charge(solve(vendor_bounds).prices)]
        best = max(outcomes, key=lambda outcome: outcome.profit)
        if best.profit > current.profit + MIN_GAIN_TO_MOVE * abs(current.profit):
            return owned * best.prices
        return owned * current.prices

    def settle(self, informed: Sequence[int]) -> Vector | None:
        """Play rounds in which only the `informed` vendors move. Return the prices, or None if they do not settle."""
        result = play(self, movers=informed)
        return result.prices if result.status == "converged" else None
