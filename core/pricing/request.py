"""Which plan the user asks for."""

import math
from dataclasses import dataclass

from ..declaration import SEEDS, Checked, setting
from ..errors import InputError, Remedy

SCHEMES = {
    "uniform": "One price",
    "blind": "Network-blind",
    "two-price": "Two prices",
    "tiers": "Tiers",
    "individual": "Individual",
    "current": "Today's prices",
}
METHODS = {
    "auto": "Automatic",
    "exact": "Exact: try every plan",
    "low-rank": "Low-rank SDP with rounding",
    "sdp": "The paper's SDP, through cvxpy",
    "search": "Sparse search",
}
MOST_TIERS = 10


@dataclass(frozen=True)
class Range:
    """The lowest and highest price allowed."""

    floor: float = -math.inf
    cap: float = math.inf

    @property
    def limited(self) -> bool:
        return self != Range()


@dataclass(frozen=True)
class Request(Checked):
    """A scheme and its options."""

    scheme: str = setting("individual", "Plan", "How prices are set.", options=SCHEMES)
    low: float | None = setting(None, "Low price", empty="one price − 15%", money=True)
    high: float | None = setting(None, "High price", empty="one price + 15%", money=True)
    tiers: int = setting(3, "Number of tiers", low=1, high=MOST_TIERS, usual=(2, MOST_TIERS), slider=MOST_TIERS)
    floor: float | None = setting(None, "Floor", "No client is charged less.", money=True)
    cap: float | None = setting(None, "Cap", "No client is charged more.", money=True)
    method: str = setting("auto", "Method", "How the two-price plan is found.", options=METHODS)
    seed: int = setting(0, "Seed", "For all that is random.", name="rounding_seed", flag="--seed", low=0, usual=SEEDS)

    def __post_init__(self) -> None:
        super().__post_init__()
        for lower, upper, names in (("low", "high", ("low price", "high price")), ("floor", "cap", ("floor", "cap"))):
            values = getattr(self, lower), getattr(self, upper)
            if None not in values and values[0] > values[1]:
                raise InputError(
                    f"The {names[0]} ({values[0]:g}) is above the {names[1]} ({values[1]:g}). Swap them or change one.",
                    Remedy("Swap them", {lower: values[1], upper: values[0]}),
                )

    @property
    def range(self) -> Range:
        return Range(-math.inf if self.floor is None else self.floor, math.inf if self.cap is None else self.cap)

    def essential(self) -> "Request":
        """The same request without the options that its scheme ignores, so that equal plans share a cache key."""
        if self.scheme == "current":
            return Request("current")
        own = {"two-price": ("low", "high", "method", "seed"), "tiers": ("tiers",)}.get(self.scheme, ())
        return Request(self.scheme, floor=self.floor, cap=self.cap, **{name: getattr(self, name) for name in own})
