"""When each customer's price changes, and whose contract holds it."""

from dataclasses import dataclass, field

import numpy as np

from ...base import words
from ...base.arrays import Dates, Mask, read_only
from ...base.errors import InputError, Remedy
from ...base.hints import with_option
from ...networks.contracts import DEFAULT_TERM, NO_DATE, Contracts, as_input_error
from ...networks.rows import Rows
from ..market import Market
from .schedule import WITHOUT_CALENDAR, Schedule


@dataclass(frozen=True, eq=False)
class Timetable:
    """The day on which each client's price changes.

    `effective` is each client's first renewal from the start on. One that is `held` has none.
    """

    schedule: Schedule
    effective: Dates = field(repr=False)
    held: Mask = field(repr=False)
    ending: Mask = field(repr=False)
    notes: tuple[str, ...]

    @property
    def start(self) -> np.datetime64:
        """The first day for new prices."""
        return np.datetime64(self.schedule.start, "D")

    @property
    def notify_by(self) -> Dates:
        """The last day on which to write to each client."""
        return self.effective - self.schedule.notice

    def effective_of(self, rows: Rows) -> Dates:
        """Return each row's own first renewal from the start on, or NaT if it does not count or its client is held.

        A row with no date has its client's. So do all rows of a client whose date was edited to one that none has.
        """
        of_client = np.where(rows.counted, self.effective[rows.client], NO_DATE)
        if rows.renewals is None:
            return of_client
        own = rows.renewals.first_from(self.start)
        is_from_rows = np.bincount(rows.client[own == of_client], minlength=len(self.effective)) > 0
        return np.where(rows.counted & is_from_rows[rows.client] & ~np.isnat(own), own, of_client)


def timetable(market: Market, schedule: Schedule, until: str | None) -> Timetable | None:
    """Return when each price changes, or None if the calendar is off.

    A customer is held if it will not renew, or not until after `until`.
    """
    if schedule.start is None:
        return None
    network = market.network
    contracts = _usable_contracts(market)
    start = np.datetime64(schedule.start, "D")
    undated = np.isnat(contracts.renewals.date)
    effective = np.where(undated, start, contracts.renewals.first_from(start))
    customers = ~network.outside
    ending = contracts.ending & customers
    held = ending.copy()
    if until is not None:
        held |= customers & (effective > np.datetime64(until, "D"))
    notes = _notes(market, contracts, undated & customers & ~ending, ending)
    late = held & ~ending
    if late.any():
        notes += (f"The price stays for {network.counted(late)} that will renew only after the last day.",)
    effective = np.where(held, NO_DATE, effective)
    return Timetable(schedule, read_only(effective), read_only(held), read_only(ending), notes)


def _usable_contracts(market: Market) -> Contracts:
    network = market.network
    if market.fit is None:
        remedies = []
        if network.has("price", "usage"):
            remedies.append(Remedy("Fit to today's prices", {"calibrate": True}))
        raise InputError(
            with_option(
                "The calendar needs a market that is fitted to today's prices. Fit it",
                "--calibrate",
                ", or give no start.",
            ),
            *remedies,
            WITHOUT_CALENDAR,
        )
    contracts = network.contracts or Contracts.unknown(network.size)
    if contracts.date_fault:
        raise as_input_error(contracts.date_fault, WITHOUT_CALENDAR)
    return contracts


def _notes(market: Market, contracts: Contracts, undated: Mask, ending: Mask) -> tuple[str, ...]:
    network = market.network
    notes = []
    if not market.period:
        notes.append(
            with_option("Nothing says what period the prices are for, so it is taken to be a month", "--period")
        )
    if not contracts.has_dates:
        notes.append(
            with_option(
                "The client table has no renewal dates, so every price changes on the first day. If a column has "
                "them, choose it",
                "--client-column renewal=COLUMN",
            )
        )
    else:
        notes.append(_source_note(contracts))
        if undated.any():
            notes.append(f"No renewal date for {network.counted(undated)}: the price changes on the first day.")
    if ending.any():
        revenue = market.money(float(network.figure("price")[ending] @ network.figure("usage")[ending]))
        notes.append(
            f"The price stays for {network.counted(ending)} that will not renew. Their revenue of {revenue}"
            f"{words.per(market.period)} is counted with and without the plan, so its loss is in no figure."
        )
    return tuple(notes)


def _source_note(contracts: Contracts) -> str:
    columns = {role: words.quoted(name) for role, name in contracts.columns.items()}
    sources = []
    if "renewal" in columns:
        sources.append(f"on the date in {columns['renewal']}")
    if "contract_end" in columns:
        sources.append(
            f"the day after {columns['contract_end']}, or on that day if it is the start's anniversary or has a time "
            "before 23:59"
        )
    terms = "the length of its billing period" if contracts.renewals.has_term.any() else f"{DEFAULT_TERM} months"
    if "term" in columns:
        terms = f"the term in {columns['term']}"
    return f"A contract renews {', else '.join(sources)}. A date before the start moves on by {terms}."
