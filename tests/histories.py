"""Generated billing histories with a known truth, by dense algebra that shares nothing with the code under test."""

import numpy as np
import pandas as pd

from tests.books import book_network


def dense_weights(network, usage):
    weights = network.ties.toarray().T * usage
    return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)


def history(seed=0, size=120, periods=5, elasticity=1.2, share=0.2, missing=0.0, noise=0.05, change=0.08):
    """A network and its history. Errors last from one period to the next, and differ in size between clients."""
    rng = np.random.default_rng(seed)
    network = book_network(rng, size, 0.8)
    usual, shape = network.figure("usage"), (size, periods)
    prices, staff = rng.normal(0, change, shape), rng.normal(0, 0.1, shape)
    errors = np.cumsum(rng.normal(0, noise, shape) * rng.uniform(0.5, 1.5, (size, 1)), axis=1) / np.sqrt(periods)
    pushes = -np.reshape(elasticity, (-1, 1)) * prices + errors + rng.normal(0, 0.03, periods)
    usage = np.linalg.solve(
        np.eye(size) - share * np.mean(elasticity) * dense_weights(network, usual), pushes + 0.1 * staff
    )
    table = pd.DataFrame(
        {
            "client": np.repeat(network.ids, periods),
            "period": np.tile(np.arange(1, periods + 1), size),
            "price": (network.figure("price")[:, None] * np.exp(prices)).ravel(),
            "usage": (usual[:, None] * np.exp(usage)).ravel(),
            "staff": staff.ravel(),
        }
    )
    return network, table[rng.random(len(table)) >= missing].reset_index(drop=True)
