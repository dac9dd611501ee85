"""A plan that comes back with some prices edited, as the billing file or as the price list."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Indices, Vector
from ...base.columns import cells, names
from ...base.columns.group_index import GroupIndex
from ...base.errors import InputError
from ...base.hints import without_options
from ...base.limits import Limits
from ...networks.network import Network
from ...networks.rows import ADDED_COLUMNS, Rows
from ..context import ReadContext
from ..options import ReadOptions
from ..sources import Source, table_grid
from ..tables import numbers
from ..tables.header import Table, split_header
from ..tables.ids import unguarded
from .book.customers import mean_factors
from .book.own_rows import rows_of

COLUMN = "Returned price"
# A list's headings, for programs and for people, as `names.key` spells them.
_LIST = {
    "client": ("client",),
    "today": ("currentprice", "todaysprice"),
    "price": ("price", "newprice"),
    "revenue_today": ("currentrevenue", "revenuetoday"),
    "revenue": ("newrevenue",),
    "change": ("change",),
    "usage": ("usage", "newusage"),
    "spend": ("spend", "newspend"),
    "reason": ("reason",),
}
_PAIRS = (("price", "today"), ("revenue", "revenue_today"))


def with_returned(network: Network, source: Source, limits: Limits) -> Network:
    """Return the network with the file's prices as its proposed ones.

    A customer that is not in the file keeps today's.
    """
    if not network.has("price", "usage"):
        raise InputError("A returned plan needs its book, with today's prices and usage. Add your customer list.")
    context = ReadContext(ReadOptions(), limits, prefix="returned_")
    try:
        table = split_header(table_grid(source, context, recognise_plan), context, recognise_plan)
        if set(ADDED_COLUMNS) <= set(table.names):
            factors = _from_billing_file(table, network, context)
        else:
            factors = _from_price_list(table, network, context)
    except InputError as error:
        raise InputError(f"In the returned plan: {without_options(str(error))}") from error
    negative = factors < 0
    if negative.any():
        raise InputError(f"The returned plan has a negative price for {network.named(negative)}. Correct it.")
    proposed = network.with_clients(**{COLUMN: network.figure("price") * factors})
    notes = (*network.notes, *(f"Returned plan: {without_options(note)}" for note in context.report().warnings))
    return replace(proposed, notes=notes).with_roles({**network.roles, "proposed": COLUMN})


def recognise_plan(row: list[str]) -> int:
    """Return 1 if a row is the header of a price list or a billing file that Spillover wrote, else 0."""
    columns = _list_columns(row)
    is_list = {"client", "change", "reason"} <= columns.keys() and ("today" in columns or "revenue_today" in columns)
    return int(is_list or set(ADDED_COLUMNS) <= set(row))


def _list_columns(headings: list[str]) -> dict[str, int]:
    keys = [names.key(heading) for heading in headings[:300]]
    columns = {}
    for role, known in _LIST.items():
        present = [key for key in known if key in keys]
        if present:
            columns[role] = keys.index(present[0])
    return columns


def _figures(table: Table, index: int, context: ReadContext) -> Vector:
    texts = table.column(index)
    parsed = numbers.parse(texts, table.body.places, context)
    broken = parsed.bad & ~cells.among(texts, cells.NO_VALUE)
    if broken.any():
        row = cells.first(broken)
        cell = f"{words.quoted(table.names[index])} is {words.quoted(texts[row].as_py())}"
        raise InputError(f"{table.body.places.at(row).capitalize()}: {cell}, which is not a number. Correct it.")
    return parsed.values


def _from_price_list(table: Table, network: Network, context: ReadContext) -> Vector:
    """Return each client's new price over its old one, from a price list.

    The list's price, revenue and change all say the same, until one is edited. Spend and usage show which was.
    """
    columns = _list_columns(table.names)
    figures = {
        role: _figures(table, index, context) for role, index in columns.items() if role not in ("client", "reason")
    }
    clients = network.ids.get_indexer(unguarded(table.column(columns["client"])).to_pylist())
    is_known = clients >= 0
    _check_known(is_known, table, columns["client"], context)
    with np.errstate(divide="ignore", invalid="ignore"):
        stated: list[Vector] = [figures[new] / figures[old] for new, old in _PAIRS if new in figures and old in figures]
        stated.append(1 + figures["change"])
        planned = figures.get("spend", np.nan) / figures.get("usage", np.nan) / network.figure("price")[clients]
    chosen = stated[0]
    for other in stated[1:]:
        is_unedited = np.isclose(chosen, planned, rtol=1e-6) | np.isnan(chosen)
        chosen = np.where(is_unedited, other, chosen)
    factors = np.full(network.size, np.nan)
    factors[clients[is_known]] = chosen[is_known]
    return factors


def _from_billing_file(table: Table, network: Network, context: ReadContext) -> Vector:
    """Return each client's new price over its old one, from a billing file.

    Each row is matched to the book's by its customer, product and old price, so the file may be sorted or cut.
    """
    rows = rows_of(network)
    headings = [rows.columns[role] for role in ("id", "product") if role in rows.columns]
    if missing := [heading for heading in headings if heading not in table.names]:
        raise InputError(f"The column {words.quoted(missing[0])} is missing. Return the file with all its columns.")
    new_prices = _figures(table, table.names.index("new_price"), context)
    priced = np.flatnonzero(~np.isnan(rows.price) & (rows.client >= 0))
    filled = np.flatnonzero(~np.isnan(new_prices))
    book_cells = [rows.cells[heading] for heading in headings]
    file_cells = [table.columns[heading] for heading in headings]
    book_prices, file_prices = _old_prices(rows, table, book_cells, priced, context)
    positions = _keys(book_cells, book_prices, priced).get_indexer(_keys(file_cells, file_prices, filled))
    is_matched = positions >= 0
    is_known = np.ones(len(new_prices), bool)
    is_known[filled] = is_matched
    _check_known(is_known, table, table.names.index(rows.columns["id"]), context)
    factors = np.full(len(priced), np.nan)
    old_prices = rows.price[priced]
    factors[positions[is_matched]] = new_prices[filled[is_matched]]
    factors /= np.where(old_prices > 0, old_prices, np.nan)
    return mean_factors(GroupIndex(rows.client[priced], network.size), factors, rows.revenue[priced])


def _old_prices(
    rows: Rows, table: Table, book_cells: list[cells.Column], priced: Indices, context: ReadContext
) -> tuple[Vector, Vector]:
    """Return the book's old prices and the file's, if a customer has a product on several rows. Otherwise zeros."""
    zeros = np.zeros(len(rows))
    if not _keys(book_cells, zeros, priced).get_level_values("repeat").any():
        return zeros, np.zeros(len(table.body))
    heading = next((rows.columns[role] for role in ("price", "list_price", "revenue") if role in rows.columns), None)
    if heading not in table.names:
        raise InputError("The column of today's prices is missing. Return the file with all its columns.")
    file_prices = numbers.parse(table.columns[heading], table.body.places, context).values
    return np.round(rows.price, 8), np.round(file_prices, 8)


def _keys(columns: list[cells.Column], prices: Vector, rows: Indices) -> pd.MultiIndex:
    """Return the cells and the price of each row, and how many earlier rows have the same."""
    table = pd.DataFrame({index: unguarded(column).take(rows).to_pylist() for index, column in enumerate(columns)})
    table["price"] = np.nan_to_num(prices[rows])
    earlier_equals = table.groupby(list(table.columns)).cumcount()
    return pd.MultiIndex.from_frame(table.assign(repeat=earlier_equals))


def _check_known(is_known: np.ndarray, table: Table, id_column: int, context: ReadContext) -> None:
    if not is_known.any():
        raise InputError("None of its customers is in the book. Upload the book that the plan was made for.")
    if not is_known.all():
        first = words.quoted(table.column(id_column)[cells.first(~is_known)].as_py())
        context.warn(
            f"Left out {words.count(int((~is_known).sum()), 'row')} that the book does not have, such as {first}."
        )
