"""Which plan the user asks for."""

from dataclasses import dataclass, replace

from ...base.declaration import SEEDS, Scope, ValidatedSettings, setting
from ...base.errors import InputError, Remedy
from ...markets.rules.rules import NO_RULES, Rules
from ..schemes import INDIVIDUAL, SCHEMES, TITLES, Scheme
from ..two_price import METHODS

MAX_TIERS = 10


@dataclass(frozen=True)
class Request(ValidatedSettings):
    """A scheme, its options and the rules. Each scheme lists the options that it reads."""

    scheme: str = setting(INDIVIDUAL.key, "Plan", "How prices are set.", options=TITLES)
    low: float | None = setting(
        None, "Low price", "A change, if relative.", empty="one price − 15%", money=True, scope=Scope.BOOK
    )
    high: float | None = setting(
        None, "High price", "A change, if relative.", empty="one price + 15%", money=True, scope=Scope.BOOK
    )
    tiers: int = setting(3, "Number of tiers", low=1, high=MAX_TIERS, offered_range=(2, MAX_TIERS), slider=MAX_TIERS)
    relative: bool = setting(
        False, "As percentage changes", "Announce changes from today's prices, in place of prices.", scope=Scope.BOOK
    )
    method: str = setting("auto", "Method", "How the two-price plan is found.", options=METHODS)
    seed: int = setting(
        0, "Seed", "For all that is random.", name="rounding_seed", flag="--seed", low=0, offered_range=SEEDS
    )
    rules: Rules = NO_RULES

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.low is not None and self.high is not None and self.low > self.high:
            raise InputError(
                f"The low price ({self.low:g}) is above the high price ({self.high:g}). Swap them or change one.",
                Remedy("Swap them", {"low": self.high, "high": self.low}),
            )
        if self.relative and any(change is not None and not -1 <= change <= 1 for change in (self.low, self.high)):
            raise InputError(
                "In a relative plan the low and high price are changes from −100% to 100%, such as -0.1 and 0.04.",
                Remedy("Let Spillover choose them", {"low": None, "high": None}),
            )

    @property
    def scheme_type(self) -> Scheme:
        """The scheme's entry in the registry."""
        return SCHEMES[self.scheme]

    @property
    def options(self) -> dict[str, object]:
        """The options that the scheme reads."""
        return {name: getattr(self, name) for name in self.scheme_type.settings}

    def essential(self) -> "Request":
        """Return the request without the options that its scheme ignores, so that equal plans share a cache key."""
        return Request(self.scheme, rules=self.rules, **self.options)  # type: ignore[arg-type]

    def of(self, scheme: Scheme) -> "Request":
        """Return the request for another scheme, with the same options and rules."""
        return replace(self, scheme=scheme.key).essential()
