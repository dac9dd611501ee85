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
    """Demand with churn in a fitted market: y = D(p − Gy). A customer that leaves stops protecting others."""

    def __init__(self, linear: LinearDemand, churn: Churn) -> None:
        assert linear.fitted_usage is not None
        self._linear = linear
        self.churn = churn
        self.cost = linear.cost
        self.effect = linear.effect
        self.ceiling = linear.ceiling
        self.fitted_usage: Vector = linear.fitted_usage

    @property
    def is_linear(self) -> bool:
        """False: the paper's closed forms do not apply."""
        return False

    @property
    def linear(self) -> LinearDemand:
        """The linear demand of a customer that stays."""
        return self._linear

    @property
    def pass_through(self) -> float:
        """The feedback through contacts, taken as 1 (none) because it is small in a real book.

        The searches that use it check each move's true profit.
        """
        return 1.0

    @cached_property
    def curve(self) -> ChurnCurve:
        """Each customer's expected usage as a function of its net price."""
        return ChurnCurve.of(self._linear, self.churn)

    def variant(self, **changes: Any) -> "ChurningDemand":
        """Return the same churn on a linear demand with some numbers changed."""
        return ChurningDemand(self._linear.variant(**changes), self.churn)

    def holding(self, held: Mask) -> "ChurningDemand":
        """Return the market in which these clients no longer respond to their contacts."""
        return ChurningDemand(self._linear.holding(held), self.churn)

    def usage_at(self, prices: Vector, guess: Vector | None = None) -> Vector:
        """Return the equilibrium that repeated best responses reach from today's usage, or NaN.

        A guess is used only if it cannot lead elsewhere.
        """
        usage = guess if guess is not None and self._has_one_equilibrium else self.fitted_usage
        unit = np.where(self.fitted_usage > 0, self.fitted_usage, 1)
        received_from = multiplier(self.effect)
        earlier = usage
        for count in range(1, MAX_ROUNDS + 1):
            progress.check_time()
            before = usage
            usage = np.minimum(self.best_response(prices - received_from(before)), RUNAWAY * unit)
            change = np.abs(usage - before) / np.maximum(usage, unit)
            if change.max() <= TOLERANCE:
                break
            if count > 32 and _is_cycling(usage, earlier, change, unit):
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

    def best_response(self, net_prices: Vector) -> Vector:
        """Return each customer's expected usage at its net price."""
        return self.curve.usage(net_prices)

    def steepness(self, net_prices: Vector) -> Vector:
        """Return the usage lost for each unit of net price, by leaving and by buying less."""
        by_leaving, by_buying_less = self.curve.losses(net_prices)
        return by_leaving + by_buying_less

    def best_alone(self, received: Vector | float, cost: Vector | float, low: Vector, high: Vector) -> Vector:
        """Return each customer's best price in its range, given the protection that it receives and its cost."""
        return self.curve.given(received).best_prices(np.broadcast_to(cost, self.size), low, high)

    def worth_at(self, outcome: Outcome, tolerance: float = 1e-10) -> Vector:
        """Solve ν = −D′ (p − c + Gᵀν) for the worth of each client's willingness to pay."""
        slope = self.curve.slope(outcome.net_prices)
        responds = slope * self.curve.per_unit > 1e-12
        system = System(1 / np.where(responds, slope, 1), self.effect)
        return system.solve(outcome.margins, responds, transposed=True, tolerance=tolerance)

    def surplus_at(self, prices: Vector, usage: Vector) -> Vector:
        """Return the surplus of a customer who stays, weighted by its retention as its usage is."""
        curve = self.curve.given(self.effect @ usage)
        bought = curve.if_staying(prices)
        return (curve.choke - prices - curve.per_unit * bought / 2) * bought * curve.retention(prices)


def with_churn(linear: LinearDemand, churn: Churn | None) -> Demand:
    """Add churn to a linear demand. Churn that no price changes leaves the demand as it is."""
    if churn is None or not np.any(churn.slope):
        return linear
    return ChurningDemand(linear, churn)


def _is_cycling(usage: Vector, earlier: Vector, change: Vector, unit: Vector) -> bool:
    """Return whether usage is back where it was some rounds ago, though it still moves."""
    distance = np.abs(usage - earlier) / np.maximum(usage, unit)
    return bool(distance.max() <= TOLERANCE and change.max() > 1e6 * TOLERANCE)
