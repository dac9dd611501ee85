import itertools

import pytest

from core import InputError
from tests.support.files import reading, ties_of, workbook

GRAPHML = """<?xml version="1.0" encoding="ISO-8859-1"?><!-- a remark -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:y">
<key id="w" for="edge" attr.name="Weight"><default>4</default></key><key id="g" for="node" yfiles.type="nodegraphics"/>
<graph edgedefault="undirected">
<node id="n0"><data key="g"><y:ShapeNode><y:NodeLabel>é<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
<node id="b"><graph edgedefault="directed"><node id="c"/><edge source="b" target="c"/></graph></node>
<edge source="n0" target="b"><data key="w">2</data></edge><edge source="c" target="n0" directed="true"/>
</graph></graphml>"""
GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="directed">
<attributes class="node"><attribute id="0" title="alpha"><default>3</default></attribute></attributes>
<nodes><node id="1" label="a"><attvalues><attvalue for="0" value="5"/></attvalues></node>
<node id="2" label="b"/><node id="c"/></nodes>
<edges><edge source="1" target="2" weight="2"/><edge source="1" target="2"/>
<edge source="2" target="c" type="mutual"/></edges>
</graph></gexf>"""
PAJEK = """% a project\n*Network n\n*Vertices 3\n1 "a" 0.1 0.2\n2 "b"\n3 c\n*Arcs\n1 2 3 c Red\n*Edges\n2 3
*Partition kind\n*Vertices 3\n1\n1\n2\n*Network other\n*Vertices 2\n*Arcs\n2 1\n"""


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (GRAPHML.encode("latin-1"), "é>b:2 b>é:2 b>c:4 c>é:4"),
        (GEXF, "a>b:3 b>c:1 c>b:1"),
        (GEXF.encode("utf-16"), "a>b:3 b>c:1 c>b:1"),
        (PAJEK, "a>b:3 b>c:1 c>b:1"),
        ("*vertices 3\n*arcslist\n1 2 3\n", "1>2:1 1>3:1"),
        ("*Vertices 2\n*Matrix\n0 2\n0 0\n", "1>2:2"),
        ("*Vertices 3 1\n*Matrix\n0 2\n", "1>3:2 3>1:2"),
        (
            'Creator "x"\n# remark\ngraph [ node [ id 1 label "a&amp;" graphics [ fill "#00f" ] ] node [ id 2 ]\n'
            "edge [ source 1 target 2 value 2 ] edge [ source 1 target 2 ] directed 1 ]",
            "a&>2:3",
        ),
        ("graph\n[\nnode [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", "1>2:1 2>1:1"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n% remark\n3 3 1\n2 1\n", "1>2:1 2>1:1"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n5\n0\n0\n", "2>1:5"),
        ("%%MatrixMarket matrix array real symmetric\n3 3\n0\n0\n5\n0\n0\n0\n", "3>1:5 1>3:5"),
        ("a b {}\nb c {'kind': 'x', 'weight': np.float64(2.5)}\n", "a>b:1 b>c:2.5"),
        ('{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0,"value":2}]}', "b>a:2"),
        ('{"nodes":[{"id":1},{"id":0}],"links":[{"source":1,"target":0}]}', "1>0:1"),
        (
            '{"directed":false,"nodes":[{"id":"a"},{"id":"b"}],"edges":[{"source":{"id":"a"},"target":{"id":"b"}}]}',
            "a>b:1 b>a:1",
        ),
        (
            '{"nodes":[{"key":"a"},{"key":"b"}],"edges":[{"source":"a","target":"b","attributes":{"weight":2}}]}',
            "a>b:2",
        ),
        ('[{"from":"a","to":"b","count":3}]', "a>b:3"),
        (
            '{"elements":[{"data":{"id":"1","name":"a"}},{"data":{"id":"2"}},{"data":{"id":"e","source":"1","target":"2"}}]}',
            "a>2:1",
        ),
        (
            workbook(
                Edges=[[None, None, "Visual"], ["Vertex 1", "Vertex 2", "ID"], ["a", "b", 3]],
                Misc=[["Graph Directedness", "Undirected"]],
            ),
            "a>b:1 b>a:1",
        ),
    ],
    ids=itertools.count(),
)
def test_each_kind_of_graph_file(data, expected):
    found = ties_of(reading(data).network)
    assert {f"{source}>{target}:{weight:g}" for (source, target), weight in found.items()} == set(expected.split())


def test_a_count_with_negative_codes_is_not_the_weight_unless_chosen():
    links = '[{"from": "a", "to": "b", "count": 5}, {"from": "b", "to": "c", "count": -1}]'
    result = reading(links)
    assert list(ties_of(result.network).values()) == [1, 1]
    assert "not a plain count" in result.report.warnings[0]
    assert ties_of(reading(links, weight="count", negative="drop").network) == {("a", "b"): 5}


def test_node_attributes_become_the_client_table():
    assert reading(GEXF).network.clients["alpha"].tolist() == [5, 3, 3]
    project = reading(PAJEK).network
    assert project.clients["kind"].tolist() == [1, 1, 2]
    assert "left out 1 other" in project.notes[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("<graphml>\n<graph>\n<node id='a'>\n</graph></graphml>", "Line 4 is not valid XML"),
        ("<graphml><graph>\n<edge source='a'/></graph></graphml>", "Line 2 has no target"),
        ("<graphml><graph>\n<hyperedge/></graph></graphml>", "Line 2 has a hyperedge"),
        ("<html><body>Not found</body></html>", "no graph or table"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1", "opens on line 3"),
        ("*Vertices 2\n*Arcs\n1 3\n", "Line 3.*“3” is not one of the 2"),
        ("*Vertices 2\n*Arcs\n1 2 many\n", "Line 3 has the weight “many”"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "declares 2 entries but has 1"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0\n", "square"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 5 1\n", "Line 3 has “5”"),
        ('{"nodes": [],\n"links": [}', "Line 2 is not valid JSON"),
        ('{"rows": []}', "no “nodes”"),
        ('{"links": [{"source": "a", "target": "b", "weight": Infinity}]}', "Link 1 has the weight"),
        ("digraph g {\n a -> }", "Line 2 is not valid DOT"),
    ],
    ids=itertools.count(),
)
def test_a_broken_file_names_the_cause_and_the_place(data, message):
    with pytest.raises(InputError, match=message):
        reading(data)
