"""What the price list and its reasons read of a plan. `Plan` makes its table with them, so they do not import it."""

from typing import Protocol

from ...base.arrays import Vector
from ...markets.demand.outcome import Outcome
from ...markets.market import Market
from ...markets.rules.rulebook import Rulebook
from ..schemes import Scheme
from ..solution import Solution


class PlanFigures(Protocol):
    """Each member is the one of that name in `Plan`."""

    @property
    def rulebook(self) -> Rulebook: ...

    @property
    def market(self) -> Market: ...

    @property
    def scheme_type(self) -> Scheme: ...

    @property
    def solution(self) -> Solution: ...

    @property
    def outcome(self) -> Outcome: ...

    @property
    def prices(self) -> Vector: ...

    @property
    def usage(self) -> Vector: ...

    @property
    def spend(self) -> Vector: ...

    @property
    def credit(self) -> Vector:
        """What the vendor earns from other clients for each further unit that a client buys."""

    @property
    def churn(self) -> Vector | None: ...

    def breakdown(self) -> dict[str, Vector]: ...
