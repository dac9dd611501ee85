"""From ties to the effect matrix G."""

import numpy as np
from scipy import sparse

from ..base.arrays import Vector
from ..linalg.systems import scaled
from ..networks.network import Network, tie_matrix
from .filling import LikelyTies, Weighting


def weigh(ties: sparse.csr_array, weights: str) -> sparse.csr_array:
    """Return G at strength 1. A tie from s to t is G[t, s], and with `share` each row sums to 1."""
    if weights == "raw":
        return ties.T.tocsr()
    ones = np.ones(ties.shape[0])
    return weigh_to_total(ties, ones, ones)


def weigh_to_total(ties: sparse.csr_array, usage: Vector, totals: Vector) -> sparse.csr_array:
    """Return G with each row scaled so that G · usage = totals. A row that reaches no usage is zero."""
    effect = ties.T.tocsr()
    reached = effect @ usage
    factors = np.divide(totals, reached, out=np.zeros(len(totals)), where=reached > 0)
    return scaled(effect, factors)


def mix_directions(
    ties: sparse.csr_array, mu: float | None, weighted: Weighting, likely: LikelyTies | None = None
) -> sparse.csr_array:
    """Return G(μ) = (1 − μ) G_forward + μ G_reversed. Each side is weighted on its own, so the second is not Gᵀ."""
    if not mu:
        return forward_effect(ties, weighted, likely)
    return (1 - mu) * forward_effect(ties, weighted, likely) + mu * reversed_effect(ties, weighted, likely)


def forward_effect(ties: sparse.csr_array, weighted: Weighting, likely: LikelyTies | None) -> sparse.csr_array:
    """Return G at μ = 0, with the rows of silent clients filled in if there are likely ties."""
    if likely is None or not likely.count:
        return weighted(ties)
    return weighted(ties) + likely.effect(weighted)


def reversed_effect(ties: sparse.csr_array, weighted: Weighting, likely: LikelyTies | None) -> sparse.csr_array:
    """Return G at μ = 1. Likely ties turn round with the others, and are weighted together with them."""
    if likely is not None and likely.count:
        ties = likely.joined_to(ties)
    return weighted(ties.T.tocsr())


def forward_ties(network: Network) -> sparse.csr_array:
    """Return the ties at μ = 0: as read, or in an undirected network from the client with more contacts.

    Between clients with equally many, the id that sorts first leads, so the order of rows does not matter.
    """
    if not network.undirected:
        return network.ties
    by_id = np.asarray(network.ids.argsort())
    contacts = np.diff(network.ties.indptr)
    order = by_id[np.argsort(-contacts[by_id], kind="stable")]
    rank = np.argsort(order)
    ties = network.ties.tocoo()
    keep = rank[ties.row] < rank[ties.col]
    return tie_matrix(network.size, ties.row[keep], ties.col[keep], ties.data[keep])
