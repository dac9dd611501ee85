"""DOT's subgraphs, and links that stand for many ties."""

from dataclasses import replace

import pytest

from core import InputError
from core.base import limits
from core.readers.graphs.formats import dot
from tests.support.files import reading, ties_of


def group(prefix, size):
    return "{" + " ".join(f"{prefix}{number}" for number in range(size)) + "}"


def chain(groups, mark):
    return mark.join(group(f"n{number}_", 2000) for number in range(groups))


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("subgraph s {a} x -> subgraph s {b}", {"xa": 1, "xb": 1}),
        ("subgraph s {a -> b} subgraph s {} -> x", {"ab": 1, "ax": 1, "bx": 1}),
        ("x -> subgraph s {a} subgraph s {b}", {"xa": 1}),
        ("subgraph s {a {b}} subgraph s {a} -> x", {"ax": 1, "bx": 1}),
        ("subgraph s {subgraph t {a}} subgraph s {x -> subgraph t {}}", {"xa": 1}),
        ("subgraph s {subgraph t {a}} x -> subgraph t {b}", {"xb": 1}),
        ("subgraph {a} x -> subgraph {b}", {"xb": 1}),
        ("subgraph s {edge [weight=5]} edge [weight=2] subgraph s {a -> b} c -> d", {"ab": 5, "cd": 2}),
        ("subgraph s {edge [dir=back]} edge [weight=2] subgraph s {a -> b}", {"ba": 2}),
    ],
)
def test_a_subgraph_that_is_opened_again_keeps_its_nodes_and_defaults(statements, expected):
    found = ties_of(reading(f"digraph {{ {statements} }}").network)
    assert found == {tuple(pair): weight for pair, weight in expected.items()}


def test_a_strict_graph_has_one_edge_for_a_pair():
    text = "strict graph { a -- b [weight=2]; edge [weight=9]; b -- a; b -- c; c -- b [weight=4] }"
    assert ties_of(reading(text).network) == {("a", "b"): 2, ("b", "a"): 2, ("b", "c"): 4, ("c", "b"): 4}


@pytest.mark.parametrize(
    "make",
    [
        lambda: "digraph {" + chain(10, "->") + "}",
        lambda: "graph {" + chain(4, "--") + "}",
        lambda: "strict digraph {" + f"{chain(2, '->')};" * 6 + "}",
        lambda: f"strict digraph {{ subgraph s {group('a', 2000)}" + " subgraph s {} -> subgraph s {}" * 999 + "}",
    ],
)
def test_too_many_ties_are_refused_before_any_is_made(make, monkeypatch):
    monkeypatch.delattr(dot, "GraphBuilder")
    with pytest.raises(InputError, match="ties, past the limit of 20,000,000"):
        reading(make())


def test_two_way_ties_that_just_fit_are_read():
    text = "graph { a -- {b c d}; b -- a }"
    assert reading(text, limits=replace(limits.LOCAL, ties=6)).network.ties.nnz == 6
