"""100,000 simulated years at 10,000 clients, before and after a plan, against a dense numpy table of firms × years."""

import sys

import numpy as np

import core
from core.business.insurance.claims import ClaimsModel
from core.business.insurance.simulation import SIGMA
from tests.support.books import book_network

from .measure import fact, python, timed, verdict

CLIENTS, YEARS = 10_000, 100_000
YEARS_AT_ONCE = 200


def dense(model: ClaimsModel, usages: list[np.ndarray]) -> float:
    """The mean loss under the last usage. The table is drawn in slices, as a whole one would take gigabytes."""
    rng, losses = np.random.default_rng(0), []
    escapes = model.shares.astype(np.float32)
    escapes.data = np.log1p(-model.spread * escapes.data)
    directs = [model.direct(usage)[:, None].astype(np.float32) for usage in usages]
    for _ in range(YEARS // YEARS_AT_ONCE):
        luck, passing = rng.random((2, CLIENTS, YEARS_AT_ONCE), np.float32)
        for direct in directs:
            breached = luck < direct
            firms, years = np.nonzero(breached | (passing > np.exp(escapes @ breached.astype(np.float32))))
            amounts = model.sizes[firms] * rng.lognormal(-(SIGMA**2) / 2, SIGMA, len(firms))
            losses.append(np.bincount(years, amounts, YEARS_AT_ONCE))
    return float(np.mean(losses[len(usages) - 1 :: len(usages)]))


def insured(years: int) -> tuple[float, core.Insurance]:
    network = book_network(np.random.default_rng(0), CLIENTS, 1.5)
    plan = core.price(core.calibrate(network, cost=10), max_rise=0.08, max_cut=0.3, headroom=0.5)
    return timed(lambda: core.insure(plan, years=years))


def run() -> None:
    ours, found = python("-m", "benchmarks.claims"), insured(2000)[1]
    seconds, mean = map(float, ours.output.split())
    theirs, dense_mean = timed(lambda: dense(found.model, [found.baseline.usage, found.plan.usage]))
    fact(f"{seconds:.1f} s against {theirs:.1f} s")
    verdict("times as fast", theirs / seconds, at_least=5)
    verdict("peak memory, MB", ours.megabytes, at_most=500)
    verdict(
        "largest error in the mean loss, %",
        100 * max(abs(each / found.after.expected_loss - 1) for each in (mean, dense_mean)),
        at_most=0.5,
    )


if __name__ == "__main__":
    taken, result = insured(YEARS)
    sys.stdout.write(f"{taken} {result.after.years.losses.mean()}\n")
