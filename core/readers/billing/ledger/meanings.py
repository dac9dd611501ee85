"""What the cells of a status or a kind of line mean."""

from dataclasses import dataclass, replace
from enum import IntEnum, auto

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....base.arrays import Indices, Mask
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.vocabulary import ANSWERS, FLAGS, VALUES
from ...tables import dates

LEAVING = {"churn", "churned", "cancellation", "cancelled", "canceled"}


class Meaning(IntEnum):
    """ENDED is about a customer or a subscription, and VOID about one bill. ENDING pays until its contract ends.

    A CREDIT takes back units and money, and a REBATE only money.
    """

    EMPTY = 0
    UNKNOWN = auto()
    SALE = auto()
    ENDING = auto()
    NOT_YET = auto()
    ENDED = auto()
    VOID = auto()
    UNBILLED = auto()
    CREDIT = auto()
    REBATE = auto()
    PRORATION = auto()
    ONE_TIME = auto()
    TAX = auto()


@dataclass(frozen=True, eq=False)
class ClassifiedColumn:
    """A column's distinct values with the meaning of each, and each row's position among them."""

    values: pa.Array
    meanings: Indices
    codes: Indices

    def rows(self, *meanings: Meaning) -> Mask:
        fits = np.isin(self.meanings, meanings)
        return fits[self.codes] if fits.any() else np.zeros(len(self.codes), bool)

    def count(self, *meanings: Meaning) -> int:
        """How many distinct values have one of the meanings."""
        return int(np.isin(self.meanings, meanings).sum())


def read_meanings(heading: str, column: Column, role: str) -> ClassifiedColumn:
    """In a column of yes and no, the heading gives the meaning. So it does for a date of cancellation."""
    encoded = pc.dictionary_encode(column.combine_chunks())
    keys = keys_of(encoded.dictionary)
    meanings = np.where(cells.filled(keys), Meaning.UNKNOWN, Meaning.EMPTY)
    if flag := flag_of(heading, column):
        answer, meaning = flag
        meanings[cells.among(keys, ANSWERS["yes"] + ANSWERS["no"])] = Meaning.SALE
        meanings[cells.among(keys, ANSWERS[answer])] = meaning
    elif role == "status" and LEAVING.intersection(names.tokens(heading)):
        meanings[cells.matching(keys, r"\d{4}")] = Meaning.ENDED
    is_open = meanings == Meaning.UNKNOWN
    for name, patterns in VALUES[role].items():
        fits = is_open & cells.matching(keys, f"^(?:{'|'.join(patterns).replace('*', '.*')})$")
        meanings[fits] = Meaning[name.upper()]
        is_open &= ~fits
    return ClassifiedColumn(encoded.dictionary, meanings, encoded.indices.to_numpy())


def is_of_cancellations(heading: str) -> bool:
    """Whether a column is named like the days on which lines were cancelled."""
    own = set(names.tokens(heading))
    return bool(own & LEAVING) and bool(own & {"date", "at", "on"}) and names.bare(heading) not in FLAGS


def as_on(said: ClassifiedColumn, day: str, order: str | None) -> ClassifiedColumn:
    """Days of cancellation as seen on one day: a line that is cancelled from a later one still pays."""
    parsed = dates.parse(pa.chunked_array([said.values]))
    days = parsed.read(order or dates.shown_order([parsed]))
    is_later = (said.meanings == Meaning.ENDED) & (days > np.datetime64(day, "D"))
    return replace(said, meanings=np.where(is_later, Meaning.ENDING, said.meanings))


def flag_of(heading: str, column: Column) -> tuple[str, Meaning] | None:
    """The answer that means something, and its meaning. A column named Churn may hold chances, and 1 is then one."""
    flag = FLAGS.get(names.bare(heading))
    if flag is None or cells.matching(column, r"^(?:\d*[.,]\d*[1-9]\d*|[2-9]|[1-9]\d)$|%$").any():
        return None
    answer, meaning = flag
    return answer, Meaning[meaning.upper()]


def keys_of(texts: pa.Array) -> pa.Array:
    """`names.key` for many texts at once."""
    plain = pc.utf8_lower(pc.utf8_normalize(pc.utf8_slice_codeunits(texts, 0, 200), "NFKD"))
    return pc.replace_substring_regex(plain, r"[^\pL\pN]+", "")
