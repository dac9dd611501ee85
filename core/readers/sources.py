"""What readers accept, and how each kind of source becomes a parsed file or a grid."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pandas as pd

from ..base import words
from ..base.columns import cells
from ..base.errors import InputError
from ..base.limits import Limits
from ..networks.network import Network
from .clients.client_table import recognise_roles
from .context import ReadContext
from .graphs.in_memory import frame_grid
from .options import ReadOptions
from .parsing import ParsedFile, ParsedWorkbook, Upload, load, parse
from .report import Report
from .sheets import client_sheet
from .tables.grid import Grid, without_tails
from .tables.header import Recogniser, Table, split_header

if TYPE_CHECKING:
    import networkx

# networkx is slow to import, so it is named only for type checkers.
Source: TypeAlias = "str | os.PathLike[str] | Upload | ParsedFile | Network | pd.DataFrame | networkx.Graph"


def parsed_file(source: Source, context: ReadContext) -> ParsedFile:
    """Return a path or an upload parsed.

    A parsed file is parsed again only if this reading's options would change the result.
    """
    if isinstance(source, str | os.PathLike):
        source = load(source, context.limits)
    if isinstance(source, Upload):
        return parse(source, context.limits, context.options)
    if not isinstance(source, ParsedFile):
        raise InputError(f"Cannot read a {type(source).__name__}. Give a path, a DataFrame or a networkx graph.")
    if source.suits(context):
        return source
    if source.stacked:
        return stack_tables([parsed_file(file, context) for file in source.stacked], context.limits, context.options)
    return parse(source.upload, context.limits, context.options)


def table_grid(source: Source, context: ReadContext, recognise: Recogniser = recognise_roles) -> Grid:
    """Return the cells of a table about clients. `recognise` picks it among a workbook's sheets."""
    if isinstance(source, pd.DataFrame):
        return frame_grid(source, context)
    file = parsed_file(source, context)
    if file.is_graph:
        name = "JSON" if file.report.file.name.endswith("JSON") else file.report.file.name
        raise InputError(f"This is a {name} file, not a table. Use CSV, Excel or Parquet.")
    content = file.open(context)
    if isinstance(content, ParsedWorkbook):
        with context.knowing(Report(content.file)):
            content = client_sheet(content, context, recognise)
    assert isinstance(content, Grid)
    return without_tails(content)


def stack_tables(files: Sequence[ParsedFile], limits: Limits, options: ReadOptions) -> ParsedFile:
    """Return the rows of several tables under the first one's header. Their columns may stand in any order."""
    context = ReadContext(replace(options, sheet=None, header_row=None), limits)
    tables = []
    for file in files:
        tables.append(_table_to_stack(file, context))
        _check_headings(files[0], tables[0], file, tables[-1])
    # The whole has no bytes of its own, so its digest is made of its files'.
    upload = Upload(" + ".join(file.name for file in files), " ".join(file.digest for file in files).encode())
    grid = _stacked_grid(tables)
    return ParsedFile(upload, options, limits, context.report(Report(grid.file)), grid, stacked=tuple(files))


def _table_to_stack(file: ParsedFile, context: ReadContext) -> Table:
    origin = f"In {words.quoted(file.name)}: "
    aside = context.aside()
    try:
        grid = table_grid(file, aside)
        if not len(grid):
            raise InputError("The table is empty. Give it a header and rows, or leave it out.")
        table = split_header(grid, aside, recognise_roles, two_rows=True)
    except InputError as error:
        raise InputError(origin + str(error)) from error
    context.adopt(aside.report(), origin)
    return table


def _check_headings(first_file: ParsedFile, first: Table, file: ParsedFile, table: Table) -> None:
    unshared = [name for name in first.names + table.names if name not in first.names or name not in table.names]
    if unshared:
        raise InputError(
            f"{words.quoted(first_file.name)} and {words.quoted(file.name)} have different columns: only one of them "
            f"has {words.listing(unshared, len(unshared))}. Export both with the same columns, or use one of them."
        )


def _stacked_grid(tables: list[Table]) -> Grid:
    """Join tables with the same headings. Rows are numbered on from one table to the next, below a header in row 1."""
    headings = tables[0].names
    header = tables[0].header or [""] * len(headings)
    columns = [[cells.column([cell])] for cell in header]
    numbers = [np.ones(1, np.int32)]
    copies: dict[int, np.ndarray] = {}
    last_number = 1
    for table in filter(lambda table: len(table.body), tables):
        shift = last_number + 1 - table.body.places.numbers[0]
        numbers.append(table.body.places.numbers + shift)
        last_number = numbers[-1][-1]
        for position, heading in enumerate(headings):
            index = table.names.index(heading)
            columns[position].append(table.column(index))
            if index in table.body.copies:
                copies[position] = np.append(copies.get(position, []), table.body.copies[index] + shift)
    origins = [table.body.places for table in tables]
    signs = {origin.currency for origin in origins} - {""}
    if len(signs) > 1:
        raise InputError(f"The files are in different currencies ({', '.join(sorted(signs))}). Export all in one.")
    places = replace(
        next((origin for origin in origins if origin.workbook), origins[0]),
        numbers=np.concatenate(numbers),
        unit="combined row",
        stored=frozenset().union(*(origin.stored for origin in origins)),
        currency="".join(signs),
    )
    file = replace(tables[0].body.file, sheets=(), sheet="")
    grid = Grid([cells.joined(parts) for parts in columns], places, copies=copies, file=file)
    return grid if tables[0].header else grid.after(1)
