"""The verdict on a plan, and the rule that reaches it from the stress test."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from ...markets.measured.standing import Status
from ..renewals.breaches import breaks_a_rule
from ..stress.stress import Risk, Stress, is_tolerable

# A cautious plan that keeps less of the gain than this is not worth having in place of a measurement.
WORTH_KEEPING = 0.5


class Verdict(StrEnum):
    """What to do: adopt the plan, adopt the cautious plan, run a pilot first, or keep the baseline."""

    ADOPT = "adopt"
    CAUTIOUS = "cautious"
    PILOT = "pilot"
    KEEP = "keep"


class VerdictReason(Enum):
    """What decided the verdict."""

    IS_BASELINE = auto()
    NO_GAIN = auto()
    RUNNING_COST = auto()
    BREAKS_RULES = auto()
    RULED_OUT = auto()  # the user's data rule an assumption out
    SAFE = auto()  # it seldom loses, and does without growth and a peer effect
    SAFER = auto()  # only the cautious plan does
    UNMEASURED = auto()  # it loses too often, but would not with the assumptions measured
    UNPROVEN = auto()  # it seldom loses, but needs growth or a peer effect that no data show
    DOUBTFUL_TIES = auto()  # errors in the ties alone make it lose too often


@dataclass(frozen=True)
class Decision:
    """A verdict and the reason for it."""

    verdict: Verdict
    reason: VerdictReason


def decide(stress: Stress) -> Decision:
    """Return the verdict on the plan that the user chose (the bold plan), with its reason.

    A plan must beat the baseline after its running cost, as assumed and in four draws of five. It must also do without
    growth and without a peer effect, unless the user's data show that they exist: it then `passes`. No plan is adopted
    on an assumption that those data rule out.
    """
    plan = stress.bold.plan
    baseline = stress.baseline

    def net_gain(risk: Risk) -> float:
        return risk.plan.profit - stress.running_cost - baseline.profit

    if plan.is_same_as(baseline):
        return Decision(Verdict.KEEP, VerdictReason.IS_BASELINE)
    if stress.bold.gain <= 0:
        return Decision(Verdict.KEEP, VerdictReason.NO_GAIN)
    if net_gain(stress.bold) <= 0:
        return Decision(Verdict.KEEP, VerdictReason.RUNNING_COST)
    if plan.scheme_type.given and breaks_a_rule(plan):
        return Decision(Verdict.KEEP, VerdictReason.BREAKS_RULES)
    if any(each.status is Status.RULED_OUT for each in plan.market.standings):
        return Decision(Verdict.PILOT, VerdictReason.RULED_OUT)
    if is_tolerable(stress.bold.loss_chance) and stress.bold.passes:
        return Decision(Verdict.ADOPT, VerdictReason.SAFE)
    cautious = stress.cautious
    if (
        is_tolerable(cautious.loss_chance)
        and cautious.passes
        and net_gain(cautious) >= WORTH_KEEPING * net_gain(stress.bold)
    ):
        return Decision(Verdict.CAUTIOUS, VerdictReason.SAFER)
    if is_tolerable(stress.bold.loss_chance):
        return Decision(Verdict.PILOT, VerdictReason.UNPROVEN)
    if stress.loss_chance_if_measured is None or is_tolerable(stress.loss_chance_if_measured):
        return Decision(Verdict.PILOT, VerdictReason.UNMEASURED)
    return Decision(Verdict.KEEP, VerdictReason.DOUBTFUL_TIES)
