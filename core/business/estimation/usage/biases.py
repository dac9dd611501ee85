"""Signs that a history's elasticity is off by more than its interval shows."""

from enum import StrEnum

import numpy as np

from ....base import words
from ....markets.measured.measurement import format_estimate
from ....readers.billing.history.leavers import Leavers
from .panel import Panel
from .regression import least_squares
from .slow_seats import LAG, Adjustment

# The share of clients from which leavers matter.
MANY_LEFT = 0.05
# Size says something about price if their correlation is below this.
VOLUME_CORRELATION = -0.4
# The share of the movement in prices that a discount for size may explain.
EXPLAINED = 0.15
# The share of the elasticity that it could explain at most before it is mentioned.
LARGE_BIAS = 0.25
# Prices follow usage if so many clients show it, with a slope of this size and this t.
MIN_RUNS = 30
SMALLEST_SLOPE = 0.02
CLEAR_T = 3.3
_DISCOUNTS = (
    "Larger clients pay less, as under volume discounts. If a price fell because usage grew, the elasticity is "
    "overstated. A pilot's random changes are free of that."
)


class Bias(StrEnum):
    """A finding that makes the estimates count as assumed. Leavers are one only in a market without churn."""

    LEAVERS = "leavers"
    VOLUME_DISCOUNTS = "volume-discounts"
    PRICES_FOLLOW_USAGE = "prices-follow-usage"
    SLOW_SEATS = "slow-seats"


def biases(panel: Panel, adjustment: Adjustment | None) -> dict[Bias, str]:
    """Return the biases that the history shows, each with its warning."""
    warnings = {
        Bias.LEAVERS: _leavers_warning(panel.history.leavers),
        Bias.VOLUME_DISCOUNTS: _discount_warning(panel),
        Bias.PRICES_FOLLOW_USAGE: _follows_usage_warning(panel),
        Bias.SLOW_SEATS: _slow_usage_warning(adjustment),
    }
    return {bias: warning for bias, warning in warnings.items() if warning}


def standing_discounts(panel: Panel) -> str | None:
    """Warn of volume discounts if they could bias the elasticity by much.

    It is a mere caution: nothing shows that prices moved along the schedule, but the bias would be large if they did.
    """
    together = abs(np.vdot(panel.usage, panel.price)) or 1
    at_most = _discount_slope(panel) * np.vdot(panel.usage, panel.usage) / together
    return _DISCOUNTS if at_most > LARGE_BIAS else None


def _leavers_warning(leavers: Leavers) -> str | None:
    """Warn if many clients left for good before the history's end."""
    if leavers.count - leavers.may_return <= MANY_LEFT * leavers.clients:
        return None
    return (
        f"{words.count(leavers.count, 'client')} of {leavers.clients:,} left before the end. Without churn, leaving is "
        "not counted as a response, so if rises drove them out, the true elasticity is higher."
    )


def _slow_usage_warning(adjustment: Adjustment | None) -> str | None:
    if adjustment is None:
        return None
    total = format_estimate(adjustment.total.value)
    if adjustment.delayed.value < 0:
        return (
            f"The response to price fades: after {LAG} periods, an elasticity of {total} is left of it. The lasting "
            "one may be lower still."
        )
    return (
        f"Usage adjusts slowly: it still responds to the price of {LAG} periods earlier. The two responses add up to "
        f"an elasticity of {total}, and even that understates the lasting one."
    )


def _discount_slope(panel: Panel) -> float:
    """Return by how many percent a client pays less for being 1% larger, or 0 if size says little about price."""
    present = panel.seen.any(axis=1)
    price = panel.effects.client_mean(panel.logs(panel.history.prices))[present]
    usage = panel.effects.client_mean(panel.logs(panel.history.usage))[present]
    if min(price.std(), usage.std()) < 1e-9:
        return 0.0
    clear = min(VOLUME_CORRELATION, -3 / np.sqrt(len(price)))
    if np.corrcoef(price, usage)[0, 1] > clear:
        return 0.0
    return -float(np.polyfit(usage, price, 1)[0])


def _discount_warning(panel: Panel) -> str | None:
    """Warn if clients moving along the discount schedule would explain a good part of how their prices moved."""
    explained = -_discount_slope(panel) * np.vdot(panel.usage, panel.price) / np.vdot(panel.price, panel.price)
    return _DISCOUNTS if explained > EXPLAINED else None


def _follows_usage_warning(panel: Panel) -> str | None:
    """Warn if a surprise in usage tends to be followed by a change of price."""
    seen = panel.seen
    runs = seen[:, :-2] & seen[:, 1:-1] & seen[:, 2:]
    surprises = np.diff(panel.alone().residuals)[:, :-1] * runs
    next_changes = np.diff(panel.price)[:, 1:] * runs
    if runs.any(axis=1).sum() < MIN_RUNS or np.abs(surprises).max() < 1e-6:
        return None
    fit = least_squares(next_changes, [surprises])
    slope = fit.coefficients[0]
    if abs(slope) < max(CLEAR_T * np.sqrt(fit.covariance[0, 0]), SMALLEST_SLOPE):
        return None
    direction = "fall" if slope < 0 else "rise"
    return (
        f"Prices follow usage: they tend to {direction} in the period after usage grows. That biases the elasticity. "
        "A pilot's random changes are free of that."
    )
