"""Dates as people and programs write them. Whether the day or the month comes first is decided by the whole column."""

import calendar
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow.compute as pc

from ...base import progress
from ...base.arrays import Dates, Mask, Vector
from ...base.columns import cells
from ...base.columns.cells import Column
from ...networks.contracts import DAY_FIRST, MONTH_FIRST, NO_DATE

FIRST_YEAR = 1950
LAST_YEAR = 2199

# In English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
# A time of day and all that follows it, as in “, 14:30”, “ at 2:30 pm” or “T14:30:00Z”.
_TIME = r"(?i)(?:,? (?:at )?|T)\d\d?:\d\d.*"
_CLOCK = r"(?i)[ T](?P<hour>\d\d?):(?P<minute>\d\d)[\d:.]*[\s\pZ]?(?:(?P<half>[ap])\.?m\b)?"
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR = r"(?P<year>\d{4})"
_SHORT_YEAR = r"'?(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_MONTH = r"(?P<month>\d\d?)"
_NAME = r"(?P<name>[a-z]{3,9})"
_MARK = r" ?[-/. 年月년월] ?"
_GAP = r"(?:[\s,._/-]|\bof\b|\bde\b)*"
# The first that matches is used. `one` and `two` are a day and a month in an order that the column must show.
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}{_MARK}{_MONTH}{_MARK}{_DAY}[.日일]?",  # 2027-03-01
        rf"(?P<one>\d\d?)(?P<mark>{_MARK})(?P<two>\d\d?){_MARK}{_SHORT_YEAR}",  # 01/03/27
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)",  # 20270301
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_SHORT_YEAR}",  # 1st of March 2027
        rf"{_NAME}{_GAP}{_DAY}[\s,./-]+{_SHORT_YEAR}",  # March 1, 2027
        rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}",  # 2027 Mar 1
        rf"{_NAME}{_GAP}{_SHORT_YEAR}",  # Mar-27
        rf"{_YEAR}{_GAP}{_NAME}",  # 2027 March
        rf"{_YEAR}(?:[-/._ 年]m?|m){_MONTH}月?",  # 2027-03 or 2027M03
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)",  # 202703
        rf"{_MONTH}[-/.]{_YEAR}",  # 03/2027
    )
]
# A spreadsheet's day numbers, and Unix times in seconds and in milliseconds: the form, day 0, and units a day.
_COUNTS = (
    (r"^[2-9]\d{4}(?:\.\d+)?$", "1899-12-30", 1),
    (r"^[1-6]\d{9}(?:\.\d+)?$", "1970-01-01", 86_400),
    (r"^[1-6]\d{12}$", "1970-01-01", 86_400_000),
)


@dataclass(frozen=True, eq=False)
class DateColumn:
    """Each cell as a date, read with the day first and with the month first. Most forms read the same both ways.

    A cell that is `filled` and has neither is broken. `dotted` marks cells like 01.02.2027.
    """

    day_first: Dates
    month_first: Dates
    filled: Mask
    dotted: Mask

    def read(self, order: str | None) -> Dates:
        """Return the dates in this order of day and month. With none, the day comes first."""
        return self.month_first if order == MONTH_FIRST else self.day_first

    @property
    def is_date(self) -> Mask:
        """The cells that are a date in either order."""
        return ~np.isnat(self.day_first) | ~np.isnat(self.month_first)

    @property
    def ambiguous(self) -> Mask:
        """The cells that are a date either way, and not the same one."""
        is_both = ~np.isnat(self.day_first) & ~np.isnat(self.month_first)
        return is_both & (self.day_first != self.month_first)


def parse(column: Column, *, month_ends: bool = False) -> DateColumn:
    """Read a column of dates.

    A month without a day stands for its first, or with `month_ends` for its last. Times of day are dropped.
    """
    encoded = pc.dictionary_encode(without_times(column).combine_chunks())
    texts = cells.joined([cells.column([]), cells.column(encoded.dictionary)])
    filled = ~cells.among(texts, cells.NO_VALUE)
    day_first = _serial_dates(texts)
    month_first = day_first.copy()
    dotted = np.zeros(len(texts), bool)
    written = np.flatnonzero(filled & np.isnat(day_first))
    for position, text in zip(written, texts.take(written).to_pylist(), strict=True):
        progress.check_time()
        if parts := _parts(text):
            day_first[position] = _date(parts, "one", "two", month_ends)
            month_first[position] = _date(parts, "two", "one", month_ends)
            dotted[position] = "." in parts.get("mark", "")
    rows = encoded.indices.to_numpy()
    return DateColumn(day_first[rows], month_first[rows], filled[rows], dotted[rows])


def minutes_into_day(column: Column) -> Vector:
    """Return each cell's time of day in minutes, or NaN if it states none. A spreadsheet's whole day states none."""
    encoded = pc.dictionary_encode(column.combine_chunks())
    column = cells.column(encoded.dictionary)
    minutes = np.full(len(column), np.nan)
    if not cells.lacks(column, ":"):
        clock = pc.extract_regex(column, _CLOCK)
        hour, minute = (pc.cast(pc.struct_field(clock, part), "float64").to_numpy() for part in ("hour", "minute"))
        half = pc.fill_null(pc.utf8_lower(pc.struct_field(clock, "half")), "")
        hour = np.where(cells.filled(half), hour % 12 + 12 * cells.mask(pc.equal(half, "p")), hour)
        minutes = 60 * hour + minute
    for form, _, a_day in _COUNTS:
        fits = cells.matching(column, form)
        parts = pc.cast(column.filter(fits), "float64").to_numpy() % a_day / a_day
        minutes[fits] = np.where((parts > 0) | (a_day > 1), np.floor(np.round(parts * 24 * 60, 2)), np.nan)
    return minutes[encoded.indices.to_numpy()]


def without_times(column: Column) -> Column:
    """Return the cells without their times of day."""
    return column if cells.lacks(column, ":") else pc.replace_substring_regex(column, _TIME, "")


def is_written_date(text: str) -> bool:
    """Return whether one text names a day or a month. A bare count of days does not."""
    parts = _parts(text)
    if parts is None:
        return False
    return not np.isnat(_date(parts, "one", "two", False)) or not np.isnat(_date(parts, "two", "one", False))


def full_year(digits: str) -> int:
    """Return a year in full. Two digits stand for 1980 to 2079."""
    year = int(digits)
    if year >= 100:
        return year
    if year < 80:
        return 2000 + year
    return 1900 + year


def shown_order(columns: Iterable[DateColumn]) -> str | None:
    """Return the order that most cells prove by a number above 12.

    Failing that, dates with points have the day first.
    """
    only_day_first = 0
    only_month_first = 0
    all_dotted = True
    for column in columns:
        only_day_first += int((column.is_date & np.isnat(column.month_first)).sum())
        only_month_first += int((column.is_date & np.isnat(column.day_first)).sum())
        all_dotted &= bool(column.dotted[column.ambiguous].all())
    if only_month_first > only_day_first:
        return MONTH_FIRST
    if only_day_first or all_dotted:
        return DAY_FIRST
    return None


def billing_order(columns: Sequence[DateColumn]) -> str | None:
    """Return the order of day and month in bills' dates.

    Where no cell proves it, bills that fall on the first of a month, or on one day of regular months, show it.
    """
    if order := shown_order(columns):
        return order
    for order in (DAY_FIRST, MONTH_FIRST):
        days = np.unique(np.concatenate([column.read(order)[column.is_date] for column in columns]))
        months = days.astype("datetime64[M]")
        days_into_month = np.unique(days - months).astype(int).tolist()
        are_firsts = len(days) > 1 and days_into_month == [0]
        is_evenly_spaced = len(days) > 2 and len(np.unique(np.diff(months))) == 1
        if are_firsts or (len(days_into_month) == 1 and is_evenly_spaced):
            return order
    return None


def _serial_dates(texts: Column) -> Dates:
    days = np.full(len(texts), NO_DATE)
    for form, day_zero, a_day in _COUNTS:
        fits = cells.matching(texts, form)
        counts = pc.cast(texts.filter(fits), "float64").to_numpy()
        days[fits] = np.datetime64(day_zero) + (counts // a_day).astype(int)
    return days


def _parts(text: str) -> dict[str, str] | None:
    letters = unicodedata.normalize("NFKD", text[:60].casefold())
    plain = unicodedata.normalize("NFC", "".join(letter for letter in letters if not unicodedata.combining(letter)))
    plain = _WEEKDAY.sub("", plain)
    for form in _FORMS:
        if match := form.fullmatch(plain):
            return match.groupdict()
    return None


def _date(parts: dict[str, str], day_part: str, month_part: str, month_ends: bool) -> np.datetime64:
    year = full_year(parts["year"])
    if "name" in parts:
        month = month_named(parts["name"])
    else:
        month = int(parts.get("month") or parts[month_part])
    if not (FIRST_YEAR <= year <= LAST_YEAR and 1 <= month <= 12):
        return NO_DATE
    last_day = calendar.monthrange(year, month)[1]
    default_day = last_day if month_ends else 1
    day = int(parts.get("day") or parts.get(day_part) or default_day)
    if not 1 <= day <= last_day:
        return NO_DATE
    return np.datetime64(date(year, month, day))


def month_named(start: str) -> int:
    """Return the month whose name begins so, from 1, or 0 if there is not just one."""
    months = []
    for number, names in enumerate(_MONTH_NAMES, 1):
        if any(name.startswith(start) for name in names.split()):
            months.append(number)
    return months[0] if len(months) == 1 else 0
