"""Cells that list several firms or e-mail addresses, as one tie for each."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.columns.names import LEGAL_FORMS
from ...context import ReadContext
from ...raw import RawGraph

_CUT = "\x1f"
_COMMA = re.compile(rf",(?!\s*(?:{LEGAL_FORMS})\.?\s*(?:,|$))", re.IGNORECASE)


def one_target_each(raw: RawGraph, context: ReadContext, *, of_providers: bool) -> RawGraph:
    """Split each target cell that lists several firms into one tie for each.

    A column `of_providers` is expected to hold lists. Any other must show that it does.
    """
    if cells.lacks(raw.targets, ";,|\n"):
        return raw
    marked = cells.matching(raw.targets, r"[;,|\n]")
    distinct = pc.unique(raw.targets.filter(marked))
    lists = _lists(distinct.to_pylist(), raw, of_providers)
    if not lists:
        return raw
    at = pc.index_in(raw.targets, pa.array(list(lists), pa.string()))
    cut = pc.coalesce(cells.column(map(_CUT.join, lists.values())).take(at), raw.targets)
    context.limits.check_size(ties=len(cut) + pc.sum(pc.count_substring(cut, _CUT)).as_py())
    example = words.quoted(next(iter(lists)))
    context.tally(len(at) - at.null_count, f"Split {{}} into one tie for each name, such as {example}.", "list")
    parts = pc.split_pattern(cut, _CUT).combine_chunks()
    return replace(raw.take(pc.list_parent_indices(parts).to_numpy()), targets=pa.chunked_array([parts.flatten()]))


def _lists(texts: list[str], raw: RawGraph, of_providers: bool) -> dict[str, list[str]]:
    """Return the names in each text that is a list."""
    mail = {text: _addresses(text) for text in texts if text.count("@") > 1}
    is_a_source = _among(texts, raw.sources)
    texts = [text for text, is_firm in zip(texts, is_a_source, strict=True) if not is_firm and text not in mail]
    separators = r"[;|\n]" if of_providers else r"[;\n]"
    by_separator = {text: _tidy(re.split(separators, text)) for text in texts}
    everyone = cells.joined([raw.sources, raw.targets])
    if of_providers:
        by_comma = {text: _tidy(_COMMA.split(text)) for text, parts in by_separator.items() if parts == [text]}
        counts = Counter(part for parts in by_comma.values() for part in parts)
        known = {part for part, is_known in zip(counts, _among(list(counts), everyone), strict=True) if is_known}
        known |= {part for part, count in counts.items() if count > 1}
        by_separator |= {text: parts for text, parts in by_comma.items() if known.intersection(parts)}
    else:
        names = [part for parts in by_separator.values() if len(parts) > 1 for part in parts]
        if not _among(names, everyone).any() or cells.matching(raw.sources, r"[;\n]").any():
            by_separator = {}
    return {text: parts for text, parts in (mail | by_separator).items() if parts and parts != [text]}


def _addresses(text: str) -> list[str]:
    """Split a list of e-mail addresses.

    A comma or semicolon ends an address only after its @, as the name before it may hold one.
    """
    marked = re.sub("(@[^;,]*)[;,]", rf"\1{_CUT}", text)
    return _tidy(marked.split(_CUT))


def _tidy(parts: list[str]) -> list[str]:
    return [name for part in parts if (name := part.strip(cells.BLANKS))]


def _among(texts: list[str], column: Column) -> np.ndarray:
    if not texts:
        return np.zeros(0, bool)
    return cells.mask(pc.is_in(cells.column(texts), pc.unique(column)))
