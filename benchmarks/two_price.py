"""Two prices against cvxpy with SCS at 200 clients, and against simulated annealing at 1,000."""

import numpy as np

import core
from core.pricing.two_price.quadratic import Quadratic
from core.pricing.two_price.relaxation import with_cvxpy

from .measure import fact, timed, verdict

LOW, HIGH = 1.0625, 1.4375
SCS_SECONDS = 100
READS = 10


def anneal(market: core.Market) -> float:
    """dwave-samplers at its default schedule of 1,000 sweeps, on the same quadratic form."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler

    problem = Quadratic.of(market, LOW, HIGH)
    model = dimod.BinaryQuadraticModel(-2 * problem.matrix[-1, :-1], -2 * np.triu(problem.matrix[:-1, :-1]), 0, "SPIN")
    return float(problem.constant - SimulatedAnnealingSampler().sample(model, num_reads=READS, seed=0).first.energy)


def run() -> None:
    import cvxpy  # noqa: F401  (its import is not part of the baseline's time)

    market = core.build_market(core.generate("attachment", 200))
    ours, plan = timed(lambda: core.price(market, "two-price"))
    problem = Quadratic.of(market, LOW, HIGH)
    baseline, vectors = timed(lambda: with_cvxpy(problem, time_limit_secs=SCS_SECONDS, eps=1e-5, max_iters=100_000))
    fact(f"200 clients: Spillover {ours:.3f} s, bound {plan.upper_bound:.5f}, gap {plan.gap:.5%}")
    fact(f"SCS at cvxpy's default accuracy {baseline:.1f} s (limit {SCS_SECONDS}), value {problem.value(vectors):.5f}")
    verdict("times as fast as cvxpy", baseline / ours, at_least=100)
    for kind in ("attachment", "small-world", "random"):
        large = core.build_market(core.generate(kind, 1000))
        ours, plan = timed(lambda: core.price(large, "two-price"))  # noqa: B023
        baseline, annealed = timed(lambda: anneal(large))  # noqa: B023
        fact(f"1,000 clients, {kind}: {plan.profit:.6f} in {ours:.2f} s; annealing {annealed:.6f} in {baseline:.2f} s")
        verdict("profit above annealing's", round(plan.profit - annealed, 9), at_least=0)
        verdict("share of annealing's time", ours / baseline, at_most=1)
