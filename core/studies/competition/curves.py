"""Each vendor's P0/P1 over μ: its profit if all vendors are blind, over its profit if all set individual prices."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...base import progress
from ...base.arrays import Indices, Vector
from ...markets.market import Market
from ...markets.rules.price_bounds import PriceBounds
from ...markets.rules.rules import NO_RULES, Rules
from ...pricing.schemes import INDIVIDUAL
from ..curves.curve import Curve, summarise
from ..curves.ensemble import MUS, Ensemble
from .contest import assign_vendors, competition_rulebook, make_game
from .rounds import Game, play
from .structure import MarketStructure


def market_curves(market: Market, structure: MarketStructure, rules: Rules = NO_RULES) -> list[Curve]:
    """Return one curve a vendor, for one market."""
    owner, names = assign_vendors(market, structure)
    rulebook = competition_rulebook(market.without_mu(), rules, locked_in=owner is not None)
    return vendor_curves([(Ensemble.under(rulebook), owner)], replace(structure, vendors=len(names)))


def vendor_curves(stacks: Iterable[tuple[Ensemble, Indices | None]], structure: MarketStructure) -> list[Curve]:
    """Return one curve a vendor, as a mean over the draws. A draw without a valid outcome is counted as unbounded."""
    ratios_by_mu: dict[float, list[Vector]] = {mu: [np.empty((0, structure.vendors))] for mu in MUS}
    draws = 0
    for ensemble, owner in stacks:
        draws += ensemble.draws
        for mu in progress.steps(MUS, "Sweeping μ"):
            price_bounds, bounded = ensemble.bounded_at(mu)
            if bounded.any():
                bounded_owner = None if owner is None else owner.reshape(ensemble.draws, -1)[bounded].ravel()
                ratios_by_mu[mu].append(
                    _ratios(price_bounds, int(bounded.sum()), bounded_owner, replace(structure, scheme=INDIVIDUAL.key))
                )
    curves = []
    for vendor in range(structure.vendors):
        ratios = {mu: np.concatenate(parts)[:, vendor] for mu, parts in ratios_by_mu.items()}
        rows = {mu: np.outer(values[~np.isnan(values)], [1, np.nan, np.nan]) for mu, values in ratios.items()}
        curves.append(Curve(tuple(summarise(mu, rows[mu], draws) for mu in MUS), draws))
    return curves


def _ratios(price_bounds: PriceBounds, blocks: int, owner: Indices | None, structure: MarketStructure) -> Vector:
    """Return P0/P1, with one row a draw and one column a vendor."""
    game = make_game(price_bounds, structure, owner)
    if structure.rounds:
        informed: Vector | None = play(game, structure.dynamics, structure.rounds).prices
    else:
        informed = game.settle(range(game.vendors))
    if informed is None:
        return np.full((blocks, game.vendors), np.nan)
    blind_profits = _profits_by_draw(game, game.blind(), blocks)
    informed_profits = _profits_by_draw(game, informed, blocks)
    return blind_profits / np.where(informed_profits > 0, informed_profits, np.nan)


def _profits_by_draw(game: Game, prices: Vector, blocks: int) -> Vector:
    by_client = (prices - game.demand.cost) * game.sales(prices)
    return by_client.reshape(game.vendors, blocks, -1).sum(axis=2).T
