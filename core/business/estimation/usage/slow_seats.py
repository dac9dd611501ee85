"""Whether usage is still responding to a price of some periods ago. The elasticity is then understated."""

from dataclasses import dataclass

import numpy as np

from ....markets.measured.measurement import Interval
from ....readers.billing.history import History
from .panel import MIN_MOVERS, Panel, movers
from .regression import independent

LAG = 3
CLEAR_T = 3
# Without noise, rounding alone has a large t.
SMALLEST_EFFECT = 0.01


@dataclass(frozen=True)
class Adjustment:
    """A delayed response: the elasticity to the price of LAG periods earlier, and its sum with the present one."""

    delayed: Interval
    total: Interval


def slow_adjustment(history: History, *, with_peers: bool) -> Adjustment | None:
    """Estimate the delayed response, by adding the earlier log price to the regression.

    None unless its coefficient is clearly not 0.
    """
    seen = np.zeros_like(history.seen)
    seen[:, LAG:] = history.seen[:, LAG:] & history.seen[:, :-LAG]
    if seen.sum(axis=1).max(initial=0) < 2:
        return None
    panel = Panel(history, seen)
    earlier = panel.effects.removed(panel.logs(np.roll(history.prices, LAG, axis=1)))
    variables = [panel.price, earlier, *panel.controls.values()]
    if len(independent(variables)) < len(variables) or movers(earlier) < MIN_MOVERS:
        return None
    prices = [panel.price, earlier]
    fit = panel.with_peers(prices=prices) if with_peers else None
    fit = fit or panel.alone(prices)
    delayed = Interval(-float(fit.coefficients[1]), float(np.sqrt(fit.covariance[1, 1])))
    if abs(delayed.value) <= max(CLEAR_T * delayed.error, SMALLEST_EFFECT):
        return None
    total = Interval(-float(fit.coefficients[:2].sum()), float(np.sqrt(fit.covariance[:2, :2].sum())))
    return Adjustment(delayed, total)
