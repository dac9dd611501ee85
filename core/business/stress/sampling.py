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

    def __init__(self, baseline: Plan, scenarios: Sequence[PossibleMarket]) -> None:
        self.baseline = baseline
        self.count = len(scenarios)
        self.linear = stack([_linear_demand(baseline, scenario) for scenario in scenarios])
        self.churn = self._stacked_churn(scenarios)
        self.demand = with_churn(self.linear, self.churn)

    def _stacked_churn(self, scenarios: Sequence[PossibleMarket]) -> Churn | None:
        market = self.baseline.market
        churn = market.churn
        if churn is None:
            return None
        slopes = [
            float(churn.slope) if scenario.churn_slope is None else scenario.churn_slope for scenario in scenarios
        ]
        return Churn(self.tiled(churn.prices), self.tiled(churn.base), np.repeat(slopes, market.size))

    def tiled(self, values: Vector) -> Vector:
        """Repeat the values, with one copy for each market."""
        return np.tile(values, self.count)

    def rows(self, values: Vector) -> Vector:
        """Reshape stacked values into one row a market."""
        return values.reshape(self.count, -1)

    @cached_property
    def holds(self) -> Mask:
        """The markets in which usage settles: in a fit among all who may buy, else among those with no ceiling.

        Under churn that depends on the prices, and shows in each outcome.
        """
        if not self.demand.is_linear or self.linear.plainly_settles:
            return np.ones(self.count, bool)
        ceilings = np.full(self.linear.size, np.inf) if self.linear.ceiling is None else self.linear.ceiling
        counted = 1.0 * (ceilings > 0 if self.baseline.market.fit else np.isinf(ceilings))
        return spectral_radii(scaled(self.linear.response.coupling, counted, counted), self.count, OVERLOAD) < OVERLOAD

    @cached_property
    def solvable(self) -> Demand:
        """The stack without the ties of the markets that do not hold."""
        if self.holds.all():
            return self.demand
        kept = np.repeat(1.0 * self.holds, self.baseline.market.size)
        return self.demand.variant(effect=scaled(self.demand.effect, kept))

    def outcome(self, prices: Vector) -> Outcome:
        """Return the outcome of the same prices in every market."""
        tiled = self.tiled(prices)
        return Outcome(self.solvable, tiled, self.solvable.usage_at(tiled, self.demand.fitted_usage))

    def profits(self, outcome: Outcome) -> Vector:
        """Return each market's profit, and NaN where the model does not hold."""
        return np.where(self.holds, self.rows(outcome.profits).sum(axis=1), np.nan)


def stacks(baseline: Plan, scenarios: Iterable[PossibleMarket], count: int) -> Iterator[SampledMarkets]:
    """Yield `count` possible markets in stacks, as many at a time as fit."""
    market = baseline.market
    remaining = iter(scenarios)
    batch = max(1, STACK // (market.size + market.effect.nnz))
    for _ in progress.steps(range(0, count, batch), "Trying other markets"):
        yield SampledMarkets(baseline, list(islice(remaining, batch)))


def profits_in(
    baseline: Plan, scenarios: Iterable[PossibleMarket], count: int, price_lists: Sequence[Vector]
) -> Vector:
    """Return profits, with a row a price list and a column for each of `count` possible markets.

    A profit is NaN where usage has no equilibrium.
    """
    parts = [
        [markets.profits(markets.outcome(prices)) for prices in price_lists]
        for markets in stacks(baseline, scenarios, count)
    ]
    return np.concatenate(parts, axis=1)


def gain(profit: Vector, base: Vector) -> Vector:
    """Return the extra profit as a share of the baseline's, and NaN where that is 0."""
    return (profit - base) / np.where(base != 0, np.abs(base), np.nan)


def _linear_demand(baseline: Plan, scenario: PossibleMarket) -> LinearDemand:
    rulebook = baseline.rulebook
    linear = rulebook.holding(
        rulebook.market.supposing(_effect(rulebook.market, scenario), scenario.elasticity, baseline.usage)
    )
    if scenario.headroom is None or linear.fitted_usage is None:
        return replace(linear, ceiling=rulebook.demand.ceiling)
    return replace(linear, ceiling=np.minimum(rulebook.ceiling, (1 + scenario.headroom) * linear.fitted_usage))


def _effect(market: Market, scenario: PossibleMarket) -> sparse.csr_array:
    if market.fit and scenario.peer_share is not None:
        return market.effect_of(market.forward_ties if scenario.ties is None else scenario.ties, scenario.peer_share)
    return (market.effect if scenario.ties is None else market.effect_of(scenario.ties)) * scenario.strength
