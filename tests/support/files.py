"""Write a list of (source, target, weight) in every format, with other libraries' writers where they exist."""

import gzip
import html
import io
import json
import zipfile

import networkx as nx
import openpyxl
import pandas as pd
import scipy.io
import xlwt

from core import readers
from core.base.limits import LOCAL
from core.readers import intake

TIES = [
    ("Müller AG", "Bär KG", 1250.5),
    ("Müller AG", "Café", 0.25),
    ("Bär KG", "Café", 3.0),
    ("Acme", "Bär KG", 12000.0),
]


def reading(data, clients=None, limits=LOCAL, **options):
    def upload(content):
        return readers.Upload("file", content.encode() if isinstance(content, str) else content)

    return readers.read(
        upload(data), None if clients is None else upload(clients), readers.ReadOptions(**options), limits
    )


def ties_of(network):
    """{(source, target): weight}, by label."""
    ties = network.ties.tocoo()
    return dict(zip(zip(network.labels[ties.row], network.labels[ties.col], strict=True), ties.data, strict=True))


def keyed(ties):
    return {(source, target): weight for source, target, weight in ties}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    return saved(book.save)


def old_workbook(rows, merges=(), hidden=()):
    """`merges` holds (first row, last row, column), from 0."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("One")
    for number, row in enumerate(rows):
        sheet.row(number).hidden = number in hidden
        for column, value in enumerate(row):
            if value not in (None, ""):
                sheet.write(number, column, value)
    sheet.merged_ranges.extend((first, last, column, column) for first, last, column in merges)
    return saved(book.save)


def marked_up(rows, row, text, number, merges=(), span="", covered=""):
    """Rows through templates for a row, a text and a number. A merged cell gets `span` of its number of rows."""
    tops = {(first, column): span(last - first + 1) for first, last, column in merges}
    below = {(each, column) for first, last, column in merges for each in range(first + 1, last + 1)}

    def cell(value, at):
        template = text if isinstance(value, str) else number
        return covered if at in below else template.format(tops.get(at, ""), html.escape(str(value)), at[1] + 1)

    return "".join(row.format("".join(cell(v, (r, c)) for c, v in enumerate(cells))) for r, cells in enumerate(rows))


def open_document(rows=(), merges=(), body=None):
    text = '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
    number = '<table:table-cell office:value-type="float"{} office:value="{}"><text:p>…</text:p></table:table-cell>'
    span, covered = ' table:number-rows-spanned="{}"'.format, "<table:covered-table-cell/>"
    body = body or marked_up(rows, "<table:table-row>{}</table:table-row>", text, number, merges, span, covered)
    content = f'<office:document-content><table:table table:name="One">{body}</table:table></office:document-content>'
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def excel_xml(rows, merges=()):
    text, number = (
        f'<Cell{{0}} ss:Index="{{2}}"><Data ss:Type="{kind}">{{1}}</Data></Cell>' for kind in ("String", "Number")
    )
    body = marked_up(rows, "<Row>{}</Row>", text, number, merges, lambda size: f' ss:MergeDown="{size - 1}"')
    return f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="One">{body}</Worksheet></Workbook>'.encode()


def web_page(rows, merges=()):
    body = marked_up(rows, "<tr>{}\n", "<td{}><b>{}</b>", "<td{}>{}</td>", merges, " rowspan={}".format)
    return f"<html><style>td {{}}</style><body><table>{body}</table></body></html>".encode()


def merged_workbook(rows, merges=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for first, last, column in merges:
        book.active.merge_cells(start_row=first + 1, end_row=last + 1, start_column=column + 1, end_column=column + 1)
    return saved(book.save)


SHEET_WRITERS = {
    "xlsx": merged_workbook,
    "xls": old_workbook,
    "ods": open_document,
    "excel-xml": excel_xml,
    "html": web_page,
}


def saved(write):
    output = io.BytesIO()
    write(output)
    return output.getvalue()


def zipped(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return output.getvalue()


def graph(ties):
    made = nx.DiGraph()
    made.add_weighted_edges_from(ties)
    return made


def frame(ties):
    return pd.DataFrame(ties, columns=["source", "target", "weight"])


def _csv(ties, **options):
    return frame(ties).to_csv(index=False, quoting=2, **options).encode()


WRITERS = {
    "csv": _csv,
    "tsv": lambda ties: _csv(ties, sep="\t"),
    "spaces": lambda ties: _csv(ties, sep=" "),
    "gzip": lambda ties: gzip.compress(_csv(ties)),
    "zip": lambda ties: zipped({"folder/ties.csv": _csv(ties), "__MACOSX/._ties.csv": b"\0"}),
    "matrix": lambda ties: nx.to_pandas_adjacency(graph(ties)).to_csv(quoting=2).encode(),
    "xlsx": lambda ties: workbook(Sheet1=[("From", "To", "Weight"), *ties]),
    **{
        name: lambda ties, write=write: write([("From", "To", "Weight"), *ties])
        for name, write in SHEET_WRITERS.items()
        if name != "xlsx"
    },
    "parquet": lambda ties: saved(frame(ties).to_parquet),
    "graphml": lambda ties: saved(lambda file: nx.write_graphml(graph(ties), file)),
    "gexf": lambda ties: saved(lambda file: nx.write_gexf(graph(ties), file)),
    "gml": lambda ties: saved(lambda file: nx.write_gml(graph(ties), file)),
    "node-link": lambda ties: json.dumps(nx.node_link_data(graph(ties), edges="links")).encode(),
    "adjacency": lambda ties: json.dumps(nx.adjacency_data(graph(ties))).encode(),
    "cytoscape": lambda ties: json.dumps(nx.cytoscape_data(graph(ties))).encode(),
}
# These cannot hold every name, so they are given clients numbered from 1 in order of first mention.
NUMBERED_WRITERS = {
    "dot": lambda ties: b"digraph {\n%s}" % "".join('{} -> {} [weight="{}"]\n'.format(*tie) for tie in ties).encode(),
    "pajek": lambda ties: saved(lambda file: nx.write_pajek(graph(ties), file)),
    "networkx": lambda ties: saved(lambda file: nx.write_edgelist(graph(ties), file)),
    "matrix-market": lambda ties: saved(
        lambda file: scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph(ties)), precision=17)
    ),
}


def numbered(ties):
    number = {name: str(position) for position, name in enumerate(graph(ties), 1)}
    return [(number[source], number[target], weight) for source, target, weight in ties]


def samples():
    """One small valid file of each format."""
    named = {name: write(TIES) for name, write in WRITERS.items()}
    return named | {name: write(numbered(TIES)) for name, write in NUMBERED_WRITERS.items()}


def identified(upload: readers.Upload) -> intake.IdentifiedFile:
    """Return what the intake takes a file for."""
    return intake.identify(intake.parse(upload, LOCAL), LOCAL)
