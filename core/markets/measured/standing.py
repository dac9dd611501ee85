"""Each assumption of a fitted market beside its measurement, and whether the data rule it out."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

from ...base import words
from ..assumptions import Assumptions
from .measured_churn import STATED_RISE, measured_churn, recorded_churn, slope_between
from .measurement import MIN_ELASTICITY, Interval, format_estimate, measurement, usable_share


class Topic(StrEnum):
    """An assumption that data can test."""

    CHURN = "Churn at today's price"
    CHURN_AT_TEN = "Churn after a rise of 10%"
    ODDS = "Odds of leaving after that rise, against today's"
    ELASTICITY = "Price elasticity"
    PEER_SHARE = "Peer share"


class Status(StrEnum):
    """Where an assumption's value comes from, and what the data say of it."""

    MEASURED = "Measured"
    AGREES = "Assumed, and the data allow it"
    RULED_OUT = "Ruled out by the data"
    ASSUMED = "Assumed"
    DOUBTED = "Assumed: the estimate may be biased"
    UNUSED = "Not used, as churn is off"


@dataclass(frozen=True)
class Standing:
    """One assumption beside its measurement.

    `assumed` is None for a share of leavers while churn is off. The odds are kept as the slope k.
    """

    topic: Topic
    assumed: float | None
    measured: Interval | None
    status: Status

    def shown(self, value: float) -> str:
        """Format a value of this topic: as a factor, a percentage or a plain number."""
        if self.topic is Topic.ODDS:
            return f"×{math.exp(min(value * STATED_RISE, 20)):,.2f}"
        return format_estimate(value, percent=self.topic is not Topic.ELASTICITY)

    @property
    def span(self) -> str:
        """The 95% interval as text, or nothing if there is no measurement."""
        if self.measured is None:
            return ""
        return f"{self.shown(self.measured.low)} to {self.shown(self.measured.high)}"


def standings(assumptions: Assumptions, peer_share: float | None = None) -> list[Standing]:
    """Return each assumption beside its measurement.

    `peer_share` is the one in force, if a load scales the assumed one.
    """
    recorded = measurement(replace(assumptions, calibrate=True, strength=1.0, **_demand_values(assumptions)))  # type: ignore[arg-type]
    in_use = measurement(assumptions)
    share = assumptions.peer_share if peer_share is None else peer_share
    return [
        *_churn_standings(assumptions),
        _standing(
            assumptions, Topic.ELASTICITY, assumptions.elasticity, recorded.elasticity, in_use.elasticity is not None
        ),
        _standing(assumptions, Topic.PEER_SHARE, share, recorded.peer_share, in_use.peer_share is not None),
    ]


def measured_values(assumptions: Assumptions) -> dict[str, float | None]:
    """Return the changes that put all that was recorded to use. An elasticity that could be 0 needs churn."""
    values = _demand_values(assumptions)
    elasticity = Interval(assumptions.measured_elasticity or 0, assumptions.measured_elasticity_error or 0)
    if churn := recorded_churn(assumptions):
        values |= {"churn": churn.at_today.value, "churn_at_ten": churn.at_ten.value}
    elif assumptions.churn is None and elasticity.low <= 0:
        values.pop("elasticity", None)
    return {name: value for name, value in values.items() if value != getattr(assumptions, name)}


def ruled_out_clause(compared: list[Standing]) -> str | None:
    """Say in a clause what the data rule out. The odds are named only if the two shares do not show it."""
    ruled_out = [each for each in compared if each.status is Status.RULED_OUT]
    if any(each.topic is Topic.CHURN_AT_TEN for each in ruled_out):
        ruled_out = [each for each in ruled_out if each.topic is not Topic.ODDS]
    if not ruled_out:
        return None
    return f"your data rule out {words.joined([_claim(each) for each in ruled_out])}"


def _claim(ruled_out: Standing) -> str:
    assert ruled_out.assumed is not None
    value = ruled_out.shown(ruled_out.assumed)
    claims = {
        Topic.CHURN: f"a churn of {value} at today's price",
        Topic.CHURN_AT_TEN: f"a churn of {value} after a rise of 10%",
        Topic.ODDS: f"that a rise of 10% changes the odds of leaving {value}",
        Topic.ELASTICITY: f"an elasticity of {value}",
        Topic.PEER_SHARE: f"a peer share of {value}",
    }
    if ruled_out.topic is Topic.ODDS and not ruled_out.assumed:
        return f"that nobody leaves over a rise (one of 10% changes the odds of leaving {ruled_out.span})"
    return f"{claims[ruled_out.topic]} (measured: {ruled_out.span})"


def _demand_values(assumptions: Assumptions) -> dict[str, float | None]:
    values: dict[str, float | None] = {}
    if assumptions.measured_elasticity is not None:
        values["elasticity"] = min(max(assumptions.measured_elasticity, MIN_ELASTICITY), 1000)
    if assumptions.measured_peer_share is not None:
        values |= {"peer_share": usable_share(assumptions.measured_peer_share), "load": None}
    return values


def _churn_standings(assumptions: Assumptions) -> list[Standing]:
    recorded = recorded_churn(assumptions)
    if recorded is None and assumptions.churn is None:
        return []
    at_ten = None
    slope = 0.0
    if assumptions.churn is not None:
        at_ten = assumptions.churn_after_rise
        slope = slope_between(assumptions.churn, at_ten)
    is_used = measured_churn(assumptions) is not None
    compared = [
        _standing(assumptions, Topic.CHURN, assumptions.churn, recorded.at_today if recorded else None, is_used),
        _standing(assumptions, Topic.CHURN_AT_TEN, at_ten, recorded.at_ten if recorded else None, is_used),
    ]
    if recorded:
        compared.append(_standing(assumptions, Topic.ODDS, slope, recorded.slope, is_used))
    return compared


def _standing(
    assumptions: Assumptions, topic: Topic, assumed: float | None, measured: Interval | None, is_used: bool
) -> Standing:
    if assumed is None:
        status = Status.UNUSED
    elif is_used:
        status = Status.MEASURED
    elif measured is None or not assumptions.measured_can_rule_out:
        measured = None
        status = Status.ASSUMED
    elif _is_in_interval(Standing(topic, assumed, measured, Status.AGREES)):
        status = Status.AGREES
    else:
        status = Status.RULED_OUT
    if status is Status.ASSUMED and topic.name.lower() in assumptions.measured_but_biased:
        status = Status.DOUBTED
    return Standing(topic, assumed, measured, status)


def _is_in_interval(standing: Standing) -> bool:
    """Return whether the assumed value is in the interval. One that is shown as one of its ends counts as inside."""
    assert standing.assumed is not None and standing.measured is not None
    low = standing.measured.low
    high = standing.measured.high
    return low <= standing.assumed <= high or standing.shown(standing.assumed) in (
        standing.shown(low),
        standing.shown(high),
    )
