"""Ledgers of a few lines, each with one difficulty, and their revenue worked out on paper."""

import pytest

from core import InputError
from tests.support.files import reading


def book(text, **options):
    """Each customer's usage and revenue."""
    clients = read(text, **options).network.clients.dropna(subset="usage")
    return {name: pytest.approx([row.usage, row.usage * row.price]) for name, row in clients.iterrows()}


def read(text, chosen=None, **options):
    """A bar stands for a new line."""
    return reading(text.replace(" | ", "\n"), client_columns=tuple((chosen or {}).items()), **options)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Account,Qty,List Price,Discount %,Discount Amount | a,4,10,25,6", [4, 24]),
        ("Account,Qty,Price,Discount % | a,4,10,25", [4, 40]),
        ("Account,Qty,Net Price,Coupon Percent Off | a,4,10,25", [4, 40]),
        ("Account,Qty,Amount,Coupon Percent Off | a,4,40,25", [4, 30]),
        ("Account,Qty,MRR,Coupon Percent Off | a,4,40,25", [4, 40]),
        ("Account,Qty,Price,Line Amount,Coupon Percent Off | a,4,10,40,25", [4, 30]),
        ("Account,Qty,Price,Line Amount,Coupon Percent Off | a,4,10,28,25", [4, 28]),
        ("Account,Qty,Subtotal,Discount % | a,4,40,25", [4, 40]),
        ("Account,Item,Qty,List Price,Discount Amount | a,x,4,10,55 | a,y,1,10,", [5, 10]),
        ("Account,Item,Qty,List Price,Discount Amount | a,x,1,1,0.25", [1, 0.75]),
        ("Account,Price,Line Amount | a,10,40", [4, 40]),
        ("Account,Price,Line Amount | a,1,40", [40, 40]),
        ("Account,List Price,Line Amount | a,10,40", [40, 40]),
        ("Account,Price,ARR | a,10,480", [480, 480]),
        ("Account,Qty,List Price,Revenue | a,4,10,30", [4, 30]),
        ("Account,Qty,List Price,Revenue | a,4,10,50", [4, 40]),
        ("Account,Item,Qty,Price,Line Amount | a,x,4,10,40 | a,y,2,,30 | a,z,,1,15", [21, 85]),
        ("Account,Item,Qty,Price,Line Amount | a,x,4,10,30 | a,y,2,7, | a,z,,5,15", [9, 59]),
        ("Account,Item,Qty,Price,Line Amount | a,x,4,10,30 | a,y,1,7, | a,z,,1,15", [20, 52]),
        *((f"Account,Qty,Price,Line Amount | a,400,10,{4000 * times}", [400, 4000]) for times in (3, 6, 24, 36)),
        ("Account,Qty,Price,Line Amount | a,4,10,80", [4, 80]),
        ("Account,Item,Qty,Amount | a,Platform,,12 | a,Support,,0.5", [1, 12.5]),
        ("Account,Item,Qty,Amount | a,Scan,1,10 | a,Platform,,1", [1, 11]),
        ("Account,Item,Qty,Amount | a,Setup fee,1,900", [1, 900]),
        ("Account,Item,Qty,Amount,Billing Cycle | a,Scan,4,40,Monthly | a,Setup fee,1,9,Monthly", [5, 49]),
        ("Account,Item,Qty,Amount,Billing Cycle | a,Scan,4,40,Monthly | a,Audit,1,9,One-time", [4, 40]),
        ("Account,Item,Qty,MRR | a,Scan,4,40 | a,Setup fee,1,9", [5, 49]),
        ("Account,Seats,Price | a,4,10 | a,4,10", [4, 40]),
        ("Account,Seats,Price | a,4,10 | a,3,10", [7, 70]),
        ("Account,Item,Seats,Price | a,Scan,4,10 | a,Scan,4,10", [8, 80]),
        ("Account,Seats,Price,Status | a,4,10,Cancelled | a,4,10,Active", [4, 40]),
    ],
)
def test_what_one_customer_pays(text, expected):
    assert book(text) == {"a": expected}


@pytest.mark.parametrize(
    ("text", "chosen", "expected"),
    [
        ("Account,Qty,Price,Revenue | a,4,10,50", {"revenue": "Revenue"}, [4, 50]),
        ("Account,Qty,Price,Line Amount | a,4,10,480", {"revenue": "Line Amount"}, [4, 480]),
        ("Account,Qty,Price,MRR | a,4,10,30", {"price": "Price"}, [4, 40]),
        ("Account,Qty,Price,Tariff | a,4,10,12", {"list_price": "Tariff"}, [4, 48]),
        ("Account,Qty,Price,Tariff | a,4,10,12", {"list_price": "Tariff", "price": "Price"}, [4, 40]),
        ("Account,Qty,MRR,Discount % | a,4,40,25", {"discount": "Discount %"}, [4, 30]),
        ("Account,Price,Line Amount | a,10,40", {"revenue": "Line Amount"}, [40, 40]),
    ],
)
def test_a_column_that_the_user_chose_wins(text, chosen, expected):
    assert book(text, chosen=chosen) == {"a": expected}


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Account,Qty,Price,ARR | a,4,10,480", {"period": "year"}, [4, 480]),
        ("Account,Qty,Price,ARR | a,4,10,480", {}, [4, 40]),
        ("Account,Qty,Price,ARR | a,4,40,480", {"period": "year"}, [4, 480]),
        ("Account,Qty,Price,ARR | a,4,10,360", {"period": "month"}, [4, 30]),
        ("Account,Qty,Price | a,4,120", {"billed": "year", "period": "quarter"}, [4, 120]),
        ("Account,Item,Qty,Price | a,x,4,10/month | a,y,1,120 per year", {"period": "month"}, [5, 50]),
        ("Account,Item,Qty,Price,Interval,Interval Count | a,x,4,30,month,3 | a,y,1,10,month,0", {}, [5, 50]),
        ("Account,Item,Qty,Price,Billing Cycle | a,x,4,120,Annual | a,y,1,10,", {"period": "month"}, [5, 50]),
        ("Account,Item,Qty,Price,Billing Cycle | a,x,1,120,Annual | a,y,1,60,Annual | a,z,1,10,Monthly", {}, [3, 300]),
        (
            "Account,Item,Qty,Price,Billing Cycle,MRR | a,x,4,120,Annual,40 | a,y,2,,Annual,30 | a,z,,60,Annual,15",
            {"period": "month"},
            [9, 85],
        ),
        (
            "Account,Item,Qty,Price,Billing Cycle,MRR | a,x,4,120,Annual,30 | a,y,2,84,Annual, | a,z,,60,Annual,15",
            {"period": "month"},
            [9, 59],
        ),
    ],
)
def test_every_line_is_converted_to_one_period(text, options, expected):
    assert book(text, **options) == {"a": expected}


def test_service_dates_give_whole_months_if_nearly_so_and_else_their_days():
    text = "Account,Qty,Amount,Billing Cycle,Service Period Start,Service Period End"
    text += " | a,1,10,,2026-02-01,2026-02-28 | b,1,15,,2026-03-01,2026-03-15 | c,1,2,,2026-03-01,2026-03-02"
    text += (
        " | d,1,120,Annual,2026-03-01,2026-03-31 | e,1,9,,2026-03-01,2026-03-01 | f,1,9,Monthly,2026-03-01,2026-03-01"
    )
    expected = {"a": [1, 10], "b": [1, 30.44], "c": [1, 30.44], "d": [1, 10], "f": [1, 9]}
    assert book(text, period="month") == expected


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        ("2026-03-10", "abcde"),
        ("2026-03-16", "abcde"),
        ("2026-03-17", "bcde"),
        ("2026-04-09", "bcde"),
        ("2026-04-10", "d"),
        ("2027-03-09", "d"),
    ],
)
def test_a_line_with_no_end_lasts_for_its_interval_or_for_one_period(day, expected):
    text = "Account,Qty,Amount,Billing Cycle,Service Period Start,Invoice Date"
    text += " | a,1,1,Weekly,2026-03-10, | b,1,1,Monthly,2026-03-10,2026-01-01 | c,1,1,,2026-03-10,"
    text += " | d,1,1,Annual,2026-03-10, | e,1,1,Monthly,,2026-03-10"
    assert "".join(book(text, as_of=day)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Account,Qty,Amount,Invoice Date | a,1,1,2026-03-10", "No line's service covers 9 March 2026"),
        ("Account,Qty,Amount | a,1,1", "No column gives the lines' dates"),
    ],
)
def test_a_day_that_the_file_cannot_show_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text, as_of="2026-03-09")


def test_a_customer_whose_bills_come_to_nothing_or_less_buys_nothing():
    text = "Account,Transaction Type,Qty,Amount | a,Invoice,1,0.5 | b,Invoice,2,20 | b,Refund,3,30"
    text += " | c,Invoice,2,20 | c,Refund,1,20 | d,Invoice,2,0 | e,Invoice,1,20 | e,Refund,2,10"
    assert book(text) == {"a": [1, 0.5]}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("G,,30 | a,G,10 | b,G,20", "ab"),
        ("G,,30.01 | a,G,10 | b,G,20", "ab"),
        ("G,,30.02 | a,G,10 | b,G,20", "Gab"),
        ("G,,10 | a,G,10", "Ga"),
        ("G,,30 | a,G,10 | b,G,20 | H,,7 | c,H,7", "abc"),
        ("G,,30 | a,G,10 | b,G,20 | H,,9 | c,H,7", "GHabc"),
        ("G,,30 | a,G,10 | b,G,20 | H,,7 | c,H,7 | J,,5 | d,J,5 | K,,9 | e,K,7", "Kabcde"),
        ("G,G,30 | a,G,10 | b,G,20", "ab"),
    ],
)
def test_a_parents_row_is_skipped_only_where_it_sums_its_children(rows, expected):
    assert "".join(sorted(book(f"Customer,Parent Account,Amount | {rows}"))) == expected


def test_a_parent_may_be_named_before_a_colon():
    assert book("Customer,Amount | G,30 | G:a,10 | G:b,20") == {"G:a": [10, 10], "G:b": [20, 20]}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("a,4,10,30", "It is 25.0% less than “Price” times usage"),
        ("a,4,10,50", "It is 25.0% more than “Price” times usage. If the price is right"),
        ("a,4,10,10.4", "It is 74.0% less than “Price” times usage. If the price is right"),
        ("a,4,10,30 | b,4,10,50 | c,4,10,40", "by over 1% on 2 rows"),
    ],
)
def test_a_stated_revenue_says_how_far_it_is_from_price_times_usage(rows, words):
    found = read(f"Account,Qty,Price,Line Amount | {rows}").client_report
    assert words in " ".join([*found.notes, *found.warnings])


def test_only_a_revenue_that_discounts_cannot_explain_is_a_warning():
    assert not read("Account,Qty,Price,Line Amount | a,4,10,20").client_report.warnings
    assert read("Account,Qty,Price,Line Amount | a,4,10,19").client_report.warnings
    (warning,) = read("Account,Qty,Price,Revenue | a,4,10,50").client_report.warnings
    assert "by +25.0%, and was not used" in warning


def test_a_cost_that_was_not_converted_with_the_prices_is_a_warning():
    text = "Account,Qty,Price,Cost,Billing Cycle | a,4,120,3,Annual"
    assert not read(text, {"cost": "Cost"}, period="year").client_report.warnings
    (warning,) = read(text, {"cost": "Cost"}, period="month").client_report.warnings
    assert warning.startswith("Prices were converted, but not “Cost”")


@pytest.mark.parametrize(
    ("role", "heading", "costs", "expected", "is_converted"),
    [
        ("cost", "Unit Cost", (3, 48, 15), [3, 4, 5], True),
        ("cost", "Unit Cost", (3, 4, 5), [3, 4, 5], False),
        ("cost", "Monthly Cost", (3, 48, 15), [3, 48, 15], False),
        ("total_cost", "COGS", (6, 96, 30), [6, 8, 10], True),
        ("total_cost", "COGS", (6, 8, 10), [6, 8, 10], False),
    ],
)
def test_a_cost_is_converted_if_it_follows_each_rows_interval(role, heading, costs, expected, is_converted):
    text = "Account,Qty,Price,Billing Cycle,{} | a,2,10,Monthly,{} | b,2,120,Annual,{} | c,2,30,Quarterly,{}"
    text = text.format(heading, *costs)
    chosen = read(text, {role: heading}, period="month")
    assert chosen.network.chosen(role) == pytest.approx(expected)
    assert bool(chosen.client_report.warnings) != is_converted
    assert read(text, period="month").network.figure(heading) == pytest.approx(expected)


def test_a_line_with_no_known_period_is_a_warning():
    found = read("Account,Qty,Price,Billing Cycle | a,4,120,Annual | b,1,10,", period="month").client_report
    assert "Prices are for a month: converted 1 row." in found.notes
    assert "on 1 row, first on line 3" in found.warnings[0]


def test_a_line_is_in_the_first_step_of_the_bridge_that_changes_it():
    text = "Account,Type,Qty,List Price,Discount %,Billing Cycle"
    text += " | a,Sale,10,120,50,Annual | a,Credit Note,1,120,50,Annual | b,Sale,1,10,,Monthly"
    steps = read(text, period="month").client_report.ledger.bridge()
    assert [(step.rows, step.revenue) for step in steps] == [(3, 1330), (1, -125), (1, -1150), (1, 0)]


def test_a_value_to_leave_out_needs_its_column_and_the_remedy_keeps_the_others():
    with pytest.raises(InputError) as refusal:
        read("Account,Pot,Qty,Price | a,Core,4,10", leave_out=(("Pot", "Demo"), ("Region", "East")))
    assert [remedy.changes for remedy in refusal.value.remedies] == [{"leave_out": (("Pot", "Demo"),)}]


def test_the_rows_that_are_left_out_are_counted_and_the_first_is_named():
    found = read("Account,Item,Qty,Amount | a,Scan,4,40 | a,Vault,1,5 | a,Setup fee,1,900").client_report
    assert "Left out 1 row with a one-time fee, first on line 4." in [*found.notes, *found.warnings]
