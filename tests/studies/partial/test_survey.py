from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse

import core
from core.base.limits import HOSTED
from core.markets.rules.rules import NO_RULES
from core.networks.rewiring import rewire
from core.output.charts.printing.page import render
from core.output.charts.survey import survey_chart
from core.studies.partial.beliefs import TrueMarket
from core.studies.partial.design import SHARES, SurveyDesign
from core.studies.partial.findings import findings
from core.studies.partial.survey import run_survey
from core.workspace.examples.examples import example_network
from tests.support.filling import as_shares, dense_likely, hub_network, with_guard
from tests.support.reference import dense_prices, seeds, star, usage

RULES = {"max_rise": 0.1, "max_cut": 0.2, "headroom": 0.5, "customers_only": True}


@pytest.mark.parametrize(("size", "seed"), [(9, 0), (70, 1)])
def test_the_shares_captured_are_the_dense_formulas(size, seed):
    network = hub_network(seed, size, silent=0.1)
    market = core.build_market(network, load=0.7)
    rows = as_shares(network.ties.toarray().T)
    _, best, blind = dense_prices(market.strength * rows)

    def captured(prices):
        return ((prices - 0.5) @ usage(market, prices) - blind) / (best - blind)

    def both_ways(answered):
        known = market.strength * rows * answered[:, None]
        filled = with_guard(known, market.strength * dense_likely(rows, answered, ~answered), 2)
        return [captured(dense_prices(effect)[0]) for effect in (known, filled)]

    places = [np.argsort(np.random.default_rng([5, draw]).permutation(size)) for draw in (1, 2, 3)]
    expected = np.array([[both_ways(place < max(1, round(share * size))) for share in SHARES] for place in places])
    rng = np.random.default_rng([5, 0])
    rewired = [market.strength * as_shares(rewire(network.ties, rng).toarray().T) for _ in range(20)]

    survey = core.survey(market, draws=3, seed=5)
    table = survey.table()
    assert table[["as_given", "filled_in"]].to_numpy() == pytest.approx(expected.mean(axis=0), abs=1e-7)
    assert table[["as_given_low", "filled_in_low"]].to_numpy() == pytest.approx(expected.min(axis=0), abs=1e-7)
    assert table[["as_given_high", "filled_in_high"]].to_numpy() == pytest.approx(expected.max(axis=0), abs=1e-7)
    assert survey.counts_only == pytest.approx(captured(np.mean([dense_prices(g)[0] for g in rewired], axis=0)))
    assert (survey.gain, survey.worth) == pytest.approx((best / blind - 1, best - blind))


@settings(max_examples=12)
@given(seeds)
def test_no_plan_captures_more_than_a_proven_best_one(seed):
    rng = np.random.default_rng(seed)
    network = hub_network(seed, 20, silent=0.1)
    book = network.with_clients(price=rng.uniform(20, 40, 20), usage=rng.uniform(5, 50, 20))
    plan = [
        lambda: core.price(core.build_market(network, load=0.8)),
        lambda: core.price(core.build_market(network, load=0.8, mu=0.2), floor=0.5, cap=1.5),
        lambda: core.price(core.calibrate(book, cost=10), **RULES),
        lambda: core.price(core.calibrate(book, cost=10, elasticity=0.6), keep=1.0, **RULES),
    ][seed % 4]()
    assert plan.method.startswith("exact optimum")
    truth = TrueMarket.of(plan.rulebook)
    answered = rng.random(20) < rng.random()
    assert max(truth.as_given(answered), truth.filled_in(answered)) <= 1 + 1e-5
    everybody = np.ones(20, bool)
    assert (truth.as_given(everybody), truth.filled_in(everybody)) == pytest.approx((1, 1), abs=1e-5)
    assert (truth.as_given(~everybody), truth.filled_in(~everybody)) == pytest.approx((0, 0), abs=1e-5)


@pytest.mark.parametrize("seed", [0, 1])
def test_on_networks_with_hubs_filling_in_beats_the_ties_as_given_at_every_share(seed):
    survey = core.survey(core.generate("attachment", 500, seed=seed), draws=8)
    table = survey.table()
    assert (table["filled_in"] > table["as_given"]).all()
    for way in ("as_given", "filled_in"):
        answers = survey.answers_needed(way)
        assert np.interp(answers - 1, table["answers"], table[way]) < 0.8
        assert np.interp(answers, table["answers"], table[way]) >= 0.8
    assert findings(survey)[1].title == f"Four fifths of it takes about {survey.answers_needed('filled_in')} answers"


def test_a_book_asks_only_customers_and_answers_in_money():
    plan = core.price(core.calibrate(example_network("vendor-book"), cost=18), **RULES)
    survey = core.survey(plan, draws=1)
    assert [point.answers for point in survey.points] == [7, 14, 36, 72, 108, 130]
    assert survey.truth.best_profit == plan.profit
    assert f"are worth {plan.market.money(0.8 * survey.worth)} a month" in findings(survey)[1].detail
    chart = survey_chart(survey)
    assert b"Extra profit a month" in render(chart, "svg")
    assert chart.layout.yaxis2.range == pytest.approx([survey.worth * end for end in chart.layout.yaxis.range])


def test_a_book_is_fitted_again_to_the_ties_that_are_known():
    network = example_network("vendor-book")
    answered = (np.arange(network.size) % 3 == 0) & ~network.outside
    known = replace(network, ties=sparse.csr_array(network.ties.toarray() * answered))
    known = known.with_clients(answered=1.0 * answered)
    best = core.price(core.calibrate(network, cost=18), **RULES)
    blind = core.price(core.calibrate(network, cost=18, peer_share=0), **RULES)
    plans = [core.price(core.calibrate(known, cost=18, fill_in=on), **RULES) for on in (False, True)]
    blind_profit, *profits = (best.rulebook.demand.outcome(plan.prices).profit for plan in (blind, *plans))
    truth = TrueMarket.of(best.rulebook)
    expected = (np.array(profits) - blind_profit) / (best.profit - blind_profit)
    assert [truth.as_given(answered), truth.filled_in(answered)] == pytest.approx(expected)


def test_the_truth_is_the_ties_as_loaded_even_if_the_market_is_filled_in():
    plain, filled = (core.survey(core.build_market(hub_network(0, 20), fill_in=on), draws=1) for on in (False, True))
    assert plain.points == filled.points


def test_where_the_network_adds_nothing_no_share_is_given():
    survey = core.survey(core.build_market(core.generate("star", 5), strength=0))
    assert (survey.gain, survey.counts_only, survey.points[0].filled_in.mean) == (0, None, None)
    assert "adds no profit" in survey.summary()
    assert "no effect" in findings(survey)[0].detail


def test_a_market_with_no_best_prices_is_refused():
    with pytest.raises(core.ModelError, match="no rule limits the profit"):
        core.survey(core.generate("star", 200))


def test_work_past_a_limit_is_refused_with_the_draws_that_fit():
    market, limits = core.build_market(star()), replace(HOSTED, drawn_clients=100)
    with pytest.raises(core.InputError, match="is 480, past the limit of 100") as refusal:
        run_survey(market, NO_RULES, SurveyDesign(20), limits)
    assert refusal.value.remedies[0].changes == {"survey_draws": 4}
    assert run_survey(market, NO_RULES, SurveyDesign(4), limits).draws == 4
