"""Prices for vendor and insurer together: claims avoided count as if they were the vendor's profit."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...base import progress
from ...base.arrays import Vector, digest
from ...markets.rules.overload import is_priceable
from ...pricing.individual import individual_prices
from ...pricing.plans.plan import Plan
from ...pricing.schemes import INDIVIDUAL
from ...pricing.solution import Solution
from .outlook import Insurance

# What a unit of money in claims counts for. 0 is the vendor's own plan, and 1 the joint plan.
WEIGHTS = (0, 1, 2, 4, 8, 16, 32)
MAX_ROUNDS = 12
# A larger market gets only the first two weights, and fewer rounds.
CURVE_UP_TO = 20_000


@dataclass(frozen=True, eq=False)
class TradeOff:
    """The vendor's profit against the insurer's claims, as claims count for more in the prices.

    `own` is the vendor's best plan for itself, and `joint` counts claims in full. `table` has a row a weight: the
    vendor's `profit` a period, and `expected_claims` and `expected_loss` a year.
    """

    own: Plan
    joint: Plan
    table: pd.DataFrame = field(repr=False)

    @property
    def digest(self) -> str:
        return digest(self.joint.digest, self.table.to_numpy())


def trade_off(insurance: Insurance) -> TradeOff | None:
    """Find the best individual prices under the plan's rules, for each weight on claims.

    None if profit has no bound, or is in the model's own units.
    """
    rulebook = insurance.plan.rulebook
    model = insurance.model
    if not rulebook.market.in_own_money or not is_priceable(rulebook.market, rulebook):
        return None
    if rulebook.market.size <= CURVE_UP_TO:
        weights: tuple[int, ...] = WEIGHTS
        rounds = MAX_ROUNDS
    else:
        weights = WEIGHTS[:2]
        rounds = 2
    vendor_plan = Plan(rulebook, insurance.plan.request.of(INDIVIDUAL), individual_prices(rulebook))
    plans = [vendor_plan]
    for weight in progress.steps(weights[1:], "Pricing with claims in mind"):
        weight_a_period = weight / insurance.cover.periods  # claims are for a year, and profit for a period
        plans.append(_plan_for_weight(insurance, plans[-1], weight_a_period, rounds))
    rows = []
    for weight, plan in zip(weights, plans, strict=True):
        chances = model.chances(plan.usage)
        rows.append((weight, plan.profit, chances.sum(), chances @ model.sizes))
    table = pd.DataFrame(rows, columns=["weight", "profit", "expected_claims", "expected_loss"])
    return TradeOff(own=vendor_plan, joint=plans[1], table=table)


def _plan_for_weight(insurance: Insurance, start: Plan, weight: float, rounds: int) -> Plan:
    """Find the plan with the most profit less `weight` times the expected loss.

    A unit's saving in claims acts as a lower cost. The saving depends on usage, so the two are found in turn.
    """
    rulebook = start.rulebook
    model = insurance.model

    def value(plan: Plan) -> float:
        return plan.profit - weight * float(model.chances(plan.usage) @ model.sizes)

    best = start
    damping = 1.0
    saving: Vector = model.saving(start.usage)
    for _ in range(rounds):
        with_savings = rulebook.demand.variant(cost=rulebook.market.cost - weight * saving)
        optimum = individual_prices(rulebook.on(with_savings))
        solution = Solution(optimum.prices, "best found for profit and claims together", usage=optimum.usage)
        plan = Plan(rulebook, start.request, solution)
        gained = value(plan) - value(best)
        if gained > 0:
            best = plan
        else:
            damping /= 2
        before = saving
        saving = saving + damping * (model.saving(plan.usage) - saving)
        if abs(gained) <= 1e-9 * abs(best.profit) or np.allclose(saving, before, rtol=1e-5, atol=0):
            break
    return best
