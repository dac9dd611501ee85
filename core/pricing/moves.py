"""Which prices go up, down and nowhere."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Vector, digest
from .plan import Plan
from .price_list import price_changes

NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class Moves:
    """The changes as fractions, of today's price or else of the baseline's. One without a price has none."""

    changes: Vector
    from_today: bool

    @property
    def digest(self) -> str:
        return digest(self.changes, self.from_today)

    @property
    def counts(self) -> tuple[int, int, int]:
        """How many go up, go down and stay."""
        return int((self.changes > 0).sum()), int((self.changes < 0).sum()), int((self.changes == 0).sum())


def moves(plan: Plan, baseline: Plan) -> Moves:
    changes = price_changes(plan)
    if changes is None:
        before = np.where(baseline.prices > 0, baseline.prices, np.nan)
        changes = plan.prices / before - 1
    changes = changes[plan.book.listed & ~np.isnan(changes)]
    return Moves(np.where(np.abs(changes) > NEGLIGIBLE, changes, 0), plan.book.today is not None)
