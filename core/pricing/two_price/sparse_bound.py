"""A proven bound on two-price profit with no dense matrix, for markets in which everybody buys.

Profit + Σ τ_i (p_i − low)(p_i − high) equals profit at every two-price plan. It is concave if diag(τ) ⪯ (A + Aᵀ)/2,
and then its maximum over the box from low to high is a bound.
"""

import numpy as np
import scipy

from ...base import progress
from ...base.arrays import Vector
from ...markets.demand.linear import LinearDemand

MAX_STEPS = 60


def box_bound(demand: LinearDemand, low: float, high: float) -> tuple[float, Vector]:
    """Return the bound, and the prices between low and high at which it is reached."""
    prices = np.clip(demand.prices_for(demand.optimal_usage), low, high)
    emphasis = np.ones(demand.size)
    bound = np.inf
    for _ in progress.steps(range(2), "Proving the bound"):
        new_bound, prices = _maximise(demand, low, high, safe_curvature(demand, emphasis), prices)
        bound = min(bound, new_bound)
        # Only the clients that stay between the two prices loosen the bound, so they get the larger τ next.
        emphasis = np.where((prices > low) & (prices < high), 1, 0.4)
    return bound, prices


def safe_curvature(demand: LinearDemand, emphasis: Vector) -> Vector:
    """Return a τ with diag(τ) ⪯ (A + Aᵀ)/2, for any positive `emphasis`. No eigenvalue is estimated.

    The inverse of (A + Aᵀ)/2 is S + NᵀS⁻¹N. As S⁻¹ has no negative entry, B = |S| + |N|ᵀS⁻¹|N| bounds its entries
    in size, and diag(Bz/z) then dominates it for every z > 0. So τ = z/(Bz).
    """
    z = emphasis * demand.response.scale
    skew = abs(demand.effect - demand.effect.T) / 2
    through_symmetric = 2 * demand.beta * z + (demand.effect @ z + demand.effect.T @ z) / 2
    through_skew = skew @ demand.symmetric_response.solve(skew @ z)
    dominated = through_symmetric + through_skew
    return z / dominated * (1 - 1e-6)  # a margin for the solve's error


def _maximise(demand: LinearDemand, low: float, high: float, tau: Vector, start: Vector) -> tuple[float, Vector]:
    unit = (high - low) * demand.response.scale.mean() / demand.response.scale
    size = float(np.mean(unit**2 * demand.response.scale**2))
    usage = None
    spread = None

    def evaluate(prices: Vector) -> tuple[float, Vector]:
        nonlocal usage, spread
        usage = demand.response.solve(demand.alpha - prices, guess=usage)
        spread = demand.response.solve(prices - demand.cost, transposed=True, guess=spread)
        value = (prices - demand.cost) @ usage + tau @ ((prices - low) * (prices - high))
        return float(value), usage - spread + tau * (2 * prices - low - high)

    def negated(position: Vector) -> tuple[float, Vector]:
        value, gradient = evaluate(low + position * unit)
        return -value / size, -gradient * unit / size

    box = scipy.optimize.Bounds(0, (high - low) / unit)
    options = {"maxiter": MAX_STEPS, "maxcor": 5, "ftol": 1e-10}
    result = scipy.optimize.minimize(
        negated, (start - low) / unit, jac=True, method="L-BFGS-B", bounds=box, options=options
    )
    prices = np.where(result.x >= box.ub, high, low + result.x * unit)
    value, gradient = evaluate(prices)
    # A concave function lies below its tangent, so this covers whatever the optimiser left.
    return value + float(np.maximum(gradient * (high - prices), gradient * (low - prices)).sum()), prices
