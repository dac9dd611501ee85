"""The columns that say when a history's lines were billed, and which days they are for."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices, Vector
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....base.columns.vocabulary import PERIOD_UNITS
from ....base.errors import InputError
from ....base.hints import with_option
from ...clients.roles import picked_column, revenue_column
from ...options import NO_COLUMN
from ...raw import RawClients
from ...report import Kind
from ...tables import dates
from ..ledger.roles import SAMPLE_ROWS
from ..ledger.spans import months_by_cell
from .period_names import within_years
from .periods import Periods, read_periods

# A client's bills have service dates of their own if there are at least so many starts for each bill.
MIN_STARTS_A_BILL = 0.7
_LOOSE_WORDS = {"service_start": "line_starts", "service_end": "line_ends"}
_RANGE = r"(?i)^(?P<start>.{6,30}?)(?: (?:-|to|until|through|bis|au) | ?[–—] ?)(?P<end>.{6,30})$"
MOSTLY = 0.8
MAX_TERMS = 50


@dataclass(frozen=True, eq=False)
class Timing:
    """When a history's lines were billed. `table` has the rows with a period, and `when` those periods as written.

    `by_service` tells whether a line belongs to the month in which its service starts, whenever it was billed.
    `has_service` tells whether the service dates are each line's own, and not its contract's.
    """

    table: RawClients
    when: Column
    heading: str
    has_service: bool
    by_service: bool

    def periods(self) -> Periods:
        """Read the periods. Those that are only counted have a length if their heading is one, such as Month."""
        periods = read_periods(self.when, self.table.context)
        named = PERIOD_UNITS.get(names.key(self.heading), "")
        # Under Day stands the day of each bill, which says nothing of its length.
        return replace(periods, unit=periods.unit or ("" if named == "day" else named))


def read_timing(table: RawClients, wanted: str | None) -> Timing:
    """Find the columns of periods and service dates. `wanted` is the column of periods, if the user chose it."""
    service = _service_columns(table)
    if not service and not wanted:
        table, service = _with_range_split(table)
    time_columns = _time_columns(table, wanted, service)
    table = _dated_rows(table, time_columns)
    when = table.columns[time_columns[0]]
    if len(time_columns) > 1:
        when = within_years(when, table.columns[time_columns[1]], time_columns[1])
    if service and not _has_service_dates(table, when, service["service_start"]):
        service = {}
    if service:
        table = _with_service(table, when, service)
    else:
        table = _with_term(table, when, time_columns)
    # A period such as 2025 or 3 must not be taken for an interval or a group, but dates may also be service dates.
    spare = [name for name in time_columns if name not in service.values()]
    columns = {name: column for name, column in table.columns.items() if name not in spare}
    has_service = bool(service)
    return Timing(replace(table, columns=columns), when, time_columns[-1], has_service, has_service and not wanted)


def _service_columns(table: RawClients) -> dict[str, str]:
    """Return the columns of the start of service, and of its end if any. On bills, plain From and To will do."""
    columns = {role: _service_column(table, role) for role in _LOOSE_WORDS}
    are_bills = revenue_column(table) or names.named_for("date", list(table.columns))
    if not columns["service_start"] and are_bills:
        loose = {role: columns[role] or _loosely_named(table, role) for role in _LOOSE_WORDS}
        if all(loose.values()):
            columns = loose
    if not columns["service_start"]:
        return {}
    return {role: name for role, name in columns.items() if name}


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
    named = [name for name in table.columns if names.has_word(name, _LOOSE_WORDS[role])]
    return _first_with_dates(table, [name for name in named if name not in table.roles.values()])


def _first_with_dates(table: RawClients, candidates: list[str]) -> str | None:
    return next((name for name in candidates if _holds_dates(table.columns[name])), None)


def _with_range_split(table: RawClients) -> tuple[RawClients, dict[str, str]]:
    """Split a column of date ranges into a start and an end. Return the table and those two columns."""
    ranges = None if "service_start" in dict(table.context.chosen_columns) else _split_range(table)
    if ranges is None:
        return table, {}
    name, start, end = ranges
    service = {"service_start": f"{name}, first day", "service_end": f"{name}, last day"}
    columns = {other: column for other, column in table.columns.items() if other != name}
    columns[service["service_start"]] = start
    columns[service["service_end"]] = end
    return replace(table, columns=columns), service


def _with_term(table: RawClients, when: Column, time_columns: list[str]) -> RawClients:
    """Choose a column of terms as the ledger's intervals, if it has no other."""
    options = table.context.options
    others = [name for name in table.columns if name not in time_columns]
    if "interval" in dict(options.client_columns) or names.named_for("interval", others):
        return table
    name = _term_column(table, when)
    if name is None or name in time_columns:
        return table
    table.context.guess(f"Took {words.quoted(name)} for the months that each line runs.")
    options = replace(options, client_columns=(*options.client_columns, ("interval", name)))
    return replace(table, context=replace(table.context, options=options))


def _time_columns(table: RawClients, wanted: str | None, service: dict[str, str]) -> list[str]:
    """Return one column of periods, or one of years and one of their parts."""
    columns = list(table.columns)
    if wanted:
        return [columns[names.pick(wanted, columns)]]
    detected = names.find_time(columns, table.layout.samples)
    if service and set(detected) <= set(service.values()):
        others = [name for name in columns if name not in service.values()]
        invoice_date = _first_with_dates(table, names.named_for("date", others, loosely=False))
        if invoice_date and cells.filled(table.columns[invoice_date]).all():
            return [invoice_date]
        return [service["service_start"]]
    if not detected:
        raise InputError(
            with_option("No column of dates or periods was found. Choose it", "--history-column period=COLUMN")
        )
    return detected


def _dated_rows(table: RawClients, time_columns: list[str]) -> RawClients:
    is_dated = np.logical_and.reduce([cells.filled(table.columns[name]) for name in time_columns])
    if not is_dated.any():
        raise InputError(f"The column {words.quoted(time_columns[-1])} is empty. Fill in each row's period.")
    if is_dated.all():
        return table
    table.context.tally((~is_dated).sum(), "Left out {} with no period.", "row", kind=Kind.WARNING)
    return table.select(is_dated)


def _has_service_dates(table: RawClients, when: Column, start: str) -> bool:
    """Return whether the service dates are each line's own. The start of a contract repeats on all of its bills."""
    if "service_start" in dict(table.context.chosen_columns):
        return True
    has_start = cells.filled(table.columns[start])
    clients = GroupIndex.by_value(table.ids.filter(has_start))
    starts = clients.split_by(GroupIndex.by_value(table.columns[start].filter(has_start)))
    bills = clients.split_by(GroupIndex.by_value(dates.without_times(when).filter(has_start)))
    return starts.size >= MIN_STARTS_A_BILL * bills.size


def _with_service(table: RawClients, when: Column, service: dict[str, str]) -> RawClients:
    """Choose these columns as the ledger's service dates. All dates together show whether day or month is first."""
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


def _holds_dates(column: Column) -> bool:
    """Return whether most of a column's first values are dates."""
    sample = column.filter(cells.filled(column))[:SAMPLE_ROWS]
    return bool(len(sample) and dates.parse(sample).is_date.mean() > 0.5)


def _split_range(table: RawClients) -> tuple[str, Column, Column] | None:
    """Return the first column with cells like “1 Jan 2025 – 31 Dec 2025”, and its first and last days."""
    for name, column in table.columns.items():
        if all(_holds_dates(side) for side in _range_ends(column[:SAMPLE_ROWS])):
            return name, *_range_ends(column)
    return None


def _range_ends(column: Column) -> tuple[Column, Column]:
    parts = pc.extract_regex(column, _RANGE)
    start = pc.fill_null(pc.struct_field(parts, "start"), "")
    end = pc.fill_null(pc.struct_field(parts, "end"), "")
    return start, end


def _term_column(table: RawClients, when: Column) -> str | None:
    """Return a column such as Term or Months, if clients' bills are as far apart as it says.

    Otherwise it may be the contract's term.
    """
    named = [name for name in table.columns if names.has_word(name, "line_terms")]
    named = [name for name in named if name not in table.roles.values()]
    if not named:
        return None
    parsed = dates.parse(when)
    days = parsed.read(table.context.options.dates or dates.billing_order([parsed]))
    if np.isnat(days).any():
        return None
    months = days.astype("datetime64[M]").astype(np.int64)
    clients = GroupIndex.by_value(table.ids)
    for name in named:
        groups = GroupIndex.by_value(table.columns[name])
        if groups.size > MAX_TERMS:
            continue
        terms = months_by_cell(table.columns[name], groups, name, in_months=True)
        if _are_borne_out(terms, months - months.min(), clients):
            return name
    return None


def _are_borne_out(terms: Vector, months: Indices, clients: GroupIndex) -> bool:
    """Return whether there are lines for several months, and their clients are mostly not billed again in the next."""
    bills = clients.of_row * (months.max() + 2) + months
    is_long = terms > 1
    return bool(is_long.any() and np.isin(bills[is_long] + 1, bills).mean() < 1 - MOSTLY)
