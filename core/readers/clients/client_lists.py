"""The matching of a list of clients to the network: by which column, and which ids stand on one side only."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...base import words
from ...base.arrays import Indices, Mask
from ...base.columns import cells, names
from ...base.columns.vocabulary import CLIENT_NOUNS
from ...base.errors import InputError, Remedy
from ...base.hints import with_option
from ..context import ReadContext
from ..raw import RawClients, RawGraph
from ..report import Kind, NameMatches
from ..tables.ids import are_errors
from .joining import by_best_column
from .report_rows import without_footer, without_report_rows
from .spellings import MAX_LISTED

_ID_WITH_SUFFIX = re.compile(r"(\D*\d+(?:\.\d+)*)[^\d.]")


def usable_rows(clients: RawClients, raw: RawGraph) -> RawClients:
    """Return the rows that stand for a client, under the ids that the network uses."""
    ends = [raw.sources, raw.targets]
    if not clients.gave_ties:
        clients = without_footer(clients, ends)
        clients = by_best_column(clients, ends)
        clients = without_report_rows(clients, ends)
    return _by_label(with_ids(clients), raw)


def with_ids(clients: RawClients) -> RawClients:
    """Refuse or skip the rows that name no client."""
    has_id = cells.filled(clients.ids)
    if clients.listed:
        has_id &= ~are_errors(clients.ids)
    if clients.listed and len(has_id):
        _check_customer_column(clients, is_empty=not has_id.any())
    if has_id.all():
        return clients
    place = clients.places.at(cells.first(~has_id))
    if not clients.context.options.skip_broken:
        with clients.context.blamed():
            raise InputError(
                with_option(
                    f"{place.capitalize()} has a client with no id. Fill it in, or skip such rows", "--skip-broken"
                ),
                Remedy("Skip broken rows", {"skip_broken": True}),
            )
    clients.context.tally((~has_id).sum(), f"Skipped {{}} with no id, first on {place}.", "client")
    return clients.select(has_id)


def _check_customer_column(clients: RawClients, *, is_empty: bool) -> None:
    """Refuse a table whose column of customers is empty, whether that was taken for the ids or its products were."""
    headings = list(clients.columns)
    named = [name for role in ("id", "label") for name in names.named_for(role, headings)]
    named = [name for name in dict.fromkeys(named) if any(noun in names.key(name) for noun in CLIENT_NOUNS)]
    filled = [name for name in named if not cells.is_empty(clients.columns[name])]
    if is_empty:
        empty = clients.id_column
    elif clients.guessed_id and named and not filled and _is_of_products(clients.id_column):
        empty = named[0]
    else:
        return
    options = clients.context.options
    remedies = [
        Remedy(f"Take {words.quoted(name)}", {"client_columns": options.with_role("id", name).client_columns})
        for name in filled
    ]
    message = with_option(
        f"The column {words.quoted(empty)} is empty, so no row says whose it is. Export the file again with its "
        "customers, or choose a column that names them",
        "--client-column id=COLUMN",
    )
    with clients.context.blamed():
        raise InputError(message, *remedies)


def _is_of_products(heading: str) -> bool:
    return bool(names.named_for("product", [heading], loosely=True)) or names.has_word(heading, "line_texts")


def _by_label(table: RawClients, raw: RawGraph) -> RawClients:
    """Join by label if that matches more, as when a graph file numbers its nodes and the table names them."""
    nodes = raw.clients[0] if raw.clients else table
    if not table.listed or nodes.listed or "label" not in nodes.roles:
        return table
    labels = nodes.columns[nodes.roles["label"]].combine_chunks()
    by_id = pc.index_in(table.ids, nodes.ids.combine_chunks())
    by_label = pc.index_in(table.ids, labels)
    matches_none = by_label.null_count == len(by_label)
    matches_fewer = by_label.null_count > by_id.null_count
    if matches_none or matches_fewer or by_label.equals(by_id):
        return table
    if by_label.null_count == by_id.null_count or len(pc.unique(labels)) < len(labels):
        table.context.warn(
            "The table's ids also match the network's labels, for other clients. They were matched by id: check one."
        )
        return table
    table.context.note("Clients were matched by their labels, which fit the table better than the network's ids do.")
    return replace(table, ids=pc.coalesce(nodes.ids.take(by_label), table.ids))


def note_unmatched(clients: RawClients, positions: Indices, known: Mask, ids: pa.Array) -> NameMatches:
    """Return and note the ids that stand only in the ties, or only in the table."""
    here = np.zeros(len(known), bool)
    here[positions] = True
    sides = {"Only in the ties": (known & ~here, "Found {} in the ties but not in the list of clients")}
    if clients.listed and known.any() and not clients.gave_ties:
        sides["Only in the client table"] = (here & ~known, "Added {} found here but not in the network")
    unmatched = {}
    counts = {}
    for side, (which, template) in sides.items():
        if which.any() and (clients.listed or len(positions)):
            shown = ids.take(np.flatnonzero(which)[:MAX_LISTED]).to_pylist()
            unmatched[side] = shown
            count = counts[side] = int(which.sum())
            clients.context.tally(count, f"{template}: {words.listing(shown, count)}.", "client", kind=Kind.GUESS)
    if strangers := unmatched.get("Only in the ties"):
        _warn_of_suffixes(strangers, ids.filter(here), clients.context)
    matched = int((here & known).sum())
    if clients.listed and known.any() and not matched:
        clients.context.warn("No id matches the network's. Check that the right column was taken as the id.")
    return NameMatches(matched, unmatched=unmatched, unmatched_counts=counts)


def _warn_of_suffixes(strangers: list[str], listed: pa.Array, context: ReadContext) -> None:
    """Warn if most ids that are only in the ties are a listed id with something after it, as in "12FS+2 days"."""
    stems = {name: match[1] for name in strangers if (match := _ID_WITH_SUFFIX.match(name))}
    if 2 * len(stems) <= len(strangers):
        return
    known_stems = set(listed.filter(pc.is_in(listed, pa.array(list(stems.values()), listed.type))).to_pylist())
    suffixed = [name for name, stem in stems.items() if stem in known_stems]
    if 2 * len(suffixed) > len(strangers):
        example = suffixed[0]
        context.warn(
            f"{words.quoted(example)} was read as a client of its own. If it means {words.quoted(stems[example])}, "
            "remove what follows the id in such cells."
        )
