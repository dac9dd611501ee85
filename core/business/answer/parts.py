"""Where a plan's gain comes from, in at most three parts that add up to it."""

from dataclasses import dataclass, replace

from ...base import words
from ...base.errors import SpilloverError
from ...pricing.plans.plan import Plan
from ...pricing.plans.planning import plan_in
from ...pricing.schemes import UNIFORM
from ..stress.alternatives import plan_without_ties
from .figures import in_money

ONE_CHANGE = "One change for all"
EACH_CUSTOMER = "Knowing each customer"
NETWORK = "Knowing the network"
# If knowing each customer adds less than this share to one change for all, it is counted with that.
NEGLIGIBLE_SHARE = 1e-3


@dataclass(frozen=True)
class Waterfall:
    """A gain in named steps, which lead from the profit at the `start` to the plan's."""

    start: str
    start_profit: float
    steps: tuple[tuple[str, float], ...]

    @property
    def gain(self) -> float:
        """The sum of the steps."""
        return sum(change for _, change in self.steps)


def network_worth(plan: Plan, baseline: Plan, without_ties: Plan) -> float:
    """Return the plan's profit beyond the better of the baseline and the best plan made without the ties.

    It is negative if the plan earns less than that, and 0 if the difference is only rounding error.
    """
    without_network = max(baseline.profit, without_ties.profit)
    worth = plan.profit - without_network
    return 0.0 if abs(worth) < 1e-9 * abs(without_network) else worth


def gain_parts(plan: Plan, baseline: Plan) -> Waterfall | None:
    """Split a plan's gain into parts. None for the user's own list, and for a plan that gains nothing.

    The last part is the `network_worth`, where that is positive, as in the deal with the insurer. Of the rest, the
    first part is as much as the best single change earns. A uniform plan is itself one change, so it has no last part.
    """
    if plan.scheme_type.given or not plan.gain_over(baseline) > 0:
        return None
    without_network = plan.profit - max(network_worth(plan, baseline, plan_without_ties(baseline)), 0)
    with_one_change = min(max(_profit_with_one_change(plan, baseline), baseline.profit), without_network)
    if without_network - with_one_change < NEGLIGIBLE_SHARE * (with_one_change - baseline.profit):
        with_one_change = without_network
    parts = (
        (ONE_CHANGE, with_one_change - baseline.profit),
        (EACH_CUSTOMER, without_network - with_one_change),
        (NETWORK, plan.profit - without_network),
    )
    rounding = 1e-9 * abs(plan.profit)
    shown = tuple((name, gain) for name, gain in parts if gain > rounding)
    return Waterfall(baseline.rulebook.baseline.called, baseline.profit, shown) if shown else None


def in_words(parts: Waterfall, plan: Plan) -> str:
    """State the parts of the gain in a sentence.

    An example is “Of the gain of $900 a month, $600 comes from one change for all and $300 from knowing the network.”
    """
    (first_name, first_gain), *others = parts.steps
    if not others:
        return f"All of the gain comes from {first_name.lower()}."
    listed = [f"{in_money(plan, first_gain)} comes from {first_name.lower()}"]
    listed += [f"{in_money(plan, gain)} from {name.lower()}" for name, gain in others]
    return f"Of the gain of {in_money(plan, parts.gain)}{words.per(plan.market.period)}, {words.joined(listed)}."


def _profit_with_one_change(plan: Plan, baseline: Plan) -> float:
    """Return the profit of the best single percentage change.

    Where today's prices are not known, the baseline is already the same for all.
    """
    if not baseline.rulebook.baseline.from_today:
        return baseline.profit
    try:
        return plan_in(plan.rulebook, replace(baseline.request, relative=True).of(UNIFORM)).profit
    except SpilloverError:
        return baseline.profit
