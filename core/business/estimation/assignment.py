"""What both kinds of pilot share: the prices that the rules allow, and the coins that send each up or down."""

import numpy as np

from ...base.arrays import Indices, Mask, Vector
from ...markets.rules.rulebook import Rulebook


def allowed(rulebook: Rulebook, prices: Vector) -> Vector:
    """Return the nearest prices that the rules allow, in a fitted market.

    They are in cents where today's prices are, and never zero, which has no logarithm.
    """
    fit = rulebook.market.fit
    assert fit is not None
    today = fit.prices
    in_cents = (today >= 5) & np.isclose(today, np.round(today, 2), rtol=1e-12)
    nearest = rulebook.nearest(np.where(in_cents, np.round(prices, 2), np.round(prices, 10)))
    return np.where(nearest > 0, nearest, np.clip(today, rulebook.low, rulebook.high))


def shared_coins(rulebook: Rulebook, takes_part: Mask) -> tuple[Indices, Indices]:
    """Return the first client of each coin, and the coin of each client, among those who take part.

    Clients who must have the same change share a coin.
    """
    size = len(takes_part)
    units = np.arange(size)
    if rulebook.groups is not None:
        units = np.where(rulebook.groups >= 0, size + rulebook.groups, units)
    _, first, coins = np.unique(units[takes_part], return_index=True, return_inverse=True)
    return first, coins


def rising(order: Indices, rng: np.random.Generator) -> Mask:
    """Choose at random which coins mean a rise: one of every two neighbours in that order."""
    chosen = np.zeros(len(order), bool)
    tosses = rng.random((len(order) + 1) // 2) < 0.5
    chosen[order] = np.column_stack([tosses, ~tosses]).ravel()[: len(order)]
    return chosen


def retention_shortfall(rulebook: Rulebook, prices: Vector) -> str:
    """Return a sentence to append if the prices keep too little business. Random prices cannot obey that rule."""
    keep = rulebook.keep
    if keep is None or keep.allows(prices):
        return ""
    return (
        f" These prices keep {keep.kept(prices):.2%} of today's business, and your rule asks for {keep.share:.2%}. "
        "Smaller changes, or another seed, may keep more."
    )
