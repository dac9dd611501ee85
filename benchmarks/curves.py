"""Rewiring against networkx's directed_edge_swap, five curves against one, and growth with the ties."""

import os
import tracemalloc
from collections.abc import Callable

import networkx as nx
import numpy as np

import core
from core.markets.assumptions import Assumptions
from core.networks.rewiring import TRIES_PER_TIE, _blocked, rewire
from core.studies.curves.subject import Subject, family
from core.workspace.context import Context
from core.workspace.curves.chart import chart_of

from .measure import fact, timed, verdict

NETWORKX_SWAPS = 20_000
REPEATS = 3
TURNS = 9


def best_time(work: Callable[[], object]) -> float:
    return min(timed(work)[0] for _ in range(REPEATS))


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def share_swapped(network: core.Network) -> float:
    """Return the share of a round's tries that end in a swap. Only those count, as only those do in networkx."""
    rng = np.random.default_rng(0)
    ties = network.ties.tocoo()
    order = rng.permutation(ties.nnz)[: ties.nnz // 2 * 2]
    sources = ties.row[order]
    swapped = sources.reshape(-1, 2)[:, ::-1].ravel()
    return 1 - _blocked(sources, swapped, ties.col[order], network.size, rng).mean()


def rewiring(network: core.Network) -> None:
    swaps = TRIES_PER_TIE * network.tie_count * share_swapped(network)
    ours = best_time(lambda: rewire(network.ties, np.random.default_rng(0))) / swaps
    graph = nx.from_scipy_sparse_array(network.ties, create_using=nx.DiGraph)
    theirs = timed(lambda: nx.directed_edge_swap(graph, nswap=NETWORKX_SWAPS, max_tries=10**9, seed=0))[0]
    theirs /= NETWORKX_SWAPS
    fact(f"{network.name}, {network.tie_count:,} ties: {ours * 1e9:.0f} ns a swap, networkx {theirs * 1e6:.0f} µs")
    verdict("rewiring, times as fast", theirs / ours, at_least=100)


def five_curves() -> None:
    subject = Subject(core.generate("attachment", 5000), Assumptions(beta=3))
    members = family(subject, "beta=3,3.5,4,4.5,5")

    def seconds(subjects: list[Subject]) -> float:
        return timed(lambda: chart_of(subjects, (), True, Context()))[0]

    one, five = np.median([(seconds([subject]), seconds(members)) for _ in range(TURNS)], axis=0)
    fact(f"5,000 clients, with bounds: one curve {one:.2f} s, five {five:.2f} s (medians of {TURNS} turns)")
    verdict("five curves, times one", five / one, at_most=5)


def growth() -> None:
    costs = []
    for size in (10_000, 100_000):
        market = core.build_market(core.generate("attachment", size, links=3), load=0.5)

        def work(market: core.Market = market) -> object:
            return core.sweep(market, rewired=3, bounds=False)

        costs.append((best_time(work), peak_bytes(work)))
        fact(f"3 rewirings of {market.tie_count:,} ties: {costs[-1][0]:.2f} s, {costs[-1][1] / 2**20:.0f} MB")
    verdict("time at ten times the ties", costs[1][0] / costs[0][0], at_most=15)
    verdict("memory at ten times the ties", costs[1][1] / costs[0][1], at_most=15)


def run() -> None:
    path = os.environ.get("SPILLOVER_BENCH_NETWORK")
    rewiring(core.read(path) if path else core.generate("attachment", 80_000, links=4))
    five_curves()
    growth()
