"""A client table's renewal dates, terms, notices and own churn. Of a client's rows, the largest in revenue decides."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices, Mask, Vector
from ....base.columns import cells, names
from ....base.columns.group_index import GroupIndex
from ....base.errors import InputError
from ....base.hints import with_option
from ....networks.contracts import CONTRACT_ROLES, MONTH_FIRST, NO_DATE, CellError, Contracts
from ...clients.roles import picked_column
from ...options import NO_COLUMN
from ...raw import RawClients
from ...tables import dates, numbers
from ..ledger import spans
from ..ledger.intervals import MAX_TERM, months_in_term, months_in_terms
from ..ledger.lines import Lines
from ..ledger.meanings import Meaning

SAMPLE_ROWS = 200
DATED_SAMPLE_ROWS = 5000
A_MONTH = np.timedelta64(31, "D")
_DATE_ROLES = ("renewal", "contract_end")
_BILLING_PERIOD = {"period", "current"}
_SPANS = {*_BILLING_PERIOD, "term"}


@dataclass(frozen=True, eq=False)
class _Cells:
    """What a column gives for each row, and the first reason why a row that counts gives nothing."""

    values: np.ndarray
    fault: CellError | None = None


def contract_columns(table: RawClients, counted: Mask | None = None) -> dict[str, str]:
    """Return the column for each role: as the user says, else one whose name and cells both fit.

    One with no value on the rows that are `counted` comes last: Expires At may only say when former customers left.
    """
    chosen = {role: name for role, name in table.context.chosen_columns if role in CONTRACT_ROLES}
    spare = [name for name in table.columns if name not in table.roles.values()]
    candidates = {}
    for role in CONTRACT_ROLES:
        if role not in chosen:
            likely = [name for name in names.named_for(role, spare) if _fits(role, name, table)]
            if counted is not None and len(likely) > 1:
                likely.sort(key=lambda name: cells.among(table.columns[name], cells.NO_VALUE)[counted].all())
            candidates[role] = next(iter(likely), "")
        elif chosen[role] != NO_COLUMN:
            candidates[role] = picked_column(role, chosen[role], list(table.columns), table.context)
    taken_by_user = {candidates.get(role) for role in chosen}
    columns = {}
    for role, name in candidates.items():
        if name and (role in chosen or name not in taken_by_user):
            columns[role] = name
    return columns


def with_billing_periods(lines: Lines, columns: dict[str, str]) -> dict[str, str]:
    """Return the contract columns adjusted for billing periods.

    Where the only date is the end of the current billing period, a line renews with each bill.

    Some systems end a period or a term on the day on which the next begins. That day is then the renewal.
    """
    end = columns.get("contract_end")
    if end is None or "renewal" in columns:
        return columns
    columns = dict(columns)
    tokens = set(names.tokens(end))
    has_term = "term" in columns or lines.is_chosen("term")
    if tokens & _BILLING_PERIOD and not has_term and (interval := lines.column("interval")):
        columns["term"] = interval
    if tokens & _SPANS and not lines.is_chosen("contract_end") and _ends_on_next_start(lines, end):
        columns["renewal"] = columns.pop("contract_end")
    return columns


def _ends_on_next_start(lines: Lines, end: str) -> bool:
    """Return whether most lines end on the day of the month on which they start."""
    start = lines.column("service_start") if end == lines.column("service_end") else _start_beside(lines.table, end)
    if start is None:
        return False
    parsed = [dates.parse(lines.table.columns[name][:DATED_SAMPLE_ROWS]) for name in (start, end)]
    order = lines.options.dates or dates.shown_order(parsed)
    starts, ends = (column.read(order) for column in parsed)
    dated = ~np.isnat(starts) & ~np.isnat(ends)
    return bool(dated.any() and np.mean(spans.day_after(starts[dated], ends[dated]) == ends[dated]) > 0.5)


def _start_beside(table: RawClients, end: str) -> str | None:
    """Return the start that matches an end: Term Start Date for Term End Date, Period Started At for Period Ends At."""
    end_key = names.key(end)
    wanted = {end_key.replace("end", "start"), end_key.replace("ends", "started")} - {end_key}
    return next((name for name in table.columns if names.key(name) in wanted), None)


def read_contracts(lines: Lines, columns: dict[str, str], revenue: Vector, former: Mask) -> Contracts | None:
    """Return each client's contract, or None if the table says nothing about renewals.

    A row with no `revenue` has ended, and does not count.
    """
    table = lines.table
    owners = lines.owners
    ending = lines.marked(Meaning.ENDING)
    if not columns and not ending.any() and not former.any():
        return None
    live = ~np.isnan(revenue)
    renewal = _renewals(table, columns, live)
    term = _terms(lines, columns.get("term"), live)
    churn = _stated_churn(table, columns.get("churn"), live)

    def deciding(has_value: Mask) -> Indices:
        return owners.largest_of(np.flatnonzero(live & has_value), revenue)

    by_row = Contracts(renewal.values, term.values, ending, churn.values, np.zeros(len(ending), bool))
    dated = by_row.take(deciding(~np.isnat(by_row.renewal)))
    _warn_of_later_rows(lines, live & (by_row.renewal > dated.renewal[owners.of_row] + A_MONTH))
    any_term = by_row.take(deciding(~np.isnan(by_row.term))).term
    return replace(
        dated,
        term=np.where(np.isnan(dated.term), any_term, dated.term),
        ending=by_row.take(deciding(live)).ending,
        churn=by_row.take(deciding(~np.isnan(by_row.churn))).churn,
        former=former,
        columns=columns,
        date_fault=renewal.fault or term.fault,
        churn_fault=churn.fault,
    )


def node_contracts(table: RawClients, owners: GroupIndex, outside: Mask | None = None) -> Contracts | None:
    """Return what the attributes of a graph's nodes say about renewals. `outside` marks the rows that buy nothing."""
    lines = Lines(table, owners)
    if outside is None:
        return read_contracts(lines, contract_columns(table), np.ones(len(lines)), np.zeros(owners.size, bool))
    former = outside & lines.marked(Meaning.ENDED)
    return read_contracts(lines, contract_columns(table), np.where(outside, np.nan, 1.0), former)


def _warn_of_later_rows(lines: Lines, later: Mask) -> None:
    """Warn of lines that are paid for beyond their customer's one renewal date, and so would get a new price early."""
    if not later.any():
        return
    text = (
        f"A customer's prices all change when its largest row renews. That is over a month early for "
        f"{words.count(int(later.sum()), 'row')}, first on {lines.table.places.at(cells.first(later))}."
    )
    name = lines.column("subscription")
    if name is None or name == lines.table.id_column:
        lines.context.warn(text)
        return
    lines.suggest_column(
        "id",
        f"{text} For a date and a letter for each subscription, choose {words.quoted(name)} as the customer's id",
        lines.choosing("id", name, "Price each subscription alone"),
    )


def _fits(role: str, name: str, table: RawClients) -> bool:
    """Return whether a column's cells fit a role.

    A Renewal column may say Auto, a Term column Net 30, and a Churn column yes or no.
    """
    column = table.columns[name]
    sample = column.filter(~cells.among(column, cells.NO_VALUE))[:SAMPLE_ROWS]
    if not len(sample):
        return False
    if role in _DATE_ROLES:
        return bool(dates.parse(sample).is_date.any())
    if role == "term":
        return any(months_in_term(text, name) > 0 for text in pc.unique(sample).to_pylist())
    shares = np.array([_plain_share(text) for text in sample.to_pylist()])
    is_share = (shares > 0) & (shares < 1)
    if is_share.any() and np.nanmax(shares) <= 1:
        return True
    return names.says_percent(name) and bool((shares > 1).any())


def _plain_share(text: str) -> float:
    """Return '8%' or '0,08' as a number, or NaN."""
    match = re.fullmatch(r"(\d{0,9}[.,]?\d{1,20}) ?(%?)", text)
    if not match:
        return np.nan
    figure, percent_sign = match.groups()
    value = float(figure.replace(",", "."))
    return value / 100 if percent_sign else value


def _renewals(table: RawClients, columns: dict[str, str], live: Mask) -> _Cells:
    """Return each row's renewal date, or where that is empty the day after the contract's end."""
    parsed = {}
    for role in _DATE_ROLES:
        if role in columns:
            parsed[role] = dates.parse(table.columns[columns[role]], month_ends=role == "contract_end")
    order = table.context.options.dates or dates.shown_order(parsed.values())
    renewals = np.full(len(live), NO_DATE)
    fault = None
    for role, column in parsed.items():
        needed = live & np.isnat(renewals) & column.filled
        fault = fault or _date_fault(table, columns[role], column, order, needed)
        days_after = 1 if role == "contract_end" else 0
        renewals = np.where(needed, column.read(order) + days_after, renewals)
    return _Cells(renewals, fault)


def _date_fault(
    table: RawClients, name: str, column: dates.DateColumn, order: str | None, needed: Mask
) -> CellError | None:
    """Return the error for the first needed date that is ambiguous or broken, if any."""
    if order is None and (unclear := needed & column.ambiguous).any():
        row = cells.first(unclear)
        either = f"{words.day(column.day_first[row])} or {words.day(column.month_first[row])}"
        return CellError(
            with_option(
                f"{_cell(table, name, row)}, which could be {either}, and no other date shows which. Say whether the "
                "day or the month comes first",
                "--dates day-first",
            ),
            ambiguous=True,
        )
    broken = needed & np.isnat(column.read(order))
    if broken.any() and column.is_date[cells.first(broken)]:
        first = "month" if order == MONTH_FIRST else "day"
        return _broken(table, name, broken, f"a date with the {first} first, as the column is read", "2027-01-31")
    return _broken(table, name, broken, "a date", "2027-01-31")


def _terms(lines: Lines, name: str | None, live: Mask) -> _Cells:
    """Return each row's term in months."""
    table = lines.table
    if name is None:
        return _Cells(np.full(len(live), np.nan))
    if name == lines.column("interval") and (span := spans.stated_span(lines)):
        return _Cells(np.clip(np.round(span.months), 1, MAX_TERM))
    months = months_in_terms(table.columns[name], name)
    broken = live & np.isnan(months) & ~cells.among(table.columns[name], cells.NO_VALUE)
    return _Cells(months, _broken(table, name, broken, "a term of whole months", "12 or 3 years"))


def _stated_churn(table: RawClients, name: str | None, live: Mask) -> _Cells:
    """Return the churn that each row states, as a share."""
    nothing = np.full(len(live), np.nan)
    if name is None:
        return _Cells(nothing)
    column = table.columns[name]
    try:
        parsed = numbers.parse(column, table.places, table.context.aside())
    except InputError as error:
        return _Cells(nothing, CellError(str(error)))
    shares = parsed.values
    if cells.lacks(column, "%") and np.nanmax(shares, initial=0) > 1:
        is_percent = names.says_percent(name) or np.median(shares[~np.isnan(shares)]) > 1
        if is_percent:
            shares = shares / 100
    broken = live & parsed.bad & ~cells.among(column, cells.NO_VALUE)
    return _Cells(shares, _broken(table, name, broken, "a share", "8% or 0.08"))


def _broken(table: RawClients, name: str, broken: Mask, wanted: str, example: str) -> CellError | None:
    """Return the error for the first broken cell, or only note such cells if the user skips them."""
    if not broken.any():
        return None
    row = cells.first(broken)
    if table.context.options.skip_broken:
        template = f"Read {{}} of {words.quoted(name)} as empty, first on {table.places.at(row)}."
        table.context.tally(broken.sum(), template, "broken cell")
        return None
    return CellError(
        with_option(
            f"{_cell(table, name, row)}, which is not {wanted}. Write it like {example}, or read "
            f"{words.count(int(broken.sum()), 'such cell')} as empty",
            "--skip-broken",
        )
    )


def _cell(table: RawClients, name: str, row: int) -> str:
    client = words.quoted(table.ids[row].as_py())
    text = words.quoted(table.columns[name][row].as_py())
    return f"In the client table, {table.places.at(row)}: {words.quoted(name)} of {client} is {text}"
