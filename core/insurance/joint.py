"""Prices for vendor and insurer together: claims avoided count as if they were the vendor's profit."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .. import progress
from ..arrays import Vector, digest
from ..markets.overload import is_priceable
from ..pricing.individual import individual_prices
from ..pricing.plan import Plan
from ..pricing.schemes import INDIVIDUAL
from ..pricing.solution import Solution
from .outlook import Insurance

# What a unit of money in claims counts for. 0 is the vendor's own plan, and 1 the joint plan.
WEIGHTS = (0, 1, 2, 4, 8, 16, 32)
MOST_ROUNDS = 12
# A larger market gets only the first two weights, and fewer rounds.
CURVE_UP_TO = 20_000


@dataclass(frozen=True, eq=False)
class TradeOff:
    """`table` has a row a weight: the vendor's `profit` a period, and `expected_claims` and `expected_loss` a year."""

    own: Plan
    joint: Plan
    table: pd.DataFrame = field(repr=False)

    @property
    def digest(self) -> str:
        return digest(self.joint.digest, self.table.to_numpy())


def trade_off(insurance: Insurance) -> TradeOff | None:
    """The best individual prices under the plan's rules, for each weight on claims.

    None if profit has no bound, or is in the model's own units.
    """
    book, model = insurance.plan.book, insurance.model
    if not book.market.in_own_money or not is_priceable(book.market, book):
        return None
    small = book.market.size <= CURVE_UP_TO
    plans = [Plan(book, insurance.plan.request.of(INDIVIDUAL), individual_prices(book))]
    for weight in progress.steps(WEIGHTS[1 : None if small else 2], "Pricing with claims in mind"):
        plans.append(_with_weight(insurance, plans[-1], weight / insurance.cover.periods, MOST_ROUNDS if small else 2))
    chances = [model.chances(plan.usage) for plan in plans]
    rows = [
        (w, plan.profit, each.sum(), each @ model.sizes) for w, plan, each in zip(WEIGHTS, plans, chances, strict=False)
    ]
    return TradeOff(
        plans[0], plans[1], pd.DataFrame(rows, columns=["weight", "profit", "expected_claims", "expected_loss"])
    )


def _with_weight(insurance: Insurance, start: Plan, weight: float, rounds: int) -> Plan:
    """A unit's saving in claims acts as a lower cost. The saving depends on usage, so the two are found in turn."""
    book, model = start.book, insurance.model

    def value(plan: Plan) -> float:
        return plan.profit - weight * float(model.chances(plan.usage) @ model.sizes)

    best, damping = start, 1.0
    saving: Vector = model.saving(start.usage)
    for _ in range(rounds):
        found = individual_prices(book.on(book.demand.variant(cost=book.market.cost - weight * saving)))
        plan = Plan(
            book, start.request, Solution(found.prices, "best found for profit and claims together", usage=found.usage)
        )
        gained = value(plan) - value(best)
        best, damping = (plan, damping) if gained > 0 else (best, damping / 2)
        saving, before = saving + damping * (model.saving(plan.usage) - saving), saving
        if abs(gained) <= 1e-9 * abs(best.profit) or np.allclose(saving, before, rtol=1e-5, atol=0):
            break
    return best
