"""What the user assumes about the insurer's book."""

from dataclasses import dataclass

from .. import checks
from ..declaration import SEEDS, Checked, setting
from ..networks.network import PERIODS

FEWEST_YEARS = 2000


@dataclass(frozen=True)
class Cover(Checked):
    """Five figures about claims, the period of the vendor's prices, and the simulation."""

    frequency: float = setting(
        0.015,
        "Claim frequency",
        "The share of customers with a claim in a year today. Coalition's 2025 Cyber Claims Report gives 1.48%.",
        positive=True,
        high=0.9,
        offered_range=(1e-6, 0.9),
        step=0.001,
        percent=True,
    )
    third_party: float = setting(
        0.3,
        "Third-party share",
        "The share of claims that begin with a supplier's breach. The insurer Resilience has reported 31%.",
        low=0,
        high=0.99,
        step=0.01,
        percent=True,
    )
    prevented: float = setting(
        0.5,
        "Breaches prevented",
        "The share of direct breaches that today's protection stops. The default is a judgement.",
        low=0,
        high=0.99,
        step=0.05,
        percent=True,
    )
    mean_claim: float = setting(
        115_000.0,
        "Mean claim",
        "In your currency, for customers with none in a chosen column. Coalition's report gives $115,000.",
        positive=True,
        offered_range=(1e-6, 1e12),
        step=5000.0,
    )
    margin: float = setting(
        0.25,
        "Insurer's margin",
        "The share of the premium that today's expected claims leave over. The default is a judgement.",
        low=0,
        high=0.99,
        step=0.05,
        percent=True,
    )
    period: str | None = None
    years: int | None = setting(
        None, "Simulated years", low=FEWEST_YEARS, high=1_000_000, step=10_000, empty="up to 100,000"
    )
    seed: int = setting(0, "Seed", name="claims_seed", flag="", low=0, offered_range=SEEDS)

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.choice("The period", self.period_name, PERIODS)

    @property
    def period_name(self) -> str:
        return self.period or "month"

    @property
    def periods(self) -> int:
        """How many of the vendor's periods make the insurer's year."""
        return PERIODS[self.period_name]
