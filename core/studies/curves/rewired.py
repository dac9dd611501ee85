"""Markets with the same counts of ties as a given one, to show how much of a curve is due to those counts alone."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base import progress
from ...markets.market import Market, build_market
from ...markets.rules.rulebook import apply_rules
from ...markets.silence import answered_column, responses_in
from ...markets.weighting import forward_ties
from ...networks.generators import Recipe, draw_ties, generate
from ...networks.rewiring import rewire
from .ensemble import STACKED_CLIENTS, Ensemble
from .subject import Subject


def rewired_ensembles(subject: Subject, market: Market) -> Iterator[Ensemble]:
    """Yield the subject's rewirings, a stack at a time. `market` is that of its network, or of its first draw."""
    can_stack = apply_rules(market, subject.rules).is_open and np.ndim(market.cost) == 0
    batch = max(1, STACKED_CLIENTS // market.size) if can_stack else 1
    for first in progress.steps(range(0, subject.rewired, batch), "Rewiring"):
        draws = range(first, min(first + batch, subject.rewired))
        markets = [_rewired(_original(subject, market, draw), [subject.seed, draw, 1]) for draw in draws]
        yield Ensemble.of(markets) if can_stack else Ensemble.under(apply_rules(markets[0], subject.rules))


def first_market(subject: Subject) -> Market:
    """Return the market of the subject's network, or of its recipe's first draw, on the ties as they are."""
    network = generate(subject.source) if isinstance(subject.source, Recipe) else subject.source
    return build_market(network, replace(subject.assumptions, mu=None))


def _original(subject: Subject, first: Market, draw: int) -> Market:
    """Return the market that a draw rewires. The draws of a recipe take turns."""
    if not isinstance(subject.source, Recipe) or subject.draws == 1:
        return first
    network = replace(first.network, ties=draw_ties(subject.source, draw % subject.draws))
    return build_market(network, first.assumptions)


def _rewired(market: Market, seed: list[int]) -> Market:
    """Return the market on rewired ties. A load that is set keeps the strength that it gave the real ones."""
    ties = rewire(forward_ties(market.network), np.random.default_rng(seed))
    assumptions = market.assumptions
    if not assumptions.calibrate:
        assumptions = replace(assumptions, load=None, strength=market.strength)
    elif market.peer_share <= 1:
        assumptions = replace(assumptions, load=None, peer_share=market.peer_share)
    network = market.network
    if assumptions.fill_in:  # pointing an undirected network leaves some clients with no provider, but not silent
        marks = np.where(responses_in(network).answered, "yes", "no")
        network = network.with_clients(**{answered_column(network) or "answered": marks})
    return build_market(network.with_directed_ties(ties), assumptions)
