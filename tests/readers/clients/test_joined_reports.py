"""Reports that join several tables, and name each column after its table."""

import pytest

from core.readers.billing.check import head_count
from tests.support.files import reading

ROWS = "\nc1,S1,Scan,A1,Ash,2,10\nc2,S1,Vault,A1,Ash,3,20\nc3,S2,Scan,A2,Birch,4,10\n"


@pytest.mark.parametrize(
    "header",
    [
        "Rate Plan Charge: ID,Subscription: Name,Product: Name,Account: Account Number,Account: Name,Qty,Price",
        "Asset: ID,Opportunity: Name,Product: Name,Account: ID,Account: Name,Asset: Quantity,Asset: Price",
        "items.id,subscriptions.name,plans.name,customers.id,customers.name,items.quantity,items.price",
        "seats.id,deals.name,products.id,accounts.id,accounts.name,seats.quantity,seats.price",
    ],
)
def test_the_id_and_name_are_the_customers_and_the_product_is_found(header):
    network = reading(header + ROWS).network
    assert dict(zip(network.ids, network.labels, strict=True)) == {"A1": "Ash", "A2": "Birch"}
    assert network.figure("usage").tolist() == [5, 4]
    assert network.rows.products[0] == ["Scan", "Vault"]


def test_a_table_with_no_other_id_or_name_keeps_its_own():
    network = reading("t.id,t.name,t.quantity,t.price\n1,Ash,2,10\n2,Birch,3,10\n").network
    assert dict(zip(network.ids, network.labels, strict=True)) == {"1": "Ash", "2": "Birch"}


@pytest.mark.parametrize(("heading", "warnings"), [("Effective End Date", 0), ("Term Start Date", 0), ("Month", 1)])
def test_lines_may_differ_in_their_contracts_dates(heading, warnings):
    text = f"Customer,Product,Seats,Price,{heading}\nAsh,Scan,1,10,2027-01-15\nAsh,Vault,1,10,2027-03-15\n"
    assert len(reading(text).client_report.warnings) == warnings


@pytest.mark.parametrize(
    ("mrr", "count", "warnings"), [(0, "1 customer, 1 account that pays nothing", 0), (20, "2", 1)]
)
def test_a_trial_is_a_doubt_only_if_it_brings_revenue(mrr, count, warnings):
    found = reading(f"Customer,Status,Seats,Price,MRR\nAsh,Active,9,10,90\nBirch,Trial,2,10,{mrr}\n")
    assert head_count(found.network).startswith(count)
    assert len(found.client_report.warnings) == warnings
