"""What must be true, and the draws in which customers leave."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import core
from core.business.case import sentences
from core.business.case.premises import premises
from core.business.case.verdict import Verdict, decide
from core.business.insurance.anchor import justified_peer_share
from core.business.settings import InsuranceAssumptions, Uncertainty
from core.business.stress.draws import draw
from core.business.stress.must_hold import must_hold
from core.business.stress.stress import stress
from core.business.stress.uncertainty import possible_markets
from core.pricing.plans.planning import baseline
from core.workspace.examples.examples import EXAMPLES
from tests.business.stress.test_stress import measured, with_room
from tests.support.churning import churning_book
from tests.support.reference import seeds

SURE = {"elasticity_error": 0, "peer_share_error": 0, "missing": 0, "unlisted": 0, "noise": 0}


def gain(book, prices):
    return book.profit(prices) / book.profit(book.today) - 1


def break_evens_for(plan):
    return must_hold(plan, baseline(plan.rulebook), None)


@settings(max_examples=15)
@given(seeds)
def test_the_two_tests_value_the_same_prices_in_other_markets(seed):
    book = churning_book(seed)
    plan = book.price()
    conditions = break_evens_for(plan).conditions
    assert conditions.no_growth == pytest.approx(gain(replace(book, headroom=0), plan.prices), abs=1e-8)
    assert conditions.no_peers == pytest.approx(gain(replace(book, peer_share=0), plan.prices), abs=1e-8)


def test_the_gain_is_gone_at_the_break_even_churn_and_not_before():
    book = churning_book(1, 20, churn=0.1, churn_at_ten=0.13, peer_share=0.02)
    plan = book.price()
    break_even = break_evens_for(plan).churn_break_even
    assert gain(replace(book, churn_at_ten=break_even), plan.prices) == pytest.approx(0, abs=1e-5)
    assert all(
        gain(replace(book, churn_at_ten=less), plan.prices) > 0 for less in np.linspace(0.13, break_even - 0.002, 9)
    )


def test_the_justified_peer_share_worked_by_hand():
    clients = pd.DataFrame({"id": list("abcd"), "price": [10, 20, 30, 40], "usage": 100})
    network = core.read(pd.DataFrame({"source": ["a", "a", "outsider"], "target": ["b", "c", "d"]}), clients)
    cover = InsuranceAssumptions(frequency=0.05, third_party=0.4, prevented=0.2, mean_claim=60_000)
    assert justified_peer_share(network, cover) == pytest.approx(0.4 * 0.05 * 60_000 * 0.25 / (12 * 2500))
    assert justified_peer_share(replace(network, ties=0 * network.ties), cover) is None


def test_the_mean_of_simulated_departures_is_the_expected_gain():
    book = churning_book(4, 60)
    plan = book.price()
    uncertainty = Uncertainty(**SURE)
    [drawn] = draw(baseline(plan.rulebook), [plan.prices], uncertainty, 400)
    expected = []
    for truth in possible_markets(plan.rulebook, uncertainty, 400):
        true = replace(book)
        true.slope = truth.churn_slope
        expected.append(true.profit(plan.prices) - true.profit(book.today))
    luck = drawn.extra - np.array(expected)[:, None]
    error = luck.std() / np.sqrt(luck.size)
    assert abs(luck.mean()) < 3 * error < 0.05 * np.mean(expected)


def test_draws_vary_churn_between_half_and_double_and_cut_the_headroom():
    book = churning_book(4, headroom=0.5)
    truths = list(possible_markets(book.price().rulebook, Uncertainty(growth_error=0.6), 10))
    powers = np.log2([truth.churn_slope / book.slope for truth in truths])
    assert np.histogram(powers, 10, (-1, 1))[0].tolist() == [1] * 10
    assert np.histogram([truth.headroom for truth in truths], 10, (0.2, 0.5))[0].tolist() == [1] * 10


def test_a_plan_that_needs_growth_is_adopted_only_with_a_column_of_ceilings():
    network = EXAMPLES["supply-chain-today"].build()
    plans = [core.price(measured(each)) for each in (network, with_room(network))]
    unknown, known = (stress(plan, baseline(plan.rulebook), Uncertainty()) for plan in plans)
    assert decide(known).verdict is Verdict.ADOPT
    assert decide(unknown).verdict is Verdict.PILOT
    assert "if no customer buys more" in sentences.reason(unknown)
    growth = premises(plans[0], break_evens_for(plans[0]))[0]
    assert growth.critical and "To break even, the cuts must bring" in growth.text


@settings(max_examples=8)
@given(seeds)
def test_what_is_adopted_passes_both_tests(seed):
    book = churning_book(seed, 25)
    plan = book.price()
    tested = stress(plan, baseline(plan.rulebook), Uncertainty(draws=6))
    adopted = {Verdict.ADOPT: tested.bold, Verdict.CAUTIOUS: tested.cautious}.get(decide(tested).verdict)
    for other in (replace(book, headroom=0), replace(book, peer_share=0)) if adopted else ():
        assert gain(other, adopted.plan.prices) >= -1e-8
    assert book.obeys(tested.cautious.plan.prices)


def test_the_report_says_what_must_be_true_before_any_chart():
    page = core.report(churning_book(3, 20).price(), draws=4)
    assert 0 < page.index("What must be true") < page.index("What if we are wrong")
