import io
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.base import limits
from core.business.renewals.new_prices import new_prices
from core.business.settings import CustomerSelection
from core.networks.rows import ADDED_COLUMNS
from core.output.business.billing_file import billing_csv, billing_workbook
from core.readers import Upload
from core.readers.billing.check import totals
from core.readers.billing.returned import with_returned
from core.readers.intake import Part
from core.workspace import scenario
from core.workspace.settings import DEFAULTS
from tests.support.files import identified
from tests.support.subscriptions import RULES, as_csv, lines, market_of, monthly_revenue, network_of, plan_of, rows_in

seeds = st.integers(0, 10_000)


def billed(plan, separator=",", **selection):
    return rows_in(billing_csv(new_prices(plan, CustomerSelection(**selection))), separator)


def changes_of(plan):
    return plan.table().set_index("client")["change"]


@settings(max_examples=15)
@given(seeds)
def test_each_new_price_is_its_rows_price_times_its_customers_change(seed):
    rows = lines(seed)
    plan = plan_of(rows)
    changes = changes_of(plan)
    for before, after in zip(rows, billed(plan), strict=True):
        assert list(after) == [*before, *ADDED_COLUMNS]
        assert before.items() <= after.items()
        if before["Status"] == "Cancelled":
            assert [after[name] for name in ADDED_COLUMNS] == [""] * 4
            continue
        old = float(before["List Price"])
        new = float(after["new_price"])
        assert new == pytest.approx(old * (1 + changes[before["Account No"]]), abs=0.01 if new >= 1 else 0.0001)
        assert 0.8 * old - 1e-9 <= new <= 1.1 * old + 1e-9
        assert after["effective"] == before["Renewal Date"]
        assert date.fromisoformat(after["notify_by"]) == date.fromisoformat(after["effective"]) - timedelta(30)


@pytest.mark.parametrize("seed", range(3))
def test_read_back_as_a_book_it_gives_the_planned_revenue_before_anybody_reacts(seed):
    plan = plan_of(lines(seed))
    rows = [row | {"List Price": row["new_price"] or row["List Price"]} for row in billed(plan)]
    planned = plan.table()["new_revenue"].sum()
    assert totals(network_of(rows)).revenue == pytest.approx(planned, rel=1.5e-3)
    by_hand = sum(monthly_revenue(row) for row in rows if row["Status"] == "Active")
    assert by_hand == pytest.approx(planned, rel=1.5e-3)


def test_a_price_is_rounded_the_other_way_where_the_nearest_breaks_a_rule():
    network = core.read(Upload("book.csv", b"Customer,Seats,Price\na,10,1.05\nb,10,20.04\nc,10,0.12345\n"))
    plan = core.price(core.calibrate(network, cost=0.1, elasticity=0.2), max_rise=0.1, max_cut=0.1)
    assert [row["new_price"] for row in billed(plan)] == ["1.15", "22.04", "0.1357"]


def test_held_and_locked_customers_rows_are_left_empty():
    rows = lines(1)
    plan = plan_of(rows, lock=["0003"], until="2027-06-30")
    for row in billed(plan):
        is_open = row["Status"] == "Active" and row["Account No"] != "0003" and row["Renewal Date"] <= "2027-06-30"
        assert bool(row["new_price"]) == is_open


def test_it_can_be_limited_to_dates_and_to_a_group():
    rows = lines(2, 60)
    found = billed(plan_of(rows), first="2027-04-01", last="2027-09-30", group="Reseller=Outside IT")
    live = [row for row in rows if row["Status"] == "Active" and row["Reseller"] == "Outside IT"]
    wanted = [row for row in live if "2027-04-01" <= row["Renewal Date"] <= "2027-09-30"]
    assert wanted
    assert [{name: row[name] for name in rows[0]} for row in found] == wanted


def test_a_european_file_comes_back_with_its_own_marks():
    rows = [row | {"List Price": row["List Price"].replace(".", ",")} for row in lines(3)]
    found = billed(plan_of(rows, ";"), ";")
    plain = billed(plan_of(lines(3)))
    assert [row["List Price"] for row in found] == [row["List Price"] for row in rows]
    assert [row["new_price"] for row in found] == [row["new_price"].replace(".", ",") for row in plain]


def test_the_workbook_has_numbers_and_dates_and_keeps_codes_and_formulas_as_text():
    rows = [row | {"Note": '=HYPERLINK("x")'} for row in lines(4)]
    plan = plan_of(rows)
    sheet = openpyxl.load_workbook(io.BytesIO(billing_workbook(new_prices(plan)))).active
    first = {heading.value: cell for heading, cell in zip(sheet[1], sheet[2], strict=True)}
    assert first["Account No"].value == "0000"
    assert first["Seats"].value == int(rows[0]["Seats"])
    assert first["Since"].value == int(rows[0]["Since"])
    assert "," not in first["Since"].number_format
    assert first["Renewal Date"].value == datetime.fromisoformat(rows[0]["Renewal Date"])
    assert first["new_price"].value == float(billed(plan)[0]["new_price"])
    assert first["Note"].data_type == "s"
    assert billed(plan)[0]["Note"] == "'" + rows[0]["Note"]


def test_a_scenario_makes_the_same_files():
    network = network_of(lines(5))
    opened = scenario.load(Upload("saved.json", scenario.save(network, DEFAULTS)), limits.HOSTED)
    first, second = (core.price(market_of(each), **RULES) for each in (network, opened.network))
    assert billed(second) == billed(first)
    assert core.letters(second) == core.letters(first)


def test_a_returned_billing_file_is_valued_with_its_edits_in_any_order():
    network = network_of(lines(6))
    plan = core.price(market_of(network), **RULES)
    rows = billed(plan)
    for row in rows:
        if row["Account No"] == "0002":
            row["new_price"] = f"{float(row['List Price']) / 2:.4f}"
    upload = Upload("edited.csv", as_csv(rows[::-1]))
    assert identified(upload).part is Part.RETURNED_PLAN
    proposed = core.price(market_of(with_returned(network, upload, limits.LOCAL)), "proposed", **RULES)
    wanted = changes_of(plan)
    wanted["0002"] = -0.5
    assert changes_of(proposed).to_dict() == pytest.approx(wanted.to_dict(), abs=0.005)


@pytest.mark.parametrize("column", ["change", "new_revenue", "price"])
def test_a_returned_price_list_counts_whichever_column_was_edited(column):
    network = network_of(lines(7))
    plan = core.price(market_of(network), **RULES)
    table = plan.table()
    first = table.iloc[0]
    edits = {"change": -0.07, "new_revenue": 0.93 * first["current_revenue"], "price": 0.93 * first["current_price"]}
    table.loc[0, column] = edits[column]
    returned = with_returned(network, Upload("list.csv", table.to_csv(index=False).encode()), limits.LOCAL)
    proposed = core.price(market_of(returned), "proposed", **RULES)
    assert np.allclose(changes_of(proposed), [-0.07, *table["change"][1:]])


@pytest.mark.parametrize(("order", "change"), [([0, 1], 0.1), ([1, 0], 0.1), ([1], 4 / 1040)])
def test_two_rows_of_one_product_are_told_apart_by_their_old_price(order, change):
    network = core.read(Upload("book.csv", b"Customer,Product,Seats,Price\nAsh,Scan,100,10\nAsh,Scan,1,40\n"))
    rows = billed(core.price(core.calibrate(network, cost=5, elasticity=0.2), max_rise=0.1, max_cut=0.1))
    returned = with_returned(network, Upload("back.csv", as_csv([rows[row] for row in order])), limits.LOCAL)
    assert returned.chosen("proposed") / network.figure("price") - 1 == pytest.approx([change])


def test_a_tiny_price_that_stays_keeps_every_digit():
    network = core.read(Upload("book.csv", b"Customer,Seats,Price\nAsh,9000000,0.0000166\n"))
    plan = core.price(core.calibrate(network, cost=0.000001), "current")
    assert billed(plan)[0]["new_price"] == "0.0000166"
