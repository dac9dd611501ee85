"""The cells that the billing file adds, and the same file when it comes back."""

import io
from datetime import datetime

import openpyxl
import pytest

import core
from core.base import limits
from core.business.renewals.new_prices import new_prices
from core.business.settings import CustomerSelection
from core.output.business.billing_file import billing_csv, billing_workbook
from core.readers import Upload
from core.readers.billing.returned import with_returned
from core.readers.intake import Part
from tests.support.by_hand import network_in, proposed, risen
from tests.support.files import identified
from tests.support.subscriptions import rows_in

DATED = """Customer,Seats,Price,Mine,Renewal Date
Ash,1,10,11,2027-03-01
Birch,1,30,29,2027-03-02
Cedar,1,10.5,10.5,2027-03-03
"""
LINES = "Customer,Product,Seats,Price\nAsh,Scan,3,10\nAsh,Vault,1,20\nBirch,Scan,2,0.5\nCedar,Scan,1,8\n"
ADDED = "new_price,change,effective,notify_by"


def written(plan, column="new_price"):
    return [row[column] for row in rows_in(billing_csv(new_prices(plan)))]


def test_the_added_cells():
    plan = proposed(DATED, start="2027-01-01", notice=10)
    assert [list(row.values())[-4:] for row in rows_in(billing_csv(new_prices(plan)))] == [
        ["11.00", "0.1", "2027-03-01", "2027-02-19"],
        ["29.00", "-0.033333", "2027-03-02", "2027-02-20"],
        ["10.5", "0", "2027-03-03", "2027-02-21"],
    ]


@pytest.mark.parametrize(
    ("currency", "old", "new", "expected"),
    [
        ("USD", 10, 10.124, "10.12"),
        ("USD", 10, 10.125, "10.13"),
        ("USD", 10, 10.12496, "10.12"),
        ("USD", 0.9, 1, "1.00"),
        ("USD", 0.9, 1.2345, "1.23"),
        ("USD", 1.2, 0.98766, "0.9877"),
        ("USD", 0.01, 0.0123456, "0.01235"),
        ("USD", 10.123, 10.123, "10.123"),
        ("JPY", 1000, 1050.5, "1051"),
        ("KWD", 10, 10.12345, "10.123"),
    ],
)
def test_a_price_is_rounded_to_the_smallest_unit_or_to_four_figures(currency, old, new, expected):
    assert written(proposed(f"Customer,Seats,Price,Mine,Currency\nAsh,1,{old},{new},{currency}\n")) == [expected]


@pytest.mark.parametrize(("cents", "expected"), [(1234, "1357"), (12, "13.20")])
def test_a_price_in_cents_stays_in_cents(cents, expected):
    assert written(risen(f"Customer,Seats,Price (cents)\nAsh,1,{cents}\n")) == [expected]


@pytest.mark.parametrize(("old", "new", "expected"), [(1.06, 0.954, "0.9540"), (10.06, 9.054, "9.06"), (10, 9, "9.00")])
def test_rounding_never_passes_the_largest_cut(old, new, expected):
    assert written(proposed(f"Customer,Seats,Price,Mine\nAsh,1,{old},{new}\n", max_cut=0.1)) == [expected]


def test_a_price_that_breaks_a_rule_either_way_is_rounded_to_the_nearest():
    assert written(proposed("Customer,Seats,Price,Mine\nAsh,1,10,12.006\n", max_rise=0.1)) == ["12.01"]


def test_a_negative_line_keeps_its_sign():
    assert written(risen("Customer,Product,Amount\nAsh,Scan,100\nAsh,Vault,-20\n")) == ["110.00", "-22.00"]


def test_a_tiny_change_has_no_exponent():
    assert written(proposed("Customer,Seats,Price,Mine\nAsh,1,10000,10000.01\n"), "change") == ["0.000001"]


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        ("2027-03-02", "2027-03-02", ["Birch"]),
        ("2027-03-02", None, ["Birch", "Cedar"]),
        (None, "2027-03-02", ["Ash", "Birch"]),
    ],
)
def test_a_range_of_dates_includes_both_ends(first, last, expected):
    table = core.billing_file(proposed(DATED, start="2027-01-01"), first=first, last=last)
    assert table["Customer"].tolist() == expected


def test_a_range_needs_a_calendar_and_its_ends_in_order():
    with pytest.raises(core.InputError, match="Swap"):
        CustomerSelection("2027-03-02", "2027-03-01")
    with pytest.raises(core.InputError, match="--start"):
        core.billing_file(proposed(DATED), first="2027-03-02")


def test_a_column_of_the_users_is_never_overwritten():
    table = core.billing_file(risen("Customer,Seats,Price,change\nAsh,1,10,none\n"))
    assert table.loc[0, ["change", "change (plan)"]].tolist() == ["none", 0.1]


def test_the_workbook_has_each_figure_in_its_own_row():
    data = billing_workbook(new_prices(proposed(DATED, start="2027-01-01")))
    sheet = openpyxl.load_workbook(io.BytesIO(data)).active
    assert [row[-4:] for row in sheet.values] == [
        tuple(ADDED.split(",")),
        (11, 0.1, datetime(2027, 3, 1), datetime(2027, 1, 30)),
        (29, -0.033333, datetime(2027, 3, 2), datetime(2027, 1, 31)),
        (10.5, 0, datetime(2027, 3, 3), datetime(2027, 2, 1)),
    ]
    assert sheet[2][-4].number_format == "0.00"


def returned(text, book=LINES):
    return with_returned(network_in(book), Upload("edited.csv", text.encode()), limits.LOCAL)


def changes_in(network):
    plan = core.price(core.calibrate(network, cost=0, peer_share=0), "proposed")
    return plan.table().set_index("client")["change"].to_dict()


def billing_file(*rows):
    return f"Customer,Product,{ADDED}\n" + "".join(f"{row},,,\n" for row in rows)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (("Ash,Vault,30", "Ash,Scan,11", "Birch,Scan,0.4"), {"Ash": (33 + 30) / 50 - 1, "Birch": -0.2, "Cedar": 0}),
        (("Ash,Scan,11", "Ash,Vault,", "Cedar,Scan,10"), {"Ash": (33 + 20) / 50 - 1, "Birch": 0, "Cedar": 0.25}),
        (("Cedar,Scan,0",), {"Ash": 0, "Birch": 0, "Cedar": -1}),
    ],
)
def test_returned_lines_are_weighed_by_revenue_and_the_rest_keep_todays_price(rows, expected):
    assert changes_in(returned(billing_file(*rows))) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        billing_file("Ash,Scan,11", "Elm,Scan,99", "Ash,Vault,22"),
        "client,current_price,price,change,reason\nAsh,12.5,13.75,0.1,x\nElm,1,9,8,x\n",
        "client,current_revenue,new_revenue,change,reason\nAsh,50,55,0.1,x\nElm,1,9,8,x\n",
        "client,current_price,price,change,reason\nAsh,12.5,,0.1,x\nElm,1,9,8,x\n",
    ],
)
def test_a_returned_row_that_the_book_lacks_is_left_out_and_named(text):
    assert identified(Upload("edited.csv", text.encode())).part is Part.RETURNED_PLAN
    network = returned(text)
    assert changes_in(network) == pytest.approx({"Ash": 0.1, "Birch": 0, "Cedar": 0})
    assert network.notes[-1] == "Returned plan: Left out 1 row that the book does not have, such as “Elm”."


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (billing_file("Ash,Scan,11", "Cedar,Scan,-1"), "negative price for .*Cedar"),
        (billing_file("Ash,Scan,11", "Cedar,Scan,ask"), "Line 3: “new_price” is “ask”"),
        (billing_file("Elm,Scan,11"), "None of its customers"),
        (f"Customer,{ADDED}\nAsh,11,,,\n", "“Product” is missing"),
    ],
)
def test_a_returned_file_that_cannot_be_valued_is_refused(text, message):
    with pytest.raises(core.InputError, match=message):
        returned(text)


def test_a_returned_file_needs_a_book():
    with pytest.raises(core.InputError, match="needs its book"):
        returned(billing_file("Ash,Scan,11"), "source,target\nAsh,Birch\n")


@pytest.mark.parametrize(
    "text", [LINES, "client,current_price,reason\nAsh,10,x\n", "client,price,change,reason\nAsh,10,0.1,x\n", "reason"]
)
def test_a_book_is_not_taken_for_a_returned_plan(text):
    assert identified(Upload("book.csv", text.encode())).part is not Part.RETURNED_PLAN


def test_an_earlier_billing_files_columns_give_way_to_the_new_ones():
    table = core.billing_file(risen(f"Customer,Seats,Price,{ADDED}\nAsh,1,10,10.50,0.05,,\n"))
    assert list(table) == ["Customer", "Seats", "Price", *ADDED.split(",")]
    assert table["new_price"].tolist() == [11]


def test_a_price_of_one_is_rounded_within_the_rules_too():
    assert written(risen("Customer,Seats,Price\nAsh,1,1\n", 0.057)) == ["1.05"]


def test_a_row_of_no_customer_is_in_no_group():
    table = core.billing_file(risen(LINES + "Total,,7,59\n"), group="Birch")
    assert table["Customer"].tolist() == ["Birch"]
