"""The best prices under churn: the proven gap on generated books, and the time against L-BFGS-B."""

import numpy as np
from scipy import optimize, sparse, special

import core
from core.base.arrays import Vector
from tests.support.books import book_network
from tests.support.churning import COST, churning_book

from .measure import fact, timed, verdict

BOOKS = 300
RISE, CUT, HEADROOM = 0.1, 0.3, 0.1
ELASTICITY, CHURN, CHURN_AT_TEN = 0.4, 0.1, 0.2
# The optimiser has the same profit once it is within this share of ours.
SAME_PROFIT = 1e-6


def run() -> None:
    gaps = [churning_book(seed, 400 if seed % 5 == 0 else None).price().gap for seed in range(BOOKS)]
    for size in (10_000, 100_000):
        gaps += [_price(_market(seed, size)).gap for seed in range(3)]
    fact(f"{len(gaps)} books of 3 to 100,000 clients")
    verdict("largest proven gap, %", 100 * max(gaps), at_most=0.02)

    market = _market(0, 10_000)
    ours, plan = min((timed(lambda: _price(market)) for _ in range(3)), key=lambda result: result[0])
    theirs, reached = timed(lambda: _quasi_newton(market, plan.profit * (1 - SAME_PROFIT)))
    fact(f"10,000 clients: {ours:.3f} s with the proof, against {theirs:.2f} s")
    fact(f"L-BFGS-B ends {1 - reached / plan.profit:.1e} below our profit")
    verdict("times as fast as L-BFGS-B", theirs / ours, at_least=5)


def _market(seed: int, size: int) -> core.Market:
    network = book_network(np.random.default_rng(seed), size, 1.5)
    return core.calibrate(network, cost=COST, elasticity=ELASTICITY, churn=CHURN, churn_at_ten=CHURN_AT_TEN)


def _price(market: core.Market) -> core.Plan:
    plan = core.price(market, max_rise=RISE, max_cut=CUT, headroom=HEADROOM)
    _ = plan.gap
    return plan


def _quasi_newton(market: core.Market, enough: float) -> float:
    """With exact gradients by the adjoint, warm starts, and each price scaled by the root of its revenue."""
    today = market.network.figure("price")
    usual = market.network.figure("usage")
    effect = sparse.csr_array(market.effect)
    back = effect.T.tocsr()
    slope = 10 * (special.logit(CHURN_AT_TEN) - special.logit(CHURN))
    scale = np.sqrt(today * usual)
    warm = {"usage": usual, "worth": np.zeros(len(usual))}

    def loss(scaled: Vector) -> tuple[float, Vector]:
        prices = today * (1 + scaled / scale)
        usage = warm["usage"]
        for _ in range(1000):
            felt = (prices - effect @ (usage - usual)) / today - 1
            chance = special.expit(special.logit(CHURN) + slope * felt)
            wanted = 1 - ELASTICITY * felt
            stays = usual * (1 - chance) / (1 - CHURN)
            before = usage
            usage = np.clip(wanted, 0, 1 + HEADROOM) * stays
            if np.abs((usage - before) / usual).max() < 1e-11:
                break
        steepness = (slope * chance * usage + ELASTICITY * stays * (wanted < 1 + HEADROOM)) / today
        worth = warm["worth"]
        for _ in range(1000):
            before = worth
            worth = steepness * (prices - COST + back @ worth)
            if np.abs(worth - before).max() < 1e-9 * np.abs(worth).max():
                break
        warm.update(usage=usage, worth=worth)
        return -float((prices - COST) @ usage), -(usage - worth) * today / scale

    def stop_when_level(intermediate_result: optimize.OptimizeResult) -> None:
        if -intermediate_result.fun >= enough:
            raise StopIteration

    found = optimize.minimize(
        loss,
        np.zeros(len(usual)),
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(-CUT * scale, RISE * scale),
        callback=stop_when_level,
        options={"ftol": 1e-15, "gtol": 0, "maxiter": 5000},
    )
    return -float(found.fun)
