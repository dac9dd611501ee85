"""What each row of a client table pays for a unit, in one period and one currency."""

from collections.abc import Callable

import numpy as np
import pyarrow.compute as pc

from ... import words
from ...arrays import Mask, Vector
from ...errors import InputError
from ..cells import cells, names, numbers
from ..cells.cells import Column
from ..cells.numbers import Numbers
from ..options import PERIODS
from ..raw import RawClients

Parser = Callable[[str], Numbers | None]
_MONTHS = {"week": 12 / 52, "month": 1, "quarter": 3, "half": 6, "year": 12}
_PERIOD_OF = {
    word: period
    for period, listed in {
        "week": "week weekly",
        "month": "month monthly mo mrr monatlich 1month",
        "quarter": "quarter quarterly 3months",
        "half": "semiannual semiannually halfyearly 6months",
        "year": "year yearly yr annual annually annum arr jahrlich 1year 12months",
    }.items()
    for word in listed.split()
}
_MONEY_ROLES = ("cost", "total_cost", "floor", "cap", "proposed")
_CODES = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP"}
_ENDED = ("cancelled", "canceled", "churned", "ended", "terminated", "expired", "inactive", "lost", "void", "voided")


def paid(
    table: RawClients, price: Vector | None, usage: Vector | None, over: Mask, parse: Parser
) -> tuple[Vector | None, str]:
    """Each row's price, and a currency if the table names one. `price` is the column with that role, and `over`
    marks the rows that have ended.
    """
    found, job = names.find_billing(list(table.columns)), table.job
    source, currency = table.roles.get("price", ""), ""
    is_open = "price" not in dict(job.options.client_columns) and (price is None or source == found.get("list"))
    is_open &= price is not None or "alpha" not in table.roles
    if is_open and usage is not None and "revenue" in found and (revenue := parse(found["revenue"])):
        source, currency = found["revenue"], next(iter(revenue.currencies), "")
        price = revenue.values / np.where(usage != 0, usage, np.nan)
        job.note(f"Took the price paid as {words.quoted(source)} ÷ {words.quoted(table.roles['usage'])}.")
    elif is_open and price is not None and "discount" in found and (discount := parse(found["discount"])):
        price = price * (1 - _as_share(np.nan_to_num(discount.values), found["discount"], table))
    if price is None:
        return None, ""
    live = np.isfinite(price) & ~over
    factors = _period_factors(table, source, found.get("interval"), live)
    signs = numbers.signs(table.columns[source])
    if len(set(pc.unique(signs).to_pylist()) - {""}) > 1 and "currency" in found:
        signs = pc.if_else(cells.filled(table.columns[found["currency"]]), table.columns[found["currency"]], signs)
    elif "currency" in found:
        signs = table.columns[found["currency"]]
    rates, currency = _rates(table, signs, live, currency)
    factors = np.where(live, factors * rates, 1)
    if (factors != 1).any() and (others := [name for role, name in table.roles.items() if role in _MONEY_ROLES]):
        job.warn(f"Prices were converted, but not {words.listing(others, len(others))}. Give those in the same units.")
    return price * factors, currency


def ended(table: RawClients) -> Mask:
    """The rows whose status or flag says that they no longer run. Dates are never judged."""
    found, over = names.find_billing(list(table.columns)), np.zeros(len(table.ids), bool)
    for role, values in (
        ("status", _ENDED),
        ("ended", ("true", "yes", "y", "1")),
        ("active", ("false", "no", "n", "0")),
    ):
        if role in found:
            over |= cells.among(table.columns[found[role]], values)
    return over


def _as_share(discounts: Vector, name: str, table: RawClients) -> Vector:
    is_percent = "%" in name or bool({"pct", "percent"} & set(names.tokens(name)))
    if discounts.max(initial=0) > (100 if is_percent else 1):
        raise InputError(
            f"The discounts in {words.quoted(name)} could be percentages or amounts. Write them with a % sign, or add "
            "a column named Net price."
        )
    table.job.note(f"Took the price paid as {words.quoted(table.roles['price'])} less {words.quoted(name)}.")
    return discounts / 100 if discounts.max(initial=0) > 1 else discounts


def _coded(column: Column, meaning: Callable[[str], str]) -> np.ndarray:
    distinct = pc.unique(column)
    return np.array([meaning(text) for text in distinct.to_pylist()], str)[pc.index_in(column, distinct).to_numpy()]


def _period_factors(table: RawClients, source: str, interval: str | None, live: Mask) -> Vector | float:
    """A period in the column's own name, such as MRR, holds for every row however it is billed."""
    own = next((_PERIOD_OF[token] for token in names.tokens(source) if token in _PERIOD_OF), "")
    if not own and interval is None:
        return 1.0
    if own or interval is None:
        periods = np.full(len(live), own)
    else:
        periods = _coded(table.columns[interval], lambda text: _PERIOD_OF.get(names.key(text).removeprefix("per"), ""))
    counts = {period: int((live & (periods == period)).sum()) for period in _MONTHS}
    if not any(counts.values()):
        return 1.0
    wanted = table.job.report.period = table.job.options.period or max(PERIODS, key=counts.__getitem__)
    converted = sum(counts.values()) - counts[wanted]
    table.job.note(
        f"Prices are for a {wanted}" + f": converted {words.count(converted, 'row')}" * bool(converted) + "."
    )
    if (unknown := live & (periods == "")).any():
        table.job.warn(
            f"{words.quoted(interval)} names no known period on {words.count(int(unknown.sum()), 'row')}, first on "
            f"{table.places.at(cells.first(unknown))}. They are taken to be for a {wanted}."
        )
    return np.select([periods == period for period in _MONTHS], [_MONTHS[wanted] / n for n in _MONTHS.values()], 1.0)


def _code(currency: str) -> str:
    return _CODES.get(currency, currency[:8].upper())


def _rates(table: RawClients, column: Column, live: Mask, currency: str) -> tuple[Vector | float, str]:
    """Every currency but one needs a rate. That one, or the one at a rate of 1, is the result's."""
    codes = _coded(column, _code)
    used = [str(code) for code in np.unique(codes[live]) if code]
    rates = {_code(code): rate for code, rate in table.job.options.rates if _code(code) in used}
    table.job.report.currencies = used
    if len(missing := [code for code in used if code not in rates]) > 1:
        raise InputError(
            f"The prices are in several currencies: {words.listing(used, len(used), 8)}. Say what one unit of each is "
            f"worth in the currency that you want (--rate {missing[0]}=1.1), or convert them in the file."
        )
    if not rates:
        return 1.0, currency
    table.job.note(
        f"Converted prices at {', '.join(f'{rate:g} for {words.quoted(code)}' for code, rate in rates.items())}."
    )
    base = next((code for code in used if rates.get(code, 1) == 1), "")
    return np.select([codes == code for code in rates], list(rates.values()), 1.0), base
