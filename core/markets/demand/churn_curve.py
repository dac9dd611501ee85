"""One customer's expected usage as a function of its price, for many customers at once."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Indices, Mask, Vector
from .churn import Churn, logistic
from .linear import LinearDemand

MAX_STEPS = 100
# Newton's method squares its error, so after a step this small none is left.
LAST_STEP = 1e-8


@dataclass(frozen=True, eq=False)
class ChurnCurve:
    """Each customer's expected usage at a price: D(p) = x(p) (1 − q(p)) / (1 − q⁰).

    That is the usage of a customer that stays, times how much likelier it is to stay than today.

    Attributes:
        choke: The price from which it buys nothing.
        per_unit: The rise in price that costs a unit of its usage.
        ceiling: The most that it uses.
        log_odds: The log odds of leaving, at a price of 0.
        rate: What a unit of price adds to those log odds.
        stays_today: The chance of staying at today's price, 1 − q⁰.
    """

    choke: Vector
    per_unit: Vector
    ceiling: Vector
    log_odds: Vector
    rate: Vector
    stays_today: Vector

    @classmethod
    def of(cls, linear: LinearDemand, churn: Churn) -> "ChurnCurve":
        """Build the curve over net prices. Today's net price is the one at which linear demand gives today's usage."""
        assert linear.fitted_usage is not None
        per_unit = 2 * linear.beta
        rate = churn.slope / churn.prices
        net_today = linear.alpha - per_unit * linear.fitted_usage
        ceiling = np.full(linear.size, np.inf) if linear.ceiling is None else linear.ceiling
        return cls(linear.alpha, per_unit, ceiling, churn.log_odds - rate * net_today, rate, 1 - churn.base)

    def given(self, received: Vector | float) -> "ChurnCurve":
        """Return the curve over prices, for customers that receive this protection."""
        return replace(self, choke=self.choke + received, log_odds=self.log_odds - self.rate * received)

    def take(self, clients: Indices | Mask) -> "ChurnCurve":
        """Return the curve for some of the customers."""
        return ChurnCurve(**{name: values[clients] for name, values in vars(self).items()})

    @property
    def full_at(self) -> Vector:
        """The price up to which a customer that stays fills its ceiling."""
        return self.choke - self.per_unit * self.ceiling

    def leaving(self, prices: Vector) -> Vector:
        """Return each customer's chance of leaving (q)."""
        return logistic(self.log_odds + self.rate * prices)

    def retention(self, prices: Vector) -> Vector:
        """Return each customer's chance of staying, relative to today's: (1 − q) / (1 − q⁰)."""
        return logistic(-self.log_odds - self.rate * prices) / self.stays_today

    def if_staying(self, prices: Vector) -> Vector:
        """Return each customer's usage if it stays (x)."""
        return np.minimum(np.maximum((self.choke - prices) / self.per_unit, 0), self.ceiling)

    def usage(self, prices: Vector) -> Vector:
        """Return each customer's expected usage (D)."""
        return self.if_staying(prices) * self.retention(prices)

    def losses(self, prices: Vector) -> tuple[Vector, Vector]:
        """Return the two parts of −D′: through leaving, and through buying less where no ceiling holds the customer."""
        retention = self.retention(prices)
        leaving = 1 - retention * self.stays_today
        by_leaving = self.rate * leaving * self.if_staying(prices) * retention
        return by_leaving, retention / self.per_unit

    def slope(self, prices: Vector) -> Vector:
        """Return the usage lost for each unit of price (−D′). On the ceiling's kink it is the slope from below."""
        by_leaving, by_buying_less = self.losses(prices)
        responds = (prices > self.full_at) & (prices < self.choke)
        return by_leaving + by_buying_less * responds

    def best_prices(self, cost: Vector, low: Vector, high: Vector, guess: Vector | None = None) -> Vector:
        """Return the price in each range that maximises (p − cost) D(p). Where no sale earns anything, the highest.

        That profit is log-concave, so its peak is where `_excess` changes sign. Most customers end on a limit or on
        the ceiling's kink, and only the others need Newton's method.
        """
        top = np.maximum(np.minimum(high, self.choke), low)
        prices = np.where(cost < top, top, np.where(np.isfinite(high), high, top))
        wants_less = self._excess(top, cost, top > self.full_at) > 0
        clients = np.flatnonzero(wants_less & (cost < top) & (low < top))
        start = None if guess is None else guess[clients]
        bottom = np.maximum(low, cost)[clients]
        prices[clients] = self.take(clients)._peak_below(cost[clients], bottom, top[clients], start)
        return prices

    def _peak_below(self, cost: Vector, bottom: Vector, top: Vector, guess: Vector | None) -> Vector:
        """Return the best prices where they lie below `top`.

        The slope jumps at the kink, so first find on which side of it the peak lies.
        """
        kink = np.clip(self.full_at, bottom, top)
        is_above = (self._excess(kink, cost, True) < 0) & (kink < top)
        is_below = self._excess(kink, cost, False) > 0
        is_inside = is_below & (self._excess(bottom, cost, False) < 0)
        prices = np.where(is_below, bottom, kink)
        clients = np.flatnonzero(is_above | is_inside)
        left = np.where(is_above, kink, bottom)[clients]
        right = np.where(is_above, top, kink)[clients]
        start = (left + right) / 2 if guess is None else np.clip(guess[clients], left, right)
        prices[clients] = self.take(clients)._root(cost[clients], is_above[clients], left, right, start)
        return prices

    def _excess(self, prices: Vector, cost: Vector, responds: Mask | bool) -> Vector:
        """Return the first-order condition, which is above 0 where a lower price earns more.

        `responds` says whether usage is off its ceiling.
        """
        room = np.where(responds, self.choke - prices, 1)
        return (prices - cost) * (self.rate * self.leaving(prices) * room + responds) - room

    def _root(self, cost: Vector, responds: Mask, left: Vector, right: Vector, prices: Vector) -> Vector:
        """Find the root of `_excess` by Newton's method. A step that would leave the bracket halves it instead."""
        small = LAST_STEP * (np.abs(left) + np.abs(right))
        for _ in range(MAX_STEPS):
            room = np.where(responds, self.choke - prices, 1)
            leaving = self.leaving(prices)
            loss = self.rate * leaving * room + responds
            excess = (prices - cost) * loss - room
            loss_slope = self.rate * leaving * (self.rate * (1 - leaving) * room - responds)
            excess_slope = loss + responds + (prices - cost) * loss_slope
            left = np.where(excess < 0, prices, left)
            right = np.where(excess < 0, right, prices)
            with np.errstate(all="ignore"):
                step = excess / excess_slope
            stepped = prices - step
            is_last = np.abs(step) <= small
            is_inside = (stepped > left) & (stepped < right)
            prices = np.where(is_inside | is_last, np.clip(stepped, left, right), (left + right) / 2)
            if is_last.all():
                break
        return prices
