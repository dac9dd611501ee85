"""Markets that could be the true one, if the elasticity and the ties are not quite as assumed."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .. import checks
from ..arrays import Vector
from ..linalg.systems import scaled
from ..markets.demand import OVERLOAD, Demand
from ..markets.market import Market
from ..networks.network import tie_matrix


@dataclass(frozen=True)
class Doubts:
    """How wrong we may be.

    In each draw the elasticity is off by up to `elasticity_error`, a share `missing` of the listed ties does not
    exist, a share `unlisted` of further ties does, and weights are off by a lognormal factor with deviation `noise`.
    The cautious plan is priced for `caution` times the assumed strength.
    """

    elasticity_error: float = 0.25
    missing: float = 0.1
    unlisted: float = 0.1
    noise: float = 0.3
    caution: float = 0.5
    draws: int = 30
    seed: int = 0

    def __post_init__(self) -> None:
        checks.number("The error in the elasticity", self.elasticity_error, 0, 0.9)
        checks.number("The share of listed ties that do not exist", self.missing, 0, 1)
        checks.number("The share of unlisted ties", self.unlisted, 0, 1)
        checks.number("The noise in the weights", self.noise, 0, 2)
        checks.number("The cautious plan's share of the strength", self.caution, 0, 1)
        checks.whole("The number of draws", self.draws, 1, 1000)
        checks.whole("The seed", self.seed, 0)


def doubted_ties(ties: sparse.csr_array, doubts: Doubts, rng: np.random.Generator) -> sparse.csr_array:
    listed, size = ties.tocoo(), ties.shape[0]
    extra = round(doubts.unlisted * listed.nnz)
    if not listed.nnz:
        return ties
    sources, targets = (np.append(ends, rng.integers(size, size=extra)) for ends in (listed.row, listed.col))
    weights = np.append(listed.data * (rng.random(listed.nnz) >= doubts.missing), rng.choice(listed.data, extra))
    weights *= rng.lognormal(-(doubts.noise**2) / 2, doubts.noise, len(weights))
    real = (weights > 0) & (sources != targets)
    return tie_matrix(size, sources[real], targets[real], weights[real])


class Worlds:
    """Several possible markets stacked in one, each given by its ties and a factor on the elasticity.

    What was observed stays true in all of them. A calibrated market is fitted again, so today's prices still give
    today's usage. In any other, a change of elasticity turns demand around the usage at the single price.
    """

    def __init__(self, market: Market, single_usage: Vector, variants: list[tuple[sparse.csr_array, float]]) -> None:
        self.count, self.size, self.cost = len(variants), market.size, market.cost
        self.effect = sparse.block_diag([market.effect_of(ties) for ties, _ in variants], format="csr")
        self.beta = np.concatenate([market.beta / factor for _, factor in variants])
        if market.today:
            usage = np.tile(market.today.usage, self.count)
            self.alpha, self.peer_part = (
                np.tile(market.today.prices, self.count) + 2 * self.beta * usage,
                self.effect @ usage,
            )
        else:
            turned = 2 * (self.beta - np.tile(market.beta, self.count)) * np.tile(single_usage, self.count)
            self.alpha, self.peer_part = np.tile(market.alpha, self.count) + turned, np.zeros(len(self.beta))
        self.loads = Demand(self.alpha, self.beta, self.cost, self.effect).loads(self.count)

    def profits(self, price_lists: list[Vector], strength: float) -> Vector:
        """One row a price list and one column a world. NaN where the load is 1 or more."""
        holds = self.loads * strength < OVERLOAD
        effect = scaled(self.effect, np.repeat(strength * holds, self.size))
        demand = Demand(self.alpha - strength * self.peer_part, self.beta, self.cost, effect)
        rows = []
        for prices in price_lists:
            usage = demand.usage_at(np.tile(prices, self.count)).reshape(self.count, -1)
            rows.append(usage @ (prices - self.cost))
        return np.where(holds, rows, np.nan)
