"""Discounts that have a line of their own, with a percentage and no amount."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.business.renewals.new_prices import new_prices
from core.output.business.letters import letters
from tests.support.by_hand import risen
from tests.support.files import reading
from tests.support.ledgers import as_csv, random_sales, totals_of
from tests.support.reference import seeds

HEADER = "Account,Subscription,Product,Charge Model,Qty,Price,Discount %,MRR\n"
SALES = "a,S1,Scan,Per Unit,10,10,,100\na,S1,Vault,Per Unit,2,100,,200\na,S2,Scan,Per Unit,40,10,,400\n"
SALES += "b,S3,Scan,Per Unit,1,10,,10\n"


def revenues(text, **options):
    clients = reading(text, **options).network.clients
    return (clients.usage * clients.price).to_dict()


@pytest.mark.parametrize(
    ("discounts", "expected"),
    [
        (["S1,Scan,Discount-Percentage,,,10,0"], 690),
        (["S1,,Discount-Percentage,,,10,0"], 670),
        (["S1,Loyalty,Discount,1,0,10,"], 670),
        ([",,Percentage discount,,,10,0"], 630),
        (["S1,Scan,Discount,,,10,0", "S1,,Discount,,,50,0"], 45 + 100 + 400),
        (["S1,Scan,Discount,,,10,-10"], 690),
    ],
)
def test_a_discount_is_for_its_product_or_else_its_subscription_or_else_its_customer(discounts, expected):
    text = HEADER + SALES + "".join(f"a,{row}\n" for row in discounts)
    assert revenues(text) == pytest.approx({"a": expected, "b": 10})


@pytest.mark.parametrize("product", ["Scan", ""])
def test_two_discounts_on_one_subscription_compound(product):
    discounts = "".join(f"a,S1,{product},Discount,,,{percent},0\n" for percent in (10, 50))
    text = HEADER + "a,S1,Scan,Per Unit,10,10,,100\n" + discounts + "b,S3,Scan,Per Unit,1,10,,10\n"
    assert revenues(text) == pytest.approx({"a": 45, "b": 10})


def test_an_amount_that_is_already_lower_keeps_it():
    text = HEADER + "a,S1,Scan,Per Unit,10,10,,90\na,S1,Scan,Discount,,,10,0\nb,S3,Scan,Per Unit,1,10,,10\n"
    assert revenues(text) == pytest.approx({"a": 90, "b": 10})


def test_a_discount_stays_on_its_own_invoice():
    text = "Account,Invoice No,Line Type,Amount,Discount %\na,1,Sale,100,\na,1,Discount,0,20\na,2,Sale,300,\n"
    assert revenues(text) == pytest.approx({"a": 380})


def test_a_discount_with_no_figure_is_a_warning():
    (warning,) = reading(HEADER + SALES + "a,S1,Scan,Discount,,,,0\n").client_report.warnings
    assert warning.startswith("Nothing was taken off for 1 row of discount")


def test_ones_own_revenue_finds_a_total_before_such_discounts():
    text = HEADER + SALES + "a,S1,,Discount,,,10,0\n"
    assert revenues(text, expect_revenue=710) == pytest.approx({"a": 700, "b": 10})


def test_it_gets_no_new_price_and_the_letter_shows_it_on_its_product():
    new = new_prices(risen(HEADER + "a,S1,Scan,Per Unit,10,10,,100\na,S1,Scan,Discount,,0,25,0\n"))
    assert new.price == pytest.approx([11, np.nan], nan_ok=True)
    (letter,) = letters(new)
    assert [(item.discount, item.old_amount, item.new_amount) for item in letter.items] == [("25%", "75.00", "82.50")]
    assert not letter.has_credits


@given(seeds, st.booleans())
def test_a_book_with_such_lines_in_any_order_reads_back(seed, has_mrr):
    rng = np.random.default_rng(seed)
    sales = random_sales(rng)
    rows = []
    for sale in sales:
        off = int(rng.choice([0, 20, 50]))
        listed = sale.price / (1 - off / 100)
        own = {"Customer": sale.firm, "Product": sale.product, "Line Type": "Recurring", "Discount %": ""}
        rows.append(own | {"Qty": sale.units, "Price": listed} | ({"MRR": listed * sale.units} if has_mrr else {}))
        if off:
            rows.append(own | {"Line Type": "Discount", "Discount %": off})
    rng.shuffle(rows)
    assert revenues(as_csv(rows)) == pytest.approx({firm: own[1] for firm, own in totals_of(sales).items()})


def test_the_subscription_has_its_role_only_where_a_discount_follows_it():
    assert "Subscription" not in reading(HEADER + SALES).client_report.layout.roles
    text = HEADER + SALES + "a,S1,,Discount,,,10,0\n"
    assert reading(text).client_report.layout.roles["Subscription"] == "subscription"
    assert revenues(text, client_columns=(("subscription", "none"),))["a"] == pytest.approx(630)
    in_other_words = text.replace("Subscription", "Deal")
    assert revenues(in_other_words, client_columns=(("subscription", "Deal"),))["a"] == pytest.approx(670)
