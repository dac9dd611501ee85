"""μ as a setting, against dense formulas."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core import cli
from core.base import limits
from core.business.stress.sampling import profits_in
from core.business.stress.uncertainty import PossibleMarket
from core.studies.clients.explanation import explain
from core.studies.competition.curves import market_curves
from core.studies.competition.structure import MarketStructure
from core.workspace import settings
from core.workspace.examples.examples import example_network
from tests.support.reference import dense_effect, dense_prices, random_network, seeds, star
from tests.support.servers import ROOT

mus = st.floats(0, 1)


@given(seeds, mus, st.sampled_from(["share", "raw"]))
def test_prices_at_mu_match_the_dense_formulas(seed, mu, weights):
    rng = np.random.default_rng(seed)
    network = random_network(rng, 12)
    alpha = rng.uniform(1.6, 3, 12)
    market = core.build_market(network, alpha=alpha, beta=6, weights=weights, strength=0.7, mu=mu)
    prices, informed, blind = dense_prices(0.7 * dense_effect(network, mu, weights), alpha, beta=6)
    plan = core.price(market)
    assert plan.prices == pytest.approx(prices)
    assert (plan.profit, core.price(market, "blind").profit) == pytest.approx((informed, blind))


@pytest.mark.parametrize("name", ["supply-chain", "karate"])
@pytest.mark.parametrize("options", [{}, {"load": 0.3}])
def test_prices_at_mu_give_the_point_of_a_curve_that_mu_does_not_change(name, options):
    network = example_network(name)
    curve = core.sweep(core.build_market(network, **options))
    for point in curve.points[::3]:
        market = core.build_market(network, mu=point.mu, **options)
        assert core.price(market, "blind").profit / core.price(market).profit == pytest.approx(point.ratio)
        assert core.sweep(market) == curve


def test_a_set_load_fixes_the_strength_at_mu_0_and_the_load_then_follows_mu():
    network = example_network("supply-chain")
    as_listed = core.build_market(network, load=0.6)
    turned = core.build_market(network, load=0.6, mu=0.5)
    effect = as_listed.strength * dense_effect(network, 0.5)
    assert turned.strength == as_listed.strength
    assert turned.load == pytest.approx(np.linalg.eigvalsh((effect + effect.T) / 8).max())


def test_mu_0_changes_nothing_in_a_directed_network_and_points_an_undirected_one():
    assert core.price(core.build_market(star(), mu=0)).prices == pytest.approx(core.price(star()).prices)
    both_ways = core.read(star().tie_table(), direction="both")
    pointed = core.build_market(both_ways, mu=0)
    assert core.price(pointed).prices == pytest.approx(core.price(star()).prices)
    assert core.price(both_ways).prices != pytest.approx(core.price(star()).prices)
    assert "points from the client with more contacts" in pointed.mu_notes[0]


@given(seeds, mus)
def test_a_fit_at_mu_gives_todays_usage_and_its_effects_are_not_rescaled(seed, mu):
    rng = np.random.default_rng(seed)
    price = rng.uniform(30, 60, 10)
    usage = rng.uniform(50, 200, 10)
    network = random_network(rng, 10).with_clients(price=price, usage=usage)
    market = core.calibrate(network, cost=10, peer_share=0.2, mu=mu)

    def side(ties):
        reached = ties.T @ usage
        return ties.T * np.divide(0.2 * price, reached, out=np.zeros(10), where=reached > 0)[:, None]

    ties = network.ties.toarray()
    effect = (1 - mu) * side(ties) + mu * side(ties.T)
    assert market.effect.toarray() == pytest.approx(effect)
    assert np.linalg.solve(np.diag(2 * market.beta) - effect, market.alpha - price) == pytest.approx(usage)


@pytest.mark.parametrize("both_ways", [False, True])
def test_the_draws_of_a_business_case_keep_mu(both_ways):
    ties = example_network("supply-chain").tie_table()
    network = core.read(ties, direction="both" if both_ways else "forward").with_clients(price=40.0, usage=100.0)
    market = core.calibrate(network, cost=12, mu=0.6)
    plan = core.price(market, max_cut=0.2, max_rise=0.1)
    the_same = [PossibleMarket(ties=market.forward_ties), PossibleMarket(peer_share=0.2)]
    assert profits_in(plan, the_same, 2, [plan.prices])[0] == pytest.approx([plan.profit] * 2)


def test_rivals_curves_do_not_depend_on_mu():
    network = example_network("florentine")
    curves = [market_curves(core.build_market(network, mu=mu), MarketStructure()) for mu in (None, 0.8)]
    assert curves[0] == curves[1]


def test_a_reason_names_the_contacts_that_count_at_mu():
    contacts = explain(core.price(core.build_market(star(), mu=1)), 0).contacts()
    assert contacts == "It is protected by “a”, “b” and “c”."


def test_mu_goes_through_the_command_line_a_scenario_and_a_link(tmp_path, capsys):
    ties = ROOT / "docs/example/ties.csv"
    saved = tmp_path / "scenario.json"
    expected, profit, _ = dense_prices(dense_effect(core.read(ties), 0.35))
    for arguments in ([ties, "--mu", "0.35", "--save-scenario", saved, "-o", tmp_path / "list.xlsx"], [saved]):
        assert cli.main(["price", *map(str, arguments), "--json"]) == 0
        answer = json.loads(capsys.readouterr().out)
        assert [row["price"] for row in answer["prices"]] == pytest.approx(expected)
        assert (answer["mu"], answer["profit"]) == pytest.approx((0.35, profit))
        assert any("μ = 0.35" in note for note in answer["notes"])
    sheets = pd.read_excel(tmp_path / "list.xlsx", sheet_name=None)
    assert any("Influence reversed (μ)" in sheet.to_string() for sheet in sheets.values())
    values, notes = settings.from_link({"mu": "0.35"}, limits.HOSTED)
    assert (settings.assumptions(values).mu, settings.to_link(values)["mu"], notes) == (0.35, "0.35", [])


@pytest.mark.parametrize("mu", [-0.1, 1.5, float("nan")])
def test_mu_outside_its_range_is_refused(mu):
    with pytest.raises(core.InputError, match="μ"):
        core.build_market(star(), mu=mu)
