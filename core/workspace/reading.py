"""Read the user's inputs as one network."""

from dataclasses import replace
from itertools import combinations

from ..base import words
from ..base.errors import InputError
from ..networks import edits
from ..networks.network import Network
from ..readers import ReadError, Reading, ReadOptions, read
from ..readers.billing.returned import with_returned
from ..readers.intake import ParsedFile, Part, stack
from ..readers.reading import TieFile, contracts_in
from ..readers.report import Kind
from .context import READING, Context
from .editing.editing import edited_name
from .inputs import InputFile, Inputs
from .roster import Roster


def read_files(inputs: Inputs, context: Context) -> Reading | None:
    """Return how the files read, before any edit, or None if there is nothing to read. Raises ReadError."""
    files = inputs.of_part(Part.CLIENTS, Part.TIES)
    if not files and (inputs.base is None or not inputs.client_options.client_columns):
        return None
    essential = replace(inputs.without_edits(), files=tuple(replace(file, has_met_book=False) for file in files))
    return context.cached(_read_and_check, READING)(essential, context)


def _read_and_check(inputs: Inputs, context: Context) -> Reading:
    """Read the files, and warn if two lists whose rows add up are of the same customers."""
    reading = _read_files(inputs, context)
    books = [file for file in inputs.of_part(Part.CLIENTS) if file.has_prices]
    for one, other in combinations(books, 2):
        if set(one.columns) == set(other.columns) and _list_the_same_customers(one, other, inputs, context):
            warning = (
                f"{words.quoted(one.name)} and {words.quoted(other.name)} list the same customers, and their rows are "
                "added up. If one is a newer version of the other, remove the older."
            )
            report = replace(reading.client_report, notes={**reading.client_report.notes, warning: Kind.WARNING})
            network = replace(reading.network, notes=(*reading.network.notes, warning))
            return replace(reading, network=network, client_report=report)
    return reading


def _list_the_same_customers(one: InputFile, other: InputFile, inputs: Inputs, context: Context) -> bool:
    rosters = []
    for file in (one, other):
        try:
            alone = _read_files(replace(inputs, files=(file,), base=None), context)
        except ReadError:
            return False
        rosters.append(Roster.of(alone.network, file.upload.digest))
    return rosters[0].is_like(rosters[1])


def _read_files(inputs: Inputs, context: Context) -> Reading:
    tables = _client_tables(inputs.of_part(Part.CLIENTS), context)
    tie_files = [TieFile(context.parse(file.upload), inputs.options_of(file)) for file in inputs.of_part(Part.TIES)]
    if inputs.base is not None:
        return _read_onto_base(inputs, tables, tie_files, context)
    options = inputs.options
    if tie_files:
        source = context.parse(inputs.of_part(Part.TIES)[-1].upload)
        tables = [table for table in tables if table.digest != source.digest]  # a workbook gives its own sheet
    else:
        source = tables.pop()
    if not tables and not inputs.of_part(Part.CLIENTS) and inputs.client_digest:
        options = options.about_ties()  # the other choices wait for the client table
    if tables and not tie_files:
        return read(source, None, options, context.limits, more_clients=tables)
    client_table = tables.pop() if tables else None
    return read(source, client_table, options, context.limits, more_ties=tie_files[:-1], more_clients=tables)


def _read_onto_base(inputs: Inputs, tables: list[ParsedFile], tie_files: list[TieFile], context: Context) -> Reading:
    """Join files to a network that has none. The user checks and corrects the last file of ties, as elsewhere."""
    client_table = tables.pop() if tables else None
    options = ReadOptions() if client_table is None and inputs.client_digest else inputs.client_options
    reading = read(inputs.base, client_table, options, context.limits, more_ties=tie_files, more_clients=tables)
    if not tie_files:
        return reading
    last = inputs.of_part(Part.TIES)[-1]
    ties = read(context.parse(last.upload), None, inputs.options_of(last), context.limits)
    return replace(reading, report=ties.report, example=ties.example, direction=ties.direction)


def _client_tables(files: list[InputFile], context: Context) -> list[ParsedFile]:
    """Return one table for each set of headings, with a book's last. Files with the same headings add rows."""
    by_headings: dict[frozenset[str], list[ParsedFile]] = {}
    for file in sorted(files, key=lambda file: file.has_prices):
        by_headings.setdefault(frozenset(file.columns), []).append(context.parse(file.upload))
    return [stack(same, context.limits) for same in by_headings.values()]


def own_network(inputs: Inputs, reading: Reading | None, context: Context) -> Network | None:
    """Return the network that the files give, with the edits made and a returned plan joined. Raises ReadError."""
    network = reading.network if reading else inputs.base
    if network is None:
        return None
    is_table_away = bool(inputs.client_digest) and not inputs.of_part(Part.CLIENTS)
    for edit in inputs.edits:
        network = context.cached(_edited)(network, edit.without_cells() if is_table_away else edit, context)
    plans = inputs.of_part(Part.RETURNED_PLAN)
    if not plans or not network.is_book:
        return network
    try:
        returned = stack([context.parse(file.upload) for file in plans], context.limits)
        return context.cached(with_returned, READING)(network, returned, context.limits)
    except InputError as error:
        raise ReadError.of(error) from error


def _edited(network: Network, edit: edits.Edit, context: Context) -> Network:
    edited = replace(edits.apply(edit, network), name=edited_name(network))
    contract_columns = network.contracts.columns.values() if network.contracts else ()
    if any(column in contract_columns for _, column, _ in edit.cells):
        edited = replace(edited, contracts=contracts_in(edited, context.limits))
    if unknown := sorted(edit.unknown_clients(network)):
        note = f"Your edits to {words.listing(unknown, len(unknown))} do not count while the files lack them."
        edited = replace(edited, notes=(*edited.notes, note))
    return edited
