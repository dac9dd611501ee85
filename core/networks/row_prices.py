"""From a row's price to what its customer pays, and back. A factor is what is paid over what is paid today."""

from collections.abc import Collection

import numpy as np

from ..base.arrays import Indices, Mask, Vector, group_sums
from ..base.columns.currencies import DIGITS
from .rows import ADDED_COLUMNS, Rows

DEFAULT_DIGITS = 2
# A price below 1 keeps so many figures.
FIGURES_BELOW_ONE = 4
# A price with more decimals than this is the result of a division, and says nothing of its column.
MAX_COLUMN_DECIMALS = 6
MAX_DECIMALS = 12
# The billing file has this column too, if a row breaks a rule.
BREACH_COLUMN = "breaks_rule"


def added_heading(name: str, user_headings: Collection[str]) -> str:
    """Return the heading of a column that the billing file adds, which never hides one of the user's."""
    return f"{name} (plan)" if name in user_headings else name


def added_columns(headings: Collection[str]) -> dict[str, str]:
    """Return the heading of each column that a billing file added and still has. Empty for any other table."""
    columns = {name: added_heading(name, headings) for name in (*ADDED_COLUMNS, BREACH_COLUMN)}
    columns = {name: heading if heading in headings else name for name, heading in columns.items()}
    columns = {name: heading for name, heading in columns.items() if heading in headings}
    is_billing_file = "new_price" in columns and ("change" in columns or "notify_by" in columns)
    return columns if is_billing_file else {}


def prices_at(rows: Rows, factors: Vector) -> Vector:
    """Return the price of each row at which what is paid changes by its factor, before any rounding."""
    return rows.price + (rows.price - rows.fixed_part) * (factors - 1)


def factors_at(rows: Rows, prices: Vector) -> Vector:
    """Return each row's factor at these prices. It is infinite where a free row gets a price."""
    with np.errstate(divide="ignore", invalid="ignore"):
        factors = (prices - rows.fixed_part) / (rows.price - rows.fixed_part)
    stays_free = (rows.price == rows.fixed_part) & (prices < rows.price)
    return np.where((prices == rows.price) | stays_free, 1.0, np.maximum(factors, 0))


def typed_factors(rows: Rows) -> Vector | None:
    """Return each row's factor as the user typed it, and NaN where nothing was typed. None if no row has one."""
    if rows.typed_price is None or rows.typed_change is None:
        return None
    return np.where(np.isnan(rows.typed_price), 1 + rows.typed_change, factors_at(rows, rows.typed_price))


def disagreeing(rows: Rows) -> Mask:
    """Return the rows whose typed price is not the one that their typed change gives, beyond its rounding."""
    if rows.typed_price is None or rows.typed_change is None:
        return np.zeros(len(rows), bool)
    implied = prices_at(rows, 1 + rows.typed_change)
    rounding = 10.0 ** -price_decimals(rows, implied) + 1e-6 * np.abs(rows.price)
    return np.abs(rows.typed_price - implied) > rounding


def customer_means(rows: Rows, values: Vector, size: int, otherwise: float = 1.0) -> Vector:
    """Return each customer's mean over its priced rows, weighted by revenue. NaN if none of them has a value.

    A row with no finite value counts as `otherwise`.
    """
    priced = np.flatnonzero(rows.priced)
    client = rows.client[priced]
    revenue = np.nan_to_num(rows.revenue[priced])
    values = values[priced]
    totals = group_sums(client, revenue, size)
    weighted = group_sums(client, revenue * np.where(np.isfinite(values), values, otherwise), size)
    has_value = np.bincount(client[~np.isnan(values)], minlength=size) > 0
    return weighted / np.where(has_value & (totals > 0), totals, np.nan)


def price_decimals(rows: Rows, prices: Vector) -> Indices:
    """Return the decimals to which each row's new price is rounded.

    They are those of the currency's smallest unit, or of the column's prices in that currency if these are finer. A
    price below 1 keeps four figures. A price in cents has two decimals fewer.
    """
    currency = rows.currencies.indices.to_numpy()
    by_currency = np.array([DIGITS.get(code, DEFAULT_DIGITS) for code in rows.currencies.dictionary.to_pylist()], int)
    today = np.abs(rows.price) * rows.scale
    decimals = decimals_of(np.where(today >= 1, today, 0))
    is_finer = (decimals > by_currency[currency]) & (decimals <= MAX_COLUMN_DECIMALS)
    np.maximum.at(by_currency, currency[is_finer], decimals[is_finer])
    digits = by_currency[currency]
    size = np.abs(prices) * rows.scale
    is_small = (size > 0) & (size < 1)
    figures = FIGURES_BELOW_ONE - 1 - np.floor(np.log10(size[is_small])).astype(int)
    digits[is_small] = np.clip(figures, digits[is_small], MAX_DECIMALS)
    return np.maximum(digits + np.round(np.log10(rows.scale)).astype(int), 0)


def decimals_of(values: Vector) -> Indices:
    """Return the fewest decimals that write each number: 1 for 4.50. It is 0 for NaN."""
    decimals = np.zeros(len(values), int)
    longer = np.arange(len(values))
    for count in range(MAX_DECIMALS):
        left = values[longer]
        longer = longer[np.abs(np.round(left, count) - left) > 1e-13 * np.abs(left)]
        decimals[longer] = count + 1
    return decimals
