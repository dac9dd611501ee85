"""What a book leaves open is asked about, and what its values show is not."""

import pytest

import core
from core.cli import main
from tests.support.files import reading


def revenue(text, **options):
    clients = reading(text, **options).network.clients
    return (clients.usage * clients.price).sum()


def question(text, **options):
    with pytest.raises(core.InputError) as refusal:
        reading(text, **options)
    return refusal.value


@pytest.mark.parametrize(
    "text",
    [
        "Customer,Seats,Price,Currency\na,1,10,USD\nb,1,100,EUR\nc,1,1000,\n",
        "Customer,Seats,Price,Currency\na,1,10,usd\nb,1,100,eur\nc,1,1000,N/A\n",
        "Customer,Seats,Price\na,1,$10\nb,1,€100\nc,1,1000\n",
    ],
)
def test_an_empty_currency_among_several_is_asked_about(text):
    rates = (("EUR", 2.0),)
    asked = question(text, rates=rates)
    assert "1 row, first on line 4" in str(asked)
    assert [revenue(text, rates=rates, **remedy.changes) for remedy in asked.remedies] == [2210, 1210]


def test_an_empty_currency_needs_no_answer_beside_one_currency_or_on_a_line_that_pays_nothing():
    assert revenue("Customer,Seats,Price,Currency\na,1,10,USD\nc,1,5,\n") == 15
    text = "Customer,Seats,Price,Currency,Status\na,1,10,USD,Active\nb,1,10,EUR,Active\nc,1,5,,Cancelled\n"
    assert revenue(text, rates=(("EUR", 2.0),)) == 30


INTERVALS = "Customer,Seats,Price,Billing Cycle\na,1,10,{}\nb,1,120,{}\nc,1,60,{}\n"


@pytest.mark.parametrize(
    ("cells", "answers", "expected"),
    [
        (("Monthly", "Yearly", "Bimonthly"), {"bimonthly": "2 months"}, 50),
        (("Monthly", "Yearly", "Ad hoc"), {"Ad hoc": "one-time"}, 20),
        (("Havi", "Éves", "Havi"), {"Havi": "month", "Éves": "1 year"}, 80),
    ],
)
def test_an_unknown_interval_is_asked_about(cells, answers, expected):
    text = INTERVALS.format(*cells)
    assert "--interval" in str(question(text))
    assert revenue(text, period="month", intervals=tuple(answers.items())) == pytest.approx(expected)


def test_each_offered_length_reads_the_book():
    text = INTERVALS.format("Monthly", "Yearly", "Bimonthly")
    revenues = [revenue(text, period="month", **remedy.changes) for remedy in question(text).remedies]
    assert revenues == [80, 50, 40, 25, 20, 190]


def test_an_interval_that_changes_no_revenue_is_not_asked_about():
    assert revenue(INTERVALS.format("Monthly", "Monthly", "")) == 190
    assert revenue("Customer,MRR,Interval\na,10,month\nb,20,Bimonthly\n") == 30


def test_an_unknown_interval_stops_the_calendar_where_it_is_the_term():
    text = "Customer,MRR,Interval,Next Billing Date\na,10,month,2027-01-15\nb,20,Bimonthly,2027-01-20\n"
    assert "--interval" in reading(text).network.contracts.date_fault.message
    assert reading(text, intervals=(("Bimonthly", "2 months"),)).network.contracts.renewals.months.tolist() == [1, 2]


def test_an_answer_that_means_nothing_is_refused():
    text = INTERVALS.format("Monthly", "Yearly", "Bimonthly")
    assert "“soon” is no interval" in str(question(text, intervals=(("Bimonthly", "soon"),)))
    assert "“beans” is no currency" in str(question(text, empty_currency="beans"))


def test_a_command_names_the_option_that_answers(tmp_path, capsys):
    path = tmp_path / "book.csv"
    path.write_text("Customer,Seats,Price,Interval,Currency\na,1,10,month,USD\nb,1,20,B,EUR\nc,1,4,month,\n")
    command = ["inspect", str(path), "--rate", "EUR=2"]
    for answer in (["--empty-currency", "EUR"], ["--interval", "B=2 months"]):
        assert main(command) == 2
        assert answer[0] in capsys.readouterr().err
        command += answer
    assert main(command) == 0
    assert "revenue of $38" in capsys.readouterr().out


SPANS = "Customer,{},{},Amount\na,2026-01-15,2026-02-14,{}\nb,2026-01-01,2026-12-31,{}\nc,2026-02-01,2026-04-30,{}\n"


@pytest.mark.parametrize("headings", [("Covers", "Through"), ("Alku", "Loppu")])
def test_unknown_dates_with_different_spans_are_asked_about(headings):
    text = SPANS.format(*headings, 100, 1200, 300)
    remedies = question(text).remedies
    assert [revenue(text, period="month", **remedy.changes) for remedy in remedies] == [300, 1600]


def test_a_contracts_dates_are_doubted_only_if_prices_follow_them():
    assert not reading(SPANS.format("Start Date", "End Date", 100, 90, 110)).client_report.warnings
    assert not reading(SPANS.format("Issued", "Due", 100, 1200, 300)).client_report.warnings
    text = SPANS.format("Start Date", "End Date", 100, 1200, 300)
    [answer] = reading(text).client_report.answers
    assert revenue(text, period="month", **answer.changes) == 300


@pytest.mark.parametrize(
    ("text", "empty"),
    [
        ("Customer,Product,Seats,Price\n,Watch,1,10\n,Vault,2,5\n", "Customer"),
        ("Plan,Company Name,Seats,Price\nWatch,,1,10\nVault,,2,5\n", "Company Name"),
    ],
)
def test_an_empty_column_of_customers_is_named(text, empty):
    asked = question(text)
    assert f"“{empty}” is empty" in str(asked)
    assert not asked.remedies


def test_another_column_of_customers_is_offered_for_an_empty_one():
    text = "Customer ID,Customer Name,Seats,Price\n,Elm,1,10\n,Oak,2,5\n"
    [remedy] = question(text).remedies
    assert list(reading(text, **remedy.changes).network.ids) == ["Elm", "Oak"]
