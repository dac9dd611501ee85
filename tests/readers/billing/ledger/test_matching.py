"""The search for the reading that gives the user's own revenue."""

import numpy as np
import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from core import InputError
from tests.readers.billing.ledger.test_line_revenue import book
from tests.support.files import reading
from tests.support.ledgers import as_csv, random_sales, totals_of
from tests.support.reference import seeds

SPOILS = ("cents", "year", "other price", "discount", "own words", "more words")


def spoilt(sales, spoils, rng):
    """Nothing in the file says what is wrong with it."""
    rows = []
    for sale in sales:
        off = int(rng.choice([10, 20, 50])) if "discount" in spoils else 0
        price = sale.price / (1 - off / 100) * (100 if "cents" in spoils else 1) * (12 if "year" in spoils else 1)
        row = {"Customer": sale.firm, "Product": sale.product, "Pot": "Main", "Seats": sale.units, "Price": price}
        row |= {"Price": price * rng.uniform(1.2, 1.6), "Tariff": price} if "other price" in spoils else {}
        row |= {"Rebate": off} if off else {}
        rows.append(row)
    for spoil, word in (("own words", "Demo"), ("more words", "Staff")):
        if spoil in spoils:
            rows += [row | {"Pot": word, "Seats": int(rng.integers(60, 400))} for row in rows[1:4]]
    return as_csv(rows)


@settings(max_examples=60)
@given(seeds, st.sets(st.sampled_from(SPOILS), min_size=1, max_size=2))
def test_a_book_spoilt_in_one_or_two_ways_is_recovered_or_the_reader_asks(seed, spoils):
    rng = np.random.default_rng(seed)
    sales = random_sales(rng)
    expected = sum(sale.units * sale.price for sale in sales)
    text = spoilt(sales, spoils, rng)
    true = {firm: pytest.approx(own) for firm, own in totals_of(sales).items()}
    try:
        found = [book(text, expect_revenue=expected)]
    except InputError as error:
        event("asked")
        assert str(error).startswith("In the client table: Several readings")
        found = [book(text, **remedy.changes | {"expect_revenue": None}) for remedy in error.remedies]
    assert true in found


def test_the_note_names_the_reading():
    found = reading("Customer,Pot,Seats,Price\na,Core,4,1000\na,Demo,9,1000\n", expect_revenue=40)
    note = next(note for note in found.network.notes if "To match" in note)
    assert "divided by 100" in note and "“Pot” is “Demo”" in note


def test_a_reading_within_half_a_percent_stays():
    assert book("Customer,Seats,Price,Tariff\na,10,100,100.4\n", expect_revenue=1004) == {"a": [10, 1000]}


def test_two_books_with_one_total_are_asked_about():
    with pytest.raises(InputError, match="Several readings") as refusal:
        reading("Customer,Pot,Seats,Price\na,X,1,10\nb,Y,1,10\nc,Z,1,70\n", expect_revenue=80)
    assert [remedy.changes["leave_out"] for remedy in refusal.value.remedies] == [(("Pot", "X"),), (("Pot", "Y"),)]


def test_a_total_that_no_reading_gives_is_refused_with_the_bridge():
    with pytest.raises(InputError, match=r"revenue is 40.00.*2 rows come to 90.00; ended \(1 row\) −50.00"):
        reading("Customer,Status,Seats,Price\na,Active,4,10\nb,Ended,5,10\n", expect_revenue=777)


CANCELLED = "Customer,Seats,Price,Cancelled Date\nAsh,1,100,\nBirch,1,20,2026-03-31\nCedar,1,3,2027-02-28\n"


def test_days_of_cancellation_are_tried_as_the_status():
    assert book(CANCELLED, expect_revenue=100) == {"Ash": [1, 100]}


def test_on_one_day_a_line_that_is_cancelled_later_still_pays_and_will_not_renew():
    network = reading(CANCELLED, client_columns=(("status", "Cancelled Date"),), as_of="2026-12-01").network
    assert network.clients["price"].dropna().to_dict() == {"Ash": 100, "Cedar": 3}
    assert network.ids[network.contracts.ending].tolist() == ["Cedar"]


def test_one_of_many_resellers_is_left_out_only_for_the_very_figure():
    text = "Customer,Reseller,Seats,Price\n" + "".join(f"c{n},Firm {n},1,{1000 + 100 * n}\n" for n in range(10))
    assert "c2" not in book(text, expect_revenue=14_500 - 1200)
    with pytest.raises(InputError, match="no reading"):
        book(text, expect_revenue=14_500 - 1210)


def test_of_two_values_that_mark_the_same_rows_the_status_is_named():
    rows = [f"c{n},c{n}@example.com,{'active' if n else 'trialing'},1,{100 + n}\n" for n in range(9)]
    found = reading("Customer,Email,Status,Seats,Price\n" + "".join(rows), expect_revenue=836)
    assert any("whose “Status” is “trialing”." in note for note in found.network.notes)


@pytest.mark.parametrize(("expected", "warnings"), [(4000, 0), (4010, 1)])
def test_a_reading_that_only_comes_close_is_taken_with_a_warning(expected, warnings):
    found = reading("Customer,Pot,Seats,Price\na,Core,4,1000\nb,Demo,9,1000\n", expect_revenue=expected)
    assert sum("by chance" in text for text in found.client_report.warnings) == warnings


def test_most_of_a_book_is_left_out_only_for_the_very_figure():
    text = "Customer,Pot,Seats,Price\na,X,1,1000\nb,Y,1,7300\nc,Z,1,9100\n"
    assert book(text, expect_revenue=1000) == {"a": [1, 1000]}
    with pytest.raises(InputError, match="no reading"):
        book(text, expect_revenue=1003)
