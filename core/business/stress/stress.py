"""The stress test: price lists stay fixed while the true market varies."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from ...base.arrays import Vector, digest
from ...base.limits import LOCAL
from ...pricing.plans.plan import Plan
from ..settings import Uncertainty
from .cautious import candidates, in_bad_draws, with_fewer_peers
from .doubts import Doubt, gains_if_wrong
from .draws import LOSS, DrawnGains, draw
from .must_hold import Conditions, conditions
from .sampling import gain, profits_in
from .uncertainty import PossibleMarket, sampled_ties

# Above this chance of a loss, a plan is not recommended as it stands.
TOLERABLE_RISK = 0.2
# The map's factors on the assumed values. A large market gets every second one.
ELASTICITIES = np.linspace(0.5, 1.5, 5)
STRENGTHS = np.linspace(0, 2, 9)
# In clients plus ties: the most work that the draws take on, and the largest market with the full map.
MAX_WORK = 3_000_000
FULL_MAP_UP_TO = 100_000
MIN_DRAWS = 5
# While the chance of a loss is too close to call, the draws grow by this factor.
MORE_DRAWS = 3


@dataclass(frozen=True, eq=False)
class Risk:
    """One price list's gains in the stress test, as shares of the baseline's profit in the same market.

    Attributes:
        gains: In each draw, or under churn in each of its outcomes, before the running cost.
            NaN where usage has no equilibrium.
        net: The same after the running cost.
        map: After the running cost, with a row for each elasticity and a column for each strength, and listed ties.
        gain_at_zero: Before the running cost, if ties do nothing.
        break_even: The share of the assumed strength from which it no longer loses, if it loses below one.
        conditions: In a fitted market, how it does with no growth and with no peer effect.
    """

    plan: Plan
    gain: float
    gains: Vector = field(repr=False)
    net: Vector = field(repr=False)
    map: Vector = field(repr=False)
    gain_at_zero: float
    break_even: float | None
    conditions: Conditions | None

    @property
    def passes(self) -> bool:
        """Whether it can do without growth and without a peer effect, as far as those are in doubt."""
        return self.conditions is None or self.conditions.passes

    @property
    def loss_chance(self) -> float | None:
        """The share of the draws in which it earns less than the baseline after its running cost."""
        return losing_share(self.net)


@dataclass(frozen=True, eq=False)
class Stress:
    """The result of the stress test, for the chosen (bold) plan and the cautious one.

    `loss_chance_if_measured` is the bold plan's when only the ties are in doubt. `elasticities` and `strengths` are
    the map's factors on the assumed values.
    """

    bold: Risk
    cautious: Risk
    baseline: Plan
    loss_chance_if_measured: float | None
    elasticities: Vector
    strengths: Vector
    uncertainty: Uncertainty
    running_cost: float
    draws: int

    @property
    def digest(self) -> str:
        return digest(self.bold.plan.digest, self.uncertainty, self.running_cost, self.draws)

    @property
    def has_cautious(self) -> bool:
        """Whether another list does better than the plan in the bad draws, or passes a test that the plan fails."""
        return self.cautious.plan is not self.bold.plan

    @property
    def doubts_ties(self) -> bool:
        """Whether there is a peer effect that could be stronger or weaker."""
        market = self.baseline.market
        return bool(market.tie_count or market.measured.peer_share)

    @cached_property
    def if_wrong(self) -> dict[Doubt, float]:
        """The chosen plan's gain after the running cost, with each assumption alone at its worst. Empty with no fit."""
        return gains_if_wrong(self.bold.plan, self.baseline, self.uncertainty, self.running_cost)

    @property
    def doubt(self) -> Doubt | None:
        """The assumption to measure first: one without which the plan fails, or else the one that could cost most."""
        tests = self.bold.conditions
        if tests is None:
            return None
        failed = {Doubt.GROWTH: tests.needs_growth, Doubt.PEERS: tests.needs_peers}
        doubts = [doubt for doubt in self.if_wrong if failed.get(doubt)]
        if not doubts or not is_tolerable(self.bold.loss_chance):
            doubts = list(self.if_wrong)
        return min(doubts, key=self.if_wrong.__getitem__, default=None)

    def overview(self) -> pd.DataFrame:
        """Return one row a plan. `loss_chance_overall` is the share of the map on which it loses."""
        rows = [
            (name, r.gain, r.gain_at_zero, r.break_even, r.loss_chance, losing_share(r.map), in_bad_draws(r.gains))
            for name, r in (("bold", self.bold), ("cautious", self.cautious))
        ]
        figures = ["gain", "gain_at_zero", "break_even", "loss_chance", "loss_chance_overall", "gain_in_bad_draws"]
        return pd.DataFrame(rows, columns=["plan", *figures]).astype(dict.fromkeys(figures, float))


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A price list in the stress test, with its drawn gains and its tests of no growth and no peer effect."""

    plan: Plan
    drawn: DrawnGains
    conditions: Conditions | None

    @property
    def passes(self) -> bool:
        return self.conditions is None or self.conditions.passes

    @property
    def score(self) -> float:
        return float(np.nan_to_num(in_bad_draws(self.drawn.gains().ravel()), nan=-np.inf))

    def is_safe(self, running_cost: float) -> bool:
        return is_tolerable(losing_share(self.drawn.gains(running_cost)))


def stress(
    plan: Plan, baseline: Plan, uncertainty: Uncertainty, running_cost: float = 0.0, max_draws: int = LOCAL.draws
) -> Stress:
    """Value the plan, cautious versions of it and the baseline in the same sampled markets.

    With churn or an error in growth, and the default number of draws, a close call gets up to `max_draws`.
    """
    network_size = plan.market.size + plan.market.network.tie_count
    affordable = max(MIN_DRAWS, MAX_WORK // network_size)
    draws = min(uncertainty.draws, affordable)
    may_add = uncertainty.draws == Uncertainty.draws and bool(plan.market.churn or uncertainty.growth_error)
    draw_limit = min(max_draws, affordable) if may_add else draws
    chosen = _plan_and_cautious(plan, baseline, uncertainty, draws, running_cost)
    while draws < draw_limit and _is_close_call(chosen, running_cost):
        draws = min(MORE_DRAWS * draws, draw_limit)
        chosen = _evaluate([each.plan for each in chosen], baseline, uncertainty, draws)

    every = 1 if network_size <= FULL_MAP_UP_TO else 2
    elasticities = ELASTICITIES[::every]
    strengths = STRENGTHS[::every]
    grid = [PossibleMarket(elasticity, strength) for elasticity in elasticities for strength in strengths]
    lists = [*(each.plan.prices for each in chosen), baseline.prices]
    *mapped, base_map = profits_in(baseline, grid, len(grid), lists).reshape(len(lists), len(elasticities), -1)
    middle = len(elasticities) // 2

    def risk(candidate: _Candidate, on_map: Vector) -> Risk:
        net_map = gain(on_map - running_cost, base_map)
        return Risk(
            candidate.plan,
            candidate.plan.gain_over(baseline),
            candidate.drawn.gains().ravel(),
            candidate.drawn.gains(running_cost).ravel(),
            net_map,
            gain(on_map, base_map)[middle, 0],
            _break_even(candidate.plan, baseline, running_cost, strengths, net_map[middle]),
            candidate.conditions,
        )

    risks = [risk(candidate, on_map) for candidate, on_map in zip(chosen, mapped, strict=True)]
    loss_chance_if_measured = risks[0].loss_chance
    if loss_chance_if_measured:
        loss_chance_if_measured = _loss_chance_if_measured(
            plan, baseline, uncertainty, min(draws, uncertainty.draws), running_cost
        )
    return Stress(
        risks[0],
        risks[-1],
        baseline,
        loss_chance_if_measured,
        elasticities,
        strengths,
        uncertainty,
        running_cost,
        draws,
    )


def _plan_and_cautious(
    plan: Plan, baseline: Plan, uncertainty: Uncertainty, draws: int, running_cost: float
) -> list[_Candidate]:
    """Return the plan and, if it is another, the list that does best in the bad draws of those that pass both tests.

    If the plan is safe in the draws and only fails a test, it is the most profitable list that does both.
    """
    others = [] if plan.is_same_as(baseline) else candidates(plan, baseline, uncertainty)
    evaluated = _evaluate([plan, *others], baseline, uncertainty, draws)
    bold = evaluated[0]
    cautious = _safest(evaluated)
    needs_more = plan.market.churn is not None or not bold.passes or not cautious.passes
    if others and needs_more:
        evaluated += _evaluate(with_fewer_peers(plan, baseline), baseline, uncertainty, draws)
        passing = [each for each in evaluated if each.passes]
        safe = [each for each in passing if each.is_safe(running_cost)]
        if safe and bold.is_safe(running_cost) and not bold.passes:
            cautious = max(safe, key=lambda each: each.plan.profit)
        elif passing:
            cautious = _safest(passing)
    return [bold] if cautious is bold else [bold, cautious]


def _evaluate(plans: list[Plan], baseline: Plan, uncertainty: Uncertainty, draws: int) -> list[_Candidate]:
    lists = [plan.prices for plan in plans]
    if not lists:
        return []
    drawn_gains = draw(baseline, lists, uncertainty, draws)
    list_conditions = conditions(baseline, lists) if baseline.market.fit else [None] * len(lists)
    return [_Candidate(*parts) for parts in zip(plans, drawn_gains, list_conditions, strict=True)]


def _safest(evaluated: list[_Candidate]) -> _Candidate:
    """Return the list that does best in the bad draws. The first wins unless it is beaten by more than rounding."""
    best = max(evaluated, key=lambda each: each.score)
    return best if best.score > evaluated[0].score + 1e-7 else evaluated[0]


def _is_close_call(chosen: list[_Candidate], running_cost: float) -> bool:
    return any(each.drawn.is_near(TOLERABLE_RISK, running_cost) for each in chosen)


def is_tolerable(loss_chance: float | None) -> bool:
    """Return whether the chance of a loss is known, and low enough to recommend a plan."""
    return loss_chance is not None and loss_chance <= TOLERABLE_RISK


def band(gains: Vector) -> tuple[float, float] | None:
    """Return the 10th and 90th percentile of the gains that are not NaN, or None if all are."""
    return None if np.isnan(gains).all() else tuple(np.nanpercentile(gains, [10, 90]))


def losing_share(net: Vector) -> float | None:
    """Return the share below zero of the gains that are not NaN, or None if all are."""
    return None if np.isnan(net).all() else float(np.mean(net[~np.isnan(net)] < LOSS))


def _loss_chance_if_measured(
    plan: Plan, baseline: Plan, uncertainty: Uncertainty, draws: int, cost: float
) -> float | None:
    profit, base = profits_in(
        baseline, sampled_ties(baseline.rulebook, uncertainty, draws), draws, [plan.prices, baseline.prices]
    )
    return losing_share(gain(profit - cost, base))


def _break_even(plan: Plan, baseline: Plan, cost: float, strengths: Vector, net: Vector) -> float | None:
    """Return the strength at which a loss turns into a gain for good, if it does so on the map."""
    losing = np.flatnonzero(net < LOSS)
    if not len(losing) or losing[-1] + 1 == len(net) or np.isnan(net[losing[-1] + 1]):
        return None
    low, high = strengths[losing[-1] : losing[-1] + 2]
    if net[losing[-1] + 1] <= 0:
        return float(high)

    def net_at(strength: float) -> float:
        profit, base = profits_in(baseline, [PossibleMarket(strength=strength)], 1, [plan.prices, baseline.prices])[
            :, 0
        ]
        return float(profit - cost - base)

    return float(scipy.optimize.brentq(net_at, low, high, xtol=1e-7 if len(strengths) == len(STRENGTHS) else 1e-3))
