"""Price lists valued in markets that could be the true one, many markets at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np
from scipy import sparse

from ...base import progress
from ...base.arrays import Mask, Vector
from ...linalg.radius import spectral_radii
from ...linalg.systems import scaled
from ...markets.demand.churn import Churn
from ...markets.demand.churning import with_churn
from ...markets.demand.demand import Demand
from ...markets.demand.linear import OVERLOAD, LinearDemand, stack
from ...markets.demand.outcome import Outcome
from ...markets.market import Market
from ...pricing.plans.plan import Plan
from .uncertainty import PossibleMarket

# In clients plus ties: the size of one stack of markets.
STACK = 300_000


class SampledMarkets:
    """Several possible markets stacked in one.

    What was observed stays true in all of them. A calibrated market is fitted again, so today's prices still give
    today's usage. In any other, a change of elasticity turns demand around the baseline's usage.
    """

    def __init__(self, baseline: Plan, truths: Sequence[PossibleMarket]) -> None:
        self.baseline = baseline
        self.count = len(truths)
        self.line = stack([_line(baseline, truth) for truth in truths])
        self.churn = self._stacked_churn(truths)
        self.demand = with_churn(self.line, self.churn)

    def _stacked_churn(self, truths: Sequence[PossibleMarket]) -> Churn | None:
        market = self.baseline.market
        churn = market.churn
        if churn is None:
            return None
        slopes = [float(churn.slope) if truth.churn_slope is None else truth.churn_slope for truth in truths]
        return Churn(self.tiled(churn.prices), self.tiled(churn.base), np.repeat(slopes, market.size))

    def tiled(self, values: Vector) -> Vector:
        """One copy for each market."""
        return np.tile(values, self.count)

    def rows(self, values: Vector) -> Vector:
        """One row a market."""
        return values.reshape(self.count, -1)

    @cached_property
    def holds(self) -> Mask:
        """Where usage settles: in a fit among all who may buy, and otherwise among those without a ceiling.

        Under churn that depends on the prices, and shows in each outcome.
        """
        if not self.demand.is_linear or self.line.plainly_settles:
            return np.ones(self.count, bool)
        ceilings = np.full(self.line.size, np.inf) if self.line.ceiling is None else self.line.ceiling
        counted = 1.0 * (ceilings > 0 if self.baseline.market.fit else np.isinf(ceilings))
        return spectral_radii(scaled(self.line.response.coupling, counted, counted), self.count, OVERLOAD) < OVERLOAD

    @cached_property
    def solvable(self) -> Demand:
        """The stack without the ties of the markets that do not hold."""
        if self.holds.all():
            return self.demand
        kept = np.repeat(1.0 * self.holds, self.baseline.market.size)
        return self.demand.variant(effect=scaled(self.demand.effect, kept))

    def outcome(self, prices: Vector) -> Outcome:
        """Of the same prices in every market."""
        tiled = self.tiled(prices)
        return Outcome(self.solvable, tiled, self.solvable.usage_at(tiled, self.demand.fitted_usage))

    def profits(self, outcome: Outcome) -> Vector:
        """One for each market, and NaN where it does not hold."""
        return np.where(self.holds, self.rows(outcome.profits).sum(axis=1), np.nan)


def stacks(baseline: Plan, truths: Iterable[PossibleMarket], count: int) -> Iterator[SampledMarkets]:
    """`count` truths, as many at a time as fit."""
    market = baseline.market
    left = iter(truths)
    batch = max(1, STACK // (market.size + market.effect.nnz))
    for _ in progress.steps(range(0, count, batch), "Trying other markets"):
        yield SampledMarkets(baseline, list(islice(left, batch)))


def profits_in(baseline: Plan, truths: Iterable[PossibleMarket], count: int, price_lists: Sequence[Vector]) -> Vector:
    """One row a price list and one column for each of `count` truths. NaN where usage has no equilibrium."""
    parts = [
        [markets.profits(markets.outcome(prices)) for prices in price_lists]
        for markets in stacks(baseline, truths, count)
    ]
    return np.concatenate(parts, axis=1)


def gain(profit: Vector, base: Vector) -> Vector:
    """As a share of the baseline's profit, and NaN where that is 0."""
    return (profit - base) / np.where(base != 0, np.abs(base), np.nan)


def _line(baseline: Plan, truth: PossibleMarket) -> LinearDemand:
    rulebook = baseline.rulebook
    line = rulebook.holding(
        rulebook.market.supposing(_effect(rulebook.market, truth), truth.elasticity, baseline.usage)
    )
    if truth.headroom is None or line.fitted_usage is None:
        return replace(line, ceiling=rulebook.demand.ceiling)
    return replace(line, ceiling=np.minimum(rulebook.ceiling, (1 + truth.headroom) * line.fitted_usage))


def _effect(market: Market, truth: PossibleMarket) -> sparse.csr_array:
    if market.fit and truth.peer_share is not None:
        return market.effect_of(market.forward_ties if truth.ties is None else truth.ties, truth.peer_share)
    return (market.effect if truth.ties is None else market.effect_of(truth.ties)) * truth.strength
