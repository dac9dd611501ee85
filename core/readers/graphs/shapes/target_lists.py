"""Cells that list several firms or e-mail addresses, as one tie for each."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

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
NO_FIRM = (
    r"(?i)^(?:|[-–—?]{1,3}|\[\]|\(?(?:none|null|nil|blank)\)?|n/a|n\.a\.|no(?: provider| supplier| vendor)?"
    r"|not (?:applicable|known|specified|stated|provided|disclosed)|un(?:disclosed|known|specified)|various|other|own"
    r"|in[- ]?house(?: it| team)?|internal(?:ly| it| team)?|self(?:[- ](?:hosted|managed))?|on[- ]prem(?:ises?)?"
    r"|don't know|tb[dc]|keine|unbekannt|interne?|aucun|inconnu)$"
)
_BRACKETED = re.compile(r'\([^()]*\)|\[[^\[\]]*\]|"[^"]*"')
_QUOTED = r"""'[^']*'|"[^"]*\""""
_ITEM = re.compile(rf"""{_QUOTED}|[^\s,'"][^,]*""")
# A message trace writes what became of the message after each address.
_DELIVERY = re.compile(r"(?<=\w)##[^;]*")
_COMMA = re.compile(rf",(?!\s*(?:{LEGAL_FORMS})\.?\s*(?:,|$))", re.IGNORECASE)


def swapped(raw: RawGraph) -> RawGraph:
    """Return the graph with its two columns of ends exchanged, as lists are split only among the targets."""
    return replace(raw, sources=raw.targets, targets=raw.sources)


def with_providers(raw: RawGraph, context: ReadContext) -> RawGraph:
    """Return one row for each provider in a target's cell. A client may name none."""
    return without_placeholders(one_target_each(raw, context, of_providers=True), context, may_be_empty=True)


def without_placeholders(raw: RawGraph, context: ReadContext, *, may_be_empty: bool = False) -> RawGraph:
    """Turn each row whose target is a word like In-house or Unknown into one that only keeps its source."""
    used = pc.unique(raw.targets)
    wordings = used.filter(cells.matching(used, NO_FIRM)).to_pylist()
    wordings = [text for text in wordings if text or may_be_empty]
    is_client = _among(wordings, raw.sources)
    wordings = [text for text, known in zip(wordings, is_client, strict=True) if not (known and text.isalpha())]
    if not wordings:
        return raw
    none = cells.mask(pc.is_in(raw.targets, pa.array(wordings))) & cells.filled(raw.sources)
    if written := [text for text in wordings if text]:
        count = (none & cells.filled(raw.targets)).sum()
        context.tally(count, f"Read {{}} as naming no provider: {words.listing(written, len(written))}.", "cell")
    return replace(raw, targets=pc.if_else(none, raw.sources, raw.targets), placeholders=int(none.sum()))


def one_target_each(raw: RawGraph, context: ReadContext, *, of_providers: bool) -> RawGraph:
    """Split each target cell that lists several firms into one tie for each.

    A column `of_providers` is expected to hold lists. Any other must show that it does.
    """
    if cells.lacks(raw.targets, ";,|\n[#"):
        return raw
    marked = cells.matching(raw.targets, r"[;,|\n]|^\[|@.*##")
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
    is_a_source = dict(zip(texts, _among(texts, raw.sources), strict=True))
    written = {text: _items(text) for text in texts if not is_a_source[text] and _is_list(text, of_providers)}
    is_mail = [text for text in texts if text.count("@") > 1 or ("@" in text and "##" in text)]
    mail = {text: _addresses(text) for text in is_mail} | written
    texts = [text for text in texts if not is_a_source[text] and text not in mail]
    separators = r"[;|\n]" if of_providers else r"[;\n]"
    by_separator = {text: _split(separators, text) for text in texts}
    everyone = cells.joined([raw.sources, raw.targets])
    if of_providers:
        by_comma = {text: _split(_COMMA, text) for text, parts in by_separator.items() if parts == [text]}
        counts = Counter(part for parts in by_comma.values() for part in parts)
        known = {part for part, is_known in zip(counts, _among(list(counts), everyone), strict=True) if is_known}
        known |= {part for part, count in counts.items() if count > 1}
        by_separator |= {text: parts for text, parts in by_comma.items() if known.intersection(parts)}
    else:
        names = [part for parts in by_separator.values() if len(parts) > 1 for part in parts]
        if not _among(names, everyone).any() or cells.matching(raw.sources, r"[;\n]").any():
            by_separator = {}
    return {text: parts for text, parts in (mail | by_separator).items() if parts and parts != [text]}


def _is_list(text: str, of_providers: bool) -> bool:
    """Return whether a text is a list as Python or JSON writes it. Among other names, [Web] may be one."""
    is_bracketed = text.startswith("[") and text.endswith("]") and "]" not in re.sub(_QUOTED, "", text[1:-1])
    return is_bracketed and (of_providers or any(mark in text for mark in ",'\""))


def _items(text: str) -> list[str]:
    """Return the names in such a list, or one empty name if it has none."""
    items = _ITEM.findall(text[1:-1])
    return _tidy([item[1:-1] if item[0] in "'\"" else item for item in items]) or [""]


def _split(separator: str | re.Pattern[str], text: str) -> list[str]:
    """Split a text, but not inside brackets or quotation marks."""
    masked = _BRACKETED.sub(lambda match: "_" * len(match[0]), text)
    cuts = [-1, *(match.start() for match in re.finditer(separator, masked)), len(text)]
    return _tidy([text[start + 1 : end] for start, end in pairwise(cuts)])


def _addresses(text: str) -> list[str]:
    """Split a list of e-mail addresses.

    A comma or semicolon ends an address only after its @, as the name before it may hold one.
    """
    marked = re.sub("(@[^;,]*)[;,]", rf"\1{_CUT}", _DELIVERY.sub("", text))
    return _tidy(marked.split(_CUT))


def _tidy(parts: list[str]) -> list[str]:
    return [name for part in parts if (name := part.strip(cells.BLANKS))]


def _among(texts: list[str], column: Column) -> np.ndarray:
    if not texts:
        return np.zeros(0, bool)
    return cells.mask(pc.is_in(cells.column(texts), pc.unique(column)))
