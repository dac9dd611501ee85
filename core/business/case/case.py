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
    """The parts of a business case that need no draws. Every change is measured from the baseline."""

    plan: Plan
    baseline: Plan
    without_ties: Plan
    network_worth: float
    waterfall: Waterfall
    fairness: Fairness


def make_case(plan: Plan, baseline: Plan) -> Case:
    """Work out everything about a plan that needs no draws."""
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
    """Return the deal that shares the network's worth on these terms."""
    return Deal(_worth(plan, baseline, plan_without_ties(baseline)), terms)


def _worth(plan: Plan, *rivals: Plan) -> float:
    rival = max(rivals, key=lambda each: each.profit)
    return plan.profit - rival.profit if plan.gain_over(rival) else 0.0
