"""Random markets, and the model written out densely and plainly, to test the real code against."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from scipy import sparse

import core
from core.networks.network import Network, bare_clients

seeds = st.integers(0, 10**6)


def random_network(rng, size, density=None):
    density = min(0.5, 4 / size) if density is None else density
    ties = rng.uniform(0.2, 3, (size, size)) * (rng.random((size, size)) < density)
    np.fill_diagonal(ties, 0)
    return Network(bare_clients([f"c{index}" for index in range(size)]), sparse.csr_array(ties))


def random_market(seed, size=None, *, alpha=(1.6, 3), most=10, load=None):
    """With alpha from below 0.5, some clients are not worth serving."""
    rng = np.random.default_rng(seed)
    size = size or int(rng.integers(2, most + 1))
    alphas = rng.uniform(*alpha, size)
    alphas[0] = alpha[1]
    return core.build_market(
        random_network(rng, size),
        alpha=alphas,
        beta=rng.uniform(0.5, 3, size),
        weights=str(rng.choice(["share", "raw"])),
        load=load or float(rng.uniform(0.1, 0.8)),
    )


def star():
    """One hub that influences three leaves."""
    return core.read(pd.DataFrame({"source": ["hub"] * 3, "target": ["a", "b", "c"]}))


def matrices(market):
    """Q, G, R and S."""
    q, g = np.diag(2 * market.beta), market.effect.toarray()
    return q, g, q - g, q - (g + g.T) / 2


def usage(market, prices):
    """Every client replies to the others until nobody moves. `prices` may have one row a plan."""
    g, x = market.effect.toarray(), np.zeros(np.shape(prices))
    for _ in range(100_000):
        x, before = np.maximum(0, (market.alpha - prices + x @ g.T) / (2 * market.beta)), x
        if np.abs(x - before).max() <= 1e-14 * x.max():
            return x
    raise AssertionError("best replies did not settle")


def profit(market, prices, owned=True):
    return ((prices - market.cost) * owned * usage(market, prices)).sum(axis=-1)


def every_choice(size, levels):
    """One row for each way to give `size` clients one of the levels."""
    return np.array(levels)[np.indices((len(levels),) * size).reshape(size, -1).T]


def dense_effect(network, mu, weights="share"):
    """G(μ) of a directed network at strength 1."""

    def side(ties):
        totals = ties.sum(axis=0)
        return ties.T if weights == "raw" else (ties / np.where(totals > 0, totals, 1)).T

    ties = network.ties.toarray()
    return (1 - mu) * side(ties) + mu * side(ties.T)


def dense_prices(effect, alpha=2.0, beta=2.0, cost=0.5):
    """The best individual prices, P1 and P0, while everybody buys."""
    size = len(effect)
    response = 2 * beta * np.eye(size) - effect
    half_margin = np.broadcast_to((alpha - cost) / 2, size)
    bought = np.linalg.solve((response + response.T) / 2, half_margin)
    return alpha - response @ bought, half_margin @ bought, half_margin @ np.linalg.solve(response, half_margin)
