"""Words such as Low and High that stand for a tie's weight."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from ...base import words
from ...base.columns import cells
from ...base.columns.cells import Column
from ..context import ReadContext

_WORDS_BY_WEIGHT = {
    "1": "low,minor,weak,niedrig,faible,bajo,baja",
    "2": "medium,med,moderate,mittel,moyen,medio,media",
    "3": "high,major,strong,important,hoch,alto,alta",
    "4": "critical,very high,essential,vital,kritisch,critique",
}
_GRADES = {word: weight for weight, listed in _WORDS_BY_WEIGHT.items() for word in listed.split(",")}


def are_grades(sample: list[str]) -> bool:
    """Return whether there are cells, and each is such a word."""
    return bool(sample) and all(cell.lower() in _GRADES for cell in sample)


def as_numbers(texts: Column, context: ReadContext) -> Column:
    """Return a column that holds only such words, as 1 to 4. Any other is unchanged."""
    if not all(cell.lower() in _GRADES for cell in texts[:20].to_pylist() if cell):
        return texts
    used = [cell for cell in pc.unique(texts).to_pylist() if cell]
    if not are_grades(used):
        return texts
    used.sort(key=lambda cell: _GRADES[cell.lower()])
    weights = [_GRADES[cell.lower()] for cell in used]
    meanings = [f"{words.quoted(cell)} as {weight}" for cell, weight in zip(used, weights, strict=True)]
    context.note(f"Read the weights {', '.join(meanings[:8])}.")
    positions = pc.index_in(texts, pa.array(used))
    return pc.fill_null(cells.column(weights).take(positions), "")


def are_words(heading: str, column: Column, context: ReadContext) -> bool:
    """Return whether a column that is named like a weight has only words and no grades, and say so if it has."""
    if any(letter.isdigit() for cell in column[:100].to_pylist() for letter in cell):
        return False
    used = pc.unique(column)[:1000].to_pylist()
    texts = [text for text in used if text.lower() not in cells.NO_VALUE and text]
    if not texts or any(are_grades([text]) or re.search(r"(?i)\d|^[-+]?(?:inf|nan)", text) for text in texts):
        return False
    context.warn(f"{words.quoted(heading)} holds words such as {words.quoted(texts[0])}, so it is not the weight.")
    return True
