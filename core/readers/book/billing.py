"""What each row of a client table pays for a unit, in one period and one currency."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from ... import words
from ...arrays import Mask, Vector
from ...errors import InputError
from ..cells import cells, names, numbers
from ..cells.cells import Column
from ..cells.numbers import Numbers
from ..options import NO_COLUMN
from ..raw import RawClients
from .client_table import revenue_column
from .doubts import compare_with_revenue, raise_doubts
from .intervals import own_period, period_factors
from .statuses import ended

Parser = Callable[[str], Numbers | None]
_MONEY_ROLES = ("cost", "total_cost", "floor", "cap", "proposed")
_CODES = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP"}


@dataclass(frozen=True, eq=False)
class Paid:
    """Each row's price and usage, as far as the table gives them, and a currency if it names one."""

    price: Vector | None
    usage: Vector | None
    currency: str = ""


def paid(table: RawClients, price: Vector | None, usage: Vector | None, parse: Parser) -> Paid:
    """`price` and `usage` are the columns with those roles. A row that has ended gives neither."""
    found, over = names.find_billing(list(table.columns)), ended(table)
    given, source = _from_columns(table, Paid(price, usage), found, parse)
    if over.any() and (given.price is not None or given.usage is not None):
        price, usage = (None if each is None else np.where(over, np.nan, each) for each in (given.price, given.usage))
        given = replace(given, price=price, usage=usage)
        table.job.tally(over.sum(), "Took no price or usage from {} marked as ended.", "row")
    if given.price is None:
        return given
    raise_doubts(table, source, found, over)
    live = np.isfinite(given.price)
    periods = period_factors(table, source, found, live)
    rates, currency = _rates(table, _currencies(table, source, found.get("currency")), live, given.currency)
    factors = np.where(live, periods * rates, 1) if np.ndim(periods * rates) else 1.0
    if np.any(factors != 1) and (others := [name for role, name in table.roles.items() if role in _MONEY_ROLES]):
        table.job.warn(
            f"Prices were converted, but not {words.listing(others, len(others))}. Give those in the same units."
        )
    if table.job.report.by_revenue and given.usage is not None:
        return Paid(given.price, given.usage * factors, currency)
    compare_with_revenue(table, given.price, given.usage, source)
    return Paid(given.price * factors, given.usage, currency)


def currency_of(parsed: Numbers, name: str) -> str:
    """The one in a column's cells, else in its name."""
    return next(iter(parsed.currencies or re.findall(rf"(?<![A-Za-z])(?:{numbers.CURRENCY})", name)), "")


def _from_columns(table: RawClients, given: Paid, found: dict[str, str], parse: Parser) -> tuple[Paid, str]:
    """What is paid in each row's own period and currency, and the column that shows those."""
    job, price, usage, source = table.job, given.price, given.usage, table.roles.get("price", "")
    chosen = dict(job.options.client_columns)
    is_open = chosen.get("price", NO_COLUMN) == NO_COLUMN and (price is not None or "alpha" not in table.roles)
    is_open &= "revenue" in table.roles or ("price" not in chosen and (price is None or source == found.get("list")))
    name = revenue_column(table)
    needed = is_open or (usage is None and price is not None and "usage" not in chosen and "alpha" not in table.roles)
    if name and needed and (revenue := parse(name)):
        job.report.taken["revenue"], currency = name, currency_of(revenue, name)
        if re.search(r"(?i)[(\[]\W*(?:[a-z]{3} )?(?:'?000s?|k|in thousands)\W*[)\]]", name):
            revenue = replace(revenue, values=1000 * revenue.values)
            job.note(f"Read {words.quoted(name)} in thousands.")
        if usage is not None:
            job.note(f"Took the price paid as {words.quoted(name)} ÷ {words.quoted(table.roles['usage'])}.")
            return Paid(revenue.values / np.where(usage != 0, usage, np.nan), usage, currency), name
        if price is not None and not is_open and own_period(name) == own_period(source):
            job.note(f"Took the usage as {words.quoted(name)} ÷ {words.quoted(source)}.")
            return Paid(price, revenue.values / np.where(price != 0, price, np.nan)), source
        job.report.by_revenue = True
        job.note(
            f"With no usage column, each client's usage is its {words.quoted(name)} and today's price is 1. "
            "So a new price of 1.05 is a rise of 5%, and a cost is a share of revenue."
        )
        return Paid(np.where(np.isnan(revenue.values), np.nan, 1.0), revenue.values, currency), name
    if is_open and price is not None and "discount" in found and (discount := parse(found["discount"])):
        price = price * (1 - _as_share(np.nan_to_num(discount.values), found["discount"], table))
    return Paid(price, usage), source


def _currencies(table: RawClients, source: str, stated: str | None) -> Column | None:
    """Each row's currency: as its column says, or else as the sign in the cell does."""
    column = table.columns[stated] if stated else None
    if numbers.is_bare(table.columns[source]):
        return column
    signs = numbers.signs(table.columns[source])
    if column is None or len(set(pc.unique(signs).to_pylist()) - {""}) < 2:
        return signs if column is None else column
    return pc.if_else(cells.filled(column), column, signs)


def _as_share(discounts: Vector, name: str, table: RawClients) -> Vector:
    is_percent = "%" in name or bool({"pct", "percent"} & set(names.tokens(name)))
    if discounts.max(initial=0) > (100 if is_percent else 1):
        raise InputError(
            f"The discounts in {words.quoted(name)} could be percentages or amounts. Write them with a % sign, or add "
            "a column named Net price."
        )
    table.job.note(f"Took the price paid as {words.quoted(table.roles['price'])} less {words.quoted(name)}.")
    most, has_signs = discounts.max(initial=0), not cells.lacks(table.columns[name], "%")
    if is_percent and 0 < most < 1 and not has_signs and not table.places.workbook:
        table.job.warn(f"Took {most:g} in {words.quoted(name)} to mean {most:.0%}. If it is {most:g}%, add % signs.")
    return discounts / 100 if is_percent and most >= 1 and not has_signs else discounts


def _code(currency: str) -> str:
    return _CODES.get(currency, currency[:8].upper())


def _sign(code: str) -> str:
    """How a currency is shown. Text that names none, such as a number, shows nothing."""
    return next(
        (sign for sign, own in _CODES.items() if own == code),
        code * bool(re.fullmatch(f"[A-Z]{{3}}|{numbers.CURRENCY}", code)),
    )


def _rates(table: RawClients, column: Column | None, live: Mask, currency: str) -> tuple[Vector | float, str]:
    """Every currency but one needs a rate. That one, or the one at a rate of 1, is the result's."""
    if column is None or not len(column):
        return 1.0, currency
    codes, positions = cells.coded(column, _code)
    used = [
        code
        for code, rows in zip(codes, np.bincount(positions[live], minlength=len(codes)), strict=True)
        if code and rows
    ]
    rates = {_code(code): rate for code, rate in table.job.options.rates if _code(code) in used}
    table.job.report.currencies = used
    if len(missing := [code for code in used if code not in rates]) > 1:
        raise InputError(
            f"The prices are in several currencies: {words.listing(used, len(used), 8)}. Say what one unit of each is "
            f"worth in the currency that you want (--rate {missing[0]}=1.1), or convert them in the file."
        )
    if not rates:
        return 1.0, currency or _sign("".join(used))
    table.job.note(
        f"Converted prices at {', '.join(f'{rate:g} for {words.quoted(code)}' for code, rate in rates.items())}."
    )
    base = next((code for code in used if rates.get(code, 1) == 1), "")
    return np.array([rates.get(code, 1.0) for code in codes])[positions], _sign(base)
