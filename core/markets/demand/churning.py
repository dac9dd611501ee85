"""The demand of customers who may leave. Usage is what is expected, beside a book that keeps today's prices."""

from functools import cached_property
from typing import Any

import numpy as np

from ...base import progress
from ...base.arrays import Mask, Vector
from ...linalg.products import multiplier
from ...linalg.systems import System
from .churn import Churn
from .churn_curve import ChurnCurve
from .demand import Demand
from .linear import LinearDemand
from .outcome import Outcome

# As shares of today's usage: a change that counts as none, and usage that counts as beyond any limit.
TOLERANCE = 1e-12
RUNAWAY = 1e12
MAX_ROUNDS = 5000
# The largest value of |z| q(1 − q), where q is the logistic of z.
_LOGISTIC_PEAK = 0.224


class ChurningDemand(Demand):
    """y = D(p − Gy), for a fitted market. A customer that leaves stops protecting others."""

    def __init__(self, line: LinearDemand, churn: Churn) -> None:
        assert line.fitted_usage is not None
        self._line = line
        self.churn = churn
        self.cost = line.cost
        self.effect = line.effect
        self.ceiling = line.ceiling
        self.fitted_usage: Vector = line.fitted_usage

    @property
    def is_linear(self) -> bool:
        return False

    @property
    def linear(self) -> LinearDemand:
        return self._line

    @property
    def echo(self) -> float:
        """It is small in a real book, and is left out. The searches that use it check each move's true profit."""
        return 1.0

    @cached_property
    def curve(self) -> ChurnCurve:
        return ChurnCurve.of(self._line, self.churn)

    def variant(self, **changes: Any) -> "ChurningDemand":
        return ChurningDemand(self._line.variant(**changes), self.churn)

    def holding(self, held: Mask) -> "ChurningDemand":
        return ChurningDemand(self._line.holding(held), self.churn)

    def usage_at(self, prices: Vector, guess: Vector | None = None) -> Vector:
        """Where repeated replies lead from today's usage. A guess is used only if it cannot lead elsewhere."""
        usage = guess if guess is not None and self._has_one_equilibrium else self.fitted_usage
        unit = np.where(self.fitted_usage > 0, self.fitted_usage, 1)
        received_from = multiplier(self.effect)
        earlier = usage
        for count in range(1, MAX_ROUNDS + 1):
            progress.check_time()
            before = usage
            usage = np.minimum(self.reply(prices - received_from(before)), RUNAWAY * unit)
            change = np.abs(usage - before) / np.maximum(usage, unit)
            if change.max() <= TOLERANCE:
                break
            if count > 32 and _repeats(usage, earlier, change, unit):
                break
            if count.bit_count() == 1:
                earlier = usage
        return np.where((change > 1000 * TOLERANCE) | (usage >= RUNAWAY * unit), np.nan, usage)

    @cached_property
    def _has_one_equilibrium(self) -> bool:
        """Whether a round shrinks every difference, even where each customer's curve is steepest."""
        curve = self.curve
        todays_loss = curve.rate * self.fitted_usage / 4
        further_loss = (_LOGISTIC_PEAK + np.maximum(self.churn.log_odds, 0) / 4) / curve.per_unit
        steepest = (1 / curve.per_unit + todays_loss + further_loss) / curve.stays_today
        passed_on = steepest * (self.effect @ self.fitted_usage)
        return bool(np.all((passed_on < self.fitted_usage)[curve.ceiling > 0]))

    def reply(self, net_prices: Vector) -> Vector:
        return self.curve.usage(net_prices)

    def steepness(self, net_prices: Vector) -> Vector:
        by_leaving, by_buying_less = self.curve.losses(net_prices)
        return by_leaving + by_buying_less

    def best_alone(self, received: Vector | float, cost: Vector | float, low: Vector, high: Vector) -> Vector:
        return self.curve.given(received).best_prices(np.broadcast_to(cost, self.size), low, high)

    def worth_at(self, outcome: Outcome, tolerance: float = 1e-10) -> Vector:
        """ν = −D′ (p − c + Gᵀν)."""
        slope = self.curve.slope(outcome.net_prices)
        responds = slope * self.curve.per_unit > 1e-12
        system = System(1 / np.where(responds, slope, 1), self.effect)
        return system.solve(outcome.margins, responds, transposed=True, tolerance=tolerance)

    def surplus_at(self, prices: Vector, usage: Vector) -> Vector:
        """That of a customer who stays, weighed as its usage is."""
        curve = self.curve.given(self.effect @ usage)
        bought = curve.if_staying(prices)
        return (curve.choke - prices - curve.per_unit * bought / 2) * bought * curve.retention(prices)


def with_churn(line: LinearDemand, churn: Churn | None) -> Demand:
    """Churn that no price changes leaves the demand as it is."""
    if churn is None or not np.any(churn.slope):
        return line
    return ChurningDemand(line, churn)


def _repeats(usage: Vector, earlier: Vector, change: Vector, unit: Vector) -> bool:
    """Whether usage is back where it was some rounds ago, though it still moves."""
    distance = np.abs(usage - earlier) / np.maximum(usage, unit)
    return bool(distance.max() <= TOLERANCE and change.max() > 1e6 * TOLERANCE)
