"""A table that has a row for each firm as well as one for each tie, as graph databases and drawing tools write."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ....base.columns import cells, names
from ...clients.roles import with_chosen
from ...context import ReadContext
from ...raw import RawClients
from ...tables.header import Table
from .contents import SEARCHED_COLUMNS


def split_off_nodes(table: Table, source: int, target: int, context: ReadContext) -> tuple[Table, list[RawClients]]:
    """Return the rows of ties, and the firms on the rows with neither end, if a column there holds the ends' ids."""
    if not table.header or len(table.names) < 3 or (is_tie := cells.filled(table.column(source))).all():
        return table, []
    is_tie = is_tie | cells.filled(table.column(target))
    ties, rest = table.body.select(is_tie), table.body.select(~is_tie)
    ends = pc.unique(cells.joined([ties.columns[source], ties.columns[target]]))
    columns = dict(zip(table.names[:SEARCHED_COLUMNS], rest.columns, strict=False))
    ids = max(columns.values(), key=lambda column: pc.sum(pc.is_in(ends, column.combine_chunks())).as_py() or 0)
    is_end = cells.mask(pc.is_in(ids, ends)) & cells.filled(ids)
    if is_end.sum() <= len(ends) / 2:
        return table, []
    # A page or a legend lacks some cell that each firm with a tie has.
    always = {name: column for name, column in columns.items() if cells.filled(column)[is_end].all()}
    is_firm = np.logical_and.reduce([cells.filled(column) for column in always.values()])
    context.tally(is_firm.sum(), "Read {} with neither end as firms.", "row")
    context.tally((~is_firm).sum(), "Skipped {} with neither a tie nor a firm.", "row")
    kept = {name: column.filter(is_firm) for name, column in columns.items() if column is not ids}
    kept = {name: column for name, column in kept.items() if cells.filled(column).any()}
    distinct = [name for name in kept if name in always and len(pc.unique(kept[name])) > 0.9 * is_firm.sum()]
    label = names.find_roles(distinct, with_id=False).get("label") or next(iter(distinct), None)
    roles = with_chosen({"label": label} if label else {}, list(kept), context)
    return replace(table, body=ties), [
        RawClients(ids.filter(is_firm), kept, roles, rest.places.select(is_firm), context)
    ]
