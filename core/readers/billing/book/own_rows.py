"""A ledger's lines set beside all the rows of its table, to be written back with new prices."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....base.arrays import Indices, Vector
from ....base.columns import cells, names
from ....base.columns.currencies import code_of
from ....base.limits import Limits
from ....networks.contracts import Renewals
from ....networks.network import FIGURES, Network
from ....networks.rows import Rows
from ...context import ReadContext
from ...options import ReadOptions
from ...tables import numbers
from ...tables.grid import Places
from ..ledger.billed import BilledAmounts
from ..ledger.figures import money_in
from ..ledger.intervals import MONTHS
from ..ledger.ledger import Ledger
from ..ledger.line_revenue import LineRevenue
from ..ledger.meanings import Meaning
from ..ledger.rates import coded_currencies
from ..ledger.roles import Roles
from ..ledger.steps import Step
from .letter_roles import address_lines, contact_roles

_SEPARATORS = (",", ";", "\t", "|")
# A comma before just one or two digits cannot set off thousands.
_DECIMAL_COMMA = r"\d,\d{1,2}(?:\D|$)"


def user_rows(ledger: Ledger, for_letters: Roles, renewals: Renewals | None) -> Rows | None:
    """Return the user's rows with each one's price, revenue and renewals, or None if the table has no money."""
    line_revenue = ledger.line_revenue
    table = ledger.lines.table
    bill = line_revenue.bill
    if bill is None or line_revenue.revenue is None:
        return None
    if table.whole is None:
        everything = pa.table({table.id_column: table.ids, **table.columns})
    else:
        everything = pa.table(table.whole.body.columns, table.whole.names)
    line_of_row = lines_of_rows(ledger)

    def placed(values: Vector | Indices, otherwise: float = np.nan) -> np.ndarray:
        return values if len(values) == len(line_of_row) else np.where(line_of_row < 0, otherwise, values[line_of_row])

    priced = bill.overruled or bill.source
    months, billed = _bills(line_revenue, bill)
    units = np.full(len(billed), np.nan) if line_revenue.units is None else line_revenue.units
    prices = prices_of(line_revenue, bill)
    share_credited = _shares_credited(line_revenue, prices)
    separator = table.places.separator if table.places.separator in _SEPARATORS else ","
    decimal_mark = "," if _has_decimal_commas(line_revenue, priced.column) else "."
    rows = Rows(
        everything,
        placed(ledger.lines.owners.of_row, -1),
        placed(prices),
        placed(units),
        placed(line_revenue.revenue),
        placed(billed),
        placed(months),
        _currencies(line_revenue, priced.column, line_of_row),
        {"id": table.id_column} | table.roles | ledger.taken(),
        placed(priced.scale, 1.0) if isinstance(priced.scale, np.ndarray) else priced.scale,
        separator,
        decimal_mark,
        renewals=renewals and renewals.take(line_of_row),
        share_credited=None if share_credited is None else placed(share_credited, 0.0),
    )
    if (name := bill.roles.get("discount_amount")) and (parsed := ledger.lines.readable(name)):
        rows = _with_amounts_off(rows, placed(money_in(ledger.lines, name, parsed).values))
    return _addressed(rows, for_letters)


def lines_of_rows(ledger: Ledger) -> Indices:
    """Return the ledger's line for each row of its table, or −1 for a row such as a total."""
    table = ledger.lines.table
    lines = np.arange(len(ledger.lines))
    if table.whole is None or len(table.whole.body) == len(lines):
        return lines
    line_of_row = np.full(len(table.whole.body), -1)
    line_of_row[np.searchsorted(table.whole.body.places.numbers, table.places.numbers)] = lines
    return line_of_row


def rows_of(network: Network) -> Rows:
    """Return the user's own rows. A book that came without any, as from a graph file, has one for each customer."""
    if network.rows is not None:
        return network.rows
    customers = np.flatnonzero(~network.outside)
    table = network.clients.iloc[customers]
    columns = {"client": cells.column(table.index.tolist())}
    for name, values in table.items():
        if name not in network.roles.values() or name in FIGURES:
            typed = pa.chunked_array([pa.array(values, from_pandas=True)])
            columns.setdefault(name, cells.as_text(typed))
    price = network.figure("price")[customers]
    usage = network.figure("usage")[customers]
    months = np.full(len(customers), MONTHS.get(network.period, np.nan), float)
    currencies = pa.array([code_of(network.currency)] * len(customers), pa.string()).dictionary_encode()
    roles = {role: role for role in ("label", "price", "usage") if role in columns} | {"id": "client"}
    revenue = price * usage
    billed = revenue.copy()
    rows = Rows(pa.table(columns), customers, price, usage, revenue, billed, months, currencies, roles)
    return _addressed(rows, contact_roles(list(columns)))


def _addressed(rows: Rows, for_letters: Roles) -> Rows:
    """Return the rows with the columns that a letter needs."""
    single = {role: headings[0] for role, headings in for_letters.items() if headings and role != "address"}
    address = [name for name in rows.cells.column_names if name in for_letters.get("address", ())]
    return replace(rows, columns=single | dict(rows.columns), address=address_lines(address))


def prices_of(line_revenue: LineRevenue, bill: BilledAmounts) -> Vector:
    """Return the figure of each line that a change applies to, as written.

    An empty price follows from the line's amount.
    """
    priced = bill.overruled or bill.source
    prices = priced.written
    has_price = line_revenue.counted & (line_revenue.steps != Step.CREDITED)
    if np.any(np.isnan(prices) & has_price):
        units = 1.0 if bill.units is None else np.where(bill.units > 0, bill.units, 1)
        _, amounts = _bills(line_revenue, bill)
        prices = np.where(np.isnan(prices), amounts / units / priced.scale, prices)
    shared = bill.marks.get(Step.INVOICE_TOTAL, False)
    if np.any(shared):
        prices = np.where(shared, bill.amount / priced.scale, prices)
    return prices if has_price.all() else np.where(has_price, prices, np.nan)


def _bills(line_revenue: LineRevenue, bill: BilledAmounts) -> tuple[Vector, Vector]:
    """Return the months that each line's price is for, and the line's amount for as many."""
    amount_span = bill.source.span
    price_span = amount_span
    if bill.overruled and bill.overruled.span:
        price_span = bill.overruled.span
    if price_span is None:
        period = line_revenue.lines.options.billed or line_revenue.lines.options.period
        length = MONTHS[period] if period else np.nan
        return np.full(len(bill.amount), length, float), bill.amount
    if amount_span is None or price_span is amount_span:
        return price_span.months, bill.amount
    months = np.where(np.isnan(price_span.months), amount_span.months, price_span.months)
    return months, bill.amount * np.nan_to_num(months / amount_span.months, nan=1.0)


def _with_amounts_off(rows: Rows, stated: Vector) -> Rows:
    """Return the rows with the discounts of a fixed amount that are `stated` for them, in whole units.

    One counts only as far as the bill is below its price: not in a price that is net of it, nor once it has ended.
    """
    stated = np.abs(stated)
    at_price = rows.price * rows.scale * (rows.units if rows.has_unit_prices else 1)
    below_price = at_price - rows.billed
    noise = 1e-9 * at_price
    amounts = np.where(below_price > stated - noise, stated, np.where(below_price > noise, below_price, 0))
    amounts = np.where((stated > 0) & (rows.billed >= 0), amounts, 0)
    return replace(rows, amount_off=amounts)


def with_saved_amounts_off(rows: Rows, limits: Limits) -> Rows:
    """Return the rows of an older scenario with their discounts of a fixed amount, which it kept only as cells."""
    heading = rows.columns["discount_amount"]
    context = ReadContext(ReadOptions(decimal="comma" if rows.decimal == "," else "point"), limits)
    stated = numbers.parse(rows.cells[heading], Places(np.arange(len(rows))), context).values
    headings_say_cents = any(names.has_word(name, "cents") for name in rows.columns.values())
    is_in_cents = names.has_word(heading, "cents") if headings_say_cents else np.all(rows.scale == 0.01)
    return _with_amounts_off(rows, stated / 100 if is_in_cents else stated)


def _shares_credited(line_revenue: LineRevenue, prices: Vector) -> Vector | None:
    """Return for each line the share of its customer's bill that lines of discount take off, or None without any.

    A discount that states a percentage grows with the bill, and is not counted.
    """
    lines = line_revenue.lines
    assert line_revenue.revenue is not None
    revenue = np.nan_to_num(line_revenue.revenue)
    is_fixed = lines.marked(Meaning.REBATE) & (revenue < 0)
    for role, percentage in (("discount", "[1-9]"), ("product", "%")):
        if is_fixed.any() and (name := lines.column(role)):
            is_fixed &= ~cells.matching(lines.table.columns[name], percentage)
    if not is_fixed.any():
        return None
    off = lines.owners.total(-revenue * is_fixed)
    sold = lines.owners.total(revenue * ~np.isnan(prices))
    return np.nan_to_num(np.minimum(off / np.where(sold > 0, sold, np.inf), 1))[lines.owners.of_row]


def _currencies(line_revenue: LineRevenue, source: str, line_of_row: Indices) -> pa.Array:
    """Return each row's currency code, in a dictionary array as there are few."""
    default = code_of(line_revenue.currency)
    coded = coded_currencies(line_revenue.lines, source)
    if coded is None:
        return pa.DictionaryArray.from_arrays(np.zeros(len(line_of_row), np.int32), pa.array([default]))
    codes, places = np.unique([code or default for code in coded[0]], return_inverse=True)
    positions = places[coded[1]]
    return pa.DictionaryArray.from_arrays(positions[line_of_row].astype(np.int32), pa.array(codes.tolist()))


def _has_decimal_commas(line_revenue: LineRevenue, source: str) -> bool:
    table = line_revenue.lines.table
    if table.places.typed or table.places.separator == ",":
        return False
    top = table.columns[source][:1000]
    if pc.any(pc.match_substring_regex(top, _DECIMAL_COMMA)).as_py():
        return True
    return (line_revenue.lines.options.decimal or numbers.shown_mark(top)) == "comma"
