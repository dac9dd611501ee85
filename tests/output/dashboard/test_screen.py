"""What core sends to the first screen, against dense formulas, pandas and networkx."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import core
from core.base import progress
from core.networks import centralities
from core.output.dashboard.card import card_json
from core.output.dashboard.frames import frame_json, steps_json
from core.output.dashboard.groups import group_table, grouping_for
from core.output.dashboard.steps import PricingInputs, solve_step
from core.output.dashboard.style import make_style, picture_at
from core.output.dashboard.view_options import Filter, ViewOptions, colour_choices
from core.output.maps.measures import Measures
from core.output.maps.scene import whole_scene
from core.pricing.summaries import wording
from core.studies.competition.structure import MarketStructure
from core.workspace import settings
from core.workspace.examples.examples import example_network
from tests.support.app_testing import unpacked
from tests.support.reference import dense_effect, dense_prices, random_network, seeds, star


def screen_of(plan, **chosen):
    measures = Measures(plan.rulebook, plan)
    setup = PricingInputs.of(plan.rulebook, plan.request)
    look = ViewOptions.chosen(measures, settings.DEFAULTS | chosen, MarketStructure())
    return make_style(whole_scene(plan.market.network), setup, look), measures, setup


def test_each_step_shows_the_dense_prices_on_one_scale():
    network = example_network("supply-chain")
    style, _, setup = screen_of(core.price(network))
    steps = unpacked(steps_json(style, setup, solve_step))
    dense = [dense_prices(dense_effect(network, step["mu"])) for step in steps]
    assert [step["ratio"] for step in steps] == pytest.approx([blind / informed for _, informed, blind in dense])
    assert all(step["paints"][1]["legend"] == steps[0]["paints"][1]["legend"] for step in steps)
    prices = np.concatenate([prices for prices, _, _ in dense])
    codes = np.concatenate([step["paints"][1]["codes"] for step in steps]).astype(int)
    assert (np.diff(codes[np.argsort(prices)]) >= 0).all()
    assert (codes.min(), codes.max()) == (0, 64)
    assert (codes[prices < 1.25] <= 32).all() and (codes[prices > 1.25] >= 32).all()


@pytest.mark.parametrize("rules", [{}, {"max_rise": 0.08, "max_cut": 0.2}])
@pytest.mark.parametrize("scheme", ["individual", "tiers"])
def test_letting_go_on_a_step_changes_nothing_in_a_book_either(rules, scheme):
    market = core.calibrate(example_network("vendor-book"), cost=12, peer_share=0.1, mu=0.3)
    style, measures, setup = screen_of(core.price(market, scheme, customers_only=True, **rules))
    step = unpacked(steps_json(style, setup, solve_step))[3]
    present = unpacked(frame_json(style, measures, ""))
    assert present["figures"] == step["figures"]
    assert np.array_equal(present["paints"][1]["codes"], step["paints"][1]["codes"])
    assert {"Price", "Today's price", "Change from today"} <= {fact["title"] for fact in present["facts"]}


def test_a_step_without_a_bound_has_no_price_and_no_figure():
    network = core.generate("star", 100)
    style, _, setup = screen_of(core.price(core.build_market(network, mu=1)))
    steps = unpacked(steps_json(style, setup, solve_step))
    for step in steps:
        effect = dense_effect(network, step["mu"])
        is_bounded = np.linalg.eigvalsh((effect + effect.T) / 8).max() < 1
        assert (bool(step["figures"]), step["paints"][1]["gradient"]) == (is_bounded, is_bounded)
    assert not steps[0]["figures"]


def test_each_kind_of_centrality_has_its_own_scale():
    style, _, setup = screen_of(core.price(core.generate("star", 100), floor=0.5))
    highest = {}
    for step in unpacked(steps_json(style, setup, solve_step)):
        paint = step["paints"][0]
        highest[paint["title"]] = max(highest.get(paint["title"], 0), paint["codes"].max())
    assert highest == {"Bonacich centrality, directed": 64, "Bonacich centrality": 64}


def test_running_out_of_time_is_not_taken_for_a_step_without_prices():
    plan = core.price(core.generate("random", 500))
    with progress.watching(lambda *_: None, seconds=-1), pytest.raises(core.InputError, match="MAX_SECONDS"):
        solve_step(PricingInputs.of(plan.rulebook, plan.request), 0.5, ("price",))


@given(seeds)
def test_degree_and_pagerank_are_those_of_networkx(seed):
    network = random_network(np.random.default_rng(seed), 15)
    votes = nx.from_scipy_sparse_array(network.ties.T, create_using=nx.DiGraph)
    assert centralities.degree(network).tolist() == [count for _, count in votes.to_undirected().degree]
    expected = nx.pagerank(votes, tol=1e-13, max_iter=1000)
    assert centralities.pagerank(network) == pytest.approx([15 * expected[client] for client in range(15)])


def test_every_colouring_has_a_legend():
    plan = core.price(example_network("supply-chain-today"), "tiers", floor=0.5)
    choices = colour_choices(Measures(plan.rulebook, plan))
    assert {"degree", "price", "discount", "spend", "tier", "rule", "vendor", "column:sector"} < choices.keys()
    for colour in choices:
        style, measures, _ = screen_of(core.price(plan.market, floor=0.5) if colour != "tier" else plan, colour=colour)
        paint = picture_at(style, measures).paints[1]
        assert style.look.colour == colour
        assert paint.legend and paint.codes.max() < len(paint.palette)


def with_departments():
    rng = np.random.default_rng(1)
    departments = np.append(rng.integers(0, 25, 149), np.nan)
    return example_network("supply-chain").with_clients(dep=departments, staff=rng.integers(1, 900, 150) * 1.0)


def test_numbers_that_are_codes_get_distinct_colours_and_quantities_a_scale():
    plan = core.price(with_departments())
    codes, quantities = (
        picture_at(*screen_of(plan, colour=key)[:2]).paints[1] for key in ("column:dep", "column:staff")
    )
    assert (codes.gradient, len(codes.legend), codes.legend[-1][0]) == (False, 11, "Other")
    assert quantities.gradient


def test_the_table_by_group_matches_pandas():
    plan = core.price(with_departments())
    measures = Measures(plan.rulebook, plan)
    assert grouping_for(plan.market.network, measures.groups, ViewOptions(colour="group:dep"), "") == "group:dep"
    groups, facts = group_table(measures, "group:dep", "centrality")
    table = plan.table().assign(profit=lambda rows: (rows["price"] - 0.5) * rows["usage"]).fillna({"dep": -1})
    expected = table.groupby("dep").agg({"client": "size", "price": "mean", "centrality": "mean", "profit": "sum"})
    rows = expected.loc[[float(group or -1) for group in groups]]
    assert [fact.title for fact in facts] == ["Clients", "Mean price", "Mean centrality", "Profit"]
    assert np.column_stack([fact.values for fact in facts]) == pytest.approx(rows.to_numpy())
    assert facts[-1].values.sum() == pytest.approx(plan.profit)


def test_filters_light_the_right_clients():
    plan = core.price(with_departments())
    network = plan.market.network
    measures = Measures(plan.rulebook, plan)
    assert Filter().passes(measures) is None
    assert Filter("column:sector", group="Payments").passes(measures).sum() == 4
    assert np.array_equal(Filter("group:dep", group="3").passes(measures), network.figure("dep") == 3)
    near = nx.ego_graph(nx.from_scipy_sparse_array(network.contacts), 7, 2)
    lit = Filter("price", high=1.4, client=7, steps=2).passes(measures)
    assert set(np.flatnonzero(lit)) == {client for client in near if plan.prices[client] <= 1.4}


def test_a_negative_price_is_written_as_one_and_called_a_subsidy():
    plan = core.price(example_network("supply-chain"))
    hub = int(plan.prices.argmin())
    card = unpacked(card_json(whole_scene(plan.market.network), Measures(plan.rulebook, plan), hub))
    assert f"has a price of −{-plan.prices[hub]:.3f}, which is a subsidy" in card["summary"]
    for name, _, place in card["tables"][0]["rows"][:-1]:
        assert plan.market.network.labels[place] == name


def test_what_centrality_is_said_to_mean_is_true_of_each_market():
    paper = core.price(star())
    assert "buy the most" in wording.centrality_meaning(paper.market)
    assert paper.usage == pytest.approx(paper.market.centrality / 4)
    book = core.calibrate(example_network("subscriptions"), cost=2, peer_share=0.05)
    unequal = core.build_market(star(), beta=[9, 1, 1, 1])
    overloaded = core.build_market(core.generate("star", 200))
    meanings = [wording.centrality_meaning(market) for market in (book, unequal, overloaded)]
    assert not any("buy the most" in meaning for meaning in meanings)
    assert "weighted by margin" in meanings[0]
    assert pd.Series(meanings).is_unique
