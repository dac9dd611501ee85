"""Costs by product on a few lines, worked out on paper."""

import pytest

import core
from core.markets import product_costs
from core.readers import Upload
from core.readers.billing.product_costs import read_product_costs
from core.readers.intake import Part
from tests.support.by_hand import network_in
from tests.support.files import identified

BOOK = "Customer,Product,Seats,Price\nAsh,Scan,3,120\nAsh,Vault,1,240\nBirch,Vault,1,600\n"
COSTS = ("Scan=1", "Vault=4")


def upload(text):
    return Upload("costs.csv", text.encode())


@pytest.mark.parametrize(("period", "months"), [("month", 1), ("quarter", 3), ("year", 12)])
def test_a_monthly_cost_is_converted_to_the_books_period(period, months):
    network = network_in(BOOK, period=period)
    costs, notes = product_costs.customer_costs(network, COSTS, 0, period)
    assert costs == pytest.approx([months * 7 / 4, months * 4])
    assert notes == (f"Costs by product leave a margin of {1 - months * 11 / 1200:.1%} at today's prices.",)
    assert product_costs.product_table(network, COSTS).to_dict("list") == {
        "product": ["Vault", "Scan"],
        "price": pytest.approx([420 / months, 120 / months]),
        "cost": [4, 1],
    }


def test_where_units_differ_in_kind_the_cost_is_a_share_of_revenue():
    network = network_in("Customer,Product,Qty,UoM,Amount\nAsh,Scan,4,Users,40\nAsh,Vault,5,GB,60\n")
    assert product_costs.customer_costs(network, COSTS, 0, "month")[0] == pytest.approx([(4 + 20) / 100])


@pytest.mark.parametrize(
    ("columns", "products", "expected"),
    [
        ("Product,SKU", ("Scanner,Scan", "Safe,Vault", "Safe,Vault"), [1, 4, 4]),
        ("Product,SKU", ("Scanner,Scan", "Safe,Vault", "Safe,Scan"), [9, 9, 9]),
        ("Plan Id", ("Scan-USD-Monthly", "vault_eur_yearly", "Vault Annual"), [1, 4, 4]),
        ("Plan Id", ("Scan Top", "Vault Plus Monthly", "Monthly"), [9, 9, 9]),
    ],
)
def test_a_product_is_known_by_its_code_and_without_its_currency_and_period(columns, products, expected):
    rows = [f"c{number},{product},1,20" for number, product in enumerate(products)]
    network = network_in("\n".join([f"Customer,{columns},Seats,Price", *rows]))
    assert product_costs.customer_costs(network, COSTS, 9, "month")[0].tolist() == expected


def test_a_product_may_cost_nothing_and_names_that_clash_are_told_apart():
    entries = ("Scan=0", "Scan+=2", "a=b=3")
    assert product_costs.monthly_costs(["Scan", "Scan+", "A=B"], entries).tolist() == [0, 2, 3]


@pytest.mark.parametrize("entry", ["Scan", "3", "Scan=", "Scan=-0.5", "Scan=free", "Scan=inf"])
def test_an_entry_that_is_no_product_and_cost_is_refused(entry):
    with pytest.raises(core.InputError, match="not a product and a cost"):
        product_costs.parse_product_costs([entry])


def test_costs_by_product_need_products():
    with pytest.raises(core.InputError, match="column of products"):
        core.calibrate(network_in("Customer,Seats,Price\nAsh,3,10\n"), product_costs={"Scan": 1})


@pytest.mark.parametrize(
    "text",
    [
        "Product,Cost\nScan,$0.50\nVault,$0\n",
        "Product,Cost\nScan,0.5\nScan,0.5\nVault,0\nDrill,n/a\n,9\n",
        "What,How much\nScan,0.5\nVault,0\n",
        "Cost per quarter,Product\n1.5,Scan\n0,Vault\n",
    ],
)
def test_a_file_of_costs_in_other_shapes(text):
    assert read_product_costs(upload(text)) == {"Scan": 0.5, "Vault": 0}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Product,Cost\nScan,$1\nVault,€2\n", "mix currencies"),
        ("Product,Cost\nScan,1\nVault,ask\n", "Line 3: “ask”"),
        ("Product,Cost\nScan,1\nVault,-0.5\n", "Line 3"),
        ("Product,Old,New\nScan,1,2\n", "No column of costs"),
        ("Product\nScan\n", "needs two columns"),
    ],
)
def test_a_file_with_no_clear_costs_is_refused(text, message):
    with pytest.raises(core.InputError, match=message):
        read_product_costs(upload(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [("Product,Cost\nScan,1\n", True), ("Customer,Product,Cost\nAsh,Scan,1\n", False), (BOOK, False), ("", False)],
)
def test_a_file_of_costs_is_told_from_a_book(text, expected):
    assert (identified(upload(text)).part is Part.COSTS) == expected


def test_a_product_has_its_cost_under_its_code_and_its_name():
    text = "Product ID,Description,Group Name,Unit Cost\nS1,Scan,Core,1\nV1,Vault,Core,4\n"
    assert read_product_costs(upload(text)) == {"S1": 1, "V1": 4, "Scan": 1, "Vault": 4}
