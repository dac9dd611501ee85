"""Markets whose influence can be turned round: G(μ) = (1 − μ) G_forward + μ G_reversed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ...base import checks, progress
from ...base.arrays import Mask
from ...base.limits import LOCAL, Limits
from ...markets.assumptions import Assumptions
from ...markets.demand.linear import OVERLOAD, LinearDemand, stack
from ...markets.market import Market, build_market
from ...markets.rules.overload import is_priceable
from ...markets.rules.price_bounds import PriceBounds
from ...markets.rules.rulebook import Rulebook, apply_rules
from ...markets.rules.rules import NO_RULES, Rule, Rules
from ...networks.generators import Recipe, draw_ties
from ...networks.network import Network, bare_clients, numbered_ids

MUS = tuple(step / 10 for step in range(11))
# Stacks of about this many clients are large enough to hide Python's overhead and small enough for the CPU's cache.
STACKED_CLIENTS = 25_000


@dataclass(frozen=True, eq=False)
class Ensemble:
    """A number of equal-sized markets (`draws`) stacked in one, with the effects of their ties in both directions.

    Under rules there is one draw, and `rulebook` holds them.
    """

    forward: LinearDemand
    reversed_effect: sparse.csr_array
    draws: int
    rulebook: Rulebook | None = None

    @classmethod
    def of(cls, markets: list[Market]) -> "Ensemble":
        """Stack markets of one size."""
        forward = []
        backward = []
        for market in markets:
            forward_effect, reversed_effect = market.effects_at_ends()
            forward.append(market.variant(effect=forward_effect))
            backward.append(reversed_effect)
        return cls(stack(forward), sparse.block_diag(backward, format="csr"), len(markets))

    @classmethod
    def under(cls, rulebook: Rulebook) -> "Ensemble":
        """Return the ensemble of one market with its rules."""
        return replace(cls.of([rulebook.market]), rulebook=None if rulebook.is_open else rulebook)

    @cached_property
    def _always_bounded(self) -> bool:
        """Whether every draw is bounded at every μ. The load is convex in μ, so it is highest at one of the ends."""
        ends = (self.forward, self.forward.variant(effect=self.reversed_effect))
        return all(np.all(end.loads(self.draws) < OVERLOAD) for end in ends)

    def bounded_at(self, mu: float) -> tuple[PriceBounds, Mask]:
        """Return the stack at μ without the draws whose profit has no bound, and which draws remain."""
        base = self.forward
        demand = base.variant(effect=(1 - mu) * base.effect + mu * self.reversed_effect)
        if self.rulebook:
            price_bounds = _under_rules(self.rulebook, demand)
            return price_bounds, np.array([is_priceable(self.rulebook.market, price_bounds)])
        bounded = np.ones(self.draws, bool) if self._always_bounded else demand.loads(self.draws) < OVERLOAD
        if bounded.any() and not bounded.all():
            keep = np.repeat(bounded, base.size // self.draws)
            demand = LinearDemand(base.alpha[keep], base.beta[keep], base.cost, demand.effect[keep][:, keep])
        return PriceBounds.of(demand), bounded


def _under_rules(rulebook: Rulebook, linear_demand: LinearDemand) -> PriceBounds:
    """Return the rulebook's price bounds on a demand with other ties.

    Churn and contracts are stated from today's usage, so under them the market is fitted again to the new ties.
    """
    if not rulebook.demand.is_linear or Rule.CONTRACT in rulebook.in_force:
        linear_demand = rulebook.market.refitted(linear_demand.effect)
    demand = rulebook.demand_of(linear_demand)
    retention = rulebook.keep and replace(rulebook.keep, demand=demand)
    return PriceBounds(demand, rulebook.low, rulebook.high, rulebook.step, rulebook.today, retention, rulebook.groups)


def generated_ensembles(
    recipe: Recipe, assumptions: Assumptions, draws: int, limits: Limits = LOCAL, rules: Rules = NO_RULES
) -> Iterator[Ensemble]:
    """Yield the recipe's first draws, a stack at a time. A set load applies to each draw at μ = 0."""
    checks.whole("The number of draws", draws, 1)
    recipe.check(limits)
    limits.check_draws(draws, recipe.size)
    assumptions = replace(assumptions, mu=None)
    clients = bare_clients(numbered_ids(recipe.size))
    batch = max(1, STACKED_CLIENTS // recipe.size) if rules == NO_RULES else 1
    for first in progress.steps(range(0, draws, batch), "Sweeping random networks"):
        networks = [Network(clients, draw_ties(recipe, draw)) for draw in range(first, min(first + batch, draws))]
        markets = [build_market(network, assumptions) for network in networks]
        if rules == NO_RULES:
            yield Ensemble.of(markets)
        else:
            yield Ensemble.under(apply_rules(markets[0], rules))
