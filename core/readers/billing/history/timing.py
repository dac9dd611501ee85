"""The columns that say when a history's lines were billed, and which days they are for."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....base.columns.vocabulary import HEADING, PERIOD_UNITS
from ....base.errors import InputError
from ....base.hints import with_option
from ...clients.roles import picked_column, revenue_column
from ...options import NO_COLUMN
from ...raw import RawClients
from ...report import Kind
from ...tables import dates
from .period_names import within_years
from .periods import Periods, read_periods
from .terms import holds_dates, split_range, term_column

# A client's bills have service dates of their own if there are at least so many starts for each bill.
OWN_STARTS = 0.7
_LOOSE_WORDS = {"service_start": "line_starts", "service_end": "line_ends"}


@dataclass(frozen=True, eq=False)
class Timing:
    """`table` has the rows with a period, and `when` those periods as written.

    `by_service` tells whether a line belongs to the month in which its service starts, whenever it was billed.
    `has_service` tells whether the service dates are each line's own, and not its contract's.
    """

    table: RawClients
    when: Column
    heading: str
    has_service: bool
    by_service: bool

    def periods(self) -> Periods:
        """Periods that are only counted have a length if their heading is one, such as Month."""
        periods = read_periods(self.when, self.table.context)
        unit = periods.unit or PERIOD_UNITS.get(names.key(self.heading), "")
        return replace(periods, unit=unit)


def read_timing(table: RawClients, wanted: str | None) -> Timing:
    """`wanted` is the column of periods, if the user chose it."""
    service = _service_columns(table)
    if not service and not wanted:
        table, service = _with_range_split(table)
    found = _time_columns(table, wanted, service)
    table = _dated_rows(table, found)
    when = table.columns[found[0]]
    if len(found) > 1:
        when = within_years(when, table.columns[found[1]], found[1])
    if service and not _are_each_lines(table, when, service["service_start"]):
        service = {}
    if service:
        table = _with_service(table, when, service)
    else:
        table = _with_term(table, when, found)
    # A period such as 2025 or 3 must not be taken for an interval or a group, but dates may also be service dates.
    spare = [name for name in found if name not in service.values()]
    columns = {name: column for name, column in table.columns.items() if name not in spare}
    has_service = bool(service)
    return Timing(replace(table, columns=columns), when, found[-1], has_service, has_service and not wanted)


def _service_columns(table: RawClients) -> dict[str, str]:
    """The start of service, and its end if the table has one. On bills, plain From and To will do."""
    found = {role: _service_column(table, role) for role in _LOOSE_WORDS}
    are_bills = revenue_column(table) or names.named_for("date", list(table.columns))
    if not found["service_start"] and are_bills:
        loose = {role: found[role] or _loosely_named(table, role) for role in _LOOSE_WORDS}
        if all(loose.values()):
            found = loose
    if not found["service_start"]:
        return {}
    return {role: name for role, name in found.items() if name}


def _service_column(table: RawClients, role: str) -> str | None:
    chosen = dict(table.context.chosen_columns).get(role)
    if chosen == NO_COLUMN:
        return None
    if chosen:
        return picked_column(role, chosen, list(table.columns), table.context)
    return _first_with_dates(table, names.named_for(role, list(table.columns), loosely=False))


def _loosely_named(table: RawClients, role: str) -> str | None:
    if role in dict(table.context.chosen_columns):
        return None
    named = [name for name in table.columns if not set(names.tokens(name)).isdisjoint(HEADING[_LOOSE_WORDS[role]])]
    return _first_with_dates(table, [name for name in named if name not in table.roles.values()])


def _first_with_dates(table: RawClients, candidates: list[str]) -> str | None:
    return next((name for name in candidates if holds_dates(table.columns[name])), None)


def _with_range_split(table: RawClients) -> tuple[RawClients, dict[str, str]]:
    """Service dates that share a column get one each."""
    found = None if "service_start" in dict(table.context.chosen_columns) else split_range(table)
    if found is None:
        return table, {}
    name, start, end = found
    service = {"service_start": f"{name}, first day", "service_end": f"{name}, last day"}
    columns = {other: column for other, column in table.columns.items() if other != name}
    columns[service["service_start"]] = start
    columns[service["service_end"]] = end
    return replace(table, columns=columns), service


def _with_term(table: RawClients, when: Column, time_columns: list[str]) -> RawClients:
    """The ledger takes a column of terms as its intervals, if it has no other."""
    options = table.context.options
    others = [name for name in table.columns if name not in time_columns]
    if "interval" in dict(options.client_columns) or names.named_for("interval", others):
        return table
    name = term_column(table, when)
    if name is None or name in time_columns:
        return table
    table.context.guess(f"Took {words.quoted(name)} for the months that each line runs.")
    options = replace(options, client_columns=(*options.client_columns, ("interval", name)))
    return replace(table, context=replace(table.context, options=options))


def _time_columns(table: RawClients, wanted: str | None, service: dict[str, str]) -> list[str]:
    """One column of periods, or one of years and one of their parts."""
    columns = list(table.columns)
    if wanted:
        return [columns[names.pick(wanted, columns)]]
    found = names.find_time(columns, table.layout.samples)
    if service and set(found) <= set(service.values()):
        others = [name for name in columns if name not in service.values()]
        invoice_date = _first_with_dates(table, names.named_for("date", others, loosely=False))
        if invoice_date and cells.filled(table.columns[invoice_date]).all():
            return [invoice_date]
        return [service["service_start"]]
    if not found:
        raise InputError(
            with_option("No column of dates or periods was found. Choose it", "--history-column period=COLUMN")
        )
    return found


def _dated_rows(table: RawClients, time_columns: list[str]) -> RawClients:
    is_dated = np.logical_and.reduce([cells.filled(table.columns[name]) for name in time_columns])
    if not is_dated.any():
        raise InputError(f"The column {words.quoted(time_columns[-1])} is empty. Fill in each row's period.")
    if is_dated.all():
        return table
    table.context.tally((~is_dated).sum(), "Left out {} with no period.", "row", kind=Kind.WARNING)
    return table.select(is_dated)


def _are_each_lines(table: RawClients, when: Column, start: str) -> bool:
    """The start of a contract repeats on all of its bills."""
    if "service_start" in dict(table.context.chosen_columns):
        return True
    has_start = cells.filled(table.columns[start])
    clients = GroupIndex.by_value(table.ids.filter(has_start))
    starts = clients.split_by(GroupIndex.by_value(table.columns[start].filter(has_start)))
    bills = clients.split_by(GroupIndex.by_value(dates.without_times(when).filter(has_start)))
    return starts.size >= OWN_STARTS * bills.size


def _with_service(table: RawClients, when: Column, service: dict[str, str]) -> RawClients:
    """The ledger takes these as its service dates. All dates together show whether the day or the month is first."""
    options = table.context.options
    columns = [when, *(table.columns[name] for name in service.values())]
    parsed = [dates.parse(cells.column(pc.unique(column))) for column in columns]
    others = [pair for pair in options.client_columns if pair[0] not in service]
    options = replace(
        options,
        client_columns=(*others, *service.items()),
        dates=options.dates or dates.billing_order(parsed),
    )
    return replace(table, context=replace(table.context, options=options))
