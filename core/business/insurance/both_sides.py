"""What the vendor and the insurer each gain from a deal, for the verdict."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from ...base import words
from ...base.errors import SpilloverError
from ...pricing.plans.plan import Plan
from ..answer.figures import in_money
from ..answer.parts import network_worth
from ..case.case import Case
from ..case.deal import Deal
from ..case.verdict import Verdict, decide
from ..settings import DealTerms, InsuranceAssumptions
from ..stress.stress import Stress
from .sentences import outweighed
from .within_ties import claims_saved


@dataclass(frozen=True)
class BothSides:
    """Each side's gain over the baseline under one plan, with the deal.

    `vendor` is for the prices' period, after the running cost and the payment. The insurer's `transfer` and `saving`
    in claims are for a year, which has so many `periods`. `saving` is None where claims cannot be given in money.
    """

    plan: Plan
    deal: Deal
    vendor: float
    periods: int
    transfer: float
    saving: float | None

    @property
    def insurer(self) -> float | None:
        """The insurer's gain in a year: its payment, and the claims that it saves."""
        return None if self.saving is None else self.transfer + self.saving


def both_sides(case: Case, plan: Plan, terms: DealTerms, assumptions: InsuranceAssumptions) -> BothSides:
    """Return each side's gain under a plan, which is the case's own or its cautious one."""
    baseline = case.baseline
    deal = Deal(network_worth(plan, baseline, case.without_ties), terms)
    payment = deal.insurer if deal.possible else 0.0
    periods = replace(assumptions, period=assumptions.period or plan.market.period or None).periods
    saving = None
    if plan.market.in_own_money:
        with suppress(SpilloverError):  # the Insurer page and the report's notes say why
            saving = claims_saved(plan, baseline, assumptions)
    vendor = plan.profit - baseline.profit - terms.running_cost - payment
    return BothSides(plan, deal, vendor, periods, payment * periods, saving)


def beside_verdict(case: Case, stress: Stress, terms: DealTerms, assumptions: InsuranceAssumptions) -> list[str]:
    """Say what each side gains under the chosen plan, and first under the cautious one if that is the verdict."""
    if not terms.share or not case.plan.market.network.tie_count or case.plan.is_same_as(case.baseline):
        return []
    plans = {"With the deal": case.plan}
    if decide(stress).verdict is Verdict.CAUTIOUS:
        plans = {"With the deal and the cautious plan": stress.cautious.plan, "With the plan that you chose": case.plan}
    return [
        _in_words(start, both_sides(case, plan, terms, assumptions), case.baseline) for start, plan in plans.items()
    ]


def _in_words(start: str, sides: BothSides, baseline: Plan) -> str:
    market = sides.plan.market
    money = partial(in_money, sides.plan)
    saving = sides.saving
    claims = ""
    if saving:
        claims = f"expected claims {'fall' if saving > 0 else 'rise'} by {money(abs(saving))}"
    if not sides.deal.possible:
        why = sides.deal.summary(money, words.per(market.period)).removeprefix("There is no deal: ")
        return f"{start}, nothing is paid: {why}" + (f" The insurer's {claims} a year." if claims else "")
    share = f" ({words.percent(sides.vendor / abs(baseline.profit), signed=True)})" if baseline.profit else ""
    verb = "gain" if sides.vendor >= 0 else "lose"
    if not market.in_own_money:
        amounts = f"{money(abs(sides.vendor))}{share} and the insurer is paid {money(sides.deal.insurer)}"
        return f"{start}, you {verb} {amounts}, in the model's own units."
    when = " once all have renewed" if sides.plan.rulebook.timetable else ""
    vendor = f"{start}, you {verb} {money(abs(sides.vendor) * sides.periods)} a year{share}{when}."
    paid = f"is paid {money(sides.transfer)}"
    if saving is None or sides.insurer is None:
        return f"{vendor} The insurer {paid} a year. Its claims cannot be worked out with these settings."
    if not saving:
        return f"{vendor} The insurer {paid} a year, and its claims stay as they are."
    if sides.insurer < 0:
        return f"{vendor} The insurer {paid}, and its {claims}. {outweighed(sides.transfer, saving, money)}"
    return f"{vendor} The insurer gains {money(sides.insurer)}: it {paid}, and its {claims}."
