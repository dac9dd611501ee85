"""A discount that has a line of its own, with a percentage and no amount, and the lines that it is taken off."""

from dataclasses import replace

import numpy as np

from ....base import words
from ....base.arrays import Mask, Vector
from ....base.columns import cells
from ....base.columns.group_index import GroupIndex
from ....base.hints import with_option
from .billed import BilledAmounts, span_ratios
from .figures import discount_shares
from .lines import Lines
from .meanings import Meaning
from .steps import Step

# An amount that is this share below price × usage has had its discount.
ALREADY_OFF = 0.005


def bare_discounts(lines: Lines, bill: BilledAmounts, counted: Mask) -> Mask:
    """The lines of discount that state no amount."""
    rebates = lines.marked(Meaning.REBATE) & counted
    return rebates & (np.nan_to_num(bill.amount) == 0) if rebates.any() else rebates


def with_discount_lines(lines: Lines, bill: BilledAmounts, counted: Mask) -> BilledAmounts:
    bare = bare_discounts(lines, bill, counted)
    if not bare.any():
        return bill
    shares = discount_shares(lines)
    has_share = np.zeros(len(lines), bool) if shares is None else shares > 0
    _warn_of_empty(lines, bare & ~has_share)
    discounts = bare & has_share
    if shares is None or not discounts.any():
        return bill
    sales = counted & (bill.amount > 0) & ~lines.marked(Meaning.REBATE, Meaning.CREDIT)
    factors = _factors(lines, discounts, 1 - shares, sales)
    factors[~sales | _is_already_off(bill)] = 1
    is_reduced = factors != 1
    name = str(lines.column("discount"))
    lines.context.tally(
        is_reduced.sum(), f"Took {words.quoted(name)} off {{}} whose discount has a row of its own.", "row"
    )
    was_reduced = bill.marks.get(Step.DISCOUNTED, np.zeros(len(lines), bool))
    used = {role: column for role in ("discount", "subscription") if (column := lines.column(role))}
    return replace(
        bill,
        amount=bill.amount * factors,
        price=None if bill.price is None else bill.price * factors,
        marks=bill.marks | {Step.DISCOUNTED: was_reduced | is_reduced},
        roles=bill.roles | used,
    )


def _factors(lines: Lines, discounts: Mask, kept_shares: Vector, sales: Mask) -> Vector:
    """What is left of each line. A discount is for the narrowest scope in which it finds a sale."""
    factors = np.ones(len(lines))
    unplaced = discounts.copy()
    for scope in reversed(_scopes(lines)):
        placed = unplaced & scope.have(sales)[scope.of_row]
        by_scope = np.ones(scope.size)
        np.multiply.at(by_scope, scope.of_row[placed], kept_shares[placed])
        factors *= by_scope[scope.of_row]
        unplaced &= ~placed
    return factors


def _scopes(lines: Lines) -> list[GroupIndex]:
    """Each is narrower than the last: a customer's bill, a subscription on it, and a product in that."""
    bill = lines.column("invoice") or lines.column("date") or lines.column("service_start")
    scopes = [lines.owners.split_by(lines.groups(bill)) if bill else lines.owners]
    for name in (lines.column("subscription"), lines.column("product")):
        if name:
            scopes.append(scopes[-1].split_by(lines.groups(name)))
    return scopes


def _is_already_off(bill: BilledAmounts) -> Mask:
    """The lines whose stated amount is below price × usage, so that it is what is paid."""
    listed = bill.overruled
    if listed is None or bill.units is None:
        return np.zeros(len(bill.amount), bool)
    expected = listed.values * bill.units * span_ratios(listed.span, bill.source.span)
    return bill.amount < (1 - ALREADY_OFF) * expected


def _warn_of_empty(lines: Lines, empty: Mask) -> None:
    if not empty.any() or lines.is_chosen("discount"):
        return
    count = words.count(int(empty.sum()), "row")
    place = lines.table.places.at(cells.first(empty))
    lines.context.warn(
        with_option(
            f"Nothing was taken off for {count} of discount with no amount and no percentage, first on {place}. If a "
            "column gives the percentage, choose it as the discount",
            "--client-column discount=COLUMN",
        )
    )
