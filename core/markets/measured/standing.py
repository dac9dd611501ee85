"""Each assumption of a fitted market beside its measurement, and whether the data rule it out."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

from ...base import words
from ..assumptions import Assumptions
from .measured_churn import STATED_RISE, measured_churn, recorded_churn, slope_between
from .measurement import MIN_ELASTICITY, Interval, measurement, shown, usable_share


class Topic(StrEnum):
    CHURN = "Churn at today's price"
    CHURN_AT_TEN = "Churn after a rise of 10%"
    ODDS = "Odds of leaving after that rise, against today's"
    ELASTICITY = "Price elasticity"
    PEER_SHARE = "Peer share"


class Status(StrEnum):
    MEASURED = "Measured"
    AGREES = "Assumed, and the data allow it"
    RULED_OUT = "Ruled out by the data"
    ASSUMED = "Assumed"
    DOUBTED = "Assumed: the estimate may be biased"
    UNUSED = "Not used, as churn is off"


@dataclass(frozen=True)
class Standing:
    """`assumed` is None for a share of leavers while churn is off. The odds are kept as the slope k."""

    topic: Topic
    assumed: float | None
    measured: Interval | None
    status: Status

    def shown(self, value: float) -> str:
        if self.topic is Topic.ODDS:
            return f"×{math.exp(min(value * STATED_RISE, 20)):,.2f}"
        return shown(value, percent=self.topic is not Topic.ELASTICITY)

    @property
    def span(self) -> str:
        """The 95% interval."""
        if self.measured is None:
            return ""
        return f"{self.shown(self.measured.low)} to {self.shown(self.measured.high)}"


def standings(given: Assumptions, peer_share: float | None = None) -> list[Standing]:
    """`peer_share` is the one in force, if a load scales the assumed one."""
    recorded = measurement(replace(given, calibrate=True, strength=1.0, **_demand_values(given)))  # type: ignore[arg-type]
    in_use = measurement(given)
    share = given.peer_share if peer_share is None else peer_share
    return [
        *_churn_standings(given),
        _standing(given, Topic.ELASTICITY, given.elasticity, recorded.elasticity, in_use.elasticity is not None),
        _standing(given, Topic.PEER_SHARE, share, recorded.peer_share, in_use.peer_share is not None),
    ]


def measured_values(given: Assumptions) -> dict[str, float | None]:
    """The changes that put all that was recorded to use. An elasticity that could be 0 needs churn."""
    values = _demand_values(given)
    elasticity = Interval(given.measured_elasticity or 0, given.measured_elasticity_error or 0)
    if churn := recorded_churn(given):
        values |= {"churn": churn.at_today.value, "churn_at_ten": churn.at_ten.value}
    elif given.churn is None and elasticity.low <= 0:
        values.pop("elasticity", None)
    return {name: value for name, value in values.items() if value != getattr(given, name)}


def doubt(found: list[Standing]) -> str | None:
    """What the data rule out, in a clause. The odds are named only if the two shares do not show it."""
    wrong = [each for each in found if each.status is Status.RULED_OUT]
    if any(each.topic is Topic.CHURN_AT_TEN for each in wrong):
        wrong = [each for each in wrong if each.topic is not Topic.ODDS]
    if not wrong:
        return None
    return f"your data rule out {words.joined([_claim(each) for each in wrong])}"


def _claim(wrong: Standing) -> str:
    assert wrong.assumed is not None
    value = wrong.shown(wrong.assumed)
    claims = {
        Topic.CHURN: f"a churn of {value} at today's price",
        Topic.CHURN_AT_TEN: f"a churn of {value} after a rise of 10%",
        Topic.ODDS: f"that a rise of 10% changes the odds of leaving {value}",
        Topic.ELASTICITY: f"an elasticity of {value}",
        Topic.PEER_SHARE: f"a peer share of {value}",
    }
    if wrong.topic is Topic.ODDS and not wrong.assumed:
        return f"that nobody leaves over a rise (one of 10% changes the odds of leaving {wrong.span})"
    return f"{claims[wrong.topic]} (measured: {wrong.span})"


def _demand_values(given: Assumptions) -> dict[str, float | None]:
    values: dict[str, float | None] = {}
    if given.measured_elasticity is not None:
        values["elasticity"] = min(max(given.measured_elasticity, MIN_ELASTICITY), 1000)
    if given.measured_peer_share is not None:
        values |= {"peer_share": usable_share(given.measured_peer_share), "load": None}
    return values


def _churn_standings(given: Assumptions) -> list[Standing]:
    recorded = recorded_churn(given)
    if recorded is None and given.churn is None:
        return []
    at_ten = None
    slope = 0.0
    if given.churn is not None:
        at_ten = given.churn_after_rise
        slope = slope_between(given.churn, at_ten)
    is_used = measured_churn(given) is not None
    found = [
        _standing(given, Topic.CHURN, given.churn, recorded.at_today if recorded else None, is_used),
        _standing(given, Topic.CHURN_AT_TEN, at_ten, recorded.at_ten if recorded else None, is_used),
    ]
    if recorded:
        found.append(_standing(given, Topic.ODDS, slope, recorded.slope, is_used))
    return found


def _standing(
    given: Assumptions, topic: Topic, assumed: float | None, measured: Interval | None, is_used: bool
) -> Standing:
    if assumed is None:
        status = Status.UNUSED
    elif is_used:
        status = Status.MEASURED
    elif measured is None or not given.measured_can_rule_out:
        measured = None
        status = Status.ASSUMED
    elif _allows(Standing(topic, assumed, measured, Status.AGREES)):
        status = Status.AGREES
    else:
        status = Status.RULED_OUT
    if status is Status.ASSUMED and topic.name.lower() in given.measured_but_biased:
        status = Status.DOUBTED
    return Standing(topic, assumed, measured, status)


def _allows(found: Standing) -> bool:
    """A value that is shown as one end of the interval counts as inside it."""
    assert found.assumed is not None and found.measured is not None
    low = found.measured.low
    high = found.measured.high
    return low <= found.assumed <= high or found.shown(found.assumed) in (found.shown(low), found.shown(high))
