"""A few announced levels, each of which is clipped to every client's own range."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Indices, Vector
from ...base.errors import InputError, Remedy
from ...base.hints import with_option
from ...markets.demand.outcome import Outcome
from ...markets.rules.price_bounds import PriceBounds, round_to_step
from ..solution import Solution

# Changes are announced in hundredths of a percent.
CHANGE_STEP = 1e-4


@dataclass(frozen=True, eq=False)
class Choice:
    """The levels, the one that each client is offered, and what comes of it."""

    levels: Vector
    tier: Indices
    outcome: Outcome
    keep_binds: bool = False

    @property
    def profit(self) -> float:
        """The profit of the outcome."""
        return self.outcome.profit


@dataclass(frozen=True, eq=False)
class Menu:
    """The way from announced levels to prices.

    A level is a price, or with `base` prices a fractional change from those.
    """

    price_bounds: PriceBounds
    base: Vector | None

    @classmethod
    def of(cls, price_bounds: PriceBounds, relative: bool) -> "Menu":
        """Return a menu of prices, or if `relative` of changes from today's."""
        if relative and (price_bounds.today is None or (price_bounds.today[price_bounds.movable] <= 0).any()):
            raise InputError(
                with_option(
                    "Percentage changes need today's price of each client, above 0 and in the model's units. Fit the "
                    "market to today's prices",
                    "--calibrate",
                    ", or announce prices instead.",
                ),
                Remedy("Announce prices", {"relative": False}),
            )
        return cls(price_bounds, price_bounds.today if relative else None)

    @property
    def grain(self) -> float | None:
        """What every announced level is a multiple of."""
        return self.price_bounds.step if self.base is None else CHANGE_STEP

    def prices(self, levels: Vector | float) -> Vector:
        """Return what each client pays at one level for all, or at one a client.

        A column of levels gives a row each.
        """
        return self.price_bounds.nearest(self.offered(levels))

    def offered(self, levels: Vector | float) -> Vector:
        """Return the prices that levels stand for, before any rule."""
        return np.asarray(levels if self.base is None else self.base * (1 + levels))

    def level_of(self, prices: Vector) -> Vector:
        """Return the levels that prices stand for, which is the inverse of `offered`."""
        if self.base is None:
            return prices
        return prices / np.where(self.base > 0, self.base, 1) - 1

    def tidy(self, levels: Vector) -> Vector:
        """Round levels to what can be announced."""
        return levels if self.grain is None else round_to_step(levels, self.grain)

    def choice(self, levels: Vector, outcome: Outcome) -> Choice:
        """Find each client's level from its price. Of several that are clipped to that price, the closest counts."""
        misses = np.abs(self.prices(levels[:, None]) - outcome.prices)
        distances = np.abs(levels[:, None] - self.level_of(outcome.prices))
        gives_the_price = misses == misses.min(axis=0)
        tier = np.where(gives_the_price, distances, np.inf).argmin(axis=0)
        return Choice(levels, tier, outcome)

    def solution(self, choice: Choice, method: str, bound: float | None = None) -> Solution:
        """Turn a choice into a solution, without the levels that nobody is offered."""
        movable = self.price_bounds.movable
        levels = np.unique(choice.levels[choice.tier[movable]] if movable.any() else choice.levels[:1])
        tier = np.where(movable, np.searchsorted(levels, choice.levels[choice.tier]), -1)
        outcome = choice.outcome
        return Solution(
            outcome.prices, method, bound, levels=levels, tier=tier, usage=outcome.usage, keep_binds=choice.keep_binds
        )
