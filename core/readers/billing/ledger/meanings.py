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
from ...raw import RawClients
from ...tables import dates

LEAVING = {"churn", "churned", "cancellation", "cancelled", "canceled"}
_START_WORDS = {"start", "starts", "started"}


class Meaning(IntEnum):
    """What a status or a kind says of a line.

    ENDED is about a customer or a subscription, and VOID about one bill. ENDING pays until its contract ends. A CREDIT
    takes back units and money, and a REBATE only money.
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
        """Return the rows that have one of the meanings."""
        fits = np.isin(self.meanings, meanings)
        return fits[self.codes] if fits.any() else np.zeros(len(self.codes), bool)

    def values_on(self, rows: Mask) -> list[str]:
        """Return the distinct values on these rows."""
        return self.values.take(np.unique(self.codes[rows])).to_pylist()

    def count(self, *meanings: Meaning) -> int:
        """Return how many distinct values have one of the meanings."""
        return int(np.isin(self.meanings, meanings).sum())


def read_meanings(heading: str, column: Column, role: str) -> ClassifiedColumn:
    """Classify a column's cells as statuses or as kinds.

    In a column of yes and no, the heading gives the meaning. So it does for a date of cancellation.
    """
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
    """Return whether a column is named like the days on which lines were cancelled."""
    tokens = set(names.tokens(heading))
    return bool(tokens & LEAVING) and bool(tokens & {"date", "at", "on"}) and names.bare(heading) not in FLAGS


def cancellations_as_of(classified: ClassifiedColumn, day: str, order: str | None) -> ClassifiedColumn:
    """Classify days of cancellation as seen on one day: a line that is cancelled from a later one still pays."""
    parsed = dates.parse(pa.chunked_array([classified.values]))
    days = parsed.read(order or dates.shown_order([parsed]))
    is_later = (classified.meanings == Meaning.ENDED) & (days > np.datetime64(day, "D"))
    return replace(classified, meanings=np.where(is_later, Meaning.ENDING, classified.meanings))


def flag_of(heading: str, column: Column) -> tuple[str, Meaning] | None:
    """Return the answer that means something, and its meaning.

    A column named Churn may hold chances, and 1 is then one.
    """
    flag = FLAGS.get(names.bare(heading))
    if flag is None or cells.matching(column, r"^(?:\d*[.,]\d*[1-9]\d*|[2-9]|[1-9]\d)$|%$").any():
        return None
    answer, meaning = flag
    return answer, Meaning[meaning.upper()]


def keys_of(texts: pa.Array) -> pa.Array:
    """Return `names.key` for many texts at once."""
    plain = pc.utf8_lower(pc.utf8_normalize(pc.utf8_slice_codeunits(texts, 0, 200), "NFKD"))
    return pc.replace_substring_regex(plain, r"[^\pL\pN]+", "")


def trial_ends(table: RawClients) -> list[str]:
    """Return the columns that are named like the day on which a trial ends."""
    return names.named_for("trial_end", list(table.columns))


def classify_trials(classified: ClassifiedColumn, table: RawClients) -> ClassifiedColumn:
    """Classify the ends of trials: one that ends after the book's day is not billed yet.

    Some billing systems call a subscription active from the first day of its trial.

    Unless the user gives that day, it is the latest start of a current billing period. A trial that is over has been
    followed by such a period, so it never ends later than that.
    """
    options = table.context.options
    ends = dates.parse(pa.chunked_array([classified.values]))
    starts = [dates.parse(column) for name, column in table.columns.items() if _is_current_start(name)]
    order = options.dates or dates.shown_order([ends, *starts])
    begun = np.concatenate([np.empty(0, "datetime64[D]"), *(column.read(order) for column in starts)])
    begun = begun[~np.isnat(begun)]
    if not options.as_of and not len(begun):
        return classified
    day = np.datetime64(options.as_of, "D") if options.as_of else begun.max()
    last_days = ends.read(order)
    meanings = np.where(last_days <= day, Meaning.SALE, classified.meanings)
    meanings = np.where(last_days > day, Meaning.UNBILLED, meanings)
    return replace(classified, meanings=meanings)


def _is_current_start(heading: str) -> bool:
    tokens = names.tokens(heading)
    return "current" in tokens and not _START_WORDS.isdisjoint(tokens)
