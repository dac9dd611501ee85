"""Generated books of business with rules, and the best plan for them as a cone programme."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

import core
from core.networks.network import Network, bare_clients, tie_matrix


@dataclass
class Book:
    """`low`, `high` and `ceiling` are worked out here from the rules, without the code under test."""

    market: core.Market
    rules: dict
    low: np.ndarray
    high: np.ndarray
    ceiling: np.ndarray

    def price(self, *scheme, **options):
        return core.price(self.market, *scheme, **self.rules | options)

    def usage(self, prices):
        """Everybody replies to the others, from no usage at all. `prices` may have one row a plan."""
        market, x = self.market, np.zeros(np.shape(prices))
        g = market.effect.toarray()
        for _ in range(200_000):
            x, before = np.clip((market.alpha - prices + x @ g.T) / (2 * market.beta), 0, self.ceiling), x
            if np.abs(x - before).max() <= 1e-14 * x.max():
                return x
        raise AssertionError("best replies did not settle")

    def profit(self, prices):
        return ((prices - self.market.cost) * self.usage(prices)).sum(axis=-1)

    def obeys(self, prices):
        slack = 1e-11 * np.abs(prices)
        return np.all(((prices >= self.low - slack) & (prices <= self.high + slack))[self.ceiling > 0])


def book_network(rng, size, spread, outsiders=0.0, links=2.0):
    """Small providers serve large firms, which is what gives real books their high load."""
    count = int(links * size)
    sources, targets = (size * rng.random(count) ** 2.5).astype(int), rng.integers(size, size=count)
    ties = tie_matrix(size, sources[sources != targets], targets[sources != targets])
    buys = (rng.random(size) >= outsiders) | (np.arange(size) == size - 1)
    price, usage = np.round(rng.uniform(25, 60, size) * 2) / 2, np.ceil(rng.lognormal(4, spread, size))
    return Network(bare_clients([f"c{index}" for index in range(size)]), ties).with_clients(
        price=np.where(buys, price, np.nan), usage=np.where(buys, usage, np.nan)
    )


def random_book(seed, size=None, *, concave=True):
    """A fitted book under a random mix of rules. Small headrooms put many clients on kinks."""
    rng = np.random.default_rng(seed)
    size = size or int(rng.integers(4, 40))
    network = book_network(rng, size, rng.uniform(0.2, 2.6), outsiders=rng.choice([0, 0.15]))
    elasticity = rng.uniform(0.7, 2)
    share = rng.uniform(0.05, min(0.45, 0.9 / elasticity))
    costs = rng.uniform(4, 20 if concave else 70, size)
    if rng.random() < 0.5 or not concave:
        network = network.with_clients(spent=costs).with_roles({"cost": "spent"})
    market = core.calibrate(network, cost=10, elasticity=elasticity, peer_share=share)
    today, usage = market.fit.prices, market.fit.usage
    rise, cut = rng.choice([None, 0, 0.03, 0.08, 0.3]), rng.choice([None, 0.05, 0.3, 0.6])
    headroom = rng.choice([None, 0, 0.02, 0.1, 0.5, 3] if cut else [0, 0.02, 0.1, 0.5, 3])
    only = concave or rng.random() < 0.5
    locked = (rng.random(size) < rng.choice([0, 0.1, 0.4])) & (usage > 0)
    rules = {"max_rise": rise, "max_cut": cut, "headroom": headroom, "customers_only": bool(only)}
    ceiling = np.full(size, np.inf) if headroom is None else (1 + headroom) * usage
    return Book(
        market,
        rules | {"lock": list(network.ids[locked])},
        np.where(locked, today, -np.inf if cut is None else (1 - cut) * today),
        np.where(locked, today, np.inf if rise is None else (1 + rise) * today),
        np.where(only & (usage == 0), 0, ceiling),
    )


def with_limits(market, floor=None, cap=None, ceiling=None):
    """Any market under one floor, cap and ceiling."""
    ends = ((floor, -np.inf), (cap, np.inf), (ceiling, np.inf))
    limits = (np.full(market.size, default if value is None else float(value)) for value, default in ends)
    return Book(market, {"floor": floor, "cap": cap, "ceiling": ceiling}, *limits)


def cone_programme(book, unit=None):
    """The best profit, from cvxpy and Clarabel, where it is concave in y = x². `unit` scales usage, for accuracy."""
    import cvxpy as cp

    market, keep = book.market, book.ceiling > 0
    unit = (market.fit.usage if unit is None else unit)[keep]
    alpha, beta, cost, low, high, ceiling = (
        np.broadcast_to(each, market.size)[keep]
        for each in (market.alpha, market.beta, market.cost, book.low, book.high, book.ceiling)
    )
    ties, size = market.effect[keep][:, keep].tocoo(), keep.sum()
    y, root, earned = cp.Variable(size, nonneg=True), cp.Variable(size), cp.Variable(size)
    rules, shared = [cp.square(root) <= y], 0
    if ties.nnz:
        means = cp.Variable(ties.nnz)
        rules.append(cp.SOC(y[ties.row] + y[ties.col], cp.vstack([2 * means, y[ties.row] - y[ties.col]]), axis=0))
        gather = sparse.csr_array((ties.data * unit[ties.col], (ties.row, np.arange(ties.nnz))), (size, ties.nnz))
        shared = gather @ means
    spare = shared - cp.multiply(2 * beta * unit, y)
    rules.append(earned <= cp.multiply(alpha - cost, root) + spare)
    for limit, rule in (
        (high, lambda at: earned[at] <= cp.multiply((high - cost)[at], root[at])),
        (low, lambda at: cp.multiply((alpha - low)[at], root[at]) + spare[at] >= 0),
        (ceiling, lambda at: y[at] <= (ceiling / unit)[at] ** 2),
    ):
        if len(at := np.flatnonzero(np.isfinite(limit))):
            rules.append(rule(at))
    return cp.Problem(cp.Maximize(unit / unit.sum() @ earned), rules).solve(solver=cp.CLARABEL) * unit.sum()
