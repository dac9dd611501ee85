"""The first table in Markdown text, as a grid."""

import io
import re

from ...context import ReadContext
from ..grid import Grid, Places, RowCollector, tidy, with_tails
from .delimited import check_line_count
from .text import SAMPLE

_RULE = re.compile(rb"(?m)^[^\n|]*+\|[^\n]*+\n *+\|? *+:?-++:? *+(?:\| *+:?-++:? *+)++\|? *+$")
_BAR = re.compile(r"(?<!\\)\|")


def find_markdown(data: bytes) -> int | None:
    """Return where a table starts, if one does near the top."""
    header = _RULE.search(data[:SAMPLE])
    return header.start() if header else None


def read_markdown(data: bytes, context: ReadContext, start: int) -> Grid:
    """Return the table that starts at a byte offset."""
    check_line_count(data, context)
    first = data.count(b"\n", 0, start) + 1
    collector = RowCollector(room=4 * len(data))
    lines = io.BytesIO(data[start:])
    for number, line in enumerate(lines, first):
        if b"|" not in line:
            break
        if number != first + 1:
            row = _BAR.split(line.decode().strip().removeprefix("|"))
            collector.add([_plain(cell) for cell in row], number)
    if b"|" in lines.read():
        context.warn("Only the first table was read. It ends at the first line with no bar.")
    columns, numbers = collector.finish()
    grid = tidy(columns, Places(numbers), context)
    return with_tails(grid, collector.tails())


def _plain(cell: str) -> str:
    cell = cell.strip().replace("\\|", "|")
    is_bold = len(cell) > 4 and cell.startswith("**") and cell.endswith("**")
    return cell[2:-2] if is_bold else cell
