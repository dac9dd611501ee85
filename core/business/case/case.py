"""The parts of a business case: the plan, its baseline, the network's worth, and who wins and loses."""

from dataclasses import dataclass
from functools import cached_property

from ...pricing.plans.plan import Plan
from ...pricing.plans.planning import plan_in
from ...pricing.schemes import INDIVIDUAL
from ..answer.parts import Waterfall, network_worth
from ..settings import DealTerms
from ..stress.alternatives import plan_without_ties
from .deal import Deal
from .fairness import Fairness


@dataclass(frozen=True, eq=False)
class Case:
    """The parts of a business case that need no draws. Every change is measured from the baseline.

    `network_worth` is what only knowing the ties can earn.
    """

    plan: Plan
    baseline: Plan
    without_ties: Plan
    network_worth: float
    fairness: Fairness

    @cached_property
    def waterfall(self) -> Waterfall:
        """The steps from the baseline, through the best plans without and with the ties, to the plan.

        It exists only for the released keys `start_profit` and `waterfall` of `spillover report --json`.
        Everything else splits a gain with `gain_parts`.
        """
        plan = self.plan
        best = plan if plan.scheme_type is INDIVIDUAL else plan_in(plan.rulebook, plan.request.of(INDIVIDUAL))
        steps = [
            ("Knowing each client", self.without_ties.profit - self.baseline.profit),
            ("Knowing the network", best.profit - self.without_ties.profit),
        ]
        if plan is not best:
            steps.append((f"Given up: {plan.title.lower()}", plan.profit - best.profit))
        cleaned = tuple((name, change if abs(change) > 1e-12 * abs(best.profit) else 0.0) for name, change in steps)
        return Waterfall(self.baseline.rulebook.baseline.called, self.baseline.profit, cleaned)


def make_case(plan: Plan, baseline: Plan) -> Case:
    """Work out everything about a plan that needs no draws."""
    without_ties = plan_without_ties(baseline)
    worth = network_worth(plan, baseline, without_ties)
    return Case(plan, baseline, without_ties, worth, Fairness(baseline, plan))


def deal_for(plan: Plan, baseline: Plan, terms: DealTerms) -> Deal:
    """Return the deal that shares the network's worth on these terms."""
    return Deal(network_worth(plan, baseline, plan_without_ties(baseline)), terms)
