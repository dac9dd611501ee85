import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core.cli import main
from core.output.dashboard import steps
from core.output.dashboard.card import card_json
from core.output.maps import framing
from core.output.maps.measures import Measures
from core.output.maps.scene import whole_scene
from core.output.page import reasons
from core.studies.clients.explanation import explain
from core.workspace.examples.examples import example_network
from tests.support.reference import dense_effect, dense_prices
from tests.support.saved_pages import blocks_of, contents_of, frames_of, page_of

NETWORK = core.generate("attachment", 30, seed=4)


def prices_in(frame):
    return frame["picture"]["facts"][0]["values"]


def book(tmp_path, cost):
    """Six customers whose prices all rise to the limit, whatever their cost is."""
    names = list("ABCDEF")
    ties = pd.DataFrame({"source": list("AAABC"), "target": list("BCDEF"), "weight": [917, 2, 3, 4, 5]})
    clients = pd.DataFrame({"id": names, "price": np.arange(20, 26), "usage": [9, 5, 7, 3, 8, 4], "cost": cost})
    clients["owner"] = [f"secret {name}" for name in names]
    ties.to_csv(tmp_path / "ties.csv", index=False)
    clients.to_csv(tmp_path / "clients.csv", index=False)
    return core.read(tmp_path / "ties.csv", tmp_path / "clients.csv")


def test_numbers_take_the_place_of_every_name_and_change_no_price_or_selection():
    ties = pd.DataFrame(
        {"source": ["Secret b", "Secret b", "Secret c"], "target": ["Secret a", "Secret c", "Secret d"]}
    )
    network = replace(core.read(ties), name="secret.csv")
    named, numbered = (page_of(network, with_numbers=hides, client="Secret c") for hides in (False, True))
    assert "secret" not in contents_of(numbered).lower()
    prices = dense_prices(dense_effect(network, 0.3))[0]
    for html in (named, numbered):
        shown = prices_in(frames_of(html)[0.3])
        assert sorted(shown) == pytest.approx(sorted(prices))
        assert shown[blocks_of(html)["network"]["selected"]] == pytest.approx(prices[network.ids.get_loc("Secret c")])


def test_each_step_and_the_mu_that_is_set_hold_the_dense_prices():
    html = page_of(NETWORK, mu=0.35)
    frames = frames_of(html)
    assert sorted(mu or 0 for mu in frames) == sorted([0.35, *(step / 10 for step in range(11))])
    assert blocks_of(html)["network"]["mu"] == 0.35
    for mu, frame in frames.items():
        assert prices_in(frame) == pytest.approx(dense_prices(dense_effect(NETWORK, mu or 0))[0])


def test_stored_reasons_are_the_dashboards():
    plan = core.price(core.build_market(NETWORK, mu=0.7))
    stored = frames_of(page_of(NETWORK))[0.7]["reasons"]["full"]
    scene = whole_scene(NETWORK)
    for client in range(NETWORK.size):
        card = json.loads(card_json(scene, Measures(plan.rulebook, plan), client))
        for part in ("summary", "figures", "tables"):
            assert stored[str(client)][part] == card[part]


def test_a_large_tiered_plan_is_not_stood_in_for(monkeypatch):
    monkeypatch.setattr(steps, "MAX_SEARCHED_CLIENTS", 5)
    frames = frames_of(page_of(core.generate("attachment", 12, seed=1), scheme="tiers", tiers=2))
    assert max(len(set(prices_in(frame))) for frame in frames.values()) == 2


def test_in_a_crowd_every_client_has_a_sentence_and_the_page_says_who_has_more(monkeypatch):
    monkeypatch.setattr(framing, "MAX_SPACED_CLIENTS", 10)
    monkeypatch.setattr(reasons, "EXPLAINED_IN_A_CROWD", 3)
    network = replace(NETWORK, name="A crowd")
    html = page_of(network)
    stored = frames_of(html)[0.2]["reasons"]
    assert sorted(map(int, stored["full"])) == sorted(np.argsort(-core.build_market(network).centrality)[:3])
    plan = core.price(core.build_market(network, mu=0.2))
    assert [stored["sentences"][code] for code in stored["codes"]] == [
        explain(plan, client, False).reason for client in range(30)
    ]
    assert "most central clients list their contacts" in html


def test_steps_without_prices_hold_no_number_for_one():
    frame = frames_of(page_of(core.generate("star", 12), strength=9.0))[None]
    assert np.isnan(prices_in(frame)).all()
    assert frame["headline"] == "The model gives no prices at these settings."


@pytest.mark.parametrize("shown", ["both", "profit", "column:cost"])
def test_books_that_differ_only_in_cost_give_the_same_page(tmp_path, shown):
    def contents(cost, with_costs):
        values = {"calibrate": True, "unit_cost": cost, "elasticity": 0.4, "max_rise": 0.05, "max_cut": 0.0}
        html = page_of(book(tmp_path, cost), with_costs, colour=shown, size_by=shown, **values)
        return contents_of(html)

    assert contents(7.31, False) == contents(4.17, False)
    assert "7.31" in contents(7.31, True)


def test_a_page_holds_no_column_that_it_does_not_show_and_no_tie_weight(tmp_path):
    contents = contents_of(page_of(book(tmp_path, 7.31), True, calibrate=True, max_rise=0.05))
    assert "secret" not in contents
    assert "917.0" not in contents


def test_the_command_line_writes_a_page_with_costs_only_on_request(tmp_path, monkeypatch):
    book(tmp_path, 7.31)
    monkeypatch.chdir(tmp_path)
    command = "price ties.csv --client-table clients.csv --calibrate --cost 7.31 --max-rise 5% --page page.html"
    for extra in ([], ["--page-with-costs"]):
        assert main([*command.split(), *extra]) == 0
        assert ("7.31" in contents_of((tmp_path / "page.html").read_text(encoding="utf-8"))) == bool(extra)


def test_a_floor_at_cost_is_not_stated():
    values = {"calibrate": True, "unit_cost": 6.13, "floor": 6.13, "max_rise": 0.08, "peer_share": 0.05}
    contents = contents_of(page_of(example_network("subscriptions"), **values))
    assert "Held by the floor." in contents
    assert not re.search(r"[Ff]loor( \(|</dt><dd>\D?\d)", contents)
