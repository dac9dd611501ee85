"""What must be true for a plan to gain, in sentences with the user's figures."""

from dataclasses import dataclass

import numpy as np

from ...base import words
from ...base.hints import with_option
from ...markets.measured.measured_churn import measured_churn
from ...pricing.plans.plan import Plan
from ..stress.must_hold import HIGHEST_CHURN, BreakEvens

TITLE = "What must be true"


@dataclass(frozen=True)
class Premise:
    """One thing that a plan counts on.

    `text` says what it is, and what gain is left without it. It is `critical` if the gain is then gone.
    """

    topic: str
    text: str
    critical: bool = False


def premises(plan: Plan, break_evens: BreakEvens) -> list[Premise]:
    """Return the premises on growth and churn and, if there are ties, on the peer effect and what claims justify."""
    of_customers = [_growth_premise(plan, break_evens), _churn_premise(plan, break_evens)]
    if not plan.market.network.tie_count:
        return of_customers
    return [*of_customers, _peer_premise(plan, break_evens), _claims_premise(plan, break_evens)]


def _gain_or_loss(gain: float) -> str:
    if np.isnan(gain):
        return "the model gives no figure"
    if gain < 0:
        return f"the plan loses {words.percent(-gain, digits=2)}"
    return f"the plan gains {words.percent(gain, digits=2)}"


def _growth_premise(plan: Plan, break_evens: BreakEvens) -> Premise:
    growth = break_evens.growth
    no_growth = break_evens.conditions.no_growth

    def amount(units: float) -> str:
        size = f"{units:,.0f}" if units >= 10 else f"{units:.2g}"
        unit = plan.market.assumptions.unit or "units"
        return f"{size} more {unit.removesuffix('s') if size == '1' else unit}"

    text = "The plan has no cut that is to sell more"
    if growth.customers:
        text = f"The cuts are to bring {amount(growth.units)} from {words.count(growth.customers, 'customer')}"
    if not np.isnan(growth.share):
        text += f", {words.percent(growth.share, digits=0)} above today's usage"
    text += f". If nobody buys more, {_gain_or_loss(no_growth)}."
    if growth.needed is not None:
        text += f" To break even, the cuts must bring {amount(growth.needed)}."
    return Premise("Growth", text, no_growth < 0)


def _churn_premise(plan: Plan, break_evens: BreakEvens) -> Premise:
    assumptions = plan.market.assumptions
    if assumptions.churn is None:
        return Premise("Churn", with_option("No customer leaves over a rise, as churn is off", "--churn 10%"))
    assumed = words.percent(assumptions.churn_after_rise)
    start = f"You assume that {assumed}"
    if measured := measured_churn(assumptions):
        start = f"You measured that {assumed} ({measured.at_ten.span(percent=True)})"
    text = f"{start} leave after a rise of 10%, against {words.percent(assumptions.churn)} today."
    contracts = plan.market.network.contracts
    if contracts is not None and "churn" in contracts.columns:
        text += " A customer with a churn of its own starts from that, and responds as steeply."
    if break_evens.churn_break_even is None:
        return Premise("Churn", f"{text} The plan gains at any higher figure up to {HIGHEST_CHURN:.0%}.")
    if break_evens.churn_break_even <= assumptions.churn_after_rise:
        return Premise("Churn", f"{text} At that figure the plan gains nothing.", critical=True)
    return Premise("Churn", f"{text} The gain is gone if it is {words.percent(break_evens.churn_break_even)}.")


def _peer_premise(plan: Plan, break_evens: BreakEvens) -> Premise:
    market = plan.market
    if not market.peer_share:
        return Premise("Peer effect", "The plan does not count on any: its peer share is 0.")
    source = "You measured" if market.measured.peer_share else "You assume"
    text = (
        f"{source} that customers pay {words.percent(market.peer_share)} of their price because their suppliers are "
        f"protected too. With no such effect, {_gain_or_loss(break_evens.conditions.no_peers)}."
    )
    return Premise("Peer effect", text, break_evens.conditions.no_peers < 0)


def _claims_premise(plan: Plan, break_evens: BreakEvens) -> Premise:
    justified = break_evens.justified_peer_share
    if justified is None:
        return Premise("Claims", "No customer depends on another, so avoided claims justify no peer share.")
    share = words.percent(justified)
    text = f"The insurance claims that protected suppliers prevent would justify a peer share of {share}."
    if plan.market.peer_share > 2 * justified > 0:
        text += f" Yours is {plan.market.peer_share / justified:,.0f} times that."
    return Premise("Claims", f"{text} Claims are only part of the harm, so that is a low anchor.")
