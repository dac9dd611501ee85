"""The two columns of a list of ties that hold its ends."""

import re

import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells, names
from ....base.errors import InputError
from ....base.hints import with_option
from ...context import ReadContext
from ...tables import grades
from ...tables.header import Table
from ...tables.numbers import looks_numeric

UNIX_TIME = re.compile(r"(?:[6-9]\d{8}|[12]\d{9})(?:\d{3}){0,3}(?:\.\d+)?|[12]\.\d+[eE]\+?0?9")
_DATE = re.compile(r"(?:\d{4}-\d\d(?:-\d\d)?|\d\d?[./]\d\d?[./](?:19|20)\d\d|[A-Z][a-z]{2,8} (?:19|20)\d\d)(?:$|[ T])")
_YEAR = re.compile(r"(?:19|20)\d\d")
_FRACTION = re.compile(r"0[.,]\d*[1-9]\d*|\d\.\d+e-\d+")
_FLAGS = {"yes", "no", "true", "false", "y", "n"}
_ARROWS = {"->", "→", "=>"}


def find_ends(table: Table, context: ReadContext) -> tuple[int, int, bool]:
    """Return the columns of the source and the target, and whether the table looks more like a list of clients.

    They are as the user says, else known by their names, else the first two that could hold ids.
    """
    if len(table.names) < 2:
        place = table.body.places.at(0).capitalize() if len(table.body) else "The file"
        raise InputError(
            with_option(
                f"{place} has one column, but a tie needs two: a source and a target. If the cells are not being "
                "split, choose the separator",
                context.flag("separator"),
            )
        )
    source = _chosen_column(context.options.source, table)
    target = _chosen_column(context.options.target, table)
    are_both_chosen = source is not None and target is not None
    like_ids = [index for index in range(min(len(table.names), 10)) if _could_be_ids(table, index)]
    named = names.find_ends(table.header or [])
    if named and len(set(like_ids) - set(named)) > 1 and all(_is_period(table, index, like_ids) for index in named):
        like_ids = [index for index in like_ids if index not in named]
        named = None
    if named is None and (dependency := find_dependency(table, context)):
        return min(dependency), max(dependency), False
    candidates = list(named or ())
    if len(like_ids) > 1:
        candidates += like_ids
    candidates += [0, 1]
    if source is None:
        source = next(index for index in candidates if index != target)
    if target is None:
        target = next(index for index in candidates if index != source)
    if source == target:
        raise InputError(f"{words.quoted(table.names[source])} is both the source and the target. Choose two columns.")
    if named is None and not are_both_chosen:
        _note_guess(table, source, target, context)
        return source, target, _warn_if_clients(table, source, target, context)
    return source, target, False


def _chosen_column(name: str | None, table: Table) -> int | None:
    return None if name is None else names.pick(name, table.names)


def find_dependency(table: Table, context: ReadContext) -> tuple[int, int] | None:
    """Return the columns of the dependant and its providers, if the header names them and the user chose no ends."""
    if context.options.source or context.options.target:
        return None
    header = (table.header or [])[:200]
    providers = names.find_providers(header)
    if providers is None:
        return None
    sample = table.sample(providers)
    if all(cell.lower() in _FLAGS for cell in sample):
        return None
    others = [index for index in range(min(len(header), 10)) if index != providers and _could_be_ids(table, index)]
    roles = names.find_roles([header[index] for index in others])
    named = [index for role in ("id", "label") for index in others if header[index] == roles.get(role)]
    is_numeric = all(map(looks_numeric, sample))
    alike = [index for index in (*named, *others) if all(map(looks_numeric, table.sample(index))) == is_numeric]
    if not alike:
        return None
    also_providers = [index for index in alike if set(table.sample(index)) & set(sample)]
    dependant = (also_providers or alike)[0]
    return dependant, providers


def _could_be_ids(table: Table, index: int) -> bool:
    """Return whether a column could hold ids.

    Dates, fractions and row numbers cannot, nor can a word like `->` that stands between the two ends.
    """
    sample = table.sample(index)
    header = table.header
    if not sample or all(map(_DATE.match, sample)) or set(sample) <= _ARROWS:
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
    return are_names and not grades.are_grades(ends[1]) and not all(map(_DATE.match, ends[1]))


def _is_period(table: Table, index: int, like_ids: list[int]) -> bool:
    """Return whether a column holds dates or years, as columns named From and To may."""
    sample = table.sample(index)
    has_names = sum(not looks_numeric(table.sample(other)[0]) for other in like_ids) > 1
    return all(map(_DATE.match, sample)) or (has_names and all(map(_YEAR.fullmatch, sample)))


def _note_guess(table: Table, source: int, target: int, context: ReadContext) -> None:
    if table.header or (source, target) != (0, 1):
        context.guess(
            f"Took {words.quoted(table.names[source])} as the source and {words.quoted(table.names[target])} as the "
            "target, by their position."
        )
        if context.options.direction is None and names.says_provider(table.names[target]):
            context.warn(
                with_option(
                    f"If each {words.quoted(table.names[target])} protects the firm on its row, these ties point the "
                    "wrong way. Reverse them",
                    "--direction reverse",
                )
            )
    elif len(table.body) and not all(looks_numeric(row[source]) for row in table.body.head[:2]):
        tell = context.warn if _first_row_is_isolated(table) else context.guess
        tell(
            with_option(
                f"Found no header, so {table.body.places.at(0)} ({words.quoted(' '.join(table.body.head[0]))}) is a "
                "tie. If it names the columns, set the header row",
                context.flag("header_row"),
            )
        )


def _warn_if_clients(table: Table, source: int, target: int, context: ReadContext) -> bool:
    """Warn if columns that were taken as ends by their position look like a client table's. Return whether they do."""
    if not table.header:
        return False
    roles = names.find_roles(table.names)
    if roles.get("id") == table.names[source] and _lists_clients(roles):
        context.warn("This looks like a client table, not a list of ties. If it is, give it as the client table.")
        return True
    heading = table.names[target]
    if names.is_generic(heading) or names.says_provider(heading) or not _are_disjoint(table, source, target):
        return False
    context.warn(
        with_option(
            f"Is each {words.quoted(heading)} a firm? None of them appears under "
            f"{words.quoted(table.names[source])}. If this is a client table, give it as one",
            "--shape clients",
        )
    )
    return True


def _are_disjoint(table: Table, source: int, target: int) -> bool:
    return not pc.any(pc.is_in(table.column(target), pc.unique(table.column(source)))).as_py()


def _lists_clients(roles: dict[str, str]) -> bool:
    """Return whether the first column is an id, beside a client's name or figures."""
    return names.key(roles["id"]) == "id" or any(role not in ("id", "vendor") for role in roles)


def _first_row_is_isolated(table: Table) -> bool:
    """Return whether the first row's ends appear nowhere else, in a file whose other firms mostly do."""
    ends = cells.joined(table.body.columns[:2])
    once = all(pc.sum(pc.equal(ends, cell)).as_py() == 1 for cell in table.body.head[0][:2])
    return once and len(pc.unique(ends)) - 2 <= len(table.body)
