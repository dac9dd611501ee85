"""Profit at risk: what individual prices lose if one client stops buying and all others are priced again."""

from dataclasses import dataclass

import numpy as np

from ...base import progress
from ...base.arrays import Indices, Vector
from ...markets.demand.demand import Demand
from ...markets.rules.overload import is_priceable
from ...markets.rules.price_bounds import PriceBounds
from ...markets.rules.rulebook import Rulebook
from ...networks import centralities
from ...pricing.individual import best_prices
from ...pricing.plans.plan import Plan

# Up to this size, one dense inverse gives every client's figure in the paper's market.
MAX_DENSE_CLIENTS = 1_500
CANDIDATES = 24
CANDIDATES_IN_A_CROWD = 6
MAX_CLIENTS_WITH_ALL_CANDIDATES = 20_000


@dataclass(frozen=True, eq=False)
class Ranking:
    """Clients in order of falling profit at risk, with their ranks by centrality and by degree among all `listed`."""

    clients: Indices
    at_risk: Vector
    centrality_ranks: Indices
    degree_ranks: Indices
    listed: int

    @property
    def is_complete(self) -> bool:
        """Whether it has every client, and not only the leading candidates."""
        return len(self.clients) == self.listed


def profit_at_risk(rulebook: Rulebook, client: int) -> float | None:
    """Return one client's profit at risk, or None if profit is unbounded."""
    if not is_priceable(rulebook.market, rulebook):
        return None
    return float(_losses(rulebook, np.array([client]))[0])


def all_at_risk(rulebook: Rulebook) -> Vector | None:
    """Return every client's profit at risk, or None where that would take a solve for each."""
    market = rulebook.market
    if market.size > MAX_DENSE_CLIENTS or not is_priceable(market, rulebook) or not _has_closed_form(rulebook):
        return None
    effect = market.effect.toarray()
    inverse = np.linalg.inv(np.diag(2 * market.beta) - (effect + effect.T) / 2)
    return market.optimal_usage**2 / np.diag(inverse)


def who_matters_most(plan: Plan) -> Ranking:
    """Rank clients by their profit at risk.

    Where that takes a solve for each, the candidates are those who earn the vendor most, counting what their
    protection brings from others.
    """
    rulebook = plan.rulebook
    market = plan.market
    clients = np.flatnonzero(rulebook.listed)
    at_risk = all_at_risk(rulebook)
    if at_risk is None:
        count = CANDIDATES if market.size <= MAX_CLIENTS_WITH_ALL_CANDIDATES else CANDIDATES_IN_A_CROWD
        earnings = plan.outcome.profits + plan.usage * plan.credit
        clients = clients[np.argsort(-earnings[clients], kind="stable")[:count]]
        at_risk = _losses(rulebook, clients)
    order = np.argsort(-np.round(at_risk / max(abs(plan.profit), 1e-300), 12), kind="stable")
    measures = (market.centrality, centralities.degree(market.network))
    places = [ranks(values, rulebook)[clients[order]] for values in measures]
    return Ranking(clients[order], at_risk[order], places[0], places[1], int(rulebook.listed.sum()))


def _has_closed_form(rulebook: Rulebook) -> bool:
    """Return whether the loss is x²/(S⁻¹)_ii: there are no rules, and no client's going makes another unprofitable."""
    return rulebook.is_open and bool(np.all(rulebook.market.half_margin > 0))


def _losses(rulebook: Rulebook, clients: Indices) -> Vector:
    market = rulebook.market
    everybody = np.arange(market.size)
    with_all = None if rulebook.is_open else _best_profit(rulebook.demand, rulebook)
    losses = []
    for client in progress.steps(clients.tolist(), "Pricing without each client"):
        others = everybody != client
        if with_all is not None:
            demand = rulebook.demand.variant(ceiling=np.where(others, rulebook.ceiling, 0))
            loss = with_all - _best_profit(demand, rulebook)
            losses.append(loss if abs(loss) > 1e-8 * abs(with_all) else 0.0)
        elif _has_closed_form(rulebook):
            inverse_column = market.symmetric_response.solve((~others).astype(float))
            losses.append(market.optimal_usage[client] ** 2 / inverse_column[client])
        else:
            usage_without_it = market.symmetric_response.solve_nonnegative(market.half_margin, others)
            losses.append(max(float(market.half_margin @ (market.optimal_usage - usage_without_it)), 0.0))
    return np.array(losses, float)


def _best_profit(demand: Demand, rulebook: Rulebook) -> float:
    """Return the profit of the best individual prices within the rulebook's price bounds."""
    prices = best_prices(PriceBounds(demand, rulebook.low, rulebook.high)).prices
    return demand.outcome(prices).profit


def ranks(values: Vector, rulebook: Rulebook) -> Indices:
    """Return 1 more than the number of listed clients with a higher value."""
    rising = np.sort(values[rulebook.listed])
    return len(rising) + 1 - np.searchsorted(rising, values + 1e-9 * np.abs(values), side="right")
