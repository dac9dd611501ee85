"""What Excel's number format makes of a stored number: a date, a duration or an amount."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from ....base.columns import currencies
from .sheet import Sheet

# Built-in number formats: Western dates, East Asian dates, times, more East Asian dates, and Thai dates.
_DATE_FORMATS = (range(14, 23), range(27, 37), range(45, 48), range(50, 59), range(71, 82))
_BUILT_IN_DURATIONS = (46, 79)  # [h]:mm:ss, and the same in Thai
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]", re.IGNORECASE)


@dataclass(frozen=True)
class Style:
    """What a number format shows: a duration, a date, or an amount in some currency or none."""

    is_duration: bool = False
    is_date: bool = False
    currency: str = ""


PLAIN = Style()


def style_of(number: int, code: str) -> Style:
    """Return the style of a number format. A built-in format has a number and may have no code."""
    if shows_duration(code) or (not code and number in _BUILT_IN_DURATIONS):
        return Style(is_duration=True)
    return Style(is_date=_shows_date(number, code), currency=_shown_currency(code))


def shows_duration(code: str) -> bool:
    """Return whether a number format shows a duration.

    A unit in brackets, as in [h]:mm, keeps counting where a clock would start again.
    """
    return bool(_ELAPSED.search(_LITERAL.sub("", code[:255])))


def put_number(sheet: Sheet, column: int, stored: float | str, style: Style, *, from_1904: bool) -> None:
    """Put a stored number in a sheet's open row, as its style shows it."""
    if style.is_duration:
        sheet.duration(column, float(stored))
    elif style.is_date and (date := _date_text(float(stored), from_1904=from_1904)):
        sheet.text(column, date)
    else:
        sheet.number(column, stored, style.currency)


def _date_text(days: float, *, from_1904: bool) -> str | None:
    """Return a serial number as a date, if it can be one. Workbooks from older Macs count from 1904."""
    with suppress(OverflowError, ValueError):
        start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        return str(start + timedelta(seconds=round(days * 86400))).removesuffix(" 00:00:00")
    return None


def _shows_date(number: int, code: str) -> bool:
    """Return whether a number format has parts of a date and no place for digits, apart from its literal text."""
    if not code:
        return any(number in formats for formats in _DATE_FORMATS)
    code = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].|s[.,]0+', "", code[:255].lower()).partition(";")[0]
    return bool(re.search("[dmyh]", code)) and not re.search("[0#?]", code)


def _shown_currency(code: str) -> str:
    """Return the currency that a number format shows, as [$€-407], in quotes or bare. [$-407] is only a language."""
    return currencies.named_in(re.sub(r'\[\$|["\\]|_.', "", code[:255]))
