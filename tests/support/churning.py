"""Generated books whose customers may leave, valued by the plain dense formulas."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit

import core
from core.networks.contracts import Contracts, Renewals
from core.networks.network import Network
from tests.support.books import book_network

COST = 10.0


@dataclass
class ChurningBook:
    """Nothing here but `market` and `price` calls the code under test."""

    network: Network
    elasticity: float = 0.4
    peer_share: float = 0.2
    churn: float = 0.1
    churn_at_ten: float = 0.2
    max_rise: float = 0.1
    max_cut: float = 0.3
    headroom: float = 0.1

    def __post_init__(self):
        self.today = self.network.figure("price")
        self.usual = self.network.figure("usage")
        self.low = (1 - self.max_cut) * self.today
        self.high = (1 + self.max_rise) * self.today
        self.slope = 10 * (logit(self.churn_at_ten) - logit(self.churn))
        own = self.network.contracts.churn if self.network.contracts else np.full(len(self.today), np.nan)
        self.base = np.where(np.isnan(own), self.churn, np.clip(own, 0.001, 0.3))
        suppliers = self.network.ties.toarray().T
        received = suppliers @ self.usual
        self.effect = suppliers * (self.peer_share * self.today / np.where(received > 0, received, 1))[:, None]

    @property
    def market(self):
        given = {name: getattr(self, name) for name in ("elasticity", "peer_share", "churn", "churn_at_ten")}
        return core.calibrate(self.network, cost=COST, **given)

    def price(self, *scheme, **options):
        rules = {"max_rise": self.max_rise, "max_cut": self.max_cut, "headroom": self.headroom}
        return core.price(self.market, *scheme, **rules | options)

    def respond(self, prices, held=False):
        """Expected usage, usage if staying, and the chance of leaving. `prices` may have one row a plan."""
        expected = self.usual
        for _ in range(5000):
            felt = np.where(held, 0, (prices - (expected - self.usual) @ self.effect.T) / self.today - 1)
            chance = expit(logit(self.base) + self.slope * felt)
            staying = np.clip(self.usual * (1 - self.elasticity * felt), 0, (1 + self.headroom) * self.usual)
            before = expected
            expected = staying * (1 - chance) / (1 - self.base)
            if np.abs((expected - before) / self.usual).max() < 1e-14:
                return expected, staying, chance
        raise AssertionError("the rounds did not settle")

    def profit(self, prices, held=False):
        return ((np.where(held, self.today, prices) - COST) * self.respond(prices, held)[0]).sum(axis=-1)

    def kept(self, prices):
        return self.respond(prices)[0] @ self.today / (self.usual @ self.today)

    def obeys(self, prices):
        return np.all((prices >= self.low * (1 - 1e-11)) & (prices <= self.high * (1 + 1e-11)))


def churning_book(seed, size=None, **given):
    rng = np.random.default_rng(seed)
    network = book_network(rng, size or int(rng.integers(3, 14)), rng.uniform(0.2, 2))
    churn = rng.uniform(0.02, 0.2)
    drawn = {
        "elasticity": rng.uniform(0.1, 1),
        "peer_share": rng.uniform(0, 0.25),
        "churn": churn,
        "churn_at_ten": churn * rng.uniform(1.05, 2.2),
        "max_rise": rng.choice([0.03, 0.1, 0.3]),
        "max_cut": rng.choice([0.05, 0.3]),
        "headroom": rng.choice([0, 0.1, 0.5]),
    }
    return ChurningBook(network, **drawn | given)


def with_contracts(network, seed, ending=0.0):
    """Renewals on any day of 2027 and 2028. A share `ending` of the customers will not renew."""
    rng = np.random.default_rng(seed)
    days = np.datetime64("2027-01-01") + rng.integers(730, size=network.size)
    unknown = np.full(network.size, np.nan)
    contracts = Contracts(
        Renewals.on(days),
        rng.random(network.size) < ending,
        unknown,
        np.zeros(network.size, bool),
        {"renewal": "Renewal"},
    )
    return replace(network, contracts=contracts)
