"""The choice of a workbook's sheets: which holds the ties, and which the clients."""

from dataclasses import replace
from itertools import chain, pairwise

import pyarrow.compute as pc

from ..base import words
from ..base.columns import cells, names
from ..base.errors import InputError
from .clients.client_table import read_client_table, recognise_roles
from .context import ReadContext
from .graphs.shapes.edge_list import recognise_ends, recognise_providers
from .graphs.shapes.matrix_shape import find_matrix
from .graphs.shapes.pivot import find_pivot
from .graphs.tables import read_table, with_usable_tails
from .options import CLIENT_TABLE, NO_COLUMN
from .parsing import ParsedWorkbook
from .raw import RawGraph
from .report import FileFormat, Part, ReadError, Report
from .tables.grid import Grid
from .tables.header import SEARCHED_ROWS, Recogniser, find_named_header

_TIE_NAMES = {"edges", "ties", "links", "edgelist", "arcs", "connections", "relationships", "network", "matrix"}
_CLIENT_NAMES = {"vertices", "nodes", "clients", "customers", "attributes", "nodelist", "accounts", "firms", "prices"}


class _Sheets:
    """A workbook's sheets. The notes on one count only if it is used."""

    def __init__(self, workbook: ParsedWorkbook, context: ReadContext) -> None:
        self.workbook = workbook
        self._context = context

    def peek(self, name: str) -> Grid:
        return with_usable_tails(self.workbook.sheet(name)[0], self._context)

    def use(self, name: str, context: ReadContext) -> Grid:
        context.adopt(self.workbook.sheet(name)[1])
        return self.peek(name)

    def named(self, wanted: str) -> str:
        return self.workbook.sheets[names.pick(wanted, self.workbook.sheets, "sheet")]

    def filled(self, preferred: set[str]) -> list[str]:
        """Return the visible sheets with a table, those with a preferred name first."""
        tables = [name for name in self.workbook.visible if len(self.peek(name).columns) > 1]
        tables = tables or [name for name in self.workbook.sheets if len(self.peek(name))]
        if not tables:
            raise InputError("The workbook is empty: no sheet holds a table. Fill one in with a row for each tie.")
        return sorted(tables, key=lambda name: names.key(name) not in preferred)


def read_workbook(workbook: ParsedWorkbook, context: ReadContext, client_context: ReadContext) -> RawGraph:
    """Read the sheet with the ties, and one with clients if there is one."""
    sheets = _Sheets(workbook, context)
    chosen = sheets.named(context.options.sheet) if context.options.sheet else _find_tie_sheet(sheets, context)
    raw = read_table(sheets.use(chosen, context), context, client_context)
    if raw.two_way is None:
        raw = _with_nodexl_direction(raw, sheets)
    if not context.has_client_table and raw.layout.shape != CLIENT_TABLE:
        with context.knowing(raw.report), client_context.blamed():
            raw = _with_client_sheet(raw, sheets, context, client_context)
    used = (chosen, raw.client_file.sheet)
    unused = [name for name in sheets.workbook.visible if name not in used and len(sheets.peek(name))]
    context.tally(len(unused), f"Did not use {{}}: {words.listing(unused, len(unused))}.", "sheet")
    return raw


def _with_client_sheet(raw: RawGraph, sheets: _Sheets, context: ReadContext, client_context: ReadContext) -> RawGraph:
    file = FileFormat(sheets=[name for name in sheets.workbook.sheets if name != raw.file.sheet])
    with client_context.knowing(Report(file)):
        name = _find_client_sheet(sheets, raw, client_context)
    if name is None:
        return replace(raw, client_file=file)
    file = replace(file, sheet=name)
    layout = replace(raw.layout, part=Part.WORKBOOK)
    with context.knowing(Report(layout=layout)), client_context.knowing(Report(file)):
        clients = read_client_table(sheets.use(name, client_context), client_context)
    return replace(raw, clients=[*raw.clients, clients], layout=layout, client_file=file)


def _with_nodexl_direction(raw: RawGraph, sheets: _Sheets) -> RawGraph:
    """Return the graph with the direction that NodeXL keeps on a hidden sheet, if there is one."""
    if "Misc" not in sheets.workbook.sheets:
        return raw
    for row in sheets.peek("Misc").head:
        for label, value in pairwise(row):
            if label == "Graph Directedness":
                return replace(raw, two_way=value == "Undirected")
    return raw


def client_sheet(workbook: ParsedWorkbook, context: ReadContext, recognise: Recogniser) -> Grid:
    """Return the sheet that looks most like a client table."""
    sheets = _Sheets(workbook, context)
    if context.options.sheet and context.options.sheet != NO_COLUMN:
        chosen = sheets.named(context.options.sheet)
    else:
        candidates = sheets.filled(_CLIENT_NAMES)
        chosen = next((name for name in candidates if _lists_clients(sheets.peek(name), recognise)), candidates[0])
    return sheets.use(chosen, context)


def _find_tie_sheet(sheets: _Sheets, context: ReadContext) -> str:
    candidates = sheets.filled(_TIE_NAMES)

    def holds_ties(name: str) -> bool:
        grid = sheets.peek(name)
        try:
            return bool(
                find_named_header(grid, recognise_ends)
                or names.key(name) in _TIE_NAMES
                or find_named_header(grid, recognise_providers)
                or find_pivot(grid, context) is not None
                or find_matrix(grid, context)
            )
        except InputError:  # a broken matrix, which is reported if this sheet is read
            return True

    def is_cover(name: str) -> bool:
        """Return whether a short sheet has no two columns of firms, or lacks the one that the user chose."""
        try:
            if len(sheets.peek(name)) <= SEARCHED_ROWS:
                read_table(sheets.peek(name), context.aside(), context.aside())
        except ReadError as error:
            layout = error.report.layout
            if chosen := context.options.source or context.options.target:
                return not chosen.isdigit() and names.key(chosen) not in map(names.key, layout.columns)
            return layout.question is not None and not layout.question.ends
        return False

    # A cover sheet may give a period as From and To.
    candidates = [name for name in candidates if len(sheets.peek(name)) > 2] + candidates
    not_clients = (name for name in candidates if not _lists_clients(sheets.peek(name)))
    likely = (name for name in chain(not_clients, candidates) if not is_cover(name))
    return next(filter(holds_ties, candidates), None) or next(likely, candidates[0])


def _lists_clients(grid: Grid, recognise: Recogniser = recognise_roles) -> bool:
    return bool(find_named_header(grid, recognise)) and not find_named_header(grid, recognise_ends)


def _find_client_sheet(sheets: _Sheets, raw: RawGraph, context: ReadContext) -> str | None:
    """Find a sheet named for clients, or one with a column that lists the network's ids once each."""
    if context.options.sheet:
        return None if context.options.sheet == NO_COLUMN else sheets.named(context.options.sheet)
    ends = pc.unique(cells.joined([raw.sources, raw.targets]))
    others = [name for name in sheets.workbook.visible if name != raw.file.sheet and len(sheets.peek(name)) > 1]
    for name in sorted(others, key=lambda name: names.key(name) not in _CLIENT_NAMES):
        grid = sheets.peek(name)
        if find_named_header(grid, recognise_ends):
            continue
        if names.key(name) in _CLIENT_NAMES:
            return name
        searched_columns = 3 if _lists_clients(grid) else 1
        for column in grid.columns[:searched_columns]:
            known = column.filter(pc.is_in(column, ends))
            lists_each_once = len(known) >= len(column) / 2 and len(pc.unique(known)) > 0.9 * len(known)
            if lists_each_once and not _is_square(grid):
                return name
    return None


def _is_square(grid: Grid) -> bool:
    """Return whether a grid is a labelled matrix, which lists every client once just as a client table does."""
    return len(grid) == len(grid.columns) and set(grid.head[0][1:]) == set(grid.columns[0][1:].to_pylist())
