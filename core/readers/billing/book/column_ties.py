"""Ties from a client table's own columns, such as Depends On or Partner."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ...clients.spellings import MAX_LISTED, spelling_key
from ...context import ReadContext
from ...graphs.shapes.target_lists import with_providers
from ...graphs.sole_table import NO_TIES
from ...raw import RawClients, RawGraph
from ...report import NamePair
from ..ledger.roles import line_roles
from .partners import in_one_spelling


def provider_columns(table: RawClients) -> list[str]:
    """Return the columns that name each client's providers."""
    return line_roles(table).get("depends_on", [])


def with_own_ties(book: RawGraph, context: ReadContext) -> RawGraph:
    """Return a client table that is the only file with the ties in its columns of providers, if it has any."""
    [table] = book.clients
    columns = provider_columns(table)
    if not columns:
        context.note(NO_TIES)
        return book
    layout = replace(book.layout, taken={"source": table.id_column, "target": columns[0]})
    if context.options.direction is None:
        layout = replace(layout, direction="reverse")
        context.guess(f"Took each firm under {words.listing(columns, len(columns))} to protect the client on its row.")
    ties, table = column_ties(table, columns, context)
    clients = [replace(table, gave_ties=True)]
    return replace(book, sources=ties.sources, targets=ties.targets, places=ties.places, clients=clients, layout=layout)


def column_ties(table: RawClients, columns: list[str], context: ReadContext) -> tuple[RawGraph, RawClients]:
    """Return a tie from each client to each provider on its rows, and the table with the names that were respelt."""
    named = np.flatnonzero(cells.filled(table.ids))
    parts = [RawGraph(table.ids, table.columns[name], None, table.places).take(named) for name in columns]
    parts = [with_providers(part, context) for part in parts]
    for index, name in enumerate(columns):
        if not names.says_depends(name) and not context.options.exact_match:
            parts[index] = replace(parts[index], targets=in_one_spelling(parts[index].targets, table.ids))
    places = replace(table.places, numbers=np.concatenate([part.places.numbers for part in parts]))
    clients = cells.joined(part.sources for part in parts)
    providers, respelt = _as_clients(cells.joined(part.targets for part in parts), table)
    raw = RawGraph(clients, providers, None, places, from_table=True)
    pairs = GroupIndex.by_value(pc.binary_join_element_wise(clients, providers, "\0"))
    firsts = pairs.first_row
    is_tie = cells.mask(pc.not_equal(clients, providers))
    return raw.take(firsts[is_tie[firsts]]), replace(table, respelt=respelt)


def _as_clients(providers: Column, table: RawClients) -> tuple[Column, list[NamePair]]:
    """Return each provider under its id in the table, and the pairs that differ in spelling."""
    others = [table.columns[name] for role in ("label", "id") for name in names.named_for(role, list(table.columns))]
    for known in others:
        providers, _ = _renamed(providers, table, known, by_spelling=False)
    if table.context.options.exact_match:
        return providers, []
    respelt = []
    for known in (table.ids, *others):
        providers, pairs = _renamed(providers, table, known, by_spelling=True)
        listed = "; ".join(f"{words.quoted(one)} is {words.quoted(other)}" for one, other in pairs[:10])
        table.context.tally(len(pairs), f"Joined {{}} that a column of ties spells differently: {listed}.", "client")
        respelt += pairs
    return providers, respelt


def _renamed(
    providers: Column, table: RawClients, known: Column, *, by_spelling: bool
) -> tuple[Column, list[NamePair]]:
    """Replace each unknown provider that matches just one client's name in `known` by its id. Return the pairs too."""
    is_client = pc.is_in(providers, pc.unique(table.ids))
    strangers = pc.unique(providers.filter(pc.invert(is_client)))
    is_kept_apart = pc.is_in(strangers, pa.array(table.context.options.apart, pa.string()))
    strangers = strangers.filter(pc.invert(is_kept_apart))
    if not len(strangers):
        return providers, []
    clients = pa.table({"name": known, "id": table.ids}).group_by(["name", "id"], use_threads=False).aggregate([])
    keys = spelling_key if by_spelling else lambda texts: texts
    left = _with_unique_keys(pa.table({"key": keys(strangers), "stranger": strangers}))
    right = _with_unique_keys(pa.table({"key": keys(clients["name"]), "id": clients["id"]}))
    pairs = left.join(right, "key", join_type="inner").sort_by("stranger")
    ids = pairs["id"].take(pc.index_in(providers, pairs["stranger"].combine_chunks()))
    shown = pairs.slice(0, MAX_LISTED)
    shown_pairs = list(zip(shown["stranger"].to_pylist(), shown["id"].to_pylist(), strict=True))
    return pc.coalesce(ids, providers), shown_pairs


def _with_unique_keys(table: pa.Table) -> pa.Table:
    """Return the rows whose key is not empty, and is no other row's."""
    keys = GroupIndex.by_value(table["key"])
    return table.filter((keys.sizes[keys.of_row] == 1) & cells.filled(table["key"]))
