"""Trials that only a date shows. Some billing systems call a subscription active from the first day of its trial."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ....base.columns import names
from ...raw import RawClients
from ...tables import dates
from .meanings import ClassifiedColumn, Meaning

_START_WORDS = {"start", "starts", "started"}


def trial_ends(table: RawClients) -> list[str]:
    """The columns that are named like the day on which a trial ends."""
    return names.named_for("trial_end", list(table.columns))


def as_trials(said: ClassifiedColumn, table: RawClients) -> ClassifiedColumn:
    """A trial that ends after the book's day is not billed yet.

    Unless the user gives that day, it is the latest start of a current billing period. A trial that is over has been
    followed by such a period, so it never ends later than that.
    """
    options = table.context.options
    ends = dates.parse(pa.chunked_array([said.values]))
    starts = [dates.parse(column) for name, column in table.columns.items() if _is_current_start(name)]
    order = options.dates or dates.shown_order([ends, *starts])
    begun = np.concatenate([np.empty(0, "datetime64[D]"), *(column.read(order) for column in starts)])
    begun = begun[~np.isnat(begun)]
    if not options.as_of and not len(begun):
        return said
    day = np.datetime64(options.as_of, "D") if options.as_of else begun.max()
    last_days = ends.read(order)
    meanings = np.where(last_days <= day, Meaning.SALE, said.meanings)
    meanings = np.where(last_days > day, Meaning.UNBILLED, meanings)
    return replace(said, meanings=meanings)


def _is_current_start(heading: str) -> bool:
    own_words = names.tokens(heading)
    return "current" in own_words and not _START_WORDS.isdisjoint(own_words)
