"""The calendar of a small book, worked out on paper."""

from dataclasses import astuple
from datetime import date

import numpy as np
import pytest

import core
from core.business.renewals import upcoming
from core.workspace import starting
from tests.support.by_hand import network_in, proposed

# With a cost of 5 and an elasticity of 0.5, in a month:
#   Ash sells 90 at 12: revenue +80, profit +130
#   Birch sells 165 at 16: revenue −360, profit −435
#   Cedar sells 180 at 36: revenue +480, profit +580
BOOK = """Customer,Seats,Price,Mine,Renewal Date
Ash,100,10,12,2027-03-01
Birch,150,20,16,2027-03-02
Cedar,200,30,36,2028-01-01
"""
FIT = {"cost": 5, "elasticity": 0.5}
CHURN = FIT | {"churn": 0.1, "churn_at_ten": 0.2}


def calendar_of(text=BOOK, fit=FIT, period="month", **rules):
    return core.calendar(proposed(text, fit, {"period": period}, **{"start": "2027-01-01"} | rules))


def test_a_price_counts_from_the_first_month_that_begins_on_or_after_its_day():
    months = {month.month: astuple(month)[1:] for month in calendar_of().months}
    assert len(months) == 36
    assert months["2027-02"] == (0, 0, 0, 0)
    assert months["2027-03"] == pytest.approx((1, 0.1, 130, 80))
    assert months["2027-04"] == months["2027-12"] == pytest.approx((2, 0.4, -305, -280))
    assert months["2028-01"] == months["2029-12"] == pytest.approx((3, 1, 275, 200))


@pytest.mark.parametrize(("period", "months"), [("month", 1), ("quarter", 3), ("year", 12)])
def test_every_gain_is_a_months_worth(period, months):
    calendar = calendar_of(period=period)
    expected = pytest.approx((275 / months, 200 / months))
    assert (calendar.final_gain, calendar.final_revenue_gain) == expected
    assert (calendar.months[-1].profit_gain, calendar.months[-1].revenue_gain) == expected
    assert calendar.renewals()["yearly_revenue"].tolist() == pytest.approx(np.array([12_000, 36_000, 72_000]) / months)


def test_a_year_sums_its_months():
    first, second, third = calendar_of().years
    assert astuple(first) == pytest.approx((2027, 130 - 9 * 305, 80 - 9 * 280, 12, False))
    assert astuple(second) == pytest.approx((2028, 12 * 275, 12 * 200, 12, False))
    assert not third.cut_short


def test_only_a_last_year_of_under_twelve_months_is_cut_short():
    table = calendar_of(start="2027-02-15").by_year()
    assert table["Year"].tolist() == ["2027", "2028", "2029", "2030, 1 month only"]
    table = calendar_of(year_start=2).by_year()
    assert table["Year"].tolist() == ["2026/27", "2027/28", "2028/29", "2029/30, 11 months only"]


def test_the_summary_gives_two_years_and_the_first_fall_in_revenue():
    assert calendar_of().summary() == (
        "The plan changes profit by −2,615 in 2027 and by +3,300 in 2028, and it lowers revenue by 2,440 in 2027. "
        "Once all have renewed, profit changes by +275.00 a month."
    )


def test_a_fall_in_revenue_is_set_against_a_gain_in_profit():
    """Selling 60 at 12 brings 280 less revenue than 100 at 10, and at a cost of 9 it brings 80 more profit."""
    text = "Customer,Seats,Price,Mine,Renewal Date\nAsh,100,10,12,2028-01-01\n"
    sentence = calendar_of(text, {"cost": 9, "elasticity": 2}).first_years()
    assert sentence.endswith("+960.00 in 2028, but it lowers revenue by 3,360 in 2028.")


def test_the_losing_months_are_named_with_the_worst_loss():
    assert calendar_of().losing_months() == (
        "The plan earns less than today's prices in April 2027 to December 2027, by up to 305.00 a month. "
        "The changes that cost money come before those that pay for them."
    )
    assert calendar_of(until="2027-12-31").losing_months().endswith("December 2029, by up to 305.00 a month.")
    assert calendar_of(until="2027-03-01").losing_months() is None


def test_losing_months_that_lie_apart_are_named_apart():
    text = "Customer,Seats,Price,Mine,Renewal Date\n"
    text += "a,150,20,16,2027-02-01\nb,200,30,36,2027-03-01\nc,150,20,16,2027-06-01\nd,200,30,36,2027-08-01\n"
    assert "in February 2027 and June 2027 to July 2027, by up to 435.00" in calendar_of(text).losing_months()


@pytest.mark.parametrize(("until", "renewing"), [("2027-03-01", ["Ash"]), ("2027-03-02", ["Ash", "Birch"])])
def test_a_renewal_on_the_last_day_is_not_held(until, renewing):
    assert calendar_of(until=until).renewals()["client"].tolist() == renewing


def test_a_plan_with_no_start_has_no_calendar():
    with pytest.raises(core.InputError, match="--start"):
        core.calendar(proposed(BOOK))


def test_on_one_day_the_largest_customer_comes_first():
    table = calendar_of(BOOK.replace("2027-03-02", "2027-03-01")).renewals()
    assert table["client"].tolist() == ["Birch", "Ash", "Cedar"]
    assert table["notify_by"].tolist() == [date(2027, 1, 30), date(2027, 1, 30), date(2027, 12, 2)]


@pytest.mark.parametrize(("months", "count"), [(2, 0), (3, 2), (12, 2), (13, 3), (None, 3)])
def test_the_coming_months_end_before_the_first_day_of_the_next(months, count):
    assert len(upcoming.first_months(calendar_of().renewals(), np.datetime64("2027-01-20"), months)) == count


def test_the_revenue_at_risk_is_a_years_revenue_times_the_chance_of_leaving():
    """Each 10% multiplies the odds of 1/9 by 9/4, so they are 9/16 after +20% and 16/729 after −20%."""
    calendar = calendar_of(fit=CHURN)
    table = calendar.renewals()
    shown = upcoming.for_reading(table, "")
    assert shown["Change"].tolist() == pytest.approx([20, -20, 20])
    assert shown["Chance of leaving"].tolist() == pytest.approx([36, 1600 / 745, 36])
    assert shown["Revenue at risk"].tolist() == pytest.approx([4320, 36_000 * 16 / 745, 25_920])
    assert upcoming.at_stake(calendar.plan, table) == (
        "3 customers renew, with 120,000 of revenue a year. Expect 0.7 of them to leave, with 31,013 of it. "
        "At today's prices it would be 0.3, with 12,000."
    )
    assert upcoming.at_stake(calendar.plan, table[:0]) == "Nobody renews in this time."


def test_the_notes_say_who_is_held_and_who_has_no_date():
    text = "Customer,Seats,Price,Mine,Status,Renewal Date\n"
    text += "Ash,100,10,12,active,\nBirch,150,20,20,non_renewing,\nCedar,200,30,30,active,2028-01-01\n"
    text += "Damson,1,1,1,active,2027-02-01\n"
    sources, undated, ending, late = calendar_of(text, until="2027-06-30").timetable.notes
    assert sources.endswith("on the date in “Renewal Date”. A date before the start moves on by 12 months.")
    assert undated.startswith("No renewal date for 1 ") and "Ash" in undated
    assert ending.startswith("The price stays for 1 ") and "revenue of 3,000 a month" in ending
    assert late.startswith("The price stays for 1 ") and "Cedar" in late


@pytest.mark.parametrize(
    ("today", "notice", "start"),
    [("2027-01-01", 0, "2027-01-01"), ("2027-01-02", 0, "2027-02-01"), ("2027-11-30", 60, "2028-02-01")],
)
def test_the_first_start_leaves_the_notice(today, notice, start):
    assert starting.first_start(date.fromisoformat(today), notice) == start


def test_a_book_with_no_dates_and_no_ties_starts_with_no_calendar_and_no_peer_share():
    network = network_in("Customer,Seats,Price\nAsh,100,10\n")
    values = starting.for_own_book(network, "Seats", date(2027, 1, 1))
    assert (values["peer_share"], values["start"], values["unit"]) == (0, None, "seats")


def test_a_new_book_shows_the_starting_values_that_it_still_has():
    started = starting.NEW_BOOK | {"peer_share": 0.051, "start": "2027-02-01"}
    shown = {name: start.shown for name, start in starting.untouched(started, {}, started).items()}
    assert shown == {
        "churn": "10%",
        "churn_at_ten": "15%",
        "elasticity": "0.4",
        "headroom": "10%",
        "peer_share": "5.1%",
        "start": "1 February 2027",
    }
    assert (started["elasticity_error"], started["growth_error"]) == (0.5, 1)
    chosen = {"churn": None, "elasticity": 0.5}
    assert list(starting.untouched(started, chosen, started | chosen)) == ["headroom", "peer_share", "start"]


def test_a_day_just_before_the_start_moves_on_by_a_whole_term():
    table = calendar_of(start="2027-03-02").renewals()
    assert table["effective"].tolist() == [date(2027, 3, 2), date(2028, 1, 1), date(2028, 3, 1)]


def test_a_contract_that_ends_in_a_month_renews_on_the_first_of_the_next():
    table = calendar_of("Customer,Seats,Price,Mine,Contract End\nAsh,1,0.05,0.06,Feb 2028\n", {}).renewals()
    assert table["effective"].tolist() == [date(2028, 3, 1)]
