"""The running cost uses up some of the room for clients to leave."""

import numpy as np
import pytest

import core
from core.business.case.exposure import exposure
from core.pricing.plans.planning import baseline
from tests.support.books import book_network


@pytest.fixture(scope="module")
def plan():
    market = core.calibrate(book_network(np.random.default_rng(0), 60, 1.0), cost=10)
    return core.price(market, max_rise=0.08, max_cut=0.3)


def test_nobody_can_leave_when_the_running_cost_takes_nearly_the_whole_gain(plan):
    today = baseline(plan.rulebook)
    gain = plan.profit - today.profit
    assert exposure(plan, today).typical > 0

    exposed = exposure(plan, today, running_cost=gain * (1 - 1e-6))
    assert (exposed.largest, exposed.typical) == (0, 0)


def test_a_plan_that_does_not_cover_its_running_cost_is_not_ahead_to_begin_with(plan):
    today = baseline(plan.rulebook)
    gain = plan.profit - today.profit
    exposed = exposure(plan, today, running_cost=gain * 1.01)
    assert (exposed.largest, exposed.typical, exposed.costliest) == (None, None, "")
    assert exposed.clients == exposure(plan, today).clients
