"""Markets that could be the true one, if the elasticity and the ties are not quite as assumed."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Vector
from ..declaration import SEEDS, Checked, setting
from ..linalg.radius import spectral_radii
from ..linalg.systems import scaled
from ..markets.demand import OVERLOAD, Demand
from ..networks.network import tie_matrix
from ..pricing.plan import Plan

MOST_STRENGTH = 1.5
_SHARE: dict[str, Any] = {"low": 0, "high": 1, "slider": 1, "step": 0.05, "percent": True}


@dataclass(frozen=True)
class Uncertainty(Checked):
    """How wrong the assumptions may be in each draw of the stress test."""

    elasticity_error: float = setting(0.25, "Elasticity off by up to", **{**_SHARE, "high": 0.9, "slider": 0.9})
    missing: float = setting(0.1, "Listed ties that do not exist", **_SHARE)
    unlisted: float = setting(0.1, "Ties that are not listed", "As a share of those that are.", **_SHARE)
    noise: float = setting(
        0.3, "Noise in the weights", "The deviation of a lognormal factor.", **{**_SHARE, "high": 2, "usual": (0, 1)}
    )
    caution: float = setting(0.5, "Strength that the cautious plan assumes", "As a share of the assumed one.", **_SHARE)
    draws: int = setting(30, "Draws", name="stress_draws", flag="--draws", low=1, high=1000, limit="draws", step=10)
    seed: int = setting(0, "Seed", name="stress_seed", flag="", low=0, usual=SEEDS)


def perturbed_ties(ties: sparse.csr_array, uncertainty: Uncertainty, rng: np.random.Generator) -> sparse.csr_array:
    """One draw of the true ties: some removed, some added at random, and all with noise of mean 1."""
    listed, size = ties.tocoo(), ties.shape[0]
    extra = round(uncertainty.unlisted * listed.nnz)
    if not listed.nnz:
        return ties
    sources, targets = (np.append(ends, rng.integers(size, size=extra)) for ends in (listed.row, listed.col))
    weights = np.append(listed.data * (rng.random(listed.nnz) >= uncertainty.missing), rng.choice(listed.data, extra))
    weights *= rng.lognormal(-(uncertainty.noise**2) / 2, uncertainty.noise, len(weights))
    real = (weights > 0) & (sources != targets)
    return tie_matrix(size, sources[real], targets[real], weights[real])


class SampledMarkets:
    """Several possible markets stacked in one, each given by its ties and a factor on the elasticity.

    What was observed stays true in all of them. A calibrated market is fitted again, so today's prices still give
    today's usage. In any other, a change of elasticity turns demand around the baseline's usage.
    """

    def __init__(self, baseline: Plan, variants: list[tuple[sparse.csr_array, float]]) -> None:
        market, ceiling = baseline.market, baseline.book.demand.ceiling
        self.count, self.size, self.cost = len(variants), market.size, market.cost
        self.effect = sparse.block_diag([market.effect_of(ties) for ties, _ in variants], format="csr")
        self.beta = np.concatenate([market.beta / factor for _, factor in variants])
        self.ceiling, self.usual = (
            None if each is None else np.tile(each, self.count) for each in (ceiling, market.usual)
        )
        if market.today and self.usual is not None:
            self.alpha = np.tile(market.today.prices, self.count) + 2 * self.beta * self.usual
            self.peer_part = self.effect @ self.usual
        else:
            turned = 2 * (self.beta - np.tile(market.beta, self.count)) * np.tile(baseline.usage, self.count)
            self.alpha, self.peer_part = np.tile(market.alpha, self.count) + turned, np.zeros(len(self.beta))
        # A fit must settle among all who may buy. Otherwise it is enough that those without a ceiling do.
        ceilings = np.tile(baseline.book.ceiling, self.count)
        counted = (ceilings > 0 if market.today else np.isinf(ceilings)) / np.sqrt(2 * self.beta)
        self.radii = spectral_radii(scaled(self.effect, counted, counted), self.count, OVERLOAD / MOST_STRENGTH)

    def profits(self, price_lists: list[Vector], strength: float) -> Vector:
        """One row a price list and one column a market. NaN where usage has no equilibrium."""
        holds = self.radii * strength < OVERLOAD
        effect = scaled(self.effect, np.repeat(strength * holds, self.size))
        alpha = self.alpha - strength * self.peer_part
        demand = Demand(alpha, self.beta, 0, effect, ceiling=self.ceiling, usual=self.usual)
        rows = []
        for prices in price_lists:
            usage = demand.usage_at(np.tile(prices, self.count)).reshape(self.count, -1)
            rows.append(usage @ (prices - self.cost))
        return np.where(holds, rows, np.nan)
