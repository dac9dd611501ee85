"""How vendors compete."""

from dataclasses import dataclass

from ...base.declaration import SEEDS, Scope, ValidatedSettings, setting
from ...base.errors import InputError, Remedy
from ...pricing.schemes import INDIVIDUAL, SCHEMES, TWO_PRICE, UNIFORM, Scheme

MODELS = {"locked-in": "Locked in", "switching": "Switching"}
ASSIGNMENTS = {"random": "At random", "community": "By community", "table": "From the client table"}
DYNAMICS = {"best-reply": "Best response", "fictitious": "Fictitious play"}
RIVAL_SCHEMES = {scheme.key: scheme.title for scheme in (UNIFORM, TWO_PRICE, INDIVIDUAL)}
MAX_VENDORS = 5
MAX_ROUNDS = 200


@dataclass(frozen=True)
class MarketStructure(ValidatedSettings):
    """The model of competition, the vendors, and how they take turns. `low` and `high` serve two prices."""

    model: str = setting("locked-in", "Clients are", "Whether they stay with one vendor.", options=MODELS)
    vendors: int = setting(2, "Vendors", low=1, high=MAX_VENDORS, offered_range=(2, MAX_VENDORS))
    assign: str = setting(
        "random",
        "Clients are assigned",
        options=ASSIGNMENTS,
        empty="the vendor column, else at random",
        scope=Scope.NETWORK,
    )
    switching: float = setting(
        0.5,
        "Readiness to switch (σ)",
        "At 0 clients ignore what other vendors charge. As it grows, prices fall towards cost.",
        low=0,
        high=1e6,
        offered_range=(0, 1000),
        slider=10,
        step=0.1,
    )
    scheme: str = setting(INDIVIDUAL.key, "Vendors charge", options=RIVAL_SCHEMES, name="rival_scheme", flag="--scheme")
    low: float | None = None
    high: float | None = None
    dynamics: str = setting(
        "best-reply",
        "Responses",
        "Vendors take turns. They respond to the last prices, or in fictitious play to their running mean.",
        options=DYNAMICS,
    )
    rounds: int | None = setting(None, "Stop after round", low=1, high=MAX_ROUNDS, empty="when settled")
    seed: int = setting(
        0,
        "Seed of the split",
        "Results depend much on who gets the hubs. Try a few seeds.",
        name="assign_seed",
        flag="--seed",
        low=0,
        offered_range=SEEDS,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.model == "switching" and self.kind.takes_pair:
            raise InputError(
                "The switching model has no two-price version. Use one price or individual prices.",
                Remedy("Use individual prices", {"rival_scheme": INDIVIDUAL.key}),
            )

    @property
    def kind(self) -> Scheme:
        """The pricing scheme that the vendors use."""
        return SCHEMES[self.scheme]
