import io

import pandas as pd
import pytest
from playwright.sync_api import expect

import core
from tests.support.servers import hosted_app


def edge_list(network):
    return network.tie_table()[["source", "target"]].to_csv(sep=" ", header=False, index=False).encode()


def test_upload_see_plot_and_download(visit, address):
    network = core.generate("attachment", 120, seed=8)
    plan, uniform = core.price(network), core.price(network, "uniform")
    visitor = visit(address)
    visitor.press("Upload")
    visitor.upload("ties.txt", edge_list(network))
    visitor.sees(f"{plan.profit:.2f} against {uniform.profit:.2f}")
    expect(visitor.page).to_have_title("Dashboard · Spillover")
    visitor.settle()
    place = visitor.spot("3")
    visitor.page.mouse.move(*place)
    visitor.sees(f"Bonacich centrality: {plan.market.centrality[2]:.3f}")
    visitor.open("Prices")
    prices = pd.read_csv(io.BytesIO(visitor.download("Price list (CSV)")), index_col="client")["price"]
    assert prices.sort_index().to_numpy() == pytest.approx(plan.prices)

    visitor.open("Dashboard")
    visitor.enter("Saturation (β)", 3)
    market = core.build_market(network, beta=3)
    visitor.sees(f"{core.price(market).profit:.2f} against")
    assert visitor.spot("3")[0] == pytest.approx(place[0], abs=1)

    visitor.open("Curves")
    visitor.sees("The same in Python")
    curve = pd.read_csv(io.BytesIO(visitor.download("The curve (CSV)")))
    assert curve["ratio"].to_numpy() == pytest.approx(core.sweep(market).table()["ratio"].to_numpy())


def test_an_overloaded_upload_prices_after_one_click(visit, address):
    visitor = visit(f"{address}/network")
    visitor.upload("star.txt", edge_list(core.generate("star", 200)))
    visitor.sees("Read 200 firms")
    visitor.open("Dashboard")
    visitor.sees("No prices: the load is 1.76")
    visitor.press("Set the strength to 0.28")
    visitor.sees("more than the best single price")


def test_a_deep_link_to_a_cold_server_reproduces_page_settings_and_seed(visit):
    expected = core.price(core.build_market(core.generate("tree", 90, seed=5), beta=2.5))
    with hosted_app() as (address, _):
        visitor = visit(f"{address}/prices?network=generated&kind=tree&size=90&seed=5&beta=2.5")
        visitor.sees(f"{expected.profit:.2f} against")
        visitor.sees("Search the price list")
        visitor.enter("Unit cost (c)", 0.25)
        visitor.open("Curves")
        assert visitor.page.url.endswith("/curves?network=generated&kind=tree&size=90&seed=5&beta=2.5&cost=0.25")
        visitor.page.goto("about:blank")


def test_a_released_link_to_a_page_alone_keeps_the_old_example(visit, address):
    visitor = visit(f"{address}/prices")
    visitor.sees("more than the best single price")
    assert visitor.page.url.endswith("/prices?network=supply-chain")


def test_back_leads_to_the_previous_page_and_keeps_the_settings(visit, address):
    visitor = visit(f"{address}/?network=supply-chain")
    visitor.enter("Saturation (β)", 3)
    visitor.open("Curves")
    visitor.enter("Saturation (β)", 4)
    visitor.page.go_back()
    visitor.sees("Price against centrality")
    visitor.settle()
    assert visitor.page.url == f"{address}/?network=supply-chain&beta=4.0"
