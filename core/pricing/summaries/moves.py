"""Which prices go up, down and nowhere."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Vector, digest
from ...markets.rules.price_bounds import direction
from ..plans.plan import Plan
from ..plans.price_list import price_changes


@dataclass(frozen=True, eq=False)
class Moves:
    """The changes in price as fractions, of today's price or else of the baseline's.

    A client without a price has none.
    """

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
    """Return the change in each listed client's price, from today's or else from the baseline's."""
    before = baseline.prices if plan.rulebook.today is None else plan.rulebook.today
    changes = price_changes(plan)
    if changes is None:
        changes = plan.prices / np.where(before > 0, before, np.nan) - 1
    changes = changes * (direction(plan.prices, before) != 0)
    return Moves(changes[plan.rulebook.listed & ~np.isnan(changes)], plan.rulebook.today is not None)
