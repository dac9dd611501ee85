"""Markets that could be the true one, if the elasticity, the peer share and the ties are not as assumed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy
from scipy import sparse

from ...base.arrays import Vector
from ...markets.measured.measured_churn import measured_churn
from ...markets.measured.measurement import usable_share
from ...markets.rules.rulebook import Rulebook
from ...networks.network import tie_matrix
from ..settings import Uncertainty

# Unless churn is measured, a draw's k lies between the assumed one divided and multiplied by this.
CHURN_FACTOR = 2.0


def unused_settings(rulebook: Rulebook) -> list[str]:
    """Name the settings of `Uncertainty` that a measurement's errors replace, or that have nothing to vary."""
    names = [f"{name}_error" for name in ("elasticity", "peer_share") if getattr(rulebook.market.measured, name)]
    if rulebook.rules.headroom is None or rulebook.market.fit is None:
        names.append("growth_error")
    return names


def perturbed_ties(ties: sparse.csr_array, uncertainty: Uncertainty, rng: np.random.Generator) -> sparse.csr_array:
    """Draw the true ties once: some removed, some added at random, and all with noise of mean 1."""
    listed = ties.tocoo()
    size = ties.shape[0]
    extra = round(uncertainty.unlisted * listed.nnz)
    if not listed.nnz:
        return ties
    sources, targets = (np.append(ends, rng.integers(size, size=extra)) for ends in (listed.row, listed.col))
    weights = np.append(listed.data * (rng.random(listed.nnz) >= uncertainty.missing), rng.choice(listed.data, extra))
    weights *= rng.lognormal(-(uncertainty.noise**2) / 2, uncertainty.noise, len(weights))
    real = (weights > 0) & (sources != targets)
    return tie_matrix(size, sources[real], targets[real], weights[real])


@dataclass(frozen=True, eq=False)
class PossibleMarket:
    """One possible market: factors on the assumed elasticity and strength, and other ties if they differ.

    A `peer_share` stands in for the strength, since no factor moves a share of zero. A `churn_slope` is the true k,
    and a `headroom` a further ceiling on growth.
    """

    elasticity: float = 1.0
    strength: float = 1.0
    ties: sparse.csr_array | None = None
    peer_share: float | None = None
    churn_slope: float | None = None
    headroom: float | None = None


def possible_markets(
    rulebook: Rulebook, uncertainty: Uncertainty, draws: int, *, vary_ties: bool = True
) -> Iterator[PossibleMarket]:
    """Yield one possible market a draw.

    Elasticity, strength, churn and headroom vary together (a Latin hypercube), and so do the ties.

    What is assumed varies evenly over its range. What is measured follows its estimate's joint normal distribution.
    """
    rng = np.random.default_rng(uncertainty.seed)
    measured = rulebook.market.measured
    first = _stratified_uniforms(rng, draws)
    second = _stratified_uniforms(rng, draws)
    elasticities = 1 + uncertainty.elasticity_error * (2 * first - 1)
    strengths = 1 + uncertainty.peer_share_error * (2 * second - 1)
    shares: list[float | None] = [None] * draws
    if estimate := measured.elasticity:
        in_use = rulebook.market.assumptions.elasticity
        elasticities = np.maximum(estimate.value / in_use + scipy.special.ndtri(first) * estimate.error / in_use, 0.05)
    if estimate := measured.peer_share:
        shared = measured.correlation * scipy.special.ndtri(first)
        independent = np.sqrt(1 - measured.correlation**2) * scipy.special.ndtri(second)
        scores = shared + independent
        shares = [usable_share(estimate.value + estimate.error * score) for score in scores]
    renewal_draws = _draw_churn_and_headroom(rulebook, uncertainty, draws)
    for elasticity, strength, share, scenario in zip(elasticities, strengths, shares, renewal_draws, strict=True):
        ties = perturbed_ties(rulebook.market.forward_ties, uncertainty, rng) if vary_ties else None
        yield replace(scenario, elasticity=elasticity, strength=strength, ties=ties, peer_share=share)


def sampled_ties(rulebook: Rulebook, uncertainty: Uncertainty, draws: int) -> Iterator[PossibleMarket]:
    """Yield markets with the ties of the same draws, and with all else as assumed."""
    return (PossibleMarket(ties=scenario.ties) for scenario in possible_markets(rulebook, uncertainty, draws))


def _draw_churn_and_headroom(rulebook: Rulebook, uncertainty: Uncertainty, draws: int) -> Iterator[PossibleMarket]:
    """Yield each draw's churn and headroom. They have separate random numbers, so the other parts stay as they are."""
    rng = np.random.default_rng([uncertainty.seed, 1])
    churn = rulebook.market.churn
    measured = measured_churn(rulebook.market.assumptions)
    headroom = rulebook.rules.headroom
    for steeper, lacking in zip(_stratified_uniforms(rng, draws), _stratified_uniforms(rng, draws), strict=True):
        scenario = PossibleMarket()
        if measured is not None:
            slope = measured.slope.value + measured.slope.error * scipy.special.ndtri(steeper)
            scenario = replace(scenario, churn_slope=max(slope, 0.0))
        elif churn is not None:
            scenario = replace(scenario, churn_slope=float(churn.slope) * CHURN_FACTOR ** (2 * steeper - 1))
        if headroom is not None and uncertainty.growth_error:
            scenario = replace(scenario, headroom=headroom * (1 - uncertainty.growth_error * lacking))
        yield scenario


def _stratified_uniforms(rng: np.random.Generator, draws: int) -> Vector:
    """Draw one number in each of so many equal parts of the range from 0 to 1, in a random order."""
    return (rng.permutation(draws) + rng.random(draws)) / draws
