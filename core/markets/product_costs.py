"""Each customer's cost of a unit, from the products on its lines."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from ..base import checks, words
from ..base.arrays import Vector
from ..base.columns.currencies import DIGITS
from ..base.columns.group_index import GroupIndex
from ..base.columns.names import key, named_for, tokens
from ..base.columns.vocabulary import PERIOD_OF
from ..base.errors import InputError, Remedy
from ..base.hints import with_option
from ..networks.network import PERIODS, Network
from ..networks.rows import Rows

WITHOUT_PRODUCT_COSTS = Remedy("Do without costs by product", {"product_costs": ()})


def as_entries(costs: Mapping[str, float]) -> tuple[str, ...]:
    """Write costs as the setting holds them: PRODUCT=COST."""
    return tuple(f"{product}={cost!r}" for product, cost in costs.items())


def parse_product_costs(entries: Sequence[str]) -> dict[str, float]:
    """Parse entries written PRODUCT=COST into each product's cost of a unit for a month."""
    costs = {}
    for entry in entries:
        product, mark, text = entry.rpartition("=")
        cost = float(pd.to_numeric(text.strip() or "?", errors="coerce"))
        if not mark or not 0 <= cost <= checks.LARGEST:
            raise InputError(
                f"{words.quoted(entry)} is not a product and a cost of 0 or more. Correct it.", WITHOUT_PRODUCT_COSTS
            )
        costs[product] = cost
    return costs


def monthly_costs(products: Sequence[str], entries: Sequence[str]) -> Vector:
    """Return the cost of each of these products, or NaN.

    Case, spacing and punctuation count only if names then clash.
    """
    costs = parse_product_costs(entries)
    by_loose_name = {_loose_name(product): cost for product, cost in costs.items()}
    matched = []
    for name in products:
        if name in costs:
            matched.append(costs[name])
        else:
            matched.append(by_loose_name.get(_loose_name(name), np.nan))
    return np.array(matched, float)


def costs_in(rows: Rows, entries: Sequence[str]) -> Vector:
    """Return the monthly cost of each of the book's products: by its name, by its code, or by its name as a family."""
    products, _ = rows.products
    costs = monthly_costs(products, entries)
    for other_names in _other_names(rows):
        if not np.isnan(costs).any():
            break
        costs = np.where(np.isnan(costs), monthly_costs(other_names, entries), costs)
    return costs


def _other_names(rows: Rows) -> Iterator[list[str]]:
    """Yield each product's other names: in another column, such as its SKU, or without its currency and period."""
    products, codes = rows.products
    lines = np.flatnonzero(codes >= 0)
    owners = GroupIndex(codes[lines], len(products))
    for heading in named_for("product", rows.cells.column_names):
        if heading != rows.columns.get("product"):
            texts = rows.cells[heading].take(lines)
            if owners.agree(texts, np.arange(len(lines))):
                yield texts.take(owners.first_row).to_pylist()
    yield [_family(product) for product in products]


def _family(product: str) -> str:
    """Return a product's family: 'vault' for 'Vault-USD-Monthly'. A unit costs the same however it is billed."""
    parts = list(tokens(product))
    if len(parts) > 1 and parts[-1] in PERIOD_OF:
        parts.pop()
        if len(parts) > 1 and parts[-1].upper() in DIGITS:  # alone, a code may be a word, as in “Vault Top”
            parts.pop()
    return " ".join(parts) or product


def _loose_name(product: str) -> str:
    """Return a name without case, spacing and punctuation, unless nothing would be left."""
    return key(product) or product


def without_cost(network: Network, entries: Sequence[str]) -> list[str]:
    """Return the book's products that have no cost."""
    if network.rows is None:
        return []
    costs = costs_in(network.rows, entries)
    return [name for name, cost in zip(products_of(network), costs, strict=True) if np.isnan(cost)]


def products_of(network: Network) -> list[str]:
    """Return the names of the book's products, if it has any."""
    return [] if network.rows is None else network.rows.products[0]


def product_table(network: Network, entries: Sequence[str]) -> pd.DataFrame:
    """Return each product with the mean price and the cost of a unit for a month, the largest by revenue first."""
    rows = network.rows
    assert rows is not None
    products, codes = rows.products
    lines = codes >= 0
    revenue = np.bincount(codes[lines], rows.revenue[lines], len(products))
    units = np.bincount(codes[lines], np.nan_to_num(rows.units[lines]), len(products))
    months = 12 / PERIODS[network.period or "month"]
    prices = revenue / months / np.where(units > 0, units, np.nan)
    table = pd.DataFrame({"product": products, "price": prices, "cost": costs_in(rows, entries)})
    return table.iloc[np.argsort(-revenue, kind="stable")].reset_index(drop=True)


def with_costs(entries: Sequence[str], changes: Mapping[str, float | None]) -> tuple[str, ...]:
    """Return the entries with some products' costs set, or by None taken away."""
    changed = {_loose_name(product) for product in changes}
    kept = {
        product: cost for product, cost in parse_product_costs(entries).items() if _loose_name(product) not in changed
    }
    new = {product: float(cost) for product, cost in changes.items() if cost is not None}
    return as_entries(kept | new)


def customer_costs(
    network: Network, entries: Sequence[str], otherwise: float | Vector, period: str
) -> tuple[Vector, tuple[str, ...]]:
    """Return the cost of a unit of each customer's usage, and notes. A product with no cost takes `otherwise`."""
    rows = network.rows
    if rows is None or not rows.products[0]:
        raise InputError(
            with_option(
                "Costs by product need a client table with a column of products. Choose it",
                "--client-column product=COLUMN",
                ", or give one cost for all.",
            ),
            WITHOUT_PRODUCT_COSTS,
        )
    _, codes = rows.products
    lines = np.flatnonzero(codes >= 0)
    owners = rows.client[lines]
    fallback = np.broadcast_to(otherwise, network.size)
    costs_a_period = costs_in(rows, entries) * 12 / PERIODS[period or "month"]
    costs = costs_a_period[codes[lines]]
    has_units = not np.isnan(rows.units[lines]).all()
    units = np.nan_to_num(rows.units[lines]) if has_units else rows.revenue[lines]
    line_usage = rows.revenue[lines] if network.usage_is_revenue else units
    usage = np.bincount(owners, line_usage, network.size)
    line_costs = np.where(np.isnan(costs), fallback[owners] * line_usage, costs * units)
    total = np.bincount(owners, line_costs, network.size)
    per_unit = np.divide(np.maximum(total, 0), usage, out=fallback.astype(float), where=usage > 0)
    return per_unit, _notes(network, entries, per_unit, otherwise)


def margin(network: Network, costs: float | Vector) -> float | None:
    """Return profit as a share of revenue, at today's prices."""
    usage = network.figure("usage")
    revenue = np.nansum(network.figure("price") * usage)
    if revenue > 0:
        return float(1 - np.nansum(costs * usage) / revenue)
    return None


def _notes(network: Network, entries: Sequence[str], costs: Vector, otherwise: float | Vector) -> tuple[str, ...]:
    notes = []
    if missing := without_cost(network, entries):
        used = "the customer's own" if np.ndim(otherwise) else f"{otherwise:g}"
        named = words.listing([name or "no name" for name in missing], len(missing), 8)
        notes.append(f"No cost for {words.count(len(missing), 'product')} ({named}): used {used}.")
    if (share := margin(network, costs)) is not None:
        notes.append(f"Costs by product leave a margin of {words.percent(share)} at today's prices.")
    return tuple(notes)
