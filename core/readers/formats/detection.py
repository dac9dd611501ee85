"""Decide a file's format by its content, and call its reader."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from ...errors import InputError
from ..book.client_table import read_client_table
from ..cells.grid import Grid
from ..raw import RawClients, RawGraph
from ..report import Job
from ..ties.tables import read_table
from .archive import is_zip, unpack
from .graphs.gexf import read_gexf
from .graphs.gml import read_gml
from .graphs.graphml import read_graphml
from .graphs.json_graph import read_json_graph
from .graphs.matrix_market import read_matrix_market
from .graphs.networkx_edges import read_networkx_edges
from .graphs.pajek import read_pajek
from .tables.delimited import read_grid
from .tables.markdown import read_markdown
from .tables.parquet import read_parquet
from .tables.sheets import read_client_workbook, read_workbook
from .text import SAMPLE, to_utf8

_PROLOGUE = rb"(?:\s|<\?(?>.*?\?>)|<!--(?>.*?-->)|<!DOCTYPE[^>\[]*+(?:\[(?>.*?\]\s*+>)|>))*+"
_COMMENTS = rb"(?:\s|(?:[%#]|/\*)[^\n]*+)*+"


@dataclass(frozen=True)
class GraphFormat:
    """`start` matches how its files begin. It writes `client_mark` for each client and `tie_mark` for each tie."""

    name: str
    start: bytes
    read: Callable[[bytes, Job], RawGraph]
    client_mark: bytes = b""
    tie_mark: bytes = b""


# The first that matches is used.
GRAPH_FORMATS = (
    GraphFormat("GraphML", _PROLOGUE + rb"<(?:\w+:)?graphml[\s>/]", read_graphml, b"<node ", b"<edge "),
    GraphFormat("GEXF", _PROLOGUE + rb"<(?:\w+:)?gexf[\s>/]", read_gexf, b"<node ", b"<edge "),
    GraphFormat("Matrix Market", rb"\s*+%%?MatrixMarket\s", read_matrix_market),
    GraphFormat("Pajek", _COMMENTS + rb"\*(?:vertices|network|description)\b", read_pajek),
    GraphFormat(
        "GML",
        _COMMENTS + rb'(?:(?!graph\b)\w++\s++(?:"[^"]*+"|[^\s\[]++)' + _COMMENTS + rb")*+graph\s*+\[",
        read_gml,
        b"node [",
        b"edge [",
    ),
    GraphFormat("JSON", rb'\s*+(?:\{\s*+["}]|\[\s*+[\[{\]])', read_json_graph, b"", b'"source"'),
    GraphFormat(
        "networkx edge list",
        _COMMENTS + rb"""[^\n{"]++(?<=[\s,;])\{(?:\}|'[^\n]*\})[ \t]*+(?:\n|$)""",
        read_networkx_edges,
    ),
)
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected Office file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"%PDF": "a PDF document",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
}
_OTHER_TEXT = {
    rb"\s*+<(?:\?xml|!doctype|!--|html)": "XML or HTML that is neither GraphML nor GEXF, or it defines entities",
    rb"\s*+(?:strict\s++)?(?:di)?graph\s++(?:\S++\s*+)?\{": "in Graphviz's DOT format",
    rb"\s*+dl[\s,]++n[rc]?\s*+=": "in UCINET's DL format",
    rb"(?:\d++ [^\d\s][^\n]*+\n)++#\n\d": "in Trivial Graph Format",
    rb"\s*+nodedef>|\s*+\*node data": "in GDF or VNA format",
}


def read_network_file(data: bytes, job: Job, client_job: Job) -> RawGraph:
    """The ties, and any clients that the same file lists."""
    data, layers = _unpacked(data, job)
    try:
        if is_zip(data):
            return read_workbook(data, job, client_job)
        if _is_parquet(data):
            return read_table(read_parquet(data, job), job)
        data = to_utf8(data, job)
        return _read_text(data, job)
    finally:
        job.report.format += f" (in {' in '.join(reversed(layers))})" if layers and job.report.format else ""


def read_client_file(data: bytes, job: Job) -> RawClients:
    """A client table in any format that holds a table."""
    data, _ = _unpacked(data, job)
    if is_zip(data):
        return read_client_workbook(data, job)
    if _is_parquet(data):
        return read_client_table(read_parquet(data, job), job)
    data = to_utf8(data, job)
    for known in GRAPH_FORMATS:
        if _starts(known.start, data):
            raise InputError(
                f"This is a {known.name} file, not a table. Use CSV, xlsx or Parquet with one row a client."
            )
    return read_client_table(_text_grid(data, job), job)


def _read_text(data: bytes, job: Job) -> RawGraph:
    for known in GRAPH_FORMATS:
        if _starts(known.start, data):
            job.report.format = known.name
            # A count of marks refuses an oversized file in a fraction of the time that parsing it would take.
            clients, ties = (data.count(mark) if mark else 0 for mark in (known.client_mark, known.tie_mark))
            job.limits.check_size(clients, ties, "The file has about")
            return known.read(data, job)
    for start, kind in _OTHER_TEXT.items():
        if _starts(start, data):
            raise InputError(f"The file is {kind}. Export the network as GraphML, GEXF or CSV.")
    return read_table(_text_grid(data, job), job)


def _text_grid(data: bytes, job: Job) -> Grid:
    job.report.format, job.report.is_table = "Delimited text", True
    grid = read_markdown(data, job)
    return read_grid(data, job) if grid is None else grid


def _unpacked(data: bytes, job: Job) -> tuple[bytes, list[str]]:
    data, layers = unpack(data, job.limits)
    if not data:
        raise InputError("The file is empty. Choose one with a row for each tie or client.")
    for start, kind in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"The file is {kind}, which Spillover does not read. Save its table as .xlsx or CSV.")
    return data, layers


def _starts(pattern: bytes, data: bytes) -> bool:
    return bool(re.match(pattern, data[: 4 * SAMPLE], re.IGNORECASE | re.DOTALL))


def _is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and b"\0" in data
