"""Histories of invoices: several products, yearly payers and leavers."""

import random
from functools import cache

import pandas as pd
import pytest

import core
from core.business.estimation.usage.checks import check
from core.business.estimation.usage.evidence import estimate
from core.readers import Upload
from core.readers.billing.history import HistoryOptions, read_history
from core.readers.options import ReadOptions
from tests.support.fuzz import mutate
from tests.support.histories import invoice_history

NETWORK = core.generate("star", 3)
generated = cache(invoice_history)


def read(header, *rows, **options):
    text = "\n".join([header, *rows])
    return read_history(Upload("history", text.encode()), NETWORK, HistoryOptions(table=ReadOptions(**options)))


def exported(lines, dates="%Y-%m-%d", **headings):
    written = {name: lines[name].dt.strftime(dates) for name in ("billed", "start", "end")}
    return lines.assign(**written)[list(headings)].rename(columns=headings)


MONEY = {"client": "Account", "units": "Qty", "amount": "Line Amount"}
SERVICE = {"start": "Service Start", "end": "Service End"}


def with_service_dates(lines):
    return exported(lines, billed="Invoice Date", product="Item", **SERVICE, **MONEY)


def with_plain_dates_and_other_words(lines):
    shuffled = lines.sample(frac=1, random_state=0)
    return exported(shuffled, "%d/%m/%Y", end="Until", start="Start Date", billed="Date", product="Module", **MONEY)


def with_intervals(lines):
    intervals = lines["months"].map({1: "Monthly", 12: "Annual"}).fillna("")
    return exported(lines, billed="Invoice Date", product="SKU", **MONEY).assign(Frequency=intervals)


def with_descriptions(lines):
    texts = lines["units"].astype(str) + " × " + lines["product"] + lines["start"].dt.strftime(" (%b %Y)")
    return exported(lines.assign(product=texts), billed="Invoice Date", product="Description", **SERVICE, **MONEY)


def with_service_dates_alone(lines):
    return exported(lines, "%m/%d/%Y", end="Period End", start="Period Start", product="Plan", **MONEY)


def with_ranges(lines):
    ranges = lines["start"].dt.strftime("%d %b %Y – ") + lines["end"].dt.strftime("%d %b %Y")
    return exported(lines, billed="Invoice Date", product="Item", **MONEY).assign(**{"Service Period": ranges})


def with_terms(lines):
    return exported(lines, billed="Invoice Date", product="Item", months="Term", **MONEY)


def with_months_of_billing(lines):
    return exported(lines, product="Item", **SERVICE, **MONEY).assign(Month=lines["billed"].dt.strftime("%b %Y"))


LAYOUTS = [
    with_service_dates,
    with_plain_dates_and_other_words,
    with_intervals,
    with_descriptions,
    with_service_dates_alone,
    with_ranges,
    with_terms,
    with_months_of_billing,
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_invoices_in_any_layout_give_the_truth(layout):
    network, lines, leavers = generated()
    found = core.estimate(network, layout(lines))
    assert len(found.history.periods) == 24
    assert found.left == len(leavers)
    fees = (lines["product"] == "Kick-off workshop").sum()
    assert fees <= found.history.rows_left_out < fees + len(lines) / 100
    assert found.elasticity_alone.low < 0.5 < found.elasticity_alone.high
    plain = core.estimate(network, with_service_dates(lines))
    same_clients = found.history.ids.get_indexer(plain.history.ids)
    assert found.history.usage[same_clients] == pytest.approx(plain.history.usage, nan_ok=True)


def test_with_no_terms_a_single_yearly_bill_is_known_by_its_price():
    network, lines, leavers = generated()
    is_new = lines.groupby("client")["billed"].transform("max") > "2024-09"
    recent = lines[~(is_new & (lines["months"] == 12) & (lines["billed"] < "2024"))]
    found = core.estimate(network, exported(recent, billed="Invoice Date", product="Item", **MONEY))
    assert found.left == len(leavers)


def test_a_contracts_term_on_monthly_bills_is_no_interval():
    rows = [f"a,2025-{month:02}-01,12,{month},{50 * month}" for month in range(1, 5)]
    assert read("Customer,Invoice Date,Term,Seats,Amount", *rows).prices[0] == pytest.approx([50] * 4)


@pytest.mark.parametrize("lag", [-20, 35])
def test_bills_in_advance_or_in_arrears_make_no_leavers(lag):
    network, lines, leavers = generated(1, 90, lag=lag)
    assert core.estimate(network, with_service_dates(lines)).left == len(leavers)


@pytest.mark.slow
def test_the_yearly_churn_is_the_true_one():
    network, lines, _ = generated(2, 500, leaving=0.02)
    assert core.estimate(network, with_service_dates(lines)).yearly_churn == pytest.approx(1 - 0.98**12, abs=0.04)


@pytest.mark.slow
def test_any_broken_invoices_give_an_answer_or_our_own_error():
    network, lines, _ = generated(3, 9)
    files = [layout(lines).to_csv(index=False).encode() for layout in LAYOUTS]
    rng = random.Random(0)
    answers = 0
    for _ in range(50):
        data = mutate(rng.choice(files), rng)
        try:
            found = estimate(read_history(Upload("history", data), network, HistoryOptions()))
            answers += bool(found.summary() and check(found))
        except core.InputError:
            pass
    assert answers > 8


DATED = "Customer,Date From,Date To,Quantity,Amount"


def monthly(client, months, units=1, amount=10):
    periods = pd.period_range("2025-01", periods=months, freq="M")
    return [f"{client},{each}-01,{each}-{each.days_in_month},{units},{amount}" for each in periods]


def test_a_line_covers_whole_months_from_its_first_up_to_the_last_invoice():
    found = read(DATED, "a,2025-01-25,2025-04-24,5,150", "a,2025-04-25,2026-04-24,4,576", *monthly("b", 5))
    assert found.periods == ["2025-01", "2025-02", "2025-03", "2025-04", "2025-05"]
    assert found.prices[0] == pytest.approx([10, 10, 10, 12, 12])
    assert found.usage[0] == pytest.approx([5, 5, 5, 4, 4])
    assert found.leavers.count == 0


def test_seats_added_until_the_end_of_a_term_are_spread_over_what_is_left():
    rows = ["a,2025-01-01,2025-12-31,5,600,Annual", "a,2025-10-01,2025-12-31,2,60,Annual"]
    found = read(f"{DATED},Interval", *rows, *(f"{row},Monthly" for row in monthly("b", 12)), period="month")
    assert found.prices[0] == pytest.approx([10] * 12)
    assert found.usage[0] == pytest.approx([5] * 9 + [7] * 3)


def test_a_few_days_are_no_month():
    found = read(DATED, *monthly("a", 3, 5, 50), "a,2025-02-20,2025-02-28,6,18")
    assert found.usage[0] == pytest.approx([5, 5, 5])
    assert "Left out 1 row for less than half a month." in found.report.notes


@pytest.mark.parametrize(("last_invoice", "left"), [("14", 0), ("15", 1)])
def test_a_client_has_left_from_the_day_on_which_its_next_invoice_was_due(last_invoice, left):
    rows = ["a,2025-01-15,2025-02-14,1,9", "a,2025-02-15,2025-03-14,1,9", f"b,2025-03-{last_invoice},2025-04-13,1,9"]
    assert read(DATED, *rows).leavers.count == left


def test_a_yearly_payer_is_known_by_its_own_rhythm():
    rows = [f"a,{year}-03-10,5,20" for year in (2023, 2024)]
    rows += [f"b,2024-{month:02}-10,5,2" for month in range(1, 13)]
    assert read("Customer,Date,Quantity,Price", *rows).leavers.count == 0


def test_a_stray_late_row_makes_no_leavers():
    rows = [f"c{client},2025-{month:02},5,2" for client in range(10) for month in range(1, 5)]
    assert read("Customer,Month,Quantity,Price", *rows[:-1], "c0,2025-09,5,2").leavers.count == 1


def test_a_monthly_report_of_yearly_contracts_is_not_spread():
    rows = [f"a,2025-{month:02},Annual,{month},120" for month in range(1, 5)]
    assert read("Customer,Month,Billing Interval,Seats,Price", *rows).usage[0] == pytest.approx([1, 2, 3, 4])


def test_a_contracts_dates_on_each_bill_are_not_the_bills():
    rows = [f"a,2025-{month:02}-01,2024-06-01,2026-05-31,{month},50" for month in range(1, 5)]
    found = read("Customer,Invoice Date,Service Start,Service End,Seats,Amount", *rows)
    assert found.usage[0] == pytest.approx([1, 2, 3, 4])


def test_quarters_that_all_are_billed_for_stay_the_periods():
    rows = [f"{client},2025-{month:02}-01,Quarterly,3,50" for client in "ab" for month in (1, 4, 7)]
    assert read("Customer,Date,Interval,Seats,Price", *rows).periods == ["2025-01", "2025-04", "2025-07"]


def test_a_year_has_52_weeks():
    rows = ["a,2025-01-01,Weekly,1,12", "a,2025-02-01,Monthly,1,52"]
    assert read("Customer,Date,Interval,Seats,Price", *rows).prices[0] == pytest.approx([52, 52])
    weeks = pd.date_range("2025-01-06", periods=51, freq="7D").strftime("%Y-%m-%d")
    rows = [f"a,{week},1,5" for week in weeks] + [f"b,{week},1,5" for week in weeks[:-1]]
    assert read("Customer,Date,Seats,Price", *rows).leavers.yearly_churn == pytest.approx(1 - 0.99**52)


LINES = "Customer,Month,Product,Quantity,Price"


def test_the_index_holds_quantities_fixed_and_is_chained_where_products_come_and_go():
    rows = ["a,1,X,10,10", "a,1,Y,1,50"]
    rows += ["a,2,X,10,10", "a,2,Y,5,50"]
    rows += ["a,3,X,10,13", "a,3,Y,3,50", "a,3,Z,1,1000"]
    rows += ["a,5,Y,3,55", "a,5,Z,1,1100"]
    found = read(LINES, *rows)
    prices = found.prices[0]
    assert prices[1:] / prices[:-1] == pytest.approx([1, (130 + 150) / (100 + 150), 1.1])
    assert prices * found.usage[0] == pytest.approx([150, 350, 1280, 1265])
    assert found.usage[0, -1] == pytest.approx(4)


def test_a_move_to_another_plan_is_no_change_of_price_but_a_new_name_may_be():
    rows = ["a,1,Basic,4,10", "a,2,Pro,4,12", "b,1,Pro,4,12", "b,2,Premier,4,15"]
    prices = read(LINES, *rows).prices
    assert prices[:, 1] / prices[:, 0] == pytest.approx([1, 1.25])


def test_a_flat_fee_is_a_product_and_a_discount_lowers_the_price():
    rows = ["a,1,Sale,Seats,10,100", "a,1,Sale,Platform,,100", "a,2,Sale,Seats,10,100", "a,2,Sale,Platform,,120"]
    rows += ["b,1,Sale,Seats,10,100", "b,2,Sale,Seats,10,100", "b,2,Discount,Seats,,20"]
    found = read("Customer,Month,Line Type,Product,Quantity,Amount", *rows)
    assert found.prices[:, 1] / found.prices[:, 0] == pytest.approx([1.1, 0.8])
    assert found.usage[:, 1] == pytest.approx(found.usage[:, 0])


def test_units_that_differ_in_kind_give_a_usage_in_money():
    rows = [f"a,{month},{line}" for month in (1, 2) for line in ("X,10,10,seats", "Y,500,0.1,GB")]
    assert read(f"{LINES},Unit", *rows).usage[0] == pytest.approx([150, 150])


def test_unlike_lines_with_no_product_get_a_warning():
    rows = [f"a,{month},{line}" for month in (1, 2) for line in ("10,10", "3,50")]
    assert "product=COLUMN" in " ".join(read("Customer,Month,Quantity,Price", *rows).report.warnings)


def test_a_file_in_which_nothing_counts_gets_an_answer():
    lines = pd.DataFrame({"Customer": "a", "Date": ["2025-01-01", "2025-02-01"], "Qty": 1, "Amount": 5})
    found = core.estimate(NETWORK, lines.assign(Interval="One-time", Product=["X", "Y"]))
    assert "2 of its 2 rows" in found.summary()
