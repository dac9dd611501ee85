"""Files that come and go, in a browser."""

import csv
import io
from pathlib import Path

from playwright.sync_api import expect

from tests.support.servers import ROOT
from tests.support.workspaces import BOOK, birds, book, costs, fish, newer_book, other_costs, ties_by_name


def drop(visitor, *uploads):
    visitor.upload(*(part for upload in uploads for part in (upload.name, upload.data)))
    visitor.sees(uploads[-1].name)
    visitor.settle()


def changes(visitor, name):
    visitor.open("Renewals")
    rows = csv.DictReader(io.StringIO(visitor.download("Billing file (CSV)").decode("utf-8-sig")))
    priced = [row for row in rows if row["Customer Name"] == name and row["new_price"]]
    return [round(float(row["new_price"]) / float(row["Price"]) - 1, 3) for row in priced]


def lock(visitor, name):
    visitor.open("Prices")
    visitor.unfold("Your rules")
    visitor.page.locator(".st-key-lock input").click()
    visitor.page.get_by_role("option", name=name).first.click()
    visitor.page.keyboard.press("Escape")
    visitor.settle()


def test_a_change_set_by_hand_survives_a_newer_export(visit, address):
    visitor = visit(f"{address}/network")
    drop(visitor, book)
    visitor.open("Prices")
    visitor.unfold("Set a price by hand")
    visitor.page.locator(".st-key-hand_client input").click()
    visitor.page.get_by_role("option", name="Ash Bank").click()
    visitor.page.get_by_label("Its change (%)").fill("3")
    visitor.press("Set it and price the rest again")
    visitor.sees("Ash Bank: +3%")
    visitor.open("Network")
    drop(visitor, newer_book)
    visitor.sees("“december.csv” took the place of “book.csv”. Against your earlier file")
    assert changes(visitor, "Ash Bank") == [0.03]


def test_a_lock_holds_when_ties_that_use_names_are_added(visit, address):
    visitor = visit(f"{address}/network")
    drop(visitor, book)
    lock(visitor, "Birch Clinic")
    visitor.open("Network")
    drop(visitor, ties_by_name)
    assert (changes(visitor, "Birch Clinic"), len(changes(visitor, "Ash Bank"))) == ([], 2)


def test_the_rules_the_rate_and_the_costs_wait_for_the_customer_file(visit, address):
    header, *rows = BOOK.splitlines()
    mixed = "\n".join([f"{header},Currency", *(f"{row},{'EUR' if 'Dune' in row else 'USD'}" for row in rows)]).encode()
    visitor = visit(f"{address}/network")
    visitor.upload("book.csv", mixed, costs.name, costs.data)
    visitor.enter("One EUR is worth", 1.25)
    lock(visitor, "Birch Clinic")
    visitor.enter("Largest rise (%)", 4)
    before = visitor.download("Price list (CSV)")
    visitor.open("Network")
    visitor.press("Remove")
    visitor.sees("No longer in use: “book.csv”. Your rules and assumptions are kept")
    visitor.upload("book.csv", mixed)
    visitor.sees("Converted prices at 1.25")
    visitor.open("Prices")
    assert visitor.download("Price list (CSV)") == before
    visitor.open("Network")
    drop(visitor, other_costs)
    visitor.sees("“dearer.csv” took the place of “costs.csv”")


def test_the_tutorials_book_without_its_partners_is_not_merged_with_the_example(visit, address):
    rows = list(csv.DictReader(io.StringIO(Path(ROOT, "docs/example/subscriptions.csv").read_text(encoding="utf-8"))))
    text = io.StringIO()
    writer = csv.DictWriter(text, [name for name in rows[0] if name != "Partner"], extrasaction="ignore")
    writer.writeheader()
    writer.writerows(rows)
    visitor = visit(address)
    visitor.open_the_book()
    visitor.open("Network")
    visitor.upload("subscriptions.csv", text.getvalue().encode())
    visitor.sees("and 0 ties from “subscriptions.csv”")


def test_a_graph_replaces_the_last_and_can_be_added_undone_and_redone(visit, address):
    visitor = visit(f"{address}/network")
    drop(visitor, birds)
    drop(visitor, fish)
    visitor.sees("Read 4 firms and 3 ties")
    visitor.press("Add it instead")
    visitor.sees("Read 7 firms and 5 ties")
    expect(visitor.main).not_to_contain_text("took the place")
    visitor.press("Undo")
    visitor.sees("Read 3 firms and 2 ties")
    visitor.press("Redo")
    visitor.sees("Read 7 firms and 5 ties")
