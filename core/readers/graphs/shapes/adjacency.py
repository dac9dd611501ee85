"""Rows that name one firm and then several others, each in a cell of its own."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ...context import ReadContext
from ...raw import RawGraph
from ...report import PREVIEW_COLUMNS, PREVIEW_ROWS, Layout, Part
from ...tables.grid import CUT_WIDTH, Grid
from ...tables.header import SEARCHED_ROWS, has_headings, usual_width, width
from ...tables.numbers import looks_numeric


def with_providers_joined(grid: Grid, context: ReadContext) -> Grid:
    """Join columns such as Provider 1 and Provider 2 into one that lists them. Any other grid is unchanged."""
    chosen = {names.key(end) for end in (context.options.source, context.options.target) if end}
    if (chosen and "providers" not in chosen) or context.options.shape in ("matrix", "adjacency"):
        return grid
    for index, row in enumerate(grid.head[:SEARCHED_ROWS]):
        series = _numbered(row)
        if not series or series[0] == 0:
            continue
        stem = _stem(row[series[0]])
        if not names.says_provider(stem) and not names.says_depends(stem):
            continue
        if any(_numbered(other) for other in grid.head[index + 1 : index + 20]):  # firms called Vendor 7
            break
        listed = pc.binary_join_element_wise(*(grid.columns[each][index + 1 :] for each in series), ";")
        above = [*(other[series[0]] for other in grid.head[:index]), "Providers"]
        columns = [column for each, column in enumerate(grid.columns) if each not in series[1:]]
        columns[series[0]] = cells.joined([cells.column(above), pc.utf8_trim(listed, ";")])
        context.guess(f"Read {words.listing([row[each] for each in series], len(series))} as one column, “Providers”.")
        return replace(grid, columns=columns, copies={})
    return grid


def _stem(name: str) -> str:
    return re.sub(r"[\s_#.]*\d+$", "", name[:100])


def _numbered(row: list[str]) -> list[int]:
    """Return the positions of names that count up from 1, if there are several."""
    row = row[:200]
    first = next((cell for cell in row if re.search(r"[^\W\d][\s_#.]*1$", cell[:100])), None)
    if first is None:
        return []
    positions = [index for index, cell in enumerate(row) if _stem(cell) == _stem(first)]
    counts_up = all(row[index].endswith(str(number)) for number, index in enumerate(positions, 1))
    return positions if len(positions) > 1 and counts_up else []


def _header_rows(grid: Grid, context: ReadContext) -> int:
    if context.options.header_row is not None:
        return int(np.searchsorted(grid.places.numbers, min(context.options.header_row, 2**31 - 1), "right"))
    first = grid.head[0]
    return int(names.is_generic(first[0]) and all(first[0] not in row for row in grid.head[1:]))


def is_adjacency_list(grid: Grid, context: ReadContext) -> bool:
    """Return whether the grid is an adjacency list.

    In one, each firm starts one row, rows differ in length, and what stands past the second cell names firms too.
    """
    options = context.options
    if options.shape or options.source or options.target or options.weight or len(grid.columns) < 3:
        return options.shape == "adjacency"
    start = _header_rows(grid, context)
    body = grid.after(start)
    header = grid.head[0]
    rows = body.head
    has_hub = _has_hub(body)
    is_ragged = has_hub or len({width(row) for row in rows}) > 1
    if not rows or not is_ragged or any("" in row[: width(row)] for row in rows):
        return False
    if len(pc.unique(body.columns[0])) < len(body):
        return False
    if not start and _has_weights(body):
        return True
    if start and _numbered(header) == list(range(1, len(header))):
        return True
    if width(header) > 2 and has_headings(header, grid.head[1:]):
        return False
    further = cells.joined(column.filter(cells.filled(column)) for column in body.columns[2:200])
    if (start and width(header) > 2) or names.find_ends(rows[0][:200]) or not len(further):
        return False
    sample = further[:100].to_pylist()
    are_numbers = np.mean([looks_numeric(cell) or cell.lower() in cells.NO_VALUE for cell in sample]) > 0.5
    firm_columns = body.columns[:1] if are_numbers else body.columns[:2]
    known = cells.mask(pc.is_in(further, pc.unique(cells.joined(firm_columns))))
    if are_numbers:  # these could be weights, unless some rows are too long or too short for that
        widths = {width(row) for row in rows[1:]} | {max(width(rows[0]), 2)}
        return bool(known.mean() > 0.9 and (has_hub or len(widths) > 2))
    # A space inside a name also lengthens a row, so one long row proves nothing.
    return bool(known.mean() >= 0.5 and (grid.places.separator != " " or len(further) > 1))


def _has_weights(body: Grid) -> bool:
    """Return whether each firm after the first on a row is followed by its weight, in rows of several lengths."""
    rows = [row[: width(row)] for row in body.head]
    if body.tails or len({len(row) for row in rows if len(row) > 1}) < 2 or any(len(row) % 2 == 0 for row in rows):
        return False
    are_firms = not any(looks_numeric(cell) for row in rows for cell in row[1:200:2])
    return are_firms and all(looks_numeric(cell) for row in rows for cell in row[2:200:2])


def _has_hub(body: Grid) -> bool:
    """Return whether some row lists far more firms than is usual.

    It may stand below the rows that guesses are based on.
    """
    if len(body.columns) < CUT_WIDTH:
        return False
    if body.tails is None and len(body.columns) <= 2 * usual_width(body.head):
        return False
    is_long = np.logical_and.reduce([cells.filled(column) for column in body.columns[:CUT_WIDTH]])
    return bool(is_long.any())


def read_adjacency_list(grid: Grid, context: ReadContext) -> RawGraph:
    """Return a tie from the first firm on each row to each of the others."""
    start = _header_rows(grid, context)
    body = grid.after(start)
    firms = pc.utf8_rtrim(body.columns[0], ":")
    weights = None
    if _has_weights(body):
        listed = body.columns[1::2]
        rows, others = _named_firms(replace(body, columns=[firms, *listed]), firms, context)
        weights = _weights_beside(listed, body.columns[2::2])
    else:
        rows, others = _named_firms(body, firms, context)
    header_row = int(grid.places.numbers[start - 1]) if start else 0
    shown = enumerate(body.columns[:PREVIEW_COLUMNS], 1)
    preview = {f"column {number}": column[:PREVIEW_ROWS].to_pylist() for number, column in shown}
    is_reversed = start and any(map(names.says_depends, grid.head[0][1:2])) and context.options.direction is None
    direction, verb = ("reverse", "depends on") if is_reversed else ("forward", "influences")
    context.guess(f"Read as an adjacency list: the first firm on a row {verb} each of the others.")
    layout = Layout(Part.TIES, "adjacency", "adjacency list", direction, header_row, preview=preview)
    places = body.places.select(rows)
    return RawGraph(firms.take(rows), others, weights, places, from_table=True, placeholders=len(body), layout=layout)


def _weights_beside(listed: list[Column], weights: list[Column]) -> Column:
    """Return the weight of each listed firm, row by row, after a weight for the firm that starts the row."""
    size = len(listed[0])
    blank = cells.column([""] * size)
    columns = [cells.column(["1"] * size), *weights, blank][: len(listed) + 1]
    rows, positions = np.nonzero(np.column_stack([np.ones(size, bool), *map(cells.filled, listed)]))
    return cells.joined(columns).take(positions * size + rows)


def _named_firms(body: Grid, firms: Column, context: ReadContext) -> tuple[Indices, Column]:
    """Return the row and the text of each filled cell, row by row.

    The first cell ties a firm to itself, which keeps a firm that lists nobody.
    """
    columns = [firms, *body.columns[1:]]
    filled = [cells.filled(column) for column in columns]
    count = sum(int(flags.sum()) for flags in filled)
    if body.tails:
        count += len(body.tails.cells)
    context.limits.check_size(ties=count, subject="The file has about")
    rows = [np.flatnonzero(flags) for flags in filled]
    texts = [column.filter(flags) for column, flags in zip(columns, filled, strict=True)]
    if body.tails:
        in_body = np.isin(body.tails.numbers, body.places.numbers)
        by_number = np.argsort(body.places.numbers)
        positions = np.searchsorted(body.places.numbers, body.tails.numbers[in_body], sorter=by_number)
        rows.append(by_number[positions])
        texts.append(body.tails.cells.filter(in_body))
    all_rows = np.concatenate(rows)
    order = np.argsort(all_rows, kind="stable")
    return all_rows[order], cells.joined(texts).take(order)
