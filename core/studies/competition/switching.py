"""Every vendor sells to every client, and σ says how readily clients move to the cheaper one.

With p̄ the vendors' mean price, total usage is X = A(α − p̄), and vendor k sells (X − (1 + σ)Q⁻¹(p_k − p̄))/K.
This holds only while every client buys from every vendor.
"""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Vector
from ...linalg.krylov import krylov
from ...markets.demand.linear import LinearDemand
from ...pricing.schemes import INDIVIDUAL, Scheme


class Switching:
    """The `Game` in which every client buys from every vendor.

    The symmetric equilibrium solves (A + Aᵀ/K + (1 − 1/K)(1 + σ)Q⁻¹)m = A(α − c), with m = p − c.
    """

    def __init__(self, demand: LinearDemand, vendors: int, readiness: float, scheme: Scheme = INDIVIDUAL) -> None:
        self.demand = demand
        self.vendors = vendors
        self.scheme = scheme
        self.pull = 1 + readiness

    def blind(self) -> Vector:
        """Return the equilibrium of vendors who believe that there are no ties."""
        count = self.vendors
        margins = 2 * self.demand.half_margin / (1 + 1 / count + (1 - 1 / count) * self.pull)
        return np.tile(self.demand.cost + margins, (count, 1))

    def opening(self) -> Vector:
        """Return the blind equilibrium, or for one price its mean weighted by demand's slope."""
        prices = self.blind()
        if not self.scheme.one_level:
            return prices
        return np.full(prices.shape, np.average(prices[0], weights=1 / self.demand.beta))

    def unchecked_sales(self, prices: Vector) -> Vector:
        """Return the formula's sales, which are negative where the model does not hold."""
        demand = self.demand
        mean = prices.mean(axis=0)
        total_usage = demand.response.solve(demand.alpha - mean)
        lost_to_rivals = self.pull * (prices - mean) / (2 * demand.beta)
        return (total_usage - lost_to_rivals) / self.vendors

    def sales(self, prices: Vector) -> Vector:
        """Return the units that each vendor sells to each client, or NaN throughout if any would be negative."""
        sales = self.unchecked_sales(prices)
        if sales.min() >= -1e-9 * sales.max():
            return np.maximum(sales, 0)
        return np.full(sales.shape, np.nan)

    def best_response(self, vendor: int, prices: Vector) -> Vector:
        """Return the vendor's best prices, given its rivals' mean prices."""
        rivals = (prices.sum(axis=0) - prices[vendor]) / max(self.vendors - 1, 1)
        return self._group_prices(1, rivals)

    def settle(self, informed: Sequence[int]) -> Vector:
        """Return the equilibrium in which the `informed` vendors price by the network and the rest stay blind."""
        prices = self.blind()
        if informed:
            prices[list(informed)] = self._group_prices(len(informed), prices[0])
        return prices

    def _group_prices(self, members: int, rest: Vector) -> Vector:
        """Return the prices at which each of so many vendors is content, when the rest charge `rest` on average.

        With f their share of the vendors, their margin m solves (fA + Aᵀ/K + dQ⁻¹)m = b. For f = 1 that is the
        symmetric equilibrium, and for one member it is a best response.
        """
        demand = self.demand
        count = self.vendors
        share = members / count
        curvature = 2 * demand.beta
        outside = (1 - share) * (rest - demand.cost)
        d = self.pull * (2 - share - 1 / count)
        b = demand.response.solve(2 * demand.half_margin - outside) + self.pull * outside / curvature
        if self.scheme.one_level:
            ones = np.ones(demand.size)
            weights = (
                share * demand.response.solve(ones, transposed=True)
                + demand.response.solve(ones) / count
                + d / curvature
            )
            return ones * ((weights * demand.cost).sum() + b.sum()) / weights.sum()
        # In u = Am and w = Aᵀm the system is sparse: Ru = Rᵀw and fu + w/K + dQ⁻¹Ru = b.
        coupling = demand.response.coupling
        scale = demand.response.scale
        without_ties = np.linalg.inv(np.array([[1, -1], [share + d, 1 / count]]))

        def apply(vector: Vector) -> Vector:
            u, w = vector.reshape(2, -1)
            margin = u - coupling @ u
            rows = np.array([margin - w + coupling.T @ w, share * u + w / count + d * margin])
            return (without_ties @ rows).ravel()

        u = krylov(apply, np.outer(without_ties[:, 1], b / scale).ravel(), tolerance=1e-12)[: demand.size]
        return demand.cost + (u - coupling @ u) / scale
