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
WORTH_MOVING = 1e-9


class RuledLockedIn(LockedIn):
    """To one vendor, a rival's client has a fixed price and earns nothing. So a best response is a plan."""

    exact = False

    def __init__(self, price_bounds: PriceBounds, owner: Indices, scheme: Scheme, levels: Sequence[float] = ()) -> None:
        super().__init__(price_bounds.demand.linear, owner, scheme, levels)
        self.price_bounds = price_bounds

    def blind(self) -> Vector:
        return self.owned * blind_prices(self.price_bounds).prices

    def opening(self) -> Vector:
        if self.scheme.one_level:
            return self.owned * uniform_prices(self.price_bounds).prices
        if self.scheme.takes_pair:
            return self.owned * self.price_bounds.nearest(self.levels[-1:])
        return self.blind()

    def best_response(self, vendor: int, prices: Vector) -> Vector:
        owned = self.owned[vendor]
        paid = prices.sum(axis=0)
        rules = self.price_bounds
        demand = self.demand.variant(cost=np.where(owned, self.demand.cost, paid))
        facing = PriceBounds(
            demand, np.where(owned, rules.low, paid), np.where(owned, rules.high, paid), rules.step, rules.today
        )
        seller = Seller.monopoly(demand)
        now = seller.charge(paid)
        if self.scheme.takes_pair:
            offers = facing.nearest(self.levels[:, None])
            found = [reassign(seller, start, offers) for start in (now, *map(seller.charge, offers))]
        else:
            solve = uniform_prices if self.scheme.one_level else individual_prices
            found = [seller.charge(solve(facing).prices)]
        best = max(found, key=lambda outcome: outcome.profit)
        if best.profit > now.profit + WORTH_MOVING * abs(now.profit):
            return owned * best.prices
        return owned * now.prices

    def settle(self, informed: Sequence[int]) -> Vector | None:
        result = play(self, movers=informed)
        return result.prices if result.status == "converged" else None
