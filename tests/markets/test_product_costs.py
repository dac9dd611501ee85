import pytest

import core
from core.base.errors import InputError
from core.markets import product_costs
from core.readers import Upload
from core.readers.billing.product_costs import read_product_costs
from tests.support.subscriptions import COSTS, RULES, lines, market_of, monthly_revenue, network_of

ROWS = lines(0)
LIVE = [row for row in ROWS if row["Status"] == "Active"]


def todays_profit(market):
    return core.price(market, **RULES).rulebook.todays_outcome.profit


def by_hand(costs):
    return sum(monthly_revenue(row) - costs[row["Product"]] * int(row["Seats"]) for row in LIVE)


def test_each_line_costs_what_its_product_does():
    assert todays_profit(market_of(network_of(ROWS))) == pytest.approx(by_hand(COSTS))


def test_a_product_with_no_cost_is_named_and_takes_the_general_one():
    given = {product.upper(): cost for product, cost in COSTS.items() if product != "Vault"}
    market = market_of(network_of(ROWS), product_costs=given, cost=1.5)
    assert todays_profit(market) == pytest.approx(by_hand(COSTS | {"Vault": 1.5}))
    assert any("Vault" in note for note in market.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Product,Unit Cost\nWatch,3\n",
        "SKU;List Price;Cost per year\nWatch;99;36,00\n",
        "Item,COGS (cents)\nWatch,300\n",
    ],
)
def test_a_file_gives_the_cost_of_a_unit_for_a_month(text):
    assert read_product_costs(Upload("costs.csv", text.encode())) == {"Watch": pytest.approx(3)}


@pytest.mark.parametrize(
    ("body", "message"), [("Watch,3\nVault,-1\n", "Line 3"), ("Watch,3\nWatch,4\n", "listed twice")]
)
def test_a_wrong_cost_is_refused_with_its_cause(body, message):
    with pytest.raises(InputError, match=message):
        read_product_costs(Upload("costs.csv", f"Product,Unit Cost\n{body}".encode()))


def test_an_edit_replaces_the_cost_under_any_spelling():
    entries = product_costs.with_costs(("WATCH=1.0", "Vault=2.0", "Drill=3.0"), {"Watch": 5, "Vault": None})
    assert product_costs.parse_product_costs(entries) == {"Drill": 3, "Watch": 5}


def test_where_units_differ_in_kind_a_missing_cost_is_a_share_of_revenue():
    network = core.read(
        Upload("book.csv", b"Customer,Product,Qty,UoM,Amount\nAsh,Scan,4,Users,40\nAsh,Logs,100,GB,60\n")
    )
    market = core.calibrate(network, product_costs={"Scan": 1}, cost=0.3)
    assert product_costs.margin(network, market.cost) == pytest.approx(1 - (4 + 18) / 100)
