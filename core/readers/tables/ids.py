"""Ids as text, with only those repairs that undo what saving a file did to them. Each repair is noted."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...base import words
from ...base.arrays import Indices, Mask
from ...base.columns import cells
from ...base.columns.cells import Column
from ..context import ReadContext
from .encoding import encode

SPREADSHEET_ERRORS = (
    "#N/A",
    "#REF!",
    "#VALUE!",
    "#NAME?",
    "#DIV/0!",
    "#NUM!",
    "#NULL!",
    "#GETTING_DATA",
    "#SPILL!",
    "#CALC!",
    "#FIELD!",
    "#BLOCKED!",
    "#CONNECT!",
    "#BUSY!",
    "#UNKNOWN!",
    "#ERROR!",
)
# The apostrophe that keeps a spreadsheet from taking text for a formula.
GUARDED = r"^'('*[=+\-@])"
_WRAPPED = r"""^(?:"([^"]+)"|'([^']+)')$"""


def unguarded(texts: Column) -> Column:
    """Return the texts without the apostrophe that keeps a spreadsheet from taking one for a formula."""
    return texts if cells.lacks(texts, "'") else pc.replace_substring_regex(texts, GUARDED, r"\1")


def are_errors(texts: Column) -> Mask:
    """Return which cells hold a spreadsheet's error."""
    if cells.lacks(texts, "#"):
        return np.zeros(len(texts), bool)
    return cells.mask(pc.is_in(texts, pa.array(SPREADSHEET_ERRORS)))


def index_ids(
    mentions: list[Column], context: ReadContext, *, from_table: bool, from_csv: bool
) -> tuple[pa.Array, list[Indices]]:
    """Return the distinct ids in order of first mention, and each mention as a position among them."""
    ids, codes = encode(cells.joined(mentions))
    context.limits.check_size(len(ids))
    repaired = _repair(ids, context, from_table, from_csv)
    if not repaired.equals(ids):
        ids, merged = encode(pa.chunked_array([repaired]))
        codes = merged[codes]
    _note_lookalikes(ids, context)
    boundaries = np.cumsum([len(column) for column in mentions[:-1]], dtype=int)
    return ids, np.split(codes, boundaries)


def _repair(ids: pa.Array, context: ReadContext, from_table: bool, from_csv: bool) -> pa.Array:
    if not pc.all(pc.string_is_ascii(ids)).as_py():
        composed = cells.composed(ids)
        context.tally(
            len(ids) - len(pc.unique(composed)),
            "Joined {} to one that differs only in how an accent or a space is stored.",
            "id",
        )
        ids = composed
    if from_csv and not cells.lacks(ids, "'"):
        context.tally(
            cells.matching(ids, GUARDED).sum(), "Removed the apostrophe that guards {} in a spreadsheet.", "id"
        )
        ids = unguarded(ids)
    if from_table and not cells.lacks(ids, "\n"):
        context.tally(cells.matching(ids, r"\n").sum(), "Read a line break as a space in {}.", "name")
        ids = pc.replace_substring_regex(ids, r"\s*\n\s*", " ")
    if from_table and not cells.lacks(ids, "\"'"):
        context.tally(cells.matching(ids, _WRAPPED).sum(), "Removed the quotation marks around {}.", "name")
        ids = pc.replace_substring_regex(ids, _WRAPPED, r"\1\2")
    if from_table and not cells.lacks(ids, ".+"):
        floated = cells.matching(ids, r"^-?\d+\.0$")
        # Beside an id like 7.1, 7.0 is a name and not a number that was given a decimal.
        if floated.any() and floated.sum() == cells.matching(ids, r"^-?\d+\.\d+$").sum():
            context.tally(floated.sum(), "Read {} like 7.0 as 7.", "id")
            ids = pc.replace_substring_regex(ids, r"^(-?\d+)\.0$", r"\1")
        ids = _without_exponents(ids, context)
    return ids


def _without_exponents(ids: pa.Array, context: ReadContext) -> pa.Array:
    """Write ids in scientific notation as whole numbers.

    For example, numpy writes 7 as 7.000000e+00, and R writes 100000 as 1e+05.
    """
    if cells.matching(ids, r"^\d[.,]\d{2,5}E\+[1-9]\d$").any():
        context.warn("Some ids look like 1.23E+11: a spreadsheet has cut long numbers short. Save the ids as text.")
    scientific = cells.matching(ids, r"^\d(\.\d+)?e\+(0\d|1[0-4])$")
    if not scientific.any() or not (scientific | cells.matching(ids, r"^\d+$")).all():
        return ids
    context.tally(scientific.sum(), "Read {} like 1e+05 as 100000.", "id")
    values = pc.cast(pc.if_else(scientific, ids, None), pa.float64())
    return pc.if_else(scientific, cells.as_text(values), ids)


def _note_lookalikes(ids: pa.Array, context: ReadContext) -> None:
    is_ascii = pc.all(pc.string_is_ascii(ids)).as_py()
    same_width = ids if is_ascii else pc.utf8_normalize(ids, "NFKC")
    lower = pc.utf8_rtrim(pc.utf8_lower(same_width), ".")
    if lower.equals(ids):
        return
    _, codes = encode(pa.chunked_array([lower]))
    alike = np.flatnonzero(np.bincount(codes)[codes] > 1)
    side_by_side = alike[np.argsort(codes[alike], kind="stable")]
    examples = ids.take(side_by_side[:2]).to_pylist()
    context.tally(
        len(alike),
        f"Kept apart {{}} that differ only in case, width or a final point, such as {words.listing(examples, 2)}.",
        "id",
    )
