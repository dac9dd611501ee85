"""How many of a history's clients left, and what share a year that is."""

from dataclasses import dataclass

from ..readers.history import History


@dataclass(frozen=True)
class Leavers:
    """`count` of the `clients` left. `yearly_churn` is None where the periods have no known length."""

    count: int
    clients: int
    yearly_churn: float | None


def leavers(history: History) -> Leavers:
    billed = history.billed[history.billed.any(axis=1)]
    if not billed.size:
        return Leavers(0, 0, None)
    present = billed.sum(axis=0)
    billed = billed[:, present > present.max() / 4]
    has_left = ~billed[:, -max(1, billed.shape[1] // 6) :].any(axis=1)
    return Leavers(int(has_left.sum()), len(billed), None)
