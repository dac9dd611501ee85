"""A column of money as a reading takes it: in whole units of its currency, without tax, and for a known span."""

import re
from dataclasses import dataclass

import numpy as np

from ....base import words
from ....base.arrays import Mask, Vector
from ....base.columns import cells, currencies, names
from ....base.errors import InputError, Remedy
from ....base.hints import with_option
from ...tables.numbers import Numbers
from .lines import Lines
from .spans import Span, span_of

_THOUSANDS = re.compile(r"(?i)[(\[]\W*(?:[a-z]{3} )?(?:'?000s?|k|in thousands)\W*[)\]]")


@dataclass(frozen=True, eq=False)
class MoneyColumn:
    """A column of money: its figures as `written`, and their `values` once cents or thousands are whole units."""

    column: str
    written: Vector
    values: Vector
    span: Span | None
    currency: str
    scale: float


def money_in(lines: Lines, name: str, parsed: Numbers) -> MoneyColumn:
    """Return a column of money in whole units, with its span and currency."""
    heading = lines.heading(name)
    scale = 1.0
    values = parsed.values
    if names.has_word(heading, "cents") or lines.options.cents:
        scale = 0.01
        values = values / 100
        lines.context.note(f"Read {words.quoted(name)} in cents, and divided it by 100.")
    elif _THOUSANDS.search(heading):
        scale = 1000.0
        values = values * 1000
        lines.context.note(f"Read {words.quoted(name)} in thousands.")
    currency = next(iter(parsed.currencies), "") or currencies.named_in(heading)
    return MoneyColumn(name, parsed.values, values, span_of(lines, name), currency, scale)


def optional_money(lines: Lines, role: str) -> Vector | None:
    """Return the money in a role's column, such as the tax, with 0 for an empty cell. None without such a column."""
    name = lines.column(role)
    parsed = lines.readable(name) if name else None
    if name is None or parsed is None:
        return None
    return np.nan_to_num(money_in(lines, name, parsed).values)


def discount_shares(lines: Lines) -> Vector | None:
    """Return each line's discount as a share. Numbers above 1 are percentages if the heading or the user says so."""
    name = lines.column("discount")
    parsed = lines.figures(name) if name else None
    if name is None or parsed is None:
        return None
    discounts = np.abs(np.nan_to_num(parsed.values))
    largest = discounts.max(initial=0)
    has_signs = not cells.lacks(lines.table.columns[name], "%")
    is_percent = names.says_percent(name) or (lines.is_chosen("discount") and largest > 1)
    if largest > (100 if is_percent else 1):
        raise _unclear_discount(lines, name, could_be_percentages=largest <= 100)
    if has_signs or not is_percent:
        return discounts
    if largest >= 1:
        return discounts / 100
    if largest > 0 and not lines.table.places.workbook:
        lines.context.warn(
            f"Took {largest:g} in {words.quoted(name)} to mean {largest:.0%}. If it is {largest:g}%, add % signs."
        )
    return discounts


def _unclear_discount(lines: Lines, name: str, *, could_be_percentages: bool) -> InputError:
    others = tuple((role, column) for role, column in lines.options.client_columns if column != name)
    as_amounts = Remedy("They are amounts, for a whole line", {"client_columns": (*others, ("discount_amount", name))})
    if not could_be_percentages:
        cause = f"Some discounts in {words.quoted(name)} are above 100, so they cannot be percentages."
        message = with_option(
            f"{cause} Correct them, or read them as amounts", "--client-column discount_amount=COLUMN"
        )
        return InputError(message, as_amounts)
    as_percentages = Remedy("They are percentages", {"client_columns": (*others, ("discount", name))})
    return InputError(
        with_option(
            f"The discounts in {words.quoted(name)} could be percentages or amounts. Say which",
            "--client-column discount=COLUMN, or discount_amount=COLUMN",
        ),
        as_percentages,
        as_amounts,
    )


def agree(stated: Vector, expected: Vector, rows: Mask) -> Mask:
    """Return on which of these rows a stated amount is the expected one, but for its rounding."""
    amounts = np.abs(stated[rows])
    rounding = 0.5 if np.all(amounts == np.floor(amounts)) and np.median(amounts) >= 50 else 0.0051
    return np.asarray(np.abs(amounts - np.abs(expected[rows])) <= rounding + 1e-9 * amounts)
