"""Signs that a history's elasticity is off by more than its interval shows."""

from enum import StrEnum

import numpy as np

from .. import words
from .leavers import Leavers
from .panel import Panel
from .regression import least_squares

MANY_LEFT, VOLUME_CORRELATION, EXPLAINED, LARGE_BIAS = 0.05, -0.4, 0.15, 0.25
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


def biases(panel: Panel, left: Leavers) -> dict[Bias, str]:
    """Those that the history shows, each with its warning."""
    warnings = {
        Bias.LEAVERS: _leavers(left),
        Bias.VOLUME_DISCOUNTS: _volume_discounts(panel),
        Bias.PRICES_FOLLOW_USAGE: _follows_usage(panel),
    }
    return {bias: warning for bias, warning in warnings.items() if warning}


def _leavers(left: Leavers) -> str | None:
    if left.count <= MANY_LEFT * left.clients:
        return None
    return (
        f"{words.count(left.count, 'client')} of {left.clients:,} left before the end. Leaving is not counted as a "
        "response, so if rises drove them out, the true elasticity is higher."
    )


def _schedule(panel: Panel) -> float:
    """By how many percent a client pays less for being 1% larger, or 0 if size says little about price."""
    present = panel.seen.any(axis=1)
    price, usage = (
        panel.effects.own_mean(panel.logs(each))[present] for each in (panel.history.prices, panel.history.usage)
    )
    clear = min(VOLUME_CORRELATION, -3 / np.sqrt(len(price)))
    if min(price.std(), usage.std()) < 1e-9 or np.corrcoef(price, usage)[0, 1] > clear:
        return 0.0
    return -float(np.polyfit(usage, price, 1)[0])


def _volume_discounts(panel: Panel) -> str | None:
    """Whether clients moving along the schedule would explain a good part of how their prices moved."""
    explained = -_schedule(panel) * np.vdot(panel.usage, panel.price) / np.vdot(panel.price, panel.price)
    return _DISCOUNTS if explained > EXPLAINED else None


def standing_discounts(panel: Panel) -> str | None:
    """A mere caution: nothing shows that prices moved along the schedule, but the bias would be large if they did."""
    at_most = _schedule(panel) * np.vdot(panel.usage, panel.usage) / abs(np.vdot(panel.usage, panel.price) or 1)
    return _DISCOUNTS if at_most > LARGE_BIAS else None


def _follows_usage(panel: Panel) -> str | None:
    """Whether a surprise in usage is followed by a change of price."""
    seen, surprises = panel.seen, np.diff(panel.alone().residuals)[:, :-1]
    runs = seen[:, :-2] & seen[:, 1:-1] & seen[:, 2:]
    surprises, changes = surprises * runs, np.diff(panel.price)[:, 1:] * runs
    if runs.any(axis=1).sum() < 30 or np.abs(surprises).max() < 1e-6:
        return None
    fit = least_squares(changes, [surprises])
    if abs(fit.coefficients[0]) < max(3.3 * np.sqrt(fit.covariance[0, 0]), 0.02):
        return None
    return (
        f"Prices follow usage: they tend to {'fall' if fit.coefficients[0] < 0 else 'rise'} in the period after usage "
        "grows. That biases the elasticity. A pilot's random changes are free of that."
    )
