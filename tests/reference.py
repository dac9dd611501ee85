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
