"""A book alone, revenue alone, and names that are joined or parted one by one."""

import pytest

import core
from core.markets.costs import cost_readings
from core.readers.billing.check import totals
from tests.support.files import reading, ties_of

BOOK = "Account,Segment,Seats,Price,Annual Revenue,Cost to Serve\n"
BOOK += "Elm Bank,A,10,30,3600,1200\nOak Farms,B,20,40,9600,2400\n"


def test_a_book_with_no_ties_is_priced_under_its_rules():
    network = reading(BOOK).network
    assert (network.tie_count, network.period) == (0, "month")
    assert "Depends On" in " ".join(network.notes)
    assert totals(network).sentence() == "2 customers, a usage of 30 and a revenue of 1,100 a month."
    # Alone, the best price is (p(1 + 1/ε) + c)/2: 32.5 and 41.67.
    assert core.price(core.calibrate(network, cost=10), max_rise=0.05).prices == pytest.approx([31.5, 125 / 3])


def test_a_cost_column_is_offered_in_the_one_way_that_leaves_a_margin():
    (found,) = cost_readings(reading(BOOK).network, "Cost to Serve")
    assert found.changes == {"columns": {"total_cost": "Cost to Serve"}, "cost_periods": 12}
    assert "10.00 a unit a month" in found.label


@pytest.mark.parametrize(
    ("table", "options", "usage", "price"),
    [
        ("Customer,ARR\na,1200\nb,2400\na,600\n", {"period": "month"}, [150, 200], [1, 1]),
        ("Customer,Fees\na,5\nb,6\n", {"client_columns": (("revenue", "Fees"),)}, [5, 6], [1, 1]),
        ("Customer,Price,Amount\na,5,50\nb,6,12\n", {}, [10, 2], [5, 6]),
        ("Customer,Price,Qty,Paid\na,9,5,20\nb,9,2,12\n", {"client_columns": (("revenue", "Paid"),)}, [5, 2], [4, 6]),
        ("Customer,List Price,Qty,Discount %\na,100,5,1\nb,100,2,0\n", {}, [5, 2], [99, 100]),
    ],
)
def test_figures_from_revenue_and_discounts(table, options, usage, price):
    network = reading("from,to\na,b\n", table, **options).network
    assert (network.figure("usage").tolist(), network.figure("price").tolist()) == (usage, price)


def test_loose_likenesses_are_asked_about_and_each_pair_can_be_settled():
    text = "from,to\nELM BANK Ltd,Oak Farm\nElm Bank 2,Oak Farm\n"
    found = reading(text, BOOK).client_report
    assert (found.names.joined, found.names.suggested) == ([("ELM BANK Ltd", "Elm Bank")], [("Oak Farm", "Oak Farms")])
    assert found.warnings[0].startswith("Is “Oak Farm”")
    settled = reading(text, BOOK, join=(("Oak Farm", "Oak Farms"),), apart=("ELM BANK Ltd",))
    assert set(ties_of(settled.network)) == {("ELM BANK Ltd", "Oak Farms"), ("Elm Bank 2", "Oak Farms")}
    assert not settled.client_report.warnings
