"""Each vendor's P0/P1 over μ: its profit if all vendors are blind, over its profit if all set individual prices."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .. import progress
from ..arrays import Indices, Vector
from ..experiments.curve import Curve, summarise
from ..experiments.ensemble import MUS, Ensemble
from ..markets.corridor import Corridor
from ..markets.market import Market
from ..markets.rulebook import rulebook
from ..markets.rules import NO_RULES, Rule, Rules
from ..pricing.schemes import INDIVIDUAL
from .contest import game_of, seats
from .rivalry import Rivalry
from .rounds import play


def market_curves(market: Market, rivalry: Rivalry, rules: Rules = NO_RULES) -> list[Curve]:
    owner, names = seats(market, rivalry)
    book = rulebook(market, rules, lifted=tuple(Rule) if owner is None else ())
    return vendor_curves([(Ensemble.under(book), owner)], replace(rivalry, vendors=len(names)))


def vendor_curves(stacks: Iterable[tuple[Ensemble, Indices | None]], rivalry: Rivalry) -> list[Curve]:
    """One curve a vendor. A draw without a valid outcome is counted as unbounded."""
    found: dict[float, list[Vector]] = {mu: [np.empty((0, rivalry.vendors))] for mu in MUS}
    draws = 0
    for ensemble, owner in stacks:
        draws += ensemble.draws
        for mu in progress.steps(MUS, "Sweeping μ"):
            corridor, bounded = ensemble.bounded_at(mu)
            if bounded.any():
                kept = None if owner is None else owner.reshape(ensemble.draws, -1)[bounded].ravel()
                found[mu].append(_ratios(corridor, int(bounded.sum()), kept, replace(rivalry, scheme=INDIVIDUAL.key)))
    curves = []
    for vendor in range(rivalry.vendors):
        ratios = {mu: np.concatenate(parts)[:, vendor] for mu, parts in found.items()}
        rows = {mu: np.outer(values[~np.isnan(values)], [1, np.nan, np.nan]) for mu, values in ratios.items()}
        curves.append(Curve(tuple(summarise(mu, rows[mu], draws) for mu in MUS), draws))
    return curves


def _ratios(corridor: Corridor, blocks: int, owner: Indices | None, rivalry: Rivalry) -> Vector:
    """One row a draw and one column a vendor."""
    game = game_of(corridor, rivalry, owner)
    informed = (
        play(game, rivalry.dynamics, rivalry.rounds).prices if rivalry.rounds else game.settle(range(game.vendors))
    )
    if informed is None:
        return np.full((blocks, game.vendors), np.nan)
    without, knowing = (
        ((prices - game.demand.cost) * game.sales(prices)).reshape(game.vendors, blocks, -1).sum(axis=2).T
        for prices in (game.blind(), informed)
    )
    return without / np.where(knowing > 0, knowing, np.nan)
