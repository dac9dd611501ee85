"""Each reason for the verdict, at the figure where it turns."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core.business.case.verdict import Decision, Verdict, VerdictReason, decide
from core.business.settings import Uncertainty
from core.business.stress.must_hold import Conditions
from core.business.stress.stress import stress
from core.pricing.plans.planning import baseline

PASSES = Conditions(0.1, 0.1, needs_growth=False, needs_peers=False)
FAILS = Conditions(-0.1, 0.1, needs_growth=True, needs_peers=False)


def proposed(price, max_rise=0.5):
    """Today's profit is 2 × 100 × (50 − 10) = 8,000. Each unit of price costs each customer 0.5 of usage."""
    clients = pd.DataFrame({"id": ["a", "b"], "price": 50, "usage": 100, "mine": price})
    network = core.read(clients).with_roles({"price": "price", "usage": "usage", "proposed": "mine"})
    market = core.calibrate(network, cost=10, elasticity=0.25, peer_share=0)
    return core.price(market, "proposed", max_rise=max_rise, max_cut=0.5)


def stressed(plan):
    return stress(plan, baseline(plan.rulebook), Uncertainty(draws=2))


@pytest.fixture(scope="module")
def rise():
    """At 60 the profit is 2 × 95 × 50 = 9,500, which is 1,500 more."""
    return stressed(proposed(60))


def losing(risk, in_ten, conditions=PASSES, **changes):
    net = np.where(np.arange(10) < in_ten, -0.1, 0.1)
    return replace(risk, net=net, conditions=conditions, **changes)


def test_todays_prices_are_kept(rise):
    assert decide(stressed(rise.baseline)) == Decision(Verdict.KEEP, VerdictReason.IS_BASELINE)


def test_a_plan_that_gains_nothing_is_not_adopted(rise):
    assert decide(stressed(proposed(45))) == Decision(Verdict.KEEP, VerdictReason.NO_GAIN)
    assert decide(replace(rise, bold=replace(rise.bold, gain=0.0))).reason is VerdictReason.NO_GAIN


@pytest.mark.parametrize(
    ("running_cost", "reason"), [(1499.5, VerdictReason.SAFE), (1500.5, VerdictReason.RUNNING_COST)]
)
def test_the_gain_must_exceed_the_running_cost(rise, running_cost, reason):
    assert decide(replace(rise, bold=losing(rise.bold, 0), running_cost=running_cost)).reason is reason


def test_a_list_that_breaks_a_rule_is_not_adopted():
    assert decide(stressed(proposed(60, max_rise=0.1))) == Decision(Verdict.KEEP, VerdictReason.BREAKS_RULES)


@pytest.mark.parametrize(
    ("bold", "cautious", "loss_chance_if_measured", "verdict", "reason"),
    [
        ((2, PASSES), (0, PASSES), 0, Verdict.ADOPT, VerdictReason.SAFE),
        ((3, PASSES), (2, PASSES), 0, Verdict.CAUTIOUS, VerdictReason.SAFER),
        ((0, FAILS), (0, PASSES), 0, Verdict.CAUTIOUS, VerdictReason.SAFER),
        ((0, FAILS), (0, FAILS), 0, Verdict.PILOT, VerdictReason.UNPROVEN),
        ((3, PASSES), (3, PASSES), 0.2, Verdict.PILOT, VerdictReason.UNMEASURED),
        ((3, PASSES), (0, FAILS), None, Verdict.PILOT, VerdictReason.UNMEASURED),
        ((3, PASSES), (3, PASSES), 0.3, Verdict.KEEP, VerdictReason.DOUBTFUL_TIES),
    ],
)
def test_a_plan_must_gain_in_four_draws_of_five_and_pass_both_tests(
    rise, bold, cautious, loss_chance_if_measured, verdict, reason
):
    risks = {"bold": losing(rise.bold, *bold), "cautious": losing(rise.bold, *cautious)}
    assert decide(replace(rise, **risks, loss_chance_if_measured=loss_chance_if_measured)) == Decision(verdict, reason)


@pytest.mark.parametrize(("running_cost", "verdict"), [(49, Verdict.CAUTIOUS), (51, Verdict.PILOT)])
def test_the_cautious_plan_must_keep_half_of_the_net_gain(rise, running_cost, verdict):
    """At 55 the gain is 2 × 97.5 × 45 − 8,000 = 775, and 775 − 50 is half of 1,500 − 50."""
    risks = {"bold": losing(rise.bold, 3), "cautious": losing(rise.bold, 0, plan=proposed(55))}
    assert decide(replace(rise, **risks, loss_chance_if_measured=0, running_cost=running_cost)).verdict is verdict
