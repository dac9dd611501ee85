"""Which product each line of a history is for, and the products that are sold only once."""

import re

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices, Mask
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....base.columns.vocabulary import HEADING
from ....base.hints import hinted
from ..ledger.lines import Lines
from ..ledger.worth import LineRevenue
from .period_names import month_alone

MAX_PRODUCTS = 200
MOSTLY = 0.8
# Of a client with fewer periods, it cannot be told what recurs.
MIN_PERIODS = 3
# Lines whose prices are further apart than this factor are for different things.
OTHER_PRICE = 1.25
MAX_WORDINGS = 200_000


def read_products(worth: LineRevenue, bills: GroupIndex) -> tuple[str, GroupIndex | None]:
    """The column of products and the lines by product, if there are several. `bills` groups by client and period."""
    lines = worth.lines
    name = lines.column("product")
    if name is None and not lines.is_chosen("product"):
        name = _unnamed_column(lines, bills)
    if name is None:
        _doubt_mixtures(worth, bills)
        return "", None
    products = _by_wording(lines, name, bills)
    return name, products if products.size > 1 else None


def _unnamed_column(lines: Lines, bills: GroupIndex) -> str | None:
    """A column of a few texts that tells a bill's lines apart, or else one named like a description."""
    if bills.count == len(lines):
        return None
    taken = set(lines.table.roles.values())
    taken.update(name for role, own in lines.roles.items() if role != "kind" for name in own)
    texts = [
        name
        for name, column in lines.table.columns.items()
        if name not in taken and cells.matching(column[:100], r"\pL").any()
    ]
    described = [name for name in texts if not set(names.tokens(name)).isdisjoint(HEADING["line_texts"])]
    others = [name for name in texts if name not in described and name not in lines.roles.get("kind", ())]
    for name in described + others:
        products = _by_wording(lines, name, bills)
        if not 1 < products.size <= MAX_PRODUCTS:
            continue
        told_apart = bills.split_by(products).size - bills.count
        if name in described or told_apart > MOSTLY * (len(lines) - bills.count):
            lines.context.guess(f"Took {words.quoted(name)} for each line's product.")
            return name
    return None


def _by_wording(lines: Lines, name: str, bills: GroupIndex) -> GroupIndex:
    """Texts such as “20 × Backup, March 2025” are compared without their figures and months.

    Figures stay where they tell a bill's lines apart, and in a column of products whose names recur.
    """
    groups = lines.groups(name)
    if not 1 < groups.size <= MAX_WORDINGS:
        return groups
    texts = lines.table.columns[name].take(groups.first_row)
    as_written = _regrouped(groups, pc.utf8_lower(texts))
    if cells.matching(texts, r"\d").mean() <= 0.5:
        return as_written
    if name == lines.column("product") and groups.size <= min(MAX_PRODUCTS, 3 * _recurring(lines, groups)):
        return as_written
    plain = _regrouped(groups, cells.column([_plain_words(text) for text in texts.to_pylist()]))
    still_tells_apart = bills.split_by(plain).size >= MOSTLY * bills.split_by(as_written).size
    return plain if still_tells_apart else as_written


def _regrouped(groups: GroupIndex, texts: Column) -> GroupIndex:
    """The groups with the same text become one."""
    same = GroupIndex.by_value(texts)
    return GroupIndex(same.of_row[groups.of_row], same.size)


def _recurring(lines: Lines, groups: GroupIndex) -> int:
    """How many of the texts recur for one client, which a product's own name does."""
    pairs = lines.owners.split_by(groups)
    recurs = pairs.sizes[pairs.of_row] >= MIN_PERIODS
    return int(groups.have(recurs).sum())


def _plain_words(text: str) -> str:
    found = re.findall(r"[^\W\d_]+", text[:200].lower())
    return " ".join(word for word in found if not month_alone(word))


def _doubt_mixtures(worth: LineRevenue, bills: GroupIndex) -> None:
    """The mean price of unlike lines moves with their quantities."""
    assert worth.price is not None and worth.units is not None
    if bills.count == len(worth.lines):
        return
    prices = np.where((worth.price > 0) & (worth.units > 0), worth.price, np.nan)
    ratios = prices / bills.first(prices)[bills.of_row]
    is_mixed = bills.have((ratios > OTHER_PRICE) | (ratios < 1 / OTHER_PRICE))
    if is_mixed.sum() > (1 - MOSTLY) * bills.count:
        worth.lines.context.warn(
            hinted(
                "Clients have lines at quite different prices in one period, and their mean moves with the mix. "
                "Choose the column that says what each line is for",
                "--history-column product=COLUMN",
            )
        )


def sold_once(worth: LineRevenue, name: str, products: GroupIndex, period: Indices, has_term: Mask) -> Mask:
    """The lines of a fee under any name: a product that the clients who stay on do not buy again.

    `has_term` marks the lines that say how long they run.
    """
    lines = worth.lines
    assert worth.revenue is not None
    clients = lines.owners
    is_sale = worth.counted & (worth.revenue > 0)
    subscriptions = clients.split_by(products)
    recurs = subscriptions.differ(period.astype(float), is_sale)[subscriptions.of_row]
    bills = clients.split_by(GroupIndex(period, period.max() + 1))
    periods_billed = np.bincount(clients.of_row[bills.first_row])
    can_tell = is_sale & (periods_billed[clients.of_row] >= MIN_PERIODS) & (period < period.max())
    is_single = can_tell & ~recurs & ~has_term
    told = np.bincount(products.of_row[can_tell], minlength=products.size)
    single = np.bincount(products.of_row[is_single], minlength=products.size)
    found = is_sale & ~recurs & ~has_term & (single > told / 2)[products.of_row]
    if not found.any() or found.sum() > is_sale.sum() / 2:
        return np.zeros(len(lines), bool)
    example = words.quoted(lines.table.columns[name][cells.first(found)].as_py())
    lines.context.tally(found.sum(), f"Left out {{}} for a product that is sold only once, like {example}.", "row")
    return np.asarray(found)
