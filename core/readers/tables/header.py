"""The search for a table's header, which may be below title rows, inside a comment, or missing."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base import words
from ...base.columns import cells, names
from ...base.columns.cells import Column
from ...base.errors import InputError
from ..context import ReadContext
from ..report import PREVIEW_COLUMNS, PREVIEW_ROWS, Layout
from .grid import Grid
from .numbers import looks_numeric
from .relations import are_relations, may_head_relations, sense, sounds_one_way

SEARCHED_ROWS = 40
SEARCHED_TITLES = 12
SAMPLED_COLUMNS = 200
MAX_NAMED_COLUMNS = 2000
_DAY = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d? [A-Z][a-z]{2} \d{4}")
_PROVIDER_HEADINGS = {
    f"{kind}{noun}" for kind in ("", "critical", "key") for noun in ("thirdparty", "vendor", "supplier", "provider")
}
Recogniser = Callable[[list[str]], int]


@dataclass(frozen=True, eq=False)
class Table:
    """Data rows with a distinct name for each column. `header` is the header as written, if there is one."""

    names: list[str]
    body: Grid
    header: list[str] | None
    header_row: int = 0

    @property
    def layout(self) -> Layout:
        """Where its header is, what it names, and the first cells below it."""
        preview = {
            name: [row[index][:200] for row in self.body.head[:PREVIEW_ROWS]]
            for index, name in enumerate(self.names[:PREVIEW_COLUMNS])
        }
        return Layout(header_row=self.header_row, columns=self.names, preview=preview)

    @property
    def columns(self) -> dict[str, Column]:
        """Each column under its name."""
        return dict(zip(self.names, self.body.columns, strict=True))

    @cached_property
    def samples(self) -> dict[str, str]:
        """The first filled cell of each of the first columns."""
        return {name: "".join(self.sample(index)[:1]) for index, name in enumerate(self.names[:SAMPLED_COLUMNS])}

    def sample(self, index: int) -> list[str]:
        """Return the first filled cells of a column."""
        top = [row[index] for row in self.body.head if row[index]]
        if top:
            return top
        column = self.column(index)
        return column.filter(cells.filled(column))[:100].to_pylist()

    def column(self, index: int) -> Column:
        """Return the data cells of the column at this position."""
        return self.body.columns[index]


def width(row: list[str]) -> int:
    """Return the position of the last filled cell."""
    for position in range(len(row), 0, -1):
        if row[position - 1]:
            return position
    return 0


def _count_filled(row: list[str]) -> int:
    return sum(map(bool, row))


def usual_width(rows: list[list[str]]) -> int:
    """Return the commonest width of the rows. Of equally common ones, the greatest."""
    counts = Counter(map(width, rows))
    return max(counts, key=lambda size: (counts[size], size), default=0)


def split_header(grid: Grid, context: ReadContext, recognise: Recogniser, *, two_rows: bool = False) -> Table:
    """Split a grid into its header and its data rows.

    `recognise` scores a row by how many column names it knows in it. `two_rows` allows a header of two.
    """
    if (surplus := len(grid.columns) - MAX_NAMED_COLUMNS) > 0:
        context.tally(surplus, f"Left out {{}} past the first {MAX_NAMED_COLUMNS:,}.", "column")
        grid = replace(grid, columns=grid.columns[:MAX_NAMED_COLUMNS])
    if context.options.header_row is not None:
        header, number, start = _chosen_header(grid, context.options.header_row)
    else:
        header, number, start = find_named_header(grid, recognise) or _guess_header(grid)
    titles = start
    if header is not None and number not in grid.comments:
        titles -= 1
    may_be_two_rows = two_rows and context.options.header_row is None and header and start
    if may_be_two_rows and (pair := _two_row_header(grid, start - 1, recognise)):
        header, titles = pair
        number = int(grid.places.numbers[titles + 1])
        start = titles + 2
        context.guess(f"Read {grid.places.at(titles)} and the next as one header.")
    if titles > 0:
        first = words.quoted(" ".join(grid.head[0]))
        context.tally(titles, f"Skipped {{}} above the data, starting with {first}.", "title row")
    body = grid.after(start)
    if header is not None:
        header = _aligned(header, body)
    return Table(_distinct(header or [""] * len(grid.columns)), body, header, number)


def without_machine_ids(grid: Grid, context: ReadContext) -> Grid:
    """Return the grid without the one row of JSON objects that a survey tool puts under its headings."""
    rows = [index for index, row in enumerate(grid.head[:5]) if all(cell.startswith('{"') for cell in row)]
    if len(rows) != 1 or context.options.header_row == grid.places.numbers[rows[0]]:
        return grid
    context.note(f"Skipped {grid.places.at(rows[0])}, which holds the ids of the columns.")
    return grid.select(np.arange(len(grid)) != rows[0])


def find_named_header(grid: Grid, recognise: Recogniser) -> tuple[list[str], int, int] | None:
    """Return the row or comment with the most known names, its line number, and the first row of data."""
    rows = grid.head
    best = 0
    header = None
    table_width = usual_width(rows)
    for index, row in enumerate(rows[:SEARCHED_ROWS]):
        headings = _count_filled(row)
        if not row[0]:  # a report may have no heading over its clients
            headings += 1
        has_width = headings >= min(2, table_width)
        score = recognise(row) if has_width else 0
        is_total = any(names.key(cell) in names.TOTALS for cell in row[:200])
        if (header or is_total) and _has_figures(row):
            score = 0
        # In a space-separated file, a title such as "Ties from A to B" has the words but not the width.
        fits = grid.places.separator != " " or width(row) <= max(map(width, rows[index + 1 :]), default=len(row))
        if score > best and fits and not _holds_values(row, rows):
            best = score
            header = (row, int(grid.places.numbers[index]), index + 1)
        elif header and width(row) >= table_width:
            break
    if header is None:
        for number, comment in reversed(grid.comments.items()):
            if table_width <= width(comment) <= len(grid.columns) and recognise(comment):
                return comment, number, 0
    return header


def _has_figures(row: list[str]) -> bool:
    """Return whether a row has a number that is not a year.

    No header has one, whereas a row below a header may well hold words such as Usage and Seats.
    """
    return any(looks_numeric(cell) and not re.fullmatch(r"(?:19|20)\d\d", cell) for cell in row[:200])


def _two_row_header(grid: Grid, header_row: int, recognise: Recogniser) -> tuple[list[str], int] | None:
    """Return the names that the header gives together with the row below or above it, and the upper row's position."""
    rows = grid.head
    for upper in (header_row, header_row - 1):
        if upper < 0 or upper + 2 >= len(rows) or len(rows[0]) > 200:
            continue
        top = rows[upper]
        bottom = rows[upper + 1]
        top_without_years = [cell for cell in top if not re.fullmatch(r"20\d\d", cell)]
        if any(map(looks_numeric, bottom + top_without_years)) or _count_filled(bottom) < 2:
            continue
        header = _join_header_rows(top, bottom, recognise)
        gap_above = any(low and not high for high, low in zip(top, bottom, strict=True))
        gap_below = any(high and low in ("", high) for high, low in zip(top, bottom, strict=True))
        has_groups = _count_filled(top) > 1
        names_gained = recognise(header) - recognise(rows[header_row])
        interlocks = gap_above and gap_below and has_groups and names_gained >= 0
        has_repeats = len(set(bottom)) < len(bottom)
        tells_apart = has_repeats and len(set(header)) == len(bottom) and has_groups and all(bottom)
        adds_names = names_gained > 0 and (gap_above or gap_below)
        if interlocks or (tells_apart and upper < header_row) or adds_names:
            return header, upper
    return None


def _join_header_rows(top: list[str], bottom: list[str], recognise: Recogniser) -> list[str]:
    """Join two header rows into one.

    A name in the upper row heads the columns up to the next. Both words make a name only where that helps.
    """
    header = []
    group = ""
    for index, (high, low) in enumerate(zip(top, bottom, strict=True)):
        group = high or group
        if low in ("", high):
            header.append(high)
            continue
        choices = [f"{low} {group}", f"{group} {low}"]
        spans_next = index + 1 < len(top) and not top[index + 1]
        if high and not spans_next:
            choices.append(high)
        choices.append(low)
        known = next((name for name in choices if group and recognise([name])), None)
        if known:
            header.append(known)
        elif bottom.count(low) > 1:
            header.append(f"{group} {low}")
        else:
            header.append(low)
    return header


def _holds_values(row: list[str], rows: list[list[str]]) -> bool:
    """Return whether a row is data despite its words. A word like "supplier" that fills its column is a value."""
    others = [other for other in rows if other != row]
    could_be_clients = not names.is_plain_header(row[:200]) and names.find_ends(row[:2])
    if could_be_clients and _recurs(row, others):
        return True
    generic = [index for index, cell in enumerate(row[:100]) if names.is_generic(cell)]
    repeats = (sum(other[index] == row[index] for other in others) for index in generic)
    return bool(generic) and all(count > 1 for count in repeats)


def _chosen_header(grid: Grid, number: int) -> tuple[list[str] | None, int, int]:
    if number == 0:
        return None, 0, 0
    if number in grid.comments:
        return grid.comments[number], number, 0
    rows = np.flatnonzero(grid.places.numbers == min(number, 2**31 - 1))
    if not len(rows):
        raise InputError(
            f"{grid.places.unit.capitalize()} {number} is empty or past the end. Choose another header row."
        )
    position = int(rows[0])
    return grid.after(position).head[0], number, position + 1


def _guess_header(grid: Grid) -> tuple[list[str] | None, int, int]:
    """Find a header with no known names: a row of words above columns of numbers, or a row of generic words."""
    rows = grid.head
    table_width = usual_width(rows[len(rows) // 3 :])
    spaced = grid.places.separator == " "
    start = first = _count_titles(grid)
    header_at = 0  # counted from 1, so that 0 is no header
    if len(rows) == 1 and all(map(names.is_generic, rows[0][:2])):
        header_at = 1
    for index, row in enumerate(rows[first : min(SEARCHED_ROWS, len(rows) - 1)], first):
        below = rows[index + 1 :]
        if _stands_out(row, below, spaced=spaced, may_be_worded=not header_at):
            start = index + 1
            fits = table_width <= width(row) <= max(map(width, below))
            header_at = start if fits else 0
            if names.is_default_header(row):
                header_at = start
                break
            if not spaced and _count_filled(row) > 1 and width(row) >= table_width:
                header_at = start
                if any(map(looks_numeric, rows[start][:100])):
                    break
        elif _count_filled(row) < min(2, table_width) and not header_at and not _recurs(row, below):
            start = index + 1
        else:
            break
    if header_at:
        return rows[header_at - 1], int(grid.places.numbers[header_at - 1]), header_at
    if grid.places.numbers[0] == 0 and not _recurs(rows[0], rows[1:]):  # a DataFrame's or Parquet file's own names
        return rows[0], 0, 1
    return None, 0, start


def _count_titles(grid: Grid) -> int:
    """Return how many of the first rows are titles that have several cells, such as 'Period:', '2026'.

    They start with a label and a colon, as the data does not, or they stand above a row that is plainly the header.
    """
    rows = grid.head
    top = rows[: min(SEARCHED_TITLES, len(rows) - 1)]
    for index, row in enumerate(top):
        if _count_filled(row) > 1 and has_headings(row, rows[index + 1 :]) and not _is_label(row):
            is_apart = index > 0 and grid.places.numbers[index] - grid.places.numbers[index - 1] > 1
            are_titles = all(_is_label(title) or width(title) < width(row) or is_apart for title in top[:index])
            are_titles |= any(map(names.leaning, row[:100]))
            if are_titles and not any(_recurs(title, rows[index:]) for title in top[:index]):
                return index
            break
    labels = [index for index, row in enumerate(rows) if _is_label(row)]
    count = labels[-1] + 1 if labels else 0
    are_on_top = count <= len(top) and all(_is_label(row) or _count_filled(row) < 2 for row in rows[:count])
    return count if are_on_top and not any(_recurs(row, rows[count:]) for row in rows[:count]) else 0


def _is_label(row: list[str]) -> bool:
    """Return whether a row starts like 'Period:' or 'Period: 2026', and is no header like 'Account: Name'."""
    is_whole = _count_filled(row) == 1 or any(letter.isdigit() for letter in row[0].partition(": ")[2])
    if row[0].endswith(":"):
        return not all(cell.endswith(":") for cell in row if cell)
    return is_whole and bool(re.match(r"[^\W\d][\w ]{0,30}: ", row[0]))


def has_headings(row: list[str], below: list[list[str]]) -> bool:
    """Return whether a row with no known pair of names reads like a header.

    None of its cells recurs below. Two of them are worded unlike the cells under them, or one stands over dates,
    relations or a few words that repeat.
    """
    row = row[:100]
    if any(looks_numeric(cell) or _DAY.match(cell) for cell in row):
        return False
    if not set(filter(None, row)).isdisjoint(cell for other in below for cell in other[:100]):
        return False
    clues = []
    for index, cell in enumerate(row):
        column = [other[index] for other in below[:30] if other[index]]
        if not cell or not column:
            continue
        is_over_relations = are_relations(column) and not sense(cell) and not sounds_one_way(cell)
        if all(map(_DAY.match, column)) or (is_over_relations and may_head_relations(cell)):
            return True
        if index > 1 and len(set(column)) <= len(column) / 4 and not any(map(looks_numeric, column)):
            return True
        is_unlike = sum(map(bool, map(names.heading_clues, column))) < len(column) / 2
        if is_unlike or names.is_generic(cell) or len(names.tokens(cell)) == 1:
            clues.append(names.heading_clues(cell))
    return sum(clues) > 2 and 2 in clues


def _stands_out(row: list[str], below: list[list[str]], *, spaced: bool, may_be_worded: bool) -> bool:
    named = [cell for cell in row[:100] if cell]
    is_zero_over_text = row[0] == "0" and not looks_numeric(below[0][0])
    if names.is_default_header(row) and (not row[0] or is_zero_over_text):
        return True
    if _recurs(row, below):
        return False
    if names.is_default_header(row) and row[0] != "0":
        return True
    if len(named) > 1 and (all(map(names.is_generic, named[:2])) or (may_be_worded and has_headings(row, below))):
        return True
    for index, cell in enumerate(row[:100]):
        if len(named) > 1 and _heads_providers(cell) and not any(_heads_providers(other[index]) for other in below):
            return True
    if spaced and width(row) > max(map(width, below)):
        return True
    numeric = [index for index in range(min(len(row), 100)) if _mostly_numeric([other[index] for other in below])]
    over_numbers = [row[index] for index in numeric if row[index]]
    if named and looks_numeric(named[0]):
        return False
    if not spaced and any(map(looks_numeric, over_numbers)):
        return False
    return any(not looks_numeric(cell) and cell.lower() not in cells.NO_VALUE for cell in over_numbers)


def _heads_providers(cell: str) -> bool:
    """Return whether a cell is like 'Depends On' or 'Third Party', and not a firm like 'Acme Hosting Provider'."""
    return names.says_depends(cell) or names.key(cell) in _PROVIDER_HEADINGS


def _recurs(row: list[str], below: list[list[str]]) -> bool:
    """Return whether the row starts with a client that appears again."""
    later = {cell for other in below for cell in other[:2] if cell}
    return any(cell in later and not looks_numeric(cell) for cell in row[:2]) or (row[0] in later)


def _mostly_numeric(column: list[str]) -> bool:
    filled = [cell for cell in column if cell]
    return bool(filled) and sum(map(looks_numeric, filled)) > 0.6 * len(filled)


def _aligned(header: list[str], body: Grid) -> list[str]:
    """Return one name a column. R writes no name over its row numbers, which shifts the others left."""
    size = len(body.columns)
    header = (header + [""] * size)[:size]
    first_cells = [row[0] for row in body.head]
    are_row_numbers = all(cell == str(number) for number, cell in enumerate(first_cells, 1))
    are_distinct = len(first_cells) > 1 and len(set(first_cells)) == len(first_cells)
    are_row_names = body.places.separator in (" ", "\t") and are_distinct
    lacks_last_name = size > 2 and width(header) == size - 1
    if lacks_last_name and (are_row_numbers or are_row_names) and all(row[-1] for row in body.head):
        return ["", *header[:-1]]
    return header


def _distinct(header: list[str]) -> list[str]:
    taken: dict[str, None] = {}
    for position, cell in enumerate(header, 1):
        name = " ".join(cell.split()) or f"column {position}"
        while name in taken:
            name = f"{name} ({position})"
        taken[name] = None
    return list(taken)
