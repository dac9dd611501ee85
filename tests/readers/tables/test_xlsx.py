"""Excel workbooks against openpyxl, and with their parts under other names."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from core import InputError
from core.base import limits
from core.readers import ReadOptions
from core.readers.context import ReadContext
from core.readers.tables.workbooks.xlsx import Xlsx
from tests.support.files import reading, saved, ties_of, workbook, zipped

HOUR = datetime.timedelta(hours=1)
NUMBER_FORMATS = ["General", "0.000", "#,##0", "0.0%", '0 "[h]"', r"0\ \d", "[Red]0.0;[Blue]-0.0"]
DATE_FORMATS = ["mm-dd-yy", "yyyy-mm-dd hh:mm", "[$-407]d. mmmm yyyy", "[Magenta]d/m/yy"]
DURATION_FORMATS = ["[h]:mm", "[h]:mm:ss", "[hh]:mm", "[mm]:ss", "[s]", "[Red][h]:mm"]
texts = st.text("ab é&<'7", min_size=1, max_size=6).filter(str.strip)
numbers = st.integers(-(10**9), 10**9) | st.floats(-1e6, 1e6)
moments = st.datetimes(datetime.datetime(1950, 1, 1), datetime.datetime(2100, 1, 1))
durations = st.integers(0, 10**6).map(lambda seconds: datetime.timedelta(seconds=seconds))
formatted_cells = st.one_of(
    st.tuples(st.none() | st.booleans() | texts, st.just("General")),
    st.tuples(numbers, st.sampled_from(NUMBER_FORMATS)),
    st.tuples(moments.map(lambda moment: moment.replace(microsecond=0)), st.sampled_from(DATE_FORMATS)),
    st.tuples(durations, st.sampled_from(DURATION_FORMATS)),
)
sheets = st.lists(st.lists(formatted_cells, max_size=5), min_size=1, max_size=5)


def add_conditional_format(sheet, number, code):
    style = DifferentialStyle(numFmt=NumberFormat(number, code))
    sheet.conditional_formatting.add("A1:F9", Rule("expression", formula=["TRUE"], dxf=style))


def agrees(text, value):
    if value is None:
        return text == ""
    if isinstance(value, bool):
        return text == str(value).lower()
    if isinstance(value, str):
        return text == value.strip()
    if isinstance(value, datetime.datetime):
        return datetime.datetime.fromisoformat(text) == value
    if isinstance(value, datetime.timedelta):
        return float(text) == pytest.approx(value / HOUR)
    return float(text) == value


@given(st.lists(sheets, min_size=1, max_size=2), st.booleans(), st.sampled_from(["0.0", "d/m/yy"]))
def test_cells_are_read_as_openpyxl_reads_them(contents, from_1904, conditional_code):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    for rows in contents:
        sheet = book.create_sheet()
        add_conditional_format(sheet, 164, conditional_code)
        for number, row in enumerate(rows, 1):
            sheet.cell(number, 1, "row")
            for column, (value, code) in enumerate(row, 2):
                sheet.cell(number, column, value).number_format = code
    data = saved(book.save)
    context = ReadContext(ReadOptions(), limits.LOCAL)
    ours = Xlsx(data, context)
    theirs = openpyxl.load_workbook(io.BytesIO(data))
    assert ours.sheets == theirs.sheetnames
    for sheet in theirs:
        for found, expected in zip(ours.grid(sheet.title, context).head, sheet.values, strict=True):
            padded = found + [""] * (len(expected) - len(found))
            assert all(map(agrees, padded, expected)), (found, expected)


@pytest.mark.parametrize(
    ("own", "conditional", "expected"), [("0.000", "d/m/yy", "45000"), ("d/m/yyyy", "0.0", "2023-03-15")]
)
def test_a_conditional_format_leaves_a_cell_format_of_its_number_alone(own, conditional, expected):
    book = openpyxl.Workbook()
    book.active.append(["from", "to", "note"])
    book.active.append(["a", "b", 45000])
    book.active["C2"].number_format = own
    add_conditional_format(book.active, 164, conditional)
    assert reading(saved(book.save)).report.layout.preview["note"] == [expected]


def calls(code):
    """A workbook with shared strings, and 1.5 in a number format."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["from", "to", "weight"])
        sheet.write_row(1, 0, ["a", "b"])
        sheet.write(1, 2, 1.5, book.add_format({"num_format": code}))
    return data.getvalue()


def old_calls(code):
    book = xlwt.Workbook()
    sheet = book.add_sheet("One")
    for column, name in enumerate(["from", "to", "weight"]):
        sheet.write(0, column, name)
    sheet.write(1, 0, "a")
    sheet.write(1, 1, "b")
    sheet.write(1, 2, 1.5, xlwt.easyxf(num_format_str=code))
    return saved(book.save)


def xml_calls(moment):
    return f"""<Workbook><Styles><Style ss:ID="long"><NumberFormat ss:Format="[h]:mm"/></Style></Styles><Worksheet>
    <Row><Cell><Data>from</Data></Cell><Cell><Data>to</Data></Cell><Cell><Data>weight</Data></Cell></Row>
    <Row><Cell><Data>a</Data></Cell><Cell><Data>b</Data></Cell>
    <Cell ss:StyleID="long"><Data ss:Type="DateTime">{moment}</Data></Cell></Row></Worksheet></Workbook>"""


@pytest.mark.parametrize(
    ("write", "written", "hours"),
    [
        (calls, "[h]:mm", 36),
        (calls, "[MM]:SS", 36),
        (calls, 46, 36),
        (old_calls, "[h]:mm", 36),
        (xml_calls, "1900-01-01T12:00:00.000", 36),
        (xml_calls, "1900-02-29T00:00:00.000", 60 * 24),
        (xml_calls, "1900-03-01T00:00:00.000", 61 * 24),
    ],
)
def test_a_duration_is_a_number_of_hours(write, written, hours):
    found = reading(write(written))
    assert ties_of(found.network) == {("a", "b"): hours}
    assert "Read 1 duration in hours: 1:30 is 1.5." in found.network.notes


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


@pytest.mark.parametrize(
    ("old", "name", "target"),
    [
        ("workbook.xml", "workbook2.xml", "workbook2.xml"),
        ("xl/", "book/parts/", "book/parts/"),
        ("sharedStrings.xml", "words.xml", "../xl/words.xml"),
        ("styles.xml", "looks.xml", "/xl/looks.xml"),
        ("sheet1.xml", "Chartsheets And More.xml", "chartsheets%20and%20more.xml"),
    ],
)
def test_parts_are_found_by_their_relationships(old, name, target):
    parts = members(calls("[h]:mm"))
    renamed = {part.replace(old, name): text.replace(old, target) for part, text in parts.items()}
    assert ties_of(reading(zipped(renamed)).network) == {("a", "b"): 36}


def test_a_workbook_with_no_relationship_to_it_is_found_by_its_usual_name():
    parts = members(workbook(One=[["a", "b"]]))
    del parts["_rels/.rels"]
    assert ties_of(reading(zipped(parts)).network) == {("a", "b"): 1}


@pytest.mark.parametrize(
    ("main", "message"),
    [("word/document.xml", "other than a workbook"), ("xl/book.bin", "xlsb"), ("lost.xml", "damaged")],
)
def test_other_office_files_are_named(main, message):
    relationships = f'<Relationships><Relationship Id="a" Type="x/officeDocument" Target="{main}"/></Relationships>'
    with pytest.raises(InputError, match=message):
        reading(zipped({"_rels/.rels": relationships, "word/document.xml": "<document/>", "xl/book.bin": "\0"}))
