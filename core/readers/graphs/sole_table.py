"""A client table that is the only file: how it is told from a list of ties, and read."""

from dataclasses import replace

from ...base.columns import cells, names
from ..clients.client_table import read_client_table, recognise_roles
from ..clients.report_rows import without_report_rows
from ..context import ReadContext
from ..options import CLIENT_TABLE
from ..raw import RawGraph
from ..report import Layout, Part, ReadError, Report
from ..tables.grid import Grid
from ..tables.header import Table, split_header
from ..tables.numbers import looks_numeric
from .shapes.ends import find_dependency

NO_TIES = (
    "This file names no ties, so each client is priced alone. To find whose protection is worth a discount, choose a "
    "column with each client's providers as Depends On, or add a file with the columns Client and Depends On."
)


def _peek(grid: Grid, context: ReadContext) -> Table:
    return split_header(grid, context.aside(), recognise_roles, two_rows=True)


def _are_figures(table: Table) -> bool:
    return all(not cell or looks_numeric(cell) for row in table.body.head for cell in row[1:])


def is_book(grid: Grid, context: ReadContext) -> bool:
    """Return whether the rows name a customer and money, under a header that does not name both ends of a tie.

    A list of who answered is a client table too.
    """
    if context.options.shape or context.options.source or context.options.target or context.options.weight:
        return context.options.shape == CLIENT_TABLE
    table = _peek(grid, context)
    header = (table.header or [])[:200]
    if len(header) < 2 or names.find_ends(header):
        return False
    if _says_who_answered(header):
        return True
    if not _has_money(table, header, context):
        return False
    if find_dependency(table, context):
        # Beside a plain amount, the rows may as well be ties with their size.
        return not context.has_client_table and (names.has_figures(header) or names.states_revenue(header))
    roles = names.find_roles(header)
    figures = {roles.get("price"), roles.get("usage"), roles.get("alpha"), *names.revenue_columns(header)}
    if header[1] in figures:
        return True
    if context.has_client_table:
        return header[1] == roles.get("label") != header[0]
    if not names.has_figures(header) and "usage" not in roles and _names_two_firms(header):
        return False
    if "id" in roles or "label" in roles:
        return True
    first = set(table.sample(0))
    second = set(table.sample(1))
    return len(first & second) <= len(second) / 4


def _says_who_answered(header: list[str]) -> bool:
    """Return whether a column of answers follows the client's id, or its id and its name."""
    roles = names.find_roles(header)
    has_id_and_name = "id" in names.tokens(header[0]) and header[1] == roles.get("label")
    following = header[2:3] if has_id_and_name else header[1:2]
    return bool(names.named_for("answered", following))


def _has_money(table: Table, header: list[str], context: ReadContext) -> bool:
    roles = names.find_roles(header)
    names_clients = not header[0] or "id" in roles or "label" in roles
    chosen = {role for role, _ in context.chosen_columns}
    user_expects_money = bool(chosen & {"price", "revenue"}) or context.options.expect_revenue is not None
    if names.has_figures(header) or (user_expects_money and not context.has_client_table):
        return True
    revenue = names.find_revenue(header)
    # A Total after columns of figures is the margin of a matrix or a pivot table.
    is_margin = names.key(revenue or "") in names.TOTALS and len(header) > 3 and _are_figures(table)
    is_margin &= revenue == header[-1] and "usage" not in roles
    sounds_like_money = len(header) > 3 and any(names.has_word(name, "money") for name in header)
    return names_clients and (bool(revenue) or "price" in roles or sounds_like_money) and not is_margin


def _names_two_firms(header: list[str]) -> bool:
    """Return whether a header of three columns names two firms.

    Company, Vendor, Amount does, and Customer Id, Customer Name, Amount does not.
    """
    roles = names.find_roles(header)
    is_one_firm = {roles.get("id"), roles.get("label")} == set(header[:2]) and "id" in names.tokens(header[0])
    is_of_one = is_one_firm or names.states_revenue(header) or bool(names.named_for("parent", header))
    return len(header) == 3 and all(map(names.is_generic, header[:2])) and not is_of_one


def read_book(grid: Grid, context: ReadContext, client_context: ReadContext) -> RawGraph:
    """Return a client table as a graph with no ties yet."""
    table = _peek(grid, context)
    layout = Layout(Part.CLIENTS, CLIENT_TABLE, header_row=table.header_row)
    if context.has_client_table:
        message = "The file of ties is a client table, and names no ties. Swap the two files, or give it alone."
        raise ReadError(message, (), Report(layout=Layout(Part.CLIENTS)), Report())
    dependency = find_dependency(table, context)
    id_column = table.names[dependency[0]] if dependency else None
    with context.knowing(Report(layout=layout)):
        clients = read_client_table(grid, replace(client_context, options=context.options.for_only_file()), id_column)
        with client_context.knowing(Report(layout=clients.layout)):
            clients = without_report_rows(clients, [])
    no_ids = cells.column([])
    return RawGraph(
        no_ids, no_ids, None, clients.places.select(slice(0)), clients=[clients], from_table=True, layout=layout
    )
