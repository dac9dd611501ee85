"""Match the rows of a list of clients to the network, and report those that stand on one side only."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ... import words
from ...arrays import Indices, Mask
from ...errors import InputError, Remedy
from ..cells import cells, names
from ..cells.ids import SPREADSHEET_ERRORS
from ..raw import RawClients, RawGraph
from ..report import Kind, blamed_on
from .joining import MOST_LISTED, by_best_column
from .report_rows import without_report_rows


def usable_rows(clients: RawClients, raw: RawGraph) -> RawClients:
    """The rows that stand for a client, under the ids that the network uses."""
    clients = without_report_rows(by_best_column(clients, raw), [raw.sources, raw.targets])
    return _by_label(_without_total(_with_ids(clients), raw), raw)


def _with_ids(clients: RawClients) -> RawClients:
    errors = SPREADSHEET_ERRORS if clients.listed else ()
    has_id = ~cells.mask(pc.is_in(clients.ids, cells.column(["", *errors]).combine_chunks()))
    if has_id.all():
        return clients
    place = clients.places.at(cells.first(~has_id))
    if not clients.job.options.skip_broken:
        with blamed_on(clients.job):
            raise InputError(
                f"{place.capitalize()} has a client with no id. Fill it in, or skip such rows (--skip-broken).",
                Remedy("Skip broken rows", {"skip_broken": True}),
            )
    clients.job.tally((~has_id).sum(), f"Skipped {{}} with no id, first on {place}.", "client")
    return clients.select(has_id)


def _without_total(clients: RawClients, raw: RawGraph) -> RawClients:
    """A spreadsheet often ends in a row of sums, which would become the largest client."""
    last = clients.ids[-1].as_py() if clients.listed and len(clients.ids) > 1 else ""
    if names.key(last) not in names.TOTALS or pc.any(pc.equal(cells.joined([raw.sources, raw.targets]), last)).as_py():
        return clients
    clients.job.note(f"Skipped the last row, {words.quoted(last)}, as a row of totals.")
    return clients.select(np.arange(len(clients.ids)) < len(clients.ids) - 1)


def _by_label(table: RawClients, raw: RawGraph) -> RawClients:
    """Join by label if that matches more, as when a graph file numbers its nodes and the table names them."""
    own = raw.clients[0]
    if not table.listed or own.listed or "label" not in own.roles:
        return table
    labels = own.columns[own.roles["label"]].combine_chunks()
    by_id, by_label = (pc.index_in(table.ids, known) for known in (own.ids.combine_chunks(), labels))
    if by_label.null_count > min(by_id.null_count, len(by_label) - 1) or by_label.equals(by_id):
        return table
    if by_label.null_count == by_id.null_count or len(pc.unique(labels)) < len(labels):
        table.job.warn(
            "The table's ids also match the network's labels, for other clients. They were matched by id: check one."
        )
        return table
    table.job.note("Clients were matched by their labels, which fit the table better than the network's ids do.")
    return replace(table, ids=pc.coalesce(own.ids.take(by_label), table.ids))


def note_unmatched(clients: RawClients, positions: Indices, known: Mask, ids: pa.Array) -> None:
    """Report the ids that stand only in the ties, or only in the table."""
    here = np.zeros(len(known), bool)
    here[positions] = True
    sides = {"Only in the network": (known & ~here, "Found {} in the ties but not in the list of clients")}
    if clients.listed:
        sides["Only in the client table"] = (here & ~known, "Added {} found here but not in the network")
    for side, (which, template) in sides.items():
        if which.any() and (clients.listed or len(positions)):
            shown = ids.take(np.flatnonzero(which)[:MOST_LISTED]).to_pylist()
            clients.job.report.unmatched[side] = shown
            clients.job.tally(
                which.sum(), f"{template}: {words.listing(shown, int(which.sum()))}.", "client", kind=Kind.GUESS
            )
    if clients.listed and known.any() and not (here & known).any():
        clients.job.warn("No id matches the network's. Check that the right column was taken as the id.")
