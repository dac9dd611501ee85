"""A history read by the rules of a ledger, added up by client and period, and set beside the network."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from ....base import words
from ....base.arrays import Mask, Vector, digest, read_only
from ....base.columns import names
from ....base.errors import InputError, Remedy
from ....base.hints import with_option
from ....base.limits import LOCAL, Limits
from ....networks.network import Network
from ...clients.client_lists import with_ids
from ...clients.client_table import read_client_table, recognise_roles
from ...clients.joining import by_best_column
from ...clients.report_rows import without_report_rows
from ...context import ReadContext
from ...options import ReadOptions
from ...raw import RawClients
from ...report import FileFormat, Report
from ...roles import LINE_ROLES
from ...sources import Source, table_grid
from ...tables.grid import Grid
from ..ledger.doubts import checked_ledger
from ..ledger.ledger import Ledger
from ..ledger.line_revenue import LineRevenue, read_line_revenue
from ..ledger.lines import Lines
from ..ledger.steps import Step
from .bills import read_bills
from .clients import known_names, read_clients
from .coverage import MonthlyShares, spread
from .figures import added_up
from .leavers import Leavers, find_leavers
from .odd_bills import odd_periods
from .timing import read_timing
from .wide import long_form

MAIN_ROLES = ("id", "period", "price", "usage", "revenue")
ROLES = (*MAIN_ROLES, *(role for role in LINE_ROLES if role not in ("depends_on", "payer")))
# The arrays have a cell for each client and period. Past so many a row, they would be nearly all empty.
MAX_CELLS_A_ROW = 30
SPARE_CELLS = 200_000


@dataclass(frozen=True)
class HistoryOptions:
    """How to read a history. `columns` pairs each of ROLES with a column. `table` says how the file itself is read."""

    columns: tuple[tuple[str, str], ...] = ()
    controls: tuple[str, ...] = ()
    table: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True, eq=False)
class History:
    """Prices and usage by client and period.

    Arrays have a row a client and a column a period, with NaN where a price or usage is missing or not positive.
    `billed` also holds the odd bills that were left out. `ties` are those among these clients. `groups` has the text
    columns that are known of each. Of the file's `rows`, `rows_left_out` have no part in them.
    """

    ids: pd.Index
    periods: list[str]
    prices: Vector = field(repr=False)
    usage: Vector = field(repr=False)
    billed: Mask = field(repr=False)
    ties: sparse.csr_array = field(repr=False)
    controls: dict[str, Vector] = field(default_factory=dict, repr=False)
    groups: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    report: Report = field(default_factory=Report, repr=False)
    leavers: Leavers = field(default_factory=Leavers)
    rows: int = 0
    rows_left_out: int = 0

    def __post_init__(self) -> None:
        for array in (self.prices, self.usage, self.billed, self.ties, *self.controls.values()):
            read_only(array)

    @cached_property
    def seen(self) -> Mask:
        """Where a client has a usable price and usage."""
        return read_only(~np.isnan(self.usage))

    @cached_property
    def digest(self) -> str:
        """A hash of the contents."""
        arrays = [self.prices, self.usage, self.ties, *self.controls.values()]
        texts = [self.periods, list(self.controls), list(self.report.notes)]
        counts = [repr(self.leavers), self.rows, self.rows_left_out]
        return digest(*arrays, *texts, *counts, pa.Table.from_pandas(self.groups))


def read_history(source: Source, network: Network, options: HistoryOptions, limits: Limits = LOCAL) -> History:
    """Read a billing history, and match its clients to the network's."""
    chosen = dict(options.columns)
    if unknown := chosen.keys() - set(ROLES):
        raise InputError(f"A history has no role {words.quoted(min(unknown))}. Choose from {', '.join(ROLES)}.")
    roles = tuple(pair for pair in chosen.items() if pair[0] != "period")
    context = ReadContext(replace(options.table, client_columns=roles), limits, prefix="history_")
    with context.reading_alone("history", "Use fewer periods or fewer clients"):
        grid = table_grid(source, context, _recognise)
        file = grid.file
        table = _long_table(grid, context, has_period="period" in chosen)
        del grid  # a wide sheet is not needed beside its long form
        with context.knowing(Report(file, table.layout)):
            return _history(table, file, chosen.get("period"), options.controls, network)


def _long_table(grid: Grid, context: ReadContext, *, has_period: bool) -> RawClients:
    """Return the file with a row for each line, however it was laid out."""
    if has_period or not len(grid):
        return read_client_table(grid, context)
    long = long_form(grid, context)
    if long is not grid:
        context = replace(context, options=replace(context.options, header_row=None))
    return read_client_table(long, context)


def _recognise(row: list[str]) -> int:
    """Return how much a row looks like the header. One that names a time counts double."""
    score = recognise_roles(row)
    return 2 * score if names.find_time(row[:200]) else score


def _history(
    table: RawClients, file: FileFormat, period: str | None, controls: tuple[str, ...], network: Network
) -> History:
    """Build the history from a table with a row for each line."""
    known = known_names(network)
    table = with_ids(without_report_rows(by_best_column(table, known), known))
    rows_read = len(table.ids)
    timing = read_timing(table, period)
    layout = replace(table.layout, taken={**table.layout.taken, "period": timing.heading})
    table = timing.table
    context = table.context
    columns = list(table.columns)
    control_names = [columns[names.pick(name, columns)] for name in controls]
    clients = read_clients(table, known)
    with context.knowing(Report(layout=layout)):
        ledger = _ledger(Lines(table, clients.owners, history=True))
    line_revenue = ledger.line_revenue
    taken = {**ledger.taken(), **layout.taken}
    periods = timing.periods()
    _check_size(len(clients.ids), len(periods.names), len(table.ids), context)

    bills = read_bills(line_revenue, timing, periods)
    if bills.products is not None:
        taken["product"] = bills.product_column
    parts = spread(bills.coverage, periods, bills.counted, context)
    period_names = parts.periods.names
    _check_size(len(clients.ids), len(period_names), max(len(table.ids), len(parts.rows)), context)
    with np.errstate(all="ignore"):  # figures that overflow are not usable
        figures = added_up(bills.line_revenue, parts, bills.products, control_names)
    usable = figures.usable(context)

    def where(client: int, position: int) -> str:
        return f"{words.quoted(clients.ids[client])} in {words.quoted(period_names[position])}"

    prices = np.where(usable, figures.prices, np.nan)
    seen = usable & ~odd_periods(prices, figures.bills, where, context, has_amounts="revenue" in taken)
    used = _are_used(line_revenue, parts, seen)
    rows = rows_read - _blank_or_unwanted(line_revenue, used)
    leavers = find_leavers(bills, periods)
    return History(
        ids=clients.ids,
        periods=period_names,
        prices=np.where(seen, figures.prices, np.nan),
        usage=np.where(seen, figures.usage, np.nan),
        billed=usable,
        ties=clients.ties(network),
        controls={name: np.where(seen, values, np.nan) for name, values in figures.controls.items()},
        groups=clients.groups(table, network),
        report=context.report(Report(file, replace(layout, taken=taken), currencies=line_revenue.currencies)),
        leavers=leavers,
        rows=rows,
        rows_left_out=rows - int(used.sum()),
    )


def _ledger(lines: Lines) -> Ledger:
    """Return the lines' ledger. Raises InputError if they give no price or no usage."""
    line_revenue = read_line_revenue(lines)
    if line_revenue.price is None or line_revenue.units is None:
        raise InputError(
            with_option(
                "Two of price, usage and revenue are needed, and were not found. Choose their columns",
                "--history-column price=COLUMN",
            )
        )
    ledger = checked_ledger(line_revenue)
    is_unused = np.isnan(line_revenue.price) & (line_revenue.units == 0)
    lines.context.tally(is_unused.sum(), "Took no price from {} with a usage of zero.", "row")
    return ledger


def _are_used(line_revenue: LineRevenue, parts: MonthlyShares, seen: Mask) -> Mask:
    """Return the lines that have a part in some period that is `seen`."""
    client = line_revenue.lines.owners.of_row[parts.rows]
    used = np.zeros(len(line_revenue.lines), bool)
    used[parts.rows[seen[client, parts.periods.of_row]]] = True
    return used


def _blank_or_unwanted(line_revenue: LineRevenue, used: Mask) -> int:
    """Return how many lines are no loss: the user left them out, or they hold no figure, like a wide sheet's empty
    cells.
    """
    assert line_revenue.price is not None and line_revenue.units is not None and line_revenue.revenue is not None
    is_blank = (
        line_revenue.counted
        & np.isnan(line_revenue.price)
        & np.isnan(line_revenue.units)
        & np.isnan(line_revenue.revenue)
    )
    return int(np.count_nonzero(~used & (is_blank | (line_revenue.steps == Step.LEFT_OUT))))


def _check_size(clients: int, periods: int, rows: int, context: ReadContext) -> None:
    """Refuse a history whose arrays would be too large, or nearly all empty."""
    size = f"The history has {clients:,} clients × {periods:,} periods"
    context.limits.check("ties", clients * periods, size, "Use fewer periods")
    if clients * periods > MAX_CELLS_A_ROW * rows + SPARE_CELLS:
        raise InputError(
            with_option(
                f"{size}, but only {rows:,} rows: past the limit of {MAX_CELLS_A_ROW} periods of clients for each "
                "row. Gather the dates into longer periods",
                "--period quarter",
                ", or choose another column of periods.",
            ),
            *(Remedy(f"Gather them into {period}s", {"period": period}) for period in ("quarter", "year")),
        )
