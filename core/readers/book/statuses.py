"""Rows that bring no money, by their status or flag. Dates are never judged."""

import numpy as np

from ... import words
from ...arrays import Mask
from ..cells import cells, names
from ..raw import RawClients

_ENDED = {
    *("cancelled", "canceled", "churned", "ended", "terminated", "expired", "inactive", "lost", "void", "voided"),
    *("closedlost", "failed", "refunded", "incompleteexpired", "deleted", "formercustomer", "gekundigt", "resilie"),
}
_NOT_YET = {
    *("trial", "trialing", "intrial", "draft", "paused", "suspended", "pending", "future", "incomplete", "prospect"),
    *("prospecting", "lead", "qualification", "proposal", "negotiation", "unpaid"),
}
_FLAGS = {"ended": ("true", "yes", "y", "1"), "active": ("false", "no", "n", "0")}


def ended(table: RawClients) -> Mask:
    """Rows that may not have begun to pay are counted, with a warning."""
    found, over = names.find_billing(list(table.columns)), np.zeros(len(table.ids), bool)
    if "status" in found and len(over):
        states, codes = cells.coded(table.columns[found["status"]], names.key)
        over, doubtful = (np.isin(states, list(kind))[codes] for kind in (_ENDED, _NOT_YET))
        if doubtful.any():
            example = words.quoted(table.columns[found["status"]][cells.first(doubtful)].as_py())
            table.job.warn(
                f"Counted {words.count(int(doubtful.sum()), 'row')} with a status like {example}. Remove any that do "
                "not pay."
            )
    for role, values in _FLAGS.items():
        if role in found:
            over |= cells.among(table.columns[found[role]], values)
    return over
