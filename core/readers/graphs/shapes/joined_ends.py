"""A column whose cells each hold a whole tie, as 'Host -> Shop' or Cytoscape's 'Host (supplies) Shop' does."""

import re
from dataclasses import replace

import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells, names
from ...context import ReadContext
from ...tables.header import Table
from .contents import SEARCHED_COLUMNS

_ARROW = r"-+>|=>|→"


def with_ends_parted(table: Table, context: ReadContext) -> Table:
    """Return the table with a source and a target added from such a column. Any other table is unchanged."""
    if not table.header or names.find_ends(table.header[:200]) or {"source", "target"} & set(table.names):
        return table
    searched = range(min(len(table.names), SEARCHED_COLUMNS))
    # Brackets part two firms only if they repeat a column of interactions, as "Oak (UK) Ltd" is one firm.
    interactions = [index for index in searched if "interaction" in names.tokens(table.names[index])]
    verbs = {verb for index in interactions for verb in pc.unique(table.column(index))[:50].to_pylist() if verb}
    middle = "|".join([_ARROW, *(re.escape(f"({verb[:80]})") for verb in sorted(verbs) if verb.isprintable())])
    pattern = rf"^(?P<source>.+?) (?:{middle}) (?P<target>.+)$"
    for index in searched:
        sample = table.sample(index)
        if not sample or not all(re.match(pattern, cell[:500]) for cell in sample):
            continue
        parts = pc.extract_regex(table.column(index), pattern)
        ends = [pc.fill_null(pc.struct_field(parts, end), "") for end in ("source", "target")]
        context.guess(f"Took both ends of each tie from {words.quoted(table.names[index])}.")
        body = replace(table.body, columns=[*ends, *table.body.columns])
        return Table(["source", "target", *table.names], body, ["source", "target", *table.header], table.header_row)
    return table


def repeats_heading(header: list[str], index: int) -> bool:
    """Return whether a column past the first two goes on with the one before it, under the same heading."""
    return index > 1 and header[index] == header[index - 1] != ""


def with_repeats_joined(table: Table, ends: tuple[int, int], context: ReadContext) -> Table:
    """Return the table with each end as a list of the cells in all the columns that repeat its heading."""
    header = table.header or []
    columns = list(table.body.columns)
    for end in ends:
        last = end
        while last + 1 < len(header) and last + 1 not in ends and repeats_heading(header, last + 1):
            last += 1
        if last > end:
            context.guess(f"Read the {last - end + 1} columns named {words.quoted(header[end])} as one.")
            columns[end] = pc.utf8_trim(pc.binary_join_element_wise(*columns[end : last + 1], ";"), ";")
            columns[end + 1 : last + 1] = [cells.column([""] * len(table.body))] * (last - end)
            table = replace(table, body=replace(table.body, columns=list(columns), copies={}))
    return table
