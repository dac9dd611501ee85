"""50 draws × 11 values of μ at 500 clients, with bounds, against dense inverses and eigenvalues."""

import numpy as np
from threadpoolctl import threadpool_limits

import core
from core.markets.weighting import weigh
from core.networks.generators import Recipe, draw_ties
from core.studies.curves.ensemble import MUS

from .measure import fact, timed, verdict

SIZE, DRAWS = 500, 50


def dense() -> np.ndarray:
    rows, v = [], np.full(SIZE, 0.75)
    for draw in range(DRAWS):
        ties = draw_ties(Recipe("attachment", SIZE), draw)
        forward, backward = weigh(ties, "share").toarray(), weigh(ties.T.tocsr(), "share").toarray()
        for mu in MUS:
            r = 4 * np.eye(SIZE) - (1 - mu) * forward - mu * backward
            a, s = np.linalg.inv(r), (r + r.T) / 2
            k = np.linalg.eigvals((r @ a.T + r.T @ a) / 4).real
            bounded = np.linalg.eigvalsh(s)[0] > 0
            rows.append(
                [v @ a @ v / (v @ np.linalg.inv(s) @ v), 0.5 + k.min(), 0.5 + k.max()] if bounded else [np.nan] * 3
            )
    return np.nanmean(np.reshape(rows, (DRAWS, len(MUS), 3)), axis=0)


def run() -> None:
    ours, curve = timed(lambda: core.sweep_generated("attachment", SIZE, draws=DRAWS))
    with threadpool_limits(2):
        baseline, expected = timed(dense)
    fact(f"Spillover {ours:.2f} s, dense {baseline:.1f} s; mean ratio at μ = 0: {curve.points[0].ratio:.3f}")
    verdict("times as fast", baseline / ours, at_least=20)
    verdict(
        "largest difference",
        np.abs(curve.table()[["ratio", "lower", "upper"]].to_numpy() - expected).max(),
        at_most=1e-5,
    )
