"""Which character separates the cells of a text table."""

import re

from ....base.columns import names
from ..numbers import looks_numeric

_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
# Earlier ones win a draw, because the later ones are more common inside names and numbers.
_CANDIDATES = ("\t", ";", "|", ",")


def guess_separator(lines: list[str]) -> str:
    """From the first lines that are neither empty nor comments. A space stands for any run of blanks."""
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
    split = [line for line in bare if best in line]
    names_seen = {cell.strip() for line in split for cell in line.split(best)}  # as in an adjacency list
    spaced_lines = sum(len(line.split()) > 1 and line not in names_seen for line in bare)
    if shares[best] < 0.5 and spaced_lines > len(bare) / 2:
        return " "
    if best == "," and all("," not in _DECIMAL_COMMA.sub("", line) and _is_third_cell(line) for line in split):
        return " "
    if best == "\t" and all(" " in line.split("\t")[0].strip() and _all_numeric(line) for line in split):
        return " "
    return best


def _is_third_cell(line: str) -> bool:
    """Whether the commas could be decimal commas in a space-separated row."""
    parts = line.split()
    return len(parts) >= 3 and all(looks_numeric(part) and part.count(",") == 1 for part in parts if "," in part)


def _all_numeric(line: str) -> bool:
    return all(map(looks_numeric, line.split()))
