"""A small table of products and what a unit of each costs."""

from contextlib import suppress

import numpy as np

from ...base import words
from ...base.arrays import Vector
from ...base.columns import cells, names
from ...base.errors import InputError
from ...base.hints import without_options
from ...base.limits import LOCAL, Limits
from ..context import ReadContext
from ..options import ReadOptions
from ..sources import Source, table_grid
from ..tables import numbers
from ..tables.header import Table, split_header
from ..tables.numbers import looks_numeric
from .ledger.intervals import MONTHS, period_in_heading

MAX_PRODUCTS = 5000
_COST_WORDS = {"cost", "costs", "cogs", "kosten", "cout"}
_NAME_ENDINGS = ("name", "description")
_CUSTOMER_WORDS = ("customer", "client", "account", "company")


def read_product_costs(source: Source, limits: Limits = LOCAL) -> dict[str, float]:
    """Return each product's cost of a unit for a month. The cost's heading may name another period, or cents.

    A product with both a code and a name is listed under each, as a book may use either.
    """
    context = ReadContext(ReadOptions(), limits, prefix="costs_")
    try:
        return _costs(_table(source, context), context)
    except InputError as error:
        raise InputError(f"In the product costs: {without_options(str(error))}") from error


def is_cost_table(table: Table) -> bool:
    """Return whether a table names products and costs, and no customers."""
    header = table.header or []
    others = [name for name in header if not names.named_for("product", [name])]
    has_customers = any(noun in names.key(name) for name in others for noun in _CUSTOMER_WORDS)
    return recognise_costs(header) == 2 and not has_customers and len(table.body) < MAX_PRODUCTS


def _table(source: Source, context: ReadContext) -> Table:
    grid = table_grid(source, context, recognise_costs)
    if len(grid) > MAX_PRODUCTS:
        raise InputError(f"The file has more than the limit of {MAX_PRODUCTS:,} products. Keep those that you sell.")
    if len(grid.columns) < 2:
        raise InputError("The file needs two columns: a product, and what a unit of it costs.")
    return split_header(grid, context, recognise_costs)


def recognise_costs(row: list[str]) -> int:
    """Return how many of the two columns, product and cost, a row names."""
    has_product = bool(names.named_for("product", row[:200]))
    has_cost = any(map(_is_cost, row[:200]))
    return sum([has_product, has_cost])


def _is_cost(heading: str) -> bool:
    return not _COST_WORDS.isdisjoint(names.tokens(heading))


def _cost_column(table: Table, product: str) -> str:
    """Return the column of numbers that is named like a cost, or else the only one."""
    numeric = []
    for index, name in enumerate(table.names):
        if name != product and any(map(looks_numeric, table.sample(index))):
            numeric.append(name)
    if named := names.named_for("cost", numeric) or list(filter(_is_cost, numeric)):
        return named[0]
    if len(numeric) == 1:
        return numeric[0]
    raise InputError("No column of costs was found. Keep two columns: a product, and what a unit of it costs.")


def _costs(table: Table, context: ReadContext) -> dict[str, float]:
    """Return the monthly costs under every column that names the products."""
    named_for_products = names.named_for("product", table.names)
    product = named_for_products[0] if named_for_products else table.names[0]
    heading = _cost_column(table, product)
    texts = table.columns[heading]
    parsed = numbers.parse(texts, table.body.places, context.aside())
    wrong = (parsed.bad & ~cells.among(texts, cells.NO_VALUE)) | (parsed.values < 0)
    if wrong.any():
        row = cells.first(wrong)
        place = table.body.places.at(row).capitalize()
        raise InputError(f"{place}: {words.quoted(texts[row].as_py())} is not a cost of 0 or more. Correct it.")
    if len(parsed.currencies) > 1:
        raise InputError(f"The costs mix currencies ({', '.join(parsed.currencies)}). Give all in the book's.")
    monthly = parsed.values / MONTHS[period_in_heading(heading) or "month"]
    if names.has_word(heading, "cents"):
        monthly = monthly / 100
    costs = _by_name(table, product, monthly)
    for other in table.names:
        if other != product and (other in named_for_products or names.bare(other).endswith(_NAME_ENDINGS)):
            with suppress(InputError):  # it does not tell the products apart
                costs = _by_name(table, other, monthly) | costs
    return costs


def _by_name(table: Table, heading: str, costs: Vector) -> dict[str, float]:
    cost_of: dict[str, float] = {}
    products = table.columns[heading].to_pylist()
    for name, cost in zip(products, costs.tolist(), strict=True):
        if not name or np.isnan(cost):
            continue
        if cost_of.setdefault(name, cost) != cost:
            raise InputError(f"{words.quoted(name)} is listed twice, with different costs. Keep one.")
    return cost_of
