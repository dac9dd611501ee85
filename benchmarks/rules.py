"""The best prices under rules: the proven gap on many generated books, and the time against cvxpy with Clarabel."""

from functools import partial

import numpy as np

import core
from tests.support.books import Book, book_network, cone_programme, random_book

from .measure import fact, timed, verdict

BOOKS = 1000
TIMES_AS_FAST = {2_000: 50, 10_000: 300}


def run() -> None:
    books = [random_book(seed, 2000 if seed % 50 == 0 else 400 if seed % 5 == 0 else None) for seed in range(BOOKS)]
    gaps, loads = np.array([(book.price().gap, book.market.load) for book in books]).T
    fact(f"{BOOKS:,} books at loads from {loads.min():.2f} to {loads.max():.0f}: {(gaps > 1e-7).sum()} gaps above 1e-7")
    verdict("largest proven gap, %", 100 * gaps.max(), at_most=0.02)
    cone_programme(books[1])  # cvxpy's import is not its solver's time
    for size, target in TIMES_AS_FAST.items():
        network = book_network(np.random.default_rng(0), size, 1.5)
        market, today = core.calibrate(network, cost=10), network.figure("price")
        rules = {"max_rise": 0.08, "max_cut": 0.3, "headroom": 0.5}
        book = Book(market, rules, 0.7 * today, 1.08 * today, 1.5 * network.figure("usage"))
        ours, plan = min((timed(book.price) for _ in range(3)), key=lambda result: result[0])
        theirs, best = timed(partial(cone_programme, book))
        fact(f"{size:,} clients at a load of {market.load:.1f}: {ours:.4f} s against {theirs:.2f} s")
        verdict("times as fast as cvxpy", theirs / ours, at_least=target)
        verdict("relative difference in profit", abs(plan.profit / best - 1), at_most=1e-6)
