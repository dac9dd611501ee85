"""A printable page for each customer whose price changes. It shows nothing but that customer's own prices."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...base import progress, words
from ...base.arrays import Indices
from ...base.columns.currencies import DIGITS, shown_as
from ...business.renewals.breaches import rules_broken
from ...business.renewals.new_prices import NewPrices
from ...business.settings import DEFAULT_WORDING
from ...networks.row_prices import DEFAULT_DIGITS
from .letter_columns import address, cell, other_payer, product_name

PLACEHOLDERS = {
    "name": "the name of the customer, or of the firm that gets its bill",
    "date": "the day of its new prices, or “the dates shown” if its lines have several",
    "direction": "“rise” or “fall”",
    "change": "such as 8%",
    "prices": "the table of its products",
}
_PLACEHOLDER = re.compile(r"\{(\w{1,40})\}")
_SPANS = {1: "a month", 3: "a quarter", 12: "a year"}
# A bill that is this share below price × quantity has a discount.
MIN_DISCOUNT = 0.002
# A letter states the plan's change if the rounded prices give it to within this share of it.
ROUNDING = 0.03


@dataclass(frozen=True)
class Item:
    """One row of a letter's table, in words. A part that is not known is empty."""

    product: str
    quantity: str = ""
    old_price: str = ""
    new_price: str = ""
    discount: str = ""
    old_amount: str = ""
    new_amount: str = ""
    span: str = ""
    date: str = ""


@dataclass(frozen=True)
class Letter:
    """One customer's letter. The table of `items` and `totals` stands between the paragraphs `before` and `after`.

    It goes to the `payer`, if another firm gets the customer's bill. `has_credits` says that the bill has lines of
    credit or discount besides. `breaches` name the lines that break a rule, for the sender alone.
    """

    name: str
    payer: str
    email: str
    address: list[str]
    send_by: str
    before: list[str]
    items: list[Item]
    totals: list[Item]
    has_credits: bool
    after: list[str]
    breaches: list[str]


def letters_page(new: NewPrices, wording: str = DEFAULT_WORDING, at_most: int | None = None) -> str:
    """Return the letters as one HTML document, which prints each on its own page."""
    from .templating import render

    return render("letters.html", letters=list(letters(new, wording, at_most)))


def unknown_placeholders(wording: str) -> list[str]:
    """Return the placeholders in the wording that have no meaning. They stay in a letter as they are."""
    return [match[0] for match in _PLACEHOLDER.finditer(wording) if match[1] not in PLACEHOLDERS]


def letters(new: NewPrices, wording: str = DEFAULT_WORDING, at_most: int | None = None) -> Iterator[Letter]:
    """Yield a letter for each customer whose price changes, in the order of their dates and then of their names."""
    client = new.rows.client[new.kept]
    changed = new.changed
    listed_lines = np.flatnonzero(np.isin(client, client[changed]) & ~np.isnan(new.price))
    if not len(listed_lines):
        return
    by_client = listed_lines[np.argsort(client[listed_lines], kind="stable")]
    starts = np.flatnonzero(np.diff(client[by_client])) + 1
    lines_of_each = np.split(by_client, starts)
    first_lines = [lines[0] for lines in lines_of_each]
    names = new.plan.market.network.labels[client[first_lines]].tolist()

    def date_and_name(position: int) -> tuple[str, str]:
        lines = lines_of_each[position]
        return str(new.effective[lines[changed[lines]]].min()), names[position].casefold()

    order = sorted(range(len(names)), key=date_and_name)
    writer = _LetterWriter(new, wording)
    for position in progress.steps(order[:at_most], "Writing the letters"):
        yield writer.letter(names[position], lines_of_each[position])


class _LetterWriter:
    """A writer of letters, which holds what all of them share."""

    def __init__(self, new: NewPrices, wording: str) -> None:
        self.new = new
        self.wording = wording.replace("\r\n", "\n")
        self.credited = set(new.rows.client[(new.rows.revenue < 0) & np.isnan(new.rows.price)].tolist())
        self.currencies = new.rows.currencies.dictionary.to_pylist()
        self.currency_of = new.rows.currencies.indices.to_numpy()
        self.changed = new.changed
        self.factors = new.factors
        self.broken = rules_broken(new)

    def letter(self, name: str, lines: Indices) -> Letter:
        """Return the letter of one customer, whose lines are these positions in the new prices."""
        new = self.new
        changed = lines[self.changed[lines]]
        days = np.unique(new.effective[changed])
        has_one_date = len(days) == 1
        if np.isnat(days[0]):
            date = "your next renewal"
            send_by = ""
        else:
            date = words.day(days[0]) if has_one_date else "the dates shown"
            send_by = words.day(new.notify_by[changed].min())
        row = int(new.kept[lines[0]])
        payer = other_payer(new.rows, row, name)
        email = "" if payer else cell(new.rows, row, "email")
        postal = [] if payer else address(new.rows, row)
        has_credits = int(new.rows.client[row]) in self.credited
        values = {"name": payer or name, "date": date, **self._change_in_words(lines)}
        before, _, after = self.wording.partition("{prices}")
        items, totals = self._table(lines)
        if not has_one_date:
            items = [self._dated(item, line) for item, line in zip(items, lines.tolist(), strict=True)]
        opening = _paragraphs(before, values)
        closing = _paragraphs(after, values)
        breaches = [
            f"{item.product or 'Its price'} breaks a rule of yours: {broken}."
            for item, broken in zip(items, self.broken[lines], strict=True)
            if broken
        ]
        return Letter(name, payer, email, postal, send_by, opening, items, totals, has_credits, closing, breaches)

    def _dated(self, item: Item, line: int) -> Item:
        """Return a row of the table with the day of its own new price, if it gets one."""
        return replace(item, date=words.day(self.new.effective[line])) if self.changed[line] else item

    def _change_in_words(self, lines: Indices) -> dict[str, str]:
        """Return the direction and the change that the letter states.

        It is the plan's, so that a group is told one figure, unless rounding the prices has made that untrue. Lines
        that change by different shares have their mean, weighted by revenue.
        """
        new = self.new
        rows = new.kept[lines]
        planned = new.change[lines]
        is_one_change = bool((planned == planned[0]).all())
        weights = np.abs(new.rows.revenue[rows]) * np.isfinite(self.factors[lines])
        change = float(np.nan_to_num(planned[0]))
        if weights.sum() > 0:
            billed = float(np.average(np.where(weights > 0, self.factors[lines], 1), weights=weights) - 1)
            if not is_one_change or abs(billed - change) > ROUNDING * abs(change):
                change = billed
        size = f"{round(100 * abs(change), 1 if abs(change) >= 0.001 else 2):g}%"
        if size == "0%" or np.isnan(planned).any():
            return {"direction": "change", "change": "the amounts shown"}
        if not is_one_change:
            size += " overall"
        if new.rows.fixed_part[rows].any():
            size += " after your discount"
        return {"direction": "rise" if change > 0 else "fall", "change": size}

    def _table(self, lines: Indices) -> tuple[list[Item], list[Item]]:
        """Return the lines, and a total for each currency and interval that has several."""
        items = []
        bills: dict[tuple[str, str], list[tuple[float, float]]] = {}
        for line in lines.tolist():
            item, code, amounts = self._item(line)
            items.append(item)
            bills.setdefault((code, item.span), []).append(amounts)
        totals = []
        for (code, span), parts in bills.items():
            if len(parts) > 1:
                old, new = np.sum(parts, axis=0)
                totals.append(Item("Total", old_amount=_money(old, code), new_amount=_money(new, code), span=span))
        return items, totals

    def _item(self, line: int) -> tuple[Item, str, tuple[float, float]]:
        """Return a line's row of the table, its currency's code, and its old and new amounts."""
        rows = self.new.rows
        row = int(self.new.kept[line])
        code = self.currencies[self.currency_of[row]]
        scale = rows.scale[row] if isinstance(rows.scale, np.ndarray) else rows.scale
        old_price = rows.price[row] * scale
        new_price = self.new.price[line] * scale
        units = rows.units[row]
        has_unit_price = rows.has_unit_prices and units > 0
        at_price = old_price * units if has_unit_price else np.nan
        amount_off = 0.0 if rows.amount_off is None else rows.amount_off[row]
        before_off, share_off = _amount_and_discount(rows.billed[row] + amount_off, at_price)
        old_amount = before_off - amount_off
        if old_price:
            new_amount = before_off * new_price / old_price
        else:
            new_amount = before_off + new_price * (units if has_unit_price else 1)
        if amount_off:
            new_amount = max(new_amount - amount_off, 0)
        discounts = [
            f"{round(100 * share_off, 1):g}%" if share_off else "",
            _money(amount_off, code) if amount_off else "",
        ]
        digits = DIGITS.get(code, DEFAULT_DIGITS)
        amounts = (round(old_amount + 1e-9, digits), round(new_amount + 1e-9, digits))
        item = Item(
            product=product_name(rows, row),
            quantity=f"{units:,.10g}" if units > 0 else "",
            old_price=_money(old_price, code, exact=True) if has_unit_price else "",
            new_price=_money(new_price, code, exact=True) if has_unit_price else "",
            discount=" and ".join(filter(None, discounts)),
            old_amount=_money(amounts[0], code),
            new_amount=_money(amounts[1], code),
            span=_interval_in_words(rows.months[row]),
        )
        return item, code, amounts


def _amount_and_discount(billed: float, at_price: float) -> tuple[float, float]:
    """Return a line's amount and its discount. An amount that comes from a rounded MRR is corrected by its price."""
    if not at_price > 0:
        amount = 0.0 if np.isnan(billed) else billed
        return amount, 0.0
    discount = 1 - billed / at_price
    whole_percent = round(discount, 2)
    corrected = at_price * (1 - whole_percent)
    is_only_rounded = abs(billed - corrected) <= 0.2 and abs(discount - whole_percent) < MIN_DISCOUNT
    if is_only_rounded and whole_percent >= 0:
        return corrected, whole_percent
    if discount > MIN_DISCOUNT:
        return billed, discount
    return billed, 0.0


def _money(value: float, code: str, *, exact: bool = False) -> str:
    """Write an amount in the currency's own decimals. An `exact` price keeps any further ones."""
    digits = DIGITS.get(code, DEFAULT_DIGITS)
    while exact and digits < 8 and abs(round(value, digits) - value) > 1e-9:
        digits += 1
    sign = shown_as(code)
    text = f"{abs(value):,.{digits}f}"
    minus = "−" if value < 0 else ""
    return f"{minus}{text}\u00a0{sign}" if sign.isalpha() else f"{minus}{sign}{text}"


def _interval_in_words(months: float) -> str:
    """Write a billing interval in words, such as “a quarter”."""
    if np.isnan(months):
        return ""
    if months in _SPANS:
        return _SPANS[int(months)]
    if abs(months - 12 / 52) < 0.01:
        return "a week"
    if months % 12 == 0:
        return f"for {months / 12:g} years"
    return f"for {months:.3g} months"


def _paragraphs(text: str, values: dict[str, str]) -> list[str]:
    """Split the text into paragraphs, and fill in its placeholders.

    Placeholders are filled in one pass, so one inside a customer's name stays as it is.
    """

    def filled(placeholder: re.Match[str]) -> str:
        return values.get(placeholder[1], placeholder[0])

    between_blank_lines = re.split(r"\n\s*\n", text.replace("{prices}", ""))
    paragraphs = [paragraph.strip() for paragraph in between_blank_lines]
    return [_PLACEHOLDER.sub(filled, paragraph) for paragraph in paragraphs if paragraph]
