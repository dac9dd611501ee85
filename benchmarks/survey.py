"""The survey of partial knowledge against dense solves, and at ten times the ties."""

import os
import tempfile
from pathlib import Path

import numpy as np
from scipy import linalg
from threadpoolctl import threadpool_limits

import core
from core.networks.network import Network
from core.networks.rewiring import rewire
from core.studies.partial.beliefs import REWIRINGS
from core.studies.partial.design import SHARES

from .measure import fact, python, timed, verdict

DRAWS = 20
ALPHA, SATURATION, COST = 2.0, 4.0, 0.5


def weighed(ties: np.ndarray) -> np.ndarray:
    totals = ties.sum(axis=0)
    return (ties / np.where(totals > 0, totals, 1)).T


def load(effect: np.ndarray) -> float:
    last = len(effect) - 1
    return linalg.eigvalsh(effect + effect.T, subset_by_index=[last, last])[0] / (2 * SATURATION)


def filled(known: np.ndarray, answered: np.ndarray) -> np.ndarray:
    rows = known[answered]
    mean_row = rows.mean(axis=0)
    noise = (1 - answered.mean()) * np.sum(rows**2) / len(rows) ** 2
    trust = max(0, 1 - noise / np.sum((mean_row - mean_row.mean()) ** 2))
    likely = np.outer(~answered, trust * mean_row * (mean_row > np.sort(mean_row)[-51] * (1 + 1e-12)))
    np.fill_diagonal(likely, 0)
    load_with = load(known + likely)
    if load_with > 0.5 and load_with > (1 + (load_without := load(known))) / 2:
        likely *= (1 - load_without) / (2 * (load_with - load_without))
    return known + likely


def dense(network: Network) -> np.ndarray:
    """The same samples and rewirings, with numpy's dense solves. Returns counts only, and then every mean."""
    size = network.size
    truth = weighed(network.ties.toarray())
    saturation = SATURATION * np.eye(size)

    def prices(effect: np.ndarray) -> np.ndarray:
        usage = np.linalg.solve(saturation - (effect + effect.T) / 2, np.full(size, (ALPHA - COST) / 2))
        return ALPHA - (saturation - effect) @ usage

    def profit(prices: np.ndarray) -> float:
        return (prices - COST) @ np.linalg.solve(saturation - truth, ALPHA - prices)

    rng = np.random.default_rng([0, 0])
    rewired = [prices(weighed(rewire(network.ties, rng).toarray())) for _ in range(REWIRINGS)]
    profits = np.empty((DRAWS, len(SHARES), 2))
    for draw in range(DRAWS):
        place = np.argsort(np.random.default_rng([0, draw + 1]).permutation(size))
        for column, share in enumerate(SHARES):
            answered = place < round(share * size)
            known = truth * answered[:, None]
            profits[draw, column] = profit(prices(known)), profit(prices(filled(known, answered)))
    blind = profit(prices(0 * truth))
    return (np.append(profit(np.mean(rewired, axis=0)), profits.mean(axis=0)) - blind) / (profit(prices(truth)) - blind)


def against_dense() -> None:
    path = os.environ.get("SPILLOVER_BENCH_EU_CORE")
    network = core.read(path) if path else core.generate("attachment", 1005, links=20)
    ours, survey = timed(lambda: core.survey(network, draws=DRAWS))
    with threadpool_limits(2):
        baseline, expected = timed(lambda: dense(network))
    fact(f"{network.name}, {network.tie_count:,} ties: Spillover {ours:.2f} s, dense {baseline:.1f} s")
    verdict("times as fast", baseline / ours, at_least=10)
    captured = np.append(survey.counts_only or 0, survey.table()[["as_given", "filled_in"]])
    verdict("largest difference", np.abs(captured - expected).max(), at_most=1e-5)


def growth() -> None:
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        for size in (10, 10_000, 100_000):
            path = Path(folder) / "ties.csv"
            core.generate("attachment", size, links=5).tie_table().to_csv(path, index=False)
            runs.append(python("-m", "core", "survey", path, "--load", "0.5", "--draws", "3", "--json"))
    start, small, large = runs
    fact(f"50,000 ties: {small.seconds:.1f} s, {small.megabytes:.0f} MB")
    fact(f"500,000 ties: {large.seconds:.1f} s, {large.megabytes:.0f} MB")
    verdict("time beyond start-up", (large.seconds - start.seconds) / (small.seconds - start.seconds), at_most=15)
    memory = (large.megabytes - start.megabytes) / (small.megabytes - start.megabytes)
    verdict("memory beyond start-up", memory, at_most=15)


def run() -> None:
    against_dense()
    growth()
