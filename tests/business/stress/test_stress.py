"""The draws, the map, the cautious plan and the verdict."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import minimize

import core
from core.base import words
from core.business.case import sentences
from core.business.case.case import make_case
from core.business.case.deal import Deal
from core.business.case.verdict import VerdictReason, decide
from core.business.settings import DealTerms, Uncertainty
from core.business.stress.cautious import in_bad_draws
from core.business.stress.stress import band, stress
from core.business.stress.uncertainty import perturbed_ties, possible_markets
from core.markets.assumptions import Assumptions
from core.markets.market import build_market
from core.pricing.plans.planning import baseline
from core.workspace.examples.examples import EXAMPLES
from tests.support.books import random_book
from tests.support.reference import profit, seeds, star

SURE_TIES = {"missing": 0, "unlisted": 0, "noise": 0}
CERTAIN = Uncertainty(0, 0, draws=2, **SURE_TIES)
NETWORK = EXAMPLES["supply-chain-today"].build()


def stressed(plan, uncertainty=CERTAIN, running_cost=0.0):
    return stress(plan, baseline(plan.rulebook), uncertainty, running_cost)


def refitted(elasticity=1.0, strength=1.0, network=NETWORK):
    return core.calibrate(network, cost=18, elasticity=1.2 * elasticity, peer_share=0.2 * strength)


def with_room(network):
    """Return the network with a column of ceilings that never bind. It shows that customers can grow."""
    return network.with_clients(most=1000 * network.figure("usage")).with_roles({"ceiling": "most"})


def measured(network):
    """Return a market with a measured peer share whose interval is well above 0."""
    measurements = {"measured_elasticity": 1.2, "measured_elasticity_error": 0.05, "measured_correlation": 0.0}
    measurements |= {"measured_peer_share": 0.2, "measured_peer_share_error": 0.02}
    return build_market(network, Assumptions(calibrate=True, cost=18, **measurements))


def gain_in(market, prices, running_cost=0):
    return (profit(market, prices) - running_cost) / profit(market, market.fit.prices) - 1


def test_each_draw_is_the_market_refitted_at_another_elasticity_and_peer_share():
    plan, uncertainty = core.price(refitted()), Uncertainty(0.3, 0.8, draws=25, seed=4, **SURE_TIES)
    truths, risk = (
        list(possible_markets(plan.rulebook, uncertainty, 25)),
        stressed(plan, uncertainty, 20_000).bold,
    )
    for factors, error in (([t.elasticity for t in truths], 0.3), ([t.strength for t in truths], 0.8)):
        assert np.histogram(factors, 25, (1 - error, 1 + error))[0].tolist() == [1] * 25
    markets = [refitted(truth.elasticity, truth.strength) for truth in truths]
    gains, net = (np.array([gain_in(market, plan.prices, cost) for market in markets]) for cost in (0, 20_000))
    assert band(risk.gains) == pytest.approx(np.quantile(gains, [0.1, 0.9]))
    assert (gains < 0).mean() < (net < 0).mean() == risk.loss_chance
    assert in_bad_draws(risk.gains) == pytest.approx(np.sort(gains)[:5].mean())


def test_the_map_is_the_gain_in_each_refitted_market_and_its_worst_corner_is_said():
    plan = core.price(refitted(), max_rise=0.1)
    tested = stressed(plan, running_cost=5000)
    expected = [
        [gain_in(refitted(e, s), plan.prices, 5000) for s in np.linspace(0, 2, 9)] for e in np.linspace(0.5, 1.5, 5)
    ]
    assert tested.bold.map == pytest.approx(np.array(expected))
    assert tested.overview().loc[0, ["gain_at_zero", "loss_chance_overall"]].tolist() == pytest.approx(
        [gain_in(refitted(1, 0), plan.prices), np.mean(np.array(expected) < 0)]
    )
    assert (
        f"becomes −{-100 * np.min(expected):.2f}% if the elasticity is really 1.8 and the peer share 0%"
        in sentences.worst_corner(tested)
    )
    assert gain_in(refitted(1, tested.bold.break_even), plan.prices, 5000) == pytest.approx(0, abs=1e-8)


def test_without_a_fit_demand_turns_around_the_baselines_usage():
    market = core.build_market(star())
    plan, single = core.price(market), core.price(market, "uniform")
    true = core.build_market(star(), beta=2 / 1.5, alpha=2 - 2 * (2 - 2 / 1.5) * single.usage)
    assert profit(true, single.prices) == pytest.approx(single.profit)
    assert stressed(plan).bold.map[-1, 4] == pytest.approx(profit(true, plan.prices) / single.profit - 1)


def test_perturbed_ties_lose_gain_and_vary_as_asked():
    ties, rng = core.generate("random", 5000, links=4).ties, np.random.default_rng(0)
    drawn = perturbed_ties(ties, Uncertainty(missing=0.3, unlisted=0.2, noise=0.5), rng)
    kept = drawn.multiply(ties > 0).tocsr()
    assert (kept.nnz / ties.nnz, (drawn.nnz - kept.nnz) / ties.nnz) == pytest.approx((0.7, 0.2), abs=0.01)
    assert (kept.data.mean(), np.log(kept.data).std()) == pytest.approx((1, 0.5), abs=0.015)


def test_draws_are_left_out_only_where_usage_has_no_equilibrium():
    uncertainty = Uncertainty(0, 1, draws=16, **SURE_TIES)
    hub, ring = (
        stressed(core.price(core.build_market(n, load=0.8)), uncertainty)
        for n in (star(), nx.cycle_graph(4, nx.DiGraph))
    )
    assert not np.isnan(hub.bold.gains).any()
    assert np.isnan(ring.bold.gains).sum() == 6  # strengths from 1.25 to 2
    assert "In 6 of 16 draws" in " ".join(sentences.draws(ring))


@settings(max_examples=8)
@given(seeds)
def test_the_cautious_plan_obeys_the_rules_and_does_no_worse_in_the_bad_draws(seed):
    book = random_book(seed, 12)
    tested = stressed(book.price(), Uncertainty(draws=10))
    assert book.obeys(tested.cautious.plan.prices)
    assert tested.cautious.gain == pytest.approx(
        book.profit(tested.cautious.plan.prices) / book.profit(book.market.fit.prices) - 1, abs=1e-8
    )
    assert not tested.bold.passes or in_bad_draws(tested.cautious.gains) >= in_bad_draws(tested.bold.gains)


def test_the_cautious_plan_comes_close_to_a_generic_optimiser_of_the_bad_draws():
    network = star().with_clients(price=[50.0, 45, 52, 60], usage=[80.0, 200, 150, 100])
    uncertainty = Uncertainty(draws=20, **SURE_TIES)
    network = with_room(network)
    plan = core.price(refitted(network=network))
    markets = [refitted(t.elasticity, t.strength, network) for t in possible_markets(plan.rulebook, uncertainty, 20)]
    tested = stressed(plan, uncertainty)

    def bad(prices):
        return np.sort([gain_in(market, prices) for market in markets])[:4].mean()

    best = -minimize(
        lambda prices: -bad(prices), tested.cautious.plan.prices, method="Nelder-Mead", options={"maxfev": 250}
    ).fun
    assert bad(tested.cautious.plan.prices) - bad(plan.prices) > 0.9 * (best - bad(plan.prices)) > 0


@pytest.mark.parametrize(
    ("plan", "uncertainty", "running_cost", "verdict", "reason"),
    [
        ({"market": measured(with_room(NETWORK))}, {}, 0, "adopt", VerdictReason.SAFE),
        ({"market": measured(NETWORK)}, {}, 0, "pilot", VerdictReason.UNPROVEN),
        ({}, {"peer_share_error": 0.7}, 10_000, "cautious", VerdictReason.SAFER),
        ({}, {}, 0, "pilot", VerdictReason.UNMEASURED),
        ({}, {"missing": 1, "unlisted": 0}, 0, "keep", VerdictReason.DOUBTFUL_TIES),
        ({}, {}, 1e6, "keep", VerdictReason.RUNNING_COST),
        ({"scheme": "uniform"}, {}, 0, "keep", VerdictReason.NO_GAIN),
        ({"scheme": "current"}, {}, 0, "keep", VerdictReason.IS_BASELINE),
    ],
)
def test_the_verdict_follows_the_figures(plan, uncertainty, running_cost, verdict, reason):
    chosen = core.price(**{"market": refitted(network=with_room(NETWORK))} | plan)
    tested = stressed(chosen, Uncertainty(**uncertainty), running_cost)
    assert (decide(tested).verdict, decide(tested).reason) == (verdict, reason)
    adopted = {"adopt": tested.bold, "cautious": tested.cautious}.get(verdict)
    assert adopted is None or np.mean(adopted.net < 0) <= 0.2
    title = {
        "adopt": "Adopt the plan",
        "cautious": "Adopt the cautious",
        "pilot": "Run a pilot",
        "keep": "Keep today's",
    }
    assert sentences.recommendation(tested).startswith(title[verdict])


def test_with_a_running_cost_the_verdict_and_the_band_say_what_is_left():
    plan = core.price(refitted())
    cost = 0.5 * (plan.profit - baseline(plan.rulebook).profit)
    tested, left = stressed(plan, CERTAIN, cost), gain_in(plan.market, plan.prices, cost)
    assert f"({words.percent(left)} after the running cost)" in sentences.reason(tested)
    assert f"after the running cost is {words.percent(left, signed=True)}," in sentences.draws(tested)[0]


def test_the_vendor_is_told_its_gain_after_paying_the_insurer():
    plan = core.price(refitted())
    case = make_case(plan, baseline(plan.rulebook))
    paid = 100 + 0.4 * (case.network_worth - 100)
    left = words.percent(gain_in(plan.market, plan.prices, paid), signed=True)
    assert f"({left}) over today" in sentences.sharing(case, Deal(case.network_worth, DealTerms(100, 0.4)))[1]
