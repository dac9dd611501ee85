"""Local search for who pays which of a few given prices, by sparse solves on the true equilibrium."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Vector
from ...markets.demand.outcome import Outcome
from .seller import Seller

MAX_ROUNDS = 200


@dataclass(frozen=True, eq=False)
class Slopes:
    """How profit responds to one client's price while all others stay.

    `worth` is the profit from one more unit of its usage, through its contacts too, and `pass_through` is the demand's.
    """

    outcome: Outcome
    net_prices: Vector
    pass_through: Vector | float
    worth: Vector

    @classmethod
    def at(cls, outcome: Outcome) -> "Slopes":
        """Compute the slopes at an outcome, from one solve for ν."""
        pass_through = outcome.demand.pass_through
        return cls(outcome, outcome.net_prices, pass_through, (outcome.margins + outcome.credit) / pass_through)

    def gain(self, price: Vector | float) -> Vector:
        """Return the change in profit if each client alone moved to this price."""
        step = price - self.outcome.prices
        usage = self.outcome.demand.best_response(self.net_prices + self.pass_through * step)
        return (self.worth + step) * usage - self.worth * self.outcome.usage

    @property
    def gradient(self) -> Vector:
        """The derivative of profit in each price, among those who buy: x − Aᵀ(p − c) in the paper's market."""
        lost = self.pass_through * self.outcome.demand.steepness(self.net_prices)
        return (self.outcome.usage - lost * self.worth) * (self.outcome.usage > 0)


def reassign(
    seller: Seller, outcome: Outcome, levels: Vector, tolerance: float = 1e-10, rounds: int = MAX_ROUNDS
) -> Outcome:
    """Move clients to their best level until no more than `tolerance` of the profit is in sight.

    `levels` holds a few prices, or one row of prices for each level. Many clients move at once. Neighbours that move
    together can undo each other's gain, so a move is kept only if true profit rises, and fewer move after one that
    disappoints.
    """
    rng = np.random.default_rng(0)
    share = 1.0
    size = len(outcome.prices)
    offers = np.broadcast_to(levels.reshape(len(levels), -1), (len(levels), size))
    for _ in range(rounds):
        slopes = Slopes.at(outcome)
        gains = np.array([slopes.gain(level) for level in levels])
        wanted = offers[gains.argmax(axis=0), np.arange(size)]
        gain = gains.max(axis=0) * seller.owned
        movers = np.flatnonzero((gain > 1e-14 * abs(outcome.profit)) & (wanted != outcome.prices))
        if gain[movers].sum() <= tolerance * abs(outcome.profit):
            break
        movers = movers[np.argsort(-gain[movers] * rng.uniform(0.2, 1, len(movers)))]
        while True:
            moving = movers[: max(1, int(share * len(movers)))]
            prices = outcome.prices.copy()
            prices[moving] = wanted[moving]
            trial = seller.charge(prices, outcome)
            as_hoped = trial.profit - outcome.profit > gain[moving].sum() / 4
            share = min(1, share * 1.5) if as_hoped else share / 2
            if trial.profit > outcome.profit:
                outcome = trial
                break
            if len(moving) == 1:
                return outcome
    return outcome


def nearest(levels: Vector, prices: Vector) -> Vector:
    """Return the closest of the sorted levels to each price."""
    return levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, prices)]
