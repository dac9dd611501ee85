"""The parts of a business case, and the recommendation that follows from them."""

from dataclasses import dataclass

from .. import words
from ..pricing import findings
from ..pricing.plan import Plan
from ..pricing.request import Request
from ..pricing.schemes import make_plan
from .fairness import Fairness
from .insurer import Deal, Terms
from .stress import Stress
from .waterfall import Waterfall, waterfall

# Above this chance of a loss at the assumed strength, a plan is not recommended as it stands.
TOLERABLE_RISK = 0.2


@dataclass(frozen=True, eq=False)
class Case:
    """Changes are measured from today's prices where those are known, and else from the best single price."""

    plan: Plan
    uniform: Plan
    waterfall: Waterfall
    fairness: Fairness

    def deal(self, terms: Terms) -> Deal:
        """Today's prices need no insurer, so they have no gain to share."""
        has_gain = self.plan.scheme != "current" and findings.gain(self.plan, self.uniform)
        return Deal(self.plan.profit - self.uniform.profit if has_gain else 0.0, terms)

    def overpayment(self, terms: Terms) -> str | None:
        """The gain is measured from one price. If today's prices beat that, a share of it can cost the vendor money."""
        deal, money = self.deal(terms), self.plan.market.money
        room = self.plan.profit - terms.running_cost - self.fairness.before.profit
        if deal.insurer <= max(room, 0):
            return None
        advice = f"Share at most {int(100 * room / deal.net)}%" if room > 0 else "Any share makes it worse"
        return (
            f"After the running cost and this share you would be {money(deal.insurer - room)} below today's profit, "
            f"because today's prices already beat one price. {advice}."
        )

    def summary(self) -> str:
        before, money = self.fairness.before, self.plan.market.money
        return (
            f"Moving from {self.waterfall.start} to the plan “{self.plan.title}” changes profit by "
            f"{words.percent(findings.gain(self.plan, before), signed=True)}, "
            f"from {money(before.profit)} to {money(self.plan.profit)}."
        )

    def recommendation(self, stress: Stress, terms: Terms) -> str:
        before, money = self.fairness.before, self.plan.market.money
        # What a plan has to beat: today's prices or one price, whichever earns more.
        fallback = max(before, self.uniform, key=lambda plan: plan.profit)
        stay = (
            "Keep today's prices" if fallback.scheme == "current" else f"Charge one price, {money(fallback.prices[0])}"
        )
        if self.plan.scheme in ("uniform", "current"):
            return f"{stay}, or choose another plan to see what the network is worth."
        if findings.gain(self.plan, fallback) <= 0:
            return f"{stay}, or try another plan: this one earns no more."
        if self.plan.profit - terms.running_cost <= fallback.profit:
            return f"{stay}, or try another plan: this one does not cover its running cost."
        bold, cautious = (stress.at(name, 1) for name in ("bold", "cautious"))
        if bold["loss_chance"] <= TOLERABLE_RISK:
            even = stress.break_even["bold"]
            proviso = f", if you trust the network to be at least {even:.0%} as strong as assumed" if even else ""
            advice = f"Adopt the plan: it gains {words.percent(bold['gain'])} over one price{proviso}."
            return " ".join(filter(None, (advice, self.overpayment(terms))))
        risk = f"in the stress test this one loses to one price with a chance of {words.percent(bold['loss_chance'])}"
        if cautious["loss_chance"] <= TOLERABLE_RISK and cautious["profit"] - terms.running_cost > fallback.profit:
            return (
                f"Adopt the cautious plan, which earns {money(cautious['profit'])}: {risk}. "
                "The other figures here are for the bold plan."
            )
        return f"{stay}, until the ties are better known: {risk}."


def make_case(plan: Plan, uniform: Plan) -> Case:
    market = plan.market
    today = make_plan(market, Request("current")) if market.knows_today else None
    return Case(plan, uniform, waterfall(plan, uniform, today), Fairness(today or uniform, plan))
