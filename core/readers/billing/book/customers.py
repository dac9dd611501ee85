"""The columns of a client with several rows, such as invoice lines or subscriptions."""

from collections.abc import Collection

import numpy as np

from ....base import words
from ....base.arrays import Vector
from ....base.columns import names
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex, has_value
from ....base.hints import with_option
from ....networks.network import KNOWN_COLUMNS
from ...clients.client_columns import Columns
from ...tables import numbers
from ..ledger.line_revenue import LineRevenue
from ..ledger.meanings import is_of_cancellations

_TIME_WORDS = {"date", "month", "quarter", "year"}
_CONTRACT_WORDS = {"term", "contract", "agreement", "subscription", "effective", "renewal", "activation", "expiry"}
_SAMPLE_ROWS = 20_000


def added_up(line_revenue: LineRevenue, columns: Columns, chosen: dict[str, str], dated: Collection[str]) -> Columns:
    """Combine each client's rows into one. A total cost adds up, and a unit's cost is a mean weighted by usage.

    Any other column stays only where the rows of each client agree, or where it has a role. A client's rows that count
    speak for it, if it has any. The `dated` columns are about contracts, and may differ.
    """
    lines = line_revenue.lines
    owners = lines.owners
    counted = line_revenue.counted
    is_representative = counted | ~owners.have(counted)[owners.of_row]
    units = line_revenue.units
    revenue = line_revenue.revenue
    weights = revenue if units is None else units
    assert weights is not None
    suggested = names.suggest_roles(list(columns)) | chosen
    summed = {suggested.get("total_cost")} - {chosen.get("cost")}
    averaged = {suggested.get("cost"), suggested.get("proposed")}
    result: Columns = {}
    for name, values in columns.items():
        figures = as_figures(values) if name in summed | averaged else None
        if name in ("price", "usage"):
            rows = np.empty(0, int)
        else:
            rows = np.flatnonzero(has_value(values) & is_representative)
        if figures is not None and name in summed:
            result[name] = owners.total(np.where(is_representative, figures, np.nan))
        elif figures is not None and line_revenue.by_revenue and units is not None and revenue is not None:
            result[name] = _for_revenue(owners, figures * units, revenue)
        elif figures is not None:
            result[name] = owners.mean(figures, weights)
        elif name in (*KNOWN_COLUMNS, *chosen.values()):
            result[name] = owners.first(values)
        elif owners.agree(values, rows[:_SAMPLE_ROWS]) and owners.agree(values, rows):
            result[name] = owners.pick(values, owners.first_of(rows))
    _note_adding_up(line_revenue, [name for name in columns if name not in result], dated)
    return result


def _for_revenue(owners: GroupIndex, amounts: Vector, revenue: Vector) -> Vector:
    """Return each client's amounts for one unit of money, which is the unit where usage is revenue."""
    total = owners.total(revenue)
    return owners.total(amounts) / np.where(total > 0, total, np.nan)


def as_figures(values: Vector | Column) -> Vector | None:
    """Return a column as numbers, or None if it holds other text."""
    return values if isinstance(values, np.ndarray) else numbers.plain_numbers(values)


def _is_time_of_bill(heading: str) -> bool:
    """Return whether a heading names the time of a bill, and not the start or end of a contract."""
    tokens = set(names.tokens(heading))
    return bool(tokens & _TIME_WORDS) and not tokens & _CONTRACT_WORDS


def _is_odd_id(heading: str) -> bool:
    return not names.is_generic(heading) and not heading.startswith("column ")


def _note_adding_up(line_revenue: LineRevenue, dropped: list[str], dated: Collection[str]) -> None:
    """Note that rows were added up, and warn where that may be wrong."""
    lines = line_revenue.lines
    clients = words.count(lines.owners.count, "client")
    lines.context.note(f"Added up {len(lines):,} rows for {clients}. Each price is the mean, weighted by usage.")
    has_many_rows_each = 2 * lines.owners.count < len(lines)
    if lines.table.guessed_id and _is_odd_id(lines.table.id_column) and has_many_rows_each:
        lines.suggest_column(
            "id", f"Is each {words.quoted(lines.table.id_column)} a customer? If not, choose the column that names them"
        )
    with_roles = set(dated).union(*lines.roles.values())
    spare = [name for name in dropped if name not in with_roles and not is_of_cancellations(name)]
    times = [name for name in spare if _is_time_of_bill(name)]
    if times and not lines.column("date") and not lines.column("service_start") and not lines.options.leave_out:
        lines.context.warn(
            with_option(
                f"A client's rows differ in {words.quoted(times[0])}, so usage and profit are for the file's whole "
                "span. For one period's, leave the others out",
                "--leave-out COLUMN=VALUE",
            )
        )
    if dropped:
        lines.context.note(f"Left out what differs between a client's rows: {words.listing(dropped, len(dropped), 5)}.")
