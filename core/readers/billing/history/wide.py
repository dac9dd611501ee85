"""A sheet with a column for each period, turned into one with a row for each client and period."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.errors import InputError
from ...context import ReadContext
from ...tables.grid import Grid
from ...tables.header import SEARCHED_ROWS
from ...tables.numbers import looks_numeric
from .period_names import split_period

PERIOD = "Period"
# For each period, the column of each measure.
Layout = dict[str, dict[str, int]]


def made_long(grid: Grid, context: ReadContext) -> Grid:
    """Headings such as 'Seats Jan 2025', in one row or two, or periods alone beside a column that names the measure.

    Any other grid is unchanged.
    """
    rows = grid.head[:SEARCHED_ROWS]
    for index, row in enumerate(rows[:-1]):
        in_two_rows = _stacked(row, rows[index + 1])
        for headings, start in ((in_two_rows, index + 2), (row, index + 1)):
            layout = _layout(headings)
            if layout is None:
                continue
            if long := _melted(grid.after(start), headings, layout, context):
                context.guess(f"Read a column for each of {words.count(len(layout), 'period')}.")
                return long
        if sum(map(looks_numeric, row[:200])) > 1 or len(names.find_roles(row[:200])) > 2:
            break
    return grid


def _is_measure(name: str) -> bool:
    return bool(names.find_roles([name]).keys() & {"price", "usage"} or names.find_revenue([name]))


def _are_measures(texts: list[str]) -> bool:
    return len(texts) < 20 and sum(map(_is_measure, texts)) > 1


def _stacked(top: list[str], bottom: list[str]) -> list[str]:
    """A heading in the upper row holds for the columns up to the next. Empty if the two rows are no header."""
    if not any(map(_is_measure, top[:200] + bottom[:200])) or sum(map(bool, top[1:])) < 2:
        return []
    if sum(map(_is_measure, bottom[:200])) < 2 and not all(split_period(cell) for cell in bottom[-2:]):
        return []
    group = ""
    headings = []
    for high, low in zip(top, bottom, strict=True):
        group = high or group
        is_pair = bool(low) and low != high and _is_measure(group) != _is_measure(low)
        headings.append(f"{group} {low}" if is_pair else low or high)
    spans_columns = "" in top[1:] or len(set(top)) < len(top)
    return headings if spans_columns else []


def _layout(headings: list[str]) -> Layout | None:
    layout: Layout = defaultdict(dict)
    for position, heading in enumerate(headings[1:], 1):
        if found := split_period(heading):
            period, measure = found
            layout[period][measure] = position
    layout = {period: own for period, own in layout.items() if any(not name or _is_measure(name) for name in own)}
    return layout if len(layout) > 1 else None


def _melted(body: Grid, headings: list[str], layout: Layout, context: ReadContext) -> Grid | None:
    used = {position for own in layout.values() for position in own.values()}
    fixed = {
        name: body.columns[i]
        for i, name in enumerate(headings)
        if i not in used and names.key(name) not in names.TOTALS
    }
    measures = list(dict.fromkeys(name for own in layout.values() for name in own))
    context.limits.check(
        "ties", len(body) * len(layout), f"The history has {len(body) * len(layout):,} clients × periods"
    )
    if measures == [""]:
        return _by_measure_rows(body, fixed, layout)
    blank = pa.chunked_array([pa.repeat("", len(body))])
    columns = {
        name: cells.joined(body.columns[own[name]] if name in own else blank for own in layout.values())
        for name in measures
        if name
    }
    others = {name: column for name, column in fixed.items() if name not in columns}
    return _long(body, others, list(layout), columns)


def _by_measure_rows(body: Grid, fixed: dict[str, Column], layout: Layout) -> Grid | None:
    """Each client has a row of prices and a row of usage. Its name may stand on the first alone."""
    kinds = {name: pc.unique(column).to_pylist() for name, column in fixed.items()}
    marker = next((name for name, found in kinds.items() if _are_measures(found)), None)
    if marker is None:
        if len(body) and names.find_roles(list(fixed)).keys() & {"id", "label"}:
            raise InputError(
                "The sheet has one figure for each period, and two are needed. Head its columns like “Price Jan 2025” "
                "and “Seats Jan 2025”, or give each client a row of prices and a row of usage, named in a column."
            )
        return None
    which = fixed.pop(marker)
    first = next(iter(fixed.values()), None)
    if first is None:
        return None
    named = np.maximum.accumulate(np.where(cells.filled(first), np.arange(len(body)), 0))
    owners = pc.dictionary_encode(first.take(named).combine_chunks()).indices.to_numpy()
    heads = np.unique(owners, return_index=True)[1]
    columns = {}
    for kind in filter(None, kinds[marker]):
        rows = np.flatnonzero(cells.mask(pc.equal(which, kind)))
        if len(np.unique(owners[rows])) < len(rows):
            raise InputError(f"A client has two rows of {words.quoted(kind)}. Keep one for each client.")
        at = np.full(len(heads), -1)
        at[owners[rows]] = rows
        taken = (body.columns[own[""]].take(pa.array(at, mask=at < 0)) for own in layout.values())
        columns[kind] = pc.fill_null(cells.joined(taken), "")
    clients = replace(body, places=body.places.select(heads))
    return _long(clients, {name: column.take(heads) for name, column in fixed.items()}, list(layout), columns)


def _long(body: Grid, fixed: dict[str, Column], periods: list[str], measures: dict[str, Column]) -> Grid:
    """Client by client, so that a row of totals stays at the end."""
    size = len(body)
    client, period = np.divmod(np.arange(size * len(periods)), len(periods))
    columns = {name: column.take(client) for name, column in fixed.items()}
    columns |= {PERIOD: cells.column(periods).take(period)}
    columns |= {name: column.take(period * size + client) for name, column in measures.items()}
    headed = [cells.joined([cells.column([name]), column]) for name, column in columns.items()]
    return Grid(headed, replace(body.places, numbers=np.append(0, body.places.numbers[client])))
