import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy.optimize import minimize

import core
from core.pricing.summaries import wording
from core.pricing.summaries.listing import price_page
from tests.support.reference import matrices, profit, random_market, seeds, star


def test_one_hub_and_three_leaves():
    plan = core.price(star())
    assert plan.market.load == pytest.approx(0.216506, abs=1e-6)
    assert plan.usage == pytest.approx([0.270492, *[0.221311] * 3], abs=1e-6)
    assert plan.prices == pytest.approx([0.918033, *[1.385246] * 3], abs=1e-6)
    assert plan.profit == pytest.approx(0.700820, abs=1e-6)
    assert core.price(star(), "blind").profit == pytest.approx(0.667969, abs=1e-6)


@given(seeds)
def test_individual_prices_agree_with_a_generic_optimiser(seed):
    market = random_market(seed, alpha=(-0.5, 3))
    _, _, r, _ = matrices(market)
    best = minimize(
        lambda x: -(market.alpha - r @ x - market.cost) @ x,
        np.ones(market.size),
        bounds=[(0, None)] * market.size,
        method="SLSQP",
        tol=1e-14,
    )
    plan = core.price(market)
    assert plan.profit == pytest.approx(-best.fun, rel=1e-7)
    assert plan.prices == pytest.approx(market.alpha - r @ best.x, abs=1e-4)
    assert plan.profit == pytest.approx(profit(market, plan.prices), rel=1e-9)
    assert np.array_equal(plan.usage > 0, best.x > 1e-7)


@given(seeds)
def test_the_single_price_is_the_highest_peak(seed):
    market = random_market(seed, alpha=(0, 6))
    grid = np.linspace(0.5, 6, 3000)[:, None] * np.ones(market.size)
    plan = core.price(market, "uniform")
    assert plan.profit == pytest.approx(profit(market, plan.prices))
    assert plan.profit >= profit(market, grid).max() * (1 - 1e-9)


def test_the_single_price_may_serve_one_rich_client_alone():
    market = core.build_market(nx.empty_graph(5), alpha=[12, 2, 2, 2, 2])
    assert core.price(market, "uniform").prices[0] == pytest.approx(6.25, abs=1e-12)


@given(seeds)
def test_centrality_and_the_parts_of_a_price(seed):
    market = random_market(seed, most=30)
    q, g, _, _ = matrices(market)
    table = core.price(market).table()
    bonacich = np.linalg.solve(np.eye(market.size) - (g + g.T) / 2 @ np.linalg.inv(q), (market.alpha - 0.5) / 2)
    assert table["centrality"].to_numpy() == pytest.approx(bonacich)
    assert (table["base"] + table["markup"] - table["discount"]).to_numpy() == pytest.approx(table["price"].to_numpy())
    assert not table["adjustment"].any()


def test_a_symmetric_network_says_why_it_gains_nothing():
    plan = core.price(core.build_market(nx.path_graph(6), weights="raw"))
    assert plan.prices == pytest.approx(1.25)
    assert "symmetric" in wording.why_no_gain(plan.rulebook)
    assert wording.why_no_gain(core.price(star()).rulebook) is None


@pytest.mark.parametrize("size", [1, 3])
@pytest.mark.parametrize("scheme", ["uniform", "blind", "individual"])
def test_clients_without_ties_are_priced(size, scheme):
    plan = core.price(core.build_market(nx.empty_graph(size), load=0.5), scheme)
    assert plan.profit == pytest.approx(size * 0.75**2 / 4)
    assert "no ties" in wording.why_no_gain(plan.rulebook)


def test_the_price_list_is_searched_as_text_and_paged():
    plan = core.price(
        pd.DataFrame({"source": ["a.c"] * 450, "target": [f"abc{i}" for i in range(450)], "weight": 1}).pipe(
            lambda ties: core.build_market(ties, load=0.5)
        )
    )
    assert price_page(plan, "A.C", "By name", 1).table["client"].tolist() == ["a.c"]
    last = price_page(plan, "", "Highest price first", 3)
    assert (last.matches, last.pages, len(last.table), last.table["client"].iloc[-1]) == (451, 3, 51, "a.c")
