"""Locked-in individual prices for 100,000 clients, against the monopoly's time."""

from functools import partial

import core

from .measure import fact, timed, verdict


def monopoly(network: core.Network) -> float:
    return core.price(core.build_market(network, load=0.5)).profit


def oligopoly(network: core.Network, vendors: int) -> core.Contest:
    return core.compete(core.build_market(network, load=0.5), vendors=vendors)


def run() -> None:
    network = core.generate("attachment", 100_000)
    baseline = min(timed(partial(monopoly, network))[0] for _ in range(3))
    for vendors in (2, 5):
        seconds, contest = timed(partial(oligopoly, network, vendors))
        fact(f"{vendors} vendors: {seconds:.2f} s, {contest.status} in {contest.rounds} rounds; alone {baseline:.2f} s")
        verdict("times the monopoly's", seconds / baseline, at_most=20)
