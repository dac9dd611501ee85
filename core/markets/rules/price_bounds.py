"""What every rule comes down to: a range for each client's price, and a ceiling on its usage."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...base.arrays import Indices, Mask, Vector, read_only
from ..demand.demand import Demand
from .retention import RetentionConstraint

# A price this close to a limit, as a share of its size, is on it.
ON_LIMIT = 1e-9
# A price that changes by no more than this share has not moved.
UNMOVED = 1e-7
FAR = 100


@dataclass(frozen=True)
class Range:
    """The lowest and highest price allowed, where that is the same for everybody."""

    floor: float = -math.inf
    cap: float = math.inf


@dataclass(frozen=True, eq=False)
class PriceBounds:
    """The limits within which clients are priced.

    Prices lie from `low` to `high`, which may be infinite, and `demand` carries the ceilings.

    With a `step`, a price that can move is a multiple of it, and so are its two limits. `today` holds today's prices
    where they are known. `keep` is the one rule that is about all clients together. Clients with the same number
    in `groups` get one percentage change, and one with −1 is priced alone.
    """

    demand: Demand = field(repr=False)
    low: Vector = field(repr=False)
    high: Vector = field(repr=False)
    step: float | None = None
    today: Vector | None = field(default=None, repr=False)
    keep: RetentionConstraint | None = None
    groups: Indices | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for array in (self.low, self.high, self.today, self.groups):
            read_only(array)

    @classmethod
    def of(cls, demand: Demand, floor: float = -math.inf, cap: float = math.inf) -> "PriceBounds":
        """Return bounds with one floor and one cap for all."""
        return cls(demand, np.broadcast_to(floor, demand.size), np.broadcast_to(cap, demand.size))

    def on(self, demand: Demand) -> "PriceBounds":
        """Return the same limits and ceilings for the same clients in another market."""
        if self.demand.ceiling is not None:
            demand = demand.variant(ceiling=self.demand.ceiling)
        return PriceBounds(demand, self.low, self.high, self.step, self.today, self.keep, self.groups)

    @property
    def ceiling(self) -> Vector:
        """Each client's ceiling, infinite where it has none."""
        ceiling = self.demand.ceiling
        return np.broadcast_to(np.inf, self.demand.size) if ceiling is None else ceiling

    @property
    def lowest(self) -> Vector:
        """Each client's lowest price. Without one, a payment to it so large that no plan would go further."""
        return np.where(np.isfinite(self.low), self.low, -FAR * np.abs(self.demand.willingness()))

    @property
    def is_simple(self) -> bool:
        """Whether demand is the paper's, and no rule but a range or a ceiling limits a price."""
        return self.demand.is_linear and self.step is None and self.keep is None and self.groups is None

    @property
    def movable(self) -> Mask:
        """The clients whose price is open and who could buy."""
        return (self.low < self.high) & (self.ceiling > 0)

    @cached_property
    def is_open(self) -> bool:
        """Whether nothing is limited at all."""
        unlimited = np.isneginf(self.low).all() and np.isposinf(self.high).all()
        return bool(unlimited) and self.is_simple and self.demand.ceiling is None

    @cached_property
    def common(self) -> Range | None:
        """The one range of all clients, if the market is otherwise the paper's: one cost, no ceiling, load below 1."""
        demand = self.demand
        floor = float(self.low[0])
        cap = float(self.high[0])
        plain = self.is_simple and demand.ceiling is None and np.ndim(demand.cost) == 0
        if plain and np.all(self.low == floor) and np.all(self.high == cap) and demand.linear.bounded:
            return Range(floor, cap)
        return None

    def admits(self, prices: Vector, usage: Vector) -> bool:
        """Return whether prices lie in their ranges, and the usage that they bring without ceilings is under those."""
        return bool(np.all((prices >= self.low) & (prices <= self.high) & (usage <= self.ceiling)))

    def without_slack_rules(self, best_prices: Vector) -> "PriceBounds | None":
        """Return the market with no rules, if that has the same best individual prices."""
        free = self.demand.linear.variant(ceiling=None)
        if not self.is_simple or self.low.max() > self.high.min() or not free.bounded:
            return None
        same = np.allclose(free.prices_for(free.optimal_usage), best_prices, rtol=1e-6, atol=0)
        return PriceBounds.of(free) if same else None

    def nearest(self, prices: Vector) -> Vector:
        """Return the allowed prices closest to these. They may have one row a plan."""
        if self.step is not None:
            prices = round_to_step(prices, self.step)
        return np.clip(prices, self.low, self.high)


def round_to_step(prices: Vector, step: float, way: int = 0) -> Vector:
    """Round to the nearest multiples of the step; with `way` −1 to the next below, and with 1 to the next above."""
    count = prices / step
    if way > 0:
        whole = np.ceil(count - ON_LIMIT)
    elif way < 0:
        whole = np.floor(count + ON_LIMIT)
    else:
        whole = np.round(count)
    digits = 9 - math.floor(math.log10(step))
    return np.round(whole * step, digits) + 0.0  # adding zero turns −0.0 into 0.0


def is_on(prices: Vector, limits: Vector) -> Mask:
    """Return whether each price is on its limit, but for rounding."""
    return np.abs(prices - limits) <= ON_LIMIT * np.abs(prices)


def direction(prices: Vector, before: Vector) -> Indices:
    """Return 1 where a price has gone up, −1 where it has come down, and 0 where it has not moved."""
    change = prices - before
    has_moved = np.abs(change) > UNMOVED * np.abs(before)
    return np.where(has_moved, np.sign(change), 0).astype(np.int8)
