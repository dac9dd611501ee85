"""From a vendor's exports to the billing file and the letters, and back with an edit."""

from datetime import date

import pytest
from playwright.sync_api import expect

from tests.support.subscriptions import COSTS, as_csv, cost_file, lines, monthly_revenue, rows_in

ROWS = lines(0, 40, date.today().year + 2)
LIVE = [row for row in ROWS if row["Status"] == "Active"]


def test_costs_groups_files_and_a_returned_plan(visit, address):
    visitor = visit(f"{address}/network")
    visitor.upload("costs.csv", cost_file())
    visitor.sees("count once you have a customer list")
    visitor.upload("lines.csv", as_csv(ROWS))
    cost = sum(COSTS[row["Product"]] * int(row["Seats"]) for row in LIVE)
    visitor.sees(f"a margin of {1 - cost / sum(map(monthly_revenue, LIVE)):.1%}")
    visitor.press("as ties")

    visitor.open("Prices")
    expect(visitor.main).not_to_contain_text("our guess")
    visitor.unfold("Your rules")
    visitor.choose("One change a group", "By Reseller")
    visitor.open("Renewals")
    billed = rows_in(visitor.download("Billing file (CSV)"))
    assert [{name: row[name] for name in ROWS[0]} for row in billed] == ROWS
    assert len({row["change"] for row in billed if row["Reseller"] == "Firm 1" and row["new_price"]}) == 1

    visitor.choose(
        "Only for", f"Reseller: Firm 1 ({len({row['Company'] for row in LIVE if row['Reseller'] == 'Firm 1'})})"
    )
    visitor.unfold("Read and edit the letter")
    wording = visitor.page.get_by_role("textbox", name="Wording")
    wording.fill("Hello <b>{name}</b> {cost}")
    wording.blur()
    visitor.sees("We cannot fill in “{cost}”")
    letters = visitor.download("Letters (HTML)").decode()
    told = {row["Company"] for row in LIVE if row["Reseller"] == "Firm 1"}
    assert letters.count("Hello &lt;b&gt;Firm") == len(told)

    visitor.open("Network")
    visitor.upload(
        "edited.csv", as_csv([row | {"new_price": row["new_price"] and row["List Price"]} for row in billed])
    )
    visitor.sees("Returned plan: edited.csv")
    visitor.open("Prices")
    visitor.sees("The proposed prices")
    prices = rows_in(visitor.download("Price list (CSV)"))
    assert [float(row["change"]) for row in prices] == pytest.approx([0] * len(prices))
    assert "price" not in prices[0]
