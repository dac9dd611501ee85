"""The guard that keeps likely ties from taking a market to the edge of overload, where a small error costs most."""

from dataclasses import replace

from scipy import sparse

from ..base.arrays import Vector
from .demand.linear import OVERLOAD, LinearDemand
from .filling import LikelyTies, Weighting


def guarded(
    likely: LikelyTies, ties: sparse.csr_array, weighted: Weighting, strength: float, beta: Vector
) -> LikelyTies:
    """Return the likely ties, weakened if need be so that a load below 1 goes at most halfway to 1.

    The load is convex in their weights, so it is enough to scale them once.
    """
    if not likely.count:
        return likely
    effect = weighted(ties) * strength
    filled = LinearDemand(beta, beta, 0, effect + likely.effect(weighted) * strength)
    if filled.load_is_plainly_below(1 / 2):
        return likely
    load_without = LinearDemand(beta, beta, 0, effect).load
    halfway = (1 + load_without) / 2
    if load_without >= OVERLOAD or filled.load_is_plainly_below(halfway) or filled.load <= halfway:
        return likely
    damping = (1 - load_without) / (2 * (filled.load - load_without))
    return replace(likely, weights=likely.weights * damping, damping=damping)
