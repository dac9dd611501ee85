"""From rules as stated to each client's limits, and what is refused."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.markets.rules.boundedness import is_bounded
from core.markets.rules.price_bounds import PriceBounds
from core.markets.rules.rulebook import apply_rules
from core.markets.rules.rules import Rules
from core.pricing.summaries import wording
from tests.support.books import Book
from tests.support.reference import random_market, seeds, star

CLIENTS = pd.DataFrame(
    {
        "id": ["hub", "a", "b", "c"],
        "name": ["Hub Ltd", "Shop", "Shop", "Clinic"],
        "segment": ["IT", "Retail", "Retail", "Health"],
        "price": ["$20.00", "$40.00", "$50.00", "$100.00"],
        "usage": [10, 20, 30, 40],
        "Least": ["$30", None, "$45", None],
        "Most": [None, 35, 60, 70],
        "Heads": [12, None, 100, 41],
        "Frozen": ["no", "", "Yes", "N"],
        "Yearly": [1200, 1200, None, 9600],
    }
)


def fitted(cost_periods=1.0, **columns):
    network = core.read(star().tie_table(), CLIENTS, client_columns=columns)
    return core.calibrate(network, cost=7, cost_periods=cost_periods)


def test_the_tightest_rule_holds_but_a_floor_or_cap_beats_the_largest_change():
    book = apply_rules(
        fitted(floor="Least", cap="Most", ceiling="Heads"), Rules(max_rise=0.1, max_cut=0.2, headroom=0.5)
    )
    assert (book.low.tolist(), book.high.tolist()) == ([30, 32, 45, 70], [30, 35, 55, 70])
    assert book.ceiling.tolist() == [12, 30, 45, 41]
    assert ["“Hub Ltd”" in book.notes[0], "“Clinic”" in book.notes[1]] == [True, True]


@pytest.mark.parametrize(
    ("lock", "columns", "locked"),
    [
        (["a"], {}, [1]),
        (["clinic", "Hub Ltd"], {}, [0, 3]),
        (["Segment=retail"], {}, [1, 2]),
        (["Heads=41"], {}, [3]),
        (["hub"], {"locked": "Frozen"}, [0, 2]),
    ],
)
def test_a_lock_names_clients_groups_or_a_column_and_beats_the_floor(lock, columns, locked):
    market = fitted(**columns)
    plan = core.price(market, lock=lock, floor=101, cap=120)
    assert np.flatnonzero(plan.prices == market.fit.prices).tolist() == locked


def test_a_step_narrows_each_range_and_gives_way_where_it_has_no_multiple():
    book = apply_rules(fitted(), Rules(max_rise=0.1, max_cut=0.05, step=7, lock=("c",)))
    assert (book.low.tolist(), book.high.tolist()) == ([21, 42, 49, 100], [21, 42, 49, 100])
    assert apply_rules(fitted(), Rules(max_rise=0.01, max_cut=0.01, step=7)).low.tolist() == [20, 40, 50, 100]
    assert core.price(fitted(), step=0.1, max_rise=0.08).prices.tolist()[1] in np.round(np.arange(0, 50, 0.1), 1)


def test_costs_come_from_a_column_a_unit_or_in_total():
    assert fitted(cost="Heads", cost_periods=2).cost.tolist() == [6, 7, 50, 20.5]
    market = fitted(total_cost="Yearly", cost_periods=12)
    assert market.cost.tolist() == [10, 5, 7, 20]
    assert "“Shop”" in market.notes[-1]
    with pytest.raises(core.InputError, match="more periods") as refusal:
        fitted(total_cost="Yearly")
    assert refusal.value.remedies[0].changes == {"cost_periods": 12}


def test_a_column_named_like_a_rule_does_nothing_until_it_is_chosen():
    table = CLIENTS.rename(columns={"Most": "cap", "Heads": "cost"})
    market = core.calibrate(core.read(star().tie_table(), table), cost=7)
    assert core.price(market).prices == pytest.approx(core.price(fitted()).prices)


@pytest.mark.parametrize(
    ("columns", "rules", "message"),
    [
        ({}, {"lock": "Clinik"}, "“Clinik”: no client matches. Did you mean “Clinic”"),
        ({}, {"lock": "segment=Retial"}, "Did you mean “segment=Retail”"),
        ({}, {"lock": "Shop"}, "several clients.*“a” and “b”"),
        ({"locked": "segment"}, {}, "must say yes or no"),
        ({"floor": "segment"}, {}, "holds no numbers"),
        ({"floor": "Least"}, {"cap": 25}, "floor is above the cap for “Hub Ltd” and “Shop”"),
        ({}, {"lock": "c", "override": {"c": 3}}, "lock keeps today's price for “Clinic”"),
        ({}, {"override": {"z": 3}}, "“z”: no client matches"),
        ({}, {"override": {"c": "cheap"}}, "not a client and a price"),
        ({}, {"max_cut": 8}, "For 8%, write 0.08"),
        ({}, {"step": 0}, "above 0"),
        ({"cost": "Heads", "total_cost": "Yearly"}, {}, "Keep one"),
    ],
)
def test_rules_that_cannot_hold_get_a_message(columns, rules, message):
    with pytest.raises(core.InputError, match=message):
        core.price(fitted(**columns), **rules)


@pytest.mark.parametrize("rule", [{"max_rise": 0.1}, {"headroom": 1}, {"customers_only": True}, {"lock": "a"}])
def test_rules_about_today_need_todays_figures(rule):
    with pytest.raises(core.InputError, match="need today's prices or usage"):
        core.price(star(), **rule)


def test_a_fit_that_feeds_on_itself_is_refused_and_one_without_cycles_is_not():
    def priced(graph):
        network = core.read(graph).with_clients(price=50.0, usage=10.0)
        return core.price(core.calibrate(network, cost=5, elasticity=3, peer_share=0.4), "current", headroom=0.5)

    assert priced(nx.path_graph(4, nx.DiGraph)).usage == pytest.approx(10)
    with pytest.raises(core.ModelError, match="product below 1"):
        priced(nx.cycle_graph(4, nx.DiGraph))


@pytest.mark.parametrize(
    ("hub", "leaves", "bounded"),
    [
        ((-np.inf, np.inf), (-np.inf, np.inf), False),
        ((1, np.inf), (-np.inf, np.inf), True),
        ((-np.inf, np.inf), (-np.inf, 3), True),
        ((-np.inf, 3), (1, np.inf), False),
        ((-np.inf, np.inf), (1, np.inf), False),
    ],
)
def test_only_what_is_truly_unbounded_is_refused(hub, leaves, bounded):
    market = core.build_market(core.generate("star", 200))
    low, high = (np.array([one] + [other] * 199, float) for one, other in zip(hub, leaves, strict=True))
    assert is_bounded(PriceBounds(market, low, high)) == bounded
    book, usage = Book(market, {}, low, high, np.inf), np.array([1] + [1 / 8] * 199)
    far_out = [book.profit(np.clip(market.prices_for(size * usage), low, high)) for size in (1e4, 1e5)]
    assert (far_out[1] < 50 * abs(far_out[0])) == bounded


@given(seeds, st.sampled_from([6, 150]), st.sampled_from([0.5, 0.999, 3]))
def test_usage_under_ceilings_is_the_least_equilibrium(seed, size, load):
    rng, market = np.random.default_rng(seed), random_market(seed, size, load=load)
    ceiling = rng.choice([0, 0.3, 5, 1e3 if load > 1 else np.inf], size)
    prices = rng.uniform(0.5, 3.5, size)
    expected = Book(market, {}, None, None, ceiling).usage(prices)
    assert market.variant(ceiling=ceiling).usage_at(prices) == pytest.approx(expected, rel=1e-8, abs=1e-10)


def test_a_slowly_settling_market_is_solved_under_ceilings():
    market = core.build_market(nx.cycle_graph(30), load=0.995)
    ceiling = np.where(np.arange(30) == 0, 20, np.inf)
    expected = Book(market, {}, None, None, ceiling).usage(np.ones(30))
    assert market.variant(ceiling=ceiling).usage_at(np.ones(30)) == pytest.approx(expected)


def test_above_a_load_of_one_centrality_is_the_directed_networks():
    market = core.build_market(nx.gn_graph(30, seed=1).reverse(), load=4)
    expected = np.linalg.solve(np.eye(30) - market.effect.toarray().T / (2 * market.beta), np.ones(30))
    assert market.centrality == pytest.approx(expected)
    assert "directed" in market.centrality_title


def test_a_price_that_only_the_step_holds_is_put_down_to_the_step():
    assert core.price(fitted(), max_rise=0.08, max_cut=0.1, step=300).table()["rule"].tolist() == ["step"] * 4


def test_a_plan_that_counts_on_far_more_usage_says_so():
    market = core.calibrate(star().with_clients(price=50.0, usage=[1.0, 900, 900, 900]), cost=10)
    assert "“hub”" in wording.extrapolation_warning(core.price(market, max_rise=0.08))
    assert wording.extrapolation_warning(core.price(market, max_rise=0.08, headroom=0.5)) is None
