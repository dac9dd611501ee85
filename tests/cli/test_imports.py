"""A plain graph is priced without the code for a vendor's book, or for formats that it is not in."""

import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[2]
PRICE_AND_LIST_MODULES = """
import json, runpy, sys
try:
    runpy.run_module("core", run_name="__main__")
except SystemExit as stop:
    assert not stop.code
print(json.dumps(list(sys.modules)))
"""
FOR_BOOKS = ("core.readers.billing", "core.output.business", "core.business.")
FORMATS = ("core.readers.graphs.formats.", "core.readers.tables.workbooks", "core.readers.tables.formats.parquet")


def graphml():
    graph = nx.DiGraph([("a", "b", {"weight": 2.0}), ("b", "c", {"weight": 1.0})])
    for node in graph:
        graph.add_node(node, label=node.upper(), alpha=2.5, sector="Retail", type="Firm")
    return "\n".join(nx.generate_graphml(graph))


@pytest.mark.parametrize(
    ("text", "formats"),
    [("source,target\na,b\nb,c\n", []), (graphml(), ["core.readers.graphs.formats.graphml"])],
    ids=["edge list", "GraphML"],
)
def test_a_plain_graph_loads_no_billing_code_and_no_other_format(text, formats, tmp_path):
    (tmp_path / "graph").write_text(text)
    command = [sys.executable, "-c", PRICE_AND_LIST_MODULES, "price", tmp_path / "graph", "-o", tmp_path / "out.csv"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    modules = json.loads(printed.splitlines()[-1])
    assert (tmp_path / "out.csv").exists()
    assert [name for name in modules if name.startswith(FOR_BOOKS) and name != "core.business.settings"] == []
    assert [name for name in modules if name.startswith(FORMATS)] == formats
