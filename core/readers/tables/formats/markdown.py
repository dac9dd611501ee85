"""The first table in Markdown text, as a grid."""

import io
import re

from ...report import Job
from ..grid import Grid, Places, RowCollector, tidy, with_tails
from .delimited import check_line_count
from .text import SAMPLE

_RULE = re.compile(rb"(?m)^[^\n|]*+\|[^\n]*+\n *+\|? *+:?-++:? *+(?:\| *+:?-++:? *+)++\|? *+$")
_BAR = re.compile(r"(?<!\\)\|")


def read_markdown(data: bytes, job: Job) -> Grid | None:
    """None if no table starts near the top."""
    if job.options.separator:
        return None
    found = _RULE.search(data[:SAMPLE])
    if not found:
        return None
    check_line_count(data, job)
    job.report.format = "Markdown table"
    first = data.count(b"\n", 0, found.start()) + 1
    collector = RowCollector(room=4 * len(data))
    lines = io.BytesIO(data[found.start() :])
    for number, line in enumerate(lines, first):
        if b"|" not in line:
            break
        if number != first + 1:
            row = _BAR.split(line.decode().strip().removeprefix("|"))
            collector.add([_plain(cell) for cell in row], number)
    if b"|" in lines.read():
        job.warn("Only the first table was read. It ends at the first line with no bar.")
    columns, numbers = collector.finish()
    grid = tidy(columns, Places(numbers), job)
    return with_tails(grid, collector.tails())


def _plain(cell: str) -> str:
    cell = cell.strip().replace("\\|", "|")
    is_bold = len(cell) > 4 and cell.startswith("**") and cell.endswith("**")
    return cell[2:-2] if is_bold else cell
