"""The rows that a report adds to a table of clients: units, totals, footers, and a name above its lines."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...base import words
from ...base.arrays import Mask, Vector
from ...base.columns import cells, names
from ...base.columns.cells import Column
from ..raw import RawClients
from ..tables import numbers
from .roles import revenue_column

# How far a total may be from the sum of its rows, as each is rounded to cents.
_ROUNDING = 0.011
# What “Total Acme”, “Subtotal for Acme” and “Acme total” add to the name.
_TOTAL_LABEL = r"(?i)^(?:sub-?)?(?:total|summe)(?: of| for)?[\s:-]+| total$"
_BRACKETED_OR_EMPTY = r"(?:[(\[].*[)\]])?"


def without_report_rows(table: RawClients, ends: list[Column]) -> RawClients:
    """Return only clients' rows, each with its id. A firm among the ties' `ends` is a client whatever it is called."""
    if not table.listed or len(table.ids) < 2:
        return table
    if table.columns:
        table = _without_units(table)
        table = without_footer(table, ends)
        table = _without_pivot_rows(table)
        table = _without_totals(table, ends)
        table = _filled_down(table)
    return _without_last_total(table, ends)


def _figures(table: RawClients) -> list[Column]:
    named = (table.roles.get("usage"), revenue_column(table), table.roles.get("price"))
    return [table.columns[name] for name in named if name]


def _amounts(column: Column, table: RawClients) -> Vector:
    """Return a column as numbers, with 0 for any other cell.

    It is read again later, so this reading leaves no notes.
    """
    aside = table.context.aside()
    return np.nan_to_num(numbers.parse(column, table.places, aside).values)


def _has_cells(table: RawClients) -> Mask:
    return np.asarray(np.logical_or.reduce([cells.filled(column) for column in table.columns.values()]))


def _in_ties(ids: Column, ends: list[Column]) -> bool:
    return any(pc.any(pc.is_in(column, ids.combine_chunks())).as_py() for column in ends)


def _without_units(table: RawClients) -> RawClients:
    first = [column[0].as_py() for column in _figures(table)]
    first_id = table.ids[0].as_py()
    is_bracketed = all(re.fullmatch(_BRACKETED_OR_EMPTY, cell) for cell in (first_id, *first))
    # A unit such as “$000” has digits, and is not a figure.
    has_figures = any(re.search(r"\d", cell.replace("000", "")) or cell.isdigit() for cell in first)
    if (first_id and not is_bracketed) or not any(first) or has_figures:
        return table
    table.context.note(f"Skipped {table.places.at(0)} as a row of units.")
    units = {name: column[0].as_py() for name, column in table.columns.items()}
    return replace(table.select(np.arange(len(table.ids)) > 0), units=units)


def without_footer(table: RawClients, ends: list[Column]) -> RawClients:
    """Drop lines of text that stand alone at the end, below an empty row."""
    if not table.listed or not table.columns or len(table.ids) < 2:
        return table
    columns = [table.ids, *table.columns.values()]
    cells_in_last_row = sum(bool(column[-1].as_py()) for column in columns)
    if cells_in_last_row > 1:
        return table
    cells_in_row = np.sum([cells.filled(column) for column in columns], axis=0)
    data_rows = np.flatnonzero(cells_in_row > 1)
    if not len(data_rows):
        return table
    last_data_row = data_rows[-1]
    gaps = np.flatnonzero(np.diff(table.places.numbers[last_data_row:]) > 1)
    if not len(gaps):
        return table
    start = int(last_data_row + gaps[0] + 1)
    if any(_in_ties(column[start:].filter(cells.filled(column[start:])), ends) for column in columns):
        return table
    first = words.quoted("".join(column[start].as_py() for column in columns))
    table.context.tally(len(table.ids) - start, f"Skipped a footer of {{}}, starting with {first}.", "row")
    return table.select(np.arange(len(table.ids)) < start)


def _without_totals(table: RawClients, ends: list[Column]) -> RawClients:
    """Drop rows of totals. Words are a hint, and sums the proof: a total equals a run of the rows just above it."""
    hinted = np.zeros(len(table.ids), bool)
    names_a_client = np.zeros(len(table.ids), bool)
    if _may_hold_totals(table.ids):
        names_a_client = _totals_of_clients(table.ids)
        hinted = cells.matching(table.ids, names.TOTAL_WORDS) | names_a_client
    nameless = ~cells.filled(table.ids)
    if nameless.any():
        for column in table.columns.values():
            hinted |= nameless & cells.matching(column, names.TOTAL_WORDS)
        if nameless[-1] and nameless.sum() == 1 and len(nameless) > 2:
            hinted[-1] = True
    if not hinted.any():
        return table
    figures = _figures(table)
    if not figures:
        return table
    values = _amounts(figures[0], table)
    sums = np.concatenate([[0], np.cumsum(np.where(hinted, 0, values))])
    rows = np.flatnonzero(hinted)
    starts = np.sort(sums[[0, *rows]])  # a run starts at the top or below another total
    if names_a_client.any():
        starts = np.sort(sums)
    wanted = sums[rows] - values[rows]
    slack = 1e-9 * np.abs(sums[rows]) + _ROUNDING
    proven = np.searchsorted(starts, wanted + slack) > np.searchsorted(starts, wanted - slack)
    rows = rows[proven]
    named = table.ids.take(rows)
    if _in_ties(named.filter(cells.filled(named)), ends):
        rows = rows[~cells.mask(pc.is_in(named, pc.unique(cells.joined(ends))))]
    if len(rows):
        table.context.tally(len(rows), f"Skipped {{}} of totals, first on {table.places.at(int(rows[0]))}.", "row")
    return table.select(~np.isin(np.arange(len(hinted)), rows))


def _without_pivot_rows(table: RawClients) -> RawClients:
    """Drop a pivot table's row for blanks, and any subtotals that head a group under the group's bare name."""
    if names.key(table.id_column) != "rowlabels":
        return table
    figures = _figures(table)
    if not figures:
        return table
    values = _amounts(figures[0], table)
    has_grand_total = names.key(table.ids[-1].as_py()) in names.TOTALS
    size = len(values) - 1 if has_grand_total else len(values)
    sums = np.cumsum(np.abs(values[:size]))
    heads = []
    row = 0
    while row < size - 1:
        last = int(np.searchsorted(sums, sums[row] + abs(values[row]) - _ROUNDING))
        if last <= row or last >= size or abs(sums[last] - sums[row] - values[row]) > _ROUNDING:
            break
        heads.append(row)
        row = last + 1
    # With subtotals, the rows add up to twice the grand total.
    is_grouped = row == size and (not has_grand_total or abs(2 * values[-1] - sums[-1]) < 0.03)
    skipped = cells.among(table.ids, ["(blank)"])
    if is_grouped:
        skipped = skipped | np.isin(np.arange(len(values)), heads)
    table.context.tally(skipped.sum(), "Skipped {} of the pivot table, for groups or blanks.", "row")
    return table.select(~skipped)


def _may_hold_totals(texts: Column) -> bool:
    """Return whether a cell may have a word for a total.

    This scan of the bytes is far quicker than a pattern for each cell.
    """
    for _, data in cells.stored(texts):
        lower = (data | 32).tobytes()  # this bit makes an ASCII letter lower case
        # A search for one byte is quicker still.
        if any(word[:1] in lower and word in lower for word in (b"total", b"sum", b"gesamt")):
            return True
    return False


def _totals_of_clients(ids: Column) -> Mask:
    """Mark rows like “Total Acme” or “Total for Acme”, where another row is Acme's."""
    named = pc.replace_substring_regex(ids, _TOTAL_LABEL, "")
    return cells.mask(pc.and_(pc.not_equal(named, ids), pc.is_in(named, pc.unique(ids))))


def _without_last_total(table: RawClients, ends: list[Column]) -> RawClients:
    """Drop a last row that is called just Total.

    It needs no proof: it may hold means, or the sums of rows that were filtered out.
    """
    if len(table.ids) < 2:
        return table
    last = table.ids[-1].as_py()
    if names.key(last) not in names.TOTALS or _in_ties(table.ids[-1:], ends):
        return table
    table.context.note(f"Skipped the last row, {words.quoted(last)}, as a row of totals.")
    return table.select(np.arange(len(table.ids)) < len(table.ids) - 1)


def _filled_down(table: RawClients) -> RawClients:
    """Fill empty ids from the row above, where each name stands for the lines below it.

    One id that is missing is only a slip, so there must be many, or the names must be headings.
    """
    named = cells.filled(table.ids)
    heads = np.flatnonzero(named[:-1] & ~named[1:])
    if not len(heads) or not named[0] or not _figures(table):
        return table
    if _has_cells(table)[heads].any():  # not headings, so these could be lines whose client is unknown
        once_each = len(pc.unique(table.ids.filter(named))) == named.sum()
        labelled = "label" in table.roles and cells.filled(table.columns[table.roles["label"]])[~named].any()
        if labelled or not once_each or len(heads) < max(2, named.sum() / 4):
            return table
    table.context.tally((~named).sum(), "Gave {} with no id to the client named above.", "row")
    above = np.maximum.accumulate(np.where(named, np.arange(len(named)), 0))
    return replace(table, ids=table.ids.take(above), itemised=True)
