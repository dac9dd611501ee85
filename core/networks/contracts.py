"""What a client table says about renewals. It counts only once the calendar, or churn, is switched on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..base.arrays import Dates, Indices, Mask, Vector, digest, read_only
from ..base.errors import InputError, Remedy

CONTRACT_ROLES = {
    "renewal": "Next renewal",
    "contract_end": "Contract's end",
    "term": "Term in months",
    "churn": "Own churn",
}
DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"
DATE_ORDERS = {DAY_FIRST: "Day first: 31/01/2027", MONTH_FIRST: "Month first: 01/31/2027"}
NO_DATE = np.datetime64("NaT", "D")


@dataclass(frozen=True)
class CellError:
    """The reason why some cells cannot be read.

    If it is `ambiguous`, saying whether days or months come first mends it.
    It is not `mendable` where the file is no longer at hand, as in a scenario.
    """

    message: str
    ambiguous: bool = False
    mendable: bool = True


def as_input_error(fault: CellError, *others: Remedy) -> InputError:
    """Turn a cell error into an InputError, whose remedies are the ways to read the file that mend it."""
    if not fault.mendable:
        return InputError(fault.message + " That takes the file itself, which a scenario does not hold.", *others)
    if fault.ambiguous:
        remedies = [Remedy(label, {"reading": {"dates": order}}) for order, label in DATE_ORDERS.items()]
    else:
        remedies = [Remedy("Read such cells as empty", {"reading": {"skip_broken": True}})]
    return InputError(fault.message, *remedies, *others)


@dataclass(frozen=True, eq=False)
class Contracts:
    """The clients' contracts, with one entry a client, which is empty where the table gives none.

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
    date_fault: CellError | None = None
    churn_fault: CellError | None = None

    def __post_init__(self) -> None:
        for array in (self.renewal, self.term, self.ending, self.churn, self.former):
            read_only(array)

    @classmethod
    def unknown(cls, size: int) -> "Contracts":
        """Return the contracts of clients about whom nothing is known."""
        nothing = np.full(size, np.nan)
        return cls(np.full(size, NO_DATE), nothing, np.zeros(size, bool), nothing, np.zeros(size, bool))

    @property
    def has_dates(self) -> bool:
        """Whether the table has a column of renewal dates or of contract ends."""
        return "renewal" in self.columns or "contract_end" in self.columns

    @property
    def digest(self) -> str:
        about = sorted(self.columns.items()), self.date_fault, self.churn_fault
        return digest(self.renewal.astype(np.int64), self.term, self.ending, self.churn, self.former, about)

    def take(self, positions: Indices) -> "Contracts":
        """Return the contracts for other clients, each given by its position here, or by −1 if it is new."""
        return replace(
            self,
            renewal=np.append(self.renewal, NO_DATE)[positions],
            term=np.append(self.term, np.nan)[positions],
            ending=np.append(self.ending, False)[positions],
            churn=np.append(self.churn, np.nan)[positions],
            former=np.append(self.former, False)[positions],
        )
