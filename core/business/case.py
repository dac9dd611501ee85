"""The parts of a business case, and the recommendation that follows from them."""

from dataclasses import dataclass

from .. import words
from ..pricing.plan import Plan
from .alternatives import plan_without_ties
from .fairness import Fairness
from .insurer import Deal, Terms
from .waterfall import Waterfall, waterfall


@dataclass(frozen=True, eq=False)
class Case:
    """Every change is measured from the baseline."""

    plan: Plan
    baseline: Plan
    without_ties: Plan
    waterfall: Waterfall
    fairness: Fairness

    @property
    def network_worth(self) -> float:
        """What the plan earns beyond the best that could be done without knowing the ties."""
        rival = max(self.baseline, self.without_ties, key=lambda plan: plan.profit)
        return self.plan.profit - rival.profit if self.plan.gain_over(rival) else 0.0

    def deal(self, terms: Terms) -> Deal:
        """The network's worth, shared on these terms."""
        return Deal(self.network_worth, terms)

    def summary(self) -> str:
        """The change in profit, in a sentence."""
        money = self.plan.market.money
        return (
            f"Moving from {self.waterfall.start} to the plan “{self.plan.title}” changes profit by "
            f"{words.percent(self.plan.gain_over(self.baseline), signed=True)}, "
            f"from {money(self.baseline.profit)} to {money(self.plan.profit)}."
        )


def make_case(plan: Plan, baseline: Plan) -> Case:
    """Everything about a plan that needs no draws."""
    without_ties = plan_without_ties(plan)
    return Case(plan, baseline, without_ties, waterfall(plan, baseline, without_ties), Fairness(baseline, plan))
