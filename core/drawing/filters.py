"""Which clients a picture lights up."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Mask
from ..pricing.listing import PAGE_ROWS
from ..pricing.plan import Plan
from . import measures

MOST_GROUPS = 300


@dataclass(frozen=True)
class Filter:
    """A range of a numeric measure, or one group of any other."""

    measure: str
    low: float | None = None
    high: float | None = None
    group: str = ""

    def passes(self, plan: Plan) -> Mask:
        """Which clients pass."""
        values = measures.values_of(plan, self.measure)
        if values.dtype.kind != "f":
            return (values == self.group).to_numpy(bool)
        low = -np.inf if self.low is None else self.low
        high = np.inf if self.high is None else self.high
        return values.between(low, high).to_numpy()


def groups(plan: Plan, measure: str) -> list[str]:
    """The commonest values of a measure."""
    return list(measures.values_of(plan, measure).value_counts().index[:MOST_GROUPS])


def filtered(plan: Plan, chosen: Filter) -> tuple[int, pd.DataFrame]:
    """How many clients pass, and the most central of them."""
    passing = plan.table()[chosen.passes(plan)[plan.rulebook.listed]]
    return len(passing), passing.nlargest(PAGE_ROWS, "centrality")
