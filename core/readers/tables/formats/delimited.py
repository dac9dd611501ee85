"""CSV, TSV and space-separated text as a grid.

Python's csv module reads the top of the file, where titles and comments stand. pyarrow reads the rest if it is
regular, one row to a line; if not, the csv module carries on. Either way every row keeps its line number.
"""

import csv
import io
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ....base.columns import names
from ....base.errors import InputError
from ....base.limits import MEGABYTE
from ...context import ReadContext
from ...options import SEPARATORS, is_separator
from ...report import Kind
from ..grid import HEAD_ROWS, Grid, Places, RowCollector, tidy, with_tails
from ..numbers import looks_numeric

MAX_LINE_LENGTH = 4 * MEGABYTE
MAX_KEPT_COMMENTS = 200
# A comment or an empty line costs far less than a tie, and a file may have some besides its ties.
SPARE_LINES = 1000
_NEWLINE = ord("\n")
_FENCE = re.compile(r"```\w* *\n?")  # around a table that was pasted from a chat or a wiki
_NUMBERED_NAME = re.compile(r"#\d+ ?[^\W\d_]")
_DECLARATION = re.compile(rb'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
# Earlier ones win a draw, because the later ones are more common inside names and numbers.
_CANDIDATES = ("\t", ";", "|", ",")


class _Lines:
    """The lines that the csv module should see, with comments set aside and a count kept."""

    def __init__(self, data: bytes, start: int, spaced: bool) -> None:
        self.stream = io.BytesIO(data)
        self.stream.seek(start)
        self.number = data.count(b"\n", 0, start)
        self.row_start = self.number
        self.inside_row = False
        self.comments: dict[int, str] = {}
        self.comment_count = 0
        self._spaced = spaced
        # The separator and the number of cells in the last row, and the comments that would fit as rows.
        self.shape: tuple[str, int] | None = None
        self.fitting = 0

    def __iter__(self) -> Iterator[str]:
        while raw := self.stream.readline(MAX_LINE_LENGTH):
            self.number += 1
            if len(raw) == MAX_LINE_LENGTH:
                raise InputError(
                    f"Line {self.number} is longer than the limit of {MAX_LINE_LENGTH // MEGABYTE} MB. "
                    "Save the file with one tie on each line."
                )
            line = raw.decode()
            if not self.inside_row:
                if _FENCE.fullmatch(line):
                    line = "\n"
                elif line.lstrip(" ").startswith(("#", "%")) and not self._is_row(line):
                    self.comment_count += 1
                    if len(self.comments) < MAX_KEPT_COMMENTS:
                        self.comments[self.number] = line.strip().lstrip("#% \t")
                    continue
                self.inside_row = True
                self.row_start = self.number
            if self._spaced:
                line = line.replace("\t", " ").strip() + "\n"
            yield line
        if self.inside_row:
            raise InputError(
                f"Line {self.row_start} opens a quotation mark that is never closed. Close it or remove it."
            )

    def _is_row(self, line: str) -> bool:
        """Return whether a line that starts like a comment is a row.

        A name like #1 Plumbing starts no comment, where its row fits the table.
        """
        if self.shape is None or self._spaced:
            return False
        separator, width = self.shape
        unquoted = re.sub('"[^"]*"', "", line)
        if width < 2 or unquoted.count(separator) + 1 != width:
            return False
        if _NUMBERED_NAME.match(line):
            return True
        self.fitting += 1
        return False


def find_separator(data: bytes, context: ReadContext) -> tuple[str, int]:
    """Return the separator that the user gives, the file declares or its lines suggest, and where its rows start."""
    separator = context.options.separator
    start = 0
    declared = _DECLARATION.match(data)
    if declared and is_separator(mark := declared[1].decode(errors="replace")):
        separator = separator or mark
        start = declared.end()
    if separator:
        return SEPARATORS.get(separator, separator), start
    return _guess_separator(_sample(data)), start


def read_grid(data: bytes, context: ReadContext, separator: str, start: int) -> Grid:
    """Parse UTF-8 text with Unix line ends, from a byte offset."""
    check_line_count(data, context)
    lines = _Lines(data, start, separator == " ")
    collector = RowCollector(room=4 * len(data))
    empty = 0
    spanning = 0
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            lines.inside_row = False
            if not row:
                empty += 1
                continue
            lines.shape = separator, len(row)
            if lines.number > lines.row_start:
                spanning += 1
            collector.add(row, lines.row_start)
            if collector.count == HEAD_ROWS and _add_regular_rest(data, lines, separator, len(row), collector):
                break
    except csv.Error as error:
        raise InputError(
            f"Line {lines.row_start} has a cell that is too long to be a name or a number, often because a quotation "
            "mark is not closed. Correct that line."
        ) from error
    columns, numbers = collector.finish()
    context.tally(lines.comment_count, "Skipped {} starting with # or %.", "comment line")
    context.tally(
        lines.fitting,
        "{} would fit the table. If one starts with a name, put that in quotes.",
        "skipped line",
        kind=Kind.WARNING,
    )
    context.tally(empty, "Skipped {}.", "empty line")
    context.tally(spanning, "Found a line break inside quotation marks in {}.", "row")
    first_row = numbers[0] if len(numbers) else 0
    comments_above = {line: _split(text, separator) for line, text in lines.comments.items() if line < first_row}
    grid = tidy(columns, Places(numbers, separator=separator), context, comments_above)
    return with_tails(grid, collector.tails())


def check_line_count(data: bytes, context: ReadContext, spare: int = 0) -> None:
    """Refuse a file with a line for more ties than allowed, before any is parsed."""
    parts = np.array_split(np.frombuffer(data, np.uint8), len(data) // MEGABYTE + 1)
    lines = sum(int(np.count_nonzero(part == _NEWLINE)) for part in parts)
    if lines > context.limits.ties + SPARE_LINES + spare:
        context.limits.check("ties", lines, f"The file has {lines:,} lines of ties")


def _sample(data: bytes) -> list[str]:
    lines = _Lines(data, 0, spaced=False)
    sample = []
    for line in lines:
        lines.inside_row = False
        if line.strip():
            sample.append(line[:5000].rstrip("\n"))
        if len(sample) == HEAD_ROWS:
            break
    return sample


def _split(comment: str, separator: str) -> list[str]:
    parts = comment.split() if separator == " " or separator not in comment else comment.split(separator)
    return [part.strip(' "') for part in parts[:1000]]


def _add_regular_rest(data: bytes, lines: _Lines, separator: str, width: int, collector: RowCollector) -> bool:
    """Hand the rest of the file to pyarrow, unless it holds something that pyarrow would read differently."""
    start = lines.stream.tell()
    end = len(data)
    while end > start and data[end - 1] == _NEWLINE:
        end -= 1
    suspects = [b"\n" + mark for mark in (b"#", b"%") if data.find(mark, start) >= 0]
    has_quotes = data.find(b'"', start) >= 0
    if separator == " ":
        suspects += [b"\n ", b"  ", b" \n", b"\t"]
    elif (suspects or has_quotes) and data.find(b" ", start) >= 0:
        suspects += [b"\n ", b' "']
    if any(data.find(mark, start - 1) >= 0 for mark in suspects):
        return False
    if has_quotes and data.count(b'"', start) % 2:
        return False
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data)[start:end]),
            pyarrow.csv.ReadOptions(column_names=names, block_size=2 * MAX_LINE_LENGTH),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return False
    if has_quotes and len(table) != data.count(b"\n", start, end) + 1:
        return False
    if any((pc.max(pc.binary_length(column)).as_py() or 0) > csv.field_size_limit() for column in table.columns):
        return False
    collector.add_block(table.columns, np.arange(lines.number + 1, lines.number + 1 + len(table), dtype=np.int32))
    return True


def _guess_separator(lines: list[str]) -> str:
    """Guess the separator from the first lines that are neither empty nor comments.

    A space stands for any run of blanks.
    """
    bare = [_QUOTED.sub("q", line).lstrip() for line in lines]
    present = [mark for mark in _CANDIDATES if any(mark in line for line in bare)]
    for line in lines[:30]:
        for mark in present:
            if mark in line and names.find_ends(line.split(mark)[:100]):
                return mark
    if not present:
        is_one_column = bool(lines) and len(lines[0].split()) == 1 and "id" in names.find_roles([lines[0]])
        return "," if is_one_column else " "
    shares = {mark: sum(mark in line for line in bare) / len(bare) for mark in present}
    best = next(mark for mark in present if shares[mark] >= 0.8 * max(shares.values()))
    if in_header := _separator_of_header(bare, present, best):
        return in_header
    split = [line for line in bare if best in line]
    names_seen = {cell.strip() for line in split for cell in line.split(best)}  # as in an adjacency list
    spaced_lines = sum(len(line.split()) > 1 and line not in names_seen for line in bare)
    if shares[best] < 0.5 and spaced_lines > len(bare) / 2:
        return " "
    if best == "," and all("," not in _DECIMAL_COMMA.sub("", line) and _has_decimal_commas(line) for line in split):
        return " "
    if best == "\t" and all(" " in line.split("\t")[0].strip() and _all_numeric(line) for line in split):
        return " "
    return best


def _separator_of_header(lines: list[str], present: list[str], commonest: str) -> str | None:
    """Return the mark that splits a header and the rows below it alike, if that header lacks the commonest mark."""
    for index, header in enumerate(lines[: min(10, len(lines) - 1)]):
        if commonest in header:
            break
        for mark in present:
            count = header.count(mark)
            fits = [line.count(mark) == count for line in lines[index + 1 :]]
            is_title = count == 1 and len({line.count(commonest) for line in lines[index + 1 :]}) == 1
            is_title &= not all(map(names.heading_clues, header.split(mark)))
            if count and fits[0] and sum(fits) >= 0.8 * len(fits) and not is_title:
                return mark
    return None


def _has_decimal_commas(line: str) -> bool:
    """Return whether the commas could be decimal commas in a space-separated row."""
    parts = line.split()
    return len(parts) >= 3 and all(looks_numeric(part) and part.count(",") == 1 for part in parts if "," in part)


def _all_numeric(line: str) -> bool:
    return all(map(looks_numeric, line.split()))
