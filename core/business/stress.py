"""What if we are wrong? The price lists stay fixed while the true market varies."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import scipy

from ..arrays import Vector, digest
from ..markets.measurement import Measurement
from ..pricing.plan import Plan
from .cautious import candidates, in_bad_draws
from .uncertainty import Truth, Uncertainty, profits_in, sampled_truths

# The map's factors on the assumed values. A large market gets every second one.
ELASTICITIES = np.linspace(0.5, 1.5, 5)
STRENGTHS = np.linspace(0, 2, 9)
# In clients plus ties: the most work that the draws take on, and the largest market with the full map.
MOST_WORK, FULL_MAP_UP_TO = 3_000_000, 100_000
FEWEST_DRAWS = 5
LOSS = -1e-9


@dataclass(frozen=True, eq=False)
class Risk:
    """One price list against the baseline, as shares of the baseline's profit in the same market.

    Attributes:
        gains: In each draw, before the running cost. NaN where usage has no equilibrium.
        net: The same after the running cost.
        map: After the running cost, with a row for each elasticity and a column for each strength, and listed ties.
        gain_at_zero: Before the running cost, if ties do nothing.
        break_even: The share of the assumed strength from which it no longer loses, if it loses below one.
    """

    plan: Plan
    gain: float
    gains: Vector = field(repr=False)
    net: Vector = field(repr=False)
    map: Vector = field(repr=False)
    gain_at_zero: float
    break_even: float | None

    @property
    def loss_chance(self) -> float | None:
        """The share of the draws in which it earns less than the baseline after its running cost."""
        return losing_share(self.net)


@dataclass(frozen=True, eq=False)
class Stress:
    """The chosen (bold) plan and the cautious one. `if_measured` is the bold plan's chance of a loss when only the
    ties are in doubt. `elasticities` and `strengths` are the map's factors on the assumed values."""

    bold: Risk
    cautious: Risk
    baseline: Plan
    if_measured: float | None
    elasticities: Vector
    strengths: Vector
    uncertainty: Uncertainty
    running_cost: float

    @property
    def digest(self) -> str:
        return digest(self.bold.plan.digest, self.uncertainty, self.running_cost)

    @property
    def draws(self) -> int:
        return len(self.bold.gains)

    @property
    def has_cautious(self) -> bool:
        """Whether another list does better than the plan in the bad draws."""
        return self.cautious.plan is not self.bold.plan

    def overview(self) -> pd.DataFrame:
        """One row a plan. `loss_chance_overall` is the share of the map on which it loses."""
        rows = [
            (name, r.gain, r.gain_at_zero, r.break_even, r.loss_chance, losing_share(r.map), in_bad_draws(r.gains))
            for name, r in (("bold", self.bold), ("cautious", self.cautious))
        ]
        figures = ["gain", "gain_at_zero", "break_even", "loss_chance", "loss_chance_overall", "gain_in_bad_draws"]
        return pd.DataFrame(rows, columns=["plan", *figures]).astype(dict.fromkeys(figures, float))


def stress(plan: Plan, baseline: Plan, uncertainty: Uncertainty, running_cost: float = 0.0) -> Stress:
    """Value the plan, cautious versions of it and the baseline in the same sampled markets."""
    ties = plan.market.network.ties
    weight = plan.market.size + ties.nnz
    draws = min(uncertainty.draws, max(FEWEST_DRAWS, MOST_WORK // weight))
    plans = [plan, *(() if plan.is_same_as(baseline) else candidates(plan, baseline, uncertainty))]
    *drawn, base = profits_in(
        baseline,
        sampled_truths(ties, uncertainty, draws, plan.market.measured),
        draws,
        [p.prices for p in (*plans, baseline)],
    )
    scores = np.nan_to_num([in_bad_draws(_gain(profits, base)) for profits in drawn], nan=-np.inf)
    safest = int(scores.argmax()) if scores.max() > scores[0] + 1e-7 else 0
    every = 1 if weight <= FULL_MAP_UP_TO else 2
    elasticities, strengths = ELASTICITIES[::every], STRENGTHS[::every]
    grid = [Truth(elasticity, strength) for elasticity in elasticities for strength in strengths]
    chosen = list(dict.fromkeys((0, safest)))
    lists = [*(plans[index].prices for index in chosen), baseline.prices]
    *mapped, base_map = profits_in(baseline, grid, len(grid), lists).reshape(len(lists), len(elasticities), -1)

    def risk(index: int, on_map: Vector) -> Risk:
        own, net_map, middle = plans[index], _gain(on_map - running_cost, base_map), len(elasticities) // 2
        gains, net = _gain(drawn[index], base), _gain(drawn[index] - running_cost, base)
        even = _break_even(own, baseline, running_cost, strengths, net_map[middle])
        return Risk(own, own.gain_over(baseline), gains, net, net_map, _gain(on_map, base_map)[middle, 0], even)

    risks = [risk(index, on_map) for index, on_map in zip(chosen, mapped, strict=True)]
    if_measured = (
        _loss_chance_if_measured(plan, baseline, uncertainty, draws, running_cost)
        if risks[0].loss_chance
        else risks[0].loss_chance
    )
    return Stress(risks[0], risks[-1], baseline, if_measured, elasticities, strengths, uncertainty, running_cost)


def band(gains: Vector) -> tuple[float, float] | None:
    """Of the values that exist, the 10th and 90th percentile."""
    return None if np.isnan(gains).all() else tuple(np.nanpercentile(gains, [10, 90]))


def losing_share(net: Vector) -> float | None:
    """Of the values that exist, the share below zero."""
    return None if np.isnan(net).all() else float(np.mean(net[~np.isnan(net)] < LOSS))


def _gain(profit: Vector, base: Vector) -> Vector:
    return (profit - base) / np.where(base != 0, np.abs(base), np.nan)


def _loss_chance_if_measured(
    plan: Plan, baseline: Plan, uncertainty: Uncertainty, draws: int, cost: float
) -> float | None:
    truths = sampled_truths(
        plan.market.network.ties, replace(uncertainty, elasticity_error=0, peer_share_error=0), draws, Measurement()
    )
    own, base = profits_in(baseline, truths, draws, [plan.prices, baseline.prices])
    return losing_share(_gain(own - cost, base))


def _break_even(plan: Plan, baseline: Plan, cost: float, strengths: Vector, net: Vector) -> float | None:
    """The strength at which a loss turns into a gain for good, if it does so on the map."""
    losing = np.flatnonzero(net < LOSS)
    if not len(losing) or losing[-1] + 1 == len(net) or np.isnan(net[losing[-1] + 1]):
        return None
    low, high = strengths[losing[-1] : losing[-1] + 2]
    if net[losing[-1] + 1] <= 0:
        return float(high)

    def net_at(strength: float) -> float:
        own, base = profits_in(baseline, [Truth(strength=strength)], 1, [plan.prices, baseline.prices])[:, 0]
        return float(own - cost - base)

    return float(scipy.optimize.brentq(net_at, low, high, xtol=1e-7 if len(strengths) == len(STRENGTHS) else 1e-3))
