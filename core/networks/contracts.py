"""What a client table says about renewals. It counts only once the calendar, or churn, is switched on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Dates, Indices, Mask, Vector, digest, read_only

CONTRACT_ROLES = {
    "renewal": "Next renewal",
    "contract_end": "Contract's end",
    "term": "Term in months",
    "churn": "Own churn",
}
NO_DATE = np.datetime64("NaT", "D")


@dataclass(frozen=True)
class Fault:
    """Why some cells cannot be read. If it is `ambiguous`, saying whether days or months come first mends it.

    It is not `mendable` where the file is no longer at hand, as in a scenario.
    """

    message: str
    ambiguous: bool = False
    mendable: bool = True


@dataclass(frozen=True, eq=False)
class Contracts:
    """One entry a client, which is empty where the table gives none.

    Attributes:
        renewal: A day on which it renews. That may be in the past.
        term: The months from one renewal to the next.
        ending: Whether it has said that it will not renew.
        churn: Its own chance of leaving in a year.
        former: Whether it was a customer, and all its lines have ended.
        columns: The heading that gave each of CONTRACT_ROLES.
        date_fault, churn_fault: They refuse only a plan that needs those cells, so any other can still be made.
    """

    renewal: Dates = field(repr=False)
    term: Vector = field(repr=False)
    ending: Mask = field(repr=False)
    churn: Vector = field(repr=False)
    former: Mask = field(repr=False)
    columns: Mapping[str, str] = field(default_factory=dict)
    date_fault: Fault | None = None
    churn_fault: Fault | None = None

    def __post_init__(self) -> None:
        for array in (self.renewal, self.term, self.ending, self.churn, self.former):
            read_only(array)

    @classmethod
    def unknown(cls, size: int) -> "Contracts":
        nothing = np.full(size, np.nan)
        return cls(np.full(size, NO_DATE), nothing, np.zeros(size, bool), nothing, np.zeros(size, bool))

    @property
    def has_dates(self) -> bool:
        return "renewal" in self.columns or "contract_end" in self.columns

    @property
    def digest(self) -> str:
        about = sorted(self.columns.items()), self.date_fault, self.churn_fault
        return digest(self.renewal.astype(np.int64), self.term, self.ending, self.churn, self.former, about)

    def take(self, positions: Indices) -> "Contracts":
        """For other clients, each by its position here, or −1 if it is new."""
        return replace(
            self,
            renewal=np.append(self.renewal, NO_DATE)[positions],
            term=np.append(self.term, np.nan)[positions],
            ending=np.append(self.ending, False)[positions],
            churn=np.append(self.churn, np.nan)[positions],
            former=np.append(self.former, False)[positions],
        )
