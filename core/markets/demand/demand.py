"""The one way to value a price list. Searches, draws, the calendar, claims and exports know a market only as this.

Each client answers to its net price: its price less what its contacts' protection is worth to it. How it answers is
the demand curve, which is the paper's straight line (`linear.py`), or that line with churn (`churning.py`).
"""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from scipy import sparse

from ...base.arrays import Mask, Vector
from .outcome import Outcome

if TYPE_CHECKING:
    from .linear import LinearDemand


class Demand(ABC):
    """A market's demand: its numbers, without the clients' names.

    Attributes:
        cost: The cost of a unit: one number, or one a client.
        effect: `effect[i, j]` is G_ij, the effect of j on i.
        ceiling: The most that each client buys, which may be infinite.
        fitted_usage: Today's usage, if that is known.
    """

    cost: float | Vector
    effect: sparse.csr_array
    ceiling: Vector | None
    fitted_usage: Vector | None

    def outcome(self, prices: Vector, near: Outcome | None = None) -> Outcome:
        """Return the equilibrium at these prices, as an outcome. A nearby outcome speeds up the solve."""
        guess = near.usage if near and near.settled else None
        return Outcome(self, prices, self.usage_at(prices, guess))

    @property
    def size(self) -> int:
        """The number of clients."""
        return self.effect.shape[0]

    @property
    @abstractmethod
    def is_linear(self) -> bool:
        """Whether the paper's closed forms apply."""

    @property
    @abstractmethod
    def linear(self) -> "LinearDemand":
        """The straight line that a client follows as long as it stays."""

    @property
    @abstractmethod
    def pass_through(self) -> Vector | float:
        """The change in a client's net price for each unit of its price, as its contacts respond to it."""

    @abstractmethod
    def variant(self, **changes: Any) -> "Demand":
        """Return the same curve with another cost, effect or ceiling."""

    @abstractmethod
    def holding(self, held: Mask) -> "Demand":
        """Return the fitted market in which these clients no longer respond to their contacts."""

    @abstractmethod
    def usage_at(self, prices: Vector, guess: Vector | None = None) -> Vector:
        """Return the equilibrium, with NaN where usage does not settle."""

    @abstractmethod
    def best_response(self, net_prices: Vector) -> Vector:
        """Return what each client buys at its net price, whatever the others then do."""

    @abstractmethod
    def steepness(self, net_prices: Vector) -> Vector:
        """Return the usage that each client gives up for a unit of its net price, if no ceiling holds it."""

    @abstractmethod
    def best_alone(self, received: Vector | float, cost: Vector | float, low: Vector, high: Vector) -> Vector:
        """Return each client's best price in its range, given the protection it receives and its cost to the vendor."""

    @abstractmethod
    def worth_at(self, outcome: Outcome, tolerance: float = 1e-10) -> Vector:
        """Return the profit from one more unit of each client's willingness to pay (ν), at an equilibrium."""

    @abstractmethod
    def surplus_at(self, prices: Vector, usage: Vector) -> Vector:
        """Return what each client gains from buying at an equilibrium."""

    def willingness(self, usage: Vector | None = None) -> Vector:
        """Return the price from which each client buys nothing, given the others' usage or else without any."""
        alone = self.linear.alpha
        return alone if usage is None else alone + self.effect @ usage
