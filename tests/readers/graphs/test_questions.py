"""Tables whose headings do not name the ends: what their cells tell, and the question when they do not."""

import itertools
import json

import pytest

from core import InputError
from core.readers import ReadError
from core.readers.reading import top_protectors
from tests.support.files import reading, ties_of

INVENTORY = "Application,Unit,Platform,Lifecycle,Cost,Drift\n"
INVENTORY += "Till,Sales,Cloud,Active,5,-1\nRota,Care,Cloud,Active,3,2\nTill,Sales,Vault,Planned,2,1\n"
CLOUD = {"cloud>till", "cloud>rota", "vault>till"}


def pairs(text, **options):
    return {f"{one}>{other}" for one, other in ties_of(reading(text, **options).network)}


def refusal_of(text, **options):
    with pytest.raises(ReadError) as refusal:
        reading(text, **options)
    return refusal.value


def test_three_columns_of_names_get_a_question_whose_every_answer_reads():
    refusal = refusal_of(INVENTORY)
    question = refusal.report.layout.question
    assert (list(question.ends), question.weights) == (["Application", "Unit", "Platform"], ["Cost"])
    assert "--source COLUMN --target COLUMN" in str(refusal)
    for source, targets in question.ends.items():
        for target in targets:
            assert reading(INVENTORY, source=source, target=target, weight="Cost").network.ties.sum() == 10
    network = reading(INVENTORY, source="Platform", target="Application").network
    assert top_protectors(network) == [("Cloud", 2), ("Vault", 1)]


def test_a_known_provider_is_the_starting_point_of_the_question():
    question = refusal_of("Area,Brand,Line,Vendor\nn,till,x,cloud\ns,rota,y,cloud\n").report.layout.question
    assert (question.source, question.target) == ("Vendor", None)


def test_the_fields_of_links_get_the_same_question():
    text = json.dumps({"nodes": [], "links": [{"p": "till", "q": "cloud", "r": "sales"}]})
    assert list(refusal_of(text).report.layout.question.ends) == ["p", "q", "r"]
    assert pairs(text, source="q", target="p") == {"cloud>till"}


@pytest.mark.parametrize(
    "text",
    [
        "Customer,State\ntill,Active\nrota,Retired\n",
        "Firm,Weight\ntill,3\nrota,4\n",
        "till@1 /srv\n├── cloud@1\n├─┬ vault@2\n│ └── cloud@1\n",
        "[INFO] till\n[INFO] +- cloud\n[INFO] |  \\- vault\n[INFO] \\- disk\n",
        "Till Ltd --> Cloud\nRota --> Cloud Ltd\n",
    ],
    ids=itertools.count(),
)
def test_statuses_amounts_and_arrows_are_no_clients(text):
    refusal = refusal_of(text)
    assert not refusal.report.layout.question.ends
    assert "Export a table with a row for each tie" in str(refusal) and "--source" not in str(refusal)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Team name,Giver,Note type,Taker\nx,a,late,b\ny,b,soon,c\nx,c,now,a\n", {"a>b", "b>c", "c>a"}),
        ("a_zone,a_name,b_zone,b_name\neu,a,eu,b\nus,b,eu,c\neu,c,us,d\n", {"a>b", "b>c", "c>d"}),
        ("package,version,requires\ntill,1.2,cloud; vault\nrota,2.0.1,cloud\ncloud,3.1,\n", CLOUD),
        ('Component,Used By\ncloud,"till, rota"\nvault,till\ntill,\n', CLOUD),
        ("consumer_app,producer_app\ntill,cloud\nrota,cloud\ntill,vault\n", CLOUD),
        ("id,name,parent_id\n1,cloud,\n2,till,1\n3,rota,1\n", {"cloud>till", "cloud>rota"}),
        ("Firm,Partner,Town\na,b,York\nc,d,Hull\n", {"a>b", "c>d"}),
        ("edge,weight\ncloud -> till,1\ncloud -> rota,1\nvault -> till,1\n", CLOUD),
        ("interaction,name\nfeeds,Oak (UK) Ltd (feeds) till\n", {"Oak (UK) Ltd>till"}),
        (
            '{"dependencies": [{"ref": "till", "dependsOn": ["cloud", "vault"]}, '
            '{"ref": "rota", "dependsOn": ["cloud"]}]}',
            CLOUD,
        ),
        ('flowchart LR\n t["till"] & rota -->|uses| cloud\n vault -- hosts --> t\n style t fill:#fff\n', CLOUD),
    ],
    ids=itertools.count(),
)
def test_cells_that_tell_need_no_question(text, expected):
    assert pairs(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "cloud,till,2,rota,3\nvault,till,4\ntill\n",
            {("cloud", "till"): 2, ("cloud", "rota"): 3, ("vault", "till"): 4},
        ),
        ("From,To,Bytes\na@x,b@x,900\n", {("a@x", "b@x"): 1}),
        ("From,To,Bytes\na,b,900\n", {("a", "b"): 900}),
        ('{"links": [{"source": "a", "target": "b", "weight": NaN}]}', {("a", "b"): 1}),
    ],
    ids=itertools.count(),
)
def test_what_is_a_weight(text, expected):
    assert ties_of(reading(text).network) == expected


@pytest.mark.parametrize("rows", ["a,,1\nb,,2\n", "a,b,many\nc,c,1\n", "a,b,-1\nb,c,0\n"])
def test_no_remedy_is_offered_that_leaves_no_ties(rows):
    refusal = refusal_of("source,target,weight\n" + rows)
    assert not refusal.remedies and "--skip" not in str(refusal) and "--negative" not in str(refusal)


@pytest.mark.parametrize("above", [1, 400])
def test_the_limit_on_a_cell_holds_on_every_row(above):
    with pytest.raises(InputError, match=f"Line {above + 2} has a cell that is too long"):
        reading("source,target\n" + "a,b\n" * above + "a," + "b" * 140_000 + "\n")


def test_a_very_wide_table_is_cut_with_a_note():
    network = reading("source,target" + ",x" * 2500 + "\na,b" + ",y" * 2500 + "\n").network
    assert network.tie_count == 1 and "Left out 502 columns past the first 2,000." in network.notes


def test_the_header_decides_the_separator():
    assert pairs("Client,Depends On\n" + "till,cloud;vault\n" * 5 + "rota,cloud;\n") == CLOUD
    assert ties_of(reading("Ties, May\n" + "a;b;1,5\n" * 6).network) == {("a", "b"): 9}
