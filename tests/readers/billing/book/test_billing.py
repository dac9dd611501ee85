"""A book of business as billing systems and CRMs export it."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError
from core.cli import main
from tests.support.files import reading, ties_of

TIES = "source,target\nElm Bank,Oak Farm\nOak Farm,Yew Cloud\n"
FIRMS = ["Elm Bank", "Oak Farm", "Yew Cloud", "Total Wine"]
sale = st.tuples(st.integers(1, 40), st.integers(5, 90), st.sampled_from([1, 3, 12]), st.booleans())
books = st.lists(st.lists(sale, min_size=1, max_size=3), min_size=4, max_size=4)


def figures(table, ties=TIES, **options):
    clients = reading(ties, table, **options).network.clients
    return {name: [row.usage, row.price] for name, row in clients.dropna(subset="usage").iterrows()}


@given(
    books,
    st.sets(st.sampled_from(["grouped", "subtotals", "total", "footer", "units", "ended", "shouting"])),
    st.data(),
)
def test_a_book_in_any_mix_of_shapes_reads_back(book, shapes, data):
    paid_as = data.draw(st.sampled_from(["Net Price", "Amount", "Discount"]))
    rows = [["Customer", "Product", "Qty", "List Price", paid_as, "Billing Cycle", "Currency", "Status"]]
    rows += [["", "", "seats", "a seat"]] * ("units" in shapes)
    for firm, sales in zip(FIRMS, book, strict=True):
        name = f"{firm.upper()} Ltd." if "shouting" in shapes else firm
        rows += [[name]] * ("grouped" in shapes)
        for seats, price, months, in_euros in sales:
            factor = months / (2 if in_euros else 1)
            paid = {"Net Price": price * factor, "Amount": seats * price * factor, "Discount": f"{100 - price}%"}
            cycle = {1: "Monthly", 3: "per quarter", 12: "ANNUAL"}[months]
            line = ["Scan", seats, 100 * factor, paid[paid_as], cycle, "EUR" if in_euros else "USD", "Active"]
            rows.append(["" if "grouped" in shapes else name, *line])
        rows += [[f"Total for {name}", "", sum(seats for seats, *_ in sales)]] * ("subtotals" in shapes)
    rows += [["Grand Total", "", sum(seats for sales in book for seats, *_ in sales)]] * ("total" in shapes)
    rows += [[name, "Scan", 500, 7, 0, "Monthly", "GBP", "Churned"]] * ("ended" in shapes)
    rows += [[], ["Exported by Finance"]] * ("footer" in shapes)
    found = figures("\n".join(",".join(map(str, row)) for row in rows), period="month", rates=(("EUR", 2),))
    assert len(found) == 4
    for (usage, price), sales in zip(found.values(), book, strict=True):
        assert usage == sum(seats for seats, *_ in sales)
        assert usage * price == pytest.approx(sum(seats * each for seats, each, *_ in sales))


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        ("Customer,Seats,Price\nElm Bank,4,10\nElm Bank,4,10\n", {}, [4, 10]),
        ("Invoice,Customer,Seats,Price\n1,Elm Bank,4,10\n1,Elm Bank,4,10\n", {}, [8, 10]),
        ("Customer,Seats,ARR,Billing Cycle\nElm Bank,4,$4.8k,Quarterly\n", {"period": "month"}, [4, 100]),
        ("Customer,Seats,Price,Billing Cycle\nElm Bank,4,120,Annual\n", {}, [4, 120]),
        ("Customer,Seats,Price,Revenue\nElm Bank,４,１０．５,99\n", {}, [4, 10.5]),
        ("Customer,Seats,Amount\nElm Bank,4,$40\nElm Bank,1,$ -\n", {}, [5, 8]),
        (
            "Customer,Seats,List Price,Amount\nElm Bank,4,50,8\n",
            {"client_columns": (("price", "List Price"),)},
            [4, 50],
        ),
        ("Customer,Seats,Price,Churned\nElm Bank,4,10,no\nOak Farm,5,9,TRUE\n", {}, [4, 10]),
        ("Customer,Seats,Annual Revenue,mrr_amount\nElm Bank,4,9000000,40\n", {}, [4, 10]),
        ("Customer,Seats,Price,Period\nElm Bank,4,120,12 months\n", {"period": "quarter"}, [4, 30]),
        ("Record ID,Company name,Seats,Price\n17,Elm Bank,4,10\n", {}, [4, 10]),
        ("Customer,Qty,Price,Interval,Interval Count\nElm Bank,4,30,month,3\n", {"period": "month"}, [4, 10]),
        ("Customer,Date,Seats,Price\nElm Bank,2025-01-03,4,10\nElm Bank,2025-01-09,4,10\n", {}, [8, 10]),
        ("Customer,Seats,Amount,Stage\nElm Bank,4,40,Closed Won\nElm Bank,9,40,Closed Lost\n", {}, [4, 10]),
        ("Customer,Seats,Revenue ($000s)\nElm Bank,4,2\n", {}, [4, 500]),
        ("Customer,Seats 2024,Price 2024,Seats 2025,Price 2025\nElm Bank,1,2,4,10\n", {}, [4, 10]),
        ("Kunde;Anzahl Lizenzen;Umsatz\nElm Bank;1.200;600,00\n", {}, [1200, 0.5]),
        ("Customer,Seats,Price\nElm Bank,4,$10/seat/mo\nElm Bank,4,$240 per year\n", {"period": "month"}, [8, 15]),
        ("Customer,Seats,Price\nElm Bank,4,10\nElm Bank,,ask 2 sales\n", {"skip_broken": True}, [4, 10]),
        ("Row Labels,Sum of Seats,Sum of Amount\nNorth,4,40\nElm Bank,4,40\nGrand Total,4,40\n", {}, [4, 10]),
    ],
)
def test_what_is_paid(table, options, expected):
    assert figures(table, **options) == {"Elm Bank": pytest.approx(expected)}


def test_rows_from_several_periods_get_a_warning():
    found = reading(TIES, "Customer,Year,Seats,Price\nElm Bank,2024,4,10\nElm Bank,2025,6,10\n")
    assert "whole span" in found.client_report.warnings[0]


@pytest.mark.parametrize(
    ("table", "doubt"),
    [
        ("Customer,Seats,Price,Status\nElm Bank,4,10,Trialing\n", "a status like “Trialing”"),
        ("Customer,Seats,Price,Discount %\nElm Bank,4,10,15\n", "the price after “Discount %”"),
        ("Customer,Seats,Annual Revenue,Website\nElm Bank,4,9000,elm\n", "own turnover"),
        ("Customer,Seats,Price,Cancelled At\nElm Bank,4,10,2025-03-01\n", "choose that column as the status"),
        ("Customer,Seats,Price,Term\nElm Bank,4,10,Monthly\nOak Farm,2,90,Annual\n", "all prices for one period"),
        ("Customer,Seats,Price,Amount\nElm Bank,4,10,50\n", "25.0% more than “Price” times usage"),
    ],
)
def test_a_column_that_speaks_against_the_price_is_a_question(table, doubt):
    assert doubt in " ".join(reading(TIES, table).client_report.warnings)
    assert not reading(TIES, "Customer,Seats,Price,Amount,Status\nElm Bank,4,10,40,Active\n").client_report.warnings


def test_currencies_that_are_not_converted_get_a_warning():
    data = '{"nodes": [{"id": "a", "price": 3, "currency": "USD"}, {"id": "b", "price": 4, "currency": "EUR"}]'
    data += ', "links": []}'
    assert "more than one value" in reading(data).report.warnings[0]


def test_a_total_cost_adds_up_and_a_column_that_varies_is_left_out():
    table = "Customer,Seats,Price,Cost to serve,Margin,Region\nElm Bank,4,10,7,1,N\nElm Bank,6,20,7,2,N\n"
    row = reading(TIES, table).network.clients.loc["Elm Bank"]
    assert dict(row) == {"usage": 10, "price": 16, "Cost to serve": 14, "Region": "N"}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Customer,Seats,Price,Currency\na,4,10,usd\nb,4,10,EUR\n", "several currencies: “EUR” and “USD”"),
        ("Customer,Seats,List Price,Discount\na,4,50,20\n", "percentages or amounts"),
        ("Customer,Seats,Price\na,4,10\n,5,10\nb,7,10\n", "Line 3 has a client with no id"),
        ("Customer,Seats,Price\na,4,10\n,5,10\nb,7,10\nb,1,10\n,2,10\n", "Line 3 has a client with no id"),
        ("id,Name,Seats,Price\na,A,4,10\n,X,5,10\nb,B,7,10\n,Y,2,10\n", "Line 3 has a client with no id"),
    ],
)
def test_what_cannot_be_known_is_asked(table, message):
    with pytest.raises(InputError, match=message):
        reading(TIES, table)


@pytest.mark.parametrize(
    ("in_ties", "in_table", "is_joined"),
    [
        (["ACME, Inc."], ["Acme"], True),
        (["A.B. Foods"], ["ab foods GmbH"], True),
        (["00042"], ["42"], True),
        (["0017a00000AbCdE"], ["0017a00000AbCdEAAV"], True),
        (["0017a00000AbCdE"], ["0017a00000abCdE"], False),
        (["1.1"], ["11"], False),
        (["Acme Inc", "Acme LLC"], ["Acme"], False),
        (["Acme"], ["Acme Inc", "Acme LLC"], False),
        (["Acme"], ["Acme Foods"], False),
    ],
)
def test_near_matches_are_joined_only_one_to_one(in_ties, in_table, is_joined):
    ties = pd.DataFrame({"source": "hub", "target": in_ties}).to_csv(index=False)
    table = pd.DataFrame({"id": ["hub", *in_table], "alpha": 3}).to_csv(index=False)
    network = reading(ties, table).network
    assert set(ties_of(network)) == {("hub", name) for name in (in_table if is_joined else in_ties)}
    assert any(note.startswith("Client table: Joined") and in_ties[0] in note for note in network.notes) == is_joined
    assert reading(ties, table, exact_match=True).network.size == 1 + len(in_ties) + len(in_table)


def test_the_insurers_year_follows_the_tables_period(tmp_path, capsys):
    (ties := tmp_path / "ties.csv").write_text(TIES)
    (table := tmp_path / "clients.csv").write_text(
        "Customer,Seats,ARR\nElm Bank,4,480\nOak Farm,9,900\nYew Cloud,2,300\n"
    )
    command = ["insure", str(ties), "--client-table", str(table), "--calibrate", "--max-cut", "0.2", "--years", "2000"]
    found = []
    for options in (["--cost", "24"], ["--cost", "2", "--period", "month"]):
        main([*command, *options])
        found.append(capsys.readouterr().out)
    yearly, monthly = (next(line for line in text.splitlines() if line.startswith("Over a year")) for text in found)
    assert yearly == monthly and "is paid" in yearly
