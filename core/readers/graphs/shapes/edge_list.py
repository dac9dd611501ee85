"""A table with one row a tie or a message: which columns hold the ends, the weight and the direction."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Mask
from ....base.columns import cells, names
from ....base.hints import with_option
from ...clients.client_table import clients_of
from ...context import ReadContext
from ...options import NO_COLUMN
from ...raw import RawGraph
from ...report import Layout, Part, Report
from ...tables import grades
from ...tables.grid import Grid
from ...tables.header import Table, split_header, usual_width, width
from ...tables.numbers import looks_numeric
from .direction import stated_direction
from .ends import UNIX_TIME, find_dependency, find_ends
from .target_lists import one_target_each

# In Spillover's own CSV export, a row from a client to itself holds its columns under names with this prefix.
CLIENT_PREFIX = "client:"
CURRENCY_COLUMN = "network:currency"
_COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:\d{6})?")


def recognise_ends(row: list[str]) -> int:
    """Return 1 if a row looks like the header of a list of ties, else 0."""
    return int(names.find_ends(row[:200]) is not None)


def recognise_providers(row: list[str]) -> int:
    """Return 1 if a row looks like a header with a column such as Depends On, else 0."""
    return int(any(map(names.says_depends, row[:200])))


def read_edge_list(grid: Grid, context: ReadContext) -> RawGraph:
    """Return the ties of a table with one row for each."""
    table = split_header(grid, context, recognise_ends)
    layout = table.layout
    table = _without_repeated_headers(table, context)
    if names.find_ends(table.header or []) or find_dependency(table, context):
        layout = replace(layout, part=Part.TIES)
    with context.knowing(Report(layout=layout)):
        return _read_ties(table, layout, context)


def _read_ties(table: Table, layout: Layout, context: ReadContext) -> RawGraph:
    source, target, lists_clients = find_ends(table, context)
    others = [
        index
        for index, name in enumerate(table.names)
        if index not in (source, target) and not name.startswith(CLIENT_PREFIX) and name != CURRENCY_COLUMN
    ]
    two_way, direction = stated_direction(table, others, context)
    others = [index for index in others if index != direction and table.sample(index)]
    weight, graded = _weight(table, others, max(source, target) + 1, context)
    positions = {"source": source, "target": target, "weight": weight, "direction": direction}
    taken = {role: table.names[index] for role, index in positions.items() if index is not None}
    if unused := [table.names[index] for index in others if index != weight]:
        context.tally(len(unused), f"Did not use {{}}: {words.listing(unused, len(unused), 5)}.", "column")
    raw = RawGraph(
        table.column(source),
        table.column(target),
        None if weight is None else table.column(weight),
        table.body.places,
        two_way,
        overfull=_overfull(table, weight),
        from_table=True,
        layout=replace(layout, part=Part.CLIENTS if lists_clients else layout.part, taken=taken, graded=graded),
    )
    raw = _without_totals(raw, context)
    if dependency := find_dependency(table, context):
        return _as_dependencies(raw, table, *dependency, context)
    return _with_client_rows(one_target_each(raw, context, of_providers=False), table, context)


def _weight(table: Table, others: list[int], after_ends: int, context: ReadContext) -> tuple[int | None, str]:
    """Return the column of weights if there is one, and else the heading of any column of grades that could be.

    With no header, only the third column or the one right after the ends may be the weight.
    """
    if context.options.weight is not None:
        return None if context.options.weight == NO_COLUMN else names.pick(context.options.weight, table.names), ""
    if names.has_figures(table.names) and find_dependency(table, context):
        return None, ""
    if name := names.find_weight([table.names[index] for index in others]):
        return table.names.index(name), ""
    if table.header:
        candidates = [index for index in others if table.header[index] and not names.is_id_or_date(table.header[index])]
    else:
        candidates = [index for index in others if index in (2, after_ends)][:1]
    numeric = [index for index in candidates if _could_be_weights(table.sample(index))]
    if len(numeric) > 1:
        context.note(
            with_option(
                "Several columns could be the weight, so every row counts 1. Choose one", context.flag("weight")
            )
        )
    elif numeric:
        context.guess(f"Took {words.quoted(table.names[numeric[0]])} as the weight.")
    elif graded := [table.names[index] for index in others if grades.are_grades(table.sample(index))]:
        context.guess(
            with_option(
                f"Every tie counts 1. To count low as 1 and critical as 4, choose {words.quoted(graded[0])} as the "
                "weight",
                context.flag("weight"),
            )
        )
        return None, graded[0]
    return numeric[0] if len(numeric) == 1 else None, ""


def _could_be_weights(sample: list[str]) -> bool:
    numbers = [cell for cell in sample if looks_numeric(cell)]
    if len(numbers) < len(sample) / 2:
        return False
    are_times = all(map(UNIX_TIME.fullmatch, numbers)) or all(map(_COMPACT_DATE.fullmatch, numbers))
    are_row_numbers = len(numbers) >= 10 and counts_up(numbers)
    return not are_times and not are_row_numbers


def counts_up(texts: list[str]) -> bool:
    """Return whether the texts are 0, 1, 2, … or 1, 2, 3, …"""
    from_zero = [str(number) for number in range(len(texts) + 1)]
    return texts in (from_zero[:-1], from_zero[1:])


def _overfull(table: Table, weight: int | None) -> Mask | None:
    """Mark the rows that spill past the last column, which happens when a name or number contains the separator."""
    body = table.body
    if not body.places.separator:
        return None
    if table.header:
        expected = width(table.header)
    else:
        needed = 2 if weight is None else weight + 1
        expected = max(usual_width(body.head), needed)
    spilled = np.zeros(len(body), bool)
    for column in body.columns[expected:]:
        spilled |= cells.filled(column)
    return spilled


def _without_repeated_headers(table: Table, context: ReadContext) -> Table:
    """Drop rows that repeat the header, as in files that were joined end to end."""
    if not table.header or not any(table.header):
        return table
    repeats = np.ones(len(table.body), bool)
    for cell, column in zip(table.header, table.body.columns, strict=True):
        repeats &= cells.mask(pc.equal(column, cell))
        if not repeats.any():
            return table
    context.tally(repeats.sum(), "Skipped {} of the header.", "repeat")
    return Table(table.names, table.body.select(~repeats), table.header, table.header_row)


def _without_totals(raw: RawGraph, context: ReadContext) -> RawGraph:
    """Drop rows of totals, which have a word like Total at one end and nothing at the other."""
    one_ended = np.flatnonzero(cells.filled(raw.sources) != cells.filled(raw.targets))
    if not len(one_ended):
        return raw
    texts = pc.binary_join_element_wise(raw.sources.take(one_ended), raw.targets.take(one_ended), "")
    totals = one_ended[cells.matching(texts, names.TOTAL_WORDS)]
    if not len(totals):
        return raw
    context.tally(len(totals), f"Skipped {{}} of totals, first on {raw.places.at(int(totals[0]))}.", "row")
    return raw.take(np.delete(np.arange(len(raw.sources)), totals))


def with_providers(raw: RawGraph, context: ReadContext) -> RawGraph:
    """Return one row for each provider in a target's cell. A client may name none."""
    none = cells.among(raw.targets, ("", "-", "–", "—", "none", "n/a")) & cells.filled(raw.sources)
    raw = replace(raw, targets=pc.if_else(none, raw.sources, raw.targets), placeholders=int(none.sum()))
    return one_target_each(raw, context, of_providers=True)


def _reversed(raw: RawGraph) -> RawGraph:
    return replace(raw, sources=raw.targets, targets=raw.sources)


def _as_dependencies(raw: RawGraph, table: Table, dependant: int, providers: int, context: ReadContext) -> RawGraph:
    if providers < dependant:  # lists are split only among the targets
        return _reversed(with_providers(_reversed(raw), context))
    raw = with_providers(raw, context)
    if context.options.direction is None:
        raw = replace(raw, layout=replace(raw.layout, direction="reverse"))
        context.guess(
            with_option(
                f"Took each firm under {words.quoted(table.names[providers])} to protect the one under "
                f"{words.quoted(table.names[dependant])}. For the other way round, use the file's order",
                "--direction forward",
            )
        )
    return raw


def _with_client_rows(raw: RawGraph, table: Table, context: ReadContext) -> RawGraph:
    """Split Spillover's own CSV export into its ties and its clients. Any other table is unchanged."""
    prefixed = [index for index, name in enumerate(table.names) if name.startswith(CLIENT_PREFIX)]
    if not prefixed:
        return raw
    rows = cells.mask(pc.equal(raw.sources, raw.targets))
    columns = {table.names[index].removeprefix(CLIENT_PREFIX): table.column(index).filter(rows) for index in prefixed}
    clients = clients_of(raw.sources.filter(rows), columns, raw.places.select(rows), context)
    currency = ""
    if CURRENCY_COLUMN in table.names:
        currency = next(iter(table.sample(table.names.index(CURRENCY_COLUMN))), "")
    ties = raw.take(np.flatnonzero(~rows))
    two_way = False if ties.two_way is None else ties.two_way
    return replace(ties, two_way=two_way, clients=[clients], from_table=False, currency=currency)
