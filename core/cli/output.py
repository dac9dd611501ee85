"""Results go to standard output; notes and progress go to standard error."""

import argparse
import json
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ..base import words
from ..output.files import writing
from ..output.files.csv_file import to_csv
from ..pricing.plans.plan import Plan
from ..pricing.plans.planning import single_price

if TYPE_CHECKING:
    from ..business.renewals.calendar import Calendar
    from ..business.renewals.sheet import Sheet


def add_output(parser: argparse.ArgumentParser, what: str | None = None) -> None:
    """Add --json, and -o if there is a table to write."""
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    if what:
        parser.add_argument("-o", "--output", type=Path, metavar="FILE", help=f"write {what} as .csv or .xlsx")


def baselines(baseline: Plan) -> dict[str, object]:
    """Return the JSON keys that say what a gain is measured against."""
    single = single_price(baseline.rulebook) if baseline.rulebook.baseline.from_today else baseline
    return {
        "uniform_profit": single.profit,
        "baseline": baseline.rulebook.baseline.key,
        "baseline_profit": baseline.profit,
    }


def beside_profit(plan: Plan, baseline: Plan) -> dict[str, object]:
    """Return the JSON keys for revenue, business kept, leavers and the calendar, where the plan has them."""
    result: dict[str, object] = {}
    if plan.market.fit:
        result |= {"revenue": plan.revenue, "baseline_revenue": baseline.revenue, "kept": plan.kept}
    if plan.market.churn:
        result |= {"leavers": plan.leavers, "baseline_leavers": baseline.leavers}
    if plan.rulebook.timetable:
        months = _calendar(plan)
        result |= {"calendar": records(months.table()), "years": records(pd.DataFrame(months.years))}
    return result


def print_calendar(plan: Plan) -> None:
    """Print the gain by year, if the plan has a start."""
    if not plan.rulebook.timetable:
        return
    months = _calendar(plan)
    print(*filter(None, (months.summary(), months.losing_months())), sep="\n")
    print_table(months.by_year())


def _calendar(plan: Plan) -> "Calendar":
    from ..business.renewals.calendar import calendar  # which a plan with no start does without

    return calendar(plan)


def print_notes(notes: Iterable[str | None]) -> None:
    """Print each note to standard error."""
    for note in filter(None, notes):
        print(f"Note: {note}", file=sys.stderr)


def print_json(result: Mapping[str, object]) -> None:
    """Print one JSON object."""
    print(json.dumps(result, allow_nan=False))


def print_table(table: pd.DataFrame) -> None:
    """Print a table with rounded numbers, and names cut to one line."""

    def cell(value: object) -> str:
        if pd.isna(value):
            return "–"
        if isinstance(value, str):
            return words.quoted(value)[1:-1]  # shortened as in a message, without the quotation marks
        return words.amount(value) if isinstance(value, float) else str(value)

    print(table.map(cell).to_string(index=False))


def records(table: pd.DataFrame) -> list[dict[str, object]]:
    """Return the rows for JSON, with null for a missing value."""
    columns = [_with_nulls(table[name].tolist()) for name in table.columns]
    return [dict(zip(table.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def _with_nulls(values: list[object]) -> list[object]:
    """Return the values with None for NaN and NaT, which are those that differ from themselves."""
    return [None if value != value else value for value in values]


def write_table(path: Path, table: pd.DataFrame, title: str) -> None:
    """Write a table as CSV or as a workbook, by the path's ending."""
    from ..output.files.workbook import to_workbook

    write_by_ending(path, {".csv": lambda: to_csv(table), ".xlsx": lambda: to_workbook({title: table})})


def write_sheet(path: Path, sheet: "Sheet") -> None:
    """Write a billing file or a pilot's sheet as CSV or as a workbook, by the path's ending."""
    from ..output.business.billing_file import sheet_csv, sheet_workbook

    write_by_ending(path, {".csv": lambda: sheet_csv(sheet), ".xlsx": lambda: sheet_workbook(sheet)})


def write_by_ending(path: Path, makers: Mapping[str, Callable[[], bytes]]) -> None:
    """Write what the maker for the path's ending returns, and say so."""
    writing.write_by_ending(path, makers)
    print(f"Wrote {path}", file=sys.stderr)


def write(path: Path, data: bytes) -> None:
    """Write bytes to a file, and say so."""
    write_by_ending(path, {path.suffix.lower(): lambda: data})
