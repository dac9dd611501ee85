"""The first screen, driven with a pointer."""

import io
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import core
from core.output.maps import colours
from core.studies.clients.explanation import explain
from core.workspace.examples.examples import example_network
from tests.support.reference import dense_effect, dense_prices
from tests.support.visitor import Visitor, window

NETWORK = example_network("supply-chain")
PLAN = core.price(NETWORK)
_PIXELS = """({ all }, index) => Array.from(all[index].spots.x, (x, client) =>
  [...all[index].discLayer.getContext("2d").getImageData(x, all[index].spots.y[client], 1, 1).data].slice(0, 3))"""
_SILENCE_THE_SERVER = """() => {
  window.send = WebSocket.prototype.send;
  WebSocket.prototype.send = () => { window.sent = true; };
}"""


def dense_at(mu):
    """Prices, centrality and the ratio."""
    effect = dense_effect(NETWORK, mu)
    prices, informed, blind = dense_prices(effect)
    centrality = np.linalg.solve(np.eye(NETWORK.size) - (effect + effect.T) / 8, np.full(NETWORK.size, 0.75))
    return prices, centrality, blind / informed


def assert_shows(visitor, mu):
    """The discs' pixels are the dense figures' colours on scales over all steps, and the marker is at their ratio."""
    all_prices, all_centralities, _ = zip(*(dense_at(step / 10) for step in range(11)), strict=True)
    scales = colours.sequential(np.ravel(all_centralities)), colours.diverging(np.ravel(all_prices), 1.25)
    prices, centrality, ratio = dense_at(mu)
    marker = visitor.page.locator(".curve .marker")
    expect(marker).to_have_attribute("data-mu", f"{mu:g}")
    for index, values in enumerate((centrality, prices)):
        expected = [list(bytes.fromhex(colour[1:])) for colour in scales[index].paint("", values).colours()]
        assert visitor.in_maps(_PIXELS, index) == expected
    ticks = visitor.page.locator(".curve svg").evaluate(
        """(svg) => [...svg.querySelectorAll('text[text-anchor=end]')].map(
             (label) => [Number(label.textContent), Number(label.previousSibling.getAttribute('y1'))])"""
    )
    labels, heights = np.array(ticks).T
    assert np.interp(float(marker.get_attribute("cy")), heights, labels) == pytest.approx(ratio, abs=1e-6)


def on_the_slider(visitor, mu):
    box = visitor.page.get_by_role("slider", name="μ").bounding_box()
    return box["x"] + 8 + mu * (box["width"] - 16), box["y"] + box["height"] / 2


@pytest.fixture
def visitor(visit, address):
    visitor = visit(address)
    visitor.page.set_viewport_size({"width": 1440, "height": 900})
    visitor.sees("Its bounds")
    visitor.settle()
    return visitor


def test_both_maps_the_curve_and_the_slider_are_on_the_first_screen(visitor):
    page = visitor.page
    pictures = [page.get_by_role("img", name=name).first for name in ("by bonacich centrality", "by price", "ratio")]
    sidebar = page.get_by_test_id("stSidebar")
    buttons = [sidebar.get_by_role("button", name=name, exact=True) for name in ("Upload", "Draw", "Generate")]
    for part in (*pictures, *buttons, page.get_by_role("slider", name="μ"), page.locator(".scatter")):
        expect(part).to_be_in_viewport(ratio=0.99)


def test_dragging_mu_recolours_both_maps_and_moves_the_marker_without_the_server(visitor):
    page = visitor.page
    assert_shows(visitor, 0)
    legends = page.locator(".legend-ticks").all_inner_texts()
    place = visitor.spot("Elm Cloud")
    page.evaluate(_SILENCE_THE_SERVER)
    page.mouse.move(*on_the_slider(visitor, 0))
    page.mouse.down()
    for held, step in ((0.81, 0.8), (0.34, 0.3)):
        page.mouse.move(*on_the_slider(visitor, held), steps=4)
        assert_shows(visitor, step)
    assert not page.evaluate("window.sent")
    page.evaluate("() => { WebSocket.prototype.send = window.send; }")
    page.mouse.up()
    assert_shows(visitor, 0.34)
    visitor.settle()
    assert "mu=0.34" in page.url
    assert (page.locator(".legend-ticks").all_inner_texts(), visitor.spot("Elm Cloud")) == (legends, place)
    assert json.loads(visitor.save_scenario())["settings"]["mu"] == 0.34

    page.mouse.click(on_the_slider(visitor, 0.65)[0], page.locator(".curve").bounding_box()["y"] + 60)
    assert_shows(visitor, 0.65)
    visitor.press("Reset μ")
    assert_shows(visitor, 0)
    assert "mu=" not in page.url


def test_a_quick_run_of_changes_loses_none(visitor):
    page = visitor.page
    page.get_by_label("Colour by").select_option(label="Sector")
    page.mouse.click(*visitor.spot("Flint Pay"))
    for _ in range(7):
        page.get_by_role("slider", name="μ").press("ArrowRight")
    expect(page.locator(".dashboard")).to_have_attribute("data-mu", "0.07")
    visitor.settle()
    assert all(part in page.url for part in ("mu=0.07", "client=Flint+Pay", "colour=column%3Asector"))


def test_one_selection_serves_the_maps_the_scatter_the_table_the_search_and_the_address(visitor, visit):
    page = visitor.page

    def click_in_the_scatter(name):
        box = page.locator(".scatter").bounding_box()
        script = "(root, at) => [root.view.scatter.spots.x[at], root.view.scatter.spots.y[at]]"
        x, y = page.locator(".dashboard").evaluate(script, NETWORK.ids.get_loc(name))
        page.mouse.click(box["x"] + x, box["y"] + y)

    def search(name):
        page.get_by_role("combobox", name="Find a client").fill(name.lower()[:-1])
        page.keyboard.press("Enter")

    ways = {
        "Teal Pay": lambda name: page.mouse.click(*visitor.spot(name)),
        NETWORK.ids[100]: lambda name: page.mouse.click(*visitor.spot(name, 1)),
        "Elm Cloud": click_in_the_scatter,
        "Flint Pay": lambda name: page.locator(".client-table").get_by_role("button", name=name).click(),
        NETWORK.ids[140]: search,
    }
    for name, choose in ways.items():
        client = NETWORK.ids.get_loc(name)
        choose(name)
        expect(page.locator(".card .summary")).to_have_text(explain(PLAN, client).summary())
        expect(page.locator(".client-table .is-selected")).to_contain_text(name)
        assert visitor.in_maps("(maps) => maps.selected.client") == client
    visitor.settle()
    visit(page.url).sees(explain(PLAN, 140).summary())
    page.bring_to_front()
    visitor.press("Clear the selection")
    assert "client=" not in page.url


def test_pointing_lights_a_clients_ties_in_and_out(visitor):
    client = NETWORK.ids.get_loc("Tansy IT Services")
    visitor.page.mouse.move(*visitor.spot("Tansy IT Services", 1))
    ties = NETWORK.ties.toarray()
    visitor.sees(f"Protects {(ties[client] > 0).sum()} clients")
    pointed = visitor.in_maps("(maps) => maps.pointed")
    assert sorted(pointed["outgoing"]) == np.flatnonzero(ties[client]).tolist()
    assert sorted(pointed["incoming"]) == np.flatnonzero(ties[:, client]).tolist()


def test_a_map_fills_the_window_shows_more_names_when_zoomed_and_is_saved(visitor):
    page = visitor.page
    named = "(maps) => maps.all[1].names.length"
    at_first = visitor.in_maps(named)
    page.get_by_role("button", name="Enlarge").nth(1).click()
    assert page.locator(".map-stage").nth(1).bounding_box()["width"] > 1380
    page.get_by_role("button", name="Zoom in").nth(1).click()
    page.wait_for_function(f"({named})(document.querySelector('.dashboard').view.maps) > {2 * at_first}")
    page.keyboard.press("Escape")
    visitor.press("Fit the whole network")
    files = []
    for kind in ("SVG", "PNG"):
        page.get_by_label("Save this map").nth(1).click()
        files.append(visitor.download(kind))
        visitor.settle()
    assert {"Price", "Elm Cloud", "−2.511"} <= set(ElementTree.fromstring(files[0]).itertext())
    image = Image.open(io.BytesIO(files[1])).convert("RGB")
    assert image.width > 2000
    assert tuple(bytes.fromhex(colours.DIVERGING[0][1:])) in {colour for _, colour in image.getcolors(10**6)}


def test_numbered_groups_colour_the_map_and_a_row_of_their_table_lights_them(visitor):
    page = visitor.page
    ties = NETWORK.tie_table().to_csv(index=False).encode()
    departments = "id,dep\n" + "".join(f"{name},{place % 12}\n" for place, name in enumerate(NETWORK.ids))
    visitor.press("Upload")
    visitor.upload("ties.csv", ties, "departments.txt", departments.encode())
    page.get_by_label("Colour by").select_option(label="Dep")
    expect(page.locator(".legend-swatches > span")).to_have_count(11)
    page.get_by_label("Measure of centrality").select_option(label="PageRank")
    expect(page.locator(".group-table")).to_contain_text("Mean PageRank")
    page.locator(".group-table").get_by_role("button", name="3", exact=True).click()
    visitor.sees("13 of 150 clients are lit")
    visitor.press("Show all clients")
    expect(page.locator(".client-table footer")).to_contain_text("of 150 clients")


def test_a_second_graph_takes_the_place_of_the_first_and_starts_with_mu_unset(visitor):
    page = visitor.page
    for name, ties, counts in (
        ("one.csv", b"a,b\na,c\n", "3 clients, 2"),
        ("two.csv", b"a,x\na,y\nx,z\n", "4 clients, 3"),
    ):
        visitor.enter("μ as a number", 0.5)
        visitor.press("Upload")
        visitor.upload(name, ties)
        expect(page).to_have_title("Dashboard · Spillover")
        expect(page.get_by_test_id("stSidebar")).to_contain_text(counts)
        expect(page.locator(".dashboard")).to_have_attribute("data-mu", "unset")


def test_a_remedy_on_the_screen_reaches_the_sidebar(visitor):
    visitor.press("Set the floor to cost")
    expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("floor (0.500)")


def test_a_crowd_is_drawn_whole_and_can_be_searched(visit, address):
    visitor = visit(f"{address}/explore?network=generated&kind=tree&size=3000")
    visitor.sees("Profit at risk")
    assert visitor.in_maps("(maps) => [maps.scene.vis, maps.all[0].spots.x.length]") == [None, 3000]
    visitor.enter("Find a client", "2999")
    visitor.sees("“2999” pays")


def test_on_a_phone_all_stacks_and_a_tap_shows_the_reason_on_screen(browser, address):
    with window(browser.browser, viewport={"width": 375, "height": 720}, has_touch=True, is_mobile=True) as phone:
        visitor = Visitor(phone, address)
        visitor.sees("Its bounds")
        boxes = [part.bounding_box() for part in visitor.page.locator(".map-stage, .plot").all()]
        assert len({round(box["x"]) for box in boxes}) == 1
        visitor.page.touchscreen.tap(*visitor.spot("Elm Cloud"))
        reason = visitor.page.locator(".card .summary")
        expect(reason).to_contain_text("“Elm Cloud” has a price of −2.511")
        expect(reason).to_be_in_viewport(ratio=0.99)
