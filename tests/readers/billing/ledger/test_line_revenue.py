"""What a ledger's lines are worth, and the bridge from its total."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import InputError
from core.readers.billing.check import bridge, head_count, totals
from core.readers.billing.ledger.ledger import IN_THE_FILE
from tests.support.files import reading, ties_of
from tests.support.ledgers import KINDS, random_sales, totals_of, written
from tests.support.reference import seeds


def book(text, **options):
    """Each customer's usage and revenue."""
    clients = reading(text, **options).network.clients.dropna(subset="usage")
    return {name: [row.usage, row.usage * row.price] for name, row in clients.iterrows()}


@settings(max_examples=150)
@given(seeds, st.sets(st.sampled_from(KINDS)))
def test_a_book_in_any_mix_of_kinds_reads_back_and_its_bridge_sums(seed, kinds):
    rng = np.random.default_rng(seed)
    sales = random_sales(rng)
    text = written(sales, kinds, rng)
    options = {"period": "month", "rates": (("EUR", 2), ("USD", 1))}
    assert book(text, **options) == {firm: pytest.approx(own) for firm, own in totals_of(sales).items()}

    found = reading(text, **options)
    ledger = found.client_report.ledger
    first, *steps = bridge(found.network, ledger)
    assert first.revenue + sum(step.revenue for step in steps) == pytest.approx(totals(found.network).revenue)
    lines = [line for step in steps for line in ledger.rows_in(step.step, 1000)["Line"]]
    assert sorted(lines) == list(range(2, text.count("\n") + 1))
    assert (first.step, first.rows) == (IN_THE_FILE, sum(step.rows for step in steps))


def test_a_bridge_worked_by_hand():
    text = "Customer,Type,Status,Qty,List Price,Discount %,Billing Cycle\n"
    text += "a,Sale,Active,10,10,,Monthly\na,Credit Note,Active,2,10,,Monthly\na,One-time,Active,1,500,,\n"
    text += "b,Sale,Active,1,1200,,Annual\nc,Sale,Active,10,10,25,Monthly\nd,Sale,Cancelled,3,10,,Monthly\n"
    found = reading(text)
    assert [tuple(vars(step).values()) for step in found.client_report.ledger.bridge()] == [
        ("In the file", 6, 1950),
        ("Ended", 1, -30),
        ("One-time", 1, -500),
        ("Credited", 1, -40),
        ("Discounted", 1, -25),
        ("Converted", 1, -1100),
        ("Counted as written", 1, 0),
    ]
    assert head_count(found.network) == "3 customers, 1 former customer, 0 ties"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Account,Licences,unit_amount_in_cents\na,4,1000\n", [4, 40]),
        ("Account,Seats,Price,Annual Revenue\na,4,10,9000000\n", [4, 40]),
        ("Account,Seats,Price,Monthly Revenue\na,4,10,30\n", [4, 30]),
        ("Account,Seats,Price,Total\na,4,10,480\n", [4, 40]),
        ("Account,Quantity,Price,Amount\na,4,10,10\n", [4, 40]),
        ("Account,Quantity,Price,MRR\na,,10,40\n", [4, 40]),
        ("Account,Quantity,Price,Tax,Total\na,4,10,8,48\n", [4, 40]),
        ("Account,Quantity,Price,amount_off\na,4,10,6\n", [4, 34]),
        ("Account,Quantity,Amount (incl. tax),Amount (excl. tax)\na,4,48,40\n", [4, 40]),
        ("Account,Purchased Seats,Billable Seats,Price\na,9,4,10\n", [4, 40]),
        ("CLIENTNAME,LINEITEMQUANTITY,LINEITEMPRICE\na,4,10\n", [4, 40]),
        ("Account,Item,Qty,Amount\na,Scan,4,40\na,Platform,,12\n", [4, 52]),
        ("Account,Item,Qty,Amount\na,Scan,4,40\na,Setup fee,1,900\n", [4, 40]),
        ("Account,Item,Qty,Amount\na,Scan,4,40\na,One-time password tokens,1,9\n", [5, 49]),
        ("Account,Description,Qty,Amount\na,Scan,4,40\na,Unused time on Scan,3,-9\n", [4, 40]),
        ("Account,Qty,Amount,is_recurring\na,4,40,true\na,1,900,false\n", [4, 40]),
        ("Account,Qty,Amount,Status\na,4,40,Paid\na,4,40,Refunded\n", [4, 40]),
        ("Account,Qty,Amount,Status\na,4,40,Gold\n", [4, 40]),
        ("Account,Qty,Amount,Transaction Type\na,5,50,Invoice\na,-1,-10,Refund\n", [4, 40]),
        ("Account,Qty,Amount,Transaction Type\na,4,50,Invoice\na,,10,Credit Memo\n", [4, 40]),
        ("Account,Product,Qty,UoM,Amount\na,Scan,4,Users,40\na,Logs,900,GB,9\n", [49, 49]),
        ("Account,Product,Qty,UoM,Amount\na,Scan,4,Users,40\na,Vault,1,Device,9\n", [5, 49]),
        ("Account,Seats,Price\n(name),(seats),(cents)\na,4,1000\n", [4, 40]),
        ("Date,Name,Qty,Amount\n2026-03-01,a,3,30\n2026-03-02,a,1,10\n", [4, 40]),
        ("Account,Line Type,Qty,Amount\na,Subscription,4,50\na,Discount,1,10\n", [4, 40]),
        ("Account,Type,Qty,Amount\na,Sales invoice,5,50\na,Sales credit note,1,10\na,Payment,5,50\n", [4, 40]),
        ("Account,Plan,Seats,Price\na,Pro (no setup fee),3,10\na,Basic,1,10\n", [4, 40]),
        ("Account,Seats,Price,Amount Paid,Contract Amount\na,4,10,15,700\n", [4, 40]),
        ("Account,Seats,Total,Tax\na,4,48,20%\n", [4, 40]),
        ("Account,Quantity,Unit price,Net price\na,4,12,40\n", [4, 40]),
        ("Account,Quantity,Subtotal,Total Discount Amount\na,4,50,10\n", [4, 40]),
        ("Account,Seats,Price,Abrechnungszeitraum\na,2,10,monatlich\na,2,120,jährlich\n", [4, 40]),
        (
            "Account,Seats,Price,Service Start,Service End\n"
            "a,2,10,2026-01-01,2026-12-31\na,2,10,2026-01-01,2027-12-31\n",
            [4, 40],
        ),
        ("CUSTOMERNAME,QUANTITYORDERED,PRICEEACH\na,4,10\n", [4, 40]),
        ("Order No,Qty,Price,Customer Name\n1,3,10,a\n2,1,10,a\n", [4, 40]),
    ],
)
def test_each_kind_in_other_words(text, expected):
    assert book(text) == {"a": pytest.approx(expected)}


def test_a_type_of_customer_is_no_kind_of_line():
    text = "Account,Type,Seats,Price\na,Tax,4,10\nb,Legal,1,10\nc,Health,1,10\nd,Credit,1,10\n"
    assert totals(reading(text).network).revenue == 70


def test_an_invoices_total_is_shared_among_its_lines():
    text = "Client,Invoice,Total,Qty\na,1,100,8\na,1,100,2\nb,2,60,1\nb,2,60,3\nb,3,20,1\n"
    assert book(text) == {"a": [10, 100], "b": [5, 80]}


@pytest.mark.parametrize(("one", "other"), [("$5", "HK$5"), ("MXN 5", "USD 5"), ("5 ₱", "5 ZAR")])
def test_any_two_currencies_are_never_added(one, other):
    with pytest.raises(InputError, match="several currencies"):
        reading(f"Customer,Seats,Price\na,1,{one}\nb,1,{other}\n")


def test_a_column_of_currency_codes_is_found_by_its_cells_and_a_sign_has_its_code():
    assert book("Customer,Seats,Price,Paid in\na,1,200,MXN\nb,1,5,USD\n", rates=(("MXN", 0.05),))["a"] == [1, 10]
    assert book("Customer,Seats,Price\na,1,HK$80\nb,1,$5\n", rates=(("HKD", 0.125),))["a"] == [1, 10]


@pytest.mark.parametrize(("day", "expected"), [("2026-01-31", 10), ("2026-02-01", 30), ("2026-02-28", 30)])
@pytest.mark.parametrize("ends", [("2026-01-31", "2026-02-28"), ("2026-02-01", "2026-03-01"), ("", "")])
def test_the_book_on_one_day_takes_each_bill_once(day, expected, ends):
    text = f"Customer,Period Start,Period End,Qty,Amount\na,2026-01-01,{ends[0]},1,10\na,2026-02-01,{ends[1]},3,30\n"
    assert book(text, as_of=day)["a"][1] == expected
    assert reading(text).client_report.ledger.latest_day == "2026-02-01"


def test_any_role_can_be_chosen_and_every_role_in_use_is_shown():
    text = "Who,Flavour,Every,Coin,N,Each,Off\na,one-off,,USD,1,900,\na,plan,12,USD,4,240,50\nb,plan,1,USD,1,5,\n"
    roles = {"Who": "id", "Flavour": "kind", "Every": "interval", "Coin": "currency", "N": "usage", "Each": "price"}
    roles |= {"Off": "discount"}
    chosen = tuple((role, column) for column, role in roles.items())
    assert book(text, client_columns=chosen, period="month") == {"a": [4, 40], "b": [1, 5]}
    assert reading(text, client_columns=chosen).client_report.layout.roles == roles


def test_a_value_can_be_left_out_and_revenue_is_split_by_value():
    text = "Customer,Pot,Seats,Price\na,Core,4,10\na,Demo,9,10\nb,Core,1,5\n"
    assert book(text, leave_out=(("pot", "DEMO"),)) == {"a": [4, 40], "b": [1, 5]}
    values = reading(text).client_report.ledger.by_value("Pot")
    assert [tuple(vars(value).values()) for value in values] == [("Demo", 1, 90), ("Core", 2, 45)]


def test_ties_from_a_file_and_from_columns_add_up_and_names_find_their_ids():
    table = "Account Id,Account Name,Depends On,Reseller,Seats,Price\n"
    table += "1,Ibis Mills,,,1,5\n2,Kite Dental,1,IBIS MILLS Ltd,1,5\n3,Lark Law,,Kite Dental,1,5\n"
    ties = "source,target,weight\n1,2,7\n3,1,2\n"
    assert reading(ties, table).client_report.layout.partners == ["Reseller"]
    network = reading(ties, table, client_columns=(("depends_on", "Reseller"),)).network
    assert ties_of(network) == {
        ("Ibis Mills", "Kite Dental"): 7,
        ("Lark Law", "Ibis Mills"): 2,
        ("Kite Dental", "Lark Law"): 1,
    }
    assert network.ids.tolist() == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("text", "ties"),
    [
        ("Customer,Parent Customer,Amount,Qty\na,b,5,1\nb,c,6,1\nc,a,7,1\n", 0),
        ("Customer,Region,Amount\na,b,5\nb,a,6\n", 0),
        ("Supplier,Customer,Amount\na,b,5\nb,c,6\n", 2),
        ("1,Ibis,Kite\n2,Kite,Lark\n3,Ibis,Lark\n", 3),
    ],
)
def test_a_customer_and_money_make_a_book_and_a_rank_is_no_firm(text, ties):
    network = reading(text).network
    assert network.tie_count == ties
    assert network.size <= 3
