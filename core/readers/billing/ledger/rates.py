"""Each line's currency, and the rates that bring all to one. Mixed currencies are never added."""

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Mask, Vector
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.columns.currencies import code_of, shown_as
from ....base.errors import InputError
from ....base.hints import with_option
from ...report import Report
from ...tables import numbers
from .figures import MoneyColumn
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


def conversion(lines: Lines, source: MoneyColumn, counted: Mask) -> tuple[Vector | float, str, list[str]]:
    """Return each line's rate, the currency that results, and the codes of those in the file.

    Every currency but one needs a rate. That one, or the one at a rate of 1, is the result's.
    """
    column = currencies_of(lines, source.column)
    if column is None or not len(column):
        return 1.0, source.currency, []
    codes, positions = cells.coded(column, code_of)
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
        is_sign_right = source.currency and code in ("", code_of(source.currency))
        return 1.0, source.currency if is_sign_right else shown_as(code) or source.currency, used
    given = ", ".join(f"{rate:g} for {words.quoted(code)}" for code, rate in rates.items())
    lines.context.note(f"Converted prices at {given}.")
    base = next((code for code in used if rates.get(code, 1) == 1), "")
    return np.array([rates.get(code, 1.0) for code in codes])[positions], shown_as(base), used
