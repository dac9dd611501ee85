"""The convex programme behind a floor and a cap, solved through its dual with sparse solves.

    maximise (α − c)ᵀx − xᵀSx    subject to    x >= 0,    floor <= α − Rx <= cap

The dual has only sign constraints, so L-BFGS-B takes it whether or not clients drop out, and every dual value is a
proven upper bound on profit.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from ...base.arrays import Mask, Vector
from ...markets.demand.linear import LinearDemand
from ...markets.rules.price_bounds import PriceBounds

MAX_STEPS = 3000


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A solution of the programme, with its bound on profit.

    `prices` are exactly on the floor or cap where those bind, and may be below the floor where it was waived.
    """

    usage: Vector
    prices: Vector
    bound: float


def _multipliers(demand: LinearDemand, usage: Vector, worth: Vector) -> Vector:
    """Return the multipliers that a usage and a worth imply.

    At an optimum, ν is x plus the floor's multiplier less the cap's, and an idle client's is the margin it lacks.
    """
    lacking = demand.cost - demand.effect.T @ worth - demand.prices_for(usage)
    return np.array([np.maximum(worth - usage, 0), np.maximum(usage - worth, 0), lacking * (usage == 0)])


def solve_programme(
    price_bounds: PriceBounds, shares: Vector, excluded: Mask, useless_below: float, near: tuple[Vector, Vector]
) -> Relaxation:
    """Solve the programme through its dual.

    `excluded` clients buy nothing. One with a share θ in `shares` (else NaN) has the floor waived for the weaker rule
    2βx <= θGx, which is the convex hull of meeting the floor and buying nothing.

    It starts from the multipliers of the usage and worth in `near`. It stops early once the bound is
    `useless_below` a known profit, as it will be if nothing is feasible.
    """
    demand = price_bounds.demand.linear
    floor = price_bounds.low
    cap = price_bounds.high
    size = demand.size
    scale = demand.response.scale
    waived = ~np.isnan(shares)
    shares = np.nan_to_num(shares, nan=1.0)
    # One row for each kind of constraint: floor, cap, and usage >= 0. In these units all multipliers are near 1.
    present = np.array([~excluded & np.isfinite(floor), np.isfinite(cap), np.ones(size, bool)])
    typical = float(np.sqrt(np.mean((np.maximum(demand.half_margin, 0) * scale) ** 2)))
    units = typical * np.array([scale, scale, 1 / scale])
    usage = demand.optimal_usage

    def multipliers(packed: Vector) -> Vector:
        full = np.zeros((3, size))
        full[present] = packed
        return full * units

    def dual(packed: Vector) -> tuple[float, Vector]:
        nonlocal usage
        weights = multipliers(packed)
        on_floor, on_cap, on_zero = weights
        pull = 2 * demand.beta * (on_cap - on_floor) - demand.effect.T @ (on_cap - shares * on_floor)
        usage = demand.symmetric_response.solve(demand.half_margin + (pull + on_zero) / 2, guess=usage)
        prices = demand.prices_for(usage)
        above_floor = np.where(waived, shares * (demand.effect @ usage) - 2 * demand.beta * usage, prices - floor)
        slack = np.where(present, [above_floor, cap - prices, usage], 0)
        value = (prices - demand.cost) @ usage + (weights * slack).sum()
        return value / typical**2, (slack * units)[present] / typical**2

    def stop_if_useless(intermediate_result: "scipy.optimize.OptimizeResult") -> None:
        if intermediate_result.fun * typical**2 < useless_below:
            raise StopIteration

    lowest = np.array([np.zeros(size), np.zeros(size), np.where(excluded, -np.inf, 0)])[present]
    options = {"maxiter": MAX_STEPS, "ftol": 1e-15, "gtol": 1e-10, "maxcor": 10 if size < 10_000 else 5}
    result = scipy.optimize.minimize(
        dual,
        np.maximum((_multipliers(demand, *near) / units)[present], lowest),
        jac=True,
        method="L-BFGS-B",
        bounds=scipy.optimize.Bounds(lowest, np.inf),
        options=options,
        callback=stop_if_useless,
    )
    bound = float(dual(result.x)[0] * typical**2)
    on_floor, on_cap, on_zero = multipliers(result.x)
    out = excluded | (on_zero > 0)
    prices = demand.prices_for(usage)
    prices = np.where(out, prices + 1e-6 * np.abs(demand.alpha), prices)  # clear of the solver's own error
    prices = np.where(on_cap > on_floor, cap, prices)
    prices = np.where((on_floor > on_cap) & ~waived, floor, prices)
    return Relaxation(np.where(out, 0, usage), prices, bound)
