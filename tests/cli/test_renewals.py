import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import core
from tests.support.churning import ChurningBook

BOOK = "star.csv --client-table book.csv --calibrate --cost 10 --elasticity 0.4 --max-rise 10% --max-cut 30%"
CHURN = "--headroom 10% --churn 10% --churn-at-ten 20%"


@pytest.fixture
def book(run):
    rows = ["hub,50,10,2027-01-31", "a,40,300,2027-06-30", "b,45,200,2028-02-29", "=1+1,45,100,2026-03-31"]
    Path("book.csv").write_text("\n".join(["id,price,usage,Contract End", *rows]))
    return ChurningBook(core.read("star.csv", "book.csv"))


def test_churn_and_the_calendar_as_json(run, book):
    result = run(f"price {BOOK} {CHURN} --start 2027-01-01 --until 2027-12-31 --json")[1]
    prices = np.array([row["price"] for row in result["prices"]])
    expected, _, chance = book.respond(prices, np.array([False, False, True, False]))
    assert [row["effective"] for row in result["prices"]] == ["2027-02-01", "2027-07-01", None, "2027-04-01"]
    assert [row["churn"] for row in result["prices"]] == pytest.approx(chance)
    figures = [result[key] for key in ("revenue", "baseline_revenue", "leavers", "baseline_leavers")]
    assert figures == pytest.approx([prices @ expected, 26_000, chance.sum(), 0.4])
    assert [year["year"] for year in result["years"]] == [2027, 2028, 2029]
    assert result["calendar"][-1]["profit_gain"] == pytest.approx(result["profit"] - result["baseline_profit"])


def test_a_command_has_only_what_it_states(run, book):
    result = run(f"price {BOOK} --json")[1]
    assert result.keys().isdisjoint({"leavers", "calendar", "years"})
    assert "effective" not in result["prices"][0]


def test_a_scenario_keeps_churn_and_dates(run, book):
    first = run(f"price {BOOK} {CHURN} --start 2027-01-01 --keep 99% --save-scenario s.json --json")[1]
    again = run("price s.json --json")[1]
    assert (again["prices"], again["calendar"]) == (first["prices"], first["calendar"])
    assert json.loads(Path("s.json").read_text())["version"] == 4


def test_the_report_gives_what_must_hold(run, book):
    result = run(f"report {BOOK} {CHURN} --growth-error 100% --draws 5 --json")[1]
    assert result["must_hold"].keys() == {"no_growth", "no_peers", "churn_break_even", "justified_peer_share"}
    assert result["leavers"] == pytest.approx(book.price().leavers)


def test_the_workbook_holds_dates_as_dates(run, book):
    run(f"price {BOOK} {CHURN} --start 2027-01-01 -o prices.xlsx")
    sheets = openpyxl.load_workbook("prices.xlsx")
    header, first, *_ = sheets["Prices"].values
    assert f"{first[header.index('notify_by')]:%F}" == "2027-01-02"
    assert "Calendar" in sheets.sheetnames


@pytest.mark.parametrize("options", ["--start soon", "--start 2027-02-30", "--notice 5"])
def test_an_option_that_cannot_be_used_is_refused(run, book, options):
    assert run(f"price {BOOK} {options}")[0] == 2
