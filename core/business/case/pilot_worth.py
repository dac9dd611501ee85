"""Whether a pilot can settle the doubt about a plan, and whether that is worth its cost."""

from dataclasses import dataclass

import numpy as np

from ...base import words
from ...base.hints import join_messages, with_option
from ...networks.network import PERIODS
from ..answer.figures import in_money
from ..estimation.churn.offer_pilot import OfferPilot
from ..estimation.usage.pilot import Pilot
from ..settings import PILOTS
from ..stress.doubts import Doubt
from ..stress.draws import LOSS
from ..stress.stress import Stress
from .verdict import Verdict, VerdictReason, decide


@dataclass(frozen=True)
class PilotWorth:
    """A pilot beside the decision that it is to inform.

    Attributes:
        doubt: The assumption that matters most.
        measures_doubt: Whether the pilot is of the kind that measures it.
        settles: Whether it should also be precise enough.
        at_stake: The most that knowing the truth could save in a year, in choosing between the plan and today's prices.
    """

    doubt: Doubt
    measures_doubt: bool
    settles: bool
    at_stake: float
    cost: float

    @property
    def costs_too_much(self) -> bool:
        """Whether the pilot costs more than it could tell."""
        return self.cost > self.at_stake


def open_doubt(stress: Stress) -> Doubt | None:
    """Return the doubt that stands between the chosen plan and its adoption, if a pilot could settle one."""
    decision = decide(stress)
    is_open = decision.verdict in (Verdict.PILOT, Verdict.CAUTIOUS) and decision.reason is not VerdictReason.RULED_OUT
    return stress.doubt if is_open else None


def pilot_worth(pilot: Pilot | OfferPilot, stress: Stress) -> PilotWorth | None:
    """Set a pilot against the plan's doubt. None for a plan that gains nothing, or whose assumptions are ruled out."""
    decision = decide(stress)
    doubt = stress.doubt
    if doubt is None or decision.verdict is Verdict.KEEP or decision.reason is VerdictReason.RULED_OUT:
        return None
    measures_doubt = isinstance(pilot, OfferPilot) == (doubt is Doubt.CHURN)
    settles = measures_doubt and _is_precise_enough(pilot, doubt)
    return PilotWorth(doubt, measures_doubt, settles, _at_stake(stress), pilot.expected_cost)


def _at_stake(stress: Stress) -> float:
    """Return a bound on the value of perfect information, for a year.

    Without it one can keep today's prices and forgo the gain, or adopt the plan and risk the loss. Knowing saves no
    more than the smaller. The loss is the worst with one assumption wrong, or if that is more, the losing draws' mean.
    """
    baseline = stress.baseline
    net = stress.bold.net
    losses = [0.0, *(-gain for gain in stress.if_wrong.values())]
    if (net < LOSS).any():
        losses.append(-float(net[net < LOSS].mean()))
    gain = stress.bold.plan.profit - stress.running_cost - baseline.profit
    return min(gain, max(losses) * abs(baseline.profit)) * PERIODS[baseline.market.period or "month"]


def _is_precise_enough(pilot: Pilot | OfferPilot, doubt: Doubt) -> bool:
    """Return whether the pilot should tell the assumed effect from none."""
    if isinstance(pilot, OfferPilot):
        return pilot.informative
    if doubt is Doubt.PEERS:
        return (pilot.precision.peer_share or np.inf) < pilot.rulebook.market.peer_share
    return pilot.learns_elasticity


def in_words(worth: PilotWorth, stress: Stress) -> str:
    """Say whether the pilot settles the doubt, and whether it costs more than it could tell."""
    sentences = [_cost_sentence(worth, stress)]
    if open_doubt(stress) is None:
        return f"The business case adopts the plan without a pilot. {sentences[0]}"
    doubt = f"The main doubt is {worth.doubt}"
    if not worth.measures_doubt:
        other = f"{doubt}, which this pilot does not measure. Choose {words.quoted(PILOTS[worth.doubt.pilot])}"
        return with_option(other, f"--measure {worth.doubt.pilot}")
    if not worth.settles:
        wasted = ", so it costs more than it could tell" if worth.cost > 0 else ""
        return f"{doubt}. This pilot is too imprecise to settle it{wasted}."
    if worth.doubt is Doubt.GROWTH:
        sentences.append(
            "For the verdict to count on growth, also give each customer's ceiling, such as its headcount."
        )
    return join_messages([f"{doubt}, and this pilot should settle it.", *sentences])


def _cost_sentence(worth: PilotWorth, stress: Stress) -> str:
    plan = stress.bold.plan
    if not worth.at_stake:
        tried = "plan loses in none of the cases tried"
        return f"This one costs more than it could tell: the {tried}." if worth.costs_too_much else f"The {tried}."
    stake = (
        f"In choosing between the plan and today's prices, knowing could save at most {in_money(plan, worth.at_stake)}"
    )
    if worth.costs_too_much:
        return f"At {in_money(plan, worth.cost)}, it costs more than it could tell. {stake} in a year."
    return f"{stake} in a year, which is more than the pilot costs."
