import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import core
from core.pricing.summaries import compare, wording
from core.pricing.two_price import relaxation
from core.pricing.two_price.quadratic import Quadratic
from core.pricing.two_price.sparse_bound import box_bound, safe_curvature
from tests.support.reference import every_choice, matrices, profit, random_market, seeds, star

LOW, HIGH = 1.1, 1.55


def brute_force(market, low=LOW, high=HIGH):
    return profit(market, every_choice(market.size, [low, high])).max()


def test_one_hub_and_three_leaves():
    plan = core.price(star(), "two-price")
    assert plan.profit == pytest.approx(0.692139, abs=1e-6)
    assert plan.prices == pytest.approx([1.0625, *[1.4375] * 3])


@given(seeds, st.sampled_from([(1.6, 3), (0.2, 3)]))
def test_the_plan_equals_brute_force_with_and_without_dropouts(seed, alpha):
    market = random_market(seed, alpha=alpha, most=14)
    plan, best = core.price(market, "two-price", low=LOW, high=HIGH), brute_force(market)
    assert plan.profit == pytest.approx(best, rel=1e-9)
    assert plan.upper_bound >= best


@pytest.mark.parametrize("method", ["low-rank", "sdp", "search"])
@settings(max_examples=25)
@given(seeds)
def test_every_method_comes_close_and_its_bound_is_never_below_the_best(method, seed):
    market = random_market(seed, alpha=(1.7, 2.3), most=12)
    plan, best = core.price(market, "two-price", low=LOW, high=HIGH, method=method), brute_force(market)
    assert plan.upper_bound >= best >= plan.profit * (1 - 1e-12)
    assert plan.profit >= best * (0.995 if method == "search" else 1 - 1e-9)
    assert plan.gap < 0.05


@given(seeds)
def test_search_with_dropouts_is_bounded_by_individual_prices(seed):
    market = random_market(seed, 10, alpha=(0.2, 3))
    plan, best = core.price(market, "two-price", low=LOW, high=2.5, method="search"), brute_force(market, high=2.5)
    assert core.price(market).profit * (1 + 1e-9) >= plan.upper_bound >= best
    assert plan.profit >= 0.97 * best


@settings(max_examples=10)
@given(seeds)
def test_the_low_rank_value_agrees_with_cvxpy(seed):
    problem = Quadratic.of(random_market(seed, 25, alpha=(1.9, 2.1)), LOW, HIGH)
    ours = relaxation.low_rank(problem, np.random.default_rng(seed))
    assert problem.value(ours) == pytest.approx(problem.value(relaxation.with_cvxpy(problem)), rel=1e-6)
    assert problem.proven_bound(ours) == pytest.approx(problem.value(ours), rel=1e-4)


@given(seeds)
def test_the_bound_is_a_proof_even_from_a_poor_relaxation(seed):
    market, vectors = random_market(seed), np.random.default_rng(seed).standard_normal((11, 3))
    assert Quadratic.of(market, LOW, HIGH).proven_bound(vectors[: market.size + 1]) >= brute_force(market)


@given(seeds, st.sampled_from([0.3, 0.95]))
def test_the_sparse_bounds_curvature_keeps_it_concave(seed, load):
    market = random_market(seed, most=40, load=load)
    inverse = np.linalg.inv(matrices(market)[2])
    tau = safe_curvature(market, np.random.default_rng(seed).uniform(0.1, 1, market.size))
    assert np.linalg.eigvalsh((inverse + inverse.T) / 2 - np.diag(tau))[0] >= 0


@given(seeds)
def test_r_is_the_sum_of_absolute_coefficients_less_the_constant(seed):
    market = random_market(seed)
    plan = core.price(market, "two-price", low=LOW, high=HIGH, method="low-rank")
    a, middle, step = np.linalg.inv(matrices(market)[2]), (LOW + HIGH) / 2, (HIGH - LOW) / 2
    margin, appetite = np.full(market.size, middle - 0.5), market.alpha - middle
    r = step**2 * a.sum() + step * np.abs(a @ appetite - a.T @ margin).sum() - margin @ a @ appetite
    assert plan.guarantee.r == pytest.approx(r)
    goemans_williamson = min(2 * angle / np.pi / (1 - np.cos(angle)) for angle in np.linspace(2, 3, 200))
    assert (plan.guarantee.profit + r) / (plan.profit + r) == pytest.approx(np.floor(goemans_williamson * 1000) / 1000)
    assert plan.guarantee.rounded >= plan.guarantee.profit


def test_the_method_follows_the_size_and_the_seed_fixes_the_plan():
    plans = [core.price(core.generate("random", size), "two-price") for size in (14, 200, 2001)]
    assert [plan.method.split()[0] for plan in plans] == ["exact:", "low-rank", "sparse"]
    assert max(plan.gap for plan in plans) < 1e-3
    assert np.array_equal(plans[1].prices, core.price(plans[1].market, "two-price").prices)


@pytest.mark.parametrize("method", ["exact", "low-rank", "sdp", "search"])
def test_a_loss_to_one_price_is_said(method):
    market = core.build_market(nx.empty_graph(4))
    plan = core.price(market, "two-price", method=method)
    assert "6.2% less than the best single price" in compare.loss_sentences([plan], core.price(market, "uniform"))[0]
    assert "Proven" in wording.quality(plan)[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"low": 1.5, "high": 1}, "above the high price"),
        ({"low": 1.9}, "above the high price"),
        ({"low": 2, "high": 3}, "Nobody buys"),
        ({"low": 0.9, "floor": 1}, "not within"),
        ({"floor": 1.5, "cap": 1}, "above the cap"),
        ({"cap": 0.4}, "not above the unit cost"),
        ({"high": 5, "method": "low-rank"}, "only while everybody buys"),
        ({"method": "exact"}, "up to 18 clients"),
    ],
)
def test_impossible_requests_get_a_message_and_a_remedy(options, message):
    network = core.generate("tree", 20)
    with pytest.raises(core.InputError, match=message) as refusal:
        core.price(network, "two-price", **options)
    assert core.price(network, "two-price", **options | refusal.value.remedies[0].changes).profit > 0


@given(seeds)
def test_the_sparse_bound_is_the_top_of_its_concave_relaxation(seed):
    market = random_market(seed, 8)
    tau, a = safe_curvature(market, np.ones(8)), np.linalg.inv(matrices(market)[2])
    found = minimize(
        lambda p: -((p - 0.5) @ a @ (market.alpha - p) + tau @ ((p - LOW) * (p - HIGH))),
        np.full(8, LOW),
        bounds=[(LOW, HIGH)] * 8,
        tol=1e-14,
    )
    best = profit(market, every_choice(8, [LOW, HIGH])).max()
    assert best * (1 - 1e-9) <= box_bound(market, LOW, HIGH)[0] <= -found.fun * (1 + 1e-5)
