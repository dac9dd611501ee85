"""What the cells of a table's columns show: which could hold a tie's end, and which two name the same firms."""

import re
from itertools import combinations

from ....base.columns import cells, names
from ...tables import grades
from ...tables.header import Table, usual_width, width
from ...tables.numbers import looks_numeric
from ...tables.relations import are_relations, are_roles
from .target_lists import NO_FIRM

UNIX_TIME = re.compile(r"(?:[6-9]\d{8}|[12]\d{9})(?:\d{3}){0,3}(?:\.\d+)?|[12]\.\d+[eE]\+?0?9")
DATE = re.compile(r"(?:\d{4}-\d\d(?:-\d\d)?|\d\d?[./]\d\d?[./](?:19|20)\d\d|[A-Z][a-z]{2,8} (?:19|20)\d\d)(?:$|[ T])")
FLAGS = {"yes", "no", "true", "false", "y", "n"}
SEARCHED_COLUMNS = 40
COMPARED_ROWS = 2000
# Two columns name the same firms if they share this part of the shorter list.
MIN_OVERLAP = 0.1
_FRACTION = re.compile(r"0[.,]\d*[1-9]\d*|\d\.\d+e-\d+")
_ARROWS = {"->", "→", "=>"}
_DRAWING = re.compile(r"[-=.<>|+\\`*]{2,}|[|>]|[\u2190-\u21ff\u2500-\u257f\u27f5-\u27ff][^\w]*")
_TIME = re.compile(r"(?:\d\d?[ -][A-Za-z]{3,9}[ -]\d{2,4}|\d\d?/\d\d?/\d\d|\d{4}/\d\d/\d\d|\d\d?:\d\d)(?: .*|:.*)?")
_KEYED = re.compile(r"[\w./-]+:(?: |$)")
_LEGAL_FORM = re.compile(rf"(?i)(?:{names.LEGAL_FORMS})\W*")
_VERSION = re.compile(r"[v^~<>= ]*\d+(?:\.[\dx*]+){1,2}(?:[-+][\w.]+)?")
_STATUS = re.compile(
    "(?i)yes|no|true|false|y|n|(?:in)?active|enabled|disabled|open|closed|pending|approved|rejected|cancell?ed|expired"
    "|retired|lapsed|planned|operational|delivered|failed|sent|received|ok|error|success|up|down|(?:un)?healthy"
    "|(?:un)?directed|(?:in)?direct|transitive|inbound|outbound"
)
_LIST_MARKS = re.compile(r"""\s*[;,|\n\[\]'"]\s*""")


def could_be_ids(table: Table, index: int) -> bool:
    """Return whether a column could hold ids.

    Dates, fractions and row numbers cannot, nor can a word like `->` that stands between the two ends.
    """
    sample = table.sample(index)
    header = table.header
    if not sample or all(map(DATE.match, sample)) or set(sample) <= _ARROWS:
        return False
    if all(map(looks_numeric, sample)) and any(map(_FRACTION.fullmatch, sample)):
        return False
    if len(table.names) < 3 or index > 1:
        return not header or bool(header[index])
    first, second, third = (set(table.sample(position)) for position in range(3))
    if index == 1:
        is_verb = len(second) <= 5 and not second & (first | third) and not any(map(looks_numeric, third))
        return not (is_verb and first & third)
    if all(map(UNIX_TIME.fullmatch, sample)) and not any(map(UNIX_TIME.fullmatch, second)):
        return False
    if _is_rank(table):
        return False
    if header and names.key(header[0]) == "id" and len(first) == len(sample):
        return not all("id" in names.tokens(name) for name in header[1:3])
    return not header or names.key(header[0]) not in ("", "unnamed0")


def _is_rank(table: Table) -> bool:
    """Return whether the first column holds whole numbers in front of two columns of names."""
    heading = names.key(table.header[0]) if table.header else ""
    if heading not in ("", "rank", "row", "no", "nr", "index", "n"):
        return False
    if not all(re.fullmatch(r"#?\d{1,9}[.)]?", cell) for cell in table.sample(0)):
        return False
    ends = [table.sample(1), table.sample(2)]
    are_names = all(end and sum(map(looks_numeric, end)) < len(end) / 2 for end in ends)
    return are_names and not grades.are_grades(ends[1]) and not all(map(DATE.match, ends[1]))


def holds_numbers(table: Table, index: int) -> bool:
    """Return whether a column's cells are numbers, but for those that say that there is none."""
    return all(looks_numeric(cell) or cell.lower() in cells.NO_VALUE for cell in table.sample(index))


def holds_amounts(table: Table, index: int) -> bool:
    """Return whether a column holds numbers, and is not named like an id."""
    return holds_numbers(table, index) and not names.says_id(table.names[index])


def other_text(table: Table) -> str:
    """Return what the rows are if they are no table, in words."""
    rows = table.body.head
    keyed = [row for row in rows if _KEYED.match(row[0])]
    is_spaced = table.body.places.separator == " " or usual_width(rows) == 1
    if is_spaced and len(keyed) > max(len(rows) / 2, 4) and {width(row) for row in keyed} != {2}:
        return "a list of keys and values, such as YAML"
    return "a drawing of arrows or lines" if _is_drawing(table) else ""


def _is_drawing(table: Table) -> bool:
    """Return whether the rows are a tree or a diagram in text. Rows like `a -> b` that are all alike are a table."""
    is_spaced = table.body.places.separator == " "
    rows = [row[:SEARCHED_COLUMNS] for row in table.body.head]
    marks = [
        [index for index, cell in enumerate(row) if _DRAWING.fullmatch(cell) or (cell == "-" and not index)]
        for row in rows
    ]
    drawn = [(positions[0], width(row)) for positions, row in zip(marks, rows, strict=True) if positions]
    if (table.header and not is_spaced) or len(drawn) <= len(rows) / 4:
        return False
    is_regular = len({position for position, _ in drawn}) == 1 and drawn[0][0] > 0
    return not is_regular or (is_spaced and (len(set(drawn)) > 1 or drawn[0][1] > 4))


def could_hold_firms(table: Table, index: int) -> bool:
    """Return whether a column holds names or ids, and not dates, amounts, statuses, relations, arrows or prose."""
    sample = table.sample(index)
    if not sample or all(DATE.match(cell) or _TIME.fullmatch(cell) for cell in sample):
        return False
    heading = table.header[index] if table.header else ""
    if holds_numbers(table, index):
        is_whole = all(cell.removesuffix(".0").isdigit() or not looks_numeric(cell) for cell in sample)
        is_time = names.is_of_time(heading) or all(map(UNIX_TIME.fullmatch, sample))
        return (
            names.says_id(heading)
            or names.leaning(heading) > 0
            or (is_whole and not is_time and not names.is_like_weight(heading))
        )
    below_any_heading = sample if table.header or len(sample) < 3 else sample[1:]
    if all(map(_STATUS.fullmatch, below_any_heading)) or grades.are_grades(sample) or are_relations(sample):
        return False
    if are_roles(heading, sample):
        return False
    is_prose = all(cell.count(" ") > 7 and not _LIST_MARKS.search(cell) for cell in sample)
    is_version = all(map(_VERSION.fullmatch, sample))
    return not (is_prose or is_version or all(map(_DRAWING.fullmatch, sample)) or names.is_of_states(heading))


def firm_columns(table: Table) -> list[int]:
    """Return the columns that could hold firms."""
    return [index for index in range(min(len(table.names), SEARCHED_COLUMNS)) if could_hold_firms(table, index)]


def holds_row_ids(table: Table, index: int) -> bool:
    """Return whether a column is named like an id or a number, and has another on each row."""
    sample = table.sample(index)
    is_named = table.header is not None and (not table.header[index] or names.says_id(table.header[index]))
    return is_named and len(set(sample)) == len(sample) > 1


def lists_beside(table: Table, lists: int, firms: int) -> bool:
    """Return whether one column has a row for each firm, and the other lists some of them, or is empty, beside each."""
    if not table.header or len(table.names) < 3 or names.find_ends(table.header):
        return False
    own, listed = (table.column(index)[:COMPARED_ROWS].to_pylist() for index in (firms, lists))
    has_lists = "" in listed or any(len(_firms_in([cell])) > 1 for cell in listed)
    return all(own) and len(set(own)) == len(own) and has_lists and not _firms_in(listed).isdisjoint(own)


def overlaps(table: Table, columns: list[int]) -> dict[tuple[int, int], int]:
    """Return the pairs of columns that name some of the same firms on different rows, and how many each names in all.

    Small numbers meet by chance, so columns of numbers count only if both are named like ids.
    """
    texts = {index: table.column(index)[:COMPARED_ROWS].to_pylist() for index in columns}
    firms = {index: _firms_in(texts[index]) for index in columns}
    by_chance = {index for index in columns if holds_amounts(table, index) and not names.leaning(table.names[index])}
    pairs = {}
    for one, other in combinations([index for index in columns if index not in by_chance], 2):
        shared = firms[one] & firms[other]
        if not shared or len(shared) < MIN_OVERLAP * min(len(firms[one]), len(firms[other])):
            continue
        copies = {cell for cell, beside in zip(texts[one], texts[other], strict=True) if cell == beside}
        copied_rows = sum(cell == beside != "" for cell, beside in zip(texts[one], texts[other], strict=True))
        if shared - copies or copied_rows < len(texts[one]) / 4:
            pairs[one, other] = len(firms[one] | firms[other])
    return pairs


def count_firms(table: Table, index: int) -> int:
    """Return how many firms a column names in the rows that are compared."""
    return len(_firms_in(table.column(index)[:COMPARED_ROWS].to_pylist()))


def _firms_in(texts: list[str]) -> set[str]:
    """Return the names in the cells. A cell may list several, and a legal form after a comma is no name."""
    parts = {part for text in set(texts) for part in _LIST_MARKS.split(text[:2000])}
    return {part for part in parts if not re.match(NO_FIRM, part) and not _LEGAL_FORM.fullmatch(part)}
