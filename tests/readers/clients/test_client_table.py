import itertools

import pytest

import core
from core import InputError, readers
from core.workspace.examples.examples import EXAMPLES
from tests.support.files import reading, workbook

TIES = "from,to\n007,b\n"


@pytest.mark.parametrize(
    ("table", "currency"),
    [
        ("id,price,usage\n007,1200.5,10\nb,999,2500\n", ""),
        ('Client ID,Current price,Seats\n007,"$1,200.50",10\nb,$999,"2,500"\nTotal,2199.5,2510\n', "$"),
        ("Kunden 2026;;\r\nMenge;Preis;Kunde\r\n10;1.200,50 €;007\r\n2.500;999 €;b\r\n".encode("cp1252"), "€"),
        ("Name\tUnit price (GBP)\tQuantity\n 007 \t1200.5\t10\nb\t999\t2500\n".encode("utf-16"), "GBP"),
        (
            workbook(
                Ties=[["from", "to"], ["x", "y"]],
                Other=[["Customer", "Price", "Usage"], ["007", 1200.5, 10], ["b", 999, 2500]],
            ),
            "",
        ),
    ],
    ids=itertools.count(),
)
def test_tables_as_people_save_them(table, currency):
    network = reading(TIES, table).network
    assert network.clients[["price", "usage"]].to_dict("index") == {
        "007": {"price": 1200.5, "usage": 10},
        "b": {"price": 999, "usage": 2500},
    }
    assert network.currency == currency


def test_ids_on_one_side_only_are_listed_and_become_clients():
    result = reading(TIES, "id,postcode,size\nb,01234,5\n7,99999,6\n", exact_match=True)
    assert result.client_report.names.unmatched == {"Only in the ties": ["007"], "Only in the client table": ["7"]}
    assert result.network.size == 3
    assert result.network.clients.loc["b"].tolist() == ["01234", 5]


def test_a_second_sheet_is_a_client_table_if_it_lists_the_clients():
    sheets = {
        "Costs": [["Item", "Price"], ["rent", 5]],
        "Data": [["from", "to"], [1, 2]],
        "Org": [["Node", "Beta"], [1, 3], [2, 4]],
    }
    network = reading(workbook(**sheets)).network
    assert network.clients["beta"].to_dict() == {"1": 3, "2": 4}
    assert "Did not use 1 sheet: “Costs”." in network.notes
    assert not reading(workbook(**sheets), client_sheet="none").network.has("beta")


def test_columns_can_be_chosen():
    columns = (("id", "code"), ("price", "fee"), ("alpha", "none"))
    clients = reading(TIES, "id,code,price,fee,alpha\n1,b,2,3,4\n", client_columns=columns).network.clients
    assert clients.loc["b"].to_dict() == {"id": 1, "price (not used)": 2, "price": 3, "alpha (not used)": 4}


def test_a_table_of_names_joins_a_graph_file_by_label():
    gml = 'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] edge [ source 0 target 1 ] ]'
    assert reading(gml, "id,alpha\nb,3\na,4\n").network.clients["alpha"].to_dict() == {"0": 4, "1": 3}


def test_numbers_that_fit_both_ids_and_labels_get_a_warning():
    pajek = '*Vertices 2\n1 "2"\n2 "1"\n*Arcs\n1 2\n'
    assert "also match" in reading(pajek, "id,alpha\n1,3\n2,4\n").client_report.warnings[0]


def test_a_table_joins_an_example_and_keeps_what_was_there():
    example = EXAMPLES["supply-chain-today"].build()
    joined = readers.read(example, readers.Upload("", f"id,price\n{example.ids[1]},1\n".encode())).network
    assert joined.figure("price")[:3].tolist() == [example.figure("price")[0], 1, example.figure("price")[2]]
    assert ((joined.ties != example.ties).nnz, joined.currency) == (0, "$")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,alpha\n007,2\nb,lots\n", "Line 3: “alpha” of client “b” is “lots”"),
        ("id,alpha\nb,2\nb,3\n", "“b” is listed on line 2 and on line 3"),
        ("id,price\n007,$2\nb,€3\n", "several currencies"),
        ("id,price\n007,2,5\n", "Line 2 has more cells"),
        ("id,price\n,2\nb,3\n", "Line 2 has a client with no id"),
        ("id;price\nb;1.200\n", "ambiguous.*--client-decimal"),
        ("<graphml/>", "not a table"),
    ],
)
def test_a_broken_table_says_that_it_is_the_client_table(table, message):
    with pytest.raises(InputError, match=f"In the client table: .*{message}"):
        reading(TIES, table)


def test_text_below_a_workbooks_header_comes_back_whole():
    """pyarrow before 24 returns NUL characters for a sliced column of text, and no error."""
    table = workbook(Clients=[("id", "sector", "size"), ("a", "Retail", 10), ("b", "Health", 200), ("c", "IT", 3)])
    clients = reading("from,to\na,b\n", table).network.clients
    assert clients.values.tolist() == [["Retail", 10], ["Health", 200], ["IT", 3]]


@pytest.mark.parametrize(
    ("heading", "period"),
    [
        ("Price a month", "month"),
        ("Price/yr", "year"),
        ("Price / seat / month", "month"),
        ("Price p.a.", "year"),
        ("Price pcm", "month"),
        ("Preis pro Monat", "month"),
        ("Prix par an", "year"),
        ("Preis je Lizenz", ""),
        ("MRR per seat", "month"),
        ("Amount / user", ""),
    ],
)
def test_a_price_is_found_however_its_heading_says_per(tmp_path, heading, period):
    path = tmp_path / "clients.csv"
    path.write_text(f"Customer,Seats,{heading}\nA,3,10\nB,4,12\n")
    network = core.read(path)
    assert network.figure("price").tolist() == [10, 12]
    assert network.period == period
