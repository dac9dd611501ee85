"""Tables in web pages, as a browser lays them out and as Excel saves them."""

import pytest

from core.base import limits
from core.readers import ReadOptions
from core.readers.context import ReadContext
from core.readers.tables.workbooks.html import Html
from tests.support.files import reading, ties_of

HEADER = "<tr><th>from<th>to<th>weight"


def rows_of(table):
    context = ReadContext(ReadOptions(), limits.LOCAL)
    grid = Html(f"<table>{table}</table>".encode(), context).grid("Table 1", context)
    return [" ".join(row).rstrip() for row in zip(*(column.to_pylist() for column in grid.columns), strict=True)]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("<tr><td rowspan=0>a<td>b<tr><td>c<tr><td>d", ["a b", "a c", "a d"]),
        ("<tbody><tr><td rowspan=0>a<td>b<tr><td>c<tbody><tr><td>d<td>e", ["a b", "a c", "d e"]),
        ("<thead><tr><th rowspan=3>a<th>b</thead><tr><td>c<td>d", ["a b", "c d"]),
        ("<tr><td rowspan=2>a<td>b<tfoot><tr><td><td>d", ["a b", " d"]),
        ("<tr><td rowspan=1001>a<td>b" + "<tr><td>b" * 1000, ["a b"] * 1001),
        ("<tr><td data-colspan=2 data-rowspan=2>a<td>b<tr><td>c<td>d", ["a b", "c d"]),
        ("<tr><td title='colspan=2'>a<td>b<tr><td COLSPAN = '2' colspan=1>c<td>d", ["a b", "c  d"]),
        ("<tr><td colspan=0 rowspan=-1>a<td>b</tr><td>c<td>d", ["a b", "c d"]),
    ],
)
def test_cells_stand_where_a_browser_puts_them(table, expected):
    assert rows_of(table) == expected


@pytest.mark.parametrize(
    ("stored", "shown", "expected"),
    [
        ("1234.5678", "1,235", "1234.5678"),
        ("-0.126", "(13%)", "-0.126"),
        ("0.004", "0.00", "0.004"),
        ("1234", "1.2k", "1234"),
        ("123456789012", "1.23E+11", "123456789012"),
        ("98765", "####", "98765"),
        ("45000", "15/03/2023", "15/03/2023"),
        ("45000", "20230315", "20230315"),
        ("7", "007", "007"),
        ("1234", "C-1234", "C-1234"),
        ("many", "3", "3"),
    ],
)
def test_excels_stored_number_replaces_a_rounded_one(stored, shown, expected):
    assert rows_of(f'<tr><td x:num="{stored}">{shown}') == [expected]


@pytest.mark.parametrize("decimal", [None, "comma"])
def test_stored_numbers_mix_with_a_decimal_comma_and_keep_their_currency(decimal):
    page = """<table><tr><th>Customer<th>Seats<th>Price
    <tr><td>a<td x:num="1.125">1,13<td x:num="1.375">1,38 €
    <tr><td>b<td x:num>2,5<td x:num>12,50 €</table>"""
    network = reading("from,to\na,b\n", page, decimal=decimal).network
    assert network.clients["usage"].tolist() == [1.125, 2.5]
    assert network.clients["price"].tolist() == [1.375, 12.5]
    assert network.currency == "€"


@pytest.mark.parametrize(
    ("meta", "encoding", "name"),
    [
        ('<meta charset="iso-8859-2">', "iso8859-2", "Śląsk"),
        ('<META http-equiv=Content-Type content="text/html; charset=windows-1257">', "cp1257", "Rīga"),
        ("<!-- <meta charset=koi8-r> --><meta charset=iso-8859-1>", "cp1252", "Cœur"),
        ("<meta charset=x-mac-cyrillic>", "mac-cyrillic", "Я"),
        ("<meta charset=shift_jis>", "cp932", "①"),
        ("<meta charset=windows-1252>", "utf-8", "Müller"),
        ("<meta charset=utf-8>", "cp1252", "Müller"),
        ("<meta charset=hex>", "cp1252", "Müller"),
        ("<meta charset=unheard-of>", "cp1252", "Müller"),
    ],
)
def test_a_declared_charset_is_used_unless_it_cannot_be_right(meta, encoding, name):
    page = f"<html>{meta}<table>{HEADER}<tr><td>{name}<td>b<td>2</table>"
    assert ties_of(reading(page.encode(encoding)).network) == {(name, "b"): 2}


@pytest.mark.parametrize(
    "start",
    [
        "<tr hidden>",
        "<tr style='color:red; DISPLAY : none !important'>",
        '<tr style="visibility:collapse">',
        "<tbody hidden><tr>",
    ],
)
def test_a_hidden_row_gets_a_warning_or_is_left_out(start):
    shown = "<tbody><tr data-hidden class='hidden' style='mso-display:none'><td>a<td>b<td>1"
    page = f"<table>{HEADER}{start}<td>b<td>c<td>1{shown}</table>"
    assert reading(page).report.warnings[0].startswith("Read 1 hidden row")
    assert ties_of(reading(page, skip_hidden=True).network) == {("a", "b"): 1}


@pytest.mark.parametrize("start", ["<table hidden>", "<table><tr hidden><td><table>"])
def test_the_rows_of_a_hidden_table_are_hidden(start):
    assert reading(f"{start}{HEADER}<tr><td>a<td>b<td>1").report.warnings[0].startswith("Read 2 hidden rows")
