"""Dates and the names of periods, put in order."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from ... import words
from ...arrays import Indices
from ...errors import InputError
from ..cells.cells import Column
from ..report import Job

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_OTHER_MONTHS = {"mär": 3, "mrz": 3, "mai": 5, "okt": 10, "dez": 12}
_MONTH = (
    rf"(?P<name>(?:{'|'.join([*_MONTHS, *_OTHER_MONTHS])})(?:uary?|ruary?|ch|z|il|e|i|y|ust|t|tember|ober|ember)?)\.?"
)
_YEAR, _SHORT, _GAP = r"(?P<year>(?:19|20)\d\d)", r"'?(?P<year>(?:19|20)?\d\d)", r"[\s_./,-]*"
_TIME = r"(?:[ T]\d\d?:\d\d\S*(?: [AP]M| UTC)?)?"
# The first that matches is used. `one` and `two` are a day and a month in an order that the column must show.
_FORMS = [
    re.compile(rf"(?<![^\W_]){form}(?![^\W_])", re.IGNORECASE)
    for form in (
        rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_TIME}",
        rf"(?P<one>\d\d?)[-/.](?P<two>\d\d?)[-/.]{_SHORT}{_TIME}",
        rf"(?P<day>\d\d?){_GAP}{_MONTH}{_GAP}{_SHORT}{_TIME}",
        rf"{_MONTH} (?P<day>\d\d?),? {_YEAR},?{_TIME}",
        rf"{_MONTH}{_GAP}{_SHORT}",
        rf"{_YEAR}{_GAP}{_MONTH}",
        rf"(?:FY)?{_SHORT}{_GAP}Q(?P<quarter>[1-4])",
        rf"Q(?P<quarter>[1-4]){_GAP}(?:FY)?{_SHORT}",
        rf"{_YEAR}(?P<month>0[1-9]|1[0-2])(?P<day>[0-3]\d)?",
        rf"{_YEAR}(?:[\s_./-]M?|M)(?P<month>0?[1-9]|1[0-2])",
        rf"(?P<month>0?[1-9]|1[0-2])[./-]{_YEAR}",
        rf"(?:FY ?)?{_YEAR}",
        _MONTH,
    )
]
_UNIT = "(?:period|month|week|quarter|year|fy|[pmqtw])"
_COUNTED = re.compile(rf"(?i)(?<![^\W_])(?:{_UNIT}[ _]?)?\d{{1,4}}$|^{_UNIT} ?\d{{1,4}}(?![^\W_])")
MOST_PERIODS = 1000


@dataclass(frozen=True)
class Periods:
    """The periods' names in order, and each row's position among them."""

    names: list[str]
    of_row: Indices


def split_period(heading: str) -> tuple[str, str] | None:
    """'Seats Jan 2024' as its period and the rest."""
    heading = heading[:100]
    found = next(filter(None, (form.search(heading) for form in (*_FORMS, _COUNTED))), None)
    return found and (found[0], (heading[: found.start()] + heading[found.end() :]).strip(" _-:()"))


def read_periods(column: Column, job: Job) -> Periods:
    """Dates that most clients share are periods as they stand. Others are gathered into months."""
    # A time of day would make nearly every row distinct.
    stamps = pc.match_substring(column, ":")
    days = pc.replace_substring_regex(column, r"[ T]\d\d?:\d\d.*", "") if pc.any(stamps).as_py() else column
    encoded = pc.dictionary_encode(days.combine_chunks())
    if len(encoded.dictionary) > 50 * MOST_PERIODS:
        raise _too_many(len(encoded.dictionary))
    texts, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    found = [next(filter(None, (form.fullmatch(text[:100]) for form in _FORMS)), None) for text in texts]
    if all(found):
        labels = _dated([match.groupdict() for match in found if match], job)
        names = sorted(set(labels))
    elif sum(map(bool, found)) > len(texts) / 2 and any(match and len(match.groupdict()) > 1 for match in found):
        raise InputError(f"{words.quoted(texts[found.index(None)])} is not a date like the others. Correct it.")
    else:
        labels, names = texts, _by_number(texts, job)
    if len(names) > MOST_PERIODS:
        raise _too_many(len(names))
    position = {name: index for index, name in enumerate(names)}
    return Periods(names, np.array([position[label] for label in labels], int)[codes])


def _too_many(count: int) -> InputError:
    return InputError(
        f"There are {count:,} periods, past the limit of {MOST_PERIODS:,}. Choose the column of dates or months."
    )


def _by_number(texts: list[str], job: Job) -> list[str]:
    numbers = [
        [int(digits) for digits in re.findall(r"-?\d{1,18}" if text[0] == "-" else r"\d{1,18}", text)] for text in texts
    ]
    if all(numbers):
        return [text for _, text in sorted(zip(numbers, texts, strict=True))]
    job.guess(f"Took the periods in the file's order, from {words.quoted(texts[0])} to {words.quoted(texts[-1])}.")
    return texts


def _dated(parts: list[dict[str, str]], job: Job) -> list[str]:
    day_first = _is_day_first([(int(each["one"]), int(each["two"])) for each in parts if "one" in each], job)
    dates = [_date(each, day_first) for each in parts]
    months = {(year, month) for year, month, _ in dates}
    is_weekly = len(set(dates)) > len(months) and _evenly_spaced(dates)
    unit = job.options.period or (
        "day"
        if is_weekly
        else "quarter"
        if all("quarter" in each for each in parts)
        else "month"
        if any(month for _, month in months)
        else "year"
    )
    labels = [
        {
            "day": f"{year}-{month:02}-{day:02}",
            "month": f"{year}-{month:02}",
            "quarter": f"{year}-Q{(month + 2) // 3}",
            "year": f"{year}",
        }[unit if month else "year"].removeprefix("0-")
        for year, month, day in dates
    ]
    if len(set(labels)) < len(set(dates)):
        job.note(f"Gathered {len(set(dates)):,} dates into {words.count(len(set(labels)), unit)}.")
    return labels


def _evenly_spaced(dates: list[tuple[int, int, int]]) -> bool:
    """Whether these are snapshots, a week or two apart."""
    days = [np.datetime64(f"{year:04}-{max(month, 1):02}", "D") + day for year, month, day in sorted(set(dates))]
    return not (np.diff(days).astype(int) % 7).any()


def _date(parts: dict[str, str], day_first: bool) -> tuple[int, int, int]:
    year = int(parts.get("year") or 0)
    year += (2000 if year < 70 else 1900) * (len(parts.get("year") or "") == 2)
    day, month = int(parts.get("day") or 0), int(parts.get("month") or 0) or 3 * int(parts.get("quarter") or 0)
    if name := (parts.get("name") or "")[:3].lower():
        month = _OTHER_MONTHS.get(name) or _MONTHS.index(name) + 1
    if "one" in parts:
        day, month = (int(parts[side]) for side in (("one", "two") if day_first else ("two", "one")))
    if month > 12 or day > 31:
        raise InputError(f"A date has month {month} and day {day}. Write all dates one way, such as 2025-01-31.")
    return year, month, day


def _is_day_first(pairs: list[tuple[int, int]], job: Job) -> bool:
    """By a number above 12, or else by the one that never changes, as on the first of each month."""
    ones, twos = ({pair[side] for pair in pairs} for side in (0, 1))
    if not pairs or max(ones | twos) > 12:
        return max(ones, default=0) > 12
    if min(len(ones), len(twos)) > 1:
        raise InputError(
            f"A date such as {pairs[-1][0]}/{pairs[-1][1]} could have its day or its month first. Write dates like "
            "2025-01-31."
        )
    job.guess(f"Took dates to have the {'day' if len(ones) == 1 else 'month'} first.")
    return len(ones) == 1
