"""Renewal dates and terms, as people and programs write them."""

import json
from datetime import date, datetime, timedelta

import pandas as pd
import pytest
from dateutil.relativedelta import relativedelta
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.base.limits import LOCAL
from core.markets.rules.schedule import Schedule
from core.markets.rules.timetable import timetable
from core.readers import Upload
from core.workspace.scenario import file as scenario_file
from core.workspace.settings import DEFAULTS
from tests.support.files import reading, workbook

START = "2027-01-01"


@pytest.fixture
def read(tmp_path):
    def read(header, *rows, **options):
        """Each row is one customer's further cells."""
        lines = [f"Customer;Price;Seats;{header}", *(f"c{number};10;5;{row}" for number, row in enumerate(rows))]
        path = tmp_path / "book.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        return core.read(path, **options)

    return read


def effective(network, **options):
    table = core.price(core.calibrate(network, cost=1), "current", start=START, **options).table()
    return [str(day) for day in table["effective"]]


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-14", "2027/3/14", "2027.03.14", "20270314", "2027-03-14T00:00:00Z", "2027-03-14 23:59:59 -0800"),
        *("14/03/2027", "3/14/27", "14.3.2027", "14-03-27", "03/14/2027 5:00 PM", "2027年3月14日"),
        *("14 March 2027", "14-Mar-27", "Mar 14, 2027", "March 14th 2027", "Sunday, 14 March 2027", "14MAR2027"),
        *("14. März 2027", "14 de marzo de 2027", "14 mars 2027", "46460", "46460.75", "1805000000", "1805000000000"),
    ],
)
def test_any_usual_spelling_is_read(read, text):
    assert effective(read("Renewal Date", text, text)) == ["2027-03-14"] * 2


@given(st.lists(st.dates(date(2027, 1, 1), date(2060, 1, 1)), max_size=6), st.sampled_from(["%d/%m/%Y", "%m/%d/%y"]))
def test_one_day_above_twelve_decides_the_whole_column(days, form):
    days = [*days, date(2027, 6, 25)]
    rows = [(f"c{number}", 10, 5, day.strftime(form)) for number, day in enumerate(days)]
    network = core.read(pd.DataFrame(rows, columns=["Customer", "Price", "Seats", "Next Renewal"]))
    assert effective(network) == [day.isoformat() for day in days]


def test_a_spreadsheets_dates_are_read(tmp_path):
    rows = [("Customer", "Price", "Seats", "Contract End"), ("a", 10, 5, datetime(2027, 3, 4)), ("b", 10, 5, 46460)]
    (tmp_path / "book.xlsx").write_bytes(workbook(Book=rows))
    assert effective(core.read(tmp_path / "book.xlsx")) == ["2027-03-05", "2027-03-15"]


def test_an_ambiguous_column_is_refused_only_by_the_calendar_and_an_option_mends_it(read):
    rows = ("01/01/2028", "03/04/2027")
    network = read("Renewal", *rows)
    assert core.price(core.calibrate(network, cost=1), "current").profit == 90
    with pytest.raises(core.InputError, match=r"line 3.*3 April 2027 or 4 March 2027.*--dates"):
        effective(network)
    assert effective(read("Renewal", *rows, dates="month-first"))[1] == "2027-03-04"


@pytest.mark.parametrize("broken", ["2027-02-30", "soon", "13/13/2027"])
def test_a_broken_date_is_named_with_its_line(read, broken):
    with pytest.raises(core.InputError, match=f"line 3.*“{broken}”.*--skip-broken"):
        effective(read("Renewal", "2027-03-14", broken))
    assert effective(read("Renewal", "2027-03-14", broken, skip_broken=True)) == ["2027-03-14", START]


def test_the_renewal_comes_before_the_contracts_end_and_no_date_is_the_start(read):
    network = read("Renewal Date;Contract End", "2027-05-01;2027-08-31", ";2027-08-31", ";")
    assert effective(network) == ["2027-05-01", "2027-09-01", START]


@pytest.mark.parametrize(
    ("term", "day"),
    [
        ("1", "2027-01-15"),
        ("Monthly", "2027-01-15"),
        ("3 years", "2029-06-15"),
        ("24 months", "2028-06-15"),
        ("", "2027-06-15"),
    ],
)
def test_a_past_date_moves_on_by_its_term(read, term, day):
    assert effective(read("Renewal Date;Contract Term", f"2026-06-15;{term}", "2027-02-02;12"))[0] == day


def test_the_line_with_the_most_revenue_decides():
    lines = {"Customer": ["a", "a", "b"], "Product": list("xyx"), "Price": [10, 3, 10], "Seats": [5, 50, 5]}
    network = core.read(pd.DataFrame(lines | {"Renewal Date": ["2027-02-01", "2027-09-01", "2027-03-01"]}))
    assert effective(network) == ["2027-09-01", "2027-03-01"]


def test_a_customer_that_will_not_renew_is_held(read):
    assert effective(read("Status;Renewal", "active;2027-03-14", "non_renewing;2027-03-14")) == ["2027-03-14", "<NA>"]


def test_a_column_that_only_sounds_like_one_is_left_alone(read):
    assert read("Renewal;Term;Churn", "Auto;Net 30;no", "Manual;Net 60;no").contracts is None


PERIOD = "Interval;Current Period Start;Current Period End"


@pytest.mark.parametrize(
    ("header", "row", "day"),
    [
        (PERIOD, "month;2026-10-15 10:11;2026-11-15 10:11", "2027-01-15"),
        (PERIOD, "month;2026-10-15;2026-11-14", "2027-01-15"),
        (PERIOD, "year;2026-04-04 10:11;2027-04-04 10:11", "2027-04-04"),
        (f"Interval Count;{PERIOD}", "3;month;2026-08-15;2026-11-15", "2027-02-15"),
        ("Interval;Contract End", "month;2026-11-14", "2027-11-15"),
        ("Interval;Term Start Date;Term End Date", "month;04/15/2026;04/15/2027", "2027-04-15"),
        ("Interval;Term Start Date;Term End Date", "month;04/15/2026;04/14/2027", "2027-04-15"),
        ("Interval;current_term_start;current_term_end", "month;2026-10-15;2026-11-15", "2027-01-15"),
        ("Interval;current_period_started_at;current_period_ends_at", "month;2026-10-15;2026-11-15", "2027-01-15"),
        ("Interval;current_term_started_at;current_term_ends_at", "year;2026-04-15;2027-04-15", "2027-04-15"),
        ("Contract Start;Contract End", "2026-04-15;2027-04-15", "2027-04-15"),
        ("Valid From;Valid Until", "2026-04-15;2027-04-15", "2027-04-15"),
        ("Vertragsbeginn;Vertragsende", "15.04.2026;15.04.2027", "2027-04-15"),
        ("Trial Start;Contract End", "2026-04-15;2027-04-15", "2027-04-16"),
        ("Contract End", "2027-04-15 00:00", "2027-04-15"),
        ("Contract End", "4/15/2027 11:30 PM", "2027-04-15"),
        ("Contract End", "4/15/2027 11:59 PM", "2027-04-16"),
        ("Contract End", "1805000000", "2027-03-14"),
        ("Contract Start;Contract End", "2026-04-15 00:00:00;2027-04-14 00:00:00", "2027-04-15"),
        (PERIOD, "month;2026-10-31;2026-11-30", "2027-01-31"),
        (PERIOD, "month;2026-09-30;2026-10-31", "2027-01-31"),
        (PERIOD, "month;2026-10-31;2026-11-29", "2027-01-31"),
        ("Period Start;Period End", "2026-08-15;2026-11-14", "2027-02-15"),
        (PERIOD, "fortnightly;2026-12-07;2026-12-21", "2027-01-04"),
        (f"Interval Count;{PERIOD}", "30;day;2026-11-01;2026-11-30", "2027-01-30"),
        ("Interval;Next Invoice Date", "Quarterly;2026-11-20", "2027-02-20"),
        ("Interval;Start Date;next_payment_date", "month;2025-01-31;2026-11-30", "2027-01-31"),
        ("Interval;Next Invoice Date;Contract End", "month;2026-11-20;2027-06-30", "2027-07-01"),
        ("Renewal;Term;Term Unit", "2026-12-20;2;Years", "2028-12-20"),
        ("Renewal;Contract Length;Unit", "2026-12-20;6;weeks", "2027-01-31"),
        ("Renewal;Term (days)", "2026-12-20;90", "2027-03-20"),
        ("Renewal;Term", "2026-12-20;365", "2027-12-20"),
    ],
)
def test_a_billing_period_renews_with_each_bill_and_a_contract_each_year(read, header, row, day):
    assert effective(read(header, row, row)) == [day, day]


@pytest.mark.parametrize(("other", "column"), [("expired", "Period End"), ("active", "Expires At")])
def test_a_column_with_dates_only_for_former_customers_comes_last(read, other, column):
    network = read("State;Expires At;Period End", "active;;2027-03-14", f"{other};2026-05-31;2026-05-31")
    assert network.contracts.columns == {"contract_end": column}


def test_a_bare_term_of_decades_is_refused(read):
    with pytest.raises(core.InputError, match=r"line 2.*“180”.*90 days"):
        effective(read("Renewal;Term", "2026-12-20;180", "2026-12-20;12"))


def rows_dates(network, until=None):
    dates = timetable(core.calibrate(network, cost=1), Schedule(START), until)
    return [str(day) for day in dates.effective_of(network.rows)]


UNITS = {"day": 30, "week": 4, "month": 1, "year": 1}


@settings(max_examples=30)
@given(
    st.lists(
        st.tuples(st.dates(date(2025, 1, 1), date(2027, 3, 1)), st.sampled_from(list(UNITS)), st.integers(1, 3)),
        max_size=6,
    ),
    st.sampled_from([0, 1]),
)
def test_each_row_renews_whole_terms_after_its_own_start(periods, days_early):
    rows = []
    expected = []
    plain = [(date(2026, 6, 10), "month", 1)] * 7
    for number, (start, unit, times) in enumerate(plain + periods):
        count = UNITS[unit] * times
        term = relativedelta(**{f"{unit}s": count})
        rows.append((f"c{number % 3}", 10, number + 1, unit, count, start, start + term - timedelta(days_early)))
        renewals = (str(start + terms * term) for terms in range(1, 999))
        expected.append(next(day for day in renewals if day >= START))
    headings = ["Customer", "Price", "Seats", "Interval", "Interval Count", "Period Start", "Period End"]
    assert rows_dates(core.read(pd.DataFrame(rows, columns=headings).astype(str))) == expected


LINES = """Customer,Status,Seats,Price,Term,Contract Start,Contract End
a,active,9,10,6,02/03/2026,02/03/2027
a,active,1,10,,05/04/2026,05/10/2026
a,active,2,10,,,
a,cancelled,1,10,12,25/01/2026,25/01/2027
b,active,1,10,12,01/09/2026,31/08/2027
"""
OWN_DATES = ["2027-03-02", "2027-04-05", "2027-03-02", "NaT", "2027-09-01"]


def test_a_row_with_no_date_or_term_has_its_customers_and_a_held_one_has_none():
    found = reading(LINES)
    assert rows_dates(found.network) == OWN_DATES
    assert rows_dates(found.network, until="2027-03-31") == [*OWN_DATES[:4], "NaT"]
    assert not found.client_report.warnings


@pytest.mark.parametrize("is_older", [False, True])
def test_a_scenario_keeps_each_rows_date_and_an_older_one_gets_it_from_its_cells(is_older):
    document = json.loads(scenario_file.save(reading(LINES).network, DEFAULTS))
    saved = document["network"]
    if is_older:
        del saved["rows"]["renewal"], saved["rows"]["term"]
        saved["contracts"]["renewal"][0] = "2027-03-03"
    opened = scenario_file.load(Upload("saved.json", json.dumps(document).encode()), LOCAL)
    assert rows_dates(opened.network) == OWN_DATES
