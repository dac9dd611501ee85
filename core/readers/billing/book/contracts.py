"""A client table's renewal dates, terms, notices and own churn. Of a client's rows, the largest in revenue decides."""

import re

import numpy as np
import pyarrow.compute as pc

from ....base.arrays import Indices, Mask, Vector
from ....base.columns import cells, names
from ....base.columns.group_index import GroupIndex
from ....base.errors import InputError
from ....networks.contracts import CONTRACT_ROLES, CellError, Contracts, Renewals
from ...clients.roles import picked_column
from ...options import NO_COLUMN
from ...raw import RawClients
from ...tables import dates, numbers
from ..ledger.lines import Lines
from ..ledger.meanings import Meaning
from .cell_errors import broken_cells
from .renewal_dates import DATE_ROLES, with_dates
from .terms import read_terms, term_of, unit_column, with_period_lengths

SAMPLE_ROWS = 200
_BILLING_PERIOD = {"period", "current"}
_CONTRACT_WORDS = {"term", "contract"}


def contract_columns(table: RawClients, counted: Mask | None = None) -> dict[str, str]:
    """Return the column for each role: as the user says, else one whose name and cells both fit.

    One with no value on the rows that are `counted` comes last: Expires At may only say when former customers left.
    """
    chosen = {role: name for role, name in table.context.chosen_columns if role in CONTRACT_ROLES}
    spare = [name for name in table.columns if name not in table.roles.values()]
    candidates: dict[str, str] = {}
    for role in CONTRACT_ROLES:
        if role == "term_unit" and role not in chosen:
            candidates[role] = unit_column(table, candidates.get("term", ""))
        elif role not in chosen:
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
    """Return the contract columns, with the billing interval as the term where a line renews with each bill.

    It does where the only date is the next bill's, or the end of the current billing period.
    """
    columns = dict(columns)
    if not columns.keys() & DATE_ROLES and not lines.is_chosen("renewal"):
        named = names.named_for("next_bill", list(lines.table.columns))
        if dated := [name for name in named if _fits("renewal", name, lines.table)]:
            columns["renewal"] = dated[0]
    interval = lines.column("interval")
    headings = [columns[role] for role in DATE_ROLES if role in columns]
    if interval is None or lines.is_chosen("term") or not headings or not all(map(_is_of_bills, headings)):
        return columns
    if "term" not in columns or _CONTRACT_WORDS.isdisjoint(names.tokens(headings[0])):
        columns.pop("term_unit", None)
        columns["term"] = interval
    return columns


def _is_of_bills(heading: str) -> bool:
    """Return whether a column's dates are those of bills, and not those of a contract."""
    is_of_period = not _BILLING_PERIOD.isdisjoint(names.tokens(heading)) and not names.named_for("renewal", [heading])
    return is_of_period or bool(names.named_for("next_bill", [heading]))


def read_contracts(
    lines: Lines, columns: dict[str, str], revenue: Vector, former: Mask
) -> tuple[Contracts | None, Renewals | None]:
    """Return each client's contract and each line's renewals. Either is None if the table says nothing of it.

    A row with no `revenue` has ended, and does not count. One with no term has its client's.
    """
    owners = lines.owners
    ending = lines.marked(Meaning.ENDING)
    if not columns and not ending.any() and not former.any():
        return None, None
    live = ~np.isnan(revenue)

    def deciding(has_value: Mask) -> Indices:
        return owners.largest_of(np.flatnonzero(live & has_value), revenue)

    terms, term_fault = read_terms(lines, columns, live)
    ends = columns.get("contract_end", "")
    if "renewal" not in columns and ends == lines.column("service_end") and _is_of_bills(ends):
        terms = with_period_lengths(terms, lines)
    if terms.has_term.any() and not terms.has_term.all():
        terms = terms.take(np.where(terms.has_term, np.arange(len(live)), deciding(terms.has_term)[owners.of_row]))
    renewals, date_fault = with_dates(terms, lines, columns, live)
    churn, churn_fault = _stated_churn(lines.table, columns.get("churn"), live)
    contracts = Contracts(
        renewals.take(deciding(~np.isnat(renewals.date))),
        np.append(ending, False)[deciding(live)],
        np.append(churn, np.nan)[deciding(~np.isnan(churn))],
        former,
        columns,
        date_fault or term_fault,
        churn_fault,
    )
    return contracts, renewals if contracts.has_dates else None


def node_contracts(table: RawClients, owners: GroupIndex, outside: Mask | None = None) -> Contracts | None:
    """Return what the attributes of a graph's nodes say about renewals. `outside` marks the rows that buy nothing."""
    lines = Lines(table, owners)
    if outside is None:
        return read_contracts(lines, contract_columns(table), np.ones(len(lines)), np.zeros(owners.size, bool))[0]
    former = outside & lines.marked(Meaning.ENDED)
    return read_contracts(lines, contract_columns(table), np.where(outside, np.nan, 1.0), former)[0]


def _fits(role: str, name: str, table: RawClients) -> bool:
    """Return whether a column's cells fit a role.

    A Renewal column may say Auto, a Term column Net 30, and a Churn column yes or no.
    """
    column = table.columns[name]
    sample = column.filter(~cells.among(column, cells.NO_VALUE))[:SAMPLE_ROWS]
    if not len(sample):
        return False
    if role in DATE_ROLES:
        return bool(dates.parse(sample).is_date.any())
    if role == "term":
        return any(any(term_of(text, name)) for text in pc.unique(sample).to_pylist())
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


def _stated_churn(table: RawClients, name: str | None, live: Mask) -> tuple[Vector, CellError | None]:
    """Return the churn that each row states, as a share, and the first reason why one gives none."""
    nothing = np.full(len(live), np.nan)
    if name is None:
        return nothing, None
    column = table.columns[name]
    try:
        parsed = numbers.parse(column, table.places, table.context.aside())
    except InputError as error:
        return nothing, CellError(str(error))
    shares = parsed.values
    if cells.lacks(column, "%") and np.nanmax(shares, initial=0) > 1:
        is_percent = names.says_percent(name) or np.median(shares[~np.isnan(shares)]) > 1
        if is_percent:
            shares = shares / 100
    broken = live & parsed.bad & ~cells.among(column, cells.NO_VALUE)
    return shares, broken_cells(table, name, broken, "a share", "8% or 0.08")
