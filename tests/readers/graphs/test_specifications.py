"""Corners of each format's specification that a reader can get wrong without failing."""

import datetime
import decimal
import io
import json
import uuid

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from core import InputError
from tests.support.files import reading, ties_of, workbook


def styled(value, number_format, header, epoch=None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    book.active.append(["source", "target", header])
    book.active.append(["a", "b", value])
    if isinstance(number_format, int):
        book.active["C2"].number_format = "0"
        book.active["C2"]._style.numFmtId = number_format
    else:
        book.active["C2"].number_format = number_format
    book.save(data)
    return reading(data.getvalue())


def parquet(table):
    data = io.BytesIO()
    pq.write_table(pa.Table.from_pandas(table) if isinstance(table, pd.DataFrame) else table, data)
    return reading(data.getvalue())


@pytest.mark.parametrize("code", ["#,##0.00_D_M", r"0\ km", r"#,##0\ _m_k;\-#,##0", "General_m", "0*-", '0 "days"'])
def test_letters_in_a_number_format_do_not_make_a_date(code):
    assert ties_of(styled(12, code, "weight").network) == {("a", "b"): 12}


@pytest.mark.parametrize("code", [14, 31, 57, 81, "d/m/yy;@", r"yyyy\-mm\-dd_)", "dd.mm.yyyy hh:mm:ss.000"])
def test_a_date_is_not_a_weight_in_any_format(code):
    found = styled(45000, code, "when")
    assert found.report.layout.preview["when"] == ["2023-03-15"] and ties_of(found.network) == {("a", "b"): 1}


def test_a_workbook_may_count_days_from_1904():
    found = styled(datetime.date(2023, 3, 15), "d/m/yy", "when", CALENDAR_MAC_1904)
    assert found.report.layout.preview["when"] == ["2023-03-15"]


@pytest.mark.parametrize("error", ["#NUM!", "#NULL!", "#SPILL!", "#N/A"])
def test_an_error_cell_is_not_a_client(error):
    ties = [["source", "target"], ["a", "b"]]
    with pytest.raises(InputError, match=r"(?i)row 3"):
        reading(workbook(Ties=[*ties, ["a", error]]))
    with pytest.raises(InputError, match=r"(?i)row 3"):
        reading(workbook(Ties=ties), workbook(Clients=[["client", "alpha"], ["a", 2], [error, 3]]))


def test_parquet_puts_a_named_index_first():
    ties = pd.DataFrame({"Hub": ["a", "b"], "Spoke": ["b", "c"], "weight": [2, 3]})
    for index in (["Hub"], ["Hub", "Spoke"]):
        assert ties_of(parquet(ties.set_index(index)).network) == {("a", "b"): 2, ("b", "c"): 3}
    matrix = pd.DataFrame([[0, 2], [3, 0]], pd.Index(["a", "b"], name="firm"), ["a", "b"])
    assert ties_of(parquet(matrix).network) == {("a", "b"): 2, ("b", "a"): 3}


ONE, TWO = uuid.UUID(int=1), uuid.UUID(int=2**127 + 5)


@pytest.mark.parametrize(
    ("ids", "expected"),
    [
        (pa.array([ONE.bytes, TWO.bytes], pa.uuid()), (str(ONE), str(TWO))),
        (pa.array([ONE.bytes, TWO.bytes], pa.binary(16)), (ONE.hex, TWO.hex)),
        (pa.array([b"\xff\x01", b"ab"]), ("ff01", "ab")),
        (pa.array(["é".encode(), b"ab"]), ("é", "ab")),
        (pa.array([decimal.Decimal("100"), decimal.Decimal("7.50")], pa.decimal128(38, 9)), ("100", "7.5")),
    ],
)
def test_parquet_ids_read_as_they_are_written(ids, expected):
    assert ties_of(parquet(pa.table({"source": ids[:1], "target": ids[1:]})).network) == {expected: 1}


def test_a_period_is_not_a_weight():
    found = parquet(pd.DataFrame({"source": ["a"], "target": ["b"], "billed": pd.PeriodIndex(["2024-03"], freq="M")}))
    assert found.report.layout.preview["billed"] == ["2024-03"] and ties_of(found.network) == {("a", "b"): 1}
    assert ties_of(reading("source,target,Period\na,b,3\n").network) == {("a", "b"): 1}


@pytest.mark.parametrize("title", ["weight", "Weight"])
def test_a_gexf_default_yields_to_a_ties_own_weight(title):
    text = f"""<gexf><graph defaultedgetype="directed"><attributes class="edge">
    <attribute id="w" title="{title}"><default>4</default></attribute></attributes>
    <edges><edge source="a" target="b" weight="2"/><edge source="b" target="c"/>
    <edge source="c" target="a"><attvalues><attvalue for="w" value="7"/></attvalues></edge></edges></graph></gexf>"""
    assert ties_of(reading(text).network) == {("a", "b"): 2, ("b", "c"): 4, ("c", "a"): 7}


def test_graphology_links_name_keys_whatever_the_attributes_say():
    nodes = [{"key": "a", "attributes": {"id": "b"}}, {"key": "b", "attributes": {"id": "x"}}]
    network = reading(json.dumps({"nodes": nodes, "edges": [{"source": "a", "target": "b"}]})).network
    assert list(network.ids) == ["a", "b"] and ties_of(network) == {("a", "b"): 1}


@pytest.mark.parametrize(
    ("arrows", "expected"),
    [
        ("to", ["ab"]),
        ("middle", ["ab"]),
        ("from", ["ba"]),
        ("to, from", ["ab", "ba"]),
        ({"to": {"enabled": False}, "from": True}, ["ba"]),
        ({"to": {"scaleFactor": 2}, "from": {"enabled": True}}, ["ab", "ba"]),
    ],
)
def test_a_vis_tie_runs_the_way_of_its_arrows(arrows, expected):
    document = {"nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"from": "a", "to": "b", "arrows": arrows}]}
    assert set(ties_of(reading(json.dumps(document)).network)) == set(map(tuple, expected))


def test_pajek_labels_have_their_character_entities_read():
    network = reading('*Vertices 2\n1 "Krak&#243;w &amp; Co"\n2 "R&D&copy"\n*Arcs\n1 2\n').network
    assert list(network.labels) == ["Kraków & Co", "R&D&copy"]


def test_kumu_connections_have_their_direction_and_weight():
    elements = [{"_id": f"elem-{name}", "attributes": {"label": name}} for name in "abc"]
    connections = [
        {"from": "elem-a", "to": "elem-b", "direction": "directed", "reversed": True, "attributes": {"weight": 3}},
        {"from": "elem-b", "to": "elem-c", "direction": "mutual"},
    ]
    network = reading(json.dumps({"elements": elements, "connections": connections})).network
    assert ties_of(network) == {("b", "a"): 3, ("b", "c"): 1, ("c", "b"): 1}


@pytest.mark.parametrize("edge", ["|", ""])
def test_a_markdown_table_among_text(edge):
    rows = ["from | to | weight", ":-- | --- | --:", r"**a** | b \| c | 2", "#2 | a | 1,5"]
    text = "# Our ties\n\n```\n" + "".join(f"{edge} {row} {edge}\n" for row in rows) + "```\nThat is all.\n"
    assert ties_of(reading(text).network) == {("a", "b | c"): 2, ("#2", "a"): 1.5}


@pytest.mark.parametrize("rows", [1, 500])
def test_a_fence_around_csv_is_no_client(rows):
    table = "".join(f"c{index},3\n" for index in range(rows))
    assert reading("from,to\nc0,a\n", f"```csv\nid,alpha\n{table}```\n").network.size == rows + 1


def test_a_name_may_start_with_a_hash_and_a_comment_that_fits_is_counted():
    found = reading("from,to\n#1 Plumbing,a\n#b,c\n# a remark\na,b\n")
    assert set(ties_of(found.network)) == {("#1 Plumbing", "a"), ("a", "b")}
    assert found.report.warnings[0].startswith("1 skipped line would fit")


def test_hidden_rows_and_currencies_in_cell_formats():
    book, data, ties = openpyxl.Workbook(), io.BytesIO(), "from,to\na,b\n"
    book.active.append(["Customer", "Seats", "Price"])
    for row, (name, code) in enumerate([("a", '"$"0.00'), ("b", "0.00\\ [$€-407]"), ("c", "[$$-409]0")], 2):
        book.active.append([name, 5, 1.125])
        book.active.cell(row, 3).number_format = code
    book.active.row_dimensions[4].hidden = True
    book.save(data)
    with pytest.raises(InputError, match="several currencies: “EUR” and “USD”"):
        reading(ties, data.getvalue())
    found = reading(ties, data.getvalue(), rates=(("€", 2),))
    assert found.network.clients["price"].tolist() == [1.125, 2.25, 1.125] and found.network.currency == "$"
    assert found.client_report.warnings[0].startswith("Read 1 hidden row")
    assert reading(ties, data.getvalue(), rates=(("EUR", 2),), skip_hidden=True).network.size == 2
