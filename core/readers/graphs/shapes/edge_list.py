"""A table with one row a tie or a message: which columns hold the ends, the weight and the direction."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Mask
from ....base.columns import cells, names
from ....base.hints import with_option
from ...clients.client_table import MAX_COLUMNS, clients_of
from ...context import ReadContext
from ...options import NO_COLUMN
from ...raw import RawGraph, Relations
from ...report import Layout, Part, Report
from ...tables import grades
from ...tables.grid import Grid
from ...tables.header import Table, split_header, usual_width, width
from ...tables.numbers import looks_numeric
from ...tables.relations import Sense, sense
from ..relations import find_relations
from .contents import DATE, SEARCHED_COLUMNS, UNIX_TIME, holds_numbers, lists_beside
from .dependencies import as_dependencies
from .direction import stated_direction
from .ends import Ends, find_dependency, find_ends
from .joined_ends import with_ends_parted, with_repeats_joined
from .node_rows import split_off_nodes
from .target_lists import one_target_each, swapped, with_providers, without_placeholders

# In Spillover's own CSV export, a row from a client to itself holds its columns under names with this prefix.
CLIENT_PREFIX = "client:"
CURRENCY_COLUMN = "network:currency"
_LISTS_OF_DEPENDANTS = (("dependents",), ("dependants",), ("consumers",), ("successors",))
_CODES = {"version", "port", "pid", "depth"}
_SIZES = {"size", "bytes", "kb", "mb", "length", "received"}
_OF_A_CLIENT = {"premium", "limit", "deductible", "excess", "retention", "insured", "claim", "claims", "turnover"}
_OF_A_CLIENT |= {"employees", "staff", "headcount"}
_COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:\d{6})?")


def recognise_ends(row: list[str]) -> int:
    """Return 1 if a row looks like the header of a list of ties, else 0. A title may give a period as From and To."""
    return int(names.find_ends(row[:200]) is not None and not any(map(DATE.match, row[:200])))


def recognise_providers(row: list[str]) -> int:
    """Return 1 if a row looks like a header with a column such as Depends On, else 0."""
    return int(any(map(names.says_depends, row[:200])))


def read_edge_list(grid: Grid, context: ReadContext) -> RawGraph:
    """Return the ties of a table with one row for each."""
    table = with_ends_parted(split_header(grid, context, recognise_ends), context)
    layout = table.layout
    table = _without_repeated_headers(table, context)
    if names.find_ends(table.header or []) or find_dependency(table, context):
        layout = replace(layout, part=Part.TIES)
    with context.knowing(Report(layout=layout)):
        return _read_ties(table, layout, context)


def _read_ties(table: Table, layout: Layout, context: ReadContext) -> RawGraph:
    ends = find_ends(table, context)
    source, target = ends.source, ends.target
    table, nodes = split_off_nodes(table, source, target, context)
    table = with_repeats_joined(table, (source, target), context)
    others = [
        index
        for index, name in enumerate(table.names[:MAX_COLUMNS])
        if index not in (source, target) and not name.startswith(CLIENT_PREFIX) and name != CURRENCY_COLUMN
    ]
    two_way, direction = stated_direction(table, others, context)
    others = [index for index in others if index != direction and table.sample(index)]
    relations = _relations(table, ends, others)
    others = [index for index in others if relations is None or table.names[index] != relations.heading]
    weight, graded = _weight(table, others, ends, context)
    positions = {"source": source, "target": target, "weight": weight, "direction": direction}
    taken = {role: table.names[index] for role, index in positions.items() if index is not None}
    part = Part.CLIENTS if ends.lists_clients else layout.part
    raw = RawGraph(
        table.column(source),
        table.column(target),
        None if weight is None else table.column(weight),
        table.body.places,
        two_way,
        nodes,
        overfull=_overfull(table, weight),
        from_table=True,
        relations=relations,
        layout=replace(layout, part=part if ends.providers is None else Part.TIES, taken=taken, graded=graded),
    )
    raw = _without_totals(raw, context)
    unused = [table.names[index] for index in others if index != weight]
    if ends.providers is None:
        raw = _with_client_rows(_with_lists_split(raw, table, ends, context), table, context)
    else:
        is_weight_named = weight is not None and (context.options.weight or names.is_like_weight(table.names[weight]))
        spare = unused if is_weight_named else [table.names[index] for index in others]
        raw = as_dependencies(raw, table, ends, spare, context)
        unused = [name for name in unused if not any(name in clients.columns for clients in raw.clients)]
    count = len(unused) + sum(not name.startswith(CLIENT_PREFIX) for name in table.names[MAX_COLUMNS:])
    context.tally(count, f"Did not use {{}}: {words.listing(unused, count, 5)}.", "column")
    return raw


def _with_lists_split(raw: RawGraph, table: Table, ends: Ends, context: ReadContext) -> RawGraph:
    """Return one row for each firm that a cell lists. A source lists several only if the user chose it."""
    source_heading, target_heading = table.names[ends.source], table.names[ends.target]
    is_named = sense(target_heading) is Sense.SUPPLIES or names.tokens(target_heading)[-1:] in _LISTS_OF_DEPENDANTS
    if is_named or (context.options.target and lists_beside(table, ends.target, ends.source)):
        return with_providers(raw, context)
    if names.says_provider(source_heading):
        raw = swapped(without_placeholders(swapped(raw), context))
    elif context.options.source is not None:
        raw = swapped(one_target_each(swapped(raw), context, of_providers=False))
    return one_target_each(raw, context, of_providers=False)


def _relations(table: Table, ends: Ends, others: list[int]) -> Relations | None:
    """Return the column that says which way each row runs, if there is one.

    Its phrases are said of the end on the left, unless the headings call the other one the source.
    """
    texts = [index for index in others[:SEARCHED_COLUMNS] if not holds_numbers(table, index)]
    relations = find_relations({table.names[index]: table.column(index) for index in texts})
    if relations is None:
        return None
    left, right = sorted((ends.source, ends.target))
    is_between = left < table.names.index(relations.heading) < right
    names_provider = any(names.leaning(table.names[index]) for index in (left, right))
    is_named_backwards = names.find_ends([table.names[left], table.names[right]]) == (1, 0)
    subject = right if is_named_backwards and not names_provider else left
    is_header_followed = ends.providers is not None or names.find_ends(table.header or []) is not None
    yields = names_provider and is_header_followed and not is_between
    return replace(relations, are_of_target=subject == ends.target, yield_to_header=yields)


def _weight(table: Table, others: list[int], ends: Ends, context: ReadContext) -> tuple[int | None, str]:
    """Return the column of weights if there is one, and else the heading of any column of grades that could be.

    With no header, only the third column or the one right after the ends may be the weight.
    """
    if context.options.weight is not None:
        return None if context.options.weight == NO_COLUMN else names.pick(context.options.weight, table.names), ""
    if names.has_figures(table.names[:MAX_COLUMNS]) and find_dependency(table, context):
        return None, ""
    named = [table.names[index] for index in others if names.is_like_weight(table.names[index])]
    if name := names.find_weight([name for name in named if not grades.are_words(name, table.columns[name], context)]):
        return table.names.index(name), ""
    if table.header:
        candidates = [index for index in others if _may_head_weights(table.header[index], table, ends)]
    else:
        candidates = [index for index in others if index in (2, max(ends.source, ends.target) + 1)][:1]
    numeric = [index for index in candidates if _could_be_weights(table.sample(index))]
    numeric = [index for index in numeric if not _is_rare_share(table, index)]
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


def _may_head_weights(heading: str, table: Table, ends: Ends) -> bool:
    """Return whether a heading is not that of an id, a date, a code, a message's size or a client's own figure."""
    parts = set(names.tokens(heading))
    if names.is_id_or_date(heading) or parts & _CODES or (ends.providers is not None and parts & _OF_A_CLIENT):
        return False
    has_senders = "sender" in names.tokens(table.names[ends.source])
    is_mail = has_senders or all("@" in cell for cell in table.sample(ends.source))
    return not (is_mail and parts & _SIZES)


def _is_rare_share(table: Table, index: int) -> bool:
    """Return whether a column holds a percentage on few rows. To count the others 1 would mean nothing."""
    is_share = names.says_percent(table.names[index]) or "%" in table.sample(index)[0]
    return is_share and bool(cells.filled(table.column(index)).mean() < 0.5)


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
    """Drop rows that repeat the header, as in files that were joined end to end, or restate it just below."""
    if not table.header or not any(table.header):
        return table
    below = next(iter(table.body.head), [])
    if sum(names.key(one) == names.key(other) != "" for one, other in zip(table.header or [], below, strict=False)) > 2:
        context.note(f"Skipped {table.body.places.at(0)}, which restates the header.")
        table = replace(table, body=table.body.after(1))
    repeats = np.ones(len(table.body), bool)
    for cell, column in zip(table.header or [], table.body.columns, strict=True):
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
