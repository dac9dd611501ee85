"""Numbers and names as they appear in sentences."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import islice

MAX_NAME_LENGTH = 60


def count(number: int, noun: str, plural: str = "") -> str:
    """Format a number with its noun: '1 tie', '1,200 ties'."""
    if number == 1:
        return f"{number:,} {noun}"
    return f"{number:,} {plural or noun + 's'}"


def amount(value: float, currency: str = "") -> str:
    """Format a figure to about four digits, never in scientific notation unless it is tiny."""
    size = abs(value) * (1 + 1e-12)  # halves round up, as they do in the browser's tables
    if size >= 1000 or size == 0 or isinstance(value, int):
        text = f"{size:,.0f}"
    elif size >= 10 or (currency and (size >= 1 or round(value, 2) == value)):
        text = f"{size:.2f}"
    elif size >= 0.1:
        text = f"{size:.3f}"
    else:
        text = f"{size:.3g}"
    sign = "−" if value < 0 else ""
    if currency.isalpha():
        return f"{sign}{text} {currency}"
    return f"{sign}{currency}{text}"


def expected(number: float) -> str:
    """Format an expected count. It avoids three decimals, which would make 6.000 look like thousands."""
    return f"{number:,.2f}" if 1 <= number < 1000 else amount(number)


def percent(share: float, *, signed: bool = False, digits: int = 1) -> str:
    """Format a share as a percentage, with a second decimal where one would hide it."""
    size = round(abs(share) * 100, 9)
    if round(size, 2) == 0:
        return "0%"
    decimals = 2 if round(size, 2) < 1 else digits
    text = f"{size:,.{decimals}f}%"
    if share < 0:
        return f"−{text}"
    return f"+{text}" if signed else text


def change(share: float) -> str:
    """Format an announced change, with no more decimals than it has: '+8%', '−0.54%'."""
    if round(share, 4) == 0:
        return "0%"
    return f"{round(share * 100, 2):+g}%".replace("-", "−")


def day(value: object) -> str:
    """Format a date, or its ISO text, as '1 February 2027'."""
    when = date.fromisoformat(str(value))
    return f"{when.day} {when:%B %Y}"


def month(value: object) -> str:
    """Format a text like 2027-02 as 'February 2027'."""
    return f"{date.fromisoformat(f'{value}-01'):%B %Y}"


def leavers(number: float) -> str:
    """Format an expected number of customers, to one decimal while that still says something."""
    return f"{number:,.0f}" if number >= 1000 else f"{number:.1f}"


def shortened(name: str, max_length: int = MAX_NAME_LENGTH) -> str:
    """Cut the middle out of a long name. The end of a network's name tells its version, and whether it was edited."""
    if len(name) <= max_length:
        return name
    half = (max_length - 1) // 2
    return f"{name[:half]}…{name[-half:]}"


def quoted(name: object) -> str:
    """Put a user's text in quotation marks, on one line and cut to a readable length."""
    text = " ".join(str(name)[: 4 * MAX_NAME_LENGTH].split())
    text = "".join(letter if letter.isprintable() else "\ufffd" for letter in text)
    if len(text) > MAX_NAME_LENGTH:
        text = text[: MAX_NAME_LENGTH - 1] + "…"
    return f"“{text}”"


def listing(names: Iterable[object], total: int, at_most: int = 3) -> str:
    """List the first few names and count the rest: '“A”, “B”, “C” and 4 more'."""
    shown = [quoted(name) for name in islice(names, at_most)]
    if total > len(shown):
        shown.append(f"{total - len(shown):,} more")
    return joined(shown)


def joined(parts: Sequence[str]) -> str:
    """Join parts as a sentence does: 'A, B and C'."""
    if not parts:
        return ""
    all_but_last = ", ".join(parts[:-1])
    return " and ".join(filter(None, [all_but_last, parts[-1]]))


def per(period: str | None) -> str:
    """Return the period as it follows an amount (' a month'), or nothing if it is not known."""
    return f" a {period}" if period else ""


def titled(name: str, unit: str) -> str:
    """Return a name with its unit, 'Profit ($)', or just 'Profit' if there is no unit."""
    return f"{name} ({unit})" if unit else name


def round_down(value: float, digits: int = 2) -> float:
    """Return the largest number with so many significant digits that does not exceed a positive value."""
    unit = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    return float(f"{math.floor(value / unit + 1e-9) * unit:.{digits}g}")
