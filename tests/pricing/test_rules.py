"""Plans under rules, against a cone programme, brute force and sampling."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import differential_evolution

import core
from core.pricing.summaries.rule_costs import rule_costs
from tests.support.books import Book, book_network, cone_programme, random_book, with_limits
from tests.support.reference import every_choice, random_market, seeds

COMPUTED = [
    {"scheme": "individual"},
    {"scheme": "blind"},
    *(
        {"scheme": scheme, "relative": relative}
        for scheme in ("uniform", "two-price", "tiers")
        for relative in (False, True)
    ),
]


def sampled_prices(book, rng, around, count=300):
    """Anywhere in range, and close to a given plan."""
    low, high = np.maximum(book.low, -20), np.minimum(book.high, 150)
    near = around + rng.normal(size=(count, len(low))) * rng.choice([0.01, 1], (count, 1))
    return np.clip(np.concatenate([rng.uniform(low, high, (count, len(low))), near]), book.low, book.high)


def test_plans_match_the_cone_programme_from_low_loads_to_high():
    loads, kinks = [], 0
    for seed in range(60):
        book = random_book(seed)
        plan, best = book.price(), cone_programme(book)
        assert (plan.profit, plan.upper_bound, book.profit(plan.prices)) == pytest.approx((best,) * 3, rel=1e-6), seed
        loads.append(book.market.load)
        just_full = np.isclose(book.market.prices_for(plan.usage), plan.prices) & np.isclose(plan.usage, book.ceiling)
        kinks += (
            just_full & (plan.usage > 0) & (np.isclose(plan.prices, book.low) | np.isclose(plan.prices, book.high))
        ).any()
    assert min(loads) < 0.2 and max(loads) > 10 and kinks > 3


@settings(max_examples=25)
@given(seeds, st.sampled_from([0.2, 1.5, 10]), st.sampled_from([{"floor": 0.5}, {"cap": 2.5}, {"ceiling": 3}]))
def test_one_rule_prices_any_load(seed, load, rule):
    rng = np.random.default_rng(seed)
    suppliers = nx.DiGraph([(int(rng.integers(3)), leaf) for leaf in range(3, 20)] + [(0, 1)])
    book = with_limits(core.build_market(suppliers, alpha=rng.uniform(1, 3, len(suppliers)), load=load), **rule)
    plan = book.price()
    assert plan.profit == pytest.approx(cone_programme(book, unit=plan.usage + 0.1), rel=1e-4)  # Clarabel's accuracy
    assert (book.profit(plan.prices), plan.upper_bound) == pytest.approx((plan.profit,) * 2, rel=1e-8)


def test_a_hub_with_eighty_leaves_and_a_floor():
    plan = core.price(core.generate("star", 81), floor=0.5)
    assert (plan.market.load, plan.profit) == pytest.approx((1.118034, 17.578125))


@pytest.mark.slow
@given(seeds, st.sampled_from(COMPUTED), st.booleans(), st.sampled_from([None, 0.5, 4]))
@settings(max_examples=120)
def test_no_plan_breaks_a_rule_or_beats_the_bound(seed, scheme, concave, step):
    book = random_book(seed, concave=concave)
    try:
        plan = book.price(**scheme, step=step)
    except core.ModelError:  # firms with no usage can make a fit feed on itself
        assert not book.rules["customers_only"]
        return
    assert book.obeys(plan.prices)
    assert plan.usage == pytest.approx(book.usage(plan.prices), rel=1e-8, abs=1e-7)
    assert plan.profit <= plan.upper_bound + 1e-9 * abs(plan.profit)
    if step:
        has_multiple = np.ceil(book.low / step - 1e-9) <= np.floor(book.high / step + 1e-9)
        off_step = np.abs(plan.prices / step - np.round(plan.prices / step)) > 1e-9
        assert not (off_step & has_multiple & (book.ceiling > 0)).any()
        assert plan.prices[~has_multiple] == pytest.approx(book.market.fit.prices[~has_multiple])


@given(seeds, st.booleans())
@example(717039, False)
@example(2020, False)
def test_no_sampled_plan_beats_the_bound_or_the_plan(seed, concave):
    book = random_book(seed, 7, concave=concave)
    plan = book.price(customers_only=True)
    book.ceiling[book.market.fit.usage == 0] = 0
    best = book.profit(sampled_prices(book, np.random.default_rng(seed), plan.prices)).max()
    slack = 1e-4 if plan.method.startswith("best found") else 1e-7
    assert best <= plan.profit + slack * abs(plan.profit)
    assert best <= plan.upper_bound + 1e-9 * abs(best)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_with_clients_that_stay_out_no_generic_optimiser_does_better(seed):
    market = random_market(seed, 5, alpha=(0, 3), load=0.9)
    book = with_limits(market, floor=1.2, cap=3, ceiling=1.5)
    found = differential_evolution(
        lambda prices: -book.profit(prices.T), [(1.2, 3)] * 5, vectorized=True, updating="deferred", seed=0, tol=1e-8
    )
    plan = book.price()
    assert plan.profit >= -found.fun * (1 - 1e-6)
    assert plan.upper_bound >= -found.fun


@given(
    seeds,
    st.sampled_from(["uniform", "blind", "two-price", "tiers", "individual"]),
    st.sampled_from([(1.6, 3), (0, 3)]),
)
def test_with_no_rule_binding_the_plan_is_the_free_one(seed, scheme, alpha):
    market = random_market(seed, alpha=alpha)
    free, ruled = core.price(market, scheme), core.price(market, scheme, floor=-1e3, cap=1e3, ceiling=1e4)
    assert ruled.profit == pytest.approx(free.profit, rel=1e-6)
    assert ruled.usage == pytest.approx(free.usage, rel=1e-4, abs=1e-5)


@pytest.mark.slow
@settings(max_examples=15)
@given(seeds)
@example(134)
def test_announced_changes_come_close_to_the_best_on_a_grid(seed):
    book = random_book(seed, 6)
    today, changes = book.market.fit.prices, np.linspace(-0.6, 0.4, 21)

    def best(plans):
        return book.profit(np.clip(today * (1 + plans), book.low, book.high)).max()

    one, two = book.price("uniform", relative=True), book.price("tiers", tiers=2, relative=True)
    assert one.profit >= best(np.linspace(-0.9, 1, 1901)[:, None]) * (1 - 1e-6)
    assert (
        two.profit
        >= best(np.concatenate([every_choice(6, pair) for pair in itertools.combinations(changes, 2)])) * 0.998
    )
    for plan in (one, two):
        offers = np.clip(today * (1 + plan.levels[:, None]), book.low, book.high)
        assert np.isclose(offers, plan.prices).any(axis=0)[book.ceiling > 0].all()


@settings(max_examples=15)
@given(seeds)
def test_two_given_changes_go_to_nearly_the_best_clients(seed):
    book = random_book(seed, 8)
    plans = np.clip(book.market.fit.prices * (1 + every_choice(8, [-0.1, 0.04])), book.low, book.high)
    plan = book.price("two-price", relative=True, low=-0.1, high=0.04)
    assert set(plan.levels) <= {-0.1, 0.04}
    assert plan.profit == pytest.approx(book.profit(plans).max(), rel=2e-3)


@settings(max_examples=10)
@given(seeds)
def test_a_rule_costs_what_the_cone_programme_gains_without_it(seed):
    market = core.calibrate(book_network(np.random.default_rng(seed), 20, 1.5), cost=10)
    today, locked = market.fit.prices, np.arange(20) == 0

    def best(rise=0.05, cut=0.2, headroom=0.1, locked=locked):
        low, high = (np.where(locked, today, today * (1 + change)) for change in (-cut, rise))
        return cone_programme(Book(market, {}, low, high, market.fit.usage * (1 + headroom)))

    plan = core.price(market, max_rise=0.05, max_cut=0.2, headroom=0.1, lock="c0")
    lifted = {"locked": best(locked=False), "max-rise": best(rise=np.inf), "max-cut": best(cut=np.inf)}
    lifted["headroom"] = best(headroom=np.inf)
    found = {entry.rule: entry for entry in rule_costs(plan)}
    assert {rule: plan.profit + entry.cost for rule, entry in found.items()} == pytest.approx(lifted, rel=1e-6)
    assert found["max-rise"].clients == np.isclose(plan.prices, 1.05 * today).sum()
    assert found["headroom"].clients == np.isclose(plan.usage, 1.1 * market.fit.usage).sum()


def test_lifting_the_only_rule_of_an_overloaded_market_is_unbounded():
    [floor] = rule_costs(core.price(core.generate("star", 81), floor=0.5))
    assert (floor.rule, floor.clients, floor.cost) == ("floor", 1, None)


@settings(max_examples=10)
@given(seeds)
def test_protection_is_worth_what_one_more_unit_earns_from_the_others(seed):
    market = core.calibrate(book_network(np.random.default_rng(seed), 12, 1.5), cost=10)
    plan, nudge = core.price(market, max_rise=0.05, max_cut=0.2), 1e-4
    book = Book(market.variant(), {}, None, None, np.inf)
    for client, worth in enumerate(plan.table()["protection_worth"]):
        book.market = market.variant(alpha=market.alpha + nudge * market.effect.toarray()[:, client])
        assert (book.profit(plan.prices) - plan.profit) / nudge == pytest.approx(worth, rel=1e-4, abs=1e-4)


def test_where_prices_have_several_equilibria_the_least_is_counted_and_is_not_empty():
    book = with_limits(core.build_market(nx.cycle_graph(6, nx.DiGraph), load=3), ceiling=5)
    plan, all_below_base_demand = book.price(), book.profit(np.full(6, 1.99))
    assert plan.profit == pytest.approx(book.profit(plan.prices))
    assert plan.profit > 3 * all_below_base_demand


@given(seeds)
def test_without_ties_the_blind_plan_is_the_best_under_any_rules(seed):
    book = random_book(seed, 8)
    book.market = core.calibrate(book.market.network, cost=10, elasticity=2.5, peer_share=0)
    assert book.price("blind").profit == pytest.approx(cone_programme(book), rel=1e-6)


@settings(max_examples=10)
@given(seeds)
def test_no_announced_change_gains_from_being_moved(seed):
    book = random_book(seed, 30)
    plan = book.price("tiers", relative=True)
    tier = plan.solution.tier
    for level, by in itertools.product(range(len(plan.levels)), (-0.002, 0.002)):
        moved = np.clip(book.market.fit.prices * (1 + plan.levels[level] + by), book.low, book.high)
        assert book.profit(np.where(tier == level, moved, plan.prices)) <= plan.profit * (1 + 1e-4)


def test_tiers_in_a_large_book_are_picked_from_a_sample_and_still_capture_most_of_the_gain():
    market = core.calibrate(book_network(np.random.default_rng(1), 40_000, 1.5), cost=10)
    today, tiers, best = (
        core.price(market, scheme, relative=True, max_rise=0.08, max_cut=0.3, headroom=0.5).profit
        for scheme in ("current", "tiers", "individual")
    )
    assert 0.95 < (tiers - today) / (best - today) < 1


def test_a_market_whose_usage_never_settles_is_offered_a_ceiling_that_works():
    market = core.build_market(nx.cycle_graph(6, nx.DiGraph), load=3)
    with pytest.raises(core.ModelError, match="set a ceiling") as refusal:
        core.price(market, floor=1)
    rule = refusal.value.remedies[0].changes
    assert core.price(market, floor=1, **rule).usage.max() == pytest.approx(rule["ceiling"])
