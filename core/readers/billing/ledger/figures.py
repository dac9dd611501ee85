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
from .rates import minor_units
from .spans import Span, period_starts, span_of

_THOUSANDS = re.compile(r"(?i)[(\[]\W*(?:[a-z]{3} )?(?:'?000s?|k|in thousands)\W*[)\]]")


@dataclass(frozen=True, eq=False)
class MoneyColumn:
    """A column of money: its figures as `written`, and their `values` once cents or thousands are whole units.

    `scale` turns the one into the other. It differs by line where currencies have different minor units.
    """

    column: str
    written: Vector
    values: Vector
    span: Span | None
    currency: str
    scale: Vector | float


def money_in(lines: Lines, name: str, parsed: Numbers) -> MoneyColumn:
    """Return a column of money in whole units, with its span and currency."""
    heading = lines.heading(name)
    currency = next(iter(parsed.currencies), "") or currencies.named_in(heading)
    scale: Vector | float = 1.0
    values = parsed.values
    if names.has_word(heading, "cents") or lines.options.cents:
        units = minor_units(lines, name, currency)
        scale = 1 / units
        values = values / units
        lines.context.note(f"Read {words.quoted(name)} {_in_minor_units(units)}.")
    elif _THOUSANDS.search(heading):
        scale = 1000.0
        values = values * 1000
        lines.context.note(f"Read {words.quoted(name)} in thousands.")
    return MoneyColumn(name, parsed.values, values, span_of(lines, name), currency, scale)


def _in_minor_units(units: Vector | float) -> str:
    if isinstance(units, np.ndarray):
        return "in each currency's own minor unit, such as a cent or a whole yen"
    if units == 1:
        return "as it stands, as its currency has no cents"
    return f"in {'cents' if units == 100 else 'its minor unit'}, and divided it by {units:,.0f}"


def optional_money(lines: Lines, role: str) -> Vector | None:
    """Return the money in a role's column, such as the tax, with 0 for an empty cell. None without such a column."""
    name = lines.column(role)
    parsed = lines.readable(name) if name else None
    if name is None or parsed is None:
        return None
    return np.nan_to_num(money_in(lines, name, parsed).values)


def ended_discounts(lines: Lines) -> Mask:
    """Return the lines whose discount ended by the day on which their period starts."""
    ends = lines.days("discount_end")
    if ends is None or np.isnat(ends).all():
        return np.zeros(len(lines), bool)
    name = words.quoted(lines.column("discount_end"))
    starts = period_starts(lines)
    if starts is None:
        question = f"Has a discount ended by its {name}? All were taken off. To judge them, choose when periods start"
        lines.suggest_column("service_start", question)
        return np.zeros(len(lines), bool)
    ended = ends <= starts
    lines.context.tally(ended.sum(), f"Took no discount off {{}} whose period starts after its {name}.", "row")
    return ended


def discount_shares(lines: Lines) -> Vector | None:
    """Return each line's discount as a share, which is 0 once it has ended."""
    shares = _written_shares(lines)
    return None if shares is None else np.where(ended_discounts(lines), 0, shares)


def _written_shares(lines: Lines) -> Vector | None:
    """Return the discounts as shares. Numbers above 1 are percentages if the heading or the user says so."""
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
