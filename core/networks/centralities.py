"""Two common measures of position, to set beside Bonacich centrality."""

import numpy as np

from ..base.arrays import Vector
from .network import Network

DAMPING = 0.85
# The error shrinks by the damping each round, so this leaves under 1e-12.
ROUNDS = 180


def degree(network: Network) -> Vector:
    """Return each client's number of contacts, whichever way their ties run."""
    return np.diff(network.contacts.indptr).astype(float)


def pagerank(network: Network) -> Vector:
    """Return PageRank with each client voting for those that influence it, scaled so that the mean is 1."""
    received = network.ties.sum(axis=0)
    vote_per_weight = np.divide(DAMPING, received, out=np.zeros(network.size), where=received > 0)
    rank = np.ones(network.size)
    for _ in range(ROUNDS):
        rank = 1 + network.ties @ (rank * vote_per_weight)
    return rank / rank.mean()
