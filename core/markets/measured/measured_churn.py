"""Churn as a renewal log measured it, and as a market carries it."""

import math
from dataclasses import dataclass

from ..assumptions import Assumptions
from .measurement import Z_95, Interval

# The rise at which the second share of leavers is stated.
STATED_RISE = 0.1
MIN_CHURN = 0.001
MAX_CHURN = 0.999


@dataclass(frozen=True)
class Share(Interval):
    """A share of customers. Its interval is even in the log odds, and so stays between 0 and 1."""

    @property
    def low(self) -> float:
        return self._moved(-Z_95)

    @property
    def high(self) -> float:
        return self._moved(Z_95)

    def _moved(self, errors: float) -> float:
        log_odds = _logit(self.value) + errors * self.error / (self.value * (1 - self.value))
        return 1 / (1 + math.exp(min(-log_odds, 700)))


@dataclass(frozen=True)
class MeasuredChurn:
    """q⁰ and q¹⁰. `slope_error` is the standard error of the k that joins them."""

    at_today: Share
    at_ten: Share
    slope_error: float

    @property
    def slope(self) -> Interval:
        return Interval(slope_between(self.at_today.value, self.at_ten.value), self.slope_error)

    def settings(self) -> dict[str, float | None]:
        """The assumptions that put it to use."""
        at_today = _stored(self.at_today.value)
        at_ten = _stored(self.at_ten.value)
        return {
            "churn": at_today,
            "churn_at_ten": at_ten,
            "measured_churn": at_today,
            "measured_churn_error": round(self.at_today.error, 5),
            "measured_churn_at_ten": at_ten,
            "measured_churn_at_ten_error": round(self.at_ten.error, 5),
            "measured_churn_slope_error": round(self.slope_error, 3),
        }


def slope_between(at_today: float, at_ten: float) -> float:
    """k, from the shares that leave at today's price and after a rise of 10%."""
    return (_logit(at_ten) - _logit(at_today)) / STATED_RISE


def recorded_churn(given: Assumptions) -> MeasuredChurn | None:
    """What a log has measured, whether or not it is in use."""
    if given.measured_churn is None or given.measured_churn_at_ten is None or given.measured_churn_slope_error is None:
        return None
    if given.measured_churn_at_ten < given.measured_churn:
        return None
    return MeasuredChurn(
        Share(given.measured_churn, given.measured_churn_error or 0.0),
        Share(given.measured_churn_at_ten, given.measured_churn_at_ten_error or 0.0),
        given.measured_churn_slope_error,
    )


def measured_churn(given: Assumptions) -> MeasuredChurn | None:
    """It counts only while both assumptions still have its values."""
    if given.churn != given.measured_churn or given.churn_after_rise != given.measured_churn_at_ten:
        return None
    return recorded_churn(given)


def _stored(share: float) -> float:
    return min(max(round(share, 5), MIN_CHURN), MAX_CHURN)


def _logit(share: float) -> float:
    return math.log(share / (1 - share))
