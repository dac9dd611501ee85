"""Dates and the names of periods, put in order."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from ... import words
from ...arrays import Dates, Indices
from ...errors import InputError, Remedy
from ..cells import cells, dates, names
from ..cells.cells import Column
from ..options import DATE_ORDERS
from ..report import Job

MOST_PERIODS = 1000
# A heading has a period in at most so many words, as in “Seats 1 Jan 2025”.
LONGEST_IN_A_HEADING = 3
_YEAR = r"(?:FY ?)?'?(?P<year>(?:19|20)?\d\d)"
_QUARTER = r"Q(?P<quarter>[1-4])"
_QUARTERS = [
    re.compile(form, re.IGNORECASE) for form in (rf"{_YEAR}[\s_./,-]*{_QUARTER}", rf"{_QUARTER}[\s_./,-]*{_YEAR}")
]
_WHOLE_YEAR = re.compile(r"(?i)(?:FY ?)?(?P<year>(?:19|20)\d\d)")
_UNIT = "(?:period|month|week|quarter|year|fy|[pmqtw])"
_COUNTED = re.compile(rf"(?i)(?<![^\W_])(?:{_UNIT}[ _]?)?\d{{1,4}}$|^{_UNIT} ?\d{{1,4}}(?![^\W_])")


@dataclass(frozen=True)
class Periods:
    """The periods' names in order, and each row's position among them."""

    names: list[str]
    of_row: Indices


def split_period(heading: str) -> tuple[str, str] | None:
    """'Seats Jan 2024' as its period and the rest. The longest run of words that names a period is taken."""
    heading = heading[:100]
    pieces = [found.span() for found in re.finditer(r"[^\W_]+", heading)]
    runs = [
        (pieces[first][0], pieces[first + length - 1][1])
        for length in range(min(LONGEST_IN_A_HEADING, len(pieces)), 0, -1)
        for first in range(len(pieces) - length + 1)
    ]
    found = next((run for run in runs if _names_a_period(heading[run[0] : run[1]])), None)
    if found is None and (counted := _COUNTED.search(heading)):
        found = counted.span()
    if found is None:
        return None
    start, end = found
    return heading[start:end], (heading[:start] + heading[end:]).strip(" _-:()")


def _names_a_period(text: str) -> bool:
    return bool(dates.is_written_date(text) or _quarter(text) or _WHOLE_YEAR.fullmatch(text) or _month_alone(text))


def within_years(years: Column, parts: Column, heading: str) -> Column:
    """A year in one column and its quarter, month or period in another, as one text."""
    word = names.key(heading)
    numbered = r"^\D{0,8}?0*(\d{1,2})$"
    if "quart" in word or "qtr" in word:
        parts = pc.replace_substring_regex(parts, numbered, r"Q\1")
    elif "period" in word or "week" in word:
        is_quarter = cells.matching(parts, r"(?i)^Q[1-4]$")
        parts = pc.if_else(is_quarter, parts, pc.replace_substring_regex(parts, numbered, r"P\1"))
    return pc.binary_join_element_wise(pc.replace_substring_regex(years, r"(?i)^FY ?(\d{4})$", r"\1"), parts, " ")


def read_periods(column: Column, job: Job) -> Periods:
    """Dates that most clients share are periods as they stand. Others are gathered into months."""
    encoded = pc.dictionary_encode(dates.without_times(column).combine_chunks())
    distinct = cells.column(encoded.dictionary)
    parsed = dates.parse(distinct)
    if not parsed.is_date.all() and len(distinct) > 50 * MOST_PERIODS:
        raise _too_many(len(distinct))
    if parsed.is_date.all():
        labels = _dated(_in_their_order(parsed, distinct, job), job)
        ordered = sorted(set(labels))
    elif parsed.is_date.mean() > 0.5:
        stranger = words.quoted(distinct[cells.first(~parsed.is_date)].as_py())
        raise InputError(f"{stranger} is not a date like the others. Correct it.")
    else:
        labels, ordered = _named(distinct.to_pylist(), job)
    if len(ordered) > MOST_PERIODS:
        raise _too_many(len(ordered))
    position = {name: index for index, name in enumerate(ordered)}
    return Periods(ordered, np.array([position[label] for label in labels], int)[encoded.indices.to_numpy()])


def _too_many(count: int) -> InputError:
    return InputError(
        f"There are {count:,} periods, past the limit of {MOST_PERIODS:,}. Choose the column of dates or months."
    )


def _in_their_order(parsed: dates.DateColumn, texts: Column, job: Job) -> Dates:
    order = job.options.dates or dates.billing_order([parsed])
    if order is None and parsed.ambiguous.any():
        example = words.quoted(texts[cells.first(parsed.ambiguous)].as_py())
        raise InputError(
            f"A date such as {example} could have its day or its month first. Say which (--dates day-first).",
            *(Remedy(label, {"dates": each}) for each, label in DATE_ORDERS.items()),
        )
    days = parsed.read(order)
    if np.isnat(days).any():
        stranger = words.quoted(texts[cells.first(np.isnat(days))].as_py())
        raise InputError(f"{stranger} has its day and month the other way round. Write all dates one way.")
    return days


def _dated(days: Dates, job: Job) -> list[str]:
    distinct = np.unique(days)
    months = days.astype("datetime64[M]")
    are_weekly = len(distinct) > len(np.unique(months)) and not (np.diff(distinct).astype(int) % 7).any()
    unit = job.options.period or ("day" if are_weekly else "month")
    if unit == "quarter":
        labels = [f"{month.year}-Q{(month.month + 2) // 3}" for month in months.tolist()]
    else:
        labels = days.astype(f"datetime64[{unit[0].upper()}]").astype(str).tolist()
    if len(set(labels)) < len(distinct):
        job.note(f"Gathered {len(distinct):,} dates into {words.count(len(set(labels)), unit)}.")
    return labels


def _named(texts: list[str], job: Job) -> tuple[list[str], list[str]]:
    """Each text's period, and all periods in order, where they are quarters, years, months with no year or counted."""
    for read in (_quarter, _year, _month_alone):
        labels = [read(text) for text in texts]
        if all(labels):
            if read is _quarter and job.options.period == "year":
                labels = [label[:4] for label in labels]
            return labels, sorted(set(labels))
    numbers = [_numbers_in(text) for text in texts]
    if all(numbers):
        return texts, [text for _, text in sorted(zip(numbers, texts, strict=True))]
    job.guess(f"Took the periods in the file's order, from {words.quoted(texts[0])} to {words.quoted(texts[-1])}.")
    return texts, texts


def _quarter(text: str) -> str:
    for form in _QUARTERS:
        if found := form.fullmatch(text[:100]):
            return f"{dates.full_year(found['year'])}-Q{found['quarter']}"
    return ""


def _year(text: str) -> str:
    found = _WHOLE_YEAR.fullmatch(text)
    return found["year"] if found else ""


def _month_alone(text: str) -> str:
    name = names.key(text)
    month = dates.month_named(name) if len(name) >= 3 else 0
    return f"{month:02}" if month else ""


def _numbers_in(text: str) -> list[int]:
    form = r"-?\d{1,18}" if text.startswith("-") else r"\d{1,18}"
    return [int(digits) for digits in re.findall(form, text)]
