"""Which column of a client table names the firms in the ties."""

from dataclasses import replace

import pyarrow.compute as pc

from ...base import words
from ...base.columns import cells, names
from ...base.columns.cells import Column
from ...networks.network import FIGURES
from ..raw import RawClients
from .spellings import spelling_key

SAMPLED_ENDS = 2000
SAMPLED_ROWS = 100_000
_OTHER_FIRM_WORDS = {"parent", "owner", "referred", "partner"}
_ID_WORDS = {"id", "no", "nr", "number", "code", "key"}


def by_best_column(table: RawClients, ends: list[Column]) -> RawClients:
    """Return the table under another column as its id, if that matches over twice as many of the ties' ends."""
    context = table.context
    if not table.listed or "id" in dict(context.options.client_columns):
        return table
    before = table.id_column
    sampled_ends = pc.unique(cells.joined(column[:SAMPLED_ENDS] for column in ends))
    best = _better_column(table, sampled_ends)
    if best is None:
        if table.guessed_id:
            context.guess(f"Took {words.quoted(before)} as the clients' ids.")
        return table
    context.guess(f"Joined by {words.quoted(best)}, which matches the ties better than {words.quoted(before)} does.")
    columns = {before: table.ids} | {name: column for name, column in table.columns.items() if name != best}
    roles = {role: name for role, name in table.roles.items() if name != best}
    return replace(table, ids=table.columns[best], columns=columns, roles=roles, id_column=best, guessed_id=False)


def _better_column(table: RawClients, ends: Column) -> str | None:
    def matches(column: Column) -> int:
        return len(pc.unique(column.filter(pc.is_in(column, ends))))

    # No column can do twice as well as ids that match half of the ends, and the first rows often show that.
    if 2 * matches(table.ids[:SAMPLED_ROWS]) >= len(ends):
        return None
    id_matches = matches(table.ids)
    if 2 * id_matches >= len(ends):
        return None
    # Small numbers match numbered firms by chance, and a parent or a provider is another firm.
    figures = {table.roles.get(role) for role in (*FIGURES, "vendor")}
    usable = [name for name in table.columns if name not in figures and _could_name_clients(name, table.columns[name])]
    counts = {name: matches(table.columns[name]) for name in usable}
    if (
        not any(counts.values()) and not id_matches and len(table.ids) <= SAMPLED_ROWS
    ):  # every name may be spelt differently
        ends = spelling_key(ends)
        ends = ends.filter(cells.filled(ends))
        id_matches = matches(spelling_key(table.ids))
        counts = {name: matches(spelling_key(table.columns[name])) for name in usable[:10]}
    best = max(counts, key=counts.__getitem__, default=None)
    if best is None or counts[best] <= 2 * id_matches:
        return None
    return best


def _could_name_clients(name: str, column: Column) -> bool:
    tokens = names.tokens(name)
    if names.says_depends(name) or names.says_provider(name) or _OTHER_FIRM_WORDS.intersection(tokens):
        return False
    if names.is_generic(name) or (tokens and tokens[-1] in _ID_WORDS):
        return True
    has_letters = cells.matching(column[:100], r"\pL")
    return bool(has_letters.any())
