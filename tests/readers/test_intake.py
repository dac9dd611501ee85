"""Each file is parsed once and identified once, and several files add up."""

import gzip

import networkx as nx
import numpy as np
import pytest

from core.base.errors import InputError
from core.base.limits import LOCAL
from core.readers import ReadError, ReadOptions, Upload, parsing, read
from core.readers.billing.offers import LogOptions, read_log
from core.readers.intake import Part, identify, parse, stack
from core.readers.reading import TieFile
from core.readers.tables.formats import xml
from tests.support.files import identified, ties_of, workbook

EDGES = "source,target\na,b\nb,c\n"
BOOK = "id,name,price,usage\na,Acme,10,1\nb,Bolt,20,2\n"
LOG = "Customer,Old price,New price,Outcome\na,10,11,renewed\nb,10,12,churned\n"
BILLS = "Customer,Month,Price,Usage\n" + "".join(f"{id},2026-0{month},10,5\n" for id in "ab" for month in "123")
WORKBOOK = workbook(Edges=[["source", "target"], ["a", "b"]], Clients=[["id", "sector"], ["a", "x"], ["b", "y"]])


def upload(content, name="file"):
    return Upload(name, content.encode() if isinstance(content, str) else content)


def parsed(content, name="file"):
    return parse(upload(content, name), LOCAL)


def graphml(name, labels, ties, **attributes):
    graph = nx.DiGraph()
    for node, label in labels.items():
        graph.add_node(node, label=label, **attributes)
    graph.add_edges_from(ties, weight=2.0)
    return upload("\n".join(nx.generate_graphml(graph)), name)


FIRST = graphml("first.graphml", {"n0": "Acme", "n1": "Bolt"}, [("n0", "n1")])


@pytest.mark.parametrize(
    ("content", "part", "has_prices"),
    [
        (EDGES, Part.TIES, False),
        (FIRST.data, Part.TIES, False),
        (",a,b\na,0,1\nb,1,0\n", Part.TIES, False),
        ("a,b\nb,c\n", Part.UNSURE, False),
        (b"%PDF", Part.UNSURE, False),
        (BOOK, Part.CLIENTS, True),
        ("id,price,usage,Depends On\na,1,2,b\nb,1,2,\n", Part.CLIENTS, True),
        ("client,answered\na,yes\nb,no\n", Part.CLIENTS, False),
        ("id,name,Replied\na,Acme,1\nb,Bolt,0\n", Part.CLIENTS, False),
        ("source,target,answered\na,b,yes\nb,c,no\n", Part.TIES, False),
        (WORKBOOK, Part.WORKBOOK, False),
        ("Product,Cost\nSeat,3\n", Part.COSTS, False),
        (LOG, Part.RENEWAL_LOG, None),
        (BILLS, Part.HISTORY, True),
        ("client,current_price,price,change,reason\na,1,2,1,x\n", Part.RETURNED_PLAN, True),
    ],
    ids=lambda value: value.name if isinstance(value, Part) else "",
)
def test_a_file_is_identified(content, part, has_prices):
    file = identified(upload(content))
    assert file.part is part
    assert has_prices in (None, file.has_prices)


def test_the_columns_are_the_client_tables():
    assert identified(upload(WORKBOOK)).columns == ["id", "sector"]
    assert identified(upload(EDGES)).columns == ["source", "target"]
    assert not identified(upload("a,b\nb,c\n")).has_header


@pytest.fixture
def cuts(monkeypatch):
    """The bytes that each call of a parser was given."""
    calls = []
    for module, name in ((parsing, "read_grid"), (xml, "walk")):
        parser = getattr(module, name)

        def counted(data, *rest, parser=parser, **options):
            calls.append(data)
            return parser(data, *rest, **options)

        monkeypatch.setattr(module, name, counted)
    return calls


@pytest.mark.parametrize("content", [EDGES, WORKBOOK, FIRST.data], ids=["edge list", "workbook", "GraphML"])
def test_the_bytes_are_cut_once(content, cuts):
    file = parsed(content)
    identify(file, LOCAL)
    read(file)
    assert read(file, options=ReadOptions(direction="reverse")).network.tie_count
    assert cuts
    assert len(cuts) == len(set(cuts))


def test_another_separator_cuts_again():
    file = parsed("a;b,c\nd;e,f\n")
    assert "a;b" in read(file, options=ReadOptions(separator="comma")).network.ids
    assert "a" in read(file).network.ids


@pytest.mark.parametrize(
    "content", [gzip.compress(EDGES.encode()), WORKBOOK, FIRST.data], ids=["gzip", "xlsx", "graph"]
)
def test_a_parsed_file_reads_like_its_upload_every_time(content):
    file = parsed(content)
    fresh = read(file.upload)
    for reading in (read(file), read(file)):
        assert reading.network.digest == fresh.network.digest


def test_a_refusal_waits_for_the_reader():
    file = parsed('a,"b\n')
    with pytest.raises(ReadError, match="never closed"):
        read(file)


def test_a_guessed_encoding_names_the_option_of_the_files_part():
    clients = parsed("id,name\na,Müller\n".encode("cp1252"))
    assert any("(--client-encoding)" in note for note in read(upload(EDGES), clients).network.notes)


def test_stacked_tables_count_all_rows_in_any_order_of_columns():
    files = [parsed(BOOK, "north.csv"), parsed("Export\n\nusage;price;name;id\n3;30;Crux;c\n", "south.csv")]
    both = stack(files, LOCAL)
    network = read(upload(EDGES), both).network
    assert network.figure("price").tolist() == [10, 20, 30]
    assert both.name == "north.csv + south.csv"
    assert both.digest != stack([files[0], parsed(BOOK, "south.csv")], LOCAL).digest
    assert read(both, options=ReadOptions(skip_hidden=True)).network.size == 3
    assert stack(files[:1], LOCAL) is files[0]


def test_stacked_logs_are_one_log():
    both = stack([parsed(LOG), parsed(LOG.replace("a,10", "c,10").replace("b,10", "d,10"))], LOCAL)
    assert identify(both, LOCAL).part is Part.RENEWAL_LOG
    assert read_log(both, LogOptions()).left.tolist() == [False, True, False, True]


def test_tables_with_other_headings_are_not_stacked():
    with pytest.raises(InputError, match=r"different columns.*“sector”.*Export both"):
        stack([parsed(BOOK), parsed("id,name,price,usage,sector\nc,Crux,1,1,x\n")], LOCAL)


@pytest.mark.parametrize("key", ["id\na,IT,1\nb,HR,1", "name\nAcme,IT,1\nBolt,HR,1"])
def test_a_further_client_table_adds_columns_and_the_main_one_wins(key):
    departments = upload(key.replace("\n", ",department,price\n", 1))
    network = read(upload(EDGES), upload(BOOK), more_clients=[departments]).network
    assert network.size == 3
    assert network.clients["department"].tolist()[:2] == ["IT", "HR"]
    assert network.figure("price").tolist()[:2] == [10, 20]


def test_a_further_tables_revenue_stays_revenue():
    revenue = upload("id,MRR\na,10\nb,20\n")
    network = read(upload(EDGES), upload("id,sector\na,x\nb,y\n"), more_clients=[revenue]).network
    assert network.usage_is_revenue
    assert read(network, upload("id,region\na,x\nb,y\n")).network.usage_is_revenue
    assert not read(network, upload(BOOK)).network.usage_is_revenue


@pytest.mark.parametrize("first", [FIRST, read(FIRST).network], ids=["file", "network"])
def test_unrelated_graphs_with_the_same_ids_stay_apart(first):
    second = graphml("second.graphml", {"n0": "Crux", "n1": "Dyno", "n2": "Echo"}, [("n0", "n1")], sector="x")
    network = read(first, more_ties=[TieFile(second)]).network
    assert network.labels.tolist() == ["Acme", "Bolt", "Crux", "Dyno", "Echo"]
    assert network.tie_count == 2
    assert network.clients["sector"].notna().tolist() == [False, False, True, True, True]
    assert any(note.startswith("Kept apart 2 clients") for note in network.notes)


def test_one_name_is_one_firm_and_a_shared_tie_counts_once():
    second = graphml("second.graphml", {"n0": "Bolt", "n1": "Acme", "n2": "Crux"}, [("n1", "n0"), ("n0", "n2")])
    network = read(FIRST, more_ties=[TieFile(second), TieFile(FIRST), TieFile(second)]).network
    assert network.labels.tolist() == ["Acme", "Bolt", "Crux"]
    assert ties_of(network) == {("Acme", "Bolt"): 2, ("Bolt", "Crux"): 2}


def test_ties_by_name_or_by_id_join_a_graph_with_both():
    added = [TieFile(upload("source,target\nBolt,Acme\n")), TieFile(upload("source,target\nn1,n7\n"))]
    network = read(FIRST, more_ties=added).network
    assert network.ids.tolist() == ["n0", "n1", "n7"]
    assert set(ties_of(network)) == {("Acme", "Bolt"), ("Bolt", "Acme"), ("Bolt", "n7")}


def test_a_name_that_two_firms_share_joins_neither():
    twins = graphml("twins.graphml", {"a": "Acme", "b": "Acme"}, [("a", "b")])
    assert read(twins, more_ties=[TieFile(FIRST)]).network.size == 4


def test_an_added_graph_gives_no_price_to_a_row_that_was_left_out():
    priced = graphml("priced.graphml", {"a": "Acme", "b": "Bolt"}, [("a", "b")], price=5, usage=5)
    options = ReadOptions(leave_out=(("name", "Bolt"),))
    network = read(upload(EDGES), upload(BOOK), options, more_ties=[TieFile(priced)]).network
    assert np.nan_to_num(network.figure("usage")).tolist() == [1, 0, 0]


def test_a_refusal_carries_what_each_stage_had_found():
    clients = upload("id;price;usage;currency\na;1;1;EUR\nb;1;1;USD\n")
    with pytest.raises(ReadError, match="In the client table: The prices are in several") as caught:
        read(upload(gzip.compress(EDGES.encode())), clients)
    ties = caught.value.report
    table = caught.value.client_report
    assert ties.format == "Delimited text (in gzip)"
    assert ties.taken == {"source": "source", "target": "target"}
    assert table.file.separator == "semicolon"
    assert table.layout.preview["currency"] == ["EUR", "USD"]
    assert table.names.matched == 2
    assert table.currencies == ["EUR", "USD"]


def test_a_further_tables_refusal_names_it_and_leaves_the_main_tables_report():
    broken = upload("id,alpha\na,1\na,2\n", "demand.csv")
    with pytest.raises(ReadError, match=r"^In “demand\.csv”: Client “a”") as caught:
        read(upload(EDGES), upload(BOOK), more_clients=[broken])
    assert caught.value.client_report.columns == ["id", "name", "price", "usage"]
