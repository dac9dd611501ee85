"""Ended coupons, minor units, and the counts and statuses that only their values give away."""

import pytest

from core.base.limits import LOCAL
from core.readers import Upload
from core.workspace.scenario import file as scenario_file
from core.workspace.settings import DEFAULTS
from tests.support.files import reading


def revenue(text, **options):
    clients = reading(text, **options).network.clients
    return (clients.usage * clients.price).sum()


@pytest.mark.parametrize("coupon", ["Coupon Percent Off", "Coupon Amount Off"])
@pytest.mark.parametrize(
    ("heading", "day"),
    [("Current Period Start", "2027-03-01"), ("Invoice Date", "2027-03-01"), ("Next Billing Date", "2027-04-01")],
)
def test_a_coupon_is_taken_off_until_it_has_ended(coupon, heading, day):
    ends = {"a": "2027-02-20", "b": "2027-03-20", "c": ""}
    rows = "".join(f"{name},1,100,month,20,{end},{day}\n" for name, end in ends.items())
    text = f"Customer,Seats,Price,Interval,{coupon},Coupon Expires At,{heading}\n{rows}"
    assert reading(text).network.clients.price.tolist() == [100, 80, 80]


def test_a_coupons_end_that_cannot_be_judged_gets_a_warning():
    found = reading("Customer,Seats,Price,Percent Off,Discount End\na,1,100,20,2020-01-15\nb,1,100,,\n")
    assert "Has a discount ended" in found.client_report.warnings[0]


def test_cents_are_each_currencys_own_minor_unit():
    text = "Customer,Seats,price_cents,Currency\na,1,1250,usd\nb,1,1250,jpy\nc,1,1250,BHD\n"
    network = reading(text, rates=(("JPY", 0.01), ("BHD", 2.0))).network
    assert network.clients.price.tolist() == [12.5, 12.5, 2.5]
    rows = scenario_file.load(Upload("saved.json", scenario_file.save(network, DEFAULTS)), LOCAL).network.rows
    assert (rows.price * rows.scale).tolist() == [12.5, 1250, 1.25]


def test_the_users_own_revenue_finds_thousandths():
    assert revenue("Customer,Seats,Price,Currency\na,2,1500,KWD\nb,1,4000,KWD\n", expect_revenue=7) == 7


COUNTED = "Customer,Amount,Interval,{}\na,{},month,1\nb,{},month,3\nc,{},month,12\n"


@pytest.mark.parametrize(
    ("heading", "amounts", "expected", "warns"),
    [
        ("Every", (50, 30, 24), 62, False),
        ("billing_frequency_number", (50, 30, 24), 62, False),
        ("Faktor", (10, 33, 108), 30, True),
        ("Offices", (50, 30, 24), 104, False),
        ("Contract Term", (10, 33, 108), 151, False),
    ],
)
def test_numbers_beside_the_interval_count_it_if_their_name_or_the_prices_say_so(heading, amounts, expected, warns):
    text = COUNTED.format(heading, *amounts)
    assert revenue(text) == pytest.approx(expected)
    assert any("count the intervals" in warning for warning in reading(text).client_report.warnings) == warns


@pytest.mark.parametrize(
    ("heading", "running", "other", "expected"),
    [
        ("Bucket", "Live", "Cancelled", 40),
        ("Lifecycle", "Customer", "Churn", 40),
        ("Standing", "Active", "Expired", 40),
        ("Backup", "Active", "Inactive", 60),
        ("Last order", "Shipped", "Cancelled", 60),
    ],
)
def test_a_status_is_known_by_its_values(heading, running, other, expected):
    assert revenue(f"Customer,Seats,Price,{heading}\na,1,10,{running}\nb,1,20,{other}\nc,1,30,{running}\n") == expected
