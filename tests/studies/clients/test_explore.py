import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.markets.demand.linear import LinearDemand
from core.output.maps.scene import MAX_NEIGHBOURS, neighbourhood
from core.studies.clients import lookup
from core.studies.clients.explanation import explain
from tests.support.books import cone_programme, random_book
from tests.support.reference import profit, random_market, seeds, star


@given(seeds, st.sampled_from([(1.6, 3), (0, 3)]), st.sampled_from(["individual", "tiers"]))
def test_an_explanation_adds_up_and_profit_at_risk_is_what_leaving_costs(seed, alpha, scheme):
    market = random_market(seed, 20, alpha=alpha)
    plan, client = core.price(market, scheme, tiers=2), seed % 20
    found = explain(plan, client)
    parts = found.parts
    assert parts["base"] + parts["markup"] - parts["discount"] + parts["adjustment"] == pytest.approx(
        plan.prices[client]
    )
    assert sum(contact.amount for contact in found.protectors) == pytest.approx(parts["markup"])
    assert sum(contact.amount for contact in found.protected) == pytest.approx(parts["discount"])
    keep = np.arange(20) != client
    rest = LinearDemand(market.alpha[keep], market.beta[keep], 0.5, market.effect[keep][:, keep])
    assert found.at_risk == pytest.approx(
        core.price(market).profit - profit(rest, rest.prices_for(rest.optimal_usage)), abs=1e-9
    )


def test_the_hub_in_words():
    found = explain(core.price(star()), 0)
    assert (
        found.summary()
        == "“hub” pays 0.918: a base of 1.250, plus 0 for protection received, less 0.332 for protection given."
    )
    assert (found.rank, explain(core.price(star()), 3).rank) == (1, 2)


@pytest.mark.parametrize("steps", [1, 2, 3])
def test_a_neighbourhood_is_everybody_within_so_many_steps(steps):
    network = core.generate("small-world", 200)
    expected = nx.ego_graph(nx.from_scipy_sparse_array(network.ties), 7, steps)
    assert neighbourhood(network, 7, steps).shown.tolist() == sorted(expected)


def test_search_and_neighbourhoods_reach_clients_that_are_not_drawn():
    network = core.generate("star", 30_000)
    assert next(iter(lookup.candidates(network, "2999", 5))) == "2999"
    scene = neighbourhood(network, 29_999, 2)
    assert {0, 29_999} <= set(scene.shown)
    assert len(scene.shown) == MAX_NEIGHBOURS
    assert "400 nearest" in scene.notes[0]


@pytest.mark.parametrize("seed", range(5))
def test_under_rules_profit_at_risk_is_what_the_cone_programme_loses(seed):
    book = random_book(seed, 12)
    found, before = explain(book.price(), 11), cone_programme(book)
    book.ceiling[11] = 0
    assert found.at_risk == pytest.approx(before - cone_programme(book), abs=1e-6 * before)
    assert found.summary().endswith(book.price().table()["reason"].iloc[-1])
