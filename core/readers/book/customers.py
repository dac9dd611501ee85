"""The columns of a client with several rows, such as invoice lines or subscriptions."""

from collections.abc import Collection

import numpy as np

from ... import words
from ...arrays import Vector
from ...networks.network import KNOWN_COLUMNS
from ..cells import names, numbers
from ..cells.cells import Column
from ..cells.owners import has_value
from ..ledger.worth import Worth

Columns = dict[str, Vector | Column]
_TIME_WORDS = {"date", "month", "quarter", "year"}
_GLANCE = 20_000


def added_up(worth: Worth, columns: Columns, chosen: dict[str, str], dated: Collection[str]) -> Columns:
    """A total cost adds up, and a unit's cost is a mean weighted by usage.

    Any other column stays only where the rows of each client agree, or where it has a role. A client's rows that count
    speak for it, if it has any. The `dated` columns are about contracts, and may differ.
    """
    lines = worth.lines
    owners = lines.owners
    counted = worth.counted
    speaks = counted | ~owners.have(counted)[owners.of_row]
    weights = worth.revenue if worth.units is None else worth.units
    assert weights is not None
    suggested = names.suggest_roles(list(columns)) | chosen
    summed = {suggested.get("total_cost")} - {chosen.get("cost")}
    averaged = {suggested.get("cost"), suggested.get("proposed")}
    result: Columns = {}
    for name, values in columns.items():
        figures = _as_figures(values) if name in summed | averaged else None
        rows = np.flatnonzero(has_value(values) & speaks) if name not in ("price", "usage") else np.empty(0, int)
        if figures is not None and name in summed:
            result[name] = owners.total(np.where(speaks, figures, np.nan))
        elif figures is not None:
            result[name] = owners.mean(figures, weights)
        elif name in (*KNOWN_COLUMNS, *chosen.values()):
            result[name] = owners.first(values)
        elif owners.agree(values, rows[:_GLANCE]) and owners.agree(values, rows):
            result[name] = owners.pick(values, owners.first_of(rows))
    _note(worth, [name for name in columns if name not in result], dated)
    return result


def _as_figures(values: Vector | Column) -> Vector | None:
    return values if isinstance(values, np.ndarray) else numbers.plain_numbers(values)


def _note(worth: Worth, dropped: list[str], dated: Collection[str]) -> None:
    lines = worth.lines
    clients = words.count(lines.owners.count, "client")
    lines.job.note(f"Added up {len(lines):,} rows for {clients}. Each price is the mean, weighted by usage.")
    with_roles = {*dated, *(name for own in lines.roles.values() for name in own)}
    times = [name for name in dropped if _TIME_WORDS.intersection(names.tokens(name)) and name not in with_roles]
    if times and not lines.column("date") and not lines.column("service_start") and not lines.options.leave_out:
        lines.job.warn(
            f"A client's rows differ in {words.quoted(times[0])}, so usage and profit are for the file's whole span. "
            "For one period's, leave the others out (--leave-out COLUMN=VALUE)."
        )
    if dropped:
        lines.job.note(f"Left out what differs between a client's rows: {words.listing(dropped, len(dropped), 5)}.")
