import json

import pytest
from playwright.sync_api import expect

import core
from tests.support.files import reading


def test_a_failed_upload_loses_nothing_and_guesses_can_be_changed(visit, address):
    visitor = visit(f"{address}/network?beta=3")
    visitor.upload("good.csv", b"from,to,calls,minutes\nhub,a,1,5\nhub,b,2,6\na,b,3,7\n")
    visitor.sees("“a” depends on “hub”")
    visitor.press("Reverse it")
    visitor.sees("“hub” depends on “a”")
    visitor.page.get_by_text("Change how it is read").click()
    visitor.choose("Weight", "minutes")
    visitor.sees("weight from “minutes”")
    visitor.upload("clients.csv", b"id,alpha\nhub,3\nstranger,2\n")
    visitor.sees("found here but not in the network: “stranger”")

    visitor.upload("bad.csv", b"from,to\nx,y\nz,\n")
    visitor.sees("Line 3 has no target")
    visitor.open("Dashboard")
    ties = "from,to,weight\na,hub,5\nb,hub,6\nb,a,7\n"
    expected = core.price(core.build_market(reading(ties, "id,alpha\nhub,3\nstranger,2\n").network, beta=3))
    visitor.sees(f"{expected.profit:.3f} against")

    visitor.open("Network")
    visitor.press("Skip 1 broken row")
    visitor.press("Add it instead")
    visitor.sees("and 4 ties from “clients.csv”, “good.csv” and “bad.csv”")


def test_building_by_hand_with_undo_and_export(visit, address):
    visitor = visit(f"{address}/network")
    visitor.page.get_by_role("tab", name="Build by hand").click()
    for text, counts in (  # they name no client of the example, and so are not mixed with it
        ("hub -> a\nhub -> b", "3 clients, 2 ties"),
        ("hub, c", "4 clients, 3 ties"),
        ("c, d", "5 clients, 4 ties"),
    ):
        visitor.main.locator("textarea").fill(text)
        visitor.press("Add these ties")
        visitor.sees(counts)
    visitor.press("Undo")
    visitor.sees("4 clients, 3 ties")
    visitor.page.get_by_role("tab", name="Export").click()
    assert core.price(reading(visitor.download("GraphML")).network).profit == pytest.approx(0.70082, abs=1e-6)


def test_an_edit_survives_a_change_of_tab_and_reaches_the_network(visit, address):
    visitor = visit(f"{address}/network")
    visitor.upload("ties.csv", b"from,to,weight\na,b,2\n")
    visitor.sees("Read 2 firms")
    visitor.page.get_by_role("tab", name="Build by hand").click()
    visitor.sees("Apply the changes")
    visitor.settle()
    grid = visitor.page.get_by_test_id("stDataFrame").first
    grid.locator("canvas").first.wait_for()
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    visitor.page.mouse.click(box["x"] + box["width"] - 40, box["y"] + 50)
    visitor.settle()
    visitor.page.keyboard.press("Enter")
    visitor.page.locator("#portal input").fill("9")
    visitor.settle()
    visitor.page.keyboard.press("Enter")
    visitor.settle()
    visitor.main.locator("textarea").fill("b, c, 4")
    for tab in ("Upload", "Build by hand"):
        visitor.press(tab, role="tab")
    visitor.sees("Your changes are kept")
    visitor.press("Apply the changes")
    visitor.sees("ties.csv (edited)")
    assert json.loads(visitor.save_scenario())["network"]["ties"]["weight"] == [9, 4]
    visitor.press("Upload", role="tab")
    visitor.sees("Read 3 firms and 2 ties, with your edits, from “ties.csv”.")


def test_mixed_currencies_are_asked_about_and_spellings_can_be_kept_apart(visit, address):
    visitor = visit(f"{address}/network")
    visitor.upload("ties.csv", b"Insured,Depends On\nSHOP Ltd,Cloud\nClinic,Cloud\n")
    visitor.sees("“SHOP Ltd” depends on “Cloud”")
    table = b"Customer,Seats,Price,Currency\nShop,4,10,USD\nClinic,5,8,EUR\nCloud,9,7,USD\n"
    visitor.upload("clients.csv", table)
    visitor.sees("several currencies")
    visitor.enter("One EUR is worth", 1.25)
    visitor.sees("Converted prices at 1.25")
    visitor.sees("“SHOP Ltd” is “Shop”")
    visitor.sees("Revenue$153.00")
    visitor.page.get_by_text("“SHOP Ltd” is “Shop”", exact=True).click()
    visitor.sees("Read 4 firms")
    visitor.choose("Seats", "For grouping only")
    visitor.sees("No price and usage were found")


def test_a_ledger_is_checked_against_the_users_own_revenue_and_corrected(visit, address):
    visitor = visit(f"{address}/network")
    table = b"Customer,Reseller,Pot,Status,Seats,Price\nShop,Cloud,Core,Active,4,1000\nShop,Cloud,Demo,Active,90,1000\n"
    visitor.upload("book.csv", table + b"Cloud,,Core,Active,9,700\nMill,,Core,Churned,3,700\n")
    visitor.enter("Your own figure for revenue", 103)
    visitor.sees("It does not match")
    visitor.press("Read it with")
    visitor.sees("It matches")
    expect(visitor.page.get_by_label("Status", exact=True).and_(visitor.page.locator("input"))).to_have_value("Status")
    visitor.press("as ties")
    visitor.upload("ties.csv", b"Client,Depends On\nCloud,Grid\n")
    visitor.sees("2 customers, 1 outside firm, 1 former customer, 2 ties")
    visitor.sees("It matches")
    visitor.unfold("Revenue by a column")
    visitor.choose("Column", "Pot")
    visitor.page.get_by_text("“Demo”: 1 row, left out").click()
    visitor.sees("It does not match")
    visitor.press("Remove")
    visitor.sees("Read 2 firms and 1 tie from “ties.csv”")


def test_pictures_and_the_curve_follow_the_editor_and_the_generator(visit, address):
    visitor = visit(f"{address}/network")
    visitor.press("Build by hand", role="tab")
    visitor.press("Start from nothing")
    visitor.main.locator("textarea").fill("1, 2\n1, 3\n1, 4")
    visitor.main.locator("textarea").blur()
    visitor.sees(core.sweep(core.generate("star", 4)).summary())
    expect(visitor.page.locator(".map .title")).to_have_count(2)
    visitor.press("Generate", role="tab")
    visitor.enter("Clients", 30)
    visitor.sees(core.sweep(core.generate("attachment", 30)).summary())


def test_ties_can_be_made_to_run_both_ways(visit, address):
    visitor = visit(f"{address}/network")
    visitor.upload("ties.csv", b"from,to\nhub,a\nhub,b\n")
    visitor.press("Both ways")
    visitor.sees("Read 3 firms and 4 ties")
    visitor.press("One way only")
    visitor.sees("Read 3 firms and 2 ties")


def test_each_doubt_has_its_answer_as_a_button(visit, address):
    visitor = visit(f"{address}/network")
    table = "Customer,Plan,Quantity,Interval,Amount,Status,Cancelled Date\nAsh,Scan,10,month,3,active,\n"
    table += "Birch,Scan,20,month,3,trialing,\nCedar,Scan,40,month,3,active,2020-01-31\n"
    table += "Dune,Scan,80,month,3,active,2099-01-31\n"
    visitor.upload("book.csv", table.encode())
    visitor.enter("Your own figure for revenue", 270)
    for answer in ("is for one unit", "Leave out “trialing”", "up to today"):
        visitor.press(answer)
    visitor.sees("It matches")
    expect(visitor.main).not_to_contain_text("Is this what you meant?")


def test_a_figure_that_does_not_match_and_a_guessed_cost_follow_the_user_into_the_report(visit, address):
    visitor = visit(f"{address}/network")
    visitor.upload("book.csv", b"Customer,Seats,Price a month\nAsh,10,30\nBirch,20,35\n")
    visitor.enter("Your own figure for revenue", 777)
    visitor.open("Business case")
    visitor.sees("does not match your own figure of 777")
    first_page = visitor.download("The report").decode().partition("</head>")[2].partition("</section>")[0]
    assert "does not match your own figure" in first_page
    assert "unit cost is still our guess" in first_page
    visitor.open("Network")
    visitor.enter("Your own figure for revenue", 12_000)
    visitor.open("Business case")
    visitor.sees("still our guess")
    expect(visitor.main).not_to_contain_text("does not match")


def test_two_doubts_may_have_answers_of_the_same_name(visit, address):
    visitor = visit(f"{address}/network")
    table = b"Customer,Account Status,Subscription Status,Seats,Price\nAsh,active,active,10,3\n"
    visitor.upload("book.csv", table + b"Birch,trial,active,20,3\nCedar,active,trial,4,3\nDune,active,trial,6,3\n")
    visitor.sees("Is this what you meant?")
    visitor.settle()
    visitor.press("Leave out “trial”")
    visitor.press("Leave out “trial”")
    visitor.enter("Your own figure for revenue", 30)
    visitor.sees("It matches")
