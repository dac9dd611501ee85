"""Rows that bring no money, or will not renew, by their status or flag. Dates are never judged."""

import numpy as np

from ... import words
from ...arrays import Mask
from ..cells import cells, names
from ..cells.cells import Column
from ..raw import RawClients

_ENDED = {
    *("cancelled", "canceled", "churned", "ended", "terminated", "expired", "inactive", "lost", "void", "voided"),
    *("closedlost", "failed", "refunded", "incompleteexpired", "deleted", "formercustomer", "gekundigt", "resilie"),
}
_NOT_YET = {
    *("trial", "trialing", "intrial", "draft", "paused", "suspended", "pending", "future", "incomplete", "prospect"),
    *("prospecting", "lead", "qualification", "proposal", "negotiation", "unpaid"),
}
_NOT_RENEWING = {
    *("nonrenewing", "nonrenewal", "nonrenew", "notrenewing", "willnotrenew", "wontrenew", "donotrenew", "norenewal"),
    *("cancelling", "canceling", "pendingcancellation", "pendingcancelation", "pendingcancel", "cancellationpending"),
    *("cancelatperiodend", "cancelsatperiodend", "cancellationscheduled", "scheduledtocancel", "noticegiven"),
    *("undernotice", "terminating", "churning", "activenonrenewing", "activenotrenewing"),
}
_YES = ("true", "yes", "y", "1")
_FLAGS = {"ended": _YES, "active": ("false", "no", "n", "0")}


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
        if role in found and _is_flag(table.columns[found[role]]):
            over |= cells.among(table.columns[found[role]], values)
    return over


def not_renewing(table: RawClients) -> Mask:
    """Rows that pay until their contract ends, and no longer."""
    found = names.find_billing(list(table.columns))
    ending = np.zeros(len(table.ids), bool)
    if "status" in found and len(ending):
        states, codes = cells.coded(table.columns[found["status"]], names.key)
        ending |= np.isin(states, list(_NOT_RENEWING))[codes]
    if "ending" in found:
        ending |= cells.among(table.columns[found["ending"]], _YES)
    return ending


def _is_flag(column: Column) -> bool:
    """A column named Churn may hold each customer's chance of leaving, and 1 is then a number like the others."""
    return not cells.matching(column, r"^(?:\d*[.,]\d*[1-9]\d*|[2-9]|[1-9]\d)$|%$").any()
