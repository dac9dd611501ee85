"""What Excel's number format makes of a stored number: a date, a duration or an amount."""

import re
from dataclasses import dataclass

from .sheet import Sheet, date_text, shown_currency, shows_date

_BUILT_IN_DURATIONS = (46, 79)  # [h]:mm:ss, and the same in Thai
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]", re.IGNORECASE)


@dataclass(frozen=True)
class Style:
    is_duration: bool = False
    is_date: bool = False
    currency: str = ""


PLAIN = Style()


def style_of(number: int, code: str) -> Style:
    """A built-in format has a number and may have no code."""
    if shows_duration(code) or (not code and number in _BUILT_IN_DURATIONS):
        return Style(is_duration=True)
    return Style(is_date=shows_date(number, code), currency=shown_currency(code))


def shows_duration(code: str) -> bool:
    """A unit in brackets, as in [h]:mm, keeps counting where a clock would start again."""
    return bool(_ELAPSED.search(_LITERAL.sub("", code[:255])))


def put_number(sheet: Sheet, column: int, stored: float | str, style: Style, *, from_1904: bool) -> None:
    if style.is_duration:
        sheet.duration(column, float(stored))
    elif style.is_date and (date := date_text(float(stored), from_1904=from_1904)):
        sheet.text(column, date)
    else:
        sheet.number(column, stored, style.currency)
