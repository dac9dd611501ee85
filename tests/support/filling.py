"""Filling in and the survey, written out densely and plainly, to test the real code against."""

import numpy as np
from scipy import sparse

from core.networks.network import Network, bare_clients


def hub_network(seed, size, silent=0.4):
    """Weighted ties that mostly start from a few hubs, with some clients that have no provider."""
    rng = np.random.default_rng(seed)
    popularity = 0.9 / np.arange(1, size + 1) ** 0.8
    ties = rng.uniform(0.2, 3, (size, size)) * (rng.random((size, size)) < popularity[:, None])
    ties[:, rng.random(size) < silent] = 0
    np.fill_diagonal(ties, 0)
    return Network(bare_clients([f"c{index}" for index in range(size)]), sparse.csr_array(ties))


def as_shares(rows):
    totals = rows.sum(axis=1, keepdims=True)
    return rows / np.where(totals > 0, totals, 1)


def dense_likely(rows, answered, silent):
    """The likely ties, with a row a dependant, from W."""
    answers = answered.sum()
    likely = np.zeros_like(rows)
    if not answers:
        return likely
    mean_row = rows[answered].mean(axis=0)
    noise = (1 - answers / (answers + silent.sum())) * np.sum(rows[answered] ** 2) / answers**2
    spread = np.sum((mean_row - mean_row.mean()) ** 2)
    threshold = np.sort(mean_row)[-51] if len(rows) > 50 else 0
    likely[silent] = (max(0, 1 - noise / spread) if spread else 0) * mean_row * (mean_row > threshold + 1e-13)
    np.fill_diagonal(likely, 0)
    return likely


def dense_load(effect, beta):
    scale = np.broadcast_to((2 * np.asarray(beta)) ** -0.5, len(effect))
    return np.linalg.eigvalsh((effect + effect.T) / 2 * np.outer(scale, scale))[-1]


def with_guard(effect, added, beta):
    without, with_them = dense_load(effect, beta), dense_load(effect + added, beta)
    if without < 1 and with_them > (1 + without) / 2:
        return effect + added * (1 - without) / (2 * (with_them - without))
    return effect + added
