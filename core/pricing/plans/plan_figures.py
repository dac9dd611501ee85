"""What the price list and its reasons read of a plan. `Plan` makes its table with them, so they do not import it."""

from typing import Protocol

from ...base.arrays import Vector
from ...markets.demand.outcome import Outcome
from ...markets.market import Market
from ...markets.rules.rulebook import Rulebook
from ..schemes import Scheme
from ..solution import Solution


class PlanFigures(Protocol):
    """The part of a `Plan` that its table reads. Each member is the one of that name in `Plan`."""

    @property
    def rulebook(self) -> Rulebook:
        """The rules, as applied to the market."""

    @property
    def market(self) -> Market:
        """The market that was priced."""

    @property
    def scheme_type(self) -> Scheme:
        """The scheme's entry in the registry."""

    @property
    def solution(self) -> Solution:
        """What the scheme's solver returned."""

    @property
    def outcome(self) -> Outcome:
        """The equilibrium at the plan's prices."""

    @property
    def prices(self) -> Vector:
        """A price for every client of the network."""

    @property
    def usage(self) -> Vector:
        """The units that each client buys."""

    @property
    def spend(self) -> Vector:
        """Each client's part of the revenue."""

    @property
    def credit(self) -> Vector:
        """What the vendor earns from other clients for each further unit that a client buys."""

    @property
    def churn(self) -> Vector | None:
        """Each customer's chance of leaving, or None without churn."""

    def breakdown(self) -> dict[str, Vector]:
        """Split each price into base + markup − discount + adjustment (Theorem 2)."""
