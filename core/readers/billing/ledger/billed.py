"""What each line bills, in its own period and currency. Stated revenue wins over price × usage."""

from dataclasses import dataclass, field, replace

import numpy as np

from ....base import words
from ....base.arrays import Mask, Vector
from ....base.columns import names
from ....base.errors import Remedy
from ....networks.network import PERIODS
from ...options import NO_COLUMN
from .figures import MoneyColumn, agree, discount_shares, ended_discounts, money_in, optional_money
from .intervals import MONTHS, period_in_heading
from .lines import Lines
from .spans import Span
from .stated import StatedRevenue, may_be_something_else, may_be_turnover, stated_revenue
from .steps import Step

# Stated revenue that differs from price × usage by more than this share gets a note.
NOTABLE = 0.01
# An amount that is so many times price × usage is for that many months.
_MULTIPLES = (1, 3, 6, 12, 24, 36)


@dataclass(frozen=True, eq=False)
class BilledAmounts:
    """What each line bills. Its `amount` is `units` times `price` where both are known.

    Attributes:
        source: The column that the money comes from, which also shows its period and currency.
        written: The line's amount as the file has it.
        marks: The lines whose amount is not the written one, by the reason.
        is_stated: Whether the source holds whole lines' amounts.
        roles: The columns of price, revenue and discounts that were acted on.
        overruled: The price column, where a stated revenue won over it.
    """

    source: MoneyColumn
    written: Vector
    amount: Vector
    price: Vector | None
    units: Vector | None
    is_stated: bool
    marks: dict[Step, Mask] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    overruled: MoneyColumn | None = None


def read_units(lines: Lines) -> Vector | None:
    """Return each line's usage, or None if no column gives it."""
    name = lines.table.roles.get("usage")
    parsed = lines.in_one_currency(name) if name else None
    return None if parsed is None else parsed.values


def billed(lines: Lines, counted: Mask) -> BilledAmounts | None:
    """Return what each line bills, or None if the table has no money.

    A table with base demands has only the figures that it names.
    """
    units = read_units(lines)
    priced = _at_price(lines, units)
    has_alpha = "alpha" in lines.table.roles and not lines.is_chosen("revenue")
    if has_alpha and (priced is None or units is None):
        return priced
    at_price = None if priced is None or units is None else priced.amount
    stated = stated_revenue(lines, counted, units, at_price)
    if stated is None:
        return priced
    if priced is None:
        return _as_stated(lines, stated, units, may_discount=True)
    if units is None:
        return _with_units_from(lines, priced, stated)
    return _reconciled(lines, priced, stated, counted)


def _at_price(lines: Lines, units: Vector | None) -> BilledAmounts | None:
    """Return price × usage, less any discount that is still to be taken off."""
    listed = lines.column("list_price")
    name = lines.table.roles.get("price") or listed
    if lines.is_chosen("list_price") and not lines.is_chosen("price"):
        name = listed or name
    parsed = lines.figures(name) if name else None
    if name is None or parsed is None:
        return None
    money = money_in(lines, name, parsed)
    quantity = np.full(len(lines), np.nan) if units is None else units
    role = "list_price" if name == listed else "price"
    amount = money.values * quantity
    written = amount if np.all(money.scale == 1) else money.written * quantity
    bill = BilledAmounts(money, written, amount, money.values, units, False, {}, {role: name})
    return _discounted(lines, bill, is_list=name == listed)


def _discounted(lines: Lines, bill: BilledAmounts, *, is_list: bool) -> BilledAmounts:
    """Take off any discount that is still due: on a list price or a subtotal, a coupon's, or a chosen one."""

    def applies(role: str) -> bool:
        name = lines.column(role)
        if name is None:
            return False
        is_coupon = names.has_word(name, "coupon") and not names.has_word(bill.source.column, "net")
        is_subtotal = names.bare(bill.source.column) == "subtotal" and role == "discount_amount"
        return is_list or is_coupon or is_subtotal or lines.is_chosen(role)

    factors = np.ones(len(lines))
    roles = {}
    if applies("discount") and (shares := discount_shares(lines)) is not None:
        factors -= shares
        roles["discount"] = str(lines.column("discount"))
    if applies("discount_amount") and (amounts := optional_money(lines, "discount_amount")) is not None:
        amounts = np.where(ended_discounts(lines), 0, amounts)
        factors -= np.nan_to_num(np.abs(amounts) / np.where(bill.amount != 0, np.abs(bill.amount), np.nan))
        roles["discount_amount"] = str(lines.column("discount_amount"))
    if not roles:
        return bill
    factors = np.maximum(factors, 0)
    return replace(
        bill,
        amount=bill.amount * factors,
        price=None if bill.price is None else bill.price * factors,
        marks=bill.marks | {Step.DISCOUNTED: factors != 1},
        roles=bill.roles | roles,
    )


def _as_stated(lines: Lines, stated: StatedRevenue, units: Vector | None, *, may_discount: bool) -> BilledAmounts:
    """Return the stated revenue as the amounts, with the price that it implies for a unit."""
    money = stated.money
    price = None if units is None else money.values / np.where(units != 0, units, np.nan)
    marks = {Step.INVOICE_TOTAL: stated.shared, Step.UNTAXED: stated.untaxed}
    bill = BilledAmounts(money, money.written, money.values, price, units, True, marks, {"revenue": money.column})
    if stated.untaxed.any():
        bill.roles["tax"] = str(lines.column("tax"))
    is_net = bool(period_in_heading(money.column)) and not lines.is_chosen("discount")
    return _discounted(lines, bill, is_list=False) if may_discount and not is_net else bill


def _with_units_from(lines: Lines, priced: BilledAmounts, stated: StatedRevenue) -> BilledAmounts:
    """Return the stated amounts, with usage as revenue ÷ price where both are for the same period."""
    name = stated.money.column
    if dict(lines.context.chosen_columns).get("usage") == NO_COLUMN and not lines.is_chosen("revenue"):
        return priced
    bill = _as_stated(lines, stated, None, may_discount=False)
    is_same_period = period_in_heading(name) == period_in_heading(priced.source.column)
    is_overruled = lines.is_chosen("revenue") and not lines.is_chosen("price")
    if "list_price" in priced.roles or is_overruled or not is_same_period:
        return bill
    assert priced.price is not None
    lines.context.note(f"Took the usage as {words.quoted(name)} ÷ {words.quoted(priced.source.column)}.")
    units = bill.amount / np.where(priced.price != 0, priced.price, np.nan)
    source = replace(priced.source, currency=priced.source.currency or stated.money.currency)
    return replace(bill, source=source, price=priced.price, units=units, roles=priced.roles | bill.roles)


def _reconciled(lines: Lines, priced: BilledAmounts, stated: StatedRevenue, counted: Mask) -> BilledAmounts:
    """Choose between price × usage and the stated revenue, in a table that has both."""
    money = stated.money
    both = counted & ~np.isnan(money.values + priced.amount)
    priced = _with_span_shown_by(lines, priced, money, both)
    ratios = span_ratios(priced.source.span, money.span)
    expected = priced.amount * ratios
    if lines.is_chosen("revenue") and not lines.is_chosen("price"):
        return _stated_wins(lines, priced, stated, expected, both)
    if not both.any() or agree(money.values, expected, both).all():
        return _price_holds(lines, priced, money, ratios)
    if _is_for_whole_terms(priced, money, both) or _repeats_the_price(priced, money, both):
        return priced
    is_below_list = "list_price" in priced.roles and np.mean(money.values[both] <= 1.001 * expected[both]) > 0.95
    is_vague = may_be_something_else(money.column) and "revenue" not in lines.table.roles
    if lines.is_chosen("price") or (is_vague and not is_below_list):
        _warn_of_difference(lines, priced, money, expected, both)
        return priced
    return _stated_wins(lines, priced, stated, expected, both)


def _with_span_shown_by(lines: Lines, priced: BilledAmounts, money: MoneyColumn, both: Mask) -> BilledAmounts:
    """Infer the prices' period from the revenue: an annual one of twelve times price × usage shows monthly prices."""
    if priced.source.span is not None or money.span is None or not money.span.is_in_heading or not both.any():
        return priced
    stated = money.values[both] / money.span.months[both]
    fits = {period: np.isclose(stated * MONTHS[period], priced.amount[both], rtol=0.02).mean() for period in PERIODS}
    period = max(fits, key=fits.__getitem__)
    if fits[period] <= 0.8:
        return priced
    lines.context.guess(f"The file's prices are for a {period}, to judge by {words.quoted(money.column)}.")
    return replace(priced, source=replace(priced.source, span=Span.of_all(period, len(lines), money.column)))


def span_ratios(price_span: Span | None, stated_span: Span | None) -> Vector | float:
    """Return how many of the price's periods each stated amount is for."""
    if price_span is None or stated_span is None:
        return 1.0
    return np.nan_to_num(stated_span.months / price_span.months, nan=1.0)


def _is_for_whole_terms(priced: BilledAmounts, money: MoneyColumn, both: Mask) -> bool:
    """Return whether amounts with no stated period are for whole terms: twelve times price × usage is a year's bill."""
    if money.span is not None:
        return False
    return bool(np.any([agree(money.values, priced.amount * times, both) for times in _MULTIPLES], axis=0).all())


def _repeats_the_price(priced: BilledAmounts, money: MoneyColumn, both: Mask) -> bool:
    """Return whether the amount is just the price of a unit, which some systems call its amount."""
    return bool(agree(money.values, priced.source.values, both).all())


def _price_holds(lines: Lines, priced: BilledAmounts, money: MoneyColumn, ratios: Vector | float) -> BilledAmounts:
    """Keep price × usage, which agrees with the stated revenue, and fill its gaps from that revenue."""
    priced = replace(priced, roles=priced.roles | {"revenue": money.column})
    stated = money.values / ratios
    gaps = np.isnan(priced.amount) & ~np.isnan(stated)
    if not gaps.any() or (may_be_turnover(money.column) and gaps.mean() > 0.5):
        return priced
    assert priced.price is not None and priced.units is not None
    units = np.where(np.isnan(priced.units), stated / np.where(priced.price != 0, priced.price, np.nan), priced.units)
    price = np.where(gaps, stated / np.where(units != 0, units, np.nan), priced.price)
    paying = gaps & (stated != 0)
    lines.context.tally(paying.sum(), f"Took {words.quoted(money.column)} for {{}} with no price or usage.", "row")
    amount = np.where(gaps, stated, priced.amount)
    return replace(priced, amount=amount, price=price, units=units, marks=priced.marks | {Step.FILLED: gaps})


def _stated_wins(
    lines: Lines, priced: BilledAmounts, stated: StatedRevenue, expected: Vector, both: Mask
) -> BilledAmounts:
    """Take the stated revenue, and fill its gaps from price × usage.

    An amount that is just the price before a coupon is not yet what is paid.
    """
    assert priced.units is not None and priced.price is not None
    money = stated.money
    before_discounts = priced.source.values * priced.units
    is_gross = bool(both.any() and agree(money.values, before_discounts, both).all())
    unit_prices = priced.price * span_ratios(priced.source.span, money.span)
    implied = money.values / np.where(unit_prices != 0, unit_prices, np.nan)
    units = np.where(np.isnan(priced.units), implied, priced.units)
    bill = _as_stated(lines, stated, units, may_discount=is_gross)
    assert bill.price is not None
    gaps = np.isnan(bill.amount) & ~np.isnan(expected)
    lines.context.tally(gaps.sum(), f"Took price × usage for {{}} with no {words.quoted(money.column)}.", "row")
    if not is_gross:
        _note_difference(lines, priced, money, expected, both)
    explaining = {role: str(lines.column(role)) for role in ("discount", "discount_amount") if lines.column(role)}
    return replace(
        bill,
        source=replace(money, currency=money.currency or priced.source.currency),
        amount=np.where(gaps, expected, bill.amount),
        price=np.where(gaps, expected / np.where(units != 0, units, np.nan), bill.price),
        marks=bill.marks | {Step.FILLED: gaps},
        roles=priced.roles | explaining | bill.roles,
        overruled=priced.source,
    )


def _difference(money: MoneyColumn, expected: Vector, both: Mask) -> float:
    """Return the share by which the stated revenue exceeds the expected one, in total."""
    total = np.abs(expected[both]).sum()
    return float(np.abs(money.values[both]).sum() / total - 1) if total else 0.0


def _note_difference(lines: Lines, priced: BilledAmounts, money: MoneyColumn, expected: Vector, both: Mask) -> None:
    """Note how the stated revenue differs from price × usage.

    Discounts explain a lower revenue. One that is higher, or under half, gets a warning.
    """
    share = _difference(money, expected, both)
    product = f"{words.quoted(priced.source.column)} times usage"
    text = f"Took {words.quoted(money.column)} as what is paid. "
    if abs(share) > NOTABLE:
        text += f"It is {words.percent(abs(share))} {'more' if share > 0 else 'less'} than {product}."
    elif (rows := ~np.isclose(np.abs(money.values[both]), np.abs(expected[both]), rtol=NOTABLE)).any():
        text += f"It differs from {product} by over 1% on {words.count(int(rows.sum()), 'row')}."
    if -0.5 <= share <= NOTABLE or lines.is_chosen("revenue"):
        lines.context.note(text.strip())
    else:
        name = priced.source.column
        options = lines.options.with_role("list_price" if "list_price" in priced.roles else "price", name)
        changes = {"client_columns": options.with_role("revenue", NO_COLUMN).client_columns}
        lines.suggest_column(
            "price", f"{text} If the price is right, choose it", Remedy(f"{words.quoted(name)} is right", changes)
        )


def _warn_of_difference(lines: Lines, priced: BilledAmounts, money: MoneyColumn, expected: Vector, both: Mask) -> None:
    """Say that a stated revenue differs from price × usage and was not used."""
    if np.isclose(money.values[both], expected[both], rtol=NOTABLE).all():
        return
    name = words.quoted(money.column)
    share = words.percent(_difference(money, expected, both), signed=True)
    text = f"{name} differs from {words.quoted(priced.source.column)} times usage by {share}, and was not used."
    if lines.is_chosen("price"):
        lines.context.note(text)
    else:
        lines.suggest_column(
            "revenue",
            f"{text} It may be something else, such as each client's own turnover. If it is what they pay you, "
            "choose it as the revenue",
        )
