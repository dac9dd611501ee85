"""A plan that comes back with some prices edited, as the billing file or as the price list."""

from dataclasses import replace
from functools import reduce

import numpy as np

from ...base import words
from ...base.arrays import Indices, Mask, Vector
from ...base.columns import cells, names
from ...base.columns.group_index import GroupIndex
from ...base.errors import InputError
from ...base.hints import without_options
from ...base.limits import Limits
from ...networks.network import Network
from ...networks.row_prices import added_columns
from ...networks.rows import Rows
from ..context import ReadContext
from ..options import ReadOptions
from ..sources import Source, table_grid
from ..tables import numbers
from ..tables.grid import Places
from ..tables.header import Table, split_header
from ..tables.ids import unguarded
from .book.own_rows import rows_of
from .book.typed_prices import mean_prices, with_typed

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

    A customer that is not in the file keeps today's. A billing file's prices also stay with their rows.
    """
    if not network.has("price", "usage"):
        raise InputError("A returned plan needs its book, with today's prices and usage. Add your customer list.")
    context = ReadContext(ReadOptions(), limits, prefix="returned_")
    try:
        table = split_header(table_grid(source, context, recognise_plan), context, recognise_plan)
        if added_columns(table.names):
            rows = _from_billing_file(table, network, context)
            prices = mean_prices(rows, network.figure("price"))
            network = replace(network, rows=rows)
        else:
            prices = network.figure("price") * _from_price_list(table, network, context)
    except InputError as error:
        raise InputError(f"In the returned plan: {without_options(str(error))}") from error
    negative = prices < 0
    if negative.any():
        raise InputError(f"The returned plan has a negative price for {network.named(negative)}. Correct it.")
    proposed = network.with_clients(**{COLUMN: prices})
    notes = (*network.notes, *(f"Returned plan: {without_options(note)}" for note in context.report().warnings))
    return replace(proposed, notes=notes).with_roles({**network.roles, "proposed": COLUMN})


def recognise_plan(row: list[str]) -> int:
    """Return 1 if a row is the header of a price list or a billing file that Spillover wrote, else 0."""
    columns = _list_columns(row)
    is_list = {"client", "change", "reason"} <= columns.keys() and ("today" in columns or "revenue_today" in columns)
    return int(is_list or bool(added_columns(row)))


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


def _from_billing_file(table: Table, network: Network, context: ReadContext) -> Rows:
    """Return the book's rows, with the prices and changes of a billing file."""
    rows = rows_of(network)
    added = added_columns(table.names)
    empty = np.full(len(table.body), np.nan)
    prices, changes = (
        _figures(table, table.names.index(added[name]), context) if name in added else empty
        for name in ("new_price", "change")
    )
    is_filled = ~np.isnan(prices) | ~np.isnan(changes)
    positions = _matched(rows, table, is_filled, context)
    _check_known((positions >= 0) | ~is_filled, table, table.names.index(rows.columns["id"]), context)
    is_known = (positions >= 0) & rows.priced[positions]
    if (is_ended := is_filled & (positions >= 0) & ~is_known).any():
        count = words.count(int(is_ended.sum()), "row")
        context.warn(f"Used no price on {count} that the book does not count: {rows.named(positions[is_ended])}.")
    in_file = np.full(len(rows), -1)
    in_file[positions[is_known]] = np.flatnonzero(is_known)
    return with_typed(rows, np.append(prices, np.nan)[in_file], np.append(changes, np.nan)[in_file], context)


def _matched(rows: Rows, table: Table, is_filled: Mask, context: ReadContext) -> Indices:
    """Return the book's row for each of the file's, or −1. The file may be sorted or cut.

    Rows are matched by customer and product. Where those repeat they are matched by all their cells, and what is left
    by its old price.
    """
    headings = [rows.columns[role] for role in ("id", "product") if role in rows.columns]
    if missing := [heading for heading in headings if heading not in table.names]:
        raise InputError(f"The column {words.quoted(missing[0])} is missing. Return the file with all its columns.")
    size = len(rows)

    def by_text(heading: str) -> GroupIndex:
        return GroupIndex.by_value(unguarded(cells.joined([rows.cells[heading], table.columns[heading]])))

    def by_number(heading: str) -> GroupIndex:
        mark = "comma" if rows.decimal == "," else "point"
        as_read = ReadContext(ReadOptions(decimal=mark), context.limits)
        in_book = numbers.parse(rows.cells[heading], Places(np.arange(size)), as_read).values
        in_file = numbers.parse(table.columns[heading], table.body.places, context, mark).values
        distinct, codes = np.unique(np.round(np.append(in_book, in_file), 8), return_inverse=True)
        return GroupIndex(codes, len(distinct))

    keys = reduce(GroupIndex.split_by, map(by_text, headings))
    positions = np.full(len(table.body), -1)
    in_book = rows.client >= 0
    if np.bincount(keys.of_row[:size][in_book]).max(initial=0) > 1:
        price = next((rows.columns[role] for role in ("price", "list_price", "revenue") if role in rows.columns), "")
        if price not in table.names:
            raise InputError("The column of today's prices is missing. Return the file with all its columns.")
        keys = keys.split_by(by_number(price))
        shared = set(rows.cells.column_names).intersection(table.names) - {*headings, price}
        shared -= set(added_columns(table.names).values())
        others = [by_number(name) if name == rows.columns.get("usage") else by_text(name) for name in sorted(shared)]
        # A spreadsheet may have rewritten a column, as it does dates. Then most of its texts are not the book's.
        intact = [each for each in others if np.isin(each.of_row[size:], each.of_row[:size]).mean() > 0.9]
        positions = _paired(reduce(GroupIndex.split_by, intact, keys), in_book, positions < 0)
    is_open = rows.priced & ~np.isin(np.arange(size), positions)
    return np.where(positions >= 0, positions, _paired(keys, is_open, is_filled & (positions < 0)))


def _paired(keys: GroupIndex, in_book: Mask, in_file: Mask) -> Indices:
    """Return for each marked row of the file a marked row of the book with its key, or −1. Equal keys pair in order.

    `keys` has the book's rows, and then the file's.
    """
    book_keys, file_keys = np.split(keys.of_row, [len(in_book)])
    book_rows, file_rows = (
        np.flatnonzero(marked)[np.argsort(of_row[marked], kind="stable")]
        for marked, of_row in ((in_book, book_keys), (in_file, file_keys))
    )
    offered = book_keys[book_rows]
    wanted = file_keys[file_rows]
    earlier_equals = np.arange(len(wanted)) - np.searchsorted(wanted, wanted)
    places = np.searchsorted(offered, wanted) + earlier_equals
    has_partner = places < np.searchsorted(offered, wanted, side="right")
    positions = np.full(len(in_file), -1)
    positions[file_rows[has_partner]] = book_rows[places[has_partner]]
    return positions


def _check_known(is_known: np.ndarray, table: Table, id_column: int, context: ReadContext) -> None:
    if not is_known.any():
        raise InputError("None of its customers is in the book. Upload the book that the plan was made for.")
    if not is_known.all():
        first = words.quoted(table.column(id_column)[cells.first(~is_known)].as_py())
        context.warn(
            f"Left out {words.count(int((~is_known).sum()), 'row')} that the book does not have, such as {first}."
        )
