import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from tests.support.reference import matrices, random_market, seeds, star, usage


def test_a_tie_is_the_effect_of_its_source_on_its_target():
    ties = pd.DataFrame({"source": ["a", "b"], "target": ["c", "c"], "weight": [1, 3]})
    assert core.build_market(ties, weights="raw", strength=0.5).effect.toarray()[2].tolist() == [0.5, 1.5, 0]
    assert core.build_market(ties).effect.toarray()[2].tolist() == [0.25, 0.75, 0]


@given(seeds)
def test_a_set_load_is_the_top_eigenvalue(seed):
    market = random_market(seed, most=40)
    q, g, _, _ = matrices(market)
    root = np.diag(np.diag(q) ** -0.5)
    assert np.linalg.eigvalsh(root @ (g + g.T) / 2 @ root)[-1] == pytest.approx(market.load)


@given(seeds, st.sampled_from([6, 120]))
def test_nobody_gains_by_deviating_from_the_equilibrium(seed, size):
    market = random_market(seed, size, alpha=(0.1, 3))
    prices = np.random.default_rng(seed).uniform(0, 3, size)
    x = market.usage_at(prices)
    assert x == pytest.approx(usage(market, prices), abs=1e-9)

    def utility(own):
        return (market.alpha - prices + market.effect @ x) * own - market.beta * own**2

    for step in (-0.3, -1e-3, 1e-3, 0.3):
        assert np.all(utility(np.maximum(x + step, 0)) <= utility(x) + 1e-12)
    assert market.surplus_at(prices, x) == pytest.approx(utility(x), abs=1e-9)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"alpha": math.nan}, "finite"),
        ({"beta": 0}, "above 0"),
        ({"beta": -1}, "above 0"),
        ({"beta": [1, 1, 0, 1]}, "“b”"),
        ({"alpha": [1, 2]}, "one a client"),
        ({"cost": 2}, "no sale makes a profit"),
        ({"cost": math.inf}, "finite"),
        ({"strength": -1}, "at least 0"),
        ({"weights": "other"}, "share, raw"),
    ],
)
def test_bad_parameters_get_a_message(settings, words):
    with pytest.raises(core.InputError, match=words):
        core.build_market(star(), **settings)


def test_an_empty_alpha_takes_the_markets_value_with_a_note():
    clients = pd.DataFrame({"id": ["a", "b"], "alpha": [3, None]})
    market = core.build_market(core.read(pd.DataFrame({"from": ["a"], "to": ["b"]}), clients), alpha=1.5)
    assert market.alpha.tolist() == [3, 1.5]
    assert "“b”" in market.notes[0]


def test_an_overloaded_market_names_its_hub_then_a_rule_and_a_strength_that_work():
    network = core.generate("star", 200)
    with pytest.raises(core.ModelError, match=r"load is 1\.76.*mostly from “1”\.") as refusal:
        core.price(network)
    rule, weaker = refusal.value.remedies
    assert core.price(network, **rule.changes).prices.min() == 0.5
    assert core.price(core.build_market(network, **weaker.changes)).market.load <= 0.5


def test_a_load_of_exactly_one_is_refused():
    with pytest.raises(core.ModelError):
        core.price(core.generate("star", 65), "uniform")  # √64 / 8


def test_arrays_are_read_only_because_visitors_share_them():
    plan = core.price(star())
    for array in (plan.prices, plan.usage, plan.market.alpha, plan.market.effect.data, plan.market.network.ties.data):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
