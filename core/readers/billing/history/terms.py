"""How long a history's bills run, where no column is named like service dates or an interval."""

import numpy as np
import pyarrow.compute as pc

from ....base.arrays import Indices, Mask, Vector
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....base.columns.vocabulary import HEADING
from ...raw import RawClients
from ...tables import dates
from ..ledger.intervals import months_in_interval
from ..ledger.roles import SAMPLE_ROWS

_RANGE = r"(?i)^(?P<start>.{6,30}?)(?: (?:-|to|until|through|bis|au) | ?[–—] ?)(?P<end>.{6,30})$"
MOSTLY = 0.8
MAX_TERMS = 50
# Bills for a longer term are dearer in proportion, to within this factor.
IN_PROPORTION = 1.5


def holds_dates(column: Column) -> bool:
    sample = column.filter(cells.filled(column))[:SAMPLE_ROWS]
    return bool(len(sample) and dates.parse(sample).is_date.mean() > 0.5)


def split_range(table: RawClients) -> tuple[str, Column, Column] | None:
    """The first column with cells like “1 Jan 2025 – 31 Dec 2025”, and its first and last days."""
    for name, column in table.columns.items():
        if not all(holds_dates(side) for side in _sides(column[:SAMPLE_ROWS])):
            continue
        start, end = _sides(column)
        return name, start, end
    return None


def _sides(column: Column) -> tuple[Column, Column]:
    found = pc.extract_regex(column, _RANGE)
    start = pc.fill_null(pc.struct_field(found, "start"), "")
    end = pc.fill_null(pc.struct_field(found, "end"), "")
    return start, end


def term_column(table: RawClients, when: Column) -> str | None:
    """A column such as Term or Months, if clients' bills are as far apart as it says. It may be the contract's."""
    named = [name for name in table.columns if not set(names.tokens(name)).isdisjoint(HEADING["line_terms"])]
    named = [name for name in named if name not in table.roles.values()]
    if not named:
        return None
    parsed = dates.parse(when)
    days = parsed.read(table.context.options.dates or dates.billing_order([parsed]))
    if np.isnat(days).any():
        return None
    months = days.astype("datetime64[M]").astype(np.int64)
    clients = GroupIndex.by_value(table.ids)
    for name in named:
        groups = GroupIndex.by_value(table.columns[name])
        if groups.size > MAX_TERMS:
            continue
        texts = table.columns[name].take(groups.first_row).to_pylist()
        terms = np.array([months_in_interval(text, name, "month") for text in texts])[groups.of_row]
        if _are_borne_out(terms, months - months.min(), clients):
            return name
    return None


def _are_borne_out(terms: Vector, months: Indices, clients: GroupIndex) -> bool:
    """Whether there are lines for several months, and their clients are mostly not billed again in the next."""
    bills = clients.of_row * (months.max() + 2) + months
    is_long = terms > 1
    return bool(is_long.any() and np.isin(bills[is_long] + 1, bills).mean() < 1 - MOSTLY)


def terms_by_price(terms: Indices, is_known: Mask, levels: Vector) -> Indices | None:
    """Each client's term, where one bill leaves it open: a year's bill is about twelve times as dear as a month's.

    `levels` are the logarithms of the clients' prices beside others' for the same product. None if they do not show it.
    """
    is_known = is_known & np.isfinite(levels)
    kinds, counts = np.unique(terms[is_known], return_counts=True)
    if len(kinds) < 2:
        return None
    usual_levels = np.array([np.median(levels[is_known & (terms == kind)]) for kind in kinds])
    a_month = usual_levels - np.log(kinds)
    fits = np.abs(a_month - a_month[counts.argmax()]) < np.log(IN_PROPORTION)
    if fits.sum() < 2:
        return None
    nearest = np.abs(levels[:, None] - usual_levels[fits]).argmin(axis=1)
    return np.where(is_known | ~np.isfinite(levels), terms, kinds[fits][nearest])
