"""Prices for a whole term, and intervals that two columns give together."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.readers import ReadOptions
from tests.support.files import reading
from tests.support.ledgers import as_csv
from tests.support.reference import seeds

BILLS = {"Monthly": 1, "Quarterly": 3, "Annual": 12}
MONTHLY_PRICES = {"Scan": 2, "Vault": 9, "Watch": 40}


def quoted(seed, priced_for):
    """Sixty lines, and their revenue a month."""
    rng = np.random.default_rng(seed)
    rows = []
    revenue = 0
    for number in range(60):
        product = rng.choice(list(MONTHLY_PRICES))
        bill = rng.choice(list(BILLS))
        term = int(rng.choice([12, 24, 36]))
        seats = int(rng.integers(1, 90))
        monthly = MONTHLY_PRICES[product] * rng.choice([1, 0.9, 0.75])
        price = monthly * (term if priced_for == "term" else BILLS[bill])
        row = {"Account": f"c{number}", "Product": product, "Quantity": seats, "Net Price": round(price, 4)}
        rows.append(row | {"Subscription Term": term, "Billing Frequency": bill, "End Date": "2026-03-31"})
        revenue += monthly * seats
    return as_csv(rows), revenue


def revenue_of(found):
    return (found.network.clients.usage * found.network.clients.price).sum()


@settings(max_examples=15)
@given(seeds, st.sampled_from(["term", "bill"]))
def test_only_prices_that_follow_the_term_get_a_warning_and_its_answer_gives_the_revenue(seed, priced_for):
    text, revenue = quoted(seed, priced_for)
    found = reading(text, period="month")
    answers = found.client_report.answers
    assert len(answers) == (priced_for == "term")
    if answers:
        found = reading(text, period="month", **answers[0].changes)
    assert revenue_of(found) == pytest.approx(revenue)
    assert not found.client_report.warnings


def test_the_users_own_revenue_finds_the_term():
    text, revenue = quoted(0, "term")
    found = reading(text, period="month", expect_revenue=revenue)
    assert any("“Subscription Term” as the billing interval" in note for note in found.network.notes)


@pytest.mark.parametrize(("column", "role"), [("Subscription Term", "interval"), ("End Date", "service_end")])
def test_a_column_that_is_chosen_for_the_price_still_dates_the_contract(column, role):
    text, _ = quoted(0, "term")
    options = ReadOptions().with_column_as(column, role, reading(text).client_report.layout.roles)
    contracts = reading(text, client_columns=options.client_columns).network.contracts
    assert contracts.columns == {"contract_end": "End Date", "term": "Subscription Term"}
    assert set(contracts.renewals.months) == {12, 24, 36}


@pytest.mark.parametrize("count", ["product_interval", "product_interval_length"])
def test_a_number_beside_the_intervals_unit_counts_it(count):
    text = f"Customer,Seats,Price,{count},product_interval_unit\na,1,120,12,month\nb,1,7,1,month\n"
    assert revenue_of(reading(text)) == 17


def test_a_total_to_date_is_set_aside_with_one_answer():
    text = "Customer,Seats,Price,Interval,Total Revenue\na,2,10,month,340\nb,1,7,month,35\n"
    [answer] = reading(text).client_report.answers
    mended = reading(text, **answer.changes)
    assert revenue_of(mended) == 27
    assert not mended.client_report.warnings
