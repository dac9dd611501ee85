"""From two workbooks to a price list and a report, as an analyst who never read the paper."""

import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import core
from core.workspace.examples.examples import EXAMPLES
from tests.support.books import book_network
from tests.support.files import workbook
from tests.support.visitor import Visitor, window

NETWORK = book_network(np.random.default_rng(3), 80, 2.0, outsiders=0.1)
CUSTOMERS = NETWORK.clients.dropna().round(2)
PATH = ("Prices", "Renewals", "Business case", "Insurer", "Evidence")
BOOK = "network=subscriptions&calibrate=true&max_rise=0.1&max_cut=0.2&churn=0.1&start=2027-02-01&stress_draws=5"
JARGON = re.compile(r"[αβ]|\bP[01]\b|\bGini\b|\b[Ll]oad\b")
OURS = ".spillover, [class*=st-key-next_], [data-testid=stCaptionContainer]"
_COUNT_CLICKS = "window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)"
_OVERLAPS = """roots => roots.flatMap(({ view }) => (view.maps ?? view).all).flatMap(
  ({ names }) => names.flatMap((a, i) => names.slice(0, i).filter(
  (b) => 2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height)))"""
_CUT = """() => [...document.querySelectorAll('[data-testid=stMain] :is(p, label, h1, h2, h3, .title, .note)')]
  .filter((e) => e.checkVisibility() && e.innerText && e.clientWidth > 1)
  .filter((e) => e.scrollWidth > e.clientWidth + 1 || e.getBoundingClientRect().right > innerWidth)
  .filter((e) => !e.closest('[role=tablist]')).map((e) => e.innerText)"""


def workbooks():
    """Title rows, everyday headers, a yearly cost and a row of totals."""
    rows = [(name, row.usage, row.price, 12 * 9 * row.usage) for name, row in CUSTOMERS.iterrows()]
    header, total = ("Account Name", "Seats", "Price per Seat", "Cost to Serve"), ("Total", CUSTOMERS["usage"].sum())
    customers = workbook(Customers=[("Customer list (generated)",), (), header, *rows, total])
    ties = NETWORK.tie_table()[["target", "source", "weight"]].itertuples(index=False, name=None)
    return customers, workbook(Sheet1=[("Insured Company", "Depends On", "Weight"), *ties])


def test_the_path_takes_at_most_ten_clicks_and_its_files_hold_the_right_figures(visit, address):
    visitor, (customers, ties) = visit(address), workbooks()
    visitor.sees("Profit kept")
    visitor.page.evaluate(_COUNT_CLICKS)
    visitor.press("Upload")
    visitor.upload("customers.xlsx", customers, "dependencies.xlsx", ties)
    visitor.sees(f"Customers{len(CUSTOMERS)}")
    visitor.press("total for a year")
    visitor.press("Go straight to the price list", role="link")
    visitor.unfold("Your rules")
    visitor.enter("Largest rise (%)", 8)
    visitor.sees("largest rise (8%)")
    expect(visitor.page.get_by_label("Floor", exact=True).first).to_be_visible()
    book = visitor.download("Price list (Excel)")
    visitor.press("Next: each year's gain", role="link")
    visitor.press("Next: does it beat today", role="link")
    report = visitor.download("The report").decode()
    assert visitor.page.evaluate("window.clicks") + 2 <= 10  # choosing the files, and reaching the rule's box

    peer_share = float(re.search(r"[?&]peer_share=([\d.]+)", visitor.page.url)[1])
    network = core.read(NETWORK.tie_table(), CUSTOMERS.reset_index())
    market = core.calibrate(network, cost=9, elasticity=0.4, peer_share=peer_share, churn=0.1, churn_at_ten=0.15)
    plan = core.price(market, max_rise=0.08, max_cut=0.2, headroom=0.1)
    today = float((CUSTOMERS["price"] - 9) @ CUSTOMERS["usage"])
    sheets = openpyxl.load_workbook(io.BytesIO(book))
    assert sheets.sheetnames == ["Summary", "Prices", "Rules", "Assumptions"]
    assert [sheets["Summary"][cell].value for cell in ("B4", "B5")] == pytest.approx([today, plan.profit])
    assert sheets["Prices"].freeze_panes == "B2" and sheets["Prices"].auto_filter.ref
    listed = pd.read_excel(io.BytesIO(book), "Prices", index_col="Client")
    assert listed["New price"].to_dict() == pytest.approx(plan.table().set_index("client")["price"].to_dict())
    assert listed["Change"].between(-0.2, 0.08).all()
    assert (listed["New price"] - 9) @ listed["New usage"] == pytest.approx(plan.profit)
    assert f"{plan.profit:,.0f}" in report and f"{today:,.0f}" in report


def test_the_keyboard_walks_a_path_without_jargon_or_serious_faults_of_access(visit, address):
    visitor = visit(address)
    visitor.open_the_book()
    for title, step in zip(("Dashboard", *PATH), ("get the price list", *["Next:"] * len(PATH)), strict=True):
        expect(visitor.page).to_have_title(f"{title} · Spillover")
        visitor.sees(step)
        visitor.settle()
        assert title == "Dashboard" or not JARGON.findall(visitor.page.locator("body").inner_text()), title
        found = Axe().run(visitor.page, OURS).response["violations"]
        assert [each["id"] for each in found if each["impact"] in ("serious", "critical")] == [], title
        if title == "Prices":
            visitor.tab_to("Price list (CSV)")
            with visitor.page.expect_download():
                visitor.page.keyboard.press("Enter")
        visitor.tab_to(step)
        visitor.page.keyboard.press("Enter")


def test_the_dark_theme_can_be_read(browser, address):
    with window(browser.browser, color_scheme="dark") as dark:
        visitor = Visitor(dark, address)
        visitor.open_the_book()
        visitor.sees("Groups by")
        found = Axe().run(visitor.page, ".spillover", options={"runOnly": ["color-contrast"]}).response["violations"]
        assert [node["html"] for each in found for node in each["nodes"]] == []
        visitor.open("Prices")
        visitor.sees("Next:")
        visitor.settle()
        found = Axe().run(visitor.page, options={"runOnly": ["color-contrast"]}).response["violations"]
        assert [node["html"] for each in found for node in each["nodes"]] == []


def test_on_a_phone_nothing_is_cut_and_nothing_needs_a_mouse(browser, address):
    with window(browser.browser, viewport={"width": 375, "height": 720}, has_touch=True, is_mobile=True) as phone:
        visitor = Visitor(phone, f"{address}/?{BOOK}")
        visitor.sees("Profit kept")
        for step in ("get the price list", *["Next:"] * len(PATH)):
            visitor.sees(step)
            visitor.settle()
            assert not re.findall("Hover|Ctrl", visitor.main.inner_text())
            assert visitor.page.evaluate(_CUT) == []
            assert visitor.page.locator(".spillover").evaluate_all(_OVERLAPS) == []
            visitor.main.get_by_role("link", name=step).first.tap()
            visitor.settle()


def test_a_long_download_shows_its_progress_first(visit, address):
    visitor = visit(f"{address}/prices?network=generated&kind=tree&size=4000")
    visitor.sees("Next:")
    visitor.press("Price list (Excel)")
    assert len(pd.read_excel(io.BytesIO(visitor.download("Ready: save")), "Prices")) == 4000


def test_a_row_of_the_list_tells_its_story(visit, address):
    visitor = visit(address)
    visitor.open_the_book()
    visitor.open("Prices")
    visitor.choose("Order", "By name")
    names = sorted(EXAMPLES["subscriptions"].build().clients.dropna(subset="usage").index)
    visitor.page.get_by_test_id("stDataFrame").first.click(position={"x": 60, "y": 130}, delay=100)
    visitor.sees(f"“{names[1]}” pays")


def test_in_a_new_tab_the_rules_return_with_the_files_and_a_revision_is_summed_up(visit, address):
    visitor, (customers, ties) = (
        visit(f"{address}/network?network=own&calibrate=true&max_rise=0.07&max_cut=0.1"),
        workbooks(),
    )
    visitor.sees("you see an example")
    visitor.upload("customers.xlsx", customers, "dependencies.xlsx", ties)
    visitor.sees("Do these match")
    visitor.upload("customers.csv", CUSTOMERS[1:].to_csv().encode())
    visitor.sees(f"1 customer is gone (“{CUSTOMERS.index[0]}”)")
    visitor.open("Prices")
    visitor.sees("largest rise (7%), largest cut (10%)")
    assert "you see an example" not in visitor.main.inner_text()


def test_on_a_phone_the_price_list_is_cards_with_the_largest_account_first(browser, address):
    clients = EXAMPLES["subscriptions"].build().clients
    with window(browser.browser, viewport={"width": 375, "height": 720}, has_touch=True, is_mobile=True) as phone:
        visitor = Visitor(phone, f"{address}/?{BOOK}")
        visitor.press("get the price list", role="link")
        first = visitor.page.locator(".cards section").first
        expect(first).to_be_visible()
        expect(first).to_contain_text((clients["price"] * clients["usage"]).idxmax())
        expect(visitor.page.get_by_test_id("stDataFrame").first).to_be_hidden()
