"""Where a plan's gain comes from, step by step."""

from dataclasses import dataclass

from ...pricing.plans.plan import Plan
from ...pricing.plans.planning import plan_in
from ...pricing.schemes import INDIVIDUAL

WITHOUT_TIES = "Knowing each client"


@dataclass(frozen=True)
class Waterfall:
    """The steps lead from the profit at the `start` to the plan's, and so sum to the gain."""

    start: str
    start_profit: float
    steps: tuple[tuple[str, float], ...]

    @property
    def gain(self) -> float:
        return sum(change for _, change in self.steps)


def waterfall(plan: Plan, baseline: Plan, without_ties: Plan) -> Waterfall:
    """From the baseline, through the best plans without and with the ties, to the plan. All obey the same rules."""
    best = plan if plan.scheme_type is INDIVIDUAL else plan_in(plan.rulebook, plan.request.of(INDIVIDUAL))
    steps = [
        (WITHOUT_TIES, without_ties.profit - baseline.profit),
        ("Knowing the network", best.profit - without_ties.profit),
    ]
    if plan is not best:
        steps.append((f"Given up: {plan.title.lower()}", plan.profit - best.profit))
    cleaned = tuple((name, change if abs(change) > 1e-12 * abs(best.profit) else 0.0) for name, change in steps)
    return Waterfall(baseline.rulebook.baseline.called, baseline.profit, cleaned)
