"""Each line's currency, and the rates that bring all to one. Mixed currencies are never added."""

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices, Mask, Vector
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.columns.currencies import DIGITS, code_of, shown_as
from ....base.errors import InputError
from ....base.hints import with_option
from ...report import Report
from ...tables import numbers
from .lines import Lines


def currencies_of(lines: Lines, source: str) -> Column | None:
    """Return each line's currency, from the currency column or else from the sign in its cell."""
    name = lines.column("currency")
    stated = lines.table.columns[name] if name else None
    amounts = lines.table.columns[source]
    if numbers.is_bare(amounts):
        return stated
    signs = numbers.signs(amounts)
    if stated is None:
        return signs
    if len(set(pc.unique(signs).to_pylist()) - {""}) < 2:
        return stated
    return pc.if_else(cells.filled(stated), stated, signs)


def coded_currencies(lines: Lines, source: str) -> tuple[list[str], Indices] | None:
    """Return the currencies' codes, and each line's position among them. None if no line states one.

    The code of a line that states none is the one that the user gave for those, or else empty.
    """
    column = currencies_of(lines, source)
    if column is None or not len(column):
        return None
    given = code_of(lines.options.empty_currency or "")
    return cells.coded(column, lambda text: given if text.lower() in cells.NO_VALUE else code_of(text))


def minor_units(lines: Lines, source: str, currency: str) -> Vector | float:
    """Return how many of its minor units make one of each line's currency, as one number if that is the same for all.

    `currency` is that of a line that states none.
    """
    codes, positions = coded_currencies(lines, source) or ([""], np.zeros(0, int))
    stated = [code for code in codes if code]
    default = stated[0] if len(stated) == 1 else code_of(currency)
    units = np.array([10.0 ** DIGITS.get(code or default, 2) for code in codes])
    return float(units[0]) if np.all(units == units[0]) else units[positions]


def conversion(lines: Lines, source: str, sign: str, counted: Mask) -> tuple[Vector | float, str, list[str]]:
    """Return each line's rate, the currency that results, and the codes of those in the file.

    Every currency but one needs a rate. That one, or the one at a rate of 1, is the result's. `sign` is the one that
    the `source` column shows.
    """
    coded = coded_currencies(lines, source)
    if coded is None:
        return 1.0, sign, []
    codes, positions = coded
    rows = np.bincount(positions[counted], minlength=len(codes))
    used = [code for code, count in zip(codes, rows, strict=True) if code and count]
    rates = {code_of(code): rate for code, rate in lines.options.rates if code_of(code) in used}
    missing = [code for code in used if code not in rates]
    if len(missing) > 1:
        message = with_option(
            f"The prices are in several currencies: {words.listing(used, len(used), 8)}. Say what one unit of "
            "each is worth in the currency that you want",
            f"--rate {missing[0]}=1.1",
            ", or convert them in the file.",
        )
        with lines.context.knowing(Report(currencies=used)):
            raise InputError(message)
    if not rates:
        code = "".join(used)
        is_sign_right = sign and code in ("", code_of(sign))
        return 1.0, sign if is_sign_right else shown_as(code) or sign, used
    if len(used) > 1 and codes[0] == "" and rows[0]:
        lines.context.warn(f"Did not convert {words.count(int(rows[0]), 'row')} with no currency.")
    given = ", ".join(f"{rate:g} for {words.quoted(code)}" for code, rate in rates.items())
    lines.context.note(f"Converted prices at {given}.")
    base = next((code for code in used if rates.get(code, 1) == 1), "")
    return np.array([rates.get(code, 1.0) for code in codes])[positions], shown_as(base), used
