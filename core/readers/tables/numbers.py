"""Numbers as people write them: decimal commas, thousands separators, currency signs and percentages."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...base import words
from ...base.arrays import Mask, Vector
from ...base.columns import cells
from ...base.columns.cells import Column
from ...base.columns.currencies import CODE, CURRENCY
from ...base.errors import InputError
from ...base.hints import with_option
from ..context import ReadContext
from .grid import Places

_GAP = "[ \xa0\u202f\u2009]"
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_PLAIN = rf"^[+-]?(?:\d+\.?\d*|\.\d+){_EXPONENT}$"
# 1234.5, 1,234.5, or in Indian groups 1,23,456.5
_WITH_POINT = rf"^[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:,\d{{2,3}})*,\d{{3}})(?:\.\d*)?|\.\d+){_EXPONENT}$"
# 1234,5 or 1.234,5
_WITH_COMMA = rf"^[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\.\d{{3}})+)(?:,\d+)?|,\d+){_EXPONENT}$"
# 1.234 or 1,234, which is about one or about a thousand
_EITHER_WAY = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
# 1 234,5 or 1'234.5
_IN_SPACED_GROUPS = rf"^[+-]?\d{{1,3}}(?:(?:{_GAP}|['’])\d{{3}})+(?:[.,]\d+)?$"
# (12), −12 or 12-. Just one of the three groups holds the figure.
_NEGATIVE = r"^(?:\((.*)\)|−(.*)|(.*\d)-)$"
# A leading zero or plus, or more digits than a float holds
LOST_AS_A_NUMBER = r"^(?:0\d|\+|\d{16,}$)"
# An id may be like BOB1 or RM2, so letters count as a currency only beside a gap or a fraction.
_AMOUNT = rf"[+−-]?[.,]?\d[\d.,'’\s]{{0,40}}{_EXPONENT}"
_LOOKS_NUMERIC = re.compile(rf"[(+−-]?(?:{CURRENCY})?\s?{_AMOUNT}\s?(?:{CURRENCY}|%)?\)?")
_LOOKS_LIKE_ID = re.compile(rf"(?!USD|EUR|GBP|CHF)(?:{CODE}|RM|Ft|Rp)-?\d+|\d{{1,4}}\.\d\d?\.\d{{1,4}}.*")


def looks_numeric(cell: str) -> bool:
    """Return whether one cell looks like a number. It is a quick test, to tell data from headings."""
    return bool(_LOOKS_NUMERIC.fullmatch(cell)) and not _LOOKS_LIKE_ID.fullmatch(cell)


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column as numbers. `values` is NaN where a cell is empty, and where it is `bad`: not a finite number."""

    values: Vector
    bad: Mask
    currencies: tuple[str, ...] = ()


def parse(texts: Column, places: Places, context: ReadContext, table_mark: str | None = None) -> Numbers:
    """Read a column of numbers. `table_mark` is the decimal mark that other columns of the table show."""
    filled = cells.filled(texts)
    always_point = places.typed and not places.workbook
    if places.stored:  # a fourth decimal leaves no doubt
        is_stored = pc.is_in(texts, pa.array(list(places.stored)))
        texts = pc.if_else(is_stored, pc.binary_join_element_wise(texts, "0", ""), texts)
    try:
        with_nulls = texts if filled.all() else pc.if_else(filled, texts, None)
        values = pc.cast(with_nulls, pa.float64()).to_numpy().copy()
        is_clear = always_point or not _has_three_places(texts) or _is_unambiguous(texts)
        plain = context.options.decimal != "comma" and is_clear
    except pa.ArrowInvalid:
        plain = False
    currencies: tuple[str, ...] = ()
    if not plain:
        values, currencies = _parse_formatted(texts, places, context, table_mark)
    values[~np.isfinite(values)] = np.nan
    return Numbers(values, filled & np.isnan(values), currencies)


def _parse_formatted(
    texts: Column, places: Places, context: ReadContext, table_mark: str | None
) -> tuple[Vector, tuple[str, ...]]:
    """Return the values of cells such as $1,200, 1.2k and 15%, and the currencies among them."""
    has_wide_digits = cells.matching(texts, "[０-９]")
    texts = pc.if_else(has_wide_digits, pc.utf8_normalize(texts, "NFKC"), texts)
    # Accountants write zero as a currency and a dash.
    texts = pc.replace_substring_regex(texts, rf"^({CURRENCY}){_GAP}*[-–—]$", r"\1 0")
    in_thousands = cells.matching(texts, rf"\d{_GAP}?[kK]$")
    in_millions = cells.matching(texts, rf"\d{_GAP}?M$")
    in_percent = cells.matching(texts, "%$")
    scale = np.select([in_thousands, in_millions], [1e3, 1e6], 1)
    unscaled = pc.replace_substring_regex(texts, rf"(\d){_GAP}?[kKM]$", r"\1")
    bare, currencies = _bare_figures(unscaled)
    values = _parse_bare(bare, places, context, table_mark) * scale / np.where(in_percent, 100, 1)
    return values, currencies


def is_bare(texts: Column) -> bool:
    """Return whether there is nothing but digits, points, commas, dashes and slashes."""
    return cells.only_between(texts, ",", "9")


def _has_three_places(texts: Column) -> bool:
    """Return whether a point or comma may stand before just three digits."""
    if is_bare(texts) and cells.lacks(texts, ","):
        for offsets, data in cells.stored(texts):
            fourth_last = data.take(offsets[1:] - 4, mode="clip")
            is_long_enough = np.diff(offsets) > 3
            if (fourth_last[is_long_enough] == ord(".")).any():
                return True
        return False
    return bool(cells.matching(texts, r"[.,]\d{3}(?:\D|$)").any())


def _is_unambiguous(texts: Column) -> bool:
    """Return, for numbers with no comma, whether it is clear that none is in the thousands like 1.234."""
    return _shows_a_point(texts) or not cells.matching(texts, _EITHER_WAY).any()


def _shows_a_point(texts: Column) -> bool:
    """Return whether an early cell of some chunk is like 1.5."""
    top = pa.chunked_array([chunk[:200] for chunk in texts.chunks], pa.string())
    return bool((cells.matching(top, r"^[+-]?\d*\.\d+$") & ~cells.matching(top, _WITH_COMMA)).any())


def signs(texts: Column) -> Column:
    """Return the currency written in each cell, or an empty text."""
    if is_bare(texts):
        return pa.chunked_array([pa.repeat("", len(texts))])
    return pc.fill_null(pc.struct_field(pc.extract_regex(texts, f"(?P<sign>{CURRENCY})"), "sign"), "")


def shown_mark(texts: Column) -> str | None:
    """Return the decimal mark that some cells prove, if they prove just one and another cell could need it."""
    if not _has_three_places(texts):
        return None
    if is_bare(texts) and cells.lacks(texts, ",") and _shows_a_point(texts):
        return "point"
    bare, _ = _bare_figures(texts)
    point = cells.matching(bare, _WITH_POINT)
    comma = cells.matching(bare, _WITH_COMMA)
    proves_point = (point & ~comma).any()
    proves_comma = (comma & ~point).any()
    if proves_point == proves_comma:
        return None
    return "point" if proves_point else "comma"


def plain_numbers(texts: Column) -> Vector | None:
    """Return the column as numbers if nothing is lost by that, as it would be with a postcode like 01234."""
    filled = cells.filled(texts)
    fits = cells.matching(texts, _PLAIN) & ~cells.matching(texts, LOST_AS_A_NUMBER)
    if not filled.any() or (filled & ~fits).any():
        return None
    values = pc.cast(pc.if_else(filled, texts, None), pa.float64()).to_numpy()
    return None if np.isinf(values).any() else values


def _bare_figures(texts: Column) -> tuple[Column, tuple[str, ...]]:
    """Remove everything but sign, digits, points and commas, and list the currencies seen."""
    written = signs(texts)
    texts = pc.replace_substring_regex(texts, f"{_GAP}?(?:{CURRENCY}){_GAP}?|{_GAP}?%$", "", max_replacements=1)
    texts = pc.replace_substring_regex(texts, _NEGATIVE, r"-\1\2\3")
    spaced = cells.matching(texts, _IN_SPACED_GROUPS)
    if spaced.any():
        texts = pc.if_else(spaced, pc.replace_substring_regex(texts, f"{_GAP}|['’]", ""), texts)
    is_figure = cells.matching(texts, r"^[-+\d.,]+$")
    seen = pc.unique(written.filter(cells.filled(written) & is_figure))
    return texts, tuple(seen.to_pylist())


def _parse_bare(texts: Column, places: Places, context: ReadContext, table_mark: str | None) -> Vector:
    point = cells.matching(texts, _WITH_POINT)
    comma = cells.matching(texts, _WITH_COMMA)
    unclear = point & comma & cells.matching(texts, "[.,]")
    if places.typed and not places.workbook:
        comma &= ~(point & cells.matching(texts, r"\."))
        unclear &= comma
    elif context.options.decimal and not places.workbook:
        point = point & (context.options.decimal == "point")
        comma = comma & (context.options.decimal == "comma")
        unclear[:] = False
    if unclear.any():
        proves = (bool((point & ~comma).any()), bool((comma & ~point).any()))
        mark = context.options.decimal or _choose_decimal_mark(texts, unclear, proves, places, context, table_mark)
        point &= ~unclear | (mark == "point")
    comma &= ~point
    context.tally((comma & cells.matching(texts, ",")).sum(), "Read {} with a decimal comma.", "number")
    grouped = (point & cells.matching(texts, ",")) | (comma & cells.matching(texts, r"\."))
    context.tally(grouped.sum(), "Read {} with a thousands separator.", "number")
    from_comma = pc.replace_substring(pc.replace_substring(texts, ".", ""), ",", ".")
    from_point = pc.replace_substring(texts, ",", "")
    clean = pc.if_else(point, from_point, pc.if_else(comma, from_comma, None))
    return pc.cast(clean, pa.float64()).to_numpy().copy()


def _choose_decimal_mark(
    texts: Column,
    unclear: Mask,
    proves: tuple[bool, bool],
    places: Places,
    context: ReadContext,
    table_mark: str | None,
) -> str:
    """Decide whether 1,234 or 1.234 is about one or about a thousand: by other cells, else by the separator."""
    proves_point, proves_comma = proves
    if proves_point != proves_comma:
        return "point" if proves_point else "comma"
    if table_mark and not any(proves):
        return table_mark
    row = cells.first(unclear)
    example = texts[row].as_py()
    marks = {mark for mark in ".," if (unclear & cells.matching(texts, f"[{mark}]")).any()}
    written_mark = example[-4]
    mark = _mark_by_separator(written_mark, places.separator)
    small = example.replace(",", ".")
    large = re.sub("[.,]", "", example)
    if mark is None or any(proves) or len(marks) > 1:
        raise InputError(
            with_option(
                f"{places.at(row).capitalize()}: the number {words.quoted(example)} is ambiguous: it could be {small} "
                f"or {large}. Say whether the decimal mark is a point or a comma",
                context.flag("decimal"),
            ),
            context.remedy("The decimal mark is a point", "decimal", "point"),
            context.remedy("The decimal mark is a comma", "decimal", "comma"),
        )
    decimal_mark = "." if mark == "point" else ","
    meant = small if written_mark == decimal_mark else large
    context.guess(
        with_option(
            f"Took {words.quoted(example)} on {places.at(row)} to mean {meant}. If that is wrong, set the decimal mark",
            context.flag("decimal"),
        )
    )
    return mark


def _mark_by_separator(written_mark: str, separator: str) -> str | None:
    """Return the likely decimal mark of a file with a number like 1.234 or 1,234. Semicolons go with decimal commas."""
    if written_mark == ".":
        return None if separator == ";" else "point"
    return {",": "point", ";": "comma"}.get(separator)
