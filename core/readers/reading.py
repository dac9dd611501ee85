"""One reading from start to end: load, parse, join the client table, and account for every step."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..base import words
from ..base.columns.group_index import GroupIndex
from ..base.errors import InputError
from ..base.limits import LOCAL, Limits
from ..networks.contracts import CONTRACT_ROLES, Contracts
from ..networks.network import Network
from .assembly import Assembly, build_network
from .clients.client_columns import may_state_contracts
from .clients.client_table import read_client_table
from .context import CLIENT_PREFIX, ReadContext
from .graphs.builder import with_node_roles
from .graphs.in_memory import frame_grid, read_network, read_networkx
from .graphs.relations import doubt_if_converging, with_relations_applied
from .graphs.tables import read_table
from .options import CLIENT_TABLE, ReadOptions
from .parsing import NO_MEMORY, ParsedFile, ParsedWorkbook, Upload, file_name
from .raw import RawClients, RawGraph
from .report import FileFormat, Kind, ReadError, Report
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
        """Return the network with only the notes on what was changed or dropped."""
        return replace(self.network, notes=_notes(self.report, self.client_report, [Kind.FACT]))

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


def top_protectors(network: Network, count: int = 3) -> list[tuple[str, int]]:
    """Return the names of the firms on which the most others depend directly, each with the number of those."""
    dependants = np.diff(network.ties.indptr)
    order = np.argsort(-dependants, kind="stable")[:count]
    return [(network.labels[firm], int(dependants[firm])) for firm in order if dependants[firm]]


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
    context = ReadContext(options, limits, has_client_table=client_table is not None)
    client_context = ReadContext(options.for_client_table(), limits, prefix=CLIENT_PREFIX)
    try:
        raw, name = read_ties(source, context, client_context)
        raw = with_relations_applied(raw, context)
        with context.knowing(raw.report), client_context.knowing(raw.client_report):
            if client_table is not None:
                clients, file = _client_table(client_table, client_context)
                raw = replace(raw, clients=[*raw.clients, clients], client_file=file)
            raw = replace(raw, from_table=raw.from_table and not exact_ids)
            with client_context.knowing(raw.client_report):
                built = _assembled(raw, context, more_ties, more_clients)
                if isinstance(source, Network) and client_table is not None:
                    _check_related(source, built.network, raw.clients[-1])
    except (InputError, MemoryError) as error:
        refusal = ReadError.of(error if isinstance(error, InputError) else InputError(NO_MEMORY))
        refusal.report = context.report(refusal.report)
        refusal.client_report = client_context.report(refusal.client_report)
        raise refusal from error
    network = built.network
    if client_table is not None and network.has("price", "usage"):
        name = _name_of(client_table) or name
    if built.client_report.ledger is None and any(getattr(options, each) for each in _ABOUT_A_BOOK):
        context.warn("No client table was read, so there are no lines to leave out, to date or to check.")
    if len(raw.sources) and not isinstance(source, Network) and not more_ties:
        doubt_if_converging(network, raw.layout, context)
    report = context.report(built.report)
    client_report = client_context.report(built.client_report)
    network = replace(network, name=name, period=options.period or network.period, notes=_notes(report, client_report))
    if network.rows is not None:
        rows = replace(network.rows, chosen_columns=options.client_columns, left_out=options.leave_out)
        network = replace(network, rows=rows)
    if isinstance(source, Network):
        network = _with_book_of(source, network, options, has_client_table=client_table is not None)
        network = replace(network, positions=source.positions, stopped=source.stopped)
    elif not more_ties:  # the positions in two files have nothing to do with each other
        network = replace(network, positions=raw.positions)
    ends = built.first_tie
    example = (network.labels[ends[0]], network.labels[ends[1]]) if ends else None
    direction = "both" if network.undirected else options.direction or report.layout.direction
    return Reading(network, report, client_report, example, direction)


def read_ties(source: Source, context: ReadContext, client_context: ReadContext) -> tuple[RawGraph, str]:
    """Return the ties in a source, with any clients that it lists, and its name."""
    if isinstance(source, pd.DataFrame):
        return read_table(frame_grid(source, context), context, client_context), "Table"
    if isinstance(source, Network):
        return read_network(source, context), source.name
    if hasattr(source, "is_directed"):
        return read_networkx(source, context), str(getattr(source, "name", "")) or "Graph"
    file = parsed_file(source, context)
    content = file.open(context)
    with context.knowing(Report(content.file)):
        if isinstance(content, ParsedWorkbook):
            return read_workbook(content, context, client_context), file.name
        if isinstance(content, Grid):
            return read_table(content, context, client_context), file.name
        return with_node_roles(content, context), file.name


def contracts_in(network: Network, limits: Limits) -> Contracts | None:
    """Return what the client columns of a network that is already read say about renewals."""
    without_ties = replace(network, ties=network.ties[:0, :0])
    [table] = read_network(without_ties, ReadContext(ReadOptions(), limits)).clients
    if not may_state_contracts(table) and not network.outside.any():
        return None
    from .billing.book.contracts import node_contracts

    return node_contracts(table, GroupIndex(np.arange(network.size), network.size), network.outside)


def _client_table(source: Source, context: ReadContext) -> tuple[RawClients, FileFormat]:
    with context.blamed():
        grid = table_grid(source, context)
        with context.knowing(Report(grid.file)):
            return read_client_table(grid, context), grid.file


def _assembled(
    raw: RawGraph, context: ReadContext, more_ties: Sequence[TieFile], more_clients: Sequence[Source]
) -> Assembly:
    if raw.layout.shape == CLIENT_TABLE:
        from .billing.book.column_ties import with_own_ties

        raw = with_own_ties(raw, context)
    networks = [_read_added_network(file, context.limits) for file in more_ties]
    tables = [_read_added_table(source, context.options, context.limits) for source in more_clients]
    with context.knowing(raw.report):
        built = build_network(raw, context, networks, tables)
    for table in tables:
        context.adopt(table.context.report(), table.context.origin)
    return built


def _check_related(before: Network, joined: Network, clients: RawClients) -> None:
    if joined.size == before.size + len(clients.ids):
        raise InputError("No id in the client table is in the network on screen. Upload its ties as well.")


def _with_book_of(before: Network, network: Network, options: ReadOptions, *, has_client_table: bool) -> Network:
    """Return the network with the contracts and rows of the one that it was read from, unless it has new ones."""
    chose_contracts = any(role in CONTRACT_ROLES for role, _ in options.client_columns)
    has_new_contracts = has_client_table and network.contracts is not None
    if not chose_contracts and not has_new_contracts:
        network = network.with_contracts_of(before)
    return network.with_rows_of(before) if network.rows is None else network


def _read_added_network(file: TieFile, limits: Limits) -> Network:
    try:
        return read(file.upload, None, file.options, limits).network
    except ReadError as error:
        message = f"In {words.quoted(file.upload.name)}: " + str(error)
        layout = error.report.layout
        if layout.question is None:
            raise InputError(message) from error
        layout = replace(layout, question=replace(layout.question, file_name=file.upload.name))
        raise ReadError(message, (), replace(error.report, layout=layout), Report()) from error


def _read_added_table(source: Source, options: ReadOptions, limits: Limits) -> RawClients:
    """Read a further client table. Of the options, only those that are not about one file's layout apply."""
    shared = ReadOptions(**{name: getattr(options, name) for name in _ABOUT_EVERY_TABLE})
    context = ReadContext(
        shared, limits, prefix=CLIENT_PREFIX, origin=f"In {words.quoted(_name_of(source) or 'a further table')}: "
    )
    return _client_table(source, context)[0]


def _name_of(source: Source) -> str:
    """Return a file's name, or nothing for a table in memory."""
    if isinstance(source, str | os.PathLike):
        return file_name(source)
    return source.name if isinstance(source, Upload | ParsedFile) else ""


def _notes(report: Report, client_report: Report, kinds: Collection[Kind] = tuple(Kind)) -> tuple[str, ...]:
    both = dict(report.notes) | {"Client table: " + text: kind for text, kind in client_report.notes.items()}
    return tuple(text for text, kind in both.items() if kind in kinds)
