"""What moves each price: the pull that is strongest in the way that it went."""

from enum import IntEnum

import numpy as np

from ...base.arrays import Indices, Mask
from ...markets.demand.churning import ChurningDemand
from ...markets.rules.price_bounds import direction, is_on
from .plan_figures import PlanFigures

# A client's credit holds its rise back if it is at least this share of its margin.
TELLING_CREDIT = 0.05


class Cause(IntEnum):
    """What moves a price from today's, or from the network-blind price if today's is unknown."""

    SAME = 0  # it does not move, or its scheme gives one reason for all
    PROTECTS = 1  # a cut, as its usage protects other clients
    SELLS_MORE = 2  # a cut that pays in its own extra usage
    PROTECTED = 3  # a rise, as it gains protection from its contacts
    PAYS_MORE = 4  # a rise that is worth the usage that it loses
    FULL = 5  # a rise, as it can use no more
    FORCED_UP = 6  # a rise that only a rule or a tier explains
    FORCED_DOWN = 7  # a cut that only a rule or a tier explains
    OUT = 8  # it buys nothing
    TOO_LOW = 9  # today's price is below its lowest allowed one
    TOO_HIGH = 10  # today's price is above its highest allowed one
    PAYS_MORE_YET_GROWS = 11  # a rise, and it still uses more
    KEEPS_USAGE = 12  # a cut that makes up for lost protection
    KEEPS_PROVIDER = 13  # a cut, so that a client that others rely on stays
    KEEPS_IT = 14  # a cut that makes it likelier to stay
    MAKES_UP = 15  # a cut, though lost protection still makes it likelier to leave
    SPARED = 16  # a smaller rise, as others rely on it
    NOT_FELT = 17  # a rise that its gain in protection outweighs
    WORTH_THE_RISK = 18  # a rise that is worth its chance of leaving
    FULL_AND_WORTH_THE_RISK = 19  # the same, and it can use no more


def causes(plan: PlanFigures) -> Indices:
    """Return each client's cause. The conditions are listed in order of priority, and the first that holds is taken."""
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
        conditions |= _churn_conditions(plan, rulebook.demand, up, down)
    else:
        conditions |= _linear_conditions(plan, up, down)
    return np.select(list(conditions.values()), list(conditions), Cause.SAME)


def _linear_conditions(plan: PlanFigures, up: Mask, down: Mask) -> dict[Cause, Mask]:
    """Return the condition for each cause under linear demand.

    Without rules, a price would move by the sum of three pulls.
    They come from the client's own demand, from the protection that it gains, and from its credit: what the vendor
    earns from others for each unit that it buys.
    """
    rulebook = plan.rulebook
    linear = rulebook.demand.linear
    current = rulebook.todays_outcome
    start = linear.blind_prices if current is None else current.prices
    received_today = 0.0 if current is None else current.received
    gained = plan.outcome.received - received_today
    own_pull = linear.blind_prices + received_today / 2 - start
    protection_pull = gained / 2
    credit_pull = -plan.credit / 2
    pull = own_pull + protection_pull + credit_pull
    grew = np.zeros(linear.size) if current is None else plan.usage - current.usage
    return {
        Cause.FULL: up & (plan.usage >= rulebook.ceiling * (1 - 1e-7)),
        Cause.FORCED_UP: up & (pull <= 0),
        Cause.FORCED_DOWN: down & (pull >= 0),
        Cause.PROTECTED: up & (protection_pull > own_pull),
        Cause.PAYS_MORE_YET_GROWS: up & (grew > 0),
        Cause.PAYS_MORE: up,
        Cause.PROTECTS: down & (credit_pull < own_pull + protection_pull),
        Cause.KEEPS_USAGE: down & (gained < 0) & (grew <= 1e-9 * plan.usage),
        Cause.SELLS_MORE: down,
    }


def _churn_conditions(plan: PlanFigures, demand: ChurningDemand, up: Mask, down: Mask) -> dict[Cause, Mask]:
    """Return the condition for each cause under churn.

    At today's price, a cut pays if the margin times the usage that it brings is more than the usage there is.
    """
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
