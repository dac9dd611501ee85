"""What clients buy at given prices (Theorem 1), in the notation of docs/model.md."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Vector, read_only
from ..linalg.stacked import largest_eigenvalues
from ..linalg.systems import System

# Loads are computed to about 1e-11, so one this close to 1 cannot be told from 1.
OVERLOAD = 1 - 1e-9
EXACT_RESPONSE_UP_TO = 300


@dataclass(frozen=True, eq=False)
class Demand:
    """The numbers of a market without its names. `effect[i, j]` is G_ij, the effect of j on i."""

    alpha: Vector = field(repr=False)
    beta: Vector = field(repr=False)
    cost: float
    effect: sparse.csr_array = field(repr=False)

    def __post_init__(self) -> None:
        for array in (self.alpha, self.beta, self.effect):
            read_only(array)

    @property
    def size(self) -> int:
        return len(self.alpha)

    @property
    def half_margin(self) -> Vector:
        """v = (α − c)/2."""
        return (self.alpha - self.cost) / 2

    @property
    def blind_prices(self) -> Vector:
        """(α + c)/2, which is best for a client that has no ties."""
        return (self.alpha + self.cost) / 2

    @cached_property
    def response(self) -> System:
        """R = Q − G."""
        return System(2 * self.beta, self.effect)

    @cached_property
    def balanced(self) -> System:
        """S = (R + Rᵀ)/2."""
        return System(2 * self.beta, (self.effect + self.effect.T) / 2, symmetric=True)

    @cached_property
    def optimal_usage(self) -> Vector:
        """Usage under the best individual prices: S⁻¹v while everybody buys."""
        return read_only(self.balanced.solve_nonnegative(self.half_margin))

    @cached_property
    def centrality(self) -> Vector:
        """The paper's weighted Bonacich centrality, Q S⁻¹ v."""
        everybody_buys = np.all(self.half_margin > 0)
        solution = self.optimal_usage if everybody_buys else self.balanced.solve(self.half_margin)
        return read_only(2 * self.beta * solution)

    @cached_property
    def own_response(self) -> Vector:
        """A_ii, the usage that a client gives up for each unit of its own price.

        In a large market only its echo through direct contacts is counted, which falls a little short.
        """
        if self.size <= EXACT_RESPONSE_UP_TO:
            return read_only(self.response.inverse().diagonal().copy())
        coupling = self.response.coupling
        return read_only(1 / (2 * self.beta * (1 - coupling.multiply(coupling.T).sum(axis=1))))

    def loads(self, blocks: int = 1) -> Vector:
        """The load of each of so many equal markets stacked in this one."""
        return largest_eigenvalues(self.balanced.coupling, blocks)

    def usage_at(self, prices: Vector, guess: Vector | None = None) -> Vector:
        """The equilibrium x = max(0, Q⁻¹(α − p + Gx)), in which some clients may buy nothing."""
        return self.response.solve_nonnegative(self.alpha - prices, guess=guess)

    def prices_for(self, usage: Vector) -> Vector:
        """p = α − Rx. For a client with no usage, the lowest price at which it stays out."""
        return self.alpha - 2 * self.beta * usage + self.effect @ usage


def stack(demands: list[Demand]) -> Demand:
    """Independent markets with one cost as one block-diagonal market."""
    if len(demands) == 1:
        return demands[0]
    return Demand(
        np.concatenate([demand.alpha for demand in demands]),
        np.concatenate([demand.beta for demand in demands]),
        demands[0].cost,
        sparse.block_diag([demand.effect for demand in demands], format="csr"),
    )
