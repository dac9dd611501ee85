"""An interval for the peer effect that holds when a provider's customers share shocks.

Errors clustered by client take the hundred customers of one provider for a hundred experiments. This test sums by the
source of each price change instead, and is inverted for ρ as Anderson and Rubin's is.
"""

import numpy as np

from ....base.arrays import Vector
from ....markets.measured.measurement import Z_95, Interval, StatedInterval
from .panel import Panel
from .regression import least_squares

# The model holds for a peer effect between −1 and 1.
LARGEST_EFFECT = 1.0


def widened(interval: Interval, lowest: float, highest: float) -> Interval:
    """Return the interval, widened if need be to hold everything from `lowest` to `highest`."""
    if interval.low <= lowest and highest <= interval.high:
        return interval
    return StatedInterval(interval.value, interval.error, (min(interval.low, lowest), max(interval.high, highest)))


def spanning(interval: Interval) -> Interval:
    """Return the same interval, with the least error under which normal draws reach both of its ends."""
    if not isinstance(interval, StatedInterval):
        return interval
    reach = max(interval.high - interval.value, interval.value - interval.low)
    return StatedInterval(interval.value, reach / Z_95, interval.ends)


def widening(interval: Interval) -> float:
    """Return how many times as wide an interval is as its error alone would make it."""
    if not interval.error:
        return 1.0
    return (interval.high - interval.low) / (2 * Z_95 * interval.error)


def not_rejected(panel: Panel) -> tuple[float, float] | None:
    """Return the least and the greatest ρ₀ that the test by source does not reject, or None if it rejects all.

    With u the residual of `log x − ρ₀ W log x` on `log p`, and `g_j = Σ_t log p_jt (Wᵀu)_jt`, it rejects where
    `|Σg| > 1.96 √Σg²`. As g is linear in ρ₀, the ends are the roots of a quadratic.
    """
    controls = list(panel.controls.values())
    price = least_squares(panel.price, controls).residuals if controls else panel.price

    def by_source(values: Vector) -> Vector:
        residuals = least_squares(values, [panel.price, *controls]).residuals
        return np.asarray(np.einsum("jt,jt->j", price, panel.weights.T @ residuals))

    at_zero = by_source(panel.usage)
    slope = by_source(panel.effects.removed(panel.weights @ panel.own_usage))
    excess = np.polynomial.Polynomial([_excess(at_zero, at_zero), -2 * _excess(at_zero, slope), _excess(slope, slope)])
    roots = [complex(root) for root in excess.roots()]
    ends = [root.real for root in roots if not root.imag and abs(root) < LARGEST_EFFECT]
    ends += [end for end in (-LARGEST_EFFECT, LARGEST_EFFECT) if excess(end) <= 0]
    return (min(ends), max(ends)) if ends else None


def _excess(one: Vector, other: Vector) -> float:
    """Return the test's bilinear form, which for one vector g taken twice is (Σg)² − 1.96² Σg²."""
    return float(one.sum() * other.sum() - Z_95**2 * (one @ other))
