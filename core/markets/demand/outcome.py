"""What a price list brings. Every profit, revenue and worth in the product is read from here."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...base.arrays import Mask, Vector, read_only

if TYPE_CHECKING:
    from .demand import Demand


@dataclass(frozen=True, eq=False)
class Outcome:
    """Prices, and the equilibrium usage at them. A vendor with rivals earns only from the clients that are `owned`."""

    demand: "Demand" = field(repr=False)
    prices: Vector = field(repr=False)
    usage: Vector = field(repr=False)
    owned: Mask | None = field(default=None, repr=False)

    @property
    def settled(self) -> bool:
        """Whether these prices have an equilibrium."""
        return not np.isnan(self.usage).any()

    @property
    def margins(self) -> Vector:
        """Each price less its cost (p − c), and 0 for a rival's client."""
        margins = self.prices - self.demand.cost
        return margins if self.owned is None else margins * self.owned

    @property
    def profits(self) -> Vector:
        """Each client's part of the profit."""
        return self.margins * self.usage

    @cached_property
    def profit(self) -> float:
        """The total profit, Σ (p − c)x. A list with no equilibrium counts as worse than any other."""
        total = float(self.margins @ self.usage)
        return -np.inf if np.isnan(total) else total

    @property
    def spend(self) -> Vector:
        """Each client's part of the revenue."""
        return self.prices * self.usage

    @property
    def revenue(self) -> float:
        """The total revenue, Σ px."""
        return float(self.prices @ self.usage)

    @property
    def received(self) -> Vector:
        """What its contacts' protection adds to the worth of a unit, for each client (Gx)."""
        return self.demand.effect @ self.usage

    @property
    def net_prices(self) -> Vector:
        """Each price less the protection received. A client responds to this alone."""
        return self.prices - self.received

    @property
    def surplus(self) -> Vector:
        """What each client gains from buying."""
        return self.demand.surplus_at(self.prices, self.usage)

    @cached_property
    def worth(self) -> Vector:
        """The profit from one more unit of each client's willingness to pay, if no price moves (ν)."""
        return read_only(self.demand.worth_at(self))

    @property
    def credit(self) -> Vector:
        """What the vendor earns from other clients for each further unit that a client buys (t = Gᵀν)."""
        return self.demand.effect.T @ self.worth
