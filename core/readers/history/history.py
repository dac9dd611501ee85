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
from ...errors import InputError
from ...limits import LOCAL, Limits
from ...networks.network import Network, tie_matrix
from ..book.client_columns import figures_of, row_values
from ..book.client_lists import with_ids
from ..book.client_table import read_client_table, recognise_roles
from ..book.joining import by_best_column
from ..book.lines import Owners
from ..book.report_rows import without_report_rows
from ..book.spellings import near_matches, spelling_key
from ..cells import cells, names
from ..cells.ids import index_ids
from ..options import ReadOptions
from ..raw import RawClients
from ..reading import Source, table_grid
from ..report import Job, Kind, ReadError, Report
from .odd_bills import odd_periods, other_products
from .periods import read_periods
from .wide import made_long

ROLES = ("id", "period", "price", "usage", "revenue")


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


def _recognise(row: list[str]) -> int:
    return recognise_roles(row) * (1 + bool(names.find_time(row[:200])))


def _history(table: RawClients, period: str | None, controls: tuple[str, ...], network: Network) -> History:
    job, known = table.job, [pa.chunked_array([pa.array(side, pa.string())]) for side in (network.ids, network.labels)]
    table = with_ids(without_report_rows(by_best_column(table, known), known))
    table, when = _without_time(table, period)
    control_names = [list(table.columns)[names.pick(name, list(table.columns))] for name in controls]
    by_row, _ = row_values(table)
    prices, usage = by_row.get("price"), by_row.get("usage")
    if not isinstance(prices, np.ndarray) or not isinstance(usage, np.ndarray) or job.report.by_revenue:
        raise InputError(
            "Two of price, usage and revenue are needed, and were not found. Name the columns so, or choose them "
            "(--history-column price=COLUMN)."
        )
    ids, in_network, of_row = _clients(table, known, job)
    periods = read_periods(when, job)
    shape = len(ids), len(periods.names)
    job.limits.check(
        "ties", shape[0] * shape[1], f"The history has {shape[0]:,} clients × {shape[1]:,} periods", "Use fewer periods"
    )
    counted = ~other_products(table, of_row, prices, usage)
    job.tally((np.isnan(prices) & (usage == 0)).sum(), "Took no price from {} with a usage of zero.", "row")
    owners = Owners((of_row.astype(int) * shape[1] + periods.of_row)[counted], shape[0] * shape[1])
    if owners.count < len(owners.of_row):
        job.note(f"Added up {len(owners.of_row):,} rows into {owners.count:,}, one for each client and period.")
    prices, usage = prices[counted], usage[counted]
    figures = [owners.mean(prices, usage), owners.total(usage)]
    figures += [owners.mean(figures_of(name, table)[counted], np.abs(usage)) for name in control_names]
    usable = _usable(figures, owners.first_row >= 0, job).reshape(shape)
    odd = odd_periods(
        np.where(usable, figures[0].reshape(shape), np.nan),
        np.bincount(owners.of_row, minlength=owners.size).reshape(shape),
        lambda client, at: f"{words.quoted(ids[client])} in {words.quoted(periods.names[at])}",
        job,
    )
    prices, usage, *others = (np.where(usable & ~odd, values.reshape(shape), np.nan) for values in figures)
    groups = _groups(table, Owners(of_row, len(ids)), network, in_network)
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


def _without_time(table: RawClients, wanted: str | None) -> tuple[RawClients, cells.Column]:
    """The table's rows that have a period, without that column, and the column."""
    job, columns = table.job, list(table.columns)
    found = [columns[names.pick(wanted, columns)]] if wanted else names.find_time(columns, job.report.samples)
    if not found:
        raise InputError(
            "No column of dates or periods was found. Name it Period or Date, or choose it (--history-column "
            "period=COLUMN)."
        )
    job.report.taken["period"] = found[-1]
    dated = np.logical_and.reduce([cells.filled(table.columns[name]) for name in found])
    if not dated.any():
        raise InputError(f"The column {words.quoted(found[-1])} is empty. Fill in each row's period.")
    job.tally((~dated).sum(), "Left out {} with no period.", "row", kind=Kind.WARNING)
    table = table if dated.all() else table.select(dated)
    when = (
        pc.binary_join_element_wise(*(table.columns[name] for name in found), " ")
        if found[1:]
        else table.columns[found[0]]
    )
    return replace(table, columns={name: column for name, column in table.columns.items() if name not in found}), when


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
