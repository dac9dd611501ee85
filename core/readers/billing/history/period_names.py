"""Periods that are written in words: quarters, years and months, in a cell or in a heading."""

import re

import pyarrow.compute as pc

from ....base.columns import cells, names
from ....base.columns.cells import Column
from ...tables import dates

# A heading has a period in at most so many words, as in “Seats 1 Jan 2025”.
LONGEST_IN_A_HEADING = 3
_YEAR = r"(?:FY ?)?'?(?P<year>(?:19|20)?\d\d)"
_QUARTER = r"Q(?P<quarter>[1-4])"
_QUARTERS = (
    re.compile(rf"(?i){_YEAR}[\s_./,-]*{_QUARTER}"),
    re.compile(rf"(?i){_QUARTER}[\s_./,-]*{_YEAR}"),
)
_WHOLE_YEAR = re.compile(r"(?i)(?:FY ?)?(?P<year>(?:19|20)\d\d)")
_UNIT = "(?:period|month|week|quarter|year|fy|[pmqtw])"
_COUNTED = re.compile(rf"(?i)(?<![^\W_])(?:{_UNIT}[ _]?)?\d{{1,4}}$|^{_UNIT} ?\d{{1,4}}(?![^\W_])")


def quarter_start(text: str) -> str:
    """Return 'Q3 2024' as '2024-07'. Empty if the text is no quarter."""
    for form in _QUARTERS:
        if match := form.fullmatch(text[:100]):
            year = dates.full_year(match["year"])
            month = 3 * int(match["quarter"]) - 2
            return f"{year}-{month:02}"
    return ""


def year_start(text: str) -> str:
    """Return 'FY2024' as '2024-01'. Empty if the text is no year."""
    match = _WHOLE_YEAR.fullmatch(text)
    return f"{match['year']}-01" if match else ""


def month_alone(text: str) -> str:
    """Return 'March' as '03'. Empty if the text is no month."""
    name = names.key(text)
    if len(name) < 3:
        return ""
    month = dates.month_named(name)
    return f"{month:02}" if month else ""


def split_period(heading: str) -> tuple[str, str] | None:
    """Split a heading like 'Seats Jan 2024' into its period and the rest. None if it has no period."""
    heading = heading[:100]
    place = _place_of_period(heading)
    if place is None:
        return None
    start, end = place
    rest = heading[:start] + heading[end:]
    return heading[start:end], rest.strip(" _-:()")


def _place_of_period(heading: str) -> tuple[int, int] | None:
    """Return the start and end of the longest run of words that names a period, or else of a count such as 'P3'."""
    pieces = list(re.finditer(r"[^\W_]+", heading))
    for length in range(min(LONGEST_IN_A_HEADING, len(pieces)), 0, -1):
        for first in range(len(pieces) - length + 1):
            start = pieces[first].start()
            end = pieces[first + length - 1].end()
            if _names_a_period(heading[start:end]):
                return start, end
    counted = _COUNTED.search(heading)
    return counted.span() if counted else None


def _names_a_period(text: str) -> bool:
    return bool(dates.is_written_date(text) or quarter_start(text) or year_start(text) or month_alone(text))


def within_years(years: Column, parts: Column, heading: str) -> Column:
    """Join a year in one column and its quarter, month or period in another into one text."""
    word = names.key(heading)
    numbered = r"^\D{0,8}?0*(\d{1,2})$"
    if "quart" in word or "qtr" in word:
        parts = pc.replace_substring_regex(parts, numbered, r"Q\1")
    elif "period" in word or "week" in word:
        is_quarter = cells.matching(parts, r"(?i)^Q[1-4]$")
        as_periods = pc.replace_substring_regex(parts, numbered, r"P\1")
        parts = pc.if_else(is_quarter, parts, as_periods)
    plain_years = pc.replace_substring_regex(years, r"(?i)^FY ?(\d{4})$", r"\1")
    return pc.binary_join_element_wise(plain_years, parts, " ")
