import itertools

import cvxpy
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.linalg import systems
from core.pricing.plans.planning import tier_ladder
from core.pricing.plans.request import Request
from core.pricing.tiers.clustering import best_centres
from tests.support.reference import every_choice, matrices, profit, random_market, seeds, star


def with_cvxpy(market, floor, cap):
    """The best over every choice of which clients below the floor stay out."""
    _, _, r, s = matrices(market)
    below, best = np.flatnonzero(market.alpha < floor), -np.inf
    for choice in itertools.product([False, True], repeat=len(below)):
        out = np.isin(np.arange(market.size), below[list(choice)])
        x = cvxpy.Variable(market.size, nonneg=True)
        prices = market.alpha - r @ x
        rules = [prices <= cap, prices[~out] >= floor, cvxpy.multiply(out, x) == 0]
        problem = cvxpy.Problem(cvxpy.Maximize((market.alpha - 0.5) @ x - cvxpy.quad_form(x, cvxpy.psd_wrap(s))), rules)
        best = max(best, problem.solve(solver=cvxpy.CLARABEL))
    return best


def test_one_hub_and_three_leaves():
    assert core.price(star(), floor=1, cap=1.3).profit == pytest.approx(0.695)


@given(seeds, st.sampled_from([(1.6, 3), (0, 3)]), st.sampled_from([(0.5, 99), (1.2, 1.6), (-99, 1.3), (1.5, 99)]))
def test_floor_and_cap_agree_with_cvxpy(seed, alpha, limits):
    market, (floor, cap) = random_market(seed, alpha=alpha, most=7), limits
    plan = core.price(market, floor=floor, cap=cap)
    assert floor <= plan.prices.min() <= plan.prices.max() <= cap
    assert plan.profit == pytest.approx(with_cvxpy(market, floor, cap), rel=2e-6)
    assert plan.method.startswith("exact")


def test_a_larger_market_agrees_with_cvxpy_and_beats_clipping():
    market = random_market(3, 150, alpha=(0.9, 3), load=0.85)
    plan = core.price(market, floor=0.9, cap=1.8)
    assert plan.profit == pytest.approx(with_cvxpy(market, 0.9, 1.8), rel=1e-6)
    assert plan.profit > 1.001 * profit(market, np.clip(core.price(market).prices, 0.9, 1.8))


@pytest.mark.slow
def test_a_plan_that_is_not_proven_best_carries_a_bound():
    plan = core.price(random_market(2, 700, alpha=(0.8, 2.2), load=0.8), floor=1.5)
    assert plan.method.startswith("best found")
    assert 0 < plan.gap < 0.01


@given(seeds)
def test_the_single_price_within_limits_is_the_best_there(seed):
    market = random_market(seed, alpha=(0, 6))
    plan = core.price(market, "uniform", floor=1.7, cap=2.6)
    assert 1.7 <= plan.prices[0] <= 2.6
    assert plan.profit >= profit(market, np.linspace(1.7, 2.6, 500)[:, None] * np.ones(market.size)).max() * (1 - 1e-9)


@pytest.mark.slow
@settings(max_examples=15)
@given(seeds, st.sampled_from([(1.6, 3), (0, 4)]), st.sampled_from([{}, {"floor": 1.0, "cap": 1.7}]))
def test_more_tiers_never_earn_less(seed, alpha, limits):
    market = random_market(seed, alpha=alpha, most=20)
    ladder = tier_ladder(core.price(market, **limits).rulebook, Request("tiers", tiers=6))
    profits = [core.price(market, "uniform", **limits).profit, *(plan.profit for plan in ladder)]
    assert np.all(np.diff([*profits, core.price(market, **limits).profit * (1 + 1e-6)]) >= -1e-12)
    for count, plan in enumerate(ladder, 1):
        assert len(plan.levels) <= count
        assert plan.profit == pytest.approx(profit(market, plan.prices))
        assert limits.get("floor", -np.inf) <= plan.levels[0] <= plan.levels[-1] <= limits.get("cap", np.inf)
    assert core.price(market, "tiers", tiers=4, **limits).profit == pytest.approx(ladder[3].profit)


@pytest.mark.slow
@settings(max_examples=15)
@given(seeds, st.sampled_from([(1.6, 3), (0, 3)]))
def test_two_tiers_come_close_to_a_grid_search_over_all_plans(seed, alpha):
    market = random_market(seed, 5, alpha=alpha, load=0.4)
    plans = np.concatenate([every_choice(5, pair) for pair in itertools.combinations(np.linspace(0, 3, 31), 2)])
    assert core.price(market, "tiers", tiers=2).profit >= profit(market, plans).max() * 0.99


def test_two_tiers_at_a_high_load_find_the_hubs():
    ties = [tie.split(">") for tie in ["c1>c0", "c2>c1", "c3>c2", "c5>c2", "c0>c3", "c2>c3", "c2>c4", "c3>c4", "c0>c5"]]
    alpha = pd.Series([3, 2, 1, 3, 4, 3], [f"c{index}" for index in range(6)])
    plan = core.price(core.build_market(nx.DiGraph(ties), alpha=alpha, load=0.9), "tiers", tiers=2)
    assert (plan.profit, *plan.levels) == pytest.approx((11.575, -0.372, 3.933), abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_two_tiers_at_a_high_load_match_the_best_of_all_assignments(seed):
    market = random_market(seed, 8, alpha=(1, 4), load=0.9)
    inverse, plans = np.linalg.inv(matrices(market)[2]), []
    for pays_high in every_choice(7, [0, 1])[1:]:
        tiers = np.eye(2)[np.append(0, pays_high)]
        pull = inverse @ market.alpha + 0.5 * inverse.sum(axis=0)
        plans.append(tiers @ np.linalg.solve(tiers.T @ (inverse + inverse.T) @ tiers, tiers.T @ pull))
    assert core.price(market, "tiers", tiers=2).profit >= profit(market, np.array(plans)).max() * (1 - 1e-9)


def test_tiers_on_a_long_chain_need_few_iterative_solves(monkeypatch):
    solves, krylov = [], systems.krylov
    monkeypatch.setattr(systems, "krylov", lambda *given, **named: solves.append(1) or krylov(*given, **named))
    market = core.build_market(nx.path_graph(400, nx.DiGraph), load=0.95)
    plan = core.price(market, "tiers")
    assert len(solves) < 5
    assert plan.profit == pytest.approx(profit(market, plan.prices))


@pytest.mark.slow
@pytest.mark.parametrize("limits", [(0.5, 2.6), (1.2, 40), (1.5, 200)])
@pytest.mark.parametrize("shape", [nx.path_graph, nx.cycle_graph, nx.star_graph, nx.wheel_graph])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_floor_and_cap_reach_the_optimum_at_a_load_of_nearly_one(kind, shape, limits):
    graph = kind(list(shape(120).edges))
    market = core.build_market(graph, alpha=np.random.default_rng(0).uniform(1.6, 3, len(graph)), load=0.999)
    plan = core.price(market, floor=limits[0], cap=limits[1])
    assert plan.profit == pytest.approx(with_cvxpy(market, *limits), rel=1e-6)
    assert plan.method.startswith("exact")


@given(seeds)
def test_clustering_finds_the_best_cuts(seed):
    rng = np.random.default_rng(seed)
    values, weights = np.sort(rng.standard_normal(9)), rng.uniform(0.1, 2, 9)

    def error(centres):
        return weights @ np.min((values[:, None] - centres) ** 2, axis=1)

    groupings = (np.split(np.arange(9), cuts) for cuts in itertools.combinations(range(1, 9), 2))
    best = min(error([np.average(values[group], weights=weights[group]) for group in groups]) for groups in groupings)
    assert error(best_centres(values, weights, 3)) == pytest.approx(best)


def test_plans_compare_side_by_side():
    table = core.compare(core.price(star(), "uniform"), core.price(star()))
    assert table["gain"].tolist() == pytest.approx([0, 0.700820 / 0.667969 - 1], abs=1e-6)
    assert table.loc[1, ["surplus", "protection"]].tolist() == pytest.approx([0.440204, 0.934426], abs=1e-6)
