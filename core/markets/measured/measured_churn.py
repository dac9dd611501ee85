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
        """The lower end of the 95% interval."""
        return self._shifted_by(-Z_95)

    @property
    def high(self) -> float:
        """The upper end of the 95% interval."""
        return self._shifted_by(Z_95)

    def _shifted_by(self, errors: float) -> float:
        log_odds = _logit(self.value) + errors * self.error / (self.value * (1 - self.value))
        return 1 / (1 + math.exp(min(-log_odds, 700)))


@dataclass(frozen=True)
class MeasuredChurn:
    """The measured churn at today's price (q⁰) and after a rise of 10% (q¹⁰).

    `slope_error` is the standard error of the k that joins them.
    """

    at_today: Share
    at_ten: Share
    slope_error: float

    @property
    def slope(self) -> Interval:
        """The slope k of the log odds of leaving, with its standard error."""
        return Interval(slope_between(self.at_today.value, self.at_ten.value), self.slope_error)

    def settings(self) -> dict[str, float | None]:
        """Return the assumptions that put it to use."""
        at_today = _as_setting(self.at_today.value)
        at_ten = _as_setting(self.at_ten.value)
        return {
            "churn": at_today,
            "churn_at_ten": at_ten,
            "measured_churn": at_today,
            "measured_churn_error": round(self.at_today.error, 7),
            "measured_churn_at_ten": at_ten,
            "measured_churn_at_ten_error": round(self.at_ten.error, 7),
            "measured_churn_slope_error": round(self.slope_error, 3),
        }


def slope_between(at_today: float, at_ten: float) -> float:
    """Return the slope k, from the shares that leave at today's price and after a rise of 10%."""
    return (_logit(at_ten) - _logit(at_today)) / STATED_RISE


def recorded_churn(assumptions: Assumptions) -> MeasuredChurn | None:
    """Return the churn that a log has measured, whether or not it is in use."""
    if (
        assumptions.measured_churn is None
        or assumptions.measured_churn_at_ten is None
        or assumptions.measured_churn_slope_error is None
    ):
        return None
    if assumptions.measured_churn_at_ten < assumptions.measured_churn:
        return None
    return MeasuredChurn(
        Share(assumptions.measured_churn, assumptions.measured_churn_error or 0.0),
        Share(assumptions.measured_churn_at_ten, assumptions.measured_churn_at_ten_error or 0.0),
        assumptions.measured_churn_slope_error,
    )


def measured_churn(assumptions: Assumptions) -> MeasuredChurn | None:
    """Return the measured churn if it is in use, which it is while both assumptions still have its values."""
    if (
        assumptions.churn != assumptions.measured_churn
        or assumptions.churn_after_rise != assumptions.measured_churn_at_ten
    ):
        return None
    return recorded_churn(assumptions)


def _as_setting(share: float) -> float:
    return min(max(round(share, 5), MIN_CHURN), MAX_CHURN)


def _logit(share: float) -> float:
    return math.log(share / (1 - share))
