"""A column of relations or an edge's label gives each tie its direction."""

import json

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from tests.support.files import reading, saved, ties_of

DEPENDS = ["depends on", "RUNS_ON", "Uses::Used by", "isHostedBy", "consumesApi", "customer of", "compile", ">=1.2"]
SUPPLIES = ["supplies", "DEV_DEPENDENCY_OF", "Used by::Uses", "hosts", "sends data to"]
FIRMS = st.sampled_from(["elm", "oak", "fir", "yew"])
protections = st.dictionaries(
    st.tuples(FIRMS, FIRMS).filter(lambda ends: ends[0] != ends[1]), st.sampled_from(DEPENDS + SUPPLIES), min_size=1
)


def graph_of(rows):
    graph = nx.MultiDiGraph()
    graph.add_edges_from((one, other, {"label": phrase}) for one, phrase, other in rows)
    return graph


def table(header, row):
    return lambda rows: header + "".join(row.format(*each) + "\n" for each in rows)


WRITERS = [
    table("", "{0}\t{1}\t{2}"),
    table("x.name,type(e),y.name\n", "{0},{1},{2}"),
    table("Target,Source,How\n", "{2},{0},{1}"),
    lambda rows: "digraph {" + table("", '{0} -> {2} [label="{1}"]')(rows) + "}",
    lambda rows: saved(lambda file: nx.write_graphml(graph_of(rows), file)),
    lambda rows: saved(lambda file: nx.write_gexf(graph_of(rows), file)),
    lambda rows: json.dumps(nx.node_link_data(graph_of(rows), edges="links")),
]


@given(protections, st.sampled_from(WRITERS))
def test_each_row_runs_as_its_phrase_says(protects, write):
    rows = [
        (client, phrase, provider) if phrase in DEPENDS else (provider, phrase, client)
        for (provider, client), phrase in protects.items()
    ]
    assert set(ties_of(reading(write(rows)).network)) == set(protects)


@pytest.mark.parametrize(
    ("options", "tie"),
    [
        ({"direction": "forward"}, ("till", "cloud")),
        ({"direction": "reverse"}, ("cloud", "till")),
        ({"source": "child", "target": "parent"}, ("cloud", "till")),
    ],
)
def test_what_a_user_had_to_say_before_keeps_its_meaning(options, tie):
    assert list(ties_of(reading("parent,kind,child\ntill,runs on,cloud\n", **options).network)) == [tie]


@pytest.mark.parametrize(
    ("text", "ties", "warning"),
    [
        ("from,to,type\na,b,uses\nc,b,uses\nd,b,holds\n", "ba bc bd", "no known direction in 1 row"),
        ("from,to,type\na,b,owned by\n", "ab", "whose direction is not known"),
        ("Client,Depends On,Type\na,b,hosts\n", "ba", "may say the opposite"),
        ("from,to,dependency_kind\na,b,x\n", "ab", "suggests dependencies"),
        ("from,type,to\na,DEPENDENCY,b\n", "ba", "does not say who depends on whom"),
        ("client,type,provider\na,Dependency,b\n", "ba", None),
        ("from,to,type\na,b,call\nb,c,email\n", "ab bc", None),
        ("from,to,subject\na,b,Needs\nb,c,Lunch\nc,a,Re: lunch\n", "ab bc ca", None),
    ],
)
def test_a_doubtful_direction_is_warned_of(text, ties, warning):
    found = reading(text)
    assert set(map("".join, ties_of(found.network))) == set(ties.split())
    assert warning in found.report.warnings[0] if warning else not found.report.warnings


@pytest.mark.parametrize("question", ["Which of these firms do you rely on? (tick all)", "Names of your key suppliers"])
def test_a_question_that_asks_for_providers_gives_the_direction(question):
    answers = pd.DataFrame({"Your organisation": ["Shop", "Clinic", "Mill"], question: ["Host", "Host;Pay", "Pay"]})
    assert set(core.read(answers).tie_table()["source"]) == {"Host", "Pay"}
