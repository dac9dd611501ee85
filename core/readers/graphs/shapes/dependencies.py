"""A table with a column of providers: its ties, and what its other columns say of the clients."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells, names
from ....base.columns.group_index import GroupIndex
from ....base.hints import with_option
from ...clients.roles import with_chosen
from ...context import ReadContext
from ...raw import RawClients, RawGraph
from ...tables.header import Table
from ...tables.ids import are_errors
from .ends import Ends
from .target_lists import one_target_each, swapped, with_providers

# With this many clients a row, a table is a list of clients. Any other keeps only the columns that never differ.
MIN_CLIENTS_A_ROW = 0.8


def as_dependencies(raw: RawGraph, table: Table, ends: Ends, others: list[str], context: ReadContext) -> RawGraph:
    """Return a tie from each provider to the client on its row. The `others` are the columns that have no use yet."""
    if ends.providers == ends.source:
        clients = _clients(table, ends.target, swapped(raw), others, context)
        raw = one_target_each(swapped(with_providers(swapped(raw), context)), context, of_providers=False)
        return replace(raw, clients=[each.select(cells.mask(pc.is_in(each.ids, raw.targets))) for each in clients])
    raw = replace(with_providers(raw, context), clients=_clients(table, ends.source, raw, others, context))
    if context.options.direction is None and raw.relations is None:
        context.guess(
            with_option(
                f"Took each firm under {words.quoted(table.names[ends.target])} to protect the one under "
                f"{words.quoted(table.names[ends.source])}. For the other way round, use the file's order",
                "--direction forward",
            )
        )
    return replace(raw, layout=replace(raw.layout, direction="reverse"))


def _clients(table: Table, key: int, raw: RawGraph, others: list[str], context: ReadContext) -> list[RawClients]:
    """Return the list of clients, with the columns that describe them, or no list if there is no such column."""
    weight = raw.layout.taken.get("weight")
    if not set(others) - {weight} or not table.header:
        return []
    ids = table.column(key)
    owners = GroupIndex.by_value(ids)
    firsts = owners.first_row
    is_client = cells.filled(ids) & ~are_errors(ids)
    if len(raw.sources) < len(ids):  # rows of totals have gone
        is_client &= cells.mask(pc.is_in(ids, pc.unique(raw.sources)))
    rows = np.sort(firsts[is_client[firsts]])
    is_list = len(firsts) >= MIN_CLIENTS_A_ROW * len(ids)
    columns = {}
    for name in others:
        column = table.column(table.names.index(name))
        agrees = cells.mask(pc.equal(column, column.take(firsts[owners.of_row]))) | ~cells.filled(column)
        if agrees.all() or (is_list and name != weight):
            columns[name] = column.take(rows)
            differs = f"Kept each client's first {words.quoted(name)}, which differs in {{}}."
            context.tally((~agrees).sum(), differs, "later row")
    if not columns.keys() - {weight}:
        return []
    context.guess(f"Kept {words.listing(list(columns), len(columns), 5)} as what is known of each client.")
    found = names.find_roles(list(columns), with_id=False, loosely=False)
    is_label_needed = names.says_id(table.names[key])
    roles = {role: name for role, name in found.items() if role == "vendor" or (role == "label" and is_label_needed)}
    roles = with_chosen(roles, list(columns), context)
    return [RawClients(ids.take(rows), columns, roles, table.body.places.select(rows), context, only_describes=True)]
