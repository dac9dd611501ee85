from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import core
from core.markets.assumptions import Assumptions
from core.markets.rules.rules import Rules
from core.markets.weighting import forward_ties
from core.networks.generators import Recipe, draw_ties
from core.networks.rewiring import rewire
from core.output.charts.curves import LOOKS, curves_chart
from core.studies.curves.curve import curve_of
from core.studies.curves.subject import MAX_CURVES, Subject, family, suggested_values
from tests.studies.curves.test_curve import shares, textbook

HUBS = core.generate("attachment", 40, seed=2)


def ratios(curve):
    return curve.table()["ratio"].to_numpy()


def at_beta(network, beta, **options):
    return core.sweep(core.build_market(network, beta=beta), **options)


@pytest.mark.parametrize(
    ("kind", "name", "values"),
    [
        ("attachment", "beta", [2, 3]),
        ("attachment", "strength", [0.3, 0.8]),
        ("attachment", "size", [20, 35]),
        ("attachment", "links", [1, 3]),
        ("attachment", "exponent", [2.5, 7]),
        ("tree", "children", [2, 5]),
        ("small-world", "mixing", [0, 0.5]),
        ("communities", "groups", [2, 5]),
    ],
)
def test_each_member_of_a_family_is_its_own_single_curve(kind, name, values):
    subject = Subject(Recipe(kind, 30, seed=4), Assumptions(), draws=3)
    members = family(subject, f"{name}={values[0]},{values[1]}")
    for member, value in zip(members, values, strict=True):
        alone = core.sweep_generated(kind, **{"size": 30, name: value}, draws=3, seed=4, bounds=False)
        assert curve_of(member, False) == alone
    assert len(family(subject, f"{name}={suggested_values(name)}")) == 3


def test_a_family_of_a_fitted_market_fits_each_member():
    book = core.example("supply-chain-today")
    subject = Subject(book, Assumptions(calibrate=True, cost=18), Rules(max_rise=0.1, max_cut=0.2))
    [member] = family(subject, "peer-share=35%")
    plan = core.price(core.calibrate(book, cost=18, peer_share=0.35), max_rise=0.1, max_cut=0.2)
    assert curve_of(member) == core.sweep(plan)


def test_a_varied_strength_takes_the_place_of_a_set_load():
    [member] = family(Subject(HUBS, Assumptions(load=0.9)), "strength=0.5")
    assert curve_of(member) == core.sweep(core.build_market(HUBS, strength=0.5))


@pytest.mark.parametrize(
    "vary",
    ["beta", "beta=", "beta=a", "beta=1,5 2,5", "beta=0", "beta=nan", "size=9", "alpha=1", "beta=1,2,3,4,5,6,7,8,9"],
)
def test_a_family_that_cannot_be_made_is_refused_with_a_way_out(vary):
    with pytest.raises(core.InputError) as refusal:
        family(Subject(HUBS, Assumptions()), vary)
    assert refusal.value.remedies[0].changes == {"vary": ""}


@pytest.mark.parametrize("network", [HUBS, core.example("florentine"), core.read(nx.cycle_graph(4, nx.DiGraph))])
def test_the_rewired_curve_is_the_dense_mean_at_the_real_networks_strength(network):
    market = core.build_market(network, load=0.4)
    curve = core.sweep(market, rewired=12, seed=3)
    draws = [rewire(forward_ties(network), np.random.default_rng([3, draw, 1])).toarray() for draw in range(12)]
    sides = [(market.strength * shares(ties), market.strength * shares(ties.T)) for ties in draws]
    for point in curve.points[::5]:
        rows = np.array([textbook(*side, point.mu, market.alpha, market.beta) for side in sides])
        assert (point.ratio, point.lower) == pytest.approx(rows.mean(axis=0)[:2], abs=1e-5)
        assert point.spread == pytest.approx(rows[:, 0].std(ddof=1), abs=1e-7)


def test_a_rewired_book_is_fitted_again_and_obeys_the_rules():
    book = core.example("supply-chain-today")
    rules = {"max_rise": 0.1, "max_cut": 0.2}
    other = replace(book, ties=rewire(book.ties, np.random.default_rng([0, 0, 1])))
    rewired = core.sweep(core.price(core.calibrate(book, cost=18), **rules), rewired=1)
    assert ratios(rewired) == pytest.approx(ratios(core.sweep(core.price(core.calibrate(other, cost=18), **rules))))


def test_rewiring_makes_nobody_silent():
    karate = core.example("karate")
    assert core.sweep(core.build_market(karate, fill_in=True), rewired=2) == core.sweep(karate, rewired=2)


def test_random_networks_are_rewired_in_turn():
    recipe = Recipe("attachment", 40, seed=2)
    each = [rewire(draw_ties(recipe, draw), np.random.default_rng([2, draw, 1])) for draw in range(3)]
    expected = np.mean([ratios(core.sweep(replace(HUBS, ties=ties), bounds=False)) for ties in each], axis=0)
    assert ratios(core.sweep_generated("attachment", 40, seed=2, draws=3, rewired=3)) == pytest.approx(expected)


def test_a_name_says_what_sets_a_curve_apart():
    karate = core.example("karate")

    def names(*curves):
        return list(core.curves(curves).by_name)

    plain = core.sweep(karate)
    assert names(plain) == ["Karate club"]
    assert names(plain, at_beta(karate, 3)) == ["β = 2", "β = 3"]
    assert names(plain, core.sweep(karate, rewired=2)) == ["Karate club", "Rewired"]
    assert names(plain, at_beta(core.example("florentine"), 3)) == ["Karate club, β = 2", "Florentine families, β = 3"]
    assert names(plain, core.sweep(core.price(karate, floor=1.2))) == ["Karate club", "floor 1.2"]
    assert names(plain, plain) == ["Karate club", "Karate club (2)"]
    assert names(core.sweep_generated("tree", 9, draws=2), core.sweep_generated("tree", 20, draws=2)) == [
        "9 clients",
        "20 clients",
    ]


def test_the_sentence_ranks_the_curves_and_credits_the_counts_of_ties():
    hubs = core.sweep(HUBS)
    rewired = core.sweep(HUBS, rewired=4)
    weak = at_beta(HUBS, 9)
    gain, rewired_gain, weak_gain = (1 / curve.points[0].ratio - 1 for curve in (hubs, rewired, weak))
    sentence = core.curves({"Weak": weak, "Hubs": hubs, "Shuffled": rewired}).summary()
    assert f"most for “Hubs” ({gain:+.1%} profit) and least for “Weak” ({weak_gain:+.2%})" in sentence
    assert f"The counts of ties explain {rewired_gain / gain:.0%} of the gain for “Hubs”" in sentence
    assert "counts" not in core.curves([weak, rewired]).summary()  # a rewiring of another market explains nothing


def test_a_gap_is_explained_and_curves_are_compared_where_both_have_a_ratio():
    curves = core.curves({"Star": core.sweep(core.generate("star", 100)), "Hubs": core.sweep(HUBS)})
    first = next(point.mu for point in curves.by_name["Star"].points if point.ratio is not None)
    assert curves.notes[0].startswith("“Star”: There is no ratio at μ = 0,")
    assert curves.summary().startswith(f"At μ = {first:g},")


def test_each_row_of_the_table_names_its_network_and_settings():
    table = core.curves([at_beta(HUBS, 3), core.sweep_generated("tree", 20, draws=2, children=4)]).table()
    about = table.groupby("network", sort=False)[["beta", "size", "children", "draws"]].agg(set)
    assert about.loc["Poisson tree (generated)"].tolist() == [{2}, {20}, {4}, {2}]
    assert about.loc[HUBS.name, "beta"] == {3}
    assert table["gain"].to_numpy() == pytest.approx(1 / table["ratio"].to_numpy() - 1)


def test_eight_curves_differ_without_colour_and_a_ninth_is_refused():
    assert len({(look.dash, look.symbol) for look in LOOKS}) == len({look.symbol for look in LOOKS}) == MAX_CURVES
    with pytest.raises(core.InputError, match="1 to 8 curves"):
        core.curves([core.sweep(HUBS)] * 9)


def test_the_gain_axis_turns_the_curve_and_its_bounds_and_names_stay_text():
    curve = core.sweep(HUBS)
    chart = curves_chart(core.curves({"<b>x": curve}), as_gain=True, bounds_of=["<b>x"])
    lower, _, line, key = chart.data
    assert (line.name, key.name) == ("&lt;b&gt;x", "Bounds")
    assert pd.DataFrame({"ratio": line.y, "lower": lower.y}).to_numpy() == pytest.approx(
        1 / curve.table()[["ratio", "lower"]].to_numpy() - 1, abs=1e-8
    )
