"""When prices change, and what each month and year earns."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from dateutil.relativedelta import relativedelta
from hypothesis import given
from hypothesis import strategies as st

import core
from core.business.renewals.calendar import first_year_totals
from core.business.renewals.frontier import frontier
from core.networks.contracts import Renewals
from core.workspace import starting
from tests.support.by_hand import risen
from tests.support.churning import ChurningBook, churning_book, with_contracts
from tests.support.reference import seeds

START = "2027-01-01"
days = st.dates(date(2015, 1, 1), date(2032, 1, 1))


def dated_book(seed, ending=0.0, **given):
    book = churning_book(seed, **given)
    book.network = with_contracts(book.network, seed, ending)
    return book


def hub_first(**clients):
    """A provider that renews a quarter before the twenty who rely on it."""
    names = [f"c{number}" for number in range(20)]
    table = {"id": ["hub", *names], "price": 50, "usage": 100, "renewal": ["2027-02-01", *["2027-05-01"] * 20]}
    return core.read(pd.DataFrame({"source": "hub", "target": names}), pd.DataFrame(table | clients))


def every(months, day):
    return Renewals(np.array([day], "datetime64[D]"), np.array([months]), np.array([0]), np.array([0]))


@given(days, st.integers(1, 40), days)
def test_a_past_date_moves_on_by_whole_terms(renewal, term, start):
    later = (renewal + relativedelta(months=count * term) for count in range(999))
    expected = next(day for day in later if day >= start)
    renewals = every(term, renewal).first_from(np.datetime64(start))
    assert renewals[0] == expected


def test_a_day_that_the_month_lacks_becomes_its_last():
    renewals = every(3, "2026-08-31").first_from(np.datetime64(START))
    assert str(renewals[0]) == "2027-02-28"


@given(seeds, st.booleans())
def test_each_month_holds_those_who_have_not_renewed(seed, churns):
    book = dated_book(seed, **{} if churns else {"churn": 0.1, "churn_at_ten": 0.1})
    plan = book.price(start=START)
    calendar = core.calendar(plan)
    today = book.profit(book.today)
    for month in calendar.months[::5]:
        held = book.network.contracts.renewals.date > np.datetime64(f"{month.month}-01")
        assert month.renewed == (~held).sum()
        assert month.profit_gain == pytest.approx(book.profit(plan.prices, held) - today, abs=1e-8 * today)
    assert calendar.months[-1].profit_gain == pytest.approx(plan.profit - today, abs=1e-8 * today)
    assert calendar.years[1].profit_gain == pytest.approx(sum(month.profit_gain for month in calendar.months[12:24]))


@given(seeds, st.sampled_from(["individual", "blind", "uniform", "tiers"]))
def test_a_held_customer_never_changes(seed, scheme):
    book = dated_book(seed, ending=0.2)
    contracts = book.network.contracts
    held = contracts.ending | (contracts.renewals.date > np.datetime64("2028-03-31"))
    plan = book.price(scheme, start=START, until="2028-03-31", floor=40, step=0.35)
    table = plan.table()
    assert plan.prices[held].tolist() == book.today[held].tolist()
    assert plan.usage[held] == pytest.approx(book.usual[held], rel=1e-12)
    assert (table["rule"] == "contract").tolist() == table["effective"].isna().tolist() == held.tolist()
    assert plan.profit == pytest.approx(book.profit(plan.prices, held))
    today = book.profit(book.today)
    assert core.calendar(plan).months[-1].profit_gain == pytest.approx(plan.profit - today, abs=1e-8 * today)


def test_a_locked_customer_still_responds_to_its_contacts():
    plan = ChurningBook(hub_first()).price(start=START, lock="c0")
    assert plan.prices[1] == 50 and plan.usage[1] > 100


def test_months_that_lose_are_named():
    calendar = core.calendar(ChurningBook(hub_first()).price(start=START))
    assert [month.month for month in calendar.months if month.profit_gain < 0] == ["2027-02", "2027-03", "2027-04"]
    assert "February 2027 to April 2027" in calendar.losing_months()


def test_gains_are_a_months_worth_whatever_the_prices_period():
    monthly = hub_first()
    yearly = replace(monthly, period="year")
    gains = [core.calendar(ChurningBook(each).price(start=START)).months[-1].profit_gain for each in (monthly, yearly)]
    assert gains[0] == pytest.approx(12 * gains[1])


def test_a_financial_year_is_named_by_its_start_and_says_when_it_is_cut_short():
    calendar = core.calendar(ChurningBook(hub_first()).price(start=START, year_start=4))
    assert [(year.year, year.months) for year in calendar.years] == [(2026, 3), (2027, 12), (2028, 12), (2029, 9)]
    assert calendar.by_year()["Year"].tolist()[2:] == ["2028/29", "2029/30, 9 months only"]


def test_the_coming_renewals_are_in_order_with_their_notice_and_risk():
    book = dated_book(3, size=12)
    plan = book.price(start=START, notice=45)
    table = core.calendar(plan).renewals()
    at_risk = 12 * book.today * book.usual * book.respond(plan.prices)[2]
    assert table["effective"].is_monotonic_increasing
    assert table["notify_by"].tolist() == [day - timedelta(45) for day in table["effective"]]
    assert table["at_risk"].tolist() == pytest.approx(at_risk[book.network.ids.get_indexer(table["client"])])


@pytest.mark.parametrize("option", [{"until": "2027-12-31"}, {"notice": 60}, {"year_start": 4}])
def test_the_calendars_options_need_a_start(option):
    with pytest.raises(core.InputError, match="--start"):
        ChurningBook(hub_first()).price(**option)


def test_the_rule_for_business_kept_moves_along_the_frontier():
    book = churning_book(5, 20, max_cut=0.3)
    points = frontier(book.price().rulebook).points
    assert np.all(np.diff([point.profit for point in points]) <= 0)
    for point in points[1:-1:5]:
        assert book.price(keep=point.kept).profit == pytest.approx(point.profit, rel=1e-6)


@pytest.mark.parametrize(
    ("today", "start"),
    [("2026-12-02", "2027-01-01"), ("2026-12-03", "2027-02-01"), ("2027-01-31", "2027-04-01")],
)
def test_a_new_book_starts_on_the_first_first_of_a_month_that_leaves_notice(today, start):
    assert starting.for_own_book(hub_first(), "", date.fromisoformat(today))["start"] == start


def test_a_new_books_peer_share_is_at_most_a_fifth():
    assert starting.for_own_book(hub_first(usage=0.01), "", date(2027, 1, 1))["peer_share"] == 0.2


def test_the_first_years_totals_are_todays_for_its_months_plus_the_gain():
    plan = risen("Customer,Seats,Price,Renewal Date\nAsh,100,100,2027-10-01\n", start="2027-07-01")
    total = 3 * 100 * 100 + 3 * 98 * 110
    said = first_year_totals(core.calendar(plan))
    assert f"a profit of {total:,} on revenue of {total:,} in the 6 months of 2027" in said
