"""Edits on the map, and what they are compared with."""

import io
import json

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.base.errors import InputError
from core.output.files.network_files import to_gexf, to_graphml
from core.readers import Upload
from core.studies.clients.at_risk import profit_at_risk
from core.workspace import drawing
from tests.support.workspaces import User, book, file, ties_by_id

TIES = "from,to,weight\na,b,2\na,c,1\nb,d,1\nc,d,3\nd,e,1\n"
KINDS = ["add", "tie", "untie", "weigh", "turn", "set", "rename", "remove"]


def edit_both(user, graph, kind, rng):
    """Make one random edit in the workspace, and the same by hand in a networkx graph."""
    one, other = (str(client) for client in rng.choice(list(graph), 2, replace=False))
    source, target = list(graph.edges)[rng.integers(len(graph.edges))] if graph.edges else (None, None)
    fresh = f"new {rng.integers(10**9)}"
    if kind == "add":
        user.draw("add", client=fresh)
        graph.add_node(fresh)
    elif kind == "tie" and not graph.has_edge(one, other):
        user.draw("tie", source=one, target=other)
        graph.add_edge(one, other, weight=1.0)
    elif kind == "set":
        user.draw("set", client=one, column="alpha", value=3.5)
        graph.nodes[one]["alpha"] = 3.5
    elif kind == "rename":
        user.draw("rename", client=one, name=fresh)
        graph.nodes[one]["label"] = fresh
    elif kind == "remove" and len(graph) > 2:
        user.draw("remove", clients=[one])
        graph.remove_node(one)
    elif kind in ("untie", "weigh", "turn") and source and not graph.has_edge(target, source):
        user.draw(kind, source=source, target=target, weight=4.0, way="reverse")
        weight = graph.edges[source, target]["weight"]
        graph.remove_edge(source, target)
        if kind == "weigh":
            graph.add_edge(source, target, weight=4.0)
        elif kind == "turn":
            graph.add_edge(target, source, weight=weight)


@given(st.lists(st.sampled_from(KINDS), min_size=1, max_size=8), st.integers(0, 10**6))
def test_any_run_of_edits_gives_the_answer_of_the_same_file_moves_nobody_and_can_be_undone(kinds, seed):
    rng = np.random.default_rng(seed)
    user = User([file("ties.csv", TIES)])
    graph = nx.parse_edgelist(TIES.splitlines()[1:], delimiter=",", create_using=nx.DiGraph, data=[("weight", float)])
    first = (user.answer(), user.points)
    steps = len(user.history.past)
    for kind in kinds:
        before = user.points
        edit_both(user, graph, kind, rng)
        assert all(user.points[client] == point for client, point in before.items() if client in graph)
    written = io.BytesIO()
    nx.write_graphml(graph, written)
    assert user.answer().prices == pytest.approx(User([Upload("g.graphml", written.getvalue())]).answer().prices)
    assert len(set(user.points.values())) == len(graph)
    while len(user.history.past) > steps:
        user.undo()
    assert (user.answer(), user.points) == first


def dense_profit(effect, buyers):
    """The best profit in the paper's market, from only these buyers."""
    among = effect[np.ix_(buyers, buyers)]
    half_margin = np.full(len(buyers), 0.75)
    return half_margin @ np.linalg.solve(4 * np.eye(len(buyers)) - (among + among.T) / 2, half_margin)


def test_a_client_that_stops_buying_keeps_its_share_and_one_that_is_removed_gives_it_up():
    weights = np.zeros((5, 5))
    weights[[1, 2, 3, 3, 4], [0, 0, 1, 2, 3]] = [2, 1, 1, 3, 1]

    def shares(weights):
        return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1)

    whole = dense_profit(shares(weights), range(5))
    user = User([file("ties.csv", TIES)])
    at_risk = profit_at_risk(user.plan().rulebook, 2)
    stopped = user.draw("stop", client="c", isStopped=True).comparison()
    assert stopped.change == pytest.approx(dense_profit(shares(weights), [0, 1, 3, 4]) - whole) == -at_risk
    removed = user.undo().draw("remove", clients=["c"]).comparison()
    assert removed.change == pytest.approx(dense_profit(shares(weights * [1, 1, 0, 1, 1]), [0, 1, 3, 4]) - whole)
    assert removed.sentence(("“c” is removed",)).startswith(f"“c” is removed: profit falls by {-removed.change:.3f}")
    assert removed.moves.tolist() == pytest.approx(removed.plan.prices - removed.start.prices[[0, 1, 3, 4]])


def test_each_edit_can_be_taken_back_and_the_rest_kept_as_the_new_start():
    user = User([file("ties.csv", TIES)])
    points = user.points
    user.draw("remove", clients=["e"]).draw("tie", source="d", target="a").do(drawing.take_back, [0])
    assert [edit.title for edit in user.workspace.inputs.open_edits] == ["“d” protects “a”"]
    assert user.points == points
    kept = user.plan().profit
    assert user.do(drawing.keep_as_start).workspace.start_network is None
    assert user.draw("remove", clients=["a"]).comparison().start.profit == kept


def test_adding_a_client_and_naming_it_is_one_edit_and_two_steps():
    user = User().draw("add", client="Client 151").draw("rename", client="Client 151", name="Acme")
    assert ([edit.title for edit in user.workspace.inputs.open_edits], user.notes) == (["“Acme” is added"], "")
    assert (user.network.labels[-1], user.undo().network.labels[-1]) == ("Acme", "Client 151")


def test_a_drawing_has_no_start_until_it_is_asked_a_question():
    user = User().do(drawing.start_drawing, {"client": "Hub", "places": [["Hub", 5, -7]]})
    for leaf in "xyz":
        user.draw("tie", source="Hub", target=leaf)
    assert (user.workspace.start_network, user.points["Hub"]) == (None, 5 - 7j)
    assert user.draw("stop", client="Hub", isStopped=True).comparison().start.profit == pytest.approx(0.700820)


def test_a_what_if_on_a_book_obeys_its_rules_and_leaves_its_rows_alone():
    user = User([book, ties_by_id]).set(lock=("C2",), max_rise=0.04, peer_share=0.2)
    before = user.plan()
    stopped = user.draw("stop", client="C3", isStopped=True).comparison()
    assert stopped.change == pytest.approx(-profit_at_risk(before.rulebook, 2), rel=1e-4)
    assert (user.changes("Cedar Cloud"), user.changes("Birch Clinic"), user.changes("Dune Mill")) == ([], [], [0.04])
    user.undo().draw("remove", clients=["C2"])
    assert user.comparison().start.profit == before.profit
    assert user.network.rows.cells.equals(before.market.network.rows.cells)


def test_a_move_changes_no_price_and_leaves_an_example_an_example():
    user = User()
    before = (user.answer(), user.points)
    user.draw("move", places=[["Elm Cloud", 10, 20]])
    assert (user.workspace.source, user.answer()) == ("supply-chain", before[0])
    assert user.points == before[1] | {"Elm Cloud": 10 + 20j}
    assert user.set(beta=3.0, mu=0.5).points["Elm Cloud"] == 10 + 20j
    assert user.do(drawing.tidy).points == before[1]


@pytest.mark.parametrize("text", ["ash bank -> DUNE MILL", "Ash Bank, c4", "C1 -> dune mill"])
def test_a_typed_name_finds_the_client_that_is_shown_under_it(text):
    assert User([book]).type_ties(text).ties == {("Ash Bank", "Dune Mill"): 1}


def test_a_new_name_typed_in_two_ways_is_one_client():
    assert User().start_from_nothing("Hub, a\nhub, b").network.size == 3


@pytest.mark.parametrize(
    "command",
    [
        {"kind": "tie", "source": "a", "target": "A", "isTyped": "target"},
        {"kind": "weigh", "source": "a", "target": "b", "weight": -1},
        {"kind": "weigh", "source": "e", "target": "a", "weight": 1},
        {"kind": "set", "client": "a", "column": "beta", "value": 0},
        {"kind": "set", "client": "a", "column": ["alpha"], "value": 1},
        {"kind": "rename", "client": "a", "name": "B"},
        {"kind": "rename", "client": "nobody", "name": "x"},
        {"kind": "remove", "clients": list("abcde")},
        {"kind": "add", "client": " "},
        {"kind": "add", "client": "f", "places": [["f", float("nan"), 0]]},
        {"kind": "melt"},
    ],
)
def test_an_edit_that_cannot_be_made_is_refused_in_words(command):
    with pytest.raises(InputError):
        User([file("ties.csv", TIES)]).do(drawing.draw, command)


def test_positions_and_a_stopped_client_come_back_from_a_scenario():
    user = User([file("ties.csv", TIES)]).draw("move", places=[["a", 400, 3]]).draw("stop", client="b", isStopped=True)
    opened = User([user.save()])
    assert (opened.points, opened.answer()) == (user.points, user.answer())


def shape(points):
    """Where clients lie against the first two, whatever the scale and the origin."""
    values = np.array(list(points.values()))
    return (values - values[0]) / abs(values[1] - values[0])


@pytest.mark.parametrize("ending", ["graphml", "gexf"])
def test_positions_come_back_from_an_export_and_add_no_column(ending):
    user = User([file("ties.csv", TIES)]).draw("move", places=[["a", 100, 30]])
    positions = user.workspace.positions_on_show(user.context)
    plan = core.price(core.read(Upload("s", to_graphml(core.price(user.network), positions))))
    opened = User([Upload("export", to_graphml(plan) if ending == "graphml" else to_gexf(plan))])
    assert shape(opened.points) == pytest.approx(shape(user.points), abs=1e-3)
    assert not {"x", "y", "position_x"} & set(opened.network.clients)


POINTS = {"a": 0j, "b": 80 + 0j, "c": 20 + 50j}
NODES = [(name, point.real, point.imag) for name, point in POINTS.items()]
EDGE = '<edge source="a" target="b"/>'
CYTOSCAPE = [{"data": {"id": name}, "position": {"x": x, "y": y}} for name, x, y in NODES]


@pytest.mark.parametrize(
    "text",
    [
        '<gexf xmlns:viz="v"><graph><nodes>'
        + "".join(f'<node id="{name}"><viz:position x="{x}" y="{-y}"/></node>' for name, x, y in NODES)
        + f"</nodes><edges>{EDGE}</edges></graph></gexf>",
        '<graphml><key id="x" attr.name="x"/><key id="y" attr.name="y"/><graph>'
        + "".join(f'<node id="{name}"><data key="x">{x}</data><data key="y">{-y}</data></node>' for name, x, y in NODES)
        + f"{EDGE}</graph></graphml>",
        '<graphml xmlns:y="y"><graph>'
        + "".join(f'<node id="{name}"><y:Geometry x="{x - 5}" y="{y}" width="10"/></node>' for name, x, y in NODES)
        + f"{EDGE}</graph></graphml>",
        json.dumps({"elements": {"nodes": CYTOSCAPE, "edges": [{"data": {"source": "a", "target": "b"}}]}}),
    ],
    ids=["GEXF", "Gephi's GraphML", "yEd", "Cytoscape"],
)
def test_a_files_positions_are_kept(text):
    assert shape(User([file("graph", text)]).points) == pytest.approx(shape(POINTS))
