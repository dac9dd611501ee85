"""Markets that could be the true one, if the elasticity, the peer share and the ties are not as assumed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import scipy
from scipy import sparse

from .. import progress
from ..arrays import Mask, Vector
from ..declaration import SEEDS, Checked, setting
from ..linalg.radius import spectral_radii
from ..linalg.systems import scaled
from ..markets.linear import OVERLOAD, LinearDemand, stack
from ..markets.market import Market
from ..markets.measurement import Measurement, usable_share
from ..markets.outcome import Outcome
from ..networks.network import tie_matrix
from ..pricing.plan import Plan

# In clients plus ties: the size of one stack of markets.
STACK = 300_000
_SHARE: dict[str, Any] = {"low": 0, "high": 1, "slider": 1, "step": 0.05, "percent": True}


@dataclass(frozen=True)
class Uncertainty(Checked):
    """How wrong the assumptions may be in each draw of the stress test."""

    elasticity_error: float = setting(0.25, "Elasticity off by up to", **{**_SHARE, "high": 0.9, "slider": 0.9})
    peer_share_error: float = setting(
        1.0,
        "Peer share off by up to",
        "As a share of the assumed one. At 100%, anything from none to double.",
        **_SHARE,
    )
    missing: float = setting(0.1, "Listed ties that do not exist", **_SHARE)
    unlisted: float = setting(0.1, "Ties that are not listed", "As a share of those that are.", **_SHARE)
    noise: float = setting(
        0.3, "Noise in the weights", "The deviation of a lognormal factor.", **{**_SHARE, "high": 2, "usual": (0, 1)}
    )
    caution: float = setting(
        0.5,
        "Cautious start",
        "The search for a cautious plan starts from this share of the assumed strength.",
        **_SHARE,
    )
    draws: int = setting(30, "Draws", name="stress_draws", flag="--draws", low=1, high=1000, limit="draws", step=10)
    seed: int = setting(0, "Seed", name="stress_seed", flag="", low=0, usual=SEEDS)


def replaced_by(measured: Measurement) -> list[str]:
    """The settings of `Uncertainty` that a measurement's own errors take the place of."""
    return [f"{name}_error" for name in ("elasticity", "peer_share") if getattr(measured, name)]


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


@dataclass(frozen=True, eq=False)
class Truth:
    """One possible market: factors on the assumed elasticity and strength, and other ties if they differ.

    A `peer_share` stands in for the strength, since no factor moves a share of zero.
    """

    elasticity: float = 1.0
    strength: float = 1.0
    ties: sparse.csr_array | None = None
    peer_share: float | None = None


def sampled_truths(
    ties: sparse.csr_array, uncertainty: Uncertainty, draws: int, measured: Measurement
) -> Iterator[Truth]:
    """Elasticity and strength vary together (a Latin hypercube), and so do the ties.

    What is assumed varies evenly over its range. What is measured follows its estimate's joint normal distribution.
    """
    rng = np.random.default_rng(uncertainty.seed)
    first, second = ((rng.permutation(draws) + rng.random(draws)) / draws for _ in range(2))
    elasticities = 1 + uncertainty.elasticity_error * (2 * first - 1)
    strengths = 1 + uncertainty.peer_share_error * (2 * second - 1)
    shares: list[float | None] = [None] * draws
    if own := measured.elasticity:
        elasticities = np.maximum(1 + scipy.special.ndtri(first) * own.error / own.value, 0.05)
    if own := measured.peer_share:
        scores = measured.correlation * scipy.special.ndtri(first) + np.sqrt(
            1 - measured.correlation**2
        ) * scipy.special.ndtri(second)
        shares = [usable_share(own.value + own.error * score) for score in scores]
    for elasticity, strength, share in zip(elasticities, strengths, shares, strict=True):
        yield Truth(elasticity, strength, perturbed_ties(ties, uncertainty, rng), share)


def profits_in(baseline: Plan, truths: Iterable[Truth], count: int, price_lists: Sequence[Vector]) -> Vector:
    """One row a price list and one column for each of `count` truths. NaN where usage has no equilibrium."""
    market, left = baseline.market, iter(truths)
    batch = max(1, STACK // (market.size + market.effect.nnz))
    stacks = (
        SampledMarkets(baseline, list(islice(left, batch)))
        for _ in progress.steps(range(0, count, batch), "Trying other markets")
    )
    return np.concatenate([[each.profits(each.outcome(prices)) for prices in price_lists] for each in stacks], axis=1)


def _effect(market: Market, truth: Truth) -> sparse.csr_array:
    if market.today and truth.peer_share is not None:
        return market.today.effect(market.network.ties if truth.ties is None else truth.ties, truth.peer_share)
    return (market.effect if truth.ties is None else market.effect_of(truth.ties)) * truth.strength


class SampledMarkets:
    """Several possible markets stacked in one.

    What was observed stays true in all of them. A calibrated market is fitted again, so today's prices still give
    today's usage. In any other, a change of elasticity turns demand around the baseline's usage.
    """

    def __init__(self, baseline: Plan, truths: Sequence[Truth]) -> None:
        self.baseline = baseline
        self.count = len(truths)
        market = baseline.market
        lines = [market.supposing(_effect(market, truth), truth.elasticity, baseline.usage) for truth in truths]
        ceiling = baseline.book.demand.ceiling
        self.demand = stack(lines).variant(ceiling=None if ceiling is None else self.tiled(ceiling))

    def tiled(self, values: Vector) -> Vector:
        """One copy for each market."""
        return np.tile(values, self.count)

    @cached_property
    def holds(self) -> Mask:
        """Where usage settles: in a fit among all who may buy, and otherwise among those without a ceiling."""
        if self.demand.plainly_settles:
            return np.ones(self.count, bool)
        ceilings = self.tiled(self.baseline.book.ceiling)
        counted = 1.0 * (ceilings > 0 if self.baseline.market.today else np.isinf(ceilings))
        return spectral_radii(scaled(self.demand.response.coupling, counted, counted), self.count, OVERLOAD) < OVERLOAD

    @cached_property
    def solvable(self) -> LinearDemand:
        """The stack without the ties of the markets that do not hold."""
        if self.holds.all():
            return self.demand
        return self.demand.variant(
            effect=scaled(self.demand.effect, np.repeat(1.0 * self.holds, self.baseline.market.size))
        )

    def outcome(self, prices: Vector) -> Outcome:
        """Of the same prices in every market."""
        tiled = self.tiled(prices)
        return Outcome(self.solvable, tiled, self.solvable.usage_at(tiled, self.demand.usual))

    def rows(self, values: Vector) -> Vector:
        """One row a market."""
        return values.reshape(self.count, -1)

    def profits(self, outcome: Outcome) -> Vector:
        """One for each market, and NaN where it does not hold."""
        return np.where(self.holds, self.rows(outcome.profits).sum(axis=1), np.nan)
