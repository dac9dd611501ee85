"""One reading from start to end: load, parse, join the client table, and account for every step."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pandas as pd

from ..base import words
from ..base.arrays import digest
from ..base.columns import cells
from ..base.columns.group_index import GroupIndex
from ..base.errors import InputError
from ..base.limits import LOCAL, MEGABYTE, Limits
from ..networks.contracts import CONTRACT_ROLES, Contracts
from ..networks.network import Network
from .assembly import build_network
from .billing.book.contracts import contract_columns, read_contracts
from .billing.ledger.lines import Lines
from .billing.ledger.meanings import Meaning
from .clients.client_table import read_client_table, recognise_roles
from .detection import read_client_file, read_network_file
from .graphs.in_memory import frame_grid, read_network, read_networkx
from .graphs.tables import read_table
from .options import ReadOptions
from .raw import AddedTies, RawClients, RawGraph
from .report import Job, Kind, ReadError, Report, blamed_on
from .tables.grid import Grid
from .tables.header import Recogniser

if TYPE_CHECKING:
    import networkx

_ABOUT_A_BOOK = ("leave_out", "as_of", "expect_revenue")


@dataclass(frozen=True, eq=False)
class Upload:
    """A file in memory."""

    name: str
    data: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        return digest(self.name, self.data)


@dataclass(frozen=True, eq=False)
class TieFile:
    """A further file of ties, and how it is read."""

    upload: Upload
    options: ReadOptions = field(default_factory=ReadOptions)


# networkx is slow to import, so it is named only for type checkers.
Source: TypeAlias = "str | os.PathLike[str] | Upload | Network | pd.DataFrame | networkx.Graph"


@dataclass(frozen=True, eq=False)
class Reading:
    """A network and how it was read. `example` names the ends of its first tie in the file's order."""

    network: Network
    report: Report
    client_report: Report
    example: tuple[str, str] | None
    direction: str

    def without_guesses(self) -> Network:
        """The network with only the notes on what was changed or dropped."""
        return replace(self.network, notes=_notes(self.report, self.client_report, Kind.GUESS))

    @property
    def sentence(self) -> str | None:
        """One real row in words, so that a reversed meaning is noticed."""
        if self.example is None:
            return None
        one, other = self.example
        if self.direction == "both":
            return f"{words.quoted(one)} and {words.quoted(other)} depend on each other."
        if self.direction == "reverse":
            return f"{words.quoted(one)} depends on {words.quoted(other)}."
        return f"{words.quoted(other)} depends on {words.quoted(one)}."


def read(
    source: Source,
    client_table: "Source | None" = None,
    options: ReadOptions | None = None,
    limits: Limits = LOCAL,
    *,
    exact_ids: bool = False,
    more_ties: Sequence[TieFile] = (),
) -> Reading:
    """`exact_ids` turns off the repairs that ids need after a trip through a spreadsheet.

    Each file of `more_ties` adds the ties that are not there yet.
    """
    options = options or ReadOptions()
    if exact_ids:
        options = replace(options, exact_match=True)
    job = Job(options, limits, has_client_table=client_table is not None)
    client_job = Job(options.for_client_table(), limits, prefix="client_")
    try:
        raw, name = _ties(source, job, client_job)
        if client_table is not None:
            with blamed_on(client_job):
                raw = replace(raw, clients=[*raw.clients, _clients(client_table, client_job)])
        more = [_further_ties(each, limits) for each in more_ties]
        if exact_ids:
            raw = replace(raw, from_table=False)
        network, ends = build_network(raw, job, more)
        if isinstance(source, Network) and client_table is not None:
            are_all_new = network.size == source.size + len(raw.clients[-1].ids)
            if are_all_new:
                raise InputError("No id in the client table is in the network on screen. Upload its ties as well.")
    except InputError as error:
        raise ReadError(str(error), error.remedies, job.report, client_job.report) from error
    except MemoryError as error:
        message = "There is not enough memory to read the file. Use a smaller part of the network, or save it as CSV."
        raise ReadError(message, (), job.report, client_job.report) from error
    if raw.clients and not raw.clients[-1].listed:
        client_job.report.columns = list(raw.clients[-1].columns)
        client_job.report.taken = raw.clients[-1].roles
    if isinstance(client_table, str | os.PathLike | Upload) and network.has("price", "usage"):
        name = client_table.name if isinstance(client_table, Upload) else _file_name(client_table)
    if client_job.report.ledger is None and any(getattr(options, each) for each in _ABOUT_A_BOOK):
        job.warn("No client table was read, so there are no lines to leave out, to date or to check.")
    period = client_job.report.period or options.period or ""
    if isinstance(source, Network):
        period = period or source.period
    usage_is_revenue = client_job.report.by_revenue
    if isinstance(source, Network) and not (client_table is not None and client_job.report.taken.get("usage")):
        usage_is_revenue = usage_is_revenue or source.usage_is_revenue
    notes = _notes(job.report, client_job.report)
    network = replace(network, name=name, period=period, notes=notes, usage_is_revenue=usage_is_revenue)
    if isinstance(source, Network):
        chose_contracts = any(role in CONTRACT_ROLES for role, _ in options.client_columns)
        has_new_contracts = client_table is not None and network.contracts is not None
        if not chose_contracts and not has_new_contracts:
            network = network.with_contracts_of(source)
        if network.rows is None:
            network = network.with_rows_of(source)
    example = (network.labels[ends[0]], network.labels[ends[1]]) if ends else None
    direction = "both" if network.undirected else job.direction
    return Reading(network, job.report, client_job.report, example, direction)


def contracts_in(network: Network, limits: Limits) -> Contracts | None:
    """What the client columns of a network that is already read say about renewals."""
    without_ties = replace(network, ties=network.ties[:0, :0])
    [table] = read_network(without_ties, Job(ReadOptions(), limits)).clients
    lines = Lines(table, GroupIndex(np.arange(network.size), network.size))
    former = network.outside & lines.marked(Meaning.ENDED)
    return read_contracts(lines, contract_columns(table), np.where(network.outside, np.nan, 1.0), former)


def _further_ties(file: TieFile, limits: Limits) -> AddedTies:
    upload = file.upload
    try:
        ties = read(upload, None, file.options, limits).network.tie_table()
    except ReadError as error:
        raise InputError(f"In {words.quoted(upload.name)}: " + str(error)) from error
    providers = cells.column(ties["source"].tolist())
    dependants = cells.column(ties["target"].tolist())
    return AddedTies(providers, dependants, ties["weight"].to_numpy(), words.quoted(upload.name))


def _file_name(path: str | os.PathLike[str]) -> str:
    return Path(path).name.encode(errors="replace").decode()


def _notes(report: Report, client_report: Report, leave_out: Kind | None = None) -> tuple[str, ...]:
    both = report.notes | {"Client table: " + text: kind for text, kind in client_report.notes.items()}
    return tuple(text for text, kind in both.items() if kind is not leave_out)


def load(path: str | os.PathLike[str], limits: Limits) -> Upload:
    """A file from disk, refused unread if it is past the limit."""
    path = Path(path)
    try:
        size = path.stat().st_size
        limits.check("upload_mb", size, f"The file is {size / MEGABYTE:,.0f} MB")
        return Upload(_file_name(path), path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from error


def _upload(source: Source, limits: Limits) -> Upload:
    if isinstance(source, str | os.PathLike):
        return load(source, limits)
    if not isinstance(source, Upload):
        raise InputError(f"Cannot read a {type(source).__name__}. Give a path, a DataFrame or a networkx graph.")
    limits.check("upload_mb", len(source.data), f"The file is {len(source.data) / MEGABYTE:,.0f} MB")
    return source


def _ties(source: Source, job: Job, client_job: Job) -> tuple[RawGraph, str]:
    if isinstance(source, pd.DataFrame):
        return read_table(frame_grid(source, job), job, client_job), "Table"
    if isinstance(source, Network):
        return read_network(source, job), source.name
    if hasattr(source, "is_directed"):
        return read_networkx(source, job), str(getattr(source, "name", "")) or "Graph"
    upload = _upload(source, job.limits)
    return read_network_file(upload.data, job, client_job), upload.name


def _clients(source: Source, job: Job) -> RawClients:
    return read_client_table(table_grid(source, job), job)


def table_grid(source: Source, job: Job, recognise: Recogniser = recognise_roles) -> Grid:
    """The cells of a table about clients."""
    if isinstance(source, pd.DataFrame):
        return frame_grid(source, job)
    return read_client_file(_upload(source, job.limits).data, job, recognise)
