"""The paper's demand curve (Theorem 1) and its closed forms, in the notation of docs/explanation/model.md."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...base.arrays import Mask, Vector, read_only
from ...linalg.radius import spectral_radii
from ...linalg.stacked import largest_eigenvalues
from ...linalg.systems import System, scaled
from .demand import Demand
from .outcome import Outcome

# Loads are computed to about 1e-11, so one this close to 1 cannot be told from 1.
OVERLOAD = 1 - 1e-9
EXACT_RESPONSE_UP_TO = 300
PROOF_SWEEPS = 5


@dataclass(frozen=True, eq=False)
class LinearDemand(Demand):
    """The paper's linear demand: x = clip((α − p + Gx)/2β, 0, ceiling).

    `reuse` marks a private copy that is about to be solved many times.
    """

    alpha: Vector = field(repr=False)
    beta: Vector = field(repr=False)
    cost: float | Vector
    effect: sparse.csr_array = field(repr=False)
    ceiling: Vector | None = field(default=None, repr=False, kw_only=True)
    fitted_usage: Vector | None = field(default=None, repr=False, kw_only=True)
    reuse: bool = field(default=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        for array in (self.alpha, self.beta, self.cost, self.effect, self.ceiling):
            read_only(array)

    @property
    def size(self) -> int:
        """The number of clients."""
        return len(self.alpha)

    @property
    def is_linear(self) -> bool:
        """True: the paper's closed forms apply."""
        return True

    @property
    def linear(self) -> "LinearDemand":
        """This demand itself."""
        return self

    @property
    def half_margin(self) -> Vector:
        """Half of base demand above cost: v = (α − c)/2."""
        return (self.alpha - self.cost) / 2

    @property
    def blind_prices(self) -> Vector:
        """The best price for a client that has no ties: (α + c)/2."""
        return (self.alpha + self.cost) / 2

    @cached_property
    def response(self) -> System:
        """The system that gives usage from prices: R = Q − G."""
        return System(2 * self.beta, self.effect, reuse=self.reuse)

    @cached_property
    def symmetric_response(self) -> System:
        """The symmetric part of that system: S = (R + Rᵀ)/2."""
        return System(2 * self.beta, (self.effect + self.effect.T) / 2, symmetric=True, reuse=self.reuse)

    @cached_property
    def optimal_usage(self) -> Vector:
        """Usage under the best individual prices with no rules: S⁻¹v while everybody buys. It needs a load below 1."""
        return read_only(self.symmetric_response.solve_nonnegative(self.half_margin))

    @cached_property
    def centrality(self) -> Vector:
        """The paper's weighted Bonacich centrality (equation 4), Q S⁻¹ v.

        That does not exist at a load of 1 or more. The directed network's, (I − GᵀQ⁻¹)⁻¹1, stands in, and if usage
        does not settle either, G is first scaled to a load of one half.
        """
        if not self.bounded:
            if self.settles:
                system = self.response
            else:
                system = System(2 * self.beta, self.effect * (0.5 / self.load))
            return read_only(2 * self.beta * system.solve(np.ones(self.size), transposed=True))
        everybody_buys = np.all(self.half_margin > 0)
        solution = self.optimal_usage if everybody_buys else self.symmetric_response.solve(self.half_margin)
        return read_only(2 * self.beta * solution)

    @cached_property
    def own_response(self) -> Vector:
        """The usage that a client gives up for each unit of its own price (A_ii).

        In a large market only its effect through direct contacts is counted, which falls a little short. Under
        ceilings, which cut echoes off, none is.
        """
        if self.ceiling is not None:
            return read_only(1 / (2 * self.beta))
        if self.size <= EXACT_RESPONSE_UP_TO:
            return read_only(self.response.inverse().diagonal().copy())
        coupling = self.response.coupling
        returned_by_contacts = coupling.multiply(coupling.T).sum(axis=1)
        return read_only(1 / (2 * self.beta * (1 - returned_by_contacts)))

    @property
    def pass_through(self) -> Vector:
        """The change in a client's net price for each unit of its price: 2β A_ii."""
        return 2 * self.beta * self.own_response

    @cached_property
    def load(self) -> float:
        """The largest eigenvalue of Q^-½ (G + Gᵀ)/2 Q^-½. Without rules, best prices exist only below 1."""
        return float(self.loads()[0])

    @cached_property
    def bounded(self) -> bool:
        """Whether profit has a limit even without rules."""
        return self.load_is_plainly_below(OVERLOAD) or self.load < OVERLOAD

    def load_is_plainly_below(self, limit: float) -> bool:
        """Return whether a few products prove that the load is below a limit, which is far quicker than finding it.

        With H the matrix whose largest eigenvalue is the load, (Hv)/v bounds it for any v > 0.
        """
        coupling = self.symmetric_response.coupling
        trial = np.ones(self.size)
        for _ in range(PROOF_SWEEPS):
            image = coupling @ trial / limit
            if np.all(image < trial):
                return True
            trial = 1 + image
        return False

    @cached_property
    def settles(self) -> bool:
        """Whether any prices have just one equilibrium: among those who may buy, Q⁻¹G has a spectral radius below 1."""
        if self.plainly_settles:
            return True
        may_buy = self._may_buy().astype(float)
        among_buyers = scaled(self.response.coupling, may_buy, may_buy)
        radius = spectral_radii(among_buyers, enough=OVERLOAD)[0]
        return bool(radius < OVERLOAD) or self.bounded

    @cached_property
    def plainly_settles(self) -> bool:
        """Whether a quick test, which covers shares and fits, proves that usage settles.

        It uses that (Q⁻¹Gv)/v bounds the radius for any v > 0.
        """
        may_buy = self._may_buy()
        trial = may_buy * (1.0 if self.fitted_usage is None else self.fitted_usage)
        shrinks = self.effect @ trial < OVERLOAD * 2 * self.beta * trial
        return bool(shrinks[may_buy].all())

    def _may_buy(self) -> Mask:
        if self.ceiling is None:
            return np.ones(self.size, bool)
        return self.ceiling > 0

    def variant(self, **changes: Any) -> "LinearDemand":
        """Return a copy with some numbers changed, and without names."""
        numbers = {each.name: getattr(self, each.name) for each in fields(LinearDemand)}
        numbers.update(changes)
        return LinearDemand(**numbers)

    def holding(self, held: Mask) -> "LinearDemand":
        """Return the market in which these clients no longer respond to their contacts.

        What their contacts give them today becomes part of their base demand.
        """
        assert self.fitted_usage is not None
        received = self.effect @ self.fitted_usage
        return self.variant(alpha=self.alpha + held * received, effect=scaled(self.effect, 1.0 * ~held))

    def loads(self, blocks: int = 1) -> Vector:
        """Return the load of each of so many equal markets stacked in this one."""
        return largest_eigenvalues(self.symmetric_response.coupling, blocks)

    def usage_at(self, prices: Vector, guess: Vector | None = None) -> Vector:
        """Return the least equilibrium x = clip(Q⁻¹(α − p + Gx), 0, ceiling) (Theorem 1 and equation 2)."""
        if self.ceiling is None:
            return self.response.solve_nonnegative(self.alpha - prices, guess=guess)
        return self.response.solve_clipped(self.alpha - prices, self.ceiling, unique=self.settles, guess=guess)

    def best_response(self, net_prices: Vector) -> Vector:
        """Return what each client buys at its net price."""
        return np.clip((self.alpha - net_prices) / (2 * self.beta), 0, self.ceiling)

    def steepness(self, net_prices: Vector) -> Vector:
        """Return the usage lost for each unit of net price: 1/2β."""
        return 1 / (2 * self.beta)

    def best_alone(self, received: Vector | float, cost: Vector | float, low: Vector, high: Vector) -> Vector:
        """Return each client's best price in its range, taken alone.

        It is halfway between the cost and the most that the client would pay, or else just fills its ceiling.
        """
        willing = self.alpha + received
        best = (willing + cost) / 2
        if self.ceiling is not None:
            filling = willing - 2 * self.beta * self.ceiling
            best = np.where(self.ceiling > 0, np.maximum(best, filling), best)
        return np.clip(best, low, high)

    def surplus_at(self, prices: Vector, usage: Vector) -> Vector:
        """Return what each client gains from buying at an equilibrium: βx², and more if its ceiling holds it back."""
        if self.ceiling is None:
            return self.beta * usage * usage
        unmet = np.maximum(self.prices_for(usage) - prices, 0) * (usage >= self.ceiling)
        return (self.beta * usage + unmet) * usage

    def responsive(self, usage: Vector) -> Mask:
        """Return the clients whose usage moves with their price: they buy, and less than their ceiling."""
        if self.ceiling is None:
            return usage > 0
        return (usage > 0) & (usage < self.ceiling)

    def worth_at(self, outcome: Outcome, tolerance: float = 1e-10) -> Vector:
        """Return ν = Aᵀ(p − c), among the clients that respond."""
        responsive = self.responsive(outcome.usage)
        return self.response.solve(outcome.margins, responsive, transposed=True, tolerance=tolerance)

    def prices_for(self, usage: Vector) -> Vector:
        """Return the prices that bring this usage: p = α − Rx.

        For a client with no usage, it is the lowest price at which it stays out.
        """
        return self.alpha - 2 * self.beta * usage + self.effect @ usage


def stack(demands: list[LinearDemand]) -> LinearDemand:
    """Stack independent markets of one kind into one block-diagonal market."""
    first = demands[0]
    if len(demands) == 1:
        return first

    def joined(name: str) -> Any:
        """Concatenate one field of all the markets. A cost that is one number, or no ceiling, is so in all."""
        value = getattr(first, name)
        if not isinstance(value, np.ndarray):
            return value
        return np.concatenate([getattr(demand, name) for demand in demands])

    effect = sparse.block_diag([demand.effect for demand in demands], format="csr")
    return LinearDemand(
        joined("alpha"),
        joined("beta"),
        joined("cost"),
        effect,
        ceiling=joined("ceiling"),
        fitted_usage=joined("fitted_usage"),
    )
