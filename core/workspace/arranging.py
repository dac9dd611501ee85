"""Decide what part each new file plays, and what it replaces.

A file of a new part adds. Files that come together all count. A later file of the same part replaces the earlier
ones, unless the user asks to add it. An example is never mixed with an upload.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from ..base.columns.names import says_depends
from ..base.errors import InputError
from ..networks.network import Network, tie_matrix
from ..readers import ReadOptions, Upload, read
from ..readers.intake import IdentifiedFile, Part, identify
from ..readers.options import CLIENT_TABLE, NO_COLUMN
from .context import READING, Context
from .inputs import NETWORK_PARTS, InputFile, Inputs, digest_of


def classify(uploads: Sequence[Upload], held: Inputs, has_book: bool, context: Context) -> list[InputFile]:
    """Return the files with their parts. `has_book` says whether the user has a book already."""
    identified = [(upload, _identify(upload, context)) for upload in uploads]
    parts = [file.part for _, file in identified]
    brings_book = any(
        file.has_prices and file.part not in (Part.HISTORY, Part.RETURNED_PLAN, Part.COSTS, Part.RENEWAL_LOG)
        for _, file in identified
    )
    table_names = {file.name for file in held.of_part(Part.CLIENTS)}
    files = []
    for upload, file in identified:
        part = file.part
        is_revision = upload.name in table_names
        is_book_itself = part is Part.HISTORY and (is_revision or not (has_book or brings_book))
        is_book_itself |= part is Part.RETURNED_PLAN and not (has_book or brings_book or Part.HISTORY in parts)
        was_answered = held.options_of(InputFile(upload, Part.TIES, tuple(file.columns))).source is not None
        if was_answered and part in (Part.CLIENTS, Part.UNSURE):
            part = Part.TIES
        elif is_book_itself:
            part = Part.CLIENTS
        elif part is Part.UNSURE:
            is_beside_ties = file.has_header and Part.TIES in parts and Part.CLIENTS not in parts
            part = Part.CLIENTS if is_revision or (is_beside_ties and parts.count(Part.UNSURE) == 1) else Part.TIES
        files += as_part(upload, part, context)
    return files


def as_part(upload: Upload, part: Part, context: Context) -> list[InputFile]:
    """Return a file's entries for a part that is already decided."""
    file = _identify(upload, context)
    parts = NETWORK_PARTS if part is Part.WORKBOOK else (part,)
    return [InputFile(upload, each, tuple(file.columns), file.has_prices) for each in parts]


def may_list_clients(upload: Upload, context: Context) -> bool:
    """Return whether a file that was taken for ties could as well be a client table, as two columns of numbers can."""
    return _identify(upload, context).part is Part.UNSURE


def _identify(upload: Upload, context: Context) -> IdentifiedFile:
    return context.cached(identify, READING)(context.parse(upload), context.limits)


def arrange(held: Inputs, new: Sequence[InputFile], context: Context, *, add: bool = False) -> Inputs:
    """Return the inputs once the new files have joined them."""
    if held.is_example and any(file.part in NETWORK_PARTS for file in new):
        held = Inputs(tuple(held.files), file_options=held.file_options)
    for part in dict.fromkeys(file.part for file in new):
        files = [file for file in new if file.part is part]
        held = _added(held, files) if add else _replaced(held, files, context)
    return held


def _added(held: Inputs, files: list[InputFile]) -> Inputs:
    digests = {digest_of([file]): file for file in files}  # the same rows must not count twice
    repeated = [file for file in held.of_part(files[0].part) if digest_of([file]) in digests]
    held = replace(held, files=(*held.without(repeated).files, *digests.values()))
    if files[0].part is not Part.CLIENTS:
        return held
    tables = held.of_part(Part.CLIENTS)
    columns = max(reversed(tables), key=lambda table: table.has_prices).columns
    options = _for_revision(held.client_options, held.client_columns, columns)
    return replace(held, client_options=options, client_columns=columns, client_digest=digest_of(tables))


def _replaced(held: Inputs, files: list[InputFile], context: Context) -> Inputs:
    """Newer versions of some files replace only those."""
    part = files[0].part
    names = {file.name for file in files}
    older = held.of_part(part)
    is_revision = names <= {file.name for file in older}
    if is_revision:
        older = [file for file in older if file.name in names]
    held = held.without(older)
    if part is Part.TIES and (older or held.base is not None):
        held = replace(held.without_edits(), base=held.base if is_revision else _without_ties(held.base))
    if part is Part.CLIENTS and digest_of(files) != held.client_digest:
        held = _without_figures(held, context)
    return _added(held, files)


def _without_ties(base: Network | None) -> Network | None:
    """Return what new ties leave of a network that has no files: a book's customers, and nothing of a plain graph."""
    if base is None or not base.is_book:
        return None
    if not base.tie_count:
        return base
    return _subnetwork(replace(base, ties=sparse.csr_array(base.ties.shape)), ~base.outside | base.former)


def _without_figures(held: Inputs, context: Context) -> Inputs:
    """Drop what a new client table takes the place of: edited cells, and all of a book without files but its ties."""
    base = held.base
    had_table = bool(held.client_digest) or (base is not None and base.is_book)
    if had_table:
        held = held.without_edited_cells()
    if base is None or not base.is_book:
        return held
    rows = base.rows
    roles = (*(rows.chosen_columns if rows else ()), *base.roles.items(), *held.client_options.client_columns)
    options = ReadOptions(client_columns=tuple(dict.fromkeys(roles)), leave_out=rows.left_out if rows else ())
    ties = _ties_from_other_files(base, context)
    rest = Network(base.clients.filter(["label"]), ties, f"Ties of {base.name}", positions=base.positions)
    has_ties = np.diff(rest.contacts.indptr) > 0
    return replace(held, base=_subnetwork(rest, has_ties) if ties.nnz else None, client_options=options)


def _ties_from_other_files(book: Network, context: Context) -> sparse.csr_array:
    """Return a book's ties without those that a column of its own rows gave, as a newer export gives its own."""
    if book.rows is None:
        return book.ties
    columns = tuple(pair for pair in book.rows.chosen_columns if pair[0] == "depends_on")
    names = book.rows.cells.select([name for name in book.rows.cells.column_names if _names_firms(name, book)])
    options = ReadOptions(shape=CLIENT_TABLE, client_columns=(("id", book.rows.columns["id"]), *columns))
    try:
        given = read(names.to_pandas(), None, options, context.limits).network
    except InputError:
        return book.ties
    places = book.ids.get_indexer(given.ids)
    pairs = given.ties.tocoo()
    sources, targets = places[pairs.row], places[pairs.col]
    is_known = (sources >= 0) & (targets >= 0)
    ties = sparse.csr_array(book.ties - book.ties.multiply(tie_matrix(book.size, sources[is_known], targets[is_known])))
    ties.eliminate_zeros()
    return ties


def _names_firms(heading: str, book: Network) -> bool:
    """Return whether a column of a book's rows names its customers or their providers."""
    assert book.rows is not None
    is_chosen = ("depends_on", heading) in book.rows.chosen_columns
    return is_chosen or says_depends(heading) or heading in (book.rows.columns["id"], book.rows.columns.get("label"))


def _subnetwork(network: Network, kept: np.ndarray) -> Network:
    part = replace(network, clients=network.clients[kept], ties=network.ties[kept][:, kept], contracts=None, rows=None)
    return part.with_contracts_of(network).with_rows_of(network)


def _for_revision(options: ReadOptions, old_columns: tuple[str, ...], columns: tuple[str, ...]) -> ReadOptions:
    """A table with the same columns keeps every correction. Any other keeps those about columns that it has."""
    if columns == old_columns:
        return options
    return ReadOptions(
        client_columns=tuple(pair for pair in options.client_columns if pair[1] in columns and pair[1] != NO_COLUMN),
        leave_out=tuple(pair for pair in options.leave_out if pair[0] in columns),
        join=options.join,
        apart=options.apart,
        rates=options.rates,
        intervals=options.intervals,
    )
