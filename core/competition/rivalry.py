"""How vendors compete."""

from dataclasses import dataclass

from .. import checks
from ..errors import InputError, Remedy
from ..pricing.request import SCHEMES

MODELS = {"locked-in": "Locked in", "switching": "Switching"}
ASSIGNMENTS = {"random": "At random", "community": "By community", "table": "From the client table"}
DYNAMICS = {"best-reply": "Best reply", "fictitious": "Fictitious play"}
RIVAL_SCHEMES = {scheme: SCHEMES[scheme] for scheme in ("uniform", "two-price", "individual")}
MOST_VENDORS = 5
MOST_ROUNDS = 200


@dataclass(frozen=True)
class Rivalry:
    """With `rounds` None, play goes on until prices settle. `switching` is σ."""

    model: str = "locked-in"
    vendors: int = 2
    assign: str = "random"
    switching: float = 0.5
    scheme: str = "individual"
    low: float | None = None
    high: float | None = None
    dynamics: str = "best-reply"
    rounds: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        checks.choice("The model", self.model, MODELS)
        checks.whole("The number of vendors", self.vendors, 1, MOST_VENDORS)
        checks.choice("The assignment", self.assign, ASSIGNMENTS)
        checks.number("Readiness to switch (σ)", self.switching, 0, 1e6)
        checks.choice("The vendors' scheme", self.scheme, RIVAL_SCHEMES)
        checks.choice("The way of replying", self.dynamics, DYNAMICS)
        checks.whole("The seed", self.seed, 0)
        if self.rounds is not None:
            checks.whole("The number of rounds", self.rounds, 1, MOST_ROUNDS)
        if self.model == "switching" and self.scheme == "two-price":
            raise InputError(
                "The switching model has no two-price version. Use one price or individual prices.",
                Remedy("Use individual prices", {"rival_scheme": "individual"}),
            )
