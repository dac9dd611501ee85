"""The direction that a column of relations or an edge's label gives to each tie."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...base import words
from ...base.columns import cells, names
from ...base.columns.cells import Column
from ...base.hints import with_option
from ...networks.network import Network
from ..context import ReadContext
from ..raw import RawGraph, Relations
from ..report import Layout, Part
from ..tables.relations import (
    Sense,
    are_relations,
    are_roles,
    is_rivalry,
    may_head_relations,
    reads_both_ways,
    role_sense,
    sense,
    sounds_one_way,
)

MAX_PHRASES = 500
SAMPLE_ROWS = 200
MIN_HUB_TIES = 4
MAX_MUTUAL_SHARE = 0.02
_OF_DEPENDENCIES = re.compile("dependenc|^dep(?:type|kind)|callcount|latency|^requests?(?:count|rate)?$|^scope$")


def find_relations(columns: Mapping[str, Column]) -> Relations | None:
    """Return the column whose phrases give the direction of most rows, or else one whose phrases seem to have one."""
    best = None
    best_score = 0.0
    for heading, column in columns.items():
        sample = [cell for cell in column[:SAMPLE_ROWS].to_pylist() if cell]
        if not may_head_relations(heading) and not are_relations(sample):
            continue
        if len(pc.unique(column[: 10 * MAX_PHRASES])) > MAX_PHRASES:
            continue
        counts = pc.value_counts(column)[:MAX_PHRASES].to_pylist()
        has_roles = are_roles(heading, sample)
        sense_of = role_sense if has_roles else sense
        score: float = sum(entry["counts"] for entry in counts if sense_of(entry["values"]))
        if not score and sum(map(sounds_one_way, sample)) > len(sample) / 2:
            score = 0.5
        if score > best_score:
            best = Relations(heading, column, are_roles=has_roles)
            best_score = score
    return best


def with_relations_applied(raw: RawGraph, context: ReadContext) -> RawGraph:
    """Return the graph with all its rows running as most of them do, and with that as its default direction."""
    relations = raw.relations
    if not len(raw.sources) or (raw.two_way is not None and np.all(raw.two_way)):
        return raw
    if relations is None:
        if sign := _sign_of_dependencies(raw.layout):
            _doubt(
                f"{words.quoted(sign)} suggests dependencies, which usually point at the provider", "forward", context
            )
        return raw
    if relations.are_roles:
        raw = _without_rivals(raw, relations, context)
        relations = raw.relations or relations
    encoded = pc.dictionary_encode(relations.phrases.combine_chunks())
    sense_of = role_sense if relations.are_roles else sense
    phrases = encoded.dictionary[:MAX_PHRASES].to_pylist()
    known = [sense_of(phrase) for phrase in phrases]
    senses = np.array([*known, Sense.UNKNOWN], np.int8)[np.minimum(encoded.indices.to_numpy(), len(known))]
    if relations.are_of_target:
        senses = -senses
    heading = words.quoted(relations.heading)
    if not senses.any():
        example = _example(relations, senses == 0)
        _doubt(
            f"{heading} holds phrases such as {example}, whose direction is not known", raw.layout.direction, context
        )
        return raw
    usual = Sense.DEPENDS if senses.sum() < 0 else Sense.SUPPLIES
    direction = "reverse" if usual is Sense.DEPENDS else "forward"
    is_against = senses == -usual
    is_contrary = direction != raw.layout.direction and not is_against.any()
    if relations.yield_to_header and is_contrary:
        if not relations.are_roles:  # a role is then that of the other firm
            reason = f"The headings say who depends on whom, and were followed, but {heading} may say the opposite"
            _doubt(reason, raw.layout.direction, context)
        return raw
    if relations.are_roles and (is_against.any() or not names.leaning(raw.layout.taken.get("target", ""))):
        reason = f"{heading} gives a role such as {_example(relations, senses != 0)}, and does not say whose"
        if is_contrary:
            _doubt(f"{reason}. It was taken to be the first firm's", raw.layout.direction, context)
            return raw
        _doubt(f"{reason}. It was taken to be the second firm's", direction, context)
    noun = next(filter(reads_both_ways, phrases), None)
    if noun and not _names_a_side(raw.layout):
        reason = f"{words.quoted(noun)} does not say who depends on whom. The second firm was taken as the provider"
        _doubt(reason, direction, context)
    _note(relations, senses, context)
    layout = replace(raw.layout, direction=direction, taken=raw.layout.taken | {"relation": relations.heading})
    if not is_against.any():
        return replace(raw, layout=layout)
    sources = pc.if_else(is_against, raw.targets, raw.sources)
    targets = pc.if_else(is_against, raw.sources, raw.targets)
    return replace(raw, sources=sources, targets=targets, layout=layout)


def _without_rivals(raw: RawGraph, relations: Relations, context: ReadContext) -> RawGraph:
    rivalries = list(filter(is_rivalry, pc.unique(relations.phrases)[:MAX_PHRASES].to_pylist()))
    rows = cells.mask(pc.is_in(relations.phrases, cells.column(rivalries).combine_chunks()))
    context.tally(rows.sum(), f"Left out {{}} between rivals, marked {_example(relations, rows)}.", "row")
    return raw.take(np.flatnonzero(~rows))


def doubt_if_converging(network: Network, layout: Layout, context: ReadContext) -> None:
    """Warn if nothing gave the direction, and the ties converge on a firm that protects nobody, as dependencies do."""
    is_chosen = context.options.source or context.options.target or "relation" in layout.taken
    if is_chosen or layout.direction != "forward" or _names_a_side(layout) or not network.tie_count:
        return
    dependants = np.diff(network.ties.indptr)
    providers = np.bincount(network.ties.indices, minlength=network.size)
    hub = int(np.argmax(providers * (dependants == 0)))
    least = max(MIN_HUB_TIES, 1.5 * dependants.max(), providers.max() / 2, network.size / 20)
    if dependants[hub] or providers[hub] < least or layout.part is Part.CLIENTS or _sign_of_dependencies(layout):
        return
    if network.ties.multiply(network.ties.T).nnz <= MAX_MUTUAL_SHARE * network.tie_count:  # unlike a mailing list
        reason = (
            f"As read, {words.quoted(network.labels[hub])} depends on {providers[hub]:,} firms and protects none. "
            "Graphs of dependencies and calls look so, as their arrows point at the provider"
        )
        _doubt(reason, layout.direction, context)


def _names_a_side(layout: Layout) -> bool:
    """Return whether the heading of an end says that it is the provider, or the one that depends on it."""
    return any(names.leaning(layout.taken.get(end, "")) for end in ("source", "target"))


def _sign_of_dependencies(layout: Layout) -> str:
    """Return a heading which shows that the ties are dependencies or calls, if no end is named for its side."""
    ends = [layout.taken.get(end, "") for end in ("source", "target")]
    others = [name for name in layout.columns[:SAMPLE_ROWS] if name not in ends and ":" not in name]
    signs = [name for name in others if _OF_DEPENDENCIES.search(names.key(name))]
    return signs[0] if signs and layout.direction == "forward" and not _names_a_side(layout) else ""


def _note(relations: Relations, senses: np.ndarray, context: ReadContext) -> None:
    heading = words.quoted(relations.heading)
    if context.options.direction is None:
        context.guess(f"Took each tie's direction from {heading}, which says {_example(relations, senses != 0)}.")
    if senses.min() < 0 < senses.max():
        fewer = min((senses < 0).sum(), (senses > 0).sum())
        context.tally(fewer, f"Turned round {{}} whose {heading} runs against the others.", "row")
    if (unknown := senses == 0).any() and context.options.direction is None:
        context.warn(
            f"{heading} gives no known direction in {words.count(int(unknown.sum()), 'row')}, such as "
            f"{_example(relations, unknown)}. Those were taken to run as most rows do."
        )


def _example(relations: Relations, rows: np.ndarray) -> str:
    filled = rows & cells.filled(relations.phrases)
    return words.quoted(relations.phrases[cells.first(filled)].as_py()) if filled.any() else "an empty cell"


def _doubt(reason: str, direction: str, context: ReadContext) -> None:
    """Warn that the `direction` that was taken may be wrong, unless the user gave one."""
    if context.options.direction is None:
        other = "forward" if direction == "reverse" else "reverse"
        context.warn(with_option(f"{reason}. If the ties point the wrong way, reverse them", f"--direction {other}"))
