"""A book's contracts in a scenario."""

from types import NoneType
from typing import Any

import numpy as np

from .. import checks
from ..networks.contracts import CONTRACT_ROLES, Contracts, Fault
from ..readers.cells.dates import FIRST_YEAR, LAST_YEAR
from ..readers.ledger.intervals import LONGEST_TERM
from .damage import all_of, require


def save_contracts(contracts: Contracts) -> dict[str, Any]:
    faults = {"dates": contracts.date_fault, "churn": contracts.churn_fault}
    return {
        "renewal": [None if day is None else day.isoformat() for day in contracts.renewal.tolist()],
        "term": [None if np.isnan(months) else int(months) for months in contracts.term.tolist()],
        "ending": contracts.ending.tolist(),
        "churn": [None if np.isnan(share) else share for share in contracts.churn.tolist()],
        **({"former": np.flatnonzero(contracts.former).tolist()} if contracts.former.any() else {}),
        "columns": dict(contracts.columns),
        "faults": {name: fault.message for name, fault in faults.items() if fault},
    }


def load_contracts(saved: Any, size: int) -> Contracts:
    part = "the contracts"
    require(isinstance(saved, dict), part)
    kinds = {"renewal": (str, NoneType), "term": (int, NoneType), "ending": (bool,), "churn": (int, float, NoneType)}
    require(all(all_of(saved.get(name), *kind) and len(saved[name]) == size for name, kind in kinds.items()), part)
    require(all(day is None or checks.is_day(day, FIRST_YEAR, LAST_YEAR + 1) for day in set(saved["renewal"])), part)
    require(all(months is None or 1 <= months <= LONGEST_TERM for months in set(saved["term"])), part)
    columns = saved.get("columns", {})
    faults = saved.get("faults", {})
    for texts in (columns, faults):
        require(isinstance(texts, dict) and all_of(list(texts.values()), str), part)
        "".join(texts.values()).encode()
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
        *(Fault(faults[name], mendable=False) if name in faults else None for name in ("dates", "churn")),
    )
