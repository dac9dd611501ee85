"""What a scheme's solver returns."""

from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Indices, Vector, read_only

# A plan this close to its bound, as a share of it, counts as the best.
PROVEN = 1e-7


@dataclass(frozen=True)
class Guarantee:
    """Theorem 5's guarantee: rounding earns on average at least `profit` = 0.878 (best + r) − r.

    The plan stands in for the best, which can only understate that. `rounded` is the mean that rounding achieved.
    """

    r: float
    profit: float
    rounded: float | None


@dataclass(frozen=True, eq=False)
class Solution:
    """Prices, and how they were found.

    Attributes:
        bound: A proven limit on what any plan of this scheme earns.
        levels: The announced prices or percentage changes, lowest first.
        tier: Each client's position in `levels`, or −1 if its price cannot move.
        usage: The equilibrium, if the solver has it.
        worth: The profit from one more unit of each client's willingness to pay (ν), if the solver has it.
        pair: The low and high price, where those are given or have defaults.
        keep_binds: Whether the rule on business kept holds the plan back.
        shadow: The shadow price λ: what that rule makes a unit of today's revenue worth beyond its profit.
    """

    prices: Vector = field(repr=False)
    method: str
    bound: float | None = None
    guarantee: Guarantee | None = None
    notes: tuple[str, ...] = ()
    levels: Vector | None = None
    tier: Indices | None = field(default=None, repr=False)
    usage: Vector | None = field(default=None, repr=False)
    worth: Vector | None = field(default=None, repr=False)
    pair: tuple[float, float] | None = None
    keep_binds: bool = False
    shadow: float = 0.0

    def __post_init__(self) -> None:
        for array in (self.prices, self.levels, self.tier, self.usage, self.worth):
            read_only(array)

    @classmethod
    def of_levels(cls, prices: Vector, method: str) -> "Solution":
        """Build a solution from prices that are themselves the announced levels."""
        levels, tier = np.unique(prices, return_inverse=True)
        return cls(prices, method, levels=levels, tier=tier)
