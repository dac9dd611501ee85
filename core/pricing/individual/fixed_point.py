"""The conditions for the best prices in a corridor, as a fixed point of two sparse products a round.

ν is what one more unit of a client's willingness to pay is worth to the vendor, and t is the credit that a client
earns for protecting others:

    b = α + Gx      t = Gᵀν      p = clip(max((b + c − t)/2, b − 2βu), low, high)      x = clip((b − p)/2β, 0, u)
    ν = 0 if x = 0 or the client fills its ceiling u at its highest price;  u if p = b − 2βu;  else (p − c + t)/2β
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ... import progress
from ...arrays import Vector
from ...linalg.anderson import Anderson
from ...markets.corridor import Corridor

TOLERANCE = 1e-11
# A client this close to a kink, as a share of its base demand, may be on it.
NEAR = 0.02


@dataclass(frozen=True, eq=False)
class State:
    """One round's prices p, usage x and worth ν."""

    prices: Vector
    usage: Vector
    worth: Vector


def states(corridor: Corridor, usage: Vector, worth: Vector, looks: Sequence[int]) -> Iterator[State]:
    """The state after each of the rounds in `looks`, or sooner and for the last time if it has settled.

    Most markets settle before the first look. In the others, the rounds after it are paced and extrapolated.
    """
    step, unit = _Round(corridor), np.sqrt(corridor.demand.linear.beta)
    faster: Anderson | None = None
    for count in range(1, looks[-1] + 1):
        progress.check_time()
        state = step(usage, worth)
        if count % 4 == 0 or count in looks:
            change = max(np.abs((state.usage - usage) * unit).max(), np.abs((state.worth - worth) * unit).max())
            if change <= TOLERANCE * (state.usage * unit).max():
                yield state
                return
        if count in looks:
            yield state
            faster = Anderson() if step.set_pace(state.usage) or faster is None else faster
        elif faster:
            point, image = ((np.array(pair) * unit).ravel() for pair in ((usage, worth), (state.usage, state.worth)))
            usage, worth = faster.following(point, image).reshape(2, -1) / unit
            usage = np.maximum(usage, 0)
            continue
        usage, worth = state.usage, state.worth


class _Round:
    """ν jumps where a client just fills its ceiling at a price limit, and plain rounds hop across that kink for ever.

    With a `pace`, ν moves within the jump in proportion to the distance from the kink, as a multiplier does. That
    keeps every fixed point, and adds those that lie on a kink.
    """

    def __init__(self, corridor: Corridor) -> None:
        self.corridor, self.demand = corridor, corridor.demand.linear
        self.back, self.slope = self.demand.effect.T, 2 * self.demand.beta
        self.filled = self.slope * corridor.ceiling
        self.pace: Vector | None = None

    def __call__(self, usage: Vector, worth: Vector) -> State:
        demand, low, high, ceiling = self.demand, self.corridor.low, self.corridor.high, self.demand.ceiling
        willing, net_cost = demand.alpha + demand.effect @ usage, demand.cost - self.back @ worth
        prices = np.minimum(np.maximum((willing + net_cost) / 2, low), high)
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
        """`free` is ν without a ceiling, and `full_at` the price at which the client just fills it."""
        low, high, ceiling = self.corridor.low, self.corridor.high, self.corridor.ceiling
        if self.pace is None:
            return np.where(full_at > low, np.minimum(free, ceiling), free) * (full_at < high)
        with np.errstate(invalid="ignore"):  # no limit and no ceiling give NaN, which fmax passes over
            at_low, at_high = (before - self.pace * (full_at - limit) for limit in (low, high))
        paced = np.minimum(free, np.minimum(np.fmax(at_low, ceiling), np.maximum(at_high, 0)))
        return np.where(free < 0, free * (full_at < high), paced)

    def set_pace(self, usage: Vector) -> bool:
        """Slow enough for all near a kink to move at once, though they share protectors. False without ceilings."""
        demand = self.demand
        if demand.ceiling is None:
            return False
        full_at, width = demand.alpha + demand.effect @ usage - self.filled, NEAR * np.abs(demand.alpha)
        with np.errstate(invalid="ignore"):
            near = (np.abs(full_at - self.corridor.low) < width) | (np.abs(full_at - self.corridor.high) < width)
        shared = demand.effect @ (self.back @ (near * (demand.ceiling > 0) / self.slope) / self.slope) * self.slope
        own = demand.effect.power(2) @ (1 / self.slope)
        self.pace = 1 / np.maximum(np.maximum(shared, own), 1e-9 * self.slope)
        return True
