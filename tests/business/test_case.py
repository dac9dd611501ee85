import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.business.case import make_case
from core.business.fairness import gini, lorenz
from core.business.insurer import Deal, Terms
from core.business.stress import stress
from core.business.uncertainty import Uncertainty, perturbed_ties
from core.business.verdict import recommendation
from core.pricing.planning import baseline
from core.sources.examples import EXAMPLES
from tests.books import random_book
from tests.markets.test_calibration import with_figures
from tests.reference import profit, random_market, seeds, star, usage
from tests.servers import ROOT

CERTAIN = Uncertainty(0, 0, 0, 0, draws=2)
markets = st.one_of(
    seeds.map(lambda seed: random_market(seed, alpha=(0.2, 3))),
    seeds.map(lambda seed: core.calibrate(with_figures(seed, 9), cost=15)).filter(lambda market: market.load < 0.9),
)
schemes = st.sampled_from(["uniform", "blind", "two-price", "tiers", "individual"])


def case_of(plan):
    return make_case(plan, baseline(plan.book))


@pytest.mark.slow
@given(markets, schemes, st.booleans())
def test_the_waterfall_sums_to_the_plans_gain(market, scheme, capped):
    limits = {"cap": 0.6 * market.alpha.max()} if capped else {}
    plan, uniform = core.price(market, scheme, **limits), core.price(market, "uniform", **limits)
    waterfall = case_of(plan).waterfall
    assert waterfall.gain == pytest.approx(
        plan.profit - profit(market, market.today.prices if market.today else uniform.prices), abs=1e-8
    )
    own_demand = market.alpha + (market.effect @ market.today.usage if market.today else 0)
    without_ties = np.minimum((own_demand + market.cost) / 2, limits.get("cap", np.inf))
    assert dict(waterfall.steps)["Knowing the network"] == pytest.approx(
        core.price(market, **limits).profit - profit(market, without_ties), abs=1e-8
    )


@settings(max_examples=10)
@given(seeds)
def test_the_case_obeys_the_rules_at_any_load(seed):
    book = random_book(seed)
    plan = book.price()
    case, tested = case_of(plan), stress(plan, baseline(plan.book), CERTAIN)
    assert book.obeys(case.without_ties.prices) and book.obeys(tested.cautious.prices)
    assert tested.at("bold", 1)["gain"] == pytest.approx(
        plan.profit / book.profit(book.market.today.prices) - 1, abs=1e-9
    )
    assert tested.at("cautious", 1)["profit"] == pytest.approx(book.profit(tested.cautious.prices))
    assert case.fairness.by_group(None)["clients"][0] == (book.market.today.usage > 0).sum()


@pytest.mark.parametrize(
    ("gain", "terms", "insurer", "vendor", "break_even", "words"),
    [
        (100, Terms(20, 0.25, 0), 20, 60, 0, "the insurer gets 20.0 and you keep 60.0."),
        (100, Terms(20, 0.25, 20), 20, 60, 0.25, "covers its shortfall"),
        (100, Terms(20, 0.25, 40), 20, 60, 0.5, "not enough for its shortfall: it breaks even at a share of 50.0%"),
        (100, Terms(20, 1, 80), 80, 0, 1, "covers its shortfall"),
        (100, Terms(20, 0.25, 81), 20, 60, 81 / 80, "no deal: the insurer's shortfall of 81"),
        (100, Terms(100, 0.5, 0), 0, 0, None, "no deal: a gain of 100 does not cover"),
        (-5, Terms(10, 0.5, 0), 0, -15, None, "no deal: the plan gains nothing"),
    ],
)
def test_the_deal_worked_by_hand(gain, terms, insurer, vendor, break_even, words):
    deal = Deal(gain, terms)
    assert (deal.insurer, deal.vendor, deal.break_even_share) == (insurer, vendor, break_even)
    assert words in deal.summary(str)
    assert deal.possible == ("no deal" not in words)


def test_winners_are_those_whose_utility_rises():
    market = core.calibrate(EXAMPLES["supply-chain-today"].build(), cost=18)
    plan = core.price(market, max_rise=0.08)

    def utility(prices):
        x = usage(market, prices)
        return (market.alpha - market.beta * x + market.effect @ x - prices) * x

    change, fairness = utility(plan.prices) - utility(market.today.prices), case_of(plan).fairness
    total, winners, losers = fairness.by_group(None).iloc[0], (change > 0).sum(), (change < 0).sum()
    assert winners != losers
    assert (total["better"], total["worse"], total["surplus_change"]) == pytest.approx((winners, losers, change.sum()))
    assert f"{winners} gain surplus and {losers} lose it" in fairness.sentences()[0]
    largest, moves = fairness.largest(2), np.sort(plan.prices - market.today.prices)
    assert largest["price_change"].tolist() == pytest.approx(moves[[0, 1, -1, -2]])


def test_each_draw_is_the_market_refitted_at_another_elasticity():
    network = EXAMPLES["supply-chain-today"].build()
    plan = core.price(core.calibrate(network, cost=18))
    tested = stress(plan, baseline(plan.book), Uncertainty(0.3, 0, 0, 0, draws=25, seed=4))

    def gain(factor, strength=1.0):
        true = core.calibrate(network, cost=18, elasticity=1.2 * factor, peer_share=0.2 * strength)
        return profit(true, plan.prices) / profit(true, true.today.prices) - 1

    assert tested.elasticity_gains == pytest.approx((gain(0.7), gain(1.3)))
    factors = 1 + 0.3 * np.random.default_rng(4).uniform(-1, 1, 25)
    for strength in (0.5, 1):
        gains, row = np.array([gain(factor, strength) for factor in factors]), tested.at("bold", strength)
        assert (row["low"], row["high"]) == pytest.approx(np.quantile(gains, [0.1, 0.9]))
        assert row["loss_chance"] == pytest.approx((gains < 0).mean())
    assert 0 < tested.at("bold", 0.5)["loss_chance"] < 1


def test_perturbed_ties_lose_gain_and_vary_as_asked():
    ties, rng = core.generate("random", 5000, links=4).ties, np.random.default_rng(0)
    drawn = perturbed_ties(ties, Uncertainty(missing=0.3, unlisted=0.2, noise=0.5), rng)
    kept = drawn.multiply(ties > 0).tocsr()
    assert (kept.nnz / ties.nnz, (drawn.nnz - kept.nnz) / ties.nnz) == pytest.approx((0.7, 0.2), abs=0.01)
    assert (kept.data.mean(), np.log(kept.data).std()) == pytest.approx((1, 0.5), abs=0.015)


@pytest.mark.slow
@settings(max_examples=20)
@given(markets, schemes)
def test_the_stress_test_at_the_assumed_values_returns_the_plans_profit(market, scheme):
    plan, uniform = core.price(market, scheme), core.price(market, "uniform")
    tested = stress(plan, uniform, CERTAIN)
    row = tested.at("bold", 1)
    assert row["profit"] == pytest.approx(plan.profit, rel=1e-9)
    assert [row["low"], row["high"]] == pytest.approx([plan.profit / uniform.profit - 1] * 2, abs=1e-9)
    assert tested.at("cautious", 1)["profit"] == pytest.approx(profit(market, tested.cautious.prices))


@pytest.mark.parametrize("calibrated", [False, True])
def test_at_the_break_even_strength_the_plan_earns_what_one_price_does(calibrated):
    network = EXAMPLES["supply-chain-today"].build()

    def at(strength):
        return (
            core.calibrate(network, cost=18, peer_share=0.2 * strength)
            if calibrated
            else core.build_market(network, strength=strength)
        )

    plan, uniform = core.price(at(1)), core.price(at(1), "uniform")
    tested = stress(plan, uniform, Uncertainty(draws=4))
    true_market = at(tested.break_even["bold"])
    assert profit(true_market, plan.prices) == pytest.approx(profit(true_market, uniform.prices), rel=1e-6)
    assert tested.cautious.prices == pytest.approx(core.price(at(0.5)).prices)
    assert (tested.break_even["cautious"] or 0) < tested.break_even["bold"]
    assert tested.table.equals(stress(plan, uniform, Uncertainty(draws=4)).table)


def test_draws_are_left_out_only_where_usage_has_no_equilibrium():
    def tested(network):
        market = core.build_market(network, load=0.8)
        return stress(core.price(market), core.price(market, "uniform"), CERTAIN)

    assert not tested(star()).table["unbounded"].any()
    ring = tested(nx.cycle_graph(4, nx.DiGraph))
    beyond = ring.table.query("strength > 1.25")
    assert (beyond["unbounded"] == 2).all()
    assert beyond[["profit", "gain", "low", "loss_chance"]].isna().all(axis=None)
    assert ring.table["unbounded"].sum() == 2 * len(beyond)


@given(seeds)
def test_gini_and_lorenz_match_their_definitions(seed):
    spend = np.random.default_rng(seed).uniform(-0.5, 5, 30)
    assert gini(spend) == pytest.approx(np.abs(spend[:, None] - spend).mean() / (2 * spend.mean()))
    assert gini(spend) == pytest.approx(1 - 2 * np.trapezoid(*lorenz(spend)[::-1]))


@pytest.mark.parametrize("column", ["sector", "usage"])
def test_groups_add_up_to_all_clients(column):
    market = core.calibrate(EXAMPLES["supply-chain-today"].build(), cost=18)
    plan = core.price(market)
    table = case_of(plan).fairness.by_group(column).drop(columns=["group", "price_change"])
    assert table[1:].sum().to_numpy() == pytest.approx(table.iloc[0].to_numpy())
    assert table.loc[0, "spend_change"] == pytest.approx(plan.spend.sum() - market.today.prices @ market.today.usage)


def test_a_plan_that_beats_one_price_but_not_todays_is_not_recommended():
    market = core.calibrate(
        star().with_clients(price=[20.0, 50, 120, 300], usage=[1500.0, 600, 250, 100]), cost=8, peer_share=0.02
    )
    plan, uniform = core.price(market, "tiers", tiers=2), core.price(market, "uniform")
    assert uniform.profit < plan.profit < core.price(market, "current").profit
    assert recommendation(case_of(plan), stress(plan, baseline(plan.book), CERTAIN), Terms()).startswith("Keep today's")


def test_the_insurer_shares_only_what_the_ties_are_worth():
    network = core.read(ROOT / "docs/example/ties.csv", ROOT / "docs/example/clients.csv")
    market = core.calibrate(network, cost=18)
    plan, today = core.price(market, "tiers"), core.price(market, "current")
    without_ties = profit(market, core.price(core.calibrate(network, cost=18, peer_share=0)).prices)
    deal = case_of(plan).deal(Terms(200, 1.0))
    assert deal.insurer == pytest.approx(plan.profit - max(without_ties, today.profit) - 200)
    doubtful = stress(plan, today, Uncertainty(0, missing=0.9, caution=0.2))
    assert recommendation(case_of(plan), doubtful, Terms(600)).startswith("Keep today's")
    assert not case_of(today).deal(Terms()).possible


def test_the_tables_currency_is_not_put_on_the_models_own_units():
    network = EXAMPLES["supply-chain-today"].build()
    assert (core.build_market(network).money(1), core.calibrate(network, cost=18).money(1)) == ("1.000", "$1.00")


def test_the_recommendation_follows_the_figures():
    plan, uniform = core.price(star()), core.price(star(), "uniform")
    case, tested = make_case(plan, uniform), stress(plan, uniform, CERTAIN)
    assert recommendation(case, tested, Terms()).startswith("Adopt the plan")
    assert "running cost" in recommendation(case, tested, Terms(running_cost=1))
    assert recommendation(case, stress(plan, uniform, Uncertainty(missing=1, unlisted=0)), Terms()).startswith(
        "Charge one price"
    )
