"""The matching of spellings in the ties and in the client table that mean the same firm.

No step compares every pair.
"""

import re
from collections.abc import Callable
from difflib import SequenceMatcher

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...base import words
from ...base.arrays import Indices, Mask
from ...base.columns import cells, names
from ...base.hints import with_option
from ..context import ReadContext
from ..report import NameMatches, NamePair

PAIRS_IN_NOTE = 10
MAX_LISTED = 1000
MAX_COMPARED = 2000
NEIGHBOURS = 2
ALIKE = 0.88
_NAME_SUFFIXES = ("", "group", "holding", "holdings", "company", "international")
_CRM_ID = "^[A-Za-z0-9]{15}(?:[A-Z0-5]{3})?$"


def near_matches(ids: pa.Array, in_ties: Mask, in_table: Mask, context: ReadContext) -> tuple[Indices, NameMatches]:
    """Return for each id the one that stands for it, and the pairs that were joined or only look alike.

    Only ids left over on both sides are joined unasked, one to one. The table's spelling is kept.
    """
    same = np.arange(len(ids))
    left = np.flatnonzero(in_ties & ~in_table)
    right = np.flatnonzero(in_table & ~in_ties)
    if not len(left):
        return same, NameMatches()
    _join_chosen_pairs(ids, same, left, np.flatnonzero(in_table), context)
    if context.options.exact_match:
        return _reported(ids, same, left, [], context)
    for key in (_crm_key, spelling_key):
        free = left[same[left] == left]
        right = np.setdiff1d(right, same[left])
        if len(free) and len(right):
            left_keys, left_at = _unique_keys(key(ids.take(free)), free)
            right_keys, right_at = _unique_keys(key(ids.take(right)), right)
            matches = _positions(left_keys, right_keys)
            is_matched = matches >= 0
            same[left_at[is_matched]] = right_at[matches[is_matched]]
    free = left[same[left] == left]
    if in_table.sum() <= 10 * MAX_COMPARED:
        compared = in_table
    else:
        compared = np.isin(np.arange(len(ids)), right[: 10 * MAX_COMPARED])
    alike = _similar_pairs(ids.take(free[:MAX_COMPARED]), ids.filter(compared))
    return _reported(ids, same, left, alike, context)


def _positions(texts: pa.Array, among: pa.Array) -> Indices:
    return np.asarray(pc.fill_null(pc.index_in(texts, among), -1))


def _join_chosen_pairs(ids: pa.Array, same: Indices, left: Indices, listed: Indices, context: ReadContext) -> None:
    if context.options.join:
        ones = pa.array([name for name, _ in context.options.join], pa.string())
        others = pa.array([name for _, name in context.options.join], pa.string())
        one = _positions(ones, ids.take(left))
        other = _positions(others, ids.take(listed))
        known = (one >= 0) & (other >= 0)
        same[left[one[known]]] = listed[other[known]]


def _reported(
    ids: pa.Array, same: Indices, left: Indices, alike: list[NamePair], context: ReadContext
) -> tuple[Indices, NameMatches]:
    """Undo what the user keeps apart, and list the pairs."""
    apart = set(context.options.apart)
    joined = left[same[left] != left]
    is_kept_apart = cells.mask(pc.is_in(ids.take(joined), pa.array(list(apart), pa.string())))
    parted = joined[is_kept_apart]

    def pairs(which: Indices) -> list[NamePair]:
        return list(zip(ids.take(which).to_pylist(), ids.take(same[which]).to_pylist(), strict=True))

    joined = np.setdiff1d(joined, parted)
    joined_here = pairs(joined[:MAX_LISTED])
    suggested = pairs(parted) + alike
    same[parted] = parted
    if doubts := [pair for pair in suggested if pair[0] not in apart]:
        context.warn(
            f"Is {words.quoted(doubts[0][0])} in the ties the client {words.quoted(doubts[0][1])}? "
            f"{words.count(len(doubts), 'name looks', 'names look')} like a client's, and stayed apart."
        )
    listed = "; ".join(f"{words.quoted(one)} is {words.quoted(other)}" for one, other in joined_here[:PAIRS_IN_NOTE])
    ending = "; …" if len(joined) > PAIRS_IN_NOTE else "."
    context.tally(
        len(joined),
        with_option(
            f"Joined {{}} that the ties spell differently: {listed}{ending} To keep them apart, match names exactly",
            "--exact-match",
        ),
        "client",
    )
    return same, NameMatches(joined=joined_here, suggested=suggested)


def _similar_pairs(unmatched: pa.Array, clients: pa.Array) -> list[NamePair]:
    """Pair each unmatched name with its most similar client, among its neighbours when sorted from either end."""
    unmatched = unmatched.filter(cells.matching(unmatched, r"\pL{4}"))
    if not len(unmatched) or not len(clients):
        return []
    name_keys = pc.utf8_slice_codeunits(spelling_key(unmatched), 0, 60)
    client_keys = pc.utf8_slice_codeunits(spelling_key(clients), 0, 60)
    best: dict[int, tuple[float, int]] = {}
    turns: tuple[Callable[[pa.Array], pa.Array], ...] = (lambda texts: texts, pc.utf8_reverse)
    for turn in turns:
        order = pc.sort_indices(pa.concat_arrays([turn(name_keys), turn(client_keys)])).to_numpy().astype(int)
        is_name = order < len(name_keys)
        ranked = order[~is_name] - len(name_keys)
        clients_before = np.cumsum(~is_name)[is_name]
        for name, place in zip(order[is_name].tolist(), clients_before.tolist(), strict=True):
            for client in ranked[max(place - NEIGHBOURS, 0) : place + NEIGHBOURS].tolist():
                score = _similarity(name_keys[name].as_py(), client_keys[client].as_py())
                if score >= ALIKE:
                    best[name] = max(best.get(name, (0, 0)), (score, client))
    return [(unmatched[one].as_py(), clients[other].as_py()) for one, (_, other) in sorted(best.items())]


def _similarity(one: str, other: str) -> float:
    """Return how similar two names are, from 0 to 1. Firms that differ in a number are different firms."""
    if min(len(one), len(other)) < 4 or re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return 0
    short, long = sorted((one, other), key=len)
    rest = long.removeprefix("the").replace(short, "", 1)
    if rest in _NAME_SUFFIXES:
        return 1
    matcher = SequenceMatcher(None, one, other)
    return matcher.ratio() if matcher.quick_ratio() >= ALIKE else 0


def _unique_keys(keys: pa.Array, positions: Indices) -> tuple[pa.Array, Indices]:
    """Return the keys that are not empty and belong to one id, with its position."""
    codes = pc.dictionary_encode(keys).indices.to_numpy()
    alone = (np.bincount(codes)[codes] == 1) & cells.filled(keys)
    return keys.filter(alone), positions[alone]


def _is_crm_id(ids: pa.Array) -> Mask:
    return cells.matching(ids, _CRM_ID) & cells.matching(ids, r"\d") & cells.matching(ids, "[A-Za-z]")


def _crm_key(ids: pa.Array) -> pa.Array:
    """Return the first 15 characters of each CRM id, in which case matters. An id of 18 only adds a checksum."""
    return pc.if_else(_is_crm_id(ids), pc.utf8_slice_codeunits(ids, 0, 15), "")


def spelling_key(ids: pa.Array) -> pa.Array:
    """Return an id without case, spacing, punctuation, legal form or leading zeros."""
    keys = pc.utf8_lower(pc.if_else(_is_crm_id(ids), "", ids))
    for pattern, replacement in (
        (rf"(?:[\s,]+(?:{names.LEGAL_FORMS})\.?)+$", ""),  # legal forms at the end
        (r"[^\pL\pN\pM]+", " "),  # all but letters, digits and accents
        (r"(\D) ", r"\1"),  # a gap between digits stays: 1.1 is not 11
        (r" (\D|$)", r"\1"),
        (r"^0+(\d+)$", r"\1"),
    ):
        keys = pc.replace_substring_regex(keys, pattern, replacement)
    return keys
