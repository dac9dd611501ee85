"""Which column of a client table names the firms in the ties, and which spellings mean the same firm."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ... import words
from ...arrays import Indices, Mask
from ...networks.network import FIGURES
from ..cells import cells, names
from ..cells.cells import Column
from ..raw import RawClients, RawGraph
from ..report import Job

SAMPLED_ENDS = 2000
PAIRS_IN_NOTE, MOST_LISTED = 10, 1000
_CRM_ID = "^[A-Za-z0-9]{15}(?:[A-Z0-5]{3})?$"


def by_best_column(table: RawClients, raw: RawGraph) -> RawClients:
    """The table under another column as its id, if that matches over twice as many of the ties' ends."""
    job = table.job
    if not table.listed or "id" in dict(job.options.client_columns):
        return table
    ends = pc.unique(cells.joined([raw.sources[:SAMPLED_ENDS], raw.targets[:SAMPLED_ENDS]]))

    def matches(column: Column) -> int:
        return len(pc.unique(column.filter(pc.is_in(column, ends))))

    own = matches(table.ids)
    if 2 * own >= len(ends):
        return table
    # Small numbers match numbered firms by chance, and a parent or a provider is another firm.
    figures = {table.roles.get(role) for role in (*FIGURES, "vendor")}
    usable = [name for name in table.columns if name not in figures and _could_name_clients(name, table.columns[name])]
    best = max(usable, key=lambda name: matches(table.columns[name]), default=None)
    if best is None or matches(table.columns[best]) <= 2 * own:
        return table
    before, job.report.taken["id"] = job.report.taken["id"], best
    job.report.notes.pop(f"Took {words.quoted(before)} as the clients' ids.", None)
    job.guess(f"Joined by {words.quoted(best)}, which matches the ties better than {words.quoted(before)} does.")
    columns = {before: table.ids} | {name: column for name, column in table.columns.items() if name != best}
    roles = {role: name for role, name in table.roles.items() if name != best}
    return replace(table, ids=table.columns[best], columns=columns, roles=roles)


def near_matches(ids: pa.Array, in_ties: Mask, in_table: Mask, job: Job) -> Indices | None:
    """For each id, the one that stands for it, or None if none is joined to another.

    Only ids left over on both sides are joined, one to one, and the table's spelling is kept.
    """
    same = np.arange(len(ids))
    left, right = np.flatnonzero(in_ties & ~in_table), np.flatnonzero(in_table & ~in_ties)
    for key in (_crm_key, _spelling_key):
        if not len(left) or not len(right):
            break
        (left_keys, left_at), (right_keys, right_at) = (_single(key(ids.take(side)), side) for side in (left, right))
        found = pc.fill_null(pc.index_in(left_keys, right_keys), -1).to_numpy()
        same[left_at[found >= 0]] = right_at[found[found >= 0]]
        left, right = left[same[left] == left], np.setdiff1d(right, same[left])
    joined = np.flatnonzero(same != np.arange(len(ids)))
    if not len(joined):
        return None
    shown = joined[:MOST_LISTED]
    pairs = list(zip(ids.take(shown).to_pylist(), ids.take(same[shown]).to_pylist(), strict=True))
    job.report.unmatched["Joined despite their spelling"] = [f"{one} → {other}" for one, other in pairs]
    listed = "; ".join(f"{words.quoted(one)} is {words.quoted(other)}" for one, other in pairs[:PAIRS_IN_NOTE])
    job.tally(
        len(joined),
        f"Joined {{}} that the ties spell differently: {listed}{'; …' if len(joined) > PAIRS_IN_NOTE else '.'} "
        "To keep them apart, match names exactly (--exact-match).",
        "client",
    )
    return same


def _could_name_clients(name: str, column: Column) -> bool:
    if (
        names.says_depends(name)
        or names.says_provider(name)
        or {"parent", "owner", "referred", "partner"} & set(names.tokens(name))
    ):
        return False
    is_named_so = {"id", "no", "nr", "number", "code", "key"} & set(names.tokens(name)[-1:]) or names.is_generic(name)
    return bool(is_named_so or cells.matching(column[:100], r"\pL").any())


def _single(keys: pa.Array, positions: Indices) -> tuple[pa.Array, Indices]:
    """The keys that are not empty and belong to one id, with its position."""
    codes = pc.dictionary_encode(keys).indices.to_numpy()
    alone = (np.bincount(codes)[codes] == 1) & cells.filled(keys)
    return keys.filter(alone), positions[alone]


def _is_crm_id(ids: pa.Array) -> Mask:
    return cells.matching(ids, _CRM_ID) & cells.matching(ids, r"\d") & cells.matching(ids, "[A-Za-z]")


def _crm_key(ids: pa.Array) -> pa.Array:
    """An id of 18 characters is one of 15, in which case matters, and a checksum."""
    return pc.if_else(_is_crm_id(ids), pc.utf8_slice_codeunits(ids, 0, 15), "")


def _spelling_key(ids: pa.Array) -> pa.Array:
    keys = pc.utf8_lower(pc.if_else(_is_crm_id(ids), "", ids))
    for pattern, replacement in (
        (rf"(?:[\s,]+(?:{names.LEGAL_FORMS})\.?)+$", ""),
        (r"[^\pL\pN\pM]+", " "),
        (r"(\D) ", r"\1"),  # a gap between digits stays: 1.1 is not 11
        (r" (\D|$)", r"\1"),
        (r"^0+(\d+)$", r"\1"),
    ):
        keys = pc.replace_substring_regex(keys, pattern, replacement)
    return keys
