"""Exports of tools that hold dependencies are read, asked about or refused, and never misread in silence."""

import itertools

import openpyxl
import pytest

from core.readers.report import ReadError
from tests.support.files import reading, saved, ties_of

CLOUD = {"cloud>till", "cloud>rota", "vault>till"}
SPOKES = ("till", "rota", "desk", "shop")


def pairs(data, **options):
    network = reading(data, **options).network
    label = dict(zip(network.ids, network.labels, strict=True))
    return {f"{label[one]}>{label[other]}" for one, other, _ in network.tie_table().to_numpy()}


def refusal_of(data):
    with pytest.raises(ReadError) as refusal:
        reading(data)
    return refusal.value


@pytest.mark.parametrize(
    "text",
    [
        "from,to,relation\ncloud,till,Buyer\nrota,cloud,Key supplier\ntill,rota,Competitor\ntill,vault,VENDOR\n",
        "Vendor,Linked vendor,Relationship\ntill,cloud,Subcontractor\nrota,cloud,Host\ntill,vault,Sub-Processor\n",
        "provider,client,relationship\ncloud,till,supplier\ncloud,rota,supplier\nvault,till,supplier\n",
        "Q1,Q2_1,Q2_2\nYour firm,Whom do you need? - Vendor 1,Whom do you need? - Vendor 2\n"
        '"{""id"":1}","{""id"":2}","{""id"":3}"\ntill,cloud,vault\nrota,cloud,\n',
        "key,shape,text,edge source,edge target\n9,,Legend,,\n"
        "1,box,cloud,,\n2,box,till,,\n3,box,rota,,\n4,box,vault,,\n"
        "5,,needs,2,1\n6,,needs,3,1\n7,,needs,2,4\n",
    ],
    ids=itertools.count(),
)
def test_roles_surveys_and_rows_of_nodes_give_the_true_ties(text):
    assert pairs(text) == CLOUD


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("from,to,relation\na,b,supplier\n", "taken to be the first firm's"),
        ("digraph {" + "".join(f"{firm} -> cloud;" for firm in SPOKES) + "}", "“cloud” depends on 4 firms"),
        ("Team name,Giver,Note type,Taker\nx,a,late,b\ny,b,soon,c\nx,c,now,a\n", "If each “Taker” protects"),
    ],
    ids=itertools.count(),
)
def test_a_direction_in_doubt_gets_a_warning_that_the_remedy_ends(text, warning):
    [doubt] = reading(text).report.warnings
    assert warning in doubt and "--direction reverse" in doubt
    assert not reading(text, direction="reverse").report.warnings


@pytest.mark.parametrize(
    "text",
    [
        "from,to\n" + "".join(f"cloud,{firm}\n" for firm in SPOKES),
        "from,to\ntill,rota\nrota,till\n" + "".join(f"{firm},list\n" for firm in SPOKES),
        "supplier,customer\n" + "".join(f"{firm},plant\n" for firm in SPOKES),
        "from,to,type\na,b,customer\nb,c,customer\n",
    ],
    ids=itertools.count(),
)
def test_an_ordinary_list_gets_no_warning(text):
    assert not reading(text).report.warnings


@pytest.mark.parametrize(
    ("heading", "values", "weights"),
    [
        ("link_strength", ("Always", "Cluster", ""), [1, 1, 1]),
        ("Sales %", ("12", "", ""), [1, 1, 1]),
        ("Sales %", ("12", "3", ""), [12, 3, 1]),
    ],
)
def test_words_and_rare_percentages_are_no_weights(heading, values, weights):
    rows = "".join(f"a,{firm},{value}\n" for firm, value in zip("bcd", values, strict=True))
    assert list(ties_of(reading(f"from,to,{heading}\n{rows}").network).values()) == weights


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("kind: App\nname: till\nspec:\n  needs:\n    - cloud\n  owner: web\n" * 3, "keys and values"),
        ("Package: till\nVersion: 1\nLink: till NEEDS cloud\n" * 3, "keys and values"),
        ("".join(f"[part{number}]\nname cloud{number}\n" for number in range(12)), "does not look like a table"),
        ('<drawing app="x">\n<box id="1" />\n</drawing>', "XML with no graph"),
    ],
    ids=itertools.count(),
)
def test_text_that_is_no_table_is_refused_with_the_export_needed(text, kind):
    refusal = refusal_of(text)
    assert kind in str(refusal) and "GraphML" in str(refusal) and not refusal.remedies


@pytest.mark.parametrize(
    "text",
    [
        "Region,Key,In,In,Out,Out\nx,till,cloud,vault,,\ny,rota,cloud,,,\nx,cloud,,,till,rota\ny,vault,,,till,\n",
        "region,key,in,out\nRegion,Key,In,Links out\n"
        "x,till,cloud;vault,\ny,rota,cloud,\nx,cloud,,till;rota\ny,vault,,till\n",
    ],
    ids=itertools.count(),
)
def test_lists_of_links_are_asked_about_and_either_side_gives_the_ties(text):
    question = refusal_of(text).report.layout.question
    assert [name.lower() for name in question.ends] == ["region", "key", "in", "out"] and question.source is None
    assert pairs(text, source="in", target="key") == pairs(text, source="key", target="out") == CLOUD


def test_a_cover_sheet_is_passed_over_before_and_after_the_answer():
    workbook = openpyxl.Workbook()
    for row in (["Report"], ["Source", "Customs"], ["Exported", "2025-01-02"]):
        workbook.active.append(row)
    sheet = workbook.create_sheet("Loads")
    for row in ("Region Taker_name Giver_name", "Hull till cloud", "Kiel rota cloud", "Hull till vault"):
        sheet.append(row.split())
    data = saved(workbook.save)
    assert "Giver_name" in refusal_of(data).report.layout.question.ends
    assert pairs(data, source="Giver_name", target="Taker_name") == CLOUD
