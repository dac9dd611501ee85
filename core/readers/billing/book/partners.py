"""Each customer's partner, such as the reseller that it buys through."""

import re

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....base.columns.vocabulary import HEADING
from ...clients.client_columns import Columns
from ...raw import RawClients
from ..ledger.line_revenue import LineRevenue


def partner_columns(table: RawClients) -> list[str]:
    """Return the columns whose names suggest a firm that a client depends on. They give ties only once chosen."""
    named = [name for name in table.columns if names.bare(name).removesuffix("name") in HEADING["partner"]]
    return [
        name for name in named if not cells.is_empty(table.columns[name]) and names.holds_names(table.columns[name])
    ]


def customers_partners(line_revenue: LineRevenue, by_row: Columns) -> Columns:
    """Return each column of partners with one for each customer. One whose rows name two has none, with a warning.

    A customer's rows that count speak for it, if it has any.
    """
    lines = line_revenue.lines
    owners = lines.owners
    is_paying = owners.have(line_revenue.counted)
    is_representative = line_revenue.counted | ~is_paying[owners.of_row]
    partners: Columns = {}
    for name, column in by_row.items():
        is_of_partners = re.sub("(name|id)$", "", names.bare(name)) in HEADING["partner"]
        if isinstance(column, np.ndarray) or not (is_of_partners or name in lines.roles.get("depends_on", ())):
            continue
        column = in_one_spelling(column)
        named = is_representative & ~cells.among(column, cells.NO_VALUE)
        has_several = owners.differ(GroupIndex.by_value(column).of_row.astype(float), named)
        first = owners.first_of(np.flatnonzero(named))
        partners[name] = owners.pick(column, np.where(has_several, -1, first))
        if len(rows := first[has_several & is_paying]):
            ids = lines.table.columns.get(lines.table.roles.get("label", ""), lines.table.ids)
            lines.context.warn(
                f"The rows of {words.listing(ids.take(rows[:10]).to_pylist(), len(rows), 10)} name more than one "
                f"{words.quoted(name)}. Such a customer is in no partner's group, and is priced alone."
            )
    return partners


def in_one_spelling(column: Column, clients: Column | None = None) -> Column:
    """Return the names with those that differ only in case spelt like the first. The ids of `clients` stay."""
    encoded = pc.dictionary_encode(column.combine_chunks())
    spellings = encoded.dictionary
    firms = GroupIndex.by_value(cells.column(pc.utf8_lower(spellings)))
    if firms.size == len(spellings):
        return column
    chosen = firms.first_row[firms.of_row]
    if clients is not None:
        is_client = cells.mask(pc.is_in(spellings, pc.unique(clients)))
        chosen = np.where(is_client, np.arange(len(spellings)), chosen)
    return cells.column(spellings.take(chosen).take(encoded.indices))
