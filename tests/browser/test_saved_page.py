"""The saved page, opened from a disk with the network off."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

import core
from core.base import words
from core.output.dashboard import steps
from core.workspace.examples.examples import example_network
from tests.support.reference import dense_effect, dense_prices
from tests.support.saved_pages import contents_of, page_of
from tests.support.visitor import Visitor, window

EU_CORE = Path(__file__).parents[3] / "shared" / "data" / "email-Eu-core.txt"


@pytest.fixture
def read(browser, tmp_path):
    """Open a page. It may log no error, and ask for nothing but itself."""
    visitors = []
    requests = []

    def read(html, **options):
        path = tmp_path / f"page{len(visitors)}.html"
        path.write_text(html, encoding="utf-8")
        context = window(browser.browser, offline=True, **options)
        context.on("request", lambda request: request.url == path.as_uri() or requests.append(request.url))
        visitors.append(Visitor(context, path.as_uri()))
        visitors[-1].page.wait_for_selector(".map[data-draws]")
        return visitors[-1]

    yield read
    for visitor in visitors:
        visitor.page.context.close()
    assert requests + [fault for visitor in visitors for fault in visitor.faults] == []


def find(page, name):
    page.get_by_label("Find a client").fill(name)
    page.keyboard.press("Enter")
    return page.locator(".card .summary")


def slide(page, mu):
    page.get_by_role("slider", name="μ").fill(f"{mu:g}")
    expect(page.locator(".dashboard")).to_have_attribute("data-mu", f"{mu:g}" if mu else "unset")


def prices_on(visitor):
    return visitor.in_maps("(maps) => Array.from(maps.picture.facts[0].values)")


@pytest.mark.skipif(not EU_CORE.exists(), reason="SNAP's email-Eu-core.txt is not in ../shared/data")
def test_eu_core_shows_the_reference_prices(read):
    html = page_of(core.read(EU_CORE))
    assert len(html) < 4e6
    page = read(html).page
    summary = find(page, "160")
    for mu, price, profit, ratio in ((1, "0.299", "182.92", "0.9819"), (0, "−0.676", "194.25", "0.9603")):
        slide(page, mu)
        expect(summary).to_contain_text(price)
        expect(page.locator("h1")).to_contain_text(profit)
        expect(page.locator(".figures")).to_contain_text(ratio)


def test_a_generated_network_shows_the_dense_prices_and_offers_only_what_works(read):
    network = core.generate("attachment", 40, seed=2)
    visitor = read(page_of(network, mu=0.35))
    page = visitor.page
    assert prices_on(visitor) == pytest.approx(dense_prices(dense_effect(network, 0.35))[0])
    page.mouse.move(*visitor.spot(network.ids[0], 1))
    expect(page.locator(".map .tooltip:visible")).to_contain_text("Price")
    page.mouse.click(*visitor.spot(network.ids[0], 1))
    for mu in (1, 0.6, 0):
        slide(page, mu)
        prices, informed, blind = dense_prices(dense_effect(network, mu))
        assert prices_on(visitor) == pytest.approx(prices)
        expect(page.locator(".card .summary")).to_contain_text(words.amount(prices[0]))
        assert float(page.locator(".curve .marker").get_attribute("data-ratio")) == pytest.approx(blind / informed)
    page.get_by_label("μ as a number").fill("0.83")
    page.keyboard.press("Enter")
    expect(page.locator(".curve .marker")).to_have_attribute("data-mu", "0.8")
    offered = page.locator(":is(button:not(.link), summary, select):visible").all_inner_texts()
    assert set(offered) == {"+", "−", "Fit", "Enlarge", "?", "Reset", "×", "‹", "›"}


def test_an_undirected_network_opens_with_its_ties_both_ways_on_a_dark_phone(read):
    network = example_network("karate")
    visitor = read(page_of(network), viewport={"width": 360, "height": 740}, color_scheme="dark")
    page = visitor.page
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    expect(page.locator("body")).to_have_css("background-color", "rgb(14, 17, 23)")
    page.mouse.click(*visitor.spot(network.labels[0]))
    expect(page.locator(".card .summary")).to_be_in_viewport()
    page.get_by_role("button", name="Clear the selection").click()
    page.get_by_label("μ as a number").fill("0")
    page.keyboard.press("Enter")
    expect(page.locator(".dashboard")).to_have_attribute("data-mu", "0")
    assert prices_on(visitor) == pytest.approx(core.price(core.build_market(network, mu=0)).prices)
    page.get_by_role("button", name="Reset μ").click()
    expect(page.locator(".dashboard")).to_have_attribute("data-mu", "unset")
    assert prices_on(visitor) == pytest.approx(core.price(network).prices)


def test_a_drag_shows_each_step_and_leaves_the_slider_where_it_is(read):
    page = read(page_of(core.generate("attachment", 12)), viewport={"width": 420, "height": 1600}).page
    slider = page.get_by_role("slider", name="μ")
    box = slider.bounding_box()
    page.mouse.move(box["x"] + 8, box["y"] + 8)
    page.mouse.down()
    for mu in (0.3, 0.7):
        page.mouse.move(box["x"] + 8 + mu * (box["width"] - 16), box["y"] + 8, steps=3)
        expect(page.locator(".intro")).to_contain_text(f"μ = {mu}")
        assert slider.bounding_box() == box


def test_a_network_too_large_to_sweep_has_its_one_mu_and_no_slider(read, monkeypatch):
    monkeypatch.setattr(steps, "MAX_SWEPT_CLIENTS", 5)
    network = core.generate("attachment", 12)
    visitor = read(page_of(network, mu=0.5))
    visitor.page.locator(".curve").click()
    assert prices_on(visitor) == pytest.approx(dense_prices(dense_effect(network, 0.5))[0])
    expect(visitor.page.locator(".curve")).to_contain_text("saved at one μ")
    expect(visitor.page.get_by_role("slider")).to_have_count(0)


def test_hostile_names_stay_text(read, tmp_path):
    names = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(1)>", "${x} {{ 7 * 7 }}", "<!--"]
    pd.DataFrame({"source": names[0], "target": names[1:]}).to_csv(tmp_path / "ties.csv", index=False)
    network = replace(core.read(tmp_path / "ties.csv"), name="</title>" + "".join(names))
    page = read(page_of(network, currency="<i>")).page
    expect(page.locator(".masthead b")).to_have_text(network.name)
    for name in names:
        expect(find(page, name)).to_contain_text(name)
        expect(page.locator(".client-table")).to_contain_text(name)
    expect(page.locator("img, i:not(.legend i)")).to_have_count(0)


def test_share_saves_a_books_page_with_cost_and_profit_only_if_ticked(visit, address, read):
    visitor = visit(f"{address}?network=vendor-book&calibrate=true&unit_cost=12&peer_share=0.02")
    visitor.sees("a profit of $")
    profit = re.search(r"a profit of (\$[\d,]+)", visitor.main.inner_text())[1]
    dialog = visitor.share()

    def save():
        dialog.get_by_role("button", name="Save page").click()
        return visitor.download("Ready: save").decode()

    without = save()
    dialog.get_by_text("Include costs and profits").click()
    expect(dialog).to_contain_text("can see your costs and profits")
    ticked = save()
    for secret in (profit, "Unit cost", "Protection worth", '"Profit"', "Price elasticity"):
        assert secret in contents_of(ticked)
        assert secret not in contents_of(without)
    page = read(without).page
    expect(find(page, example_network("vendor-book").labels[0])).to_contain_text("than today's $")
    expect(page.locator("footer#about")).to_contain_text("Costs, profits and the assumptions about demand are left out")
