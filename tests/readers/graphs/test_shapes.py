"""Ties as adjacency lists, pivot tables, DOT and columns of providers."""

import networkx as nx
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from core import InputError
from core.readers.tables import grid
from tests.support.files import SHEET_WRITERS, reading, saved, ties_of

FIRMS = ["Elm Bank", "Oak Farm", "Yew Cloud", "Ash Law", "Fir Foods", "Total Wine"]
pairs = st.tuples(st.sampled_from(FIRMS), st.sampled_from(FIRMS)).filter(lambda pair: pair[0] != pair[1])
networks = st.dictionaries(pairs, st.integers(1, 9), min_size=3, max_size=14)


@given(networks, st.booleans())
def test_a_pivot_table_of_any_size_reads_back(ties, with_totals):
    table = pd.DataFrame([(*pair, weight) for pair, weight in ties.items()])
    pivot = table.pivot_table(2, 0, 1, "sum", margins=with_totals, margins_name="Grand Total")
    assert ties_of(reading("Sum of calls,Column Labels\n" + pivot.to_csv(index_label="Row Labels")).network) == ties


def test_a_pivot_table_runs_the_way_that_its_column_field_says():
    text = "Count,Depends On\nClient,cloud,bank,(blank),Total\nshop,1,1,,2\nclinic,1,,1,2\nTotal,2,1,1,4\n"
    assert set(ties_of(reading(text).network)) == {("cloud", "shop"), ("bank", "shop"), ("cloud", "clinic")}


@given(networks, st.sampled_from(",;\t"), st.booleans())
def test_an_adjacency_list_reads_back(ties, separator, numbered):
    graph = nx.DiGraph(list(ties))
    graph = nx.convert_node_labels_to_integers(graph) if numbered else graph
    widths = [degree for _, degree in graph.out_degree]
    assume(len(set(widths[1:])) > 2 if numbered else len(set(widths)) > 1 and max(widths) > 1)
    data = saved(lambda file: nx.write_adjlist(graph, file, delimiter=" " if numbered else separator))
    assert set(ties_of(reading(data).network)) == {(str(one), str(other)) for one, other in graph.edges}


def with_hub(firms, names, position, prefix="f"):
    """Rows in which each firm lists the next, but for one that lists many."""
    ids = [f"{prefix}{number}" for number in range(firms)]
    rows = [[firm, ids[(number + 1) % firms]] for number, firm in enumerate(ids)]
    hub = rows[position][0]
    rows[position] = [hub, *(firm for firm in ids[:names] if firm != hub)]
    return rows


def listed_ties(rows):
    return {(row[0], other): 1 for row in rows for other in row[1:]}


def as_text(rows):
    return "\n".join(",".join(row) for row in rows)


@pytest.mark.parametrize("prefix", ["f", ""])
@pytest.mark.parametrize(("names", "position"), [(300, 0), (300, 199), (300, 2500), (300, -1), (5000, 7), (30, 2500)])
def test_an_adjacency_list_may_have_a_hub(names, position, prefix):
    rows = with_hub(5000, names, position, prefix)
    assert ties_of(reading(as_text(rows)).network) == listed_ties(rows)


@pytest.mark.parametrize("kind", SHEET_WRITERS)
def test_a_sheet_may_have_a_hub(kind, monkeypatch):
    monkeypatch.setattr(grid, "SPARE_CELLS", 0)
    rows = with_hub(600, 250, 300)
    assert ties_of(reading(SHEET_WRITERS[kind](rows)).network) == listed_ties(rows)


def test_a_long_header_over_an_adjacency_list_names_no_firms():
    rows = with_hub(5000, 300, 9)
    header = ["Firm", *(f"Client {number}" for number in range(1, 300))]
    assert ties_of(reading(as_text([header, *rows])).network) == listed_ties(rows)


def test_no_other_table_loses_the_end_of_a_long_row():
    text = as_text(with_hub(5000, 300, -1))
    with pytest.raises(InputError, match="Line 5000 has 301 cells"):
        reading(text, shape="edges")
    with pytest.raises(InputError, match="Line 5000 has 301 cells"):
        reading("f0,f1\n", text)
    with pytest.raises(InputError, match="Line 5001 has 401 cells"):
        reading(text + "\n" + "," * 400 + "f1")


@pytest.mark.parametrize("text", ["1 2 3\n2 3\n3 1 2\n", "a,b,urgent\nb,c\nc,a,late\n"])
def test_a_ragged_list_of_ties_is_no_adjacency_list(text):
    assert reading(text, skip_broken=True).report.layout.shape == "edges"


@given(networks, st.sampled_from(["listed", "numbered", "rows"]))
def test_one_sheet_gives_ties_and_billing(ties, layout):
    rows = [
        "Account,Product,Seats,Price,Billing,"
        + ("Supplier 1,Supplier 2,Supplier 3,Supplier 4,Supplier 5" if layout == "numbered" else "Depends On")
    ]
    for number, firm in enumerate(FIRMS, 1):
        providers = [source.upper() for source, target in ties if target == firm]
        cells = {"listed": [";".join(providers)] * 2, "numbered": [",".join(providers)] * 2}.get(
            layout, providers or [""]
        )
        rows += [f"{firm},Scan,{number / len(cells)},{120 * number},Annual,{cell}" for cell in cells]
    network = reading("\n".join(rows), period="month").network
    assert ties_of(network) == dict.fromkeys(ties, 1)
    assert network.figure("usage") == pytest.approx(range(1, 7))
    assert network.figure("price") == pytest.approx(range(10, 70, 10))


def test_dot_chains_subgraphs_defaults_and_arrows():
    text = """// made by hand
    strict digraph "a book" { rankdir=LR; edge [weight=2]
      a [label="Alder \\"A\\""]; a:east -> b -> {c; d}
      subgraph cluster_x { edge [weight=5]; c -> d [dir=both] }
      e -> a [dir=back, weight=7] /* turned */ a -> b [weight=3]
    }"""
    alder = 'Alder "A"'
    expected = {(alder, "b"): 3, ("b", "c"): 2, ("b", "d"): 2, ("c", "d"): 5, ("d", "c"): 5, (alder, "e"): 7}
    assert ties_of(reading(text).network) == expected
    assert reading("graph { a -- b }").network.undirected
