"""A network in a link, and in the tab's own storage."""

from playwright.sync_api import expect

from tests.browser.test_drawing import HUB, LEAVES, drag, places, points, shows_the_worked_example
from tests.browser.test_sharing_and_markup import NAMES
from tests.support.servers import hosted_app


def stored(visitor):
    return visitor.page.evaluate("() => Object.keys(sessionStorage).filter((key) => key.startsWith('spillover'))")


def reload(visitor):
    visitor.settle()
    visitor.page.reload()


def test_a_drawing_survives_a_reload_and_a_link_to_another_server_under_a_base_path(visit, address, capfd):
    sender = visit(address)
    sender.page.get_by_test_id("stSidebar").get_by_role("button", name="Draw").click()
    sender.sees("Click to add a client. Then drag")
    sender.settle()
    hub, *leaves = places(sender, HUB, *LEAVES)
    for place in (hub, *leaves):
        sender.page.mouse.click(*place)
    for leaf in leaves:
        drag(sender, hub, leaf)
    shows_the_worked_example(sender)
    sender.page.mouse.click(*hub)
    sender.settle()
    sender.enter("Name", "Confidential")
    sender.sees("Confidential")
    drawn = points(sender)
    reload(sender)
    shows_the_worked_example(sender)
    assert points(sender) == drawn

    link = sender.link_with_network()
    sender.press("Copy link")
    expect(sender.page.get_by_role("button", name="Copied")).to_be_visible()
    with hosted_app("demo", STREAMLIT_LOGGER_LEVEL="debug") as (other, _):
        receiver = visit(link.replace(address, other))
        shows_the_worked_example(receiver)
        assert points(receiver).keys() == drawn.keys()
        reload(receiver)
        shows_the_worked_example(receiver)
        assert receiver.link_with_network().startswith(f"{other}/?shared=1#1.")
        receiver.page.goto("about:blank")
    log = capfd.readouterr().err
    assert log
    assert "Confidential" not in log
    assert link.partition("#")[2] not in log


def test_a_link_opens_on_its_page_with_names_as_text_and_a_cut_one_says_so(visit, address):
    sender = visit(f"{address}/network")
    sender.upload("names.csv", "\n".join(["source\ttarget", *(f"hub\t{name}" for name in NAMES)]).encode())
    sender.sees("ties from")
    sender.open("Curves")
    link = sender.link_with_network()
    receiver = visit(link)
    expect(receiver.page).to_have_title("Curves · Spillover")
    receiver.sees("Knowing the network adds")
    receiver.open("Dashboard")
    assert set(points(receiver)) == {"hub", *NAMES}
    expect(receiver.page.locator(".spillover img")).to_have_count(0)
    for cut in (link[:-12], link.partition("#")[0]):
        visit(cut).sees("This link was cut short")


def test_a_link_opens_as_a_what_if_and_undo_leads_only_to_a_network_that_the_tab_had(visit, address):
    sender = visit(f"{address}/network")
    sender.upload("star.csv", b"hub,a\nhub,b\nhub,c\n")
    sender.sees("Read 4 firms")
    sender.open("Dashboard")
    sender.in_maps("(maps) => maps.select(1)")
    sender.press("What if it is removed?")
    link = sender.link_with_network()
    expect(sender.page.get_by_text("leads to your own computer")).to_be_visible()
    receiver = visit(link)
    receiver.sees("“a” is removed: profit falls")
    expect(receiver.page.get_by_role("button", name="Undo")).to_be_disabled()

    receiver.page.goto(f"{address}/network?network=own")
    receiver.upload("mine.csv", b"x,y\ny,z\nz,w\nw,v\n")
    receiver.sees("Read 5 firms")
    receiver.settle()
    receiver.page.goto(link)
    receiver.sees("No longer in use: the network “mine.csv”")
    receiver.press("Undo")
    expect(receiver.page.get_by_test_id("stSidebar")).to_contain_text("5 clients, 4 ties")


def test_a_reload_keeps_mu_and_forgets_everything_on_request(visit, address):
    visitor = visit(f"{address}/network")
    visitor.upload("star.csv", b"hub,a\nhub,b\nhub,c\n")
    visitor.sees("Read 4 firms")
    visitor.open("Dashboard")
    visitor.enter("μ as a number", 0.5)
    visitor.in_maps("(maps) => maps.select(0)")
    visitor.sees("What if it stops buying?")
    reload(visitor)
    visitor.sees("What if it stops buying?")
    expect(visitor.page.get_by_label("μ as a number")).to_have_value("0.5")
    assert len(stored(visitor)) == 3
    visitor.press("Forget it on a reload")
    assert stored(visitor) == []
    reload(visitor)
    visitor.sees("you see an example")
