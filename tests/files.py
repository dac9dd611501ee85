"""Write a list of (source, target, weight) in every format, with other libraries' writers where they exist."""

import gzip
import io
import json
import zipfile

import networkx as nx
import openpyxl
import pandas as pd
import scipy.io

from core import readers

TIES = [
    ("Müller AG", "Bär KG", 1250.5),
    ("Müller AG", "Café", 0.25),
    ("Bär KG", "Café", 3.0),
    ("Acme", "Bär KG", 12000.0),
]


def reading(data, clients=None, limits=readers.reading.LOCAL, **options):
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
