"""Which column of a client table names the firms in the ties."""

from dataclasses import replace

import pyarrow.compute as pc

from ... import words
from ...networks.network import FIGURES
from ..cells import cells, names
from ..cells.cells import Column
from ..raw import RawClients
from .spellings import spelling_key

SAMPLED_ENDS = 2000
SAMPLED_ROWS = 100_000


def by_best_column(table: RawClients, ends: list[Column]) -> RawClients:
    """The table under another column as its id, if that matches over twice as many of the ties' ends."""
    job = table.job
    if not table.listed or "id" in dict(job.options.client_columns):
        return table
    before = job.report.taken["id"]
    if (best := _better_column(table, pc.unique(cells.joined(column[:SAMPLED_ENDS] for column in ends)))) is None:
        if table.guessed_id:
            job.guess(f"Took {words.quoted(before)} as the clients' ids.")
        return table
    job.guess(f"Joined by {words.quoted(best)}, which matches the ties better than {words.quoted(before)} does.")
    columns = {before: table.ids} | {name: column for name, column in table.columns.items() if name != best}
    roles = {role: name for role, name in table.roles.items() if name != best}
    job.report.taken = {"id": best, **roles}
    return replace(table, ids=table.columns[best], columns=columns, roles=roles, id_column=best, guessed_id=False)


def _better_column(table: RawClients, ends: Column) -> str | None:
    def matches(column: Column) -> int:
        return len(pc.unique(column.filter(pc.is_in(column, ends))))

    if 2 * matches(table.ids[:SAMPLED_ROWS]) >= len(ends) or 2 * (own := matches(table.ids)) >= len(ends):
        return None
    # Small numbers match numbered firms by chance, and a parent or a provider is another firm.
    figures = {table.roles.get(role) for role in (*FIGURES, "vendor")}
    usable = [name for name in table.columns if name not in figures and _could_name_clients(name, table.columns[name])]
    counts = {name: matches(table.columns[name]) for name in usable}
    if not any(counts.values()) and not own and len(table.ids) <= SAMPLED_ROWS:  # every name may be spelt differently
        ends = spelling_key(ends)
        ends = ends.filter(cells.filled(ends))
        own, counts = (
            matches(spelling_key(table.ids)),
            {name: matches(spelling_key(table.columns[name])) for name in usable[:10]},
        )
    best = max(counts, key=counts.__getitem__, default=None)
    return best if best is not None and counts[best] > 2 * own else None


def _could_name_clients(name: str, column: Column) -> bool:
    if (
        names.says_depends(name)
        or names.says_provider(name)
        or {"parent", "owner", "referred", "partner"} & set(names.tokens(name))
    ):
        return False
    is_named_so = {"id", "no", "nr", "number", "code", "key"} & set(names.tokens(name)[-1:]) or names.is_generic(name)
    return bool(is_named_so or cells.matching(column[:100], r"\pL").any())
