"""Decide a file's format by its content, and call its reader."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from ..base.errors import InputError
from .clients.client_table import recognise_roles
from .graphs.formats.dot import read_dot
from .graphs.formats.gexf import read_gexf
from .graphs.formats.gml import read_gml
from .graphs.formats.graphml import read_graphml
from .graphs.formats.json_graph import read_json_graph
from .graphs.formats.matrix_market import read_matrix_market
from .graphs.formats.networkx_edges import read_networkx_edges
from .graphs.formats.pajek import read_pajek
from .graphs.tables import read_table
from .raw import RawGraph
from .report import Holds, Job
from .sheets import client_sheet, read_workbook
from .tables.formats.archive import is_office_file, is_zip, open_zip, unpack
from .tables.formats.delimited import read_grid
from .tables.formats.long_rows import without_tails
from .tables.formats.markdown import read_markdown
from .tables.formats.parquet import read_parquet
from .tables.formats.text import SAMPLE, to_utf8
from .tables.grid import Grid
from .tables.header import Recogniser
from .tables.workbooks import xls
from .tables.workbooks.excel_xml import ExcelXml
from .tables.workbooks.html import Html
from .tables.workbooks.ods import Ods
from .tables.workbooks.sheet import Workbook
from .tables.workbooks.xlsx import Xlsx

_PROLOGUE = rb"(?:\s|<\?(?>.*?\?>)|<!--(?>.*?-->)|<!DOCTYPE[^>\[]*+(?:\[(?>.*?\]\s*+>)|>))*+"
_COMMENTS = rb"(?:\s|(?:[%#]|/\*)[^\n]*+)*+"
_C_COMMENTS = rb"(?:\s|(?:#|//)[^\n]*+|/\*(?>.*?\*/))*+"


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
    GraphFormat("DOT", _C_COMMENTS + rb'(?:strict\s++)?(?:di)?graph\b\s*+(?:"[^"]*+"|[^\s{,;]*+)\s*+\{', read_dot),
    GraphFormat("JSON", rb'\s*+(?:\{\s*+["}]|\[\s*+[\[{\]])', read_json_graph, b"", b'"source"'),
    GraphFormat(
        "networkx edge list",
        _COMMENTS + rb"""[^\n{"]++(?<=[\s,;])\{(?:\}|'[^\n]*\})[ \t]*+(?:\n|$)""",
        read_networkx_edges,
    ),
)
_UNREAD = {
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"%PDF": "a PDF document",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
}
_OTHER_TEXT = {
    rb"\s*+<(?:\?xml|!doctype|!--|html)": "XML or HTML with no graph or table in it, or it defines entities",
    rb"\s*+dl[\s,]++n[rc]?\s*+=": "in UCINET's DL format",
    rb"(?:\d++ [^\d\s][^\n]*+\n)++#\n\d": "in Trivial Graph Format",
    rb"\s*+nodedef>|\s*+\*node data": "in GDF or VNA format",
}


def read_network_file(data: bytes, job: Job, client_job: Job) -> RawGraph:
    """The ties, and any clients that the same file lists."""
    data, layers = _unpacked(data, job)
    try:
        content = _opened(data, job)
        if isinstance(content, Workbook):
            return read_workbook(content, job, client_job)
        if isinstance(content, Grid):
            return read_table(content, job, client_job)
        graph_format, text = content
        return _read_graph(graph_format, text, job)
    finally:
        if layers and job.report.format:
            job.report.format += f" (in {' in '.join(reversed(layers))})"


def read_client_file(data: bytes, job: Job, recognise: Recogniser = recognise_roles) -> Grid:
    """A table about clients, from any format that holds one. `recognise` picks it among a workbook's sheets."""
    data, _ = _unpacked(data, job)
    content = _opened(data, job)
    if isinstance(content, Workbook):
        return without_tails(client_sheet(content, job, recognise))
    if not isinstance(content, Grid):
        raise InputError(f"This is a {content[0].name} file, not a table. Use CSV, Excel or Parquet.")
    return without_tails(content)


def _opened(data: bytes, job: Job) -> Workbook | Grid | tuple[GraphFormat, bytes]:
    if is_zip(data):
        return Xlsx(data, job) if is_office_file(open_zip(data, job.limits)) else Ods(data, job)
    if data.startswith(xls.SIGNATURE):
        return xls.Xls(data, job)
    if _is_parquet(data):
        return read_parquet(data, job)
    data = to_utf8(data, job)
    for known in GRAPH_FORMATS:
        if _starts(known.start, data):
            return known, data
    if _starts(_PROLOGUE + rb"<(?:\w+:)?Workbook[\s>]", data):
        return ExcelXml(data, job)
    if _starts(rb"\s*+<[!?a-z]", data) and re.search(rb"(?i)<table[\s>]", data):
        return Html(data, job)
    for start, kind in _OTHER_TEXT.items():
        if _starts(start, data):
            raise InputError(f"The file is {kind}. Export the network as GraphML, GEXF or CSV.")
    job.report.format = "Delimited text"
    job.report.is_table = True
    grid = read_markdown(data, job)
    return read_grid(data, job) if grid is None else grid


def _read_graph(known: GraphFormat, data: bytes, job: Job) -> RawGraph:
    job.report.format = known.name
    job.report.holds = Holds.TIES
    # A count of marks refuses an oversized file in a fraction of the time that parsing it would take.
    clients = data.count(known.client_mark) if known.client_mark else 0
    ties = data.count(known.tie_mark) if known.tie_mark else 0
    job.limits.check_size(clients, ties, "The file has about")
    return known.read(data, job)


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
