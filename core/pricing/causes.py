"""What moves each price: the pull that is strongest in the way that it went."""

from enum import IntEnum

import numpy as np

from ..arrays import Indices, Mask
from ..markets.churning import ChurningDemand
from ..markets.corridor import direction, is_on
from .plan_figures import PlanFigures

# A client's credit holds its rise back if it is at least this share of its margin.
TELLING_CREDIT = 0.05


class Cause(IntEnum):
    """What moves a price from today's, or from the network-blind price if today's is unknown."""

    SAME = 0
    PROTECTS = 1
    SELLS_MORE = 2
    PROTECTED = 3
    PAYS_MORE = 4
    FULL = 5
    FORCED_UP = 6
    FORCED_DOWN = 7
    OUT = 8
    TOO_LOW = 9
    TOO_HIGH = 10
    PAYS_MORE_YET_GROWS = 11
    KEEPS_USAGE = 12
    KEEPS_PROVIDER = 13
    KEEPS_IT = 14
    MAKES_UP = 15
    SPARED = 16
    NOT_FELT = 17
    WORTH_THE_RISK = 18
    FULL_AND_WORTH_THE_RISK = 19


def causes(plan: PlanFigures) -> Indices:
    """The first cause that fits each client."""
    if plan.scheme_type.reason:
        return np.where(plan.usage > 0, Cause.SAME, Cause.OUT)
    rulebook = plan.rulebook
    knows_today = rulebook.today is not None
    moved = direction(plan.prices, plan.market.blind_prices if rulebook.today is None else rulebook.today)
    up = moved > 0
    down = moved < 0
    conditions = {
        Cause.OUT: plan.usage == 0,
        Cause.TOO_LOW: up & knows_today & is_on(plan.prices, rulebook.low),
        Cause.TOO_HIGH: down & knows_today & is_on(plan.prices, rulebook.high),
    }
    if isinstance(rulebook.demand, ChurningDemand):
        conditions |= _under_churn(plan, rulebook.demand, up, down)
    else:
        conditions |= _on_the_line(plan, up, down)
    return np.select(list(conditions.values()), list(conditions), Cause.SAME)


def _on_the_line(plan: PlanFigures, up: Mask, down: Mask) -> dict[Cause, Mask]:
    """Left alone, a price would be (b + c − t)/2. Its parts pull from its own demand, its suppliers and its credit."""
    rulebook = plan.rulebook
    line = rulebook.demand.linear
    today = rulebook.todays_outcome
    start = line.blind_prices if today is None else today.prices
    received_today = 0.0 if today is None else today.received
    gained = plan.outcome.received - received_today
    own = line.blind_prices + received_today / 2 - start
    pull = own + (gained - plan.credit) / 2
    grew = np.zeros(line.size) if today is None else plan.usage - today.usage
    return {
        Cause.FULL: up & (plan.usage >= rulebook.ceiling * (1 - 1e-7)),
        Cause.FORCED_UP: up & (pull <= 0),
        Cause.FORCED_DOWN: down & (pull >= 0),
        Cause.PROTECTED: up & (gained / 2 > own),
        Cause.PAYS_MORE_YET_GROWS: up & (grew > 0),
        Cause.PAYS_MORE: up,
        Cause.PROTECTS: down & (plan.credit / 2 > -own - gained / 2),
        Cause.KEEPS_USAGE: down & (gained < 0) & (grew <= 1e-9 * plan.usage),
        Cause.SELLS_MORE: down,
    }


def _under_churn(plan: PlanFigures, demand: ChurningDemand, up: Mask, down: Mask) -> dict[Cause, Mask]:
    """At today's price, a cut pays if the margin times the usage that it brings is more than the usage there is."""
    today = demand.churn.prices
    curve = demand.curve.given(plan.outcome.received)
    margins = today - demand.cost
    slope = curve.slope(today)
    usage = curve.usage(today)
    cut_pays_alone = margins * slope > usage
    cut_pays = (margins + plan.credit) * slope > usage
    is_relied_on = plan.credit > TELLING_CREDIT * np.abs(margins)
    is_safer = curve.retention(plan.prices) >= 1
    return {
        Cause.FORCED_UP: up & cut_pays,
        Cause.FORCED_DOWN: down & ~cut_pays,
        Cause.SPARED: up & is_relied_on & ~is_on(plan.prices, plan.rulebook.high) & ~is_safer,
        Cause.NOT_FELT: up & is_safer,
        Cause.FULL_AND_WORTH_THE_RISK: up & (plan.prices <= curve.full_at),
        Cause.WORTH_THE_RISK: up,
        Cause.KEEPS_PROVIDER: down & (plan.credit > 0) & (is_relied_on | ~cut_pays_alone),
        Cause.KEEPS_IT: down & is_safer,
        Cause.MAKES_UP: down,
    }
