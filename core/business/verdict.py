"""What to do, as a value, and that in words."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from .. import words
from ..markets.baseline import Baseline
from .case import Case
from .insurer import Terms
from .stress import Stress

# Above this chance of a loss, a plan is not recommended as it stands.
TOLERABLE_RISK = 0.2


class Verdict(StrEnum):
    """Adopt the plan, adopt the cautious plan, or keep the baseline."""

    ADOPT = "adopt"
    CAUTIOUS = "cautious"
    KEEP = "keep"


class Ground(Enum):
    """What decided the verdict."""

    IS_BASELINE = auto()
    NO_GAIN = auto()
    RUNNING_COST = auto()
    RISKY = auto()
    SAFE = auto()


@dataclass(frozen=True)
class Decision:
    verdict: Verdict
    ground: Ground


def decide(case: Case, stress: Stress, terms: Terms) -> Decision:
    """A plan must beat the baseline after its running cost, and in most draws."""
    plan, baseline = case.plan, case.baseline
    if plan.kind is baseline.kind:
        return Decision(Verdict.KEEP, Ground.IS_BASELINE)
    if plan.gain_over(baseline) <= 0:
        return Decision(Verdict.KEEP, Ground.NO_GAIN)
    if plan.profit - terms.running_cost <= baseline.profit:
        return Decision(Verdict.KEEP, Ground.RUNNING_COST)
    bold, cautious = (stress.at(name, 1) for name in ("bold", "cautious"))
    if bold["loss_chance"] <= TOLERABLE_RISK:
        return Decision(Verdict.ADOPT, Ground.SAFE)
    safer = cautious["loss_chance"] <= TOLERABLE_RISK and cautious["profit"] - terms.running_cost > baseline.profit
    return Decision(Verdict.CAUTIOUS if safer else Verdict.KEEP, Ground.RISKY)


def recommendation(case: Case, stress: Stress, terms: Terms) -> str:
    """The decision in a sentence or two."""
    decision, money, baseline = decide(case, stress, terms), case.plan.market.money, case.plan.book.baseline
    stay = (
        "Keep today's prices"
        if baseline is Baseline.TODAY
        else f"Charge one price, {money(case.baseline.typical_price)}"
    )
    if decision.ground is Ground.SAFE:
        even, gain = stress.break_even["bold"], words.percent(case.plan.gain_over(case.baseline))
        proviso = f", if you trust the network to be at least {even:.0%} as strong as assumed" if even else ""
        return f"Adopt the plan: it gains {gain} {baseline.over}{proviso}."
    if decision.ground is not Ground.RISKY:
        return (
            stay
            + {
                Ground.IS_BASELINE: ", or choose another plan to see what the network is worth.",
                Ground.NO_GAIN: ", or try another plan: this one earns no more.",
                Ground.RUNNING_COST: ", or try another plan: this one does not cover its running cost.",
            }[decision.ground]
        )
    chance = words.percent(stress.at("bold", 1)["loss_chance"])
    risk = f"in the stress test this one loses to {baseline.called} with a chance of {chance}"
    if decision.verdict is Verdict.CAUTIOUS:
        return f"Adopt the cautious plan, which earns {money(stress.cautious.profit)}: {risk}."
    return f"{stay}, until the ties are better known: {risk}."
