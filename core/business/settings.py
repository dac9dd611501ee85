"""The settings of the business tools. They stand apart, so that a table of all settings loads none of those tools."""

from dataclasses import dataclass
from typing import Any

from ..base import checks, words
from ..base.declaration import SEEDS, Scope, ValidatedSettings, setting
from ..base.errors import InputError, Remedy
from ..base.hints import with_option
from ..networks.network import PERIODS

_SHARE: dict[str, Any] = {"low": 0, "high": 1, "slider": 1, "step": 0.05, "percent": True}
MIN_YEARS = 2000
PILOTS = {"churn": "Who leaves", "usage": "Usage and the peer effect"}
DEFAULT_WORDING = """Dear {name},

Thank you for being our customer. From {date}, your prices {direction} by {change}:

{prices}

Until then you pay what you do today. If you have any question, please get in touch.

Kind regards,"""
MAX_WORDING_LENGTH = 5000


@dataclass(frozen=True)
class DealTerms(ValidatedSettings):
    """The terms of the deal with the insurer: the running cost, its share, and the shortfall that it must cover.

    A share of one half is the Nash split.
    """

    SCOPE = Scope.BOOK

    running_cost: float = setting(
        0.0, "Cost of running the scheme", "For the same period as the profit.", low=0, money=True
    )
    share: float = setting(
        0.5, "Insurer's share of the net gain", low=0, high=1, slider=1, step=0.01, percent=True, flag="--insurer-share"
    )
    shortfall: float = setting(0.0, "Insurer's shortfall", "What it needs from you to break even.", low=0, money=True)


@dataclass(frozen=True)
class Uncertainty(ValidatedSettings):
    """How wrong the assumptions may be in each draw of the stress test."""

    SCOPE = Scope.BOOK

    elasticity_error: float = setting(0.25, "Elasticity off by up to", **{**_SHARE, "high": 0.9, "slider": 0.9})
    peer_share_error: float = setting(
        1.0,
        "Peer share off by up to",
        "As a share of the assumed one. At 100%, anything from none to double.",
        **_SHARE,
    )
    missing: float = setting(0.1, "Listed ties that do not exist", **_SHARE)
    unlisted: float = setting(0.1, "Ties that are not listed", "As a share of those that are.", **_SHARE)
    noise: float = setting(
        0.3,
        "Noise in the weights",
        "The deviation of a lognormal factor.",
        **{**_SHARE, "high": 2, "offered_range": (0, 1)},
    )
    caution: float = setting(
        0.5,
        "Cautious start",
        "The search for a cautious plan starts from this share of the assumed strength.",
        **_SHARE,
    )
    draws: int = setting(30, "Draws", name="stress_draws", flag="--draws", low=1, high=1000, limit="draws", step=10)
    seed: int = setting(0, "Seed", name="stress_seed", flag="", low=0, offered_range=SEEDS)
    growth_error: float = setting(
        0.0, "Headroom short by up to", "As a share of the assumed one. At 100%, there may be none.", **_SHARE
    )


@dataclass(frozen=True)
class InsuranceAssumptions(ValidatedSettings):
    """The insurer's assumptions: five figures about claims, the period of the vendor's prices, and the simulation."""

    SCOPE = Scope.BOOK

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
        None, "Simulated years", low=MIN_YEARS, high=1_000_000, step=10_000, empty="up to 100,000"
    )
    seed: int = setting(0, "Seed", name="claims_seed", flag="", low=0, offered_range=SEEDS)

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.choice("The period", self.period_name, PERIODS)

    @property
    def period_name(self) -> str:
        """The period of the vendor's prices, which is a month unless it is set."""
        return self.period or "month"

    @property
    def periods(self) -> int:
        """How many of the vendor's periods make the insurer's year."""
        return PERIODS[self.period_name]


@dataclass(frozen=True)
class PilotDesign(ValidatedSettings):
    """The design of a pilot: how large its price changes are, and how long it runs."""

    change: float = setting(
        0.1,
        "Size of change",
        "Each price goes up or down by this, as far as the rules allow.",
        name="pilot_change",
        flag="--change",
        low=0.001,
        high=0.9,
        step=0.01,
        percent=True,
    )
    periods: int = setting(
        1, "Periods", "For how many the pilot's prices hold.", name="pilot_periods", flag="--periods", low=1, high=36
    )
    noise: float = setting(
        0.05,
        "Noise in usage",
        "By how much a client's usage typically varies from period to period for other reasons.",
        name="usage_noise",
        low=0.001,
        high=1,
        step=0.01,
        percent=True,
    )
    seed: int = setting(
        0, "Seed", "Another seed gives another list.", name="pilot_seed", flag="--seed", low=0, offered_range=SEEDS
    )
    months: int = setting(
        12,
        "Months of renewals",
        "With churn and a start, only those who renew within so many months get a random offer.",
        name="pilot_months",
        flag="--months",
        low=1,
        high=36,
    )
    measure: str | None = setting(
        None,
        "What to measure",
        "Churn takes random renewal offers, and usage random prices for all.",
        name="pilot_measure",
        flag="--measure",
        options=PILOTS,
        scope=Scope.BOOK,
    )

    def is_of_offers(self, *, has_churn: bool) -> bool:
        """Return whether the pilot is of renewal offers, as it is by default in a market with churn."""
        if self.measure == "churn" and not has_churn:
            raise InputError(
                with_option("A pilot on who leaves needs a market with churn. Switch it on", "--churn 10%")
            )
        return has_churn and self.measure != "usage"


@dataclass(frozen=True)
class CustomerSelection(ValidatedSettings):
    """The customers that the billing file and the letters are for. By default, all."""

    SCOPE = Scope.BOOK

    first: str | None = setting(None, "Renewing from", name="send_first", flag="", date=True)
    last: str | None = setting(None, "Renewing until", name="send_last", flag="", date=True)
    group: str = setting(
        "", "Only for", "A customer, or a group.", name="send_group", flag="", private=True, scope=Scope.NETWORK
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.first and self.last and self.first > self.last:
            raise InputError(
                f"The range ends ({words.day(self.last)}) before it starts ({words.day(self.first)}). Swap its dates.",
                Remedy("Swap them", {"send_first": self.last, "send_last": self.first}),
            )


@dataclass(frozen=True)
class LetterWording(ValidatedSettings):
    """The template of the letter that tells a customer its new prices."""

    text: str = setting(
        DEFAULT_WORDING,
        "Wording",
        name="letter_wording",
        flag="",
        offered_range=(0, MAX_WORDING_LENGTH),
        in_links=False,
    )
