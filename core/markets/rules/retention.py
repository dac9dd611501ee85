"""The rule that a plan keeps a share of today's business."""

from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import Vector
from ..calibration import TodaysFigures
from ..demand.demand import Demand
from ..demand.outcome import Outcome


@dataclass(frozen=True, eq=False)
class RetentionConstraint:
    """The constraint that the business kept, relative to that of `fit`, is at least `share`.

    It is always measured in `demand`, the assumed market, even for a plan that is made on other beliefs.
    """

    share: float
    demand: Demand = field(repr=False)
    fit: TodaysFigures = field(repr=False)

    def kept(self, prices: Vector, guess: Vector | None = None) -> float:
        """Return the share of today's business that a price list keeps. One with no equilibrium keeps nothing."""
        near = None if guess is None else Outcome(self.demand, prices, guess)
        usage = self.demand.outcome(prices, near).usage
        return float(np.nan_to_num(self.fit.kept(usage)))

    def allows(self, prices: Vector, guess: Vector | None = None) -> bool:
        """Return whether a price list keeps enough business, but for rounding."""
        return self.kept(prices, guess) >= self.share - 1e-11
