"""Each line's term, in whole months or in days."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices, Mask
from ....base.columns import cells, names
from ....base.columns.vocabulary import PERIOD_UNITS
from ....base.errors import InputError
from ....networks.contracts import MAX_TERM, NO_DATE, CellError, Renewals
from ...raw import RawClients
from ..ledger import spans
from ..ledger.intervals import DAYS, MONTHS, interval_of, unit_in_heading
from ..ledger.lines import Lines
from ..ledger.questions import interval_question
from .cell_errors import broken_cells

SAMPLE_ROWS = 2000
# A larger number is not taken for months unless something says so.
MAX_BARE_MONTHS = 120
_UNIT_WORDS = {"unit", "units", "uom", "type", "period", "einheit", "unite"}


def term_of(cell: str, heading: str, unit: str = "month") -> tuple[int, int]:
    """Return a term as whole months and as days, of which one is 0. Both are if the cell holds no term.

    A term of no length renews every month.
    """
    if cell == "0":
        return 1, 0
    count, period = interval_of(cell, heading, unit)
    length = count * (DAYS.get(period) or MONTHS.get(period, np.nan))
    if cell.startswith("-") or length % 1 != 0 or count * MONTHS[period] > MAX_TERM:
        return 0, 0
    return (0, int(length)) if period in DAYS else (int(length), 0)


def unit_column(table: RawClients, term: str) -> str:
    """Return the column that gives the unit of a column of terms, as Term Period Type does for Term, or ''."""
    if not term or unit_in_heading(term):
        return ""
    headings = list(table.columns)
    stem = set(names.tokens(term))
    following = headings[headings.index(term) + 1 :][:1]
    named = []
    for name in headings:
        own = set(names.tokens(name)) - _UNIT_WORDS
        is_named_so = own <= stem if own else name in following
        if name != term and (is_named_so or names.key(name).startswith(names.key(term))):
            named.append(name)
    named.sort(key=lambda name: -len(stem.intersection(names.tokens(name))))
    named += names.named_for("term_unit", headings)
    return next((name for name in named if _holds_units(table, name)), "")


def _holds_units(table: RawClients, name: str) -> bool:
    texts = pc.unique(table.columns[name][:SAMPLE_ROWS]).to_pylist()
    return any(names.key(text) in PERIOD_UNITS for text in texts)


def read_terms(lines: Lines, columns: dict[str, str], live: Mask) -> tuple[Renewals, CellError | None]:
    """Return each line's term, with no date yet, and the first reason why a line that counts has none."""
    undated = Renewals.on(np.full(len(lines), NO_DATE))
    name = columns.get("term")
    if name is None:
        return undated, None
    months, days = _stated_terms(lines, name, columns.get("term_unit")).T
    fault = None
    if name == lines.column("interval"):
        values, unknown = spans.unknown_intervals(lines, live)
        if values and not lines.options.skip_broken:
            fault = CellError(interval_question(lines, values, unknown))
        counts = np.round(spans.interval_counts(lines)).clip(1, MAX_TERM).astype(int)
        months = np.minimum(months * counts, MAX_TERM)
        days = np.minimum(days * counts, 31 * MAX_TERM)
    else:
        broken = live & (months + days == 0) & ~cells.among(lines.table.columns[name], cells.NO_VALUE)
        fault = broken_cells(lines.table, name, broken, "a term of whole months or days", "12, 3 years or 90 days")
    return Renewals(undated.date, months, days, undated.day_of_month), fault


def with_period_lengths(terms: Renewals, lines: Lines) -> Renewals:
    """Return the terms, with the months of its billing period for a line that states none."""
    if terms.has_term.all():
        return terms
    try:
        span = spans.dated_span(lines)
    except InputError:  # the dates have an error of their own
        return terms
    if span is None:
        return terms
    is_used = ~terms.has_term & (span.months % 1 == 0) & (span.months <= MAX_TERM)
    return replace(terms, months=np.where(is_used, span.months, terms.months).astype(int))


def _stated_terms(lines: Lines, name: str, unit_name: str | None) -> Indices:
    """Return a row of months and days for each line."""
    table = lines.table
    groups = lines.groups(name)
    if unit_name:
        groups = groups.split_by(lines.groups(unit_name))
    distinct = lines.intervals(name)
    texts = [distinct[code] for code in lines.groups(name).of_row[groups.first_row]]
    units = table.columns[unit_name].take(groups.first_row).to_pylist() if unit_name else [""] * len(texts)
    heading = lines.heading(name)
    is_open = not unit_in_heading(heading) and not unit_name
    usual = "day" if is_open and "365" in texts else "month"
    if usual == "day":
        lines.context.guess(f"Took the terms in {words.quoted(name)} to be in days, as one is 365.")
    terms = []
    for text, unit in zip(texts, units, strict=True):
        months, days = term_of(text, heading, PERIOD_UNITS.get(names.key(unit), "") if unit else usual)
        is_doubtful = months > MAX_BARE_MONTHS and text.isdigit() and not unit and not unit_in_heading(heading)
        terms.append((0, 0) if is_doubtful else (months, days))
    return np.array(terms, int).reshape(-1, 2)[groups.of_row]
