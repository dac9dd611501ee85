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
        return Deal(self.plan.profit - self.uniform.profit if findings.gain(self.plan, self.uniform) else 0.0, terms)

    def summary(self) -> str:
        before, money = self.fairness.before, self.plan.market.money
        return (
            f"Moving from {self.waterfall.start} to the plan “{self.plan.title}” changes profit by "
            f"{words.percent(findings.gain(self.plan, before), signed=True)}, "
            f"from {money(before.profit)} to {money(self.plan.profit)}."
        )

    def recommendation(self, stress: Stress, terms: Terms) -> str:
        single = f"Charge one price, {self.plan.market.money(self.uniform.prices[0])}"
        before = self.fairness.before
        if before.scheme == "current" and self.plan.profit - terms.running_cost <= before.profit:
            after = " after its running cost" if self.plan.profit > before.profit else ""
            return f"Keep today's prices, or try another plan: this one earns no more{after}."
        if self.plan.scheme == "uniform":
            return f"{single}, or choose another plan to see what the network is worth."
        if (deal := self.deal(terms)).net <= 0:
            return f"{single}: this plan {'does not cover its running cost' if deal.gain > 0 else 'earns no more'}."
        bold, cautious = (stress.at(name, 1) for name in ("bold", "cautious"))
        if bold["loss_chance"] <= TOLERABLE_RISK:
            even = stress.break_even["bold"]
            proviso = f", if you trust the network to be at least {even:.0%} as strong as assumed" if even else ""
            return f"Adopt the plan: it gains {words.percent(bold['gain'])} over one price{proviso}."
        if cautious["loss_chance"] <= TOLERABLE_RISK and cautious["profit"] - self.uniform.profit > terms.running_cost:
            return f"Adopt the cautious plan: it gains {words.percent(cautious['gain'])} over one price."
        return f"{single}, until the ties are better known: this plan is not safe under the doubts that you entered."


def make_case(plan: Plan, uniform: Plan) -> Case:
    market = plan.market
    # Without a fit or base demands in the same money, the table's prices and the model's are in different units.
    knows_today = market.today or (
        market.network.has("alpha", "price") and market.network.clients["price"].notna().all()
    )
    today = make_plan(market, Request("current")) if knows_today else None
    return Case(plan, uniform, waterfall(plan, uniform, today), Fairness(today or uniform, plan))
