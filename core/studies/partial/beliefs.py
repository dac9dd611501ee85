"""Plans made from part of the network, and what they earn in the whole of it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...base import progress
from ...base.arrays import Mask, Vector
from ...base.errors import ModelError
from ...linalg.systems import scaled
from ...markets.rules.overload import is_priceable
from ...markets.rules.rulebook import Rulebook
from ...markets.silence import Responses
from ...networks.rewiring import rewire
from ...pricing.individual import individual_prices
from ...pricing.plans.planning import plan_in
from ...pricing.plans.request import Request

REWIRINGS = 20
# A gain below this share of the profit is rounding error.
NEGLIGIBLE = 1e-7


@dataclass(frozen=True, eq=False)
class TrueMarket:
    """A market under its rules, taken as the truth, with its profit if nobody answers (P0) and its best one (P1)."""

    rulebook: Rulebook
    blind_profit: float
    best_profit: float

    @classmethod
    def of(cls, rulebook: Rulebook) -> "TrueMarket":
        """Find both profits. Raises ModelError if the market has no best prices."""
        best = plan_in(rulebook, Request(rules=rulebook.rules))
        blind_profit = _profit(rulebook, _prices_for(rulebook, sparse.csr_array(rulebook.market.effect.shape)))
        if np.isnan(blind_profit):
            raise ModelError(
                "The plan that knows no ties has no profit in this market, as usage never settles at its prices, so "
                "there is no gain to measure. Allow smaller changes, or lower the peer share."
            )
        return cls(rulebook, blind_profit, best.profit)

    @property
    def has_gain(self) -> bool:
        """Whether knowing the network adds any profit."""
        return self.best_profit - self.blind_profit > NEGLIGIBLE * abs(self.best_profit)

    def as_given(self, answered: Mask) -> float:
        """Return the share captured by a plan made from the ties of these clients alone. NaN if there is none."""
        return self._captured(_prices_for(self.rulebook, self.rulebook.market.effect_of(self._named_by(answered))))

    def filled_in(self, answered: Mask) -> float:
        """Return the share captured if the other clients are filled in. NaN if there is no plan."""
        market = self.rulebook.market
        effect = market.effect_filled_in(self._named_by(answered), Responses.of(market.network, answered))
        return self._captured(_prices_for(self.rulebook, effect))

    def counts_only(self, rng: np.random.Generator) -> tuple[float, int]:
        """Return the share captured by the mean of the best prices over rewirings, and how many of those had any."""
        market = self.rulebook.market
        total = np.zeros(market.size)
        count = 0
        for _ in progress.steps(range(REWIRINGS), "Rewiring"):
            prices = _prices_for(self.rulebook, market.effect_of(rewire(market.forward_ties, rng)))
            if prices is not None:
                total += prices
                count += 1
        return self._captured(self.rulebook.nearest(total / count) if count else None), count

    def _named_by(self, answered: Mask) -> sparse.csr_array:
        """Return the ties that reach these clients."""
        known = scaled(self.rulebook.market.forward_ties, np.ones(len(answered)), 1.0 * answered).copy()
        known.eliminate_zeros()
        return known

    def _captured(self, prices: Vector | None) -> float:
        return (_profit(self.rulebook, prices) - self.blind_profit) / (self.best_profit - self.blind_profit)


def _prices_for(rulebook: Rulebook, effect: sparse.csr_array) -> Vector | None:
    """Return the best prices under the rules for a vendor who believes in this G, or None if it would find none.

    A fit is made again, so that today's prices give today's usage in the believed market too.
    """
    market = rulebook.market
    linear = market.refitted(effect) if market.fit else market.variant(effect=effect)
    believed = rulebook.on(rulebook.demand_of(linear))
    try:
        return individual_prices(believed).prices if is_priceable(market, believed) else None
    except ModelError:
        return None


def _profit(rulebook: Rulebook, prices: Vector | None) -> float:
    """Return what prices earn in the true market. NaN without prices, or if usage does not settle."""
    return np.nan if prices is None else rulebook.demand.outcome(prices).profit
