"""Ties that a user types or pastes: rows from a spreadsheet, or lines like `A, B, 2` and `A -> B`."""

import csv
import io
import re
from itertools import pairwise

from ... import readers
from ...base import words
from ...base.columns import names
from ...base.errors import InputError
from ...base.limits import Limits
from ...networks.network import Network
from ...readers import ReadOptions, Upload
from ...readers.tables.numbers import looks_numeric

_ARROW = re.compile(r"(<->|↔|->|→|<-|←|(?<= )--(?= ))")
_HOW = "Write one tie on each line, such as A, B or A -> B, with an optional weight after a comma."


def pasted_network(text: str, limits: Limits) -> Network:
    """Return the ties in the text, read by the same rules as a file."""
    lines = [line for line in text.splitlines() if line.strip()]
    if not lines:
        raise InputError(f"There is nothing to add. {_HOW}")
    has_header = len(lines) > 1 and names.is_plain_header(re.split(r"[,;\t]", lines[0]))
    if _ARROW.search(text) or not re.search(r"[,;\t]", text):
        output = io.StringIO()
        rows = (row for number, line in enumerate(text.splitlines(), 1) for row in _rows(line, number))
        csv.writer(output, delimiter="\t", quoting=csv.QUOTE_ALL).writerows(rows)
        text = output.getvalue()
    is_matrix = lines[0][0] in ",;\t"
    options = ReadOptions() if has_header or is_matrix else ReadOptions(header_row=0, shape="edges")
    return readers.read(Upload("", text.encode(errors="replace")), options=options, limits=limits).without_guesses()


def _rows(line: str, number: int) -> list[list[str]]:
    parts = _ARROW.split(line)
    if len(parts) == 1:
        mark = next((mark for mark in "\t;," if mark in line), None)
        row = line.split(mark)
        is_tie = len(row) == 2 or (len(row) == 3 and looks_numeric(row[2].strip()))
        if line.strip() and not is_tie:
            raise InputError(f"Line {number}, {words.quoted(line)}, is not a tie. {_HOW}")
        return [row]
    ends = parts[::2]
    arrows = parts[1::2]
    last_name, comma, after_comma = ends[-1].rpartition(",")
    weight = []
    if comma and looks_numeric(after_comma.strip()):
        ends[-1] = last_name
        weight = [after_comma]
    rows = []
    for arrow, (left, right) in zip(arrows, pairwise(ends), strict=True):
        if arrow not in ("<-", "←"):
            rows.append([left, right, *weight])
        if arrow not in ("->", "→"):
            rows.append([right, left, *weight])
    return rows
