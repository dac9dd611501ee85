"""A book's contracts in a scenario."""

from types import NoneType
from typing import Any

import numpy as np

from ...base import checks
from ...networks.contracts import CONTRACT_ROLES, CellError, Contracts
from .damage import all_of, check_encodable, require

_KINDS: dict[str, tuple[type, ...]] = {
    "renewal": (str, NoneType),
    "term": (int, NoneType),
    "ending": (bool,),
    "churn": (int, float, NoneType),
}


def save_contracts(contracts: Contracts) -> dict[str, Any]:
    """Return the contracts as plain JSON."""
    faults = {"dates": contracts.date_fault, "churn": contracts.churn_fault}
    saved: dict[str, Any] = {
        "renewal": [None if day is None else day.isoformat() for day in contracts.renewal.tolist()],
        "term": [None if np.isnan(months) else int(months) for months in contracts.term.tolist()],
        "ending": contracts.ending.tolist(),
        "churn": [None if np.isnan(share) else share for share in contracts.churn.tolist()],
    }
    if contracts.former.any():
        saved["former"] = np.flatnonzero(contracts.former).tolist()
    saved["columns"] = dict(contracts.columns)
    saved["faults"] = {name: fault.message for name, fault in faults.items() if fault}
    return saved


def load_contracts(saved: Any, size: int) -> Contracts:
    """Return the contracts of so many clients. Raises InputError if they are damaged."""
    # A plain graph does without these.
    from ...readers.billing.ledger.intervals import MAX_TERM
    from ...readers.tables.dates import FIRST_YEAR, LAST_YEAR

    part = "the contracts"
    require(isinstance(saved, dict), part)
    for name, kinds in _KINDS.items():
        require(all_of(saved.get(name), *kinds) and len(saved[name]) == size, part)
    for day in set(saved["renewal"]) - {None}:
        require(checks.is_day(day, FIRST_YEAR, LAST_YEAR + 1), part)
    for months in set(saved["term"]) - {None}:
        require(1 <= months <= MAX_TERM, part)
    columns = saved.get("columns", {})
    faults = saved.get("faults", {})
    for texts in (columns, faults):
        require(isinstance(texts, dict) and all_of(list(texts.values()), str), part)
        check_encodable(*texts.values())
    require(columns.keys() <= CONTRACT_ROLES.keys(), part)
    churn = np.array(saved["churn"], float)
    require(not np.isinf(churn).any(), part)
    former = saved.get("former", [])
    require(all_of(former, int) and all(0 <= position < size for position in former), part)
    return Contracts(
        np.array(saved["renewal"], "datetime64[D]"),
        np.array(saved["term"], float),
        np.array(saved["ending"], bool),
        churn,
        np.isin(np.arange(size), former),
        columns,
        date_fault=_fault(faults.get("dates")),
        churn_fault=_fault(faults.get("churn")),
    )


def _fault(message: str | None) -> CellError | None:
    """Return a saved message as an error that cannot be mended, or None.

    A scenario does not hold the file, so no way of reading it can mend the fault.
    """
    return None if message is None else CellError(message, mendable=False)
