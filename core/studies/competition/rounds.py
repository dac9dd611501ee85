"""Vendors take turns to respond: to the last prices, or in fictitious play to their running mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...base import progress
from ...base.arrays import Vector, digest
from ...markets.demand.linear import LinearDemand
from .structure import MAX_ROUNDS

# As a share of the highest base demand. A running mean settles only as 1/rounds, so it gets the looser tolerance;
# what a vendor could still gain is of the order of its square.
TOLERANCE = {"best-reply": 5e-7, "fictitious": 5e-5}


class Game(Protocol):
    """A model of competition, as `play` needs it. Prices and sales have one row a vendor and one column a client."""

    demand: LinearDemand
    vendors: int

    def opening(self) -> Vector:
        """Return the prices before the first round."""

    def blind(self) -> Vector:
        """Return the prices of vendors that all ignore the network."""

    def best_response(self, vendor: int, prices: Vector) -> Vector:
        """Return the vendor's best row of prices, given the other rows."""

    def sales(self, prices: Vector) -> Vector:
        """Return the units sold at these prices. They are NaN throughout if the model does not hold there."""

    def settle(self, informed: Sequence[int]) -> Vector | None:
        """Return the equilibrium, if one is found, in which only these vendors price by the network."""


@dataclass(frozen=True, eq=False)
class Play:
    """The last prices of a game, how it ended, and each vendor's profit and mean price in every round.

    `status` is converged, stopped, cycle or unsettled. The histories start with the opening prices.
    """

    prices: Vector
    status: str
    rounds: int
    profits: Vector
    mean_prices: Vector
    cycle_length: int = 0


def profits(game: Game, prices: Vector) -> Vector:
    """Return each vendor's profit at these prices."""
    return ((prices - game.demand.cost) * game.sales(prices)).sum(axis=1)


def play(
    game: Game, dynamics: str = "best-reply", rounds: int | None = None, movers: Sequence[int] | None = None
) -> Play:
    """Play until prices settle, repeat themselves, or the rounds run out. Only `movers` change their prices."""
    movers = range(game.vendors) if movers is None else movers
    tolerance = TOLERANCE[dynamics] * np.abs(game.demand.alpha).max()
    prices = game.opening()
    believed = prices.copy()
    history = [_profits_and_mean_prices(game, prices)]
    seen: dict[str, int] = {}
    status = "stopped" if rounds else "unsettled"
    cycle_length = 0
    for turn in range(1, (rounds or MAX_ROUNDS) + 1):
        before = prices.copy()
        turns_remembered = turn if dynamics == "fictitious" else 1
        for vendor in progress.steps(movers, f"Round {turn}"):
            faced = believed.copy()
            faced[vendor] = prices[vendor]
            prices[vendor] = game.best_response(vendor, faced)
            believed[vendor] += (prices[vendor] - believed[vendor]) / turns_remembered
        history.append(_profits_and_mean_prices(game, prices))
        stood_still = np.abs(prices - before).max() <= tolerance
        if stood_still and (dynamics == "best-reply" or _are_best_responses(game, prices, movers, tolerance)):
            status = "converged"
            break
        if dynamics == "best-reply":
            rounded = np.round(prices / tolerance * 1000).astype(int)
            first_seen = seen.setdefault(digest(rounded), turn)
            if first_seen < turn:
                status = "cycle"
                cycle_length = turn - first_seen
                break
    earned, charged = np.array(history).transpose(1, 0, 2)
    return Play(prices, status, len(history) - 1, earned, charged, cycle_length)


def _are_best_responses(game: Game, prices: Vector, movers: Sequence[int], tolerance: float) -> bool:
    return all(np.abs(game.best_response(vendor, prices) - prices[vendor]).max() <= tolerance for vendor in movers)


def _profits_and_mean_prices(game: Game, prices: Vector) -> tuple[Vector, Vector]:
    """Return each vendor's profit, and the mean price of the units that it sells."""
    sales = game.sales(prices)
    units = sales.sum(axis=1)
    revenue = (prices * sales).sum(axis=1)
    profit = revenue - (game.demand.cost * sales).sum(axis=1)
    mean_price = revenue / np.where(units > 0, units, np.nan)
    return profit, mean_price
