"""A pilot's own sheet, which is a billing file: a customer's one offer stands on each of its rows."""

from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np
import pyarrow.compute as pc

from ....base.arrays import Mask
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....networks.row_prices import added_columns
from .columns import PLANNED

_LOG_COLUMNS = {"client", "previous price", "offered price", PLANNED, "outcome"}


def pilot_roles(headings: Sequence[str]) -> dict[str, str]:
    """Return the column of each role in a pilot's sheet. Empty for any other log."""
    change = added_columns(headings).get("change")
    if change is None or not set(headings) >= _LOG_COLUMNS:
        return {}
    roles = {"id": "client", "change": change, "outcome": "outcome"}
    return roles | {"date": "renewal date"} if "renewal date" in headings else roles


def one_row_an_offer(columns: Mapping[str, Column], kept: Mask | bool) -> Mask:
    """Return one of the kept rows for each offer: the first with its outcome, or else the first."""
    roles = pilot_roles(list(columns))
    offers = reduce(GroupIndex.split_by, (GroupIndex.by_value(columns[roles[role]]) for role in ("id", "change")))
    is_filled = cells.filled(columns["outcome"]) & kept
    candidates = np.flatnonzero((is_filled | ~offers.have(is_filled)[offers.of_row]) & kept)
    first = offers.split_by(GroupIndex.by_value(pc.utf8_lower(columns["outcome"]))).first_of(candidates)
    return np.isin(np.arange(len(is_filled)), first)
