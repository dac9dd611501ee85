"""The identification of what each file is, from one parsing that its reader then uses too."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base import progress
from ..base.columns import names
from ..base.columns.cells import Column
from ..base.columns.group_index import GroupIndex
from ..base.errors import InputError
from ..base.limits import Limits
from .clients.client_table import recognise_roles
from .context import CLIENT_PREFIX, ReadContext
from .options import ReadOptions
from .parsing import ParsedFile, parse
from .reading import read_ties
from .report import Layout, Part, ReadError
from .sources import stack_tables, table_grid
from .tables import dates
from .tables.header import Recogniser, Table, split_header

__all__ = ["IdentifiedFile", "ParsedFile", "Part", "identify", "parse", "stack"]

# In a history, the typical customer has rows in at least so many months or periods.
MIN_PERIODS = 3


@dataclass(frozen=True)
class IdentifiedFile:
    """What a file is. `columns` are the headings of its client table if it has one, and else its own.

    It `has_prices` if it has a column of prices or of revenue.
    """

    part: Part
    columns: list[str]
    has_header: bool
    has_prices: bool


def identify(parsed: ParsedFile, limits: Limits) -> IdentifiedFile:
    """Return what a file is, without building its network. One that cannot be read is UNSURE, or what it looks like."""
    # Imported here, so that naming a Part or parsing a file loads no billing code.
    from .billing.offers import is_log
    from .billing.offers.columns import recognise as recognise_offers
    from .billing.product_costs import is_cost_table, recognise_costs
    from .billing.returned import recognise_plan

    clients = _peek_table(parsed, recognise_roles, limits)
    has_prices = clients is not None and _has_prices(clients)
    for part, recognise, fits in (
        (Part.RENEWAL_LOG, recognise_offers, is_log),
        (Part.COSTS, recognise_costs, is_cost_table),
        (Part.RETURNED_PLAN, recognise_plan, lambda table: recognise_plan(table.names) > 0),
    ):
        table = _peek_table(parsed, recognise, limits)
        if table is not None and fits(table):
            return IdentifiedFile(part, table.names, table.header is not None, has_prices)
    if clients is not None and has_prices and _is_history(clients):
        return IdentifiedFile(Part.HISTORY, clients.names, clients.header is not None, has_prices)
    layout, client_layout = _layouts(parsed, limits)
    part = Part.TIES if parsed.is_graph else layout.part
    return IdentifiedFile(part, client_layout.columns or layout.columns, bool(layout.header_row), has_prices)


def stack(files: Sequence[ParsedFile], limits: Limits) -> ParsedFile:
    """Return the rows of several tables with the same headings, in any order, as one table."""
    return files[0] if len(files) == 1 else stack_tables(files, limits, ReadOptions())


def _layouts(parsed: ParsedFile, limits: Limits) -> tuple[Layout, Layout]:
    """Return the layouts of a file's ties and of its clients, as far as they can be read."""
    context = ReadContext(ReadOptions(), limits)
    try:
        raw, _ = read_ties(parsed, context, replace(context, prefix=CLIENT_PREFIX))
    except InputError as error:
        progress.check_time()  # a look that ran out of time proves nothing
        refusal = ReadError.of(error)
        return refusal.report.layout, refusal.client_report.layout
    except MemoryError:
        return Layout(), Layout()
    return raw.layout, raw.client_report.layout


def _peek_table(parsed: ParsedFile, recognise: Recogniser, limits: Limits) -> Table | None:
    """Return the file's table under the header that `recognise` finds, or None if it has no table."""
    context = ReadContext(ReadOptions(), limits)
    try:
        grid = table_grid(parsed, context, recognise)
        return split_header(grid, context, recognise) if len(grid) else None
    except InputError:
        return None


def _has_prices(table: Table) -> bool:
    has_column = "price" in names.find_roles(table.names) or bool(names.find_revenue(table.names))
    return has_column and len(table.body) > 0


def _is_history(table: Table) -> bool:
    """Return whether a table bills the same customers period after period."""
    roles = names.find_roles(table.names)
    columns = table.columns
    samples = {name: column[0].as_py() for name, column in columns.items()}
    times = [name for name in names.find_time(table.names, samples) if names.key(name) not in ("created", "startdate")]
    customer = roles.get("id") or roles.get("label")
    if not customer or not times:
        return False
    return _median_periods(columns[customer], columns[times[-1]]) >= MIN_PERIODS


def _median_periods(customers: Column, times: Column) -> float:
    """Return the number of periods in which the median customer has rows."""
    parsed = dates.parse(times)
    periods = GroupIndex.by_value(times)
    if parsed.is_date.mean() > 0.5:
        months = parsed.read(dates.billing_order([parsed])).astype("datetime64[M]")
        distinct, positions = np.unique(months, return_inverse=True)
        periods = GroupIndex(positions, len(distinct))
    owners = GroupIndex.by_value(customers)
    return float(np.median(np.bincount(owners.of_row[owners.split_by(periods).first_row])))
