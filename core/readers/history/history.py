"""A history read by the rules of a client table, added up by client and period, and set beside the network."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from ... import words
from ...arrays import Indices, Mask, Vector, digest, read_only
from ...errors import InputError, Remedy
from ...limits import LOCAL, Limits
from ...networks.network import Network, tie_matrix
from ..book.client_lists import with_ids
from ..book.client_table import read_client_table, recognise_roles
from ..book.joining import by_best_column
from ..book.report_rows import without_report_rows
from ..book.spellings import near_matches, spelling_key
from ..cells import cells, names
from ..cells.ids import index_ids
from ..cells.owners import Owners
from ..ledger.doubts import raise_doubts
from ..ledger.ledger import Ledger
from ..ledger.lines import Lines
from ..ledger.worth import worth_of
from ..options import ReadOptions
from ..raw import RawClients
from ..reading import Source, table_grid
from ..report import Job, Kind, ReadError, Report
from ..roles import LINE_ROLES
from .odd_bills import odd_periods, other_products
from .periods import read_periods, within_years
from .wide import made_long

MAIN_ROLES = ("id", "period", "price", "usage", "revenue")
ROLES = (*MAIN_ROLES, *(role for role in LINE_ROLES if role != "depends_on"))
# The arrays have a cell for each client and period. Past so many a row, they would be nearly all empty.
MOST_CELLS_A_ROW, SPARE_CELLS = 30, 200_000


@dataclass(frozen=True)
class HistoryOptions:
    """`columns` pairs each of ROLES with a column. `table` says how the file itself is read."""

    columns: tuple[tuple[str, str], ...] = ()
    controls: tuple[str, ...] = ()
    table: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True, eq=False)
class History:
    """Arrays have a row a client and a column a period, with NaN where a price or usage is missing or not positive.

    `billed` also holds the odd bills that were left out. `ties` are those among these clients.
    `groups` has the text columns that are known of each.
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

    def __post_init__(self) -> None:
        for array in (self.prices, self.usage, self.billed, self.ties, *self.controls.values()):
            read_only(array)

    @cached_property
    def seen(self) -> Mask:
        return read_only(~np.isnan(self.usage))

    @cached_property
    def digest(self) -> str:
        about = self.periods, list(self.controls), list(self.report.notes), pa.Table.from_pandas(self.groups)
        return digest(self.prices, self.usage, self.ties, *self.controls.values(), *about)


def read_history(source: Source, network: Network, options: HistoryOptions, limits: Limits = LOCAL) -> History:
    chosen = dict(options.columns)
    if unknown := chosen.keys() - set(ROLES):
        raise InputError(f"A history has no role {words.quoted(min(unknown))}. Choose from {', '.join(ROLES)}.")
    roles = tuple(pair for pair in chosen.items() if pair[0] != "period")
    job = Job(replace(options.table, client_columns=roles), limits, prefix="history_")
    try:
        grid = table_grid(source, job, _recognise)
        long = grid if "period" in chosen or not len(grid) else made_long(grid, job)
        table = read_client_table(
            long, job if long is grid else replace(job, options=replace(job.options, header_row=None))
        )
        return _history(table, chosen.get("period"), options.controls, network)
    except InputError as error:
        raise ReadError(f"In the history: {error}", error.remedies, job.report, job.report) from error
    except MemoryError as error:
        message = "There is not enough memory to read the history. Use fewer periods or fewer clients."
        raise ReadError(message, (), job.report, job.report) from error


def _recognise(row: list[str]) -> int:
    return recognise_roles(row) * (1 + bool(names.find_time(row[:200])))


def _history(table: RawClients, period: str | None, controls: tuple[str, ...], network: Network) -> History:
    job, known = table.job, [pa.chunked_array([pa.array(side, pa.string())]) for side in (network.ids, network.labels)]
    table = with_ids(without_report_rows(by_best_column(table, known), known))
    table, when = _with_time(table, period)
    control_names = [list(table.columns)[names.pick(name, list(table.columns))] for name in controls]
    ids, in_network, of_row = _clients(table, known, job)
    lines = Lines(table, Owners(of_row, len(ids)), history=True)
    worth = worth_of(lines)
    if worth.price is None or worth.units is None:
        raise InputError(
            "Two of price, usage and revenue are needed, and were not found. Choose their columns (--history-column "
            "price=COLUMN)."
        )
    raise_doubts(worth)
    job.report.taken = Ledger(worth).taken() | job.report.taken
    periods = read_periods(when, job)
    shape = len(ids), len(periods.names)
    _check_size(*shape, len(lines), job)
    counted = worth.counted & ~other_products(table, of_row, worth.price, worth.units)
    job.tally((np.isnan(worth.price) & (worth.units == 0)).sum(), "Took no price from {} with a usage of zero.", "row")
    owners = Owners((of_row.astype(int) * shape[1] + periods.of_row)[counted], shape[0] * shape[1])
    if owners.count < len(owners.of_row):
        job.note(f"Added up {len(owners.of_row):,} rows into {owners.count:,}, one for each client and period.")
    usage = worth.units[counted]
    figures = [owners.mean(worth.price[counted], usage), owners.total(usage)]
    figures += [owners.mean(lines.chosen_figures(name)[counted], np.abs(usage)) for name in control_names]
    usable = _usable(figures, owners.first_row >= 0, job).reshape(shape)
    odd = odd_periods(
        np.where(usable, figures[0].reshape(shape), np.nan),
        np.bincount(owners.of_row, np.sign(np.nan_to_num(usage, nan=1)), owners.size).astype(int).reshape(shape),
        lambda client, at: f"{words.quoted(ids[client])} in {words.quoted(periods.names[at])}",
        job,
    )
    prices, usage, *others = (np.where(usable & ~odd, values.reshape(shape), np.nan) for values in figures)
    groups = _groups(table, lines.owners, network, in_network)
    return History(
        ids,
        periods.names,
        prices,
        usage,
        usable,
        _among(network.ties, in_network),
        dict(zip(control_names, others, strict=True)),
        groups,
        job.report,
    )


def _check_size(clients: int, periods: int, rows: int, job: Job) -> None:
    size = f"The history has {clients:,} clients × {periods:,} periods"
    job.limits.check("ties", clients * periods, size, "Use fewer periods")
    if clients * periods > MOST_CELLS_A_ROW * rows + SPARE_CELLS:
        raise InputError(
            f"{size}, but only {rows:,} rows: past the limit of {MOST_CELLS_A_ROW} periods of clients for each row. "
            "Gather the dates into longer periods (--period quarter), or choose another column of periods.",
            *(Remedy(f"Gather them into {period}s", {"period": period}) for period in ("quarter", "year")),
        )


def _with_time(table: RawClients, wanted: str | None) -> tuple[RawClients, cells.Column]:
    """The table's rows that have a period, and those periods as written."""
    job = table.job
    columns = list(table.columns)
    found = [columns[names.pick(wanted, columns)]] if wanted else names.find_time(columns, job.report.samples)
    if not found:
        raise InputError("No column of dates or periods was found. Choose it (--history-column period=COLUMN).")
    job.report.taken["period"] = found[-1]
    dated = np.logical_and.reduce([cells.filled(table.columns[name]) for name in found])
    if not dated.any():
        raise InputError(f"The column {words.quoted(found[-1])} is empty. Fill in each row's period.")
    job.tally((~dated).sum(), "Left out {} with no period.", "row", kind=Kind.WARNING)
    table = table if dated.all() else table.select(dated)
    when = table.columns[found[0]]
    if found[1:]:
        when = within_years(when, table.columns[found[1]], found[1])
    # A period such as 2025 or 3 must not be taken for an interval or a group, but dates may also be service dates.
    spare = [name for name in found if not names.named_for("service_start", [name])]
    return replace(table, columns={name: column for name, column in table.columns.items() if name not in spare}), when


def _clients(table: RawClients, known: list[cells.Column], job: Job) -> tuple[pd.Index, Indices, Indices]:
    """The history's clients, their positions in the network or −1, and each row's client."""
    own = pc.unique(table.ids)
    names_used = max(known, key=lambda side: pc.sum(pc.is_in(own, side)).as_py() or 0)
    ids, (in_network, of_row) = index_ids([names_used, table.ids], job, from_table=True)
    listed, mentioned = np.zeros((2, len(ids)), bool)
    listed[in_network], mentioned[of_row] = True, True
    if not job.options.exact_match and (mentioned & ~listed).any():
        of_row = _respelt(ids, listed, mentioned, job)[of_row]
        mentioned = np.bincount(of_row, minlength=len(ids)) > 0
    if (same := near_matches(ids, mentioned, listed, job)) is not None:
        of_row = same[of_row]
    position, present = np.full(len(ids), -1), np.flatnonzero(np.bincount(of_row, minlength=len(ids)))
    position[in_network] = np.arange(len(in_network))
    if len(strangers := present[position[present] < 0]):
        shown = words.listing(ids.take(strangers[:3]).to_pylist(), len(strangers))
        kind = Kind.WARNING if len(strangers) > len(present) / 2 else Kind.FACT
        job.tally(
            len(strangers),
            f"Found {{}} in the history but not in the network, so without ties: {shown}.",
            "client",
            kind=kind,
        )
    renumbered = np.zeros(len(ids), int)
    renumbered[present] = np.arange(len(present))
    return pd.Index(pd.array(ids.take(present), dtype="str")), position[present], renumbered[of_row]


def _respelt(ids: pa.Array, listed: Mask, mentioned: Mask, job: Job) -> Indices:
    """For each id, the network's one client with the same name but for its spelling, or else itself.

    Unlike a client table, a history may spell one client in several ways over the years.
    """
    keys = spelling_key(ids)
    codes, same = pc.dictionary_encode(keys).indices.to_numpy(), np.arange(len(ids))
    client = np.zeros(codes.max() + 1, int)
    client[codes[listed]] = same[listed]
    is_clear = (np.bincount(codes[listed], minlength=len(client)) == 1)[codes] & cells.mask(pc.not_equal(keys, ""))
    if len(joined := np.flatnonzero(mentioned & ~listed & is_clear)):
        same[joined] = client[codes[joined]]
        one, other = (words.quoted(ids[int(each)].as_py()) for each in (joined[0], same[joined[0]]))
        job.note(f"Joined {words.count(len(joined), 'name')} to the network's spelling, such as {one} to {other}.")
    return same


def _usable(figures: list[Vector], listed: Mask, job: Job) -> Mask:
    """A logarithm needs a figure above zero."""
    empty, low = np.isnan(figures).any(axis=0), (figures[0] <= 0) | (figures[1] <= 0)
    job.tally(low.sum(), "Left out {} with a price or usage of zero or less.", "client's period", "clients' periods")
    job.tally((listed & empty & ~low).sum(), "Left out {} with an empty figure.", "client's period", "clients' periods")
    return np.asarray(~empty & ~low & np.isfinite(figures).all(axis=0))


def _among(ties: sparse.csr_array, in_network: Indices) -> sparse.csr_array:
    place, listed = np.full(ties.shape[0], -1), ties.tocoo()
    place[in_network[in_network >= 0]] = np.flatnonzero(in_network >= 0)
    kept = (place[listed.row] >= 0) & (place[listed.col] >= 0)
    return tie_matrix(len(in_network), place[listed.row[kept]], place[listed.col[kept]], listed.data[kept])


def _groups(table: RawClients, owners: Owners, network: Network, in_network: Indices) -> pd.DataFrame:
    texts = [name for name, values in network.clients.items() if values.dtype.kind != "f" and name != "label"]
    groups = network.clients[texts].reset_index(drop=True).reindex(in_network).reset_index(drop=True)
    for name, column in table.columns.items():
        is_text = name not in table.roles.values() and cells.matching(column[:100], r"\pL").any()
        if is_text and name not in groups and owners.agree(column, np.arange(min(len(column), 20_000))):
            groups[name] = pd.array(owners.first(column), dtype="str")
    return groups
