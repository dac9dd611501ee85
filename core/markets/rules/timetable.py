"""When each customer's price changes, and whose contract holds it."""

from dataclasses import dataclass, field

import numpy as np

from ...base import words
from ...base.arrays import Dates, Indices, Mask, months_later, read_only
from ...base.errors import InputError, Remedy
from ...base.hints import with_option
from ...networks.contracts import NO_DATE, Contracts, as_input_error
from ..market import Market
from .schedule import WITHOUT_CALENDAR, Schedule

DEFAULT_TERM = 12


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


def timetable(market: Market, schedule: Schedule, until: str | None) -> Timetable | None:
    """Return when each price changes, or None if the calendar is off.

    A customer is held if it will not renew, or not until after `until`.
    """
    if schedule.start is None:
        return None
    network = market.network
    contracts = _usable_contracts(market)
    start = np.datetime64(schedule.start, "D")
    undated = np.isnat(contracts.renewal)
    terms = np.nan_to_num(contracts.term, nan=DEFAULT_TERM).astype(int)
    effective = first_renewals(np.where(undated, start, contracts.renewal), terms, start)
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


def first_renewals(renewals: Dates, terms: Indices, start: np.datetime64) -> Dates:
    """Return each client's first renewal from the start on.

    A date before the start moves on by whole terms, to the month's last day where its own day is missing.
    """
    months_behind = (start.astype("datetime64[M]") - renewals.astype("datetime64[M]")).astype(int)
    terms_behind = (months_behind + terms - 1) // terms  # rounded up
    count = np.maximum(terms_behind, 0)
    moved = months_later(renewals, count * terms)
    return np.where(moved < start, months_later(renewals, (count + 1) * terms), moved)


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
        sources.append(f"the day after {columns['contract_end']}")
    terms = f"the term in {columns['term']}" if "term" in columns else f"{DEFAULT_TERM} months"
    return f"A contract renews {', else '.join(sources)}. A date before the start moves on by {terms}."
