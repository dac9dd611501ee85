"""What a client table says about renewals. It counts only once the calendar, or churn, is switched on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..base.arrays import Dates, Indices, Mask, Vector, digest, months_later, read_only
from ..base.errors import InputError, Remedy

CONTRACT_ROLES = {
    "renewal": "Next renewal",
    "contract_end": "Contract's end",
    "term": "Term",
    "term_unit": "Unit of the term",
    "churn": "Own churn",
}
DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"
DATE_ORDERS = {DAY_FIRST: "Day first: 31/01/2027", MONTH_FIRST: "Month first: 01/31/2027"}
NO_DATE = np.datetime64("NaT", "D")
# In months.
DEFAULT_TERM = 12
MAX_TERM = 600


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
class Renewals:
    """When each of some clients or rows renews. An entry is NaT or 0 where the table does not say.

    Attributes:
        date: A day on which it renews. That may be in the past.
        months, days: Its term, which is in one or the other.
        day_of_month: The day on which it renews in a month that has it, if `date` is in one that is too short.
    """

    date: Dates = field(repr=False)
    months: Indices = field(repr=False)
    days: Indices = field(repr=False)
    day_of_month: Indices = field(repr=False)

    def __post_init__(self) -> None:
        for array in vars(self).values():
            read_only(array)

    @classmethod
    def on(cls, dates: Dates) -> "Renewals":
        """Return renewals on these dates, whose terms are not known."""
        nothing = np.zeros(len(dates), int)
        return cls(dates, nothing, nothing, nothing)

    @property
    def has_term(self) -> Mask:
        """Those whose term is known."""
        return (self.months > 0) | (self.days > 0)

    @property
    def digest(self) -> str:
        return digest(self.date.astype(np.int64), self.months, self.days, self.day_of_month)

    def take(self, positions: Indices) -> "Renewals":
        """Return those at these positions, with an empty one for −1."""
        counts = (np.append(array, 0)[positions] for array in (self.months, self.days, self.day_of_month))
        return Renewals(np.append(self.date, NO_DATE)[positions], *counts)

    def first_from(self, start: np.datetime64) -> Dates:
        """Return each one's first renewal on or after a day, or NaT if it has no date.

        An earlier date moves on by whole terms, to the month's last day where its own day is missing.
        """
        first = self.date.copy()
        in_days = (self.date < start) & (self.days > 0)
        first[in_days] = start + (self.date[in_days] - start).astype(int) % self.days[in_days]
        in_months = np.flatnonzero((self.date < start) & ~in_days)
        first[in_months] = self.take(in_months)._moved_by_months(start)
        return first

    def _moved_by_months(self, start: np.datetime64) -> Dates:
        terms = np.where(self.months > 0, self.months, DEFAULT_TERM)
        behind = (start.astype("datetime64[M]") - self.date.astype("datetime64[M]")).astype(int)
        months = (behind + terms - 1) // terms * terms  # rounded up to whole terms
        moved = self._later(months)
        return np.where((moved < start) | (months == 0), self._later(months + terms), moved)

    def _later(self, months: Indices) -> Dates:
        month = self.date.astype("datetime64[M]") + months
        last_day = (month + 1).astype("datetime64[D]") - 1
        on_own_day = np.minimum(month.astype("datetime64[D]") + self.day_of_month - 1, last_day)
        return np.where(self.day_of_month > 0, on_own_day, months_later(self.date, months))


@dataclass(frozen=True, eq=False)
class Contracts:
    """The clients' contracts, with one entry a client, which is empty where the table gives none.

    Attributes:
        renewals: Those of its row with the most revenue.
        ending: Whether it has said that it will not renew.
        churn: Its own chance of leaving in a year.
        former: Whether it was a customer, and all its lines have ended.
        columns: The heading that gave each of CONTRACT_ROLES.
        date_fault, churn_fault: They refuse only a plan that needs those cells, so any other can still be made.
    """

    renewals: Renewals = field(repr=False)
    ending: Mask = field(repr=False)
    churn: Vector = field(repr=False)
    former: Mask = field(repr=False)
    columns: Mapping[str, str] = field(default_factory=dict)
    date_fault: CellError | None = None
    churn_fault: CellError | None = None

    def __post_init__(self) -> None:
        for array in (self.ending, self.churn, self.former):
            read_only(array)

    @classmethod
    def unknown(cls, size: int) -> "Contracts":
        """Return the contracts of clients about whom nothing is known."""
        undated = Renewals.on(np.full(size, NO_DATE))
        return cls(undated, np.zeros(size, bool), np.full(size, np.nan), np.zeros(size, bool))

    @property
    def has_dates(self) -> bool:
        """Whether the table has a column of renewal dates or of contract ends."""
        return "renewal" in self.columns or "contract_end" in self.columns

    @property
    def digest(self) -> str:
        about = sorted(self.columns.items()), self.date_fault, self.churn_fault
        return digest(self.renewals.digest, self.ending, self.churn, self.former, about)

    def take(self, positions: Indices) -> "Contracts":
        """Return the contracts for other clients, each given by its position here, or by −1 if it is new."""
        return replace(
            self,
            renewals=self.renewals.take(positions),
            ending=np.append(self.ending, False)[positions],
            churn=np.append(self.churn, np.nan)[positions],
            former=np.append(self.former, False)[positions],
        )
