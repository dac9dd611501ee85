"""What the user assumes about clients and costs."""

from dataclasses import dataclass
from typing import Any

from ..base import words
from ..base.declaration import Scope, ValidatedSettings, setting
from ..base.errors import InputError, Remedy
from ..base.hints import with_option
from ..networks.network import PERIODS

_OWN_FIRST = "A client's own value in the client table comes first."
_LEAVERS: dict[str, Any] = {
    "positive": True,
    "high": 0.999,
    "offered_range": (0.001, 0.999),
    "step": 0.01,
    "percent": True,
}
_MEASURED_SHARE: dict[str, Any] = {"flag": "", "low": 0.001, "high": 0.999}
# Unless the user says, a rise of 10% drives out so many times as many customers as no change does.
DEFAULT_CHURN_FACTOR = 1.5
NO_CHURN = {"churn": None, "churn_at_ten": None}


@dataclass(frozen=True)
class Assumptions(ValidatedSettings):
    """The assumptions about demand, costs and ties. The defaults are the paper's.

    A `load` overrides the strength. With `calibrate`, today's prices and usage, `elasticity` and `peer_share` take
    the place of `alpha`, `beta` and the strength. The `measured_` fields record estimates of those two and of churn.
    """

    SCOPE = Scope.BOOK

    alpha: float = setting(
        2.0, "Base demand (α)", f"What a client would pay for its first unit. {_OWN_FIRST}", scope=Scope.VISITOR
    )
    beta: float = setting(
        2.0,
        "Saturation (β)",
        f"How quickly further units lose their worth. {_OWN_FIRST}",
        positive=True,
        offered_range=(1e-12, 1e12),
        scope=Scope.VISITOR,
    )
    cost: float = setting(0.5, "Unit cost (c)", "What one unit costs you to supply.", low=0, scope=Scope.VISITOR)
    cost_periods: float = setting(
        1.0,
        "Periods that the cost column covers",
        "12 if costs are for a year and prices for a month.",
        positive=True,
        offered_range=(0.001, 1000),
        step=1.0,
    )
    weights: str = setting(
        "share",
        "Tie weights",
        "As shares, the weights that reach each client are scaled to sum to 1, as in the paper.",
        options={"share": "Shares", "raw": "As given"},
        scope=Scope.VISITOR,
    )
    strength: float = setting(
        1.0,
        "Strength of ties",
        "How much a client gains from its contacts' protection. At 0 the network does not matter.",
        low=0,
        slider=2,
        step=0.01,
        scope=Scope.VISITOR,
    )
    load: float | None = setting(
        None,
        "Load",
        "Sets the strength of ties by how close protection comes to feeding on itself. From 1 on, prices need rules.",
        low=0,
        offered_range=(0, 1000),
        slider=2,
        step=0.01,
    )
    mu: float | None = setting(
        None,
        "Influence reversed (μ)",
        "The share of influence that runs against the ties, from 0 to 1. In an undirected network, any value first "
        "points each tie from the client with more contacts.",
        low=0,
        high=1,
        step=0.01,
        empty="the ties as they are",
        metavar="M",
        scope=Scope.NETWORK,
    )
    fill_in: bool = setting(
        False,
        "Fill in silent clients",
        "Take a client that has no provider as silent, and give it the providers that the other clients name most.",
        scope=Scope.NETWORK,
    )
    calibrate: bool = setting(
        False,
        "Fit to today's prices",
        "Use the client table's price and usage, so that results come in your own units.",
        scope=Scope.NETWORK,
    )
    elasticity: float = setting(
        1.2,
        "Price elasticity (ε)",
        "By how many percent a client's usage falls when its own price alone rises by 1%.",
        positive=True,
        high=1000,
        offered_range=(0.01, 5),
        slider=3,
        step=0.01,
        needs="calibrate",
    )
    peer_share: float = setting(
        0.2,
        "Peer share",
        "The part of today's price that clients pay because their contacts are protected too.",
        low=0,
        high=1,
        offered_range=(0, 0.9),
        slider=0.9,
        step=0.01,
        percent=True,
        needs="calibrate",
    )
    churn: float | None = setting(
        None,
        "Churn at today's price",
        "The share of customers that leave in a year if their price stays. Without it, nobody leaves.",
        **_LEAVERS,
    )
    churn_at_ten: float | None = setting(
        None,
        "Churn after a 10% rise",
        "The share that leave at a renewal that raises their price by 10%.",
        empty="1.5 times the first",
        needs="churn",
        **_LEAVERS,
    )
    currency: str = setting("", "Currency", "Shown with every price.", offered_range=(0, 8), empty="the client table's")
    unit: str = setting(
        "", "Unit of usage", "What usage is counted in, such as seats.", offered_range=(0, 24), empty="units"
    )
    period: str | None = setting(
        None,
        "Your prices are for a",
        "Profit is counted by this period, and claims by the year.",
        options={name: name.capitalize() for name in PERIODS},
        empty="month",
    )
    product_costs: tuple[str, ...] = setting(
        (),
        "Costs by product",
        "Each is written PRODUCT=COST, for a unit and a month.",
        flag="",
        private=True,
        money=True,
        needs="calibrate",
    )
    measured_elasticity: float | None = setting(None, "Measured elasticity", flag="")
    measured_elasticity_error: float | None = setting(None, "Its standard error", flag="", low=0, high=1000)
    measured_peer_share: float | None = setting(None, "Measured peer share", flag="", low=-1000, high=1000)
    measured_peer_share_error: float | None = setting(None, "Its standard error", flag="", low=0, high=1000)
    measured_elasticity_low: float | None = setting(None, "The low end of its interval", flag="")
    measured_elasticity_high: float | None = setting(None, "The high end of its interval", flag="")
    measured_peer_share_low: float | None = setting(None, "The low end of its interval", flag="")
    measured_peer_share_high: float | None = setting(None, "The high end of its interval", flag="")
    measured_correlation: float | None = setting(None, "Correlation of the two errors", flag="", low=-1, high=1)
    measured_churn: float | None = setting(None, "Measured churn", **_MEASURED_SHARE)
    measured_churn_error: float | None = setting(None, "Its standard error", flag="", low=0, high=1000)
    measured_churn_at_ten: float | None = setting(None, "Measured churn after a 10% rise", **_MEASURED_SHARE)
    measured_churn_at_ten_error: float | None = setting(None, "Its standard error", flag="", low=0, high=1000)
    measured_churn_slope_error: float | None = setting(None, "Standard error of its slope", flag="", low=0, high=1e6)
    measured_churn_by: str = setting("", "Column of the segments with their own churn", flag="", private=True)
    measured_churn_of: tuple[str, ...] = setting(
        (), "Churn by segment", "Each is written SEGMENT=SHARE.", flag="", private=True
    )
    measured_but_biased: tuple[str, ...] = setting((), "Estimates that may be biased", flag="")
    measured_can_rule_out: bool = setting(
        False, "Test assumptions against the measurements", "Those of release 1.0 rule nothing out.", flag=""
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.calibrate and self.strength != 1:
            raise InputError("A calibrated market takes its strength from the peer share. Set that instead.")
        if self.churn is not None:
            self._check_churn(self.churn)

    @property
    def has_raw_weights(self) -> bool:
        """Whether tie weights count as given. A fit always takes them as shares."""
        return self.weights == "raw" and not self.calibrate

    @property
    def churn_after_rise(self) -> float:
        """The share that leaves after a rise of 10%, as given or by default."""
        return self.churn_at_ten or DEFAULT_CHURN_FACTOR * (self.churn or 0)

    def _check_churn(self, churn: float) -> None:
        if not self.calibrate:
            raise InputError(
                with_option(
                    "Churn needs a market that is fitted to today's prices. Fit it",
                    "--calibrate",
                    ", or leave churn out.",
                ),
                Remedy("Do without churn", NO_CHURN),
            )
        if self.churn_after_rise >= 1:
            raise InputError(
                with_option(
                    f"With a churn of {words.percent(churn)}, say how many leave after a rise of 10%",
                    "--churn-at-ten",
                    f". The default, {DEFAULT_CHURN_FACTOR:g} times as many, would be all of them.",
                )
            )
        if self.churn_after_rise < churn:
            raise InputError(
                f"Churn after a rise of 10% ({words.percent(self.churn_after_rise)}) cannot be below churn at today's "
                f"price ({words.percent(churn)}). Raise the first or lower the second.",
                Remedy(f"Take {DEFAULT_CHURN_FACTOR:g} times as many after a rise", {"churn_at_ten": None}),
            )
