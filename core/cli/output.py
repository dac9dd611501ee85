"""Results go to standard output; notes and progress go to standard error."""

import argparse
import codecs
import io
import json
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import pandas as pd

from .. import words
from ..errors import InputError
from ..exports.csv_file import to_csv
from ..exports.workbook import to_workbook
from ..pricing.plan import Plan
from ..pricing.planning import single_price

_SPELT = {"α": "alpha", "β": "beta", "γ": "gamma", "ε": "epsilon", "λ": "lambda", "μ": "mu", "ρ": "rho", "σ": "sigma"}
_SPELT |= {"−": "-", "“": '"', "”": '"', "–": "-", "…": "...", "±": "+/-", "×": "x", "÷": "/"}


def spell_out_symbols() -> None:
    """For a console or pipe that is not Unicode, as on Windows. Other letters that it lacks are escaped."""

    def spelt(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        letter = error.object[error.start]
        return _SPELT.get(letter) or letter.encode("ascii", "backslashreplace").decode(), error.start + 1

    codecs.register_error("spelt", spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelt")


def add_output(parser: argparse.ArgumentParser, what: str | None = None) -> None:
    """--json, and -o if there is a table to write."""
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    if what:
        parser.add_argument("-o", "--output", type=Path, metavar="FILE", help=f"write {what} as .csv or .xlsx")


def baselines(baseline: Plan) -> dict[str, object]:
    """The JSON keys that say what a gain is measured against."""
    single = single_price(baseline.book) if baseline.book.baseline.from_today else baseline
    return {"uniform_profit": single.profit, "baseline": baseline.book.baseline.key, "baseline_profit": baseline.profit}


def print_notes(notes: Iterable[str | None]) -> None:
    for note in filter(None, notes):
        print(f"Note: {note}", file=sys.stderr)


def print_json(result: Mapping[str, object]) -> None:
    print(json.dumps(result, allow_nan=False))


def print_table(table: pd.DataFrame) -> None:
    """With rounded numbers, and names cut to one line."""

    def cell(value: object) -> str:
        if pd.isna(value):
            return "–"
        if isinstance(value, str):
            return words.quoted(value)[1:-1]
        return words.amount(value) if isinstance(value, float) else str(value)

    print(table.map(cell).to_string(index=False))


def records(table: pd.DataFrame) -> list[dict[str, object]]:
    """Rows for JSON, with null for a missing value."""
    columns = [[None if value != value else value for value in table[name].tolist()] for name in table.columns]
    return [dict(zip(table.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def write_table(path: Path, table: pd.DataFrame, title: str) -> None:
    """As CSV or as a workbook, by the path's ending."""
    write_by_ending(path, {".csv": lambda: to_csv(table), ".xlsx": lambda: to_workbook({title: table})})


def write_by_ending(path: Path, makers: Mapping[str, Callable[[], bytes]]) -> None:
    """Write what the maker for the path's ending returns."""
    if path.suffix.lower() not in makers:
        raise InputError(f"Cannot tell what to write to {path}. End its name with {' or '.join(makers)}.")
    write(path, makers[path.suffix.lower()]())


def write(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error
    print(f"Wrote {path}", file=sys.stderr)


class Meter:
    """One line of progress on a terminal, once work has taken a second. Anything printed next overwrites it."""

    def __enter__(self) -> "Meter":
        self._due = time.monotonic() + 1
        return self

    def show(self, fraction: float, activity: str) -> None:
        if sys.stderr.isatty() and time.monotonic() > self._due:
            self._due = time.monotonic() + 0.2
            print(f"\x1b[K{activity}: {fraction:.0%}", end="\r", file=sys.stderr, flush=True)

    def __exit__(self, *_: object) -> None:
        if sys.stderr.isatty():
            print("\x1b[K", end="", file=sys.stderr, flush=True)
