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


def long_form(grid: Grid, context: ReadContext) -> Grid:
    """Return a wide sheet with one row for each client and period. Any other grid is unchanged.

    A wide sheet has headings such as 'Seats Jan 2025', in one row or two, or periods alone beside a column that names
    the measure.
    """
    rows = grid.head[:SEARCHED_ROWS]
    for index, row in enumerate(rows[:-1]):
        in_two_rows = _joined_headings(row, rows[index + 1])
        for headings, start in ((in_two_rows, index + 2), (row, index + 1)):
            layout = _layout(headings)
            if layout is None:
                continue
            if long := _unpivot_layout(grid.after(start), headings, layout, context):
                context.guess(f"Read a column for each of {words.count(len(layout), 'period')}.")
                return long
        if sum(map(looks_numeric, row[:200])) > 1 or len(names.find_roles(row[:200])) > 2:
            break
    return grid


def _is_measure(name: str) -> bool:
    return bool(names.find_roles([name]).keys() & {"price", "usage"} or names.find_revenue([name]))


def _are_measures(texts: list[str]) -> bool:
    return len(texts) < 20 and sum(map(_is_measure, texts)) > 1


def _joined_headings(top: list[str], bottom: list[str]) -> list[str]:
    """Join two rows of headings into one, or return none if they are no header.

    A heading in the upper row holds for the columns up to the next.
    """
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
    """Return the column of each measure by period, or None unless there are several periods."""
    layout: Layout = defaultdict(dict)
    for position, heading in enumerate(headings[1:], 1):
        if parts := split_period(heading):
            period, measure = parts
            layout[period][measure] = position
    layout = {
        period: measures
        for period, measures in layout.items()
        if any(not name or _is_measure(name) for name in measures)
    }
    return layout if len(layout) > 1 else None


def _unpivot_layout(body: Grid, headings: list[str], layout: Layout, context: ReadContext) -> Grid | None:
    """Return the long form of a sheet with this layout, or None if it has no measures."""
    used = {position for positions in layout.values() for position in positions.values()}
    fixed = {
        name: body.columns[i]
        for i, name in enumerate(headings)
        if i not in used and names.key(name) not in names.TOTALS
    }
    measures = list(dict.fromkeys(name for positions in layout.values() for name in positions))
    context.limits.check(
        "ties", len(body) * len(layout), f"The history has {len(body) * len(layout):,} clients × periods"
    )
    if measures == [""]:
        return _by_measure_rows(body, fixed, layout)
    blank = pa.chunked_array([pa.repeat("", len(body))])
    columns = {
        name: cells.joined(
            body.columns[positions[name]] if name in positions else blank for positions in layout.values()
        )
        for name in measures
        if name
    }
    others = {name: column for name, column in fixed.items() if name not in columns}
    return _unpivot(body, others, list(layout), columns)


def _by_measure_rows(body: Grid, fixed: dict[str, Column], layout: Layout) -> Grid | None:
    """Unpivot a sheet in which each client has a row of prices and a row of usage.

    Its name may be on the first alone.
    """
    kinds = {name: pc.unique(column).to_pylist() for name, column in fixed.items()}
    marker = next((name for name, values in kinds.items() if _are_measures(values)), None)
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
        taken = (body.columns[positions[""]].take(pa.array(at, mask=at < 0)) for positions in layout.values())
        columns[kind] = pc.fill_null(cells.joined(taken), "")
    clients = replace(body, places=body.places.select(heads))
    return _unpivot(clients, {name: column.take(heads) for name, column in fixed.items()}, list(layout), columns)


def _unpivot(body: Grid, fixed: dict[str, Column], periods: list[str], measures: dict[str, Column]) -> Grid:
    """Turn one column a period into one row a period.

    Rows are ordered by client, so that a row of totals stays last.
    """
    size = len(body)
    client, period = np.divmod(np.arange(size * len(periods)), len(periods))
    columns = {name: column.take(client) for name, column in fixed.items()}
    columns |= {PERIOD: cells.column(periods).take(period)}
    columns |= {name: column.take(period * size + client) for name, column in measures.items()}
    headed = [cells.joined([cells.column([name]), column]) for name, column in columns.items()]
    return Grid(headed, replace(body.places, numbers=np.append(0, body.places.numbers[client])))
