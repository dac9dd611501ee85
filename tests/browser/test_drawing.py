"""Drawing on the maps and asking what if, with a mouse, a finger and keys."""

import pytest
from playwright.sync_api import expect

from tests.support.visitor import Visitor, window

HUB = (0.5, 0.25)
LEAVES = [(0.2, 0.75), (0.5, 0.75), (0.8, 0.75)]


def places(visitor, *shares):
    stage = visitor.page.locator(".map-stage").first
    stage.scroll_into_view_if_needed()
    box = stage.bounding_box()
    return [(box["x"] + across * box["width"], box["y"] + down * box["height"]) for across, down in shares]


def drag(visitor, start, end):
    mouse = visitor.page.mouse
    mouse.move(*start)
    mouse.down()
    mouse.move(*end, steps=3)
    mouse.up()


def tool(visitor, name):
    visitor.page.get_by_role("toolbar", name="Edit the network").get_by_role("button", name=name).first.click()
    visitor.settle()


def points(visitor):
    return visitor.in_maps(
        "({ scene }) => Object.fromEntries(scene.labels.map((n, i) => [n, [scene.x[i], scene.y[i]]]))"
    )


def shows_the_worked_example(visitor):
    visitor.sees("a profit of 0.701 against 0.668")
    expect(visitor.page.locator(".figures")).to_contain_text("0.9531")
    expect(visitor.page.locator(".client-table tr").filter(has_text="0.918")).to_have_count(1)
    expect(visitor.page.locator(".client-table tr").filter(has_text="1.385")).to_have_count(3)


def test_a_hub_and_three_leaves_drawn_in_a_hurry_with_the_mouse_give_the_worked_example(visit, address):
    visitor = visit(address)
    visitor.page.get_by_test_id("stSidebar").get_by_role("button", name="Draw").click()
    visitor.sees("Click to add a client. Then drag")
    visitor.settle()
    hub, *leaves = places(visitor, HUB, *LEAVES)
    for place in (hub, *leaves[:2]):
        visitor.page.mouse.click(*place)
    for leaf in leaves:
        drag(visitor, hub, leaf)
    shows_the_worked_example(visitor)
    assert visitor.spot("Client 1") == pytest.approx(hub, abs=2)
    visitor.page.mouse.click(*hub)
    visitor.press("What if it stops buying?")
    visitor.sees("“Client 1” stops buying: profit falls by 0.279")
    expect(visitor.page.locator(".curve polyline.ghost")).to_have_count(1)


def test_a_quick_run_of_named_clients_loses_none_and_a_refusal_does_not_move_the_map(visit, address):
    visitor = visit(address)
    tool(visitor, "Draw")
    spots = places(visitor, *((0.1 + 0.11 * number, 0.3 + 0.4 * (number % 2)) for number in range(8)))
    visitor.page.get_by_role("button", name="New").click()
    for number, spot in enumerate(spots):
        visitor.page.mouse.click(*spot)
        visitor.page.keyboard.type(f"Firm {number}\n")
    expect(visitor.page.locator(".client-table")).to_contain_text("Firm 7")
    assert list(points(visitor)) == [f"Firm {number}" for number in range(8)]
    visitor.page.get_by_label("Name", exact=True).fill("firm 0")
    visitor.page.keyboard.press("Enter")
    visitor.sees("Another client is called")
    expect(visitor.page.get_by_label("Name", exact=True)).to_have_value("Firm 7")
    assert visitor.spot("Firm 0") == pytest.approx(spots[0], abs=2)


def test_the_same_by_touch_on_a_phone(browser, address):
    phone = window(browser.browser, viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    visitor = Visitor(phone, address)
    tool(visitor, "Draw")
    tool(visitor, "New")
    visitor.sees("Click to add a client. Then drag")
    hub, *leaves = places(visitor, HUB, *LEAVES)
    visitor.page.touchscreen.tap(*hub)
    fingers = phone.new_cdp_session(visitor.page)
    for leaf in leaves:
        halfway = [(one + other) / 2 for one, other in zip(hub, leaf, strict=True)]
        for kind, (x, y) in (("touchStart", hub), ("touchMove", halfway), ("touchMove", leaf)):
            fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        fingers.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    shows_the_worked_example(visitor)
    assert visitor.faults == []
    phone.close()


def test_the_same_with_keys_alone(visit, address):
    visitor = visit(address)
    page = visitor.page
    for name in ("Draw", "New", "Add a client"):
        page.get_by_role("toolbar").get_by_role("button", name=name).first.press("Enter")
        visitor.settle()
    expect(page.get_by_label("Name", exact=True)).to_be_focused()
    page.keyboard.type("Hub\n")
    page.get_by_text("Ties and position").press("Enter")
    for name in ("a", "b", "c", "A"):
        page.get_by_label("Another client").fill(name)
        page.get_by_role("button", name="Protects it").press("Enter")
    shows_the_worked_example(visitor)
    before = points(visitor)
    page.get_by_role("button", name="Move right").press("Enter")
    visitor.settle()
    assert points(visitor) == before | {"Hub": [before["Hub"][0] + 12, before["Hub"][1]]}
    page.get_by_label("Select one of its ties").select_option(label="Protects b")
    page.get_by_role("button", name="Reverse this tie").press("Enter")
    visitor.sees("b protects Hub")


def test_looking_edits_nothing_and_an_edit_moves_nobody_else_and_keeps_the_zoom(visit, address):
    visitor = visit(address)
    page = visitor.page
    before = points(visitor)
    page.mouse.click(*visitor.spot("Elm Cloud"))
    page.keyboard.press("Delete")
    drag(visitor, visitor.spot("Flint Pay"), visitor.spot("Tansy IT Services"))
    visitor.press("Zoom in")
    camera = visitor.in_maps("(maps) => maps.camera")
    assert points(visitor) == before
    tool(visitor, "Move")
    page.keyboard.press("Delete")
    visitor.sees("“Elm Cloud” is removed: profit falls by")
    assert points(visitor) == {name: point for name, point in before.items() if name != "Elm Cloud"}
    assert visitor.in_maps("(maps) => maps.camera") == pytest.approx(camera)
    page.keyboard.press("Control+z")
    visitor.sees("a profit of 33.60")
    page.keyboard.press("Control+Shift+z")
    visitor.sees("1 edit")
    visitor.unfold("1 edit")
    visitor.press("Take back")
    visitor.sees("a profit of 33.60")
    assert points(visitor) == before


def test_a_box_selects_several_clients_to_move_and_to_remove(visit, address):
    visitor = visit(f"{address}/?network=generated&kind=star&size=7")
    before = points(visitor)
    tool(visitor, "Move")
    left = [name for name, (x, _) in before.items() if x < -20]
    corner, middle = places(visitor, (0.01, 0.01), (0.47, 0.99))
    drag(visitor, corner, middle)
    visitor.sees(f"{len(left)} clients")
    x, y = visitor.spot(left[0])
    drag(visitor, (x, y), (x + 15, y))
    visitor.settle()
    assert [name for name, point in points(visitor).items() if point != before[name]] == left
    visitor.press("Delete these clients")
    visitor.sees(f"{len(left)} clients are removed")


def test_an_edit_that_leaves_profit_without_a_bound_is_kept_beside_its_remedy(visit, address):
    visitor = visit(f"{address}/?network=generated&kind=star&size=4&client=1")
    tool(visitor, "Draw")
    visitor.page.locator(".inspector").get_by_label("Saturation (β)").fill("0.01")
    visitor.page.keyboard.press("Enter")
    visitor.sees("there are no prices now")
    expect(visitor.page.locator(".st-key-answer button")).not_to_have_count(0)
    assert len(points(visitor)) == 4


def test_who_matters_most_in_a_book_and_a_what_if_that_follows_to_the_price_list(visit, address):
    visitor = visit(address)
    visitor.open_the_book()
    visitor.unfold("Who matters most")
    visitor.sees("it is given for 24 of the")
    first = visitor.page.locator(".ranking tr").nth(1)
    name, at_risk = first.locator("td").all_inner_texts()[:2]
    first.click()
    visitor.press("What if it stops buying?")
    visitor.sees(f"“{name}” stops buying: profit falls by {at_risk}")
    visitor.press("Colour the map by these moves")
    expect(visitor.page.get_by_label("Colour by", exact=True)).to_have_value("move")
    visitor.open("Prices")
    visitor.sees("These prices are for the book as you edited it")
    visitor.press("Take the edits back")
    expect(visitor.main).not_to_contain_text("as you edited it")
