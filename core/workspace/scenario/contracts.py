"""A book's contracts in a scenario."""

from types import NoneType
from typing import Any

import numpy as np

from ...base import checks
from ...networks.contracts import CONTRACT_ROLES, MAX_TERM, CellError, Contracts, Renewals
from .damage import all_of, check_encodable, require

_KINDS: dict[str, tuple[type, ...]] = {
    "ending": (bool,),
    "churn": (int, float, NoneType),
}
# For each key, the field of Renewals that it holds, and that field's largest value.
_COUNTS = {"term": ("months", MAX_TERM), "term_days": ("days", 31 * MAX_TERM), "day_of_month": ("day_of_month", 31)}


def save_renewals(renewals: Renewals) -> dict[str, Any]:
    """Return the renewals of clients or rows as plain JSON."""
    saved: dict[str, Any] = {"renewal": [None if day is None else day.isoformat() for day in renewals.date.tolist()]}
    for key, (name, _) in _COUNTS.items():
        counts = getattr(renewals, name)
        if key == "term" or counts.any():
            saved[key] = [count or None for count in counts.tolist()]
    return saved


def load_renewals(saved: dict[str, Any], size: int, part: str) -> Renewals:
    """Return the renewals of so many clients or rows. Raises InputError, which names `part`, if they are damaged."""
    from ...readers.tables.dates import FIRST_YEAR, LAST_YEAR  # a plain graph does without it

    require(all_of(saved.get("renewal"), str, NoneType) and len(saved["renewal"]) == size and "term" in saved, part)
    for day in set(saved["renewal"]) - {None}:
        require(checks.is_day(day, FIRST_YEAR, LAST_YEAR + 1), part)
    fields = {}
    for key, (name, largest) in _COUNTS.items():
        counts = saved.get(key, [None] * size)
        require(all_of(counts, int, NoneType) and len(counts) == size, part)
        require(all(1 <= count <= largest for count in set(counts) - {None}), part)
        fields[name] = np.array([count or 0 for count in counts], int)
    return Renewals(np.array(saved["renewal"], "datetime64[D]"), **fields)


def save_contracts(contracts: Contracts) -> dict[str, Any]:
    """Return the contracts as plain JSON."""
    faults = {"dates": contracts.date_fault, "churn": contracts.churn_fault}
    saved: dict[str, Any] = {
        **save_renewals(contracts.renewals),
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
    part = "the contracts"
    require(isinstance(saved, dict), part)
    for name, kinds in _KINDS.items():
        require(all_of(saved.get(name), *kinds) and len(saved[name]) == size, part)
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
        load_renewals(saved, size, part),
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
