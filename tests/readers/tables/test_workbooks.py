"""Every kind of workbook, with the things that only workbooks have."""

import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError
from core.base import limits
from tests.support.files import SHEET_WRITERS, old_workbook, open_document, reading, ties_of, workbook

TIES = "source,target\nElm,Oak\n"
sales = st.lists(st.tuples(st.integers(1, 99), st.integers(1, 9999).map(lambda n: n / 8)), min_size=1, max_size=3)


@given(st.lists(sales, min_size=2, max_size=4), st.sampled_from(list(SHEET_WRITERS)), st.data())
def test_a_book_with_merged_cells_and_two_header_rows_reads_back(book, kind, data):
    two_rows, title, shared_seats = (data.draw(st.booleans()) for _ in range(3))
    rows = [["Billing run"], []] * title
    rows += [["Customer", "Price", "", "Seats"], ["", "List", "Net", ""]] * two_rows
    rows += [["Customer", "List Price", "Net Price", "Seats"]] * (not two_rows)
    merges, expected = [(len(rows) - 2, len(rows) - 1, column) for column in (0, 3)] * two_rows, {}
    for firm, lines in zip(("Elm", "Oak", "Yew", "Ash"), book, strict=False):
        merges += [
            (len(rows), len(rows) + len(lines) - 1, column) for column in (0, 3)[: 1 + shared_seats] if lines[1:]
        ]
        for number, (seats, price) in enumerate(lines):
            rows.append([firm * (not number), 2000, price + 1e-4, "" if number and shared_seats else seats])
        counted = lines[:1] if shared_seats else lines
        expected[firm] = sum(s for s, _ in counted), sum(s * (p + 1e-4) for s, p in counted)
    clients = reading(TIES, SHEET_WRITERS[kind](rows, merges)).network.clients
    assert list(clients.index) == list(expected)
    for firm, (seats, spend) in expected.items():
        assert (clients["usage"][firm], clients["usage"][firm] * clients["price"][firm]) == pytest.approx(
            (seats, spend)
        )


@pytest.mark.parametrize("kind", SHEET_WRITERS)
def test_a_merged_dependant_stands_for_each_of_its_rows(kind):
    rows = [["Client", "Depends On"], ["shop", "cloud"], ["", "bank"], ["clinic", "cloud"]]
    found = ties_of(reading(SHEET_WRITERS[kind](rows, [(1, 2, 0)])).network)
    assert set(found) == {("cloud", "shop"), ("bank", "shop"), ("cloud", "clinic")}


def test_a_stored_number_is_neither_ambiguous_nor_changed_as_an_id():
    rows = [["from", "to", "weight"], [1.101, 1.1, 1.234], [1.1, "x", "2,5"]]
    assert ties_of(reading(workbook(One=rows)).network) == {("1.101", "1.1"): 1.234, ("1.1", "x"): 2.5}


def test_hidden_rows_of_an_old_workbook():
    data = old_workbook([["from", "to"], ["a", "b"], ["b", "c"]], hidden=[2])
    assert "1 hidden row" in reading(data).report.warnings[0]
    assert reading(data, skip_hidden=True).network.tie_count == 1


def row(*cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'


def cell(content="", times=1):
    return f'<table:table-cell table:number-columns-repeated="{times}">{content}</table:table-cell>'


def test_open_document_repeats_spans_and_comments():
    name = "<office:annotation><text:p>check</text:p></office:annotation>"
    name += "<text:p>A<text:s/><text:span>&amp;</text:span> B</text:p>"
    body = row(cell(name), cell("<text:p>c</text:p>"), cell(times=16000), times=3) + row(cell(times=16000), times=10**6)
    assert ties_of(reading(open_document(body=body)).network) == {("A & B", "c"): 3}


@pytest.mark.parametrize(
    ("attributes", "content", "expected"),
    [
        ("", "<draw:custom-shape><text:p>see me</text:p></draw:custom-shape><text:p>a</text:p>", "a"),
        ("", "<text:p>a</text:p><draw:g><draw:rect><text:p>x</text:p></draw:rect></draw:g>", "a"),
        ("", "<text:p>a<draw:line><text:p>x</text:p></draw:line>b</text:p>", "ab"),
        ("", '<text:p>a<text:s text:c="3"/>b</text:p>', "a   b"),
        ("", "<text:h>a</text:h>", "a"),
        ('office:string-value="a"', "<text:p>Firm: a</text:p>", "a"),
        ('office:string-value="a"', "", "a"),
        ('office:string-value=""', "<text:p>a</text:p>", "a"),
    ],
)
def test_the_text_of_an_open_document_cell(attributes, content, expected):
    first = f'<table:table-cell office:value-type="string" {attributes}>{content}</table:table-cell>'
    body = row(first, cell("<text:p>z</text:p>"))
    assert ties_of(reading(open_document(body=body)).network) == {(expected, "z"): 1}


def test_a_web_page_with_a_layout_table_around_the_data():
    inner = '<table><tr><th>from<th>to<tr><td title="a>b">="007"<td>R&amp;D<!-- <td>x -->\n Labs</table>'
    assert ties_of(reading(f"<table><tr><td>Report<tr><td>{inner}</table>").network) == {("007", "R&D Labs"): 1}


def looping_container():
    """An xls whose workbook is said to be a small stream, in a chain of sectors that leads back to itself."""
    data = bytearray(old_workbook([["a", "b"]]))
    entry = data.index("Workbook".encode("utf-16-le"))
    struct.pack_into("<ii", data, entry + 116, 0, 100)
    return bytes(data)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: open_document(body=row(cell("<text:p>a</text:p>", 2), times=10**9)), "limit of 500,000"),
        (lambda: open_document(body=row(cell("<text:p>a</text:p>", 10**9))), "wider than the limit"),
        (lambda: open_document(body=row(cell("<text:p>a</text:p>", 200), times=10**5)), "past the limit"),
        (lambda: open_document(body=row(cell('<text:s text:c="9999999999"/>'))), "spaces, past the limit"),
        (lambda: open_document(body='<text:s text:c="99999"/>' * 400), "text is too long"),
        (lambda: open_document(body="<a>" * 200 + "</a>" * 200), "nested"),
        (lambda: "<table><tr><td>" * 200, "nested"),
        (lambda: "<table><tr>" + "<td colspan=999 rowspan=999>x" * 200, "wider than the limit"),
        (lambda: "<table><tr><td>a<td>b</table>" * 2000, "1,000 tables"),
        (lambda: '<Workbook><Worksheet><Row><Cell ss:Index="99999999"><Data>a</Data>', "wider than the limit"),
        (lambda: old_workbook([[None] * 255 + [1]] * 20_000), "wider than the limit"),
        (looping_container, "damaged"),
        (lambda: "digraph {" + "{" * 200, "nested"),
        (lambda: "digraph { {ALL} -> {ALL} }".replace("ALL", " ".join(map(str, range(2000)))), "4,000,000 ties"),
    ],
)
def test_a_small_file_that_would_be_huge_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        reading(make(), limits=limits.HOSTED)
