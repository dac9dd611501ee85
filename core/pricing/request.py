"""Which plan the user asks for."""

import math
from dataclasses import dataclass

from .. import checks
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
class Request:
    """A scheme and its options. `low`, `high`, `method` and `seed` serve two prices; `tiers` serves tiers."""

    scheme: str = "individual"
    low: float | None = None
    high: float | None = None
    tiers: int = 3
    floor: float | None = None
    cap: float | None = None
    method: str = "auto"
    seed: int = 0

    def __post_init__(self) -> None:
        checks.choice("The scheme", self.scheme, SCHEMES)
        checks.choice("The method", self.method, METHODS)
        checks.whole("The number of tiers", self.tiers, 1, MOST_TIERS)
        checks.whole("The seed", self.seed, 0)
        for lower, upper, names in (("low", "high", ("low price", "high price")), ("floor", "cap", ("floor", "cap"))):
            values = getattr(self, lower), getattr(self, upper)
            for name, value in zip(names, values, strict=True):
                if value is not None:
                    checks.number(f"The {name}", value)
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
