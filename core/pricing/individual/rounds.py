"""One round towards the best prices within their bounds, at the cost of two sparse products.

ν is what one more unit of a client's willingness to pay is worth to the vendor, and t = Gᵀν is the credit that a
client earns for protecting others. Given t and the protection that it receives, each client is priced alone.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Vector
from ...linalg.products import multiplier
from ...markets.demand.churning import ChurningDemand
from ...markets.rules.price_bounds import PriceBounds

# A client this close to a kink, as a share of its base demand, may be on it.
NEAR = 0.02


@dataclass(frozen=True, eq=False)
class State:
    """One round's prices p, usage x and worth ν."""

    prices: Vector
    usage: Vector
    worth: Vector


class Round(ABC):
    """One step of the fixed-point iteration on usage and worth.

    ν jumps where a client just fills its ceiling at a price limit, and plain rounds hop across that kink for ever.
    With a `pace`, ν moves within the jump in proportion to the distance from the kink, as a multiplier does. That
    keeps every fixed point, and adds those that lie on a kink.
    """

    def __init__(self, price_bounds: PriceBounds) -> None:
        self.price_bounds = price_bounds
        self.linear = price_bounds.demand.linear
        self.received_from = multiplier(self.linear.effect)
        self.effect_transposed = self.linear.effect.T
        self.slope = 2 * self.linear.beta
        self.filled = self.slope * price_bounds.ceiling
        self.pace: Vector | None = None

    @abstractmethod
    def __call__(self, usage: Vector, worth: Vector) -> State:
        """Return the next state."""

    def set_pace(self, usage: Vector) -> bool:
        """Set a pace slow enough for all near a kink to move at once, though they share protectors.

        Return False if there are no ceilings, and so no kinks.
        """
        linear = self.linear
        if linear.ceiling is None:
            return False
        full_at = linear.willingness(usage) - self.filled
        width = NEAR * np.abs(linear.alpha)
        with np.errstate(invalid="ignore"):
            near = (np.abs(full_at - self.price_bounds.low) < width) | (
                np.abs(full_at - self.price_bounds.high) < width
            )
        via_protectors = self.effect_transposed @ (near * (linear.ceiling > 0) / self.slope) / self.slope
        shared = linear.effect @ via_protectors * self.slope
        alone = linear.effect.power(2) @ (1 / self.slope)
        self.pace = 1 / np.maximum(np.maximum(shared, alone), 1e-9 * self.slope)
        return True

    def paced(self, before: Vector, full_at: Vector, limit: Vector) -> Vector:
        """Return ν after a step towards a kink at this price limit. No limit and no ceiling give NaN."""
        assert self.pace is not None
        with np.errstate(invalid="ignore"):
            return before - self.pace * (full_at - limit)


class LinearRound(Round):
    """A round under linear demand. With b = α + Gx and the ceiling u:

    p = clip(max((b + c − t)/2, b − 2βu), low, high)      x = clip((b − p)/2β, 0, u)
    ν = 0 if x = 0 or the client fills u at its highest price;  u if p = b − 2βu;  else (p − c + t)/2β
    """

    def __call__(self, usage: Vector, worth: Vector) -> State:
        high = self.price_bounds.high
        ceiling = self.linear.ceiling
        willing = self.linear.alpha + self.received_from(usage)
        net_cost = self.linear.cost - self.effect_transposed @ worth
        prices = np.minimum(np.maximum((willing + net_cost) / 2, self.price_bounds.low), high)
        new_worth = (prices - net_cost) / self.slope
        if ceiling is not None:
            full_at = willing - self.filled
            prices = np.minimum(np.maximum(prices, full_at), high)
            new_worth = self._under_ceilings(new_worth, full_at, worth)
        new_usage = np.maximum((willing - prices) / self.slope, 0)
        if ceiling is not None:
            np.minimum(new_usage, ceiling, out=new_usage)
        return State(prices, new_usage, new_worth * (new_usage > 0))

    def _under_ceilings(self, free: Vector, full_at: Vector, before: Vector) -> Vector:
        """Return ν under the ceilings.

        `free` is ν without a ceiling, and `full_at` the price at which the client just fills it.
        """
        price_bounds = self.price_bounds
        responds = full_at < price_bounds.high
        if self.pace is None:
            return np.where(full_at > price_bounds.low, np.minimum(free, price_bounds.ceiling), free) * responds
        at_low = np.fmax(self.paced(before, full_at, price_bounds.low), price_bounds.ceiling)
        at_high = np.maximum(self.paced(before, full_at, price_bounds.high), 0)
        return np.where(free < 0, free * responds, np.minimum(free, np.minimum(at_low, at_high)))


class ChurnRound(Round):
    """A round under churn.

    p maximises (p − c + t) D(p) in its range, and y = D(p). ν is y inside the range, and else −(p − c + t) D′(p).
    """

    def __init__(self, price_bounds: PriceBounds, demand: ChurningDemand) -> None:
        super().__init__(price_bounds)
        self.curve = demand.curve
        self.prices: Vector | None = None

    def __call__(self, usage: Vector, worth: Vector) -> State:
        low = self.price_bounds.low
        high = self.price_bounds.high
        curve = self.curve.given(self.received_from(usage))
        net_cost = self.linear.cost - self.effect_transposed @ worth
        prices = curve.best_prices(net_cost, low, high, self.prices)
        self.prices = prices
        new_usage = curve.usage(prices)

        margins = prices - net_cost
        by_leaving, by_buying_less = curve.losses(prices)
        if_full = margins * by_leaving
        if_free = if_full + margins * by_buying_less
        full_at = curve.full_at
        if self.pace is None:
            wanted = np.select([full_at < low, full_at < high], [np.inf, new_usage], -np.inf)
        else:
            at_low = np.fmax(self.paced(worth, full_at, low), new_usage)
            wanted = np.minimum(at_low, self.paced(worth, full_at, high))
        at_a_profit = np.minimum(np.maximum(wanted, if_full), if_free)
        at_a_loss = np.where(full_at < high, if_free, if_full)
        new_worth = np.where(margins < 0, at_a_loss, at_a_profit)
        return State(prices, new_usage, new_worth * (new_usage > 0))


def round_for(price_bounds: PriceBounds) -> Round:
    """Return the kind of round that suits the demand."""
    if isinstance(price_bounds.demand, ChurningDemand):
        return ChurnRound(price_bounds, price_bounds.demand)
    return LinearRound(price_bounds)
