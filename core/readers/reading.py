"""One reading from start to end: load, parse, join the client table, and account for every step."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..base import words
from ..base.columns.group_index import GroupIndex
from ..base.errors import InputError
from ..base.limits import LOCAL, Limits
from ..networks.contracts import CONTRACT_ROLES, Contracts
from ..networks.network import Network
from .assembly import build_network
from .billing.book.contracts import contract_columns, read_contracts
from .billing.ledger.lines import Lines
from .billing.ledger.meanings import Meaning
from .clients.client_table import read_client_table
from .graphs.builder import with_node_roles
from .graphs.in_memory import frame_grid, read_network, read_networkx
from .graphs.tables import read_table
from .options import ReadOptions
from .parsing import NO_MEMORY, ParsedFile, ParsedWorkbook, Upload, file_name
from .raw import RawClients, RawGraph
from .report import Job, Kind, ReadError, Report, blamed_on
from .sheets import read_workbook
from .sources import Source, parsed_file, table_grid
from .tables.grid import Grid

_ABOUT_A_BOOK = ("leave_out", "as_of", "expect_revenue")
_ABOUT_EVERY_TABLE = ("skip_broken", "skip_hidden", "exact_match", "period", "rates", "dates")


@dataclass(frozen=True, eq=False)
class TieFile:
    """A further file of ties, and how it is read."""

    upload: Upload | ParsedFile
    options: ReadOptions = field(default_factory=ReadOptions)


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
    more_clients: Sequence[Source] = (),
) -> Reading:
    """Return the network in a source, joined to its client table, and how both were read.

    Each file of `more_ties` adds the ties and clients that are not there yet. Each table of `more_clients` adds its
    columns, but the client table wins where both have one. `exact_ids` turns off the repairs that ids need after a trip
    through a spreadsheet.
    """
    options = options or ReadOptions()
    if exact_ids:
        options = replace(options, exact_match=True)
    job = Job(options, limits, has_client_table=client_table is not None)
    client_job = Job(options.for_client_table(), limits, prefix="client_")
    try:
        raw, name = read_ties(source, job, client_job)
        if client_table is not None:
            with blamed_on(client_job):
                raw = replace(raw, clients=[*raw.clients, _clients(client_table, client_job)])
        more = [_further_network(each, limits) for each in more_ties]
        further_tables = [_further_table(each, options, limits) for each in more_clients]
        if exact_ids:
            raw = replace(raw, from_table=False)
        network, ends = build_network(raw, job, more, further_tables)
        if isinstance(source, Network) and client_table is not None:
            are_all_new = network.size == source.size + len(raw.clients[-1].ids)
            if are_all_new:
                raise InputError("No id in the client table is in the network on screen. Upload its ties as well.")
    except InputError as error:
        raise ReadError(str(error), error.remedies, job.report, client_job.report) from error
    except MemoryError as error:
        raise ReadError(NO_MEMORY, (), job.report, client_job.report) from error
    if raw.clients and not raw.clients[-1].listed:
        client_job.report.columns = list(raw.clients[-1].columns)
        client_job.report.taken = raw.clients[-1].roles
    if client_table is not None and network.has("price", "usage"):
        name = _name_of(client_table) or name
    for table in further_tables:
        job.report.notes |= {table.job.origin + text: kind for text, kind in table.job.report.notes.items()}
    if client_job.report.ledger is None and any(getattr(options, each) for each in _ABOUT_A_BOOK):
        job.warn("No client table was read, so there are no lines to leave out, to date or to check.")
    periods = [client_job.report.period, options.period, *(table.job.report.period for table in further_tables)]
    period = next(filter(None, periods), "")
    if isinstance(source, Network):
        period = period or source.period
    notes = _notes(job.report, client_job.report)
    network = replace(network, name=name, period=period, notes=notes)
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


def _further_network(file: TieFile, limits: Limits) -> Network:
    try:
        return read(file.upload, None, file.options, limits).network
    except ReadError as error:
        raise InputError(f"In {words.quoted(file.upload.name)}: " + str(error)) from error


def _further_table(source: Source, options: ReadOptions, limits: Limits) -> RawClients:
    """Read a further client table. Of the options, only those that are not about one file's layout apply."""
    shared = ReadOptions(**{name: getattr(options, name) for name in _ABOUT_EVERY_TABLE})
    job = Job(shared, limits, prefix="client_", origin=f"In {words.quoted(_name_of(source) or 'a further table')}: ")
    with blamed_on(job):
        return _clients(source, job)


def _name_of(source: Source) -> str:
    """Return a file's name, or nothing for a table in memory."""
    if isinstance(source, str | os.PathLike):
        return file_name(source)
    return source.name if isinstance(source, Upload | ParsedFile) else ""


def _notes(report: Report, client_report: Report, leave_out: Kind | None = None) -> tuple[str, ...]:
    both = report.notes | {"Client table: " + text: kind for text, kind in client_report.notes.items()}
    return tuple(text for text, kind in both.items() if kind is not leave_out)


def read_ties(source: Source, job: Job, client_job: Job) -> tuple[RawGraph, str]:
    """Return the ties in a source, with any clients that it lists, and its name."""
    if isinstance(source, pd.DataFrame):
        return read_table(frame_grid(source, job), job, client_job), "Table"
    if isinstance(source, Network):
        return read_network(source, job), source.name
    if hasattr(source, "is_directed"):
        return read_networkx(source, job), str(getattr(source, "name", "")) or "Graph"
    file = parsed_file(source, job)
    try:
        content = file.open(job)
        if isinstance(content, ParsedWorkbook):
            return read_workbook(content, job, client_job), file.name
        if isinstance(content, Grid):
            return read_table(content, job, client_job), file.name
        return with_node_roles(content, job), file.name
    finally:
        if job.report.packing and job.report.format:
            job.report.format += f" (in {job.report.packing})"


def _clients(source: Source, job: Job) -> RawClients:
    return read_client_table(table_grid(source, job), job)
