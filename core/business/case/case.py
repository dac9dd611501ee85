"""The parts of a business case, and the recommendation that follows from them."""

from dataclasses import dataclass

from ...pricing.plans.plan import Plan
from ..settings import DealTerms
from ..stress.alternatives import plan_without_ties
from .deal import Deal
from .fairness import Fairness
from .waterfall import Waterfall, waterfall


@dataclass(frozen=True, eq=False)
class Case:
    """Every change is measured from the baseline. `network_worth` is what only knowing the ties can earn."""

    plan: Plan
    baseline: Plan
    without_ties: Plan
    network_worth: float
    waterfall: Waterfall
    fairness: Fairness


def make_case(plan: Plan, baseline: Plan) -> Case:
    """Everything about a plan that needs no draws."""
    without_ties = plan_without_ties(baseline)
    return Case(
        plan,
        baseline,
        without_ties,
        _worth(plan, baseline, without_ties),
        waterfall(plan, baseline, without_ties),
        Fairness(baseline, plan),
    )


def deal_for(plan: Plan, baseline: Plan, terms: DealTerms) -> Deal:
    """The network's worth, shared on these terms."""
    return Deal(_worth(plan, baseline, plan_without_ties(baseline)), terms)


def _worth(plan: Plan, *rivals: Plan) -> float:
    rival = max(rivals, key=lambda each: each.profit)
    return plan.profit - rival.profit if plan.gain_over(rival) else 0.0
