"""Validation of single settings. Browsers enforce widget bounds only loosely, so core checks again."""

import math
import numbers
import re
from collections.abc import Collection
from datetime import date
from typing import Any

from .errors import InputError
from .words import quoted

FIRST_YEAR = 1970
LAST_YEAR = 2199
# Profits are products of prices and usage; inside these sizes they neither overflow nor vanish.
LARGEST = 1e30
SMALLEST = 1e-30


def number(name: str, value: Any, low: float = -LARGEST, high: float = LARGEST) -> None:
    """Require a finite number from low to high."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not abs(value) < math.inf:
        raise InputError(f"{name} must be a finite number, but it is {quoted(value)}. Enter a number.")
    if value < low:
        raise InputError(f"{name} must be at least {low:,.10g}, but it is {value}. Raise it.")
    if value > high:
        raise InputError(f"{name} must be at most {high:,.10g}, but it is {value}. Lower it.")


def positive(name: str, value: float, high: float = LARGEST) -> None:
    """Require a finite number above zero."""
    number(name, value, high=high)
    if value < SMALLEST:
        raise InputError(f"{name} must be above 0, but it is {value:g}. Enter a positive number.")


def whole(name: str, value: object, low: int, high: int = 2**63 - 1) -> None:
    """Require an integer from low to high."""
    if not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, but it is {quoted(value)}.")
    number(name, value, low, high)


def is_day(value: object, first_year: int = FIRST_YEAR, last_year: int = LAST_YEAR) -> bool:
    """Return whether the value is a real day in ISO form, in a year that a contract could run in."""
    if not isinstance(value, str) or not re.fullmatch(r"\d{4}-\d\d-\d\d", value, re.ASCII):
        return False
    try:
        return first_year <= date.fromisoformat(value).year <= last_year
    except ValueError:
        return False


def day(name: str, value: object) -> None:
    """Require a day in ISO form."""
    if not is_day(value):
        raise InputError(
            f"{name} must be a date from 1970 to 2199, but it is {quoted(value)}. Write it like 2027-01-31."
        )


def choice(name: str, value: object, options: Collection[str]) -> None:
    """Require one of a few words."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} cannot be {quoted(value)}. Choose one of: {', '.join(options)}.")
