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
from ..context import ReadContext
from ..raw import RawGraph, Relations
from ..report import Layout
from ..tables.relations import Sense, are_relations, may_head_relations, sense, sounds_one_way

MAX_PHRASES = 500
SAMPLE_ROWS = 200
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
        score: float = sum(entry["counts"] for entry in counts if sense(entry["values"]))
        if not score and sum(map(sounds_one_way, sample)) > len(sample) / 2:
            score = 0.5
        if score > best_score:
            best = Relations(heading, column)
            best_score = score
    return best


def with_relations_applied(raw: RawGraph, context: ReadContext) -> RawGraph:
    """Return the graph with all its rows running as most of them do, and with that as its default direction."""
    relations = raw.relations
    if not len(raw.sources) or (raw.two_way is not None and np.all(raw.two_way)):
        return raw
    if relations is None:
        _doubt_if_dependencies(raw.layout, context)
        return raw
    encoded = pc.dictionary_encode(relations.phrases.combine_chunks())
    known = [sense(phrase) for phrase in encoded.dictionary[:MAX_PHRASES].to_pylist()]
    senses = np.array([*known, Sense.UNKNOWN], np.int8)[np.minimum(encoded.indices.to_numpy(), len(known))]
    if relations.are_of_target:
        senses = -senses
    heading = words.quoted(relations.heading)
    if not senses.any():
        _doubt(
            f"{heading} holds phrases such as {_example(relations, senses == 0)}, whose direction is not known", context
        )
        return raw
    usual = Sense.DEPENDS if senses.sum() < 0 else Sense.SUPPLIES
    direction = "reverse" if usual is Sense.DEPENDS else "forward"
    is_against = senses == -usual
    if relations.yield_to_header and direction != raw.layout.direction and not is_against.any():
        _doubt(f"The headings say who depends on whom, and were followed, but {heading} may say the opposite", context)
        return raw
    _note(relations, senses, context)
    layout = replace(raw.layout, direction=direction, taken=raw.layout.taken | {"relation": relations.heading})
    if not is_against.any():
        return replace(raw, layout=layout)
    sources = pc.if_else(is_against, raw.targets, raw.sources)
    targets = pc.if_else(is_against, raw.sources, raw.targets)
    return replace(raw, sources=sources, targets=targets, layout=layout)


def _doubt_if_dependencies(layout: Layout, context: ReadContext) -> None:
    """Warn if a heading shows that the ties are dependencies or calls, and nothing says which end is the provider."""
    ends = [layout.taken.get(end, "") for end in ("source", "target")]
    others = [name for name in layout.columns[:SAMPLE_ROWS] if name not in ends and ":" not in name]
    signs = [name for name in others if _OF_DEPENDENCIES.search(names.key(name))]
    if signs and layout.direction == "forward" and not any(map(names.leaning, ends)):
        _doubt(f"{words.quoted(signs[0])} suggests dependencies, which usually point at the provider", context)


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


def _doubt(reason: str, context: ReadContext) -> None:
    if context.options.direction is None:
        context.warn(with_option(f"{reason}. If the ties point the wrong way, set their direction", "--direction"))
