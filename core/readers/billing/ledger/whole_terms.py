"""Prices that are for a contract's whole term, however often it is billed, as quoting systems write them."""

import numpy as np

from ....base.arrays import Indices, Vector
from ....base.columns import names
from .intervals import months_in_terms
from .line_revenue import LineRevenue
from .lines import Lines

SAMPLE_ROWS = 5000
MIN_LINES = 10
# In logarithms, how much nearer to each other a product's monthly prices must come. Discounts move them by less.
CLEARLY = 0.15


def term_columns(lines: Lines) -> list[str]:
    """Return the columns that are named like a term, hold terms, and are not the billing interval already."""
    named = names.named_for("term", list(lines.table.columns))
    spare = [name for name in named if name != lines.column("interval")]
    return [name for name in spare if (_months(lines, name) > 0).any()]


def priced_term(line_revenue: LineRevenue) -> str | None:
    """Return the column of terms, if a product's prices follow it clearly better than the period they were read for."""
    lines = line_revenue.lines
    bill = line_revenue.bill
    if bill is None or bill.price is None or lines.is_chosen("interval") or lines.options.billed:
        return None
    span = bill.source.span
    if span is not None and span.is_in_heading:
        return None
    prices = bill.price[:SAMPLE_ROWS]
    prices = np.where(line_revenue.counted[:SAMPLE_ROWS] & (prices > 0), prices, np.nan)
    as_read = prices if span is None else prices / span.months[:SAMPLE_ROWS]
    for name in term_columns(lines):
        by_term = prices / _months(lines, name)
        known = np.isfinite(as_read + by_term)
        if known.sum() < MIN_LINES:
            continue
        products = _products(lines)[known]
        if _spread(by_term[known], products) < _spread(as_read[known], products) - CLEARLY:
            return name
    return None


def _months(lines: Lines, name: str) -> Vector:
    return months_in_terms(lines.table.columns[name][:SAMPLE_ROWS], name)


def _products(lines: Lines) -> Indices:
    name = lines.column("product")
    if name is None:
        return np.zeros(min(len(lines), SAMPLE_ROWS), int)
    return lines.groups(name).of_row[:SAMPLE_ROWS]


def _spread(prices: Vector, products: Indices) -> float:
    """Return how far the logarithm of a price lies from its product's mean, on average."""
    logs = np.log(prices)
    means = np.bincount(products, logs) / np.maximum(np.bincount(products), 1)
    return float(np.abs(logs - means[products]).mean())
