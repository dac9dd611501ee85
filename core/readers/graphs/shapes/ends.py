"""The two columns of a list of ties that hold its ends."""

import re
from dataclasses import dataclass

import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells, names
from ....base.errors import InputError
from ....base.hints import with_option
from ...context import ReadContext
from ...report import Part
from ...tables.header import Table
from ...tables.numbers import looks_numeric
from ...tables.relations import Sense, sense
from ..relations import find_relations
from . import contents
from .contents import DATE, FLAGS, could_be_ids
from .question import ask

MANY_COLUMNS = 3
_YEAR = re.compile(r"(?:19|20)\d\d")


@dataclass(frozen=True)
class Ends:
    """The columns of a tie's ends. `providers` is the one that names who is depended on, if its heading says so.

    The table may all the same look more like one that `lists_clients`.
    """

    source: int
    target: int
    providers: int | None = None
    lists_clients: bool = False


def find_ends(table: Table, context: ReadContext) -> Ends:
    """Return the ends: as the user says, else by their headings, else by their cells. Raises a question otherwise."""
    if len(table.names) < 2 and not context.options.source and contents.other_text(table):
        raise ask(table, Part.UNSURE, context)
    if len(table.names) < 2:
        place = table.body.places.at(0).capitalize() if len(table.body) else "The file"
        raise InputError(
            with_option(
                f"{place} has one column, but a tie needs two: a source and a target. If the cells are not being "
                "split, choose the separator",
                context.flag("separator"),
            )
        )
    like_ids = [index for index in range(min(len(table.names), 10)) if could_be_ids(table, index)]
    named = names.find_ends(table.header or [])
    if named and len(set(like_ids) - set(named)) > 1 and all(_is_period(table, index, like_ids) for index in named):
        like_ids = [index for index in like_ids if index not in named]
        named = None
    by_position = [*(like_ids if len(like_ids) > 1 else ()), 0, 1]
    if context.options.source is not None or context.options.target is not None:
        return _chosen_ends(table, [*(named or ()), *by_position], context, is_named=named is not None)
    if named:
        is_by_client = named[1] < named[0] and names.says_provider(table.names[named[0]])
        return Ends(*named, named[0] if is_by_client else None)
    if contents.other_text(table):
        raise ask(table, Part.UNSURE, context)
    dependency = find_dependency(table, context)
    if dependency and (contents.could_hold_firms(table, dependency[1]) or len(table.names) == 2):
        providers = dependency[1]
        dependant = _dependant(table, *dependency, context)
        return Ends(min(dependant, providers), max(dependant, providers), providers)
    source, target = _by_contents(table, (by_position[0], by_position[1]), context)
    if _names_providers(table, source, target):
        return Ends(source, target, target)
    has_gaps = any(not row[source] or not row[target] for row in table.body.head)
    are_first = [source, target] == by_position[:2]
    if not are_first and _further_names(table, source, target) >= (1 if has_gaps else MANY_COLUMNS):
        raise ask(table, Part.UNSURE, context, (source, target))
    _note_guess(table, source, target, context)
    return Ends(source, target, lists_clients=_warn_if_clients(table, source, target, context))


def _further_names(table: Table, source: int, target: int) -> int:
    """Return how many other columns hold names, if only their order gives the direction of the ends, and else 0."""
    one, other = table.names[source], table.names[target]
    if not table.header or (names.is_generic(one) and names.is_generic(other)):
        return 0
    if names.leaning(one) > names.leaning(other) or Sense.SUPPLIES in map(sense, names.tokens(other)[:1]):
        return 0
    others = [index for index in contents.firm_columns(table) if index not in (source, target)]
    count = sum(not contents.holds_numbers(table, index) and not _numbers_rows(table, index) for index in others)
    return 0 if not count or _has_relations(table) else count


def _has_relations(table: Table) -> bool:
    texts = [
        index
        for index in range(len(table.names))[: contents.SEARCHED_COLUMNS]
        if not contents.holds_numbers(table, index)
    ]
    return (
        find_relations({table.names[index]: table.column(index)[: contents.COMPARED_ROWS] for index in texts})
        is not None
    )


def _names_providers(table: Table, first: int, second: int) -> bool:
    """Return whether the headings of two ends say that the first depends on the second."""
    one, other = table.names[first], table.names[second]
    if contents.holds_amounts(table, second) and not contents.holds_numbers(table, first):
        return False
    if "parent" in names.tokens(other) and contents.holds_row_ids(table, first):
        return True
    return names.leaning(other) > names.leaning(one) and not (names.is_generic(one) and names.is_generic(other))


def _chosen_ends(table: Table, candidates: list[int], context: ReadContext, *, is_named: bool) -> Ends:
    """Return the ends that the user chose, with the first of the candidates for one that is left open."""
    source = _chosen_column(context.options.source, table)
    target = _chosen_column(context.options.target, table)
    is_guess = not is_named and None in (source, target)
    if source is None:
        source = next(index for index in candidates if index != target)
    if target is None:
        target = next(index for index in candidates if index != source)
    if source == target:
        raise InputError(f"{words.quoted(table.names[source])} is both the source and the target. Choose two columns.")
    if is_guess:
        _note_guess(table, source, target, context)
    is_of_providers = names.leaning(table.names[source]) > 0 or contents.lists_beside(table, source, target)
    providers = source if not is_named and is_of_providers else None
    return Ends(source, target, providers, is_guess and _warn_if_clients(table, source, target, context))


def _by_contents(table: Table, first_two: tuple[int, int], context: ReadContext) -> tuple[int, int]:
    """Return the two columns whose names overlap, or the only two that hold names. Raises a question otherwise."""
    if not len(table.body) or _is_plain(table, first_two, context):
        return first_two
    columns = contents.firm_columns(table)
    if len(columns) == 2 and tuple(columns) == first_two and not _is_client_table(table, first_two):
        return first_two
    overlapping = contents.overlaps(table, columns)
    candidates = [index for index in columns if index in first_two or not contents.holds_amounts(table, index)]
    if len(candidates) > 2:
        candidates = [index for index in candidates if not _numbers_rows(table, index)]
    likely = max(overlapping, key=overlapping.__getitem__, default=None)
    if likely is not None:
        is_as_fine = overlapping.get(first_two, 0) >= 0.8 * overlapping[likely]
        if is_as_fine or (first_two in overlapping and set(first_two) & set(likely)):
            return first_two
        # Two columns of countries or of authors overlap too, but then some other column names more than they do.
        repeating = [index for index in candidates if len(set(table.sample(index))) < len(table.sample(index))]
        most = max((contents.count_firms(table, each) for each in {*first_two, *repeating} & {*candidates}), default=0)
        rivals = [pair for pair in overlapping if len({*pair, *likely}) == 3]
        if overlapping[likely] >= most and not rivals:
            return likely
    elif not _is_client_table(table, first_two):
        if set(first_two) <= set(columns) and all(names.is_generic(table.names[index]) for index in first_two):
            return first_two
        if len(candidates) == 2:
            return candidates[0], candidates[1]
    lists_clients = _warn_if_clients(table, *first_two, context.aside())
    raise ask(table, Part.CLIENTS if lists_clients else Part.UNSURE, context, likely or ())


def _is_plain(table: Table, first_two: tuple[int, int], context: ReadContext) -> bool:
    """Return whether the first two columns are numbered firms, as in most published networks."""
    if not all(contents.holds_numbers(table, index) for index in first_two):
        return False
    if not table.header or context.options.shape or len(table.names) == 2:
        return True
    headings = [table.names[index] for index in first_two]
    if any(names.is_like_weight(heading) or names.is_of_time(heading) for heading in headings):
        return False
    texts = [index for index in contents.firm_columns(table) if not contents.holds_numbers(table, index)]
    return len(texts) < 2 or not _are_disjoint(table, *first_two)


def _is_client_table(table: Table, first_two: tuple[int, int]) -> bool:
    """Return whether the first two columns are one client's id and its name."""
    roles = names.find_roles(table.names[: contents.SEARCHED_COLUMNS])
    one, other = (table.names[index] for index in first_two)
    is_named = (roles.get("id"), roles.get("label")) == (one, other) and names.says_id(one)
    is_name = names.tokens(other)[-1:] in (("name",), ("label",))
    return is_named and is_name and contents.holds_row_ids(table, first_two[0]) and _are_disjoint(table, *first_two)


def _numbers_rows(table: Table, index: int) -> bool:
    """Return whether a column holds the id of each row, such as a policy's number, and not that of a client."""
    return contents.holds_row_ids(table, index) and not names.says_client(table.names[index])


def _dependant(table: Table, first: int, providers: int, context: ReadContext) -> int:
    """Return the column of those who depend on the providers. Raises a question if three or more could be it."""
    columns = contents.firm_columns(table)
    others = [index for index in columns if index != providers and names.leaning(table.names[index]) <= 0]
    if len(others) < 2:
        return others[0] if others and first not in columns else first
    overlapping = contents.overlaps(table, sorted([*others, providers]))
    sharing = [index for index in others if (min(index, providers), max(index, providers)) in overlapping]
    if sharing:
        return first if first in sharing else sharing[0]
    roles = names.find_roles([table.names[index] for index in others])
    named = [index for index in others if names.says_client(table.names[index]) or names.leaning(table.names[index])]
    is_known = table.names[first] in (roles.get("id"), roles.get("label")) or first in named
    if first in others and is_known:
        return first
    if named:
        return named[0]
    candidates = [index for index in others if index == first or not contents.holds_amounts(table, index)]
    candidates = [index for index in candidates if not _numbers_rows(table, index)] or candidates
    if len(candidates) > 2:
        raise ask(table, Part.TIES, context, [providers])
    if (
        first in others
        and first not in candidates
        and len(set(table.sample(candidates[0]))) < len(table.sample(first)) / 2
    ):
        return first  # beside ids, a column with few values says what kind of firm each is
    return candidates[0] if candidates else first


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
    if all(cell.lower() in FLAGS for cell in sample):
        return None
    others = [index for index in range(min(len(header), 10)) if index != providers and could_be_ids(table, index)]
    roles = names.find_roles([header[index] for index in others])
    named = [index for role in ("id", "label") for index in others if header[index] == roles.get(role)]
    is_numeric = all(map(looks_numeric, sample))
    alike = [index for index in (*named, *others) if all(map(looks_numeric, table.sample(index))) == is_numeric]
    if not alike:
        return None
    also_providers = [index for index in alike if set(table.sample(index)) & set(sample)]
    dependant = (also_providers or alike)[0]
    return dependant, providers


def _is_period(table: Table, index: int, like_ids: list[int]) -> bool:
    """Return whether a column holds dates or years, as columns named From and To may."""
    sample = table.sample(index)
    has_names = sum(not looks_numeric(table.sample(other)[0]) for other in like_ids) > 1
    return all(map(DATE.match, sample)) or (has_names and all(map(_YEAR.fullmatch, sample)))


def _note_guess(table: Table, source: int, target: int, context: ReadContext) -> None:
    if table.header or (source, target) != (0, 1):
        context.guess(
            f"Took {words.quoted(table.names[source])} as the source and {words.quoted(table.names[target])} as the "
            "target, by their cells and their order."
        )
        is_unsure = names.says_provider(table.names[target]) or (_further_names(table, source, target) > 0)
        if context.options.direction is None and is_unsure and not _has_relations(table):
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
    if all("@" in cell for index in (source, target) for cell in table.sample(index)):
        return False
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
