"""The parts of a business case, and the recommendation that follows from them."""

from dataclasses import dataclass

from .. import words
from ..pricing import findings
from ..pricing.plan import Plan
from .alternatives import plan_without_ties
from .fairness import Fairness
from .insurer import Deal, Terms
from .stress import Stress
from .waterfall import Waterfall, waterfall

# Above this chance of a loss at the assumed strength, a plan is not recommended as it stands.
TOLERABLE_RISK = 0.2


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
        return self.plan.profit - rival.profit if findings.gain(self.plan, rival) else 0.0

    def deal(self, terms: Terms) -> Deal:
        return Deal(self.network_worth, terms)

    def summary(self) -> str:
        money = self.plan.market.money
        return (
            f"Moving from {self.waterfall.start} to the plan “{self.plan.title}” changes profit by "
            f"{words.percent(findings.gain(self.plan, self.baseline), signed=True)}, "
            f"from {money(self.baseline.profit)} to {money(self.plan.profit)}."
        )

    def recommendation(self, stress: Stress, terms: Terms) -> str:
        baseline, money = self.baseline, self.plan.market.money
        stay = "Keep today's prices" if baseline.kind.given else f"Charge one price, {money(baseline.typical_price)}"
        if self.plan.kind is baseline.kind:
            return f"{stay}, or choose another plan to see what the network is worth."
        if findings.gain(self.plan, baseline) <= 0:
            return f"{stay}, or try another plan: this one earns no more."
        if self.plan.profit - terms.running_cost <= baseline.profit:
            return f"{stay}, or try another plan: this one does not cover its running cost."
        bold, cautious = (stress.at(name, 1) for name in ("bold", "cautious"))
        if bold["loss_chance"] <= TOLERABLE_RISK:
            even = stress.break_even["bold"]
            proviso = f", if you trust the network to be at least {even:.0%} as strong as assumed" if even else ""
            return f"Adopt the plan: it gains {words.percent(bold['gain'])} {findings.over(baseline)}{proviso}."
        chance = words.percent(bold["loss_chance"])
        risk = f"in the stress test this one loses to {findings.called(baseline)} with a chance of {chance}"
        if cautious["loss_chance"] <= TOLERABLE_RISK and cautious["profit"] - terms.running_cost > baseline.profit:
            return (
                f"Adopt the cautious plan, which earns {money(cautious['profit'])}: {risk}. "
                "The other figures here are for the bold plan."
            )
        return f"{stay}, until the ties are better known: {risk}."


def make_case(plan: Plan, baseline: Plan) -> Case:
    without_ties = plan_without_ties(plan)
    return Case(plan, baseline, without_ties, waterfall(plan, baseline, without_ties), Fairness(baseline, plan))
