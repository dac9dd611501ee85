"""Prices for customers who may leave, against the plain formulas and a generic optimiser."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import core
from core.business.stress.alternatives import plan_without_ties
from core.markets.demand.churning import ChurningDemand
from core.markets.rules.price_bounds import PriceBounds
from core.pricing.individual import individual_prices
from core.pricing.plans.planning import baseline
from core.pricing.summaries import rule_costs, wording
from tests.support.books import random_book
from tests.support.churning import COST, ChurningBook, churning_book
from tests.support.reference import seeds, star

SCHEMES = [
    ("individual", {}),
    ("blind", {}),
    ("uniform", {}),
    ("uniform", {"relative": True}),
    ("two-price", {"relative": True}),
    ("tiers", {}),
    ("tiers", {"relative": True}),
]


def optimised(book, keep=None):
    """The best profit that a generic optimiser finds, from three starts."""
    scale = book.profit(book.today)
    rules = [{"type": "ineq", "fun": lambda share: book.kept(share * book.today) - keep}] if keep else []
    bounds = [(1 - book.max_cut, 1 + book.max_rise)] * len(book.today)
    profits = []
    for start in (*bounds[0], 1.0):
        found = minimize(
            lambda share: -book.profit(share * book.today) / scale,
            np.full(len(bounds), start),
            method="SLSQP",
            bounds=bounds,
            constraints=rules,
            options={"ftol": 1e-12},
        )
        if not keep or book.kept(found.x * book.today) >= keep - 1e-9:
            profits.append(book.profit(found.x * book.today))
    return max(profits)


@given(seeds, st.sampled_from(SCHEMES))
def test_every_plans_figures_follow_from_its_prices(seed, scheme):
    book = churning_book(seed)
    plan = book.price(scheme[0], **scheme[1])
    expected, _, chance = book.respond(plan.prices)
    assert book.obeys(plan.prices)
    assert plan.usage == pytest.approx(expected, rel=1e-8)
    assert plan.table()["churn"].tolist() == pytest.approx(chance)
    figures = (book.profit(plan.prices), plan.prices @ expected, book.kept(plan.prices), chance.sum())
    assert (plan.profit, plan.revenue, plan.kept, plan.leavers) == pytest.approx(figures)


@given(seeds)
def test_todays_prices_give_todays_profit_and_churn(seed):
    book = churning_book(seed)
    today = book.price("current")
    assert today.profit == pytest.approx((book.today - COST) @ book.usual)
    assert today.leavers == pytest.approx(book.churn * len(book.today))


@settings(max_examples=15)
@given(seeds)
def test_the_best_plan_matches_a_generic_optimiser_and_its_bound_is_tight(seed):
    book = churning_book(seed)
    plan = book.price()
    best = optimised(book)
    assert plan.profit >= best * (1 - 1e-7)
    assert best <= plan.upper_bound * (1 + 1e-9)
    assert plan.gap < 2e-4


@given(seeds)
def test_no_sampled_plan_beats_the_bound(seed):
    book = churning_book(seed)
    plan = book.price()
    rng = np.random.default_rng(seed)
    shape = (150, len(book.today))
    anywhere = rng.uniform(book.low, book.high, shape)
    corners = np.where(rng.random(shape) < 0.5, book.low, book.high)
    nearby = np.clip(plan.prices * rng.normal(1, 0.003, shape), book.low, book.high)
    assert book.profit(np.vstack([anywhere, corners, nearby])).max() <= plan.upper_bound * (1 + 1e-9)


@given(seeds, st.sampled_from(SCHEMES))
def test_churn_that_no_price_changes_gives_the_results_without_churn(seed, scheme):
    book = random_book(seed, 10)
    given = book.market.assumptions
    fit = {"cost": 10, "elasticity": given.elasticity, "peer_share": given.peer_share}
    market = core.calibrate(book.market.network, **fit, churn=0.1, churn_at_ten=0.1)
    rules = book.rules | {"max_cut": 0.3} | scheme[1]
    with_churn = core.price(market, scheme[0], **rules)
    without = core.price(book.market, scheme[0], **rules)
    assert with_churn.prices == pytest.approx(without.prices)
    assert with_churn.profit == pytest.approx(without.profit)


@given(seeds)
def test_the_solver_for_churn_finds_the_linear_optimum_when_churn_is_flat(seed):
    book = churning_book(seed, churn=0.1, churn_at_ten=0.1)
    linear = book.price()
    demand = ChurningDemand(linear.rulebook.demand, linear.market.churn)
    prices = individual_prices(PriceBounds(demand, book.low, book.high, None, book.today)).prices
    assert book.profit(prices) == pytest.approx(linear.profit, rel=1e-7)


@settings(max_examples=8)
@given(seeds, st.booleans())
def test_keeping_business_matches_a_generic_optimiser(seed, churns):
    book = churning_book(seed, 6, **{} if churns else {"churn": 0.1, "churn_at_ten": 0.1})
    keep = (book.price().kept + book.kept(book.low)) / 2 - 1e-6
    plan = book.price(keep=keep)
    best = optimised(book, keep)
    assert book.kept(plan.prices) >= keep - 1e-9
    assert plan.profit >= best * (1 - 1e-5)
    assert best <= plan.upper_bound * (1 + 1e-7)


@pytest.mark.parametrize(("scheme", "options"), SCHEMES)
def test_every_scheme_keeps_what_it_must(scheme, options):
    book = churning_book(5, 20, churn=0.1, churn_at_ten=0.13, max_cut=0.3, max_rise=0.1, headroom=0.1)
    assert book.price(scheme, **options).kept < 1.01
    assert book.kept(book.price(scheme, keep=1.01, **options).prices) >= 1.01 - 1e-9


def test_more_business_than_the_lowest_prices_keep_is_refused_with_the_most():
    book = churning_book(5, max_cut=0.05)
    with pytest.raises(core.SpilloverError, match=f"{np.floor(1000 * book.kept(book.low)) / 10:.1f}%"):
        book.price(keep=1.9)


def test_a_rule_costs_what_lifting_it_earns():
    book = churning_book(2, 12, churn=0.05, churn_at_ten=0.06, max_rise=0.03)
    plan = book.price()
    table = rule_costs.table(plan, rule_costs.rule_costs(plan))
    cost = table.loc[table["Rule"].str.startswith("Largest rise"), "Cost"].item()
    assert cost == pytest.approx(book.profit(book.price(max_rise=None).prices) - plan.profit) and cost > 0


def test_the_curve_over_mu_compares_the_plan_made_without_ties():
    book = churning_book(7, 30, peer_share=0.2)
    plan = book.price()
    without = ChurningBook(**{name: vars(book)[name] for name in book.__dataclass_fields__} | {"peer_share": 0})
    prices = without.price().prices
    assert plan_without_ties(baseline(plan.rulebook)).prices == pytest.approx(prices)
    assert core.sweep(plan).points[0].ratio == pytest.approx(book.profit(prices) / plan.profit)


def test_a_provider_is_cut_to_keep_it_and_the_rest_are_told_their_risk():
    network = core.read(pd.DataFrame({"source": "hub", "target": [f"c{number}" for number in range(40)]}))
    table = ChurningBook(network.with_clients(price=50.0, usage=100.0)).price().table()
    assert table["reason"][0].startswith("Cut, to keep a provider that 40 customers rely on.")
    assert table["churn"][0] < 0.1
    assert (table["change"][1:] > 0).all() and table["reason"][1].startswith("Rise")


def test_a_plan_that_lowers_revenue_says_so_in_its_first_sentence():
    book = ChurningBook(star().with_clients(price=14.0, usage=100.0), churn_at_ten=0.25)
    plan = book.price()
    lost = 1 - plan.prices @ book.respond(plan.prices)[0] / (book.today @ book.usual)
    assert f", but it lowers revenue by {lost:.1%}." in wording.headline(plan, baseline(plan.rulebook))
    assert "against 0.4 at today's prices" in wording.beside_profit(plan, baseline(plan.rulebook))


def test_a_customers_own_churn_is_used_and_clipped():
    ties = pd.DataFrame({"source": ["a", "a", "b"], "target": ["b", "c", "d"]})
    clients = pd.DataFrame({"id": list("abcd"), "price": 50, "usage": 10, "churn": ["2%", "90%", "", "0%"]})
    book = ChurningBook(core.read(ties, clients))
    plan = book.price()
    assert book.price("current").table()["churn"].tolist() == pytest.approx([0.02, 0.3, 0.1, 0.001])
    assert plan.profit == pytest.approx(optimised(book))
    assert any("between 0.1% and 30%" in note for note in plan.market.notes)


@pytest.mark.parametrize(
    ("fit", "rules", "message"),
    [
        ({"churn": 0.2, "churn_at_ten": 0.1}, {"max_cut": 0.2}, "cannot be below"),
        ({"churn": 0.8}, {"max_cut": 0.2}, "say how many leave"),
        ({"churn": 0.1}, {}, "largest cut"),
        ({"churn": 0.3, "churn_at_ten": 0.7, "peer_share": 0.2}, {"max_cut": 0.2}, "peer share"),
    ],
)
def test_churn_that_the_model_cannot_take_is_refused(fit, rules, message):
    with pytest.raises(core.SpilloverError, match=message):
        core.price(core.calibrate(star().with_clients(price=50.0, usage=10.0), cost=10, **fit), **rules)


def test_a_list_for_which_the_rounds_cycle_has_no_profit():
    """Two firms protect each other. One's steep rise drives it out, the other follows, and its cut brings it back."""
    network = core.read(pd.DataFrame({"source": ["a", "b"], "target": ["b", "a"]}))
    network = network.with_clients(price=50.0, usage=100.0, mine=[65.0, 25.0]).with_roles({"proposed": "mine"})
    market = core.calibrate(network, cost=COST, elasticity=1, peer_share=0.9, churn=0.001, churn_at_ten=0.5)
    with pytest.raises(core.SpilloverError, match="settle"):
        core.price(market, "proposed", max_cut=0.5, headroom=0.6)
