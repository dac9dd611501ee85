"""The gain of price lists in random markets. Under churn each draw also decides, many times over, who leaves."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import Vector
from ...markets.demand.outcome import Outcome
from ...pricing.plans.plan import Plan
from ..settings import Uncertainty
from .sampling import SampledMarkets, stacks
from .uncertainty import possible_markets

OUTCOMES_A_DRAW = 50
LOSS = -1e-9


@dataclass(frozen=True, eq=False)
class DrawnGains:
    """One price list's gains over the baseline, with a row a draw. NaN where usage has no equilibrium.

    Attributes:
        extra: The profit beyond the baseline's, with a column for each outcome of who leaves.
        base: The baseline's expected profit, in one column.
    """

    extra: Vector = field(repr=False)
    base: Vector = field(repr=False)

    def gains(self, running_cost: float = 0.0) -> Vector:
        """Return the gains after a running cost, as shares of the baseline's profit."""
        return (self.extra - running_cost) / np.where(self.base != 0, np.abs(self.base), np.nan)

    def is_near(self, chance: float, running_cost: float) -> bool:
        """Return whether the chance of a loss is within two standard errors of this one.

        A draw's outcomes count as one observation.
        """
        gains = self.gains(running_cost)
        losing = (gains < LOSS).mean(axis=1)[~np.isnan(gains).any(axis=1)]
        if len(losing) < 2:
            return False
        return bool(abs(losing.mean() - chance) <= 2 * losing.std(ddof=1) / np.sqrt(len(losing)))


def draw(baseline: Plan, price_lists: Sequence[Vector], uncertainty: Uncertainty, draws: int) -> list[DrawnGains]:
    """Value each price list against the baseline in random markets.

    Every list meets the same markets, and the same random numbers, whichever others are drawn with it.
    """
    rng = np.random.default_rng([uncertainty.seed, 2])
    extras = []
    bases = []
    for markets in stacks(baseline, possible_markets(baseline.rulebook, uncertainty, draws), draws):
        outcomes = [markets.outcome(prices) for prices in (*price_lists, baseline.prices)]
        if markets.churn is None:
            profits = np.array([markets.profits(outcome) for outcome in outcomes])[:, :, None]
        else:
            profits = with_departures(markets, outcomes, rng)
        extras.append(profits[:-1] - profits[-1])
        bases.append(markets.profits(outcomes[-1]))
    base = np.concatenate(bases)[:, None]
    return [DrawnGains(extra, base) for extra in np.concatenate(extras, axis=1)]


def with_departures(markets: SampledMarkets, outcomes: Sequence[Outcome], rng: np.random.Generator) -> Vector:
    """Draw who leaves, and return the profit from those who stay, by list, market and outcome.

    Contacts are at their expected usage.

    A customer has one random number for all lists, and leaves if that is below its chance. Ordinary churn is
    replaced, so what a customer earns is divided by its chance of staying at today's price.
    """
    churn = markets.churn
    assert churn is not None
    chances = np.array([markets.rows(churn.chances_in(outcome)) for outcome in outcomes])
    if_staying = [outcome.margins * markets.linear.best_response(outcome.net_prices) for outcome in outcomes]
    earned = np.array([markets.rows(profits / (1 - churn.base)) for profits in if_staying])
    profits = []
    for _ in range(OUTCOMES_A_DRAW):
        stays = rng.random(chances.shape[1:]) >= chances
        profits.append((earned * stays).sum(axis=2))
    holds = np.array([~np.isnan(markets.profits(outcome)) for outcome in outcomes])
    return np.where(holds[:, :, None], np.stack(profits, axis=2), np.nan)
