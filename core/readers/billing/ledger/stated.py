"""A line's stated revenue: which column holds it, without tax and without an invoice's repeated total."""

from dataclasses import dataclass, replace

import numpy as np

from ....base import words
from ....base.arrays import Mask, Vector
from ....base.columns import cells, names
from ....base.columns.group_index import GroupIndex
from ....base.columns.vocabulary import HEADING
from ...clients.roles import revenue_columns
from .figures import MoneyColumn, agree, money_in, optional_money
from .intervals import period_in_heading
from .lines import Lines

# Without an invoice number, so many customers must show the pattern of a repeated total.
MIN_SIGNS = 3
MOSTLY = 0.9


@dataclass(frozen=True, eq=False)
class StatedRevenue:
    """The lines' revenue as a column states it.

    `shared` marks the lines that have a share of their invoice's total, and `untaxed` those that lost their tax.
    """

    money: MoneyColumn
    shared: Mask
    untaxed: Mask


def stated_revenue(lines: Lines, counted: Mask, units: Vector | None, at_price: Vector | None) -> StatedRevenue | None:
    """Return the stated revenue, or None if no column gives it for each line.

    `at_price` is price × usage, if the table has both. A broken cell then is no reason to refuse.
    """
    nowhere = np.zeros(len(lines), bool)
    repeating = None
    for name in revenue_columns(lines.table):
        parsed = lines.figures(name) if at_price is None else lines.readable(name)
        if parsed is None:
            continue
        money = money_in(lines, name, parsed)
        invoices = _invoices_that_repeat(lines, money.values, counted, units, at_price)
        if invoices is None:
            return _without_tax(lines, StatedRevenue(money, nowhere, nowhere), counted, at_price)
        repeating = repeating or (money, invoices)
        lines.context.note(f"{words.quoted(name)} repeats on each line of an invoice, so it is not a line's amount.")
    if repeating is None or at_price is not None:
        return None
    money, invoices = repeating
    shares = _shares(invoices, counted, units)
    stated = _without_tax(lines, StatedRevenue(money, shares != 1, nowhere), counted, None)
    return replace(stated, money=replace(stated.money, values=stated.money.values * shares))


def may_be_turnover(name: str) -> bool:
    """Return whether a heading is only like Revenue or Annual Revenue. Monthly Revenue is what a customer pays."""
    return names.bare(name) in HEADING["turnover"] and period_in_heading(name) in ("", "year")


def may_be_something_else(name: str) -> bool:
    """Return whether an amount is too vague to override a price, as Annual Revenue or Contract Amount is."""
    return may_be_turnover(name) or not names.named_for("revenue", [name])


def _invoices_that_repeat(
    lines: Lines, amounts: Vector, counted: Mask, units: Vector | None, at_price: Vector | None
) -> GroupIndex | None:
    """Return the invoices, if lines that differ in size nearly always have the same amount."""
    sizes = units if at_price is None else at_price
    if sizes is None or lines.owners.count == len(lines):
        return None
    number = lines.column("invoice")
    grouping = number or lines.column("date")
    if (lines.history and not grouping) or not _has_equal_neighbours(amounts, sizes):
        return None
    known = counted & ~np.isnan(amounts + sizes)
    invoices = lines.owners.split_by(lines.groups(grouping)) if grouping else lines.owners
    telling = invoices.differ(sizes, known)
    repeats = telling & ~invoices.differ(amounts, known)
    if not repeats.any() or repeats.sum() < MOSTLY * telling.sum():
        return None
    is_proven = at_price is not None and _are_sums(invoices, amounts, np.where(known, at_price, np.nan), repeats)
    is_likely = repeats.sum() >= (2 if number else MIN_SIGNS)
    return invoices if is_proven or (is_likely and not _is_flat(amounts[known], repeats)) else None


def _has_equal_neighbours(amounts: Vector, sizes: Vector) -> bool:
    """Return whether neighbouring lines of different sizes often have the same amount.

    This quick test spares most large files the grouping. A short file always passes, as it may be in any order.
    """
    if len(amounts) <= 100_000:
        return True
    return bool(np.mean((amounts[1:] == amounts[:-1]) & (sizes[1:] != sizes[:-1])) > 0.02)


def _are_sums(invoices: GroupIndex, amounts: Vector, at_price: Vector, repeats: Mask) -> bool:
    """Return whether each repeated amount is the sum of its invoice's lines."""
    return bool(agree(invoices.first(amounts), invoices.total(at_price), repeats).all())


def _is_flat(amounts: Vector, repeats: Mask) -> bool:
    """Return whether the amounts are so few that they are the prices of units or of plans."""
    return bool(len(np.unique(amounts)) <= repeats.sum() / 2)


def _shares(invoices: GroupIndex, counted: Mask, units: Vector | None) -> Vector:
    """Return each line's share of its invoice, by its units."""
    assert units is not None
    weights = np.where(counted, np.nan_to_num(np.abs(units)), 0)
    weights = np.where(invoices.total(weights)[invoices.of_row] > 0, weights, counted)
    totals = invoices.total(weights)[invoices.of_row]
    return np.where(totals > 0, weights / np.where(totals > 0, totals, 1), 1)


def _without_tax(lines: Lines, stated: StatedRevenue, counted: Mask, at_price: Vector | None) -> StatedRevenue:
    """Take the tax off amounts that include it.

    An amount holds its tax if its heading or the user says so, if it is a total, or if the sums show it.
    """
    money = stated.money
    tax = optional_money(lines, "tax")
    if tax is None:
        if names.includes_tax(money.column) and "gross" not in names.tokens(money.column):
            lines.suggest_column(
                "tax",
                f"{words.quoted(money.column)} includes tax, so revenue is too high. Choose the amount without "
                "it, or the tax's own column",
            )
        return stated
    name = str(lines.column("tax"))
    if not cells.lacks(lines.table.columns[name], "%") or names.says_percent(name):
        rates = np.abs(tax) / (100 if np.abs(tax).max() > 1 else 1)
        tax = money.values * rates / (1 + rates)
    net = np.sign(money.values) * (np.abs(money.values) - np.abs(tax))
    is_total = names.bare(money.column) in ("total", "grandtotal", "totalamount", "invoicetotal", "amountpaid")
    has_tax = names.includes_tax(money.column) or (is_total and not names.excludes_tax(money.column))
    taxed = counted & (tax != 0) & ~np.isnan(net if at_price is None else net + at_price)
    if at_price is not None and taxed.any():
        has_tax |= bool(agree(net, at_price, taxed).all())
        has_tax &= not agree(money.values, at_price, taxed).all()
    if not has_tax and not lines.is_chosen("tax"):
        return stated
    lines.context.note(f"Took {words.quoted(lines.column('tax'))} off {words.quoted(money.column)}.")
    return replace(stated, money=replace(money, values=net), untaxed=tax != 0)
