import io
import random

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import core
from core.networks.network import Network, bare_clients, tie_matrix
from core.output.files.network_files import FORMATS
from core.readers.tables import encoding
from core.workspace.examples.examples import EXAMPLES
from tests.support.files import NUMBERED_WRITERS, TIES, WRITERS, graph, keyed, numbered, reading, ties_of

AWKWARD = [
    "007",
    "7",
    "NA",
    "#1",
    "%x",
    "=1+1",
    "-5",
    "a,b",
    'say "hi"',
    "a;b",
    "<b>&amp;",
    "1e5",
    "true",
    "é",
    "株",
    "a b",
    "[x]",
]
names = st.sampled_from(AWKWARD) | st.text("abcXYZ_ .-é'", min_size=1, max_size=6).map(lambda text: f"n{text}x")
weights = st.sampled_from([1.0, 2.0, 1.234, 12.5, 1000.0]) | st.floats(1e-6, 1e9)
tie_lists = st.dictionaries(
    st.tuples(names, names).filter(lambda pair: pair[0] != pair[1]), weights, min_size=1, max_size=8
).map(lambda ties: [(*pair, weight) for pair, weight in ties.items()])


@pytest.mark.parametrize("name", WRITERS)
@given(tie_lists)
def test_every_format_keeps_names_and_weights(name, ties):
    # A web page has no runs of spaces.
    assume(name != "html" or not any("  " in one + other for one, other, _ in ties))
    assert ties_of(reading(WRITERS[name](ties)).network) == pytest.approx(keyed(ties), rel=1e-14)


@pytest.mark.parametrize("name", NUMBERED_WRITERS)
@given(tie_lists.map(numbered))
def test_formats_with_numbered_clients_keep_weights(name, ties):
    assert ties_of(reading(NUMBERED_WRITERS[name](ties)).network) == pytest.approx(keyed(ties), rel=1e-14)


@pytest.mark.slow
@pytest.mark.parametrize("ending", FORMATS)
@settings(max_examples=30)
@given(
    st.lists(names | st.sampled_from(["7.0", "'=x", "a\nb", "source"]), min_size=1, max_size=8, unique=True),
    st.randoms(),
)
def test_our_exports_read_back_to_the_same_prices(ending, ids, random):
    rng, size = np.random.default_rng(random.getrandbits(32)), len(ids)
    sources, targets = np.nonzero((rng.random((size, size)) < 0.25) & ~np.eye(size, dtype=bool))
    clients = bare_clients(ids).assign(alpha=rng.uniform(1, 3, size).round(3), note=ids)
    clients.iloc[0, 0] = np.nan
    network = Network(
        clients, tie_matrix(size, sources, targets, rng.uniform(1, 9, len(sources)).round(3)), currency="€"
    )
    plan = core.price(network)
    back = reading(FORMATS[ending][1](plan)).network
    assert (back.ids.tolist(), back.currency, back.has("price")) == (ids, "€", False)
    assert core.price(back).prices == pytest.approx(plan.prices, rel=1e-12)
    assert back.clients["plan_price"].to_numpy() == pytest.approx(plan.prices)


def test_other_tools_read_our_exports():
    plan = core.price(EXAMPLES["supply-chain-today"].build())
    for ending, read in (("graphml", nx.read_graphml), ("gexf", nx.read_gexf)):
        theirs = read(io.BytesIO(FORMATS[ending][1](plan)))
        assert theirs.number_of_edges() == plan.market.network.tie_count
        assert [values["plan_price"] for values in theirs.nodes.values()] == plan.prices.tolist()


def test_graphs_and_frames_follow_the_same_rules():
    assert ties_of(core.read(graph(TIES))) == keyed(TIES)
    assert ties_of(core.read(nx.to_pandas_adjacency(graph(TIES)))) == keyed(TIES)
    assert ties_of(core.read(nx.MultiGraph([(1, 2), (1, 2)]))) == {("1", "2"): 2, ("2", "1"): 2}
    network = core.read(
        pd.DataFrame([[1.0, 2], [3.0, 2]]), pd.DataFrame({"Fee": [5]}, index=["3"]), client_columns={"price": "Fee"}
    )
    assert ties_of(network) == {("1", "2"): 1, ("3", "2"): 1}
    assert network.clients.loc["3", "price"] == 5
    with pytest.raises(core.InputError, match="same as text"):
        core.read(nx.Graph([(1, "1")]))


@pytest.mark.parametrize("longest", [3, 20, 70])
def test_many_ids_are_numbered_in_order_of_first_mention(longest, monkeypatch):
    monkeypatch.setattr(encoding, "MANY", 1)
    monkeypatch.setattr(encoding, "BLOCK", 64)
    rng = random.Random(longest)
    names = ["".join(rng.choices("a\0é", k=rng.randint(0, longest))) for _ in range(300)]
    texts = rng.choices(names, k=2000)
    column = pa.chunked_array([texts[:700], [], texts[700:]], pa.string())[5:]
    ids, codes = encoding.encode(column)
    assert ids.to_pylist() == list(dict.fromkeys(texts[5:])) and ids.take(codes).to_pylist() == texts[5:]
    assert (encoding._by_hashes(column) is None) == (longest == 70)


def test_ids_that_share_a_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(encoding, "MANY", 1)
    monkeypatch.setattr(encoding, "_hash", lambda _, hashes: hashes.fill(7) or True)
    assert encoding.encode(pa.chunked_array([["a", "b", "a"]]))[1].tolist() == [0, 1, 0]
