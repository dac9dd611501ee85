"""Parse a file once: decide its format by its content, and cut it into a grid, sheets or a graph."""

import os
import re
import threading
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from ..base import progress
from ..base.arrays import digest
from ..base.errors import InputError
from ..base.hints import HintedMessage, without_options
from ..base.limits import MEGABYTE, Limits
from .graphs.formats.dot import read_dot
from .graphs.formats.gexf import read_gexf
from .graphs.formats.gml import read_gml
from .graphs.formats.graphml import read_graphml
from .graphs.formats.json_graph import read_json_graph
from .graphs.formats.matrix_market import read_matrix_market
from .graphs.formats.networkx_edges import read_networkx_edges
from .graphs.formats.pajek import read_pajek
from .options import ReadOptions
from .raw import RawGraph
from .report import Job, Part, Report
from .tables.formats.archive import is_office_file, is_zip, open_zip, unpack
from .tables.formats.delimited import read_grid
from .tables.formats.markdown import read_markdown
from .tables.formats.parquet import read_parquet
from .tables.formats.text import SAMPLE, to_utf8
from .tables.grid import Grid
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


NO_MEMORY = "There is not enough memory to read the file. Use a smaller part of the network, or save it as CSV."
_DEFAULTS = ReadOptions()
_CUTTING_OPTIONS = ("separator", "encoding", "skip_hidden")
# Of an edge's attributes, a graph file's parser keeps only its ends and what could be its weight.
_GRAPH_OPTIONS = ("source", "target", "weight")


@dataclass(frozen=True, eq=False)
class Upload:
    """A file in memory."""

    name: str
    data: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        return digest(self.name, self.data)


class ParsedWorkbook:
    """A workbook whose sheets are parsed when first asked for, and once only. Threads may share it."""

    def __init__(self, workbook: Workbook, job: Job) -> None:
        self.sheets = workbook.sheets
        self.visible = workbook.visible
        self._workbook = workbook
        self._job = job
        self._lock = threading.Lock()
        self._parsed: dict[str, tuple[Grid, Report]] = {}
        self._refusals: dict[str, str] = {}

    def sheet(self, name: str) -> tuple[Grid, Report]:
        """Return a sheet's cells, and the notes on reading them."""
        with self._lock:
            if name in self._refusals:
                raise InputError(self._refusals[name])
            if name not in self._parsed:
                aside = replace(self._job, report=Report())
                try:
                    self._parsed[name] = self._workbook.grid(name, aside), aside.report
                except InputError as error:
                    progress.check_time()
                    self._refusals[name] = str(error)
                    raise
            return self._parsed[name]


Content = Grid | ParsedWorkbook | RawGraph


@dataclass(frozen=True, eq=False)
class ParsedFile:
    """A file that was unpacked, decoded and parsed under these `options` and `limits`.

    If that failed, it has no `content`, and `refusal` says why. A table that was stacked from several files lists
    them as `stacked`.
    """

    upload: Upload
    options: ReadOptions = field(repr=False)
    limits: Limits = field(repr=False)
    report: Report = field(repr=False)
    content: Content | None = field(default=None, repr=False)
    refusal: str = ""
    stacked: tuple["ParsedFile", ...] = ()

    @property
    def name(self) -> str:
        return self.upload.name

    @property
    def digest(self) -> str:
        return self.upload.digest

    @property
    def is_graph(self) -> bool:
        return self.report.part is Part.TIES

    def suits(self, job: Job) -> bool:
        """Return whether parsing it again for this reading would give the same."""
        relevant = _CUTTING_OPTIONS + _GRAPH_OPTIONS if self.is_graph else _CUTTING_OPTIONS
        is_cut_alike = all(getattr(self.options, name) == getattr(job.options, name) for name in relevant)
        return is_cut_alike and self.limits == job.limits

    def open(self, job: Job) -> Content:
        """Return its content, and tell the reader how it was parsed. Raises the refusal, if there was one."""
        for name, value in vars(self.report).items():
            if value and name != "notes":
                setattr(job.report, name, copy(value))
        for text, kind in self.report.notes.items():
            job.note(
                HintedMessage(text.replace("(--encoding)", f"({job.flag('encoding')})"), without_options(text)), kind
            )
        if self.content is None:
            raise InputError(self.refusal)
        return self.content


def load(path: str | os.PathLike[str], limits: Limits) -> Upload:
    """Return a file from disk. One that is past the limit is refused unread."""
    path = Path(path)
    try:
        _check_size(path.stat().st_size, limits)
        return Upload(file_name(path), path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from error


def file_name(path: str | os.PathLike[str]) -> str:
    """Return the last part of a path, as valid text."""
    return Path(path).name.encode(errors="replace").decode()


def parse(upload: Upload, limits: Limits, options: ReadOptions = _DEFAULTS) -> ParsedFile:
    """Unpack, decode and parse a file. A refusal is kept in the result, and raised when a reader opens it."""
    job = Job(options, limits)
    content = None
    refusal = ""
    layers: list[str] = []
    try:
        _check_size(len(upload.data), limits)
        data, layers = _unpacked(upload.data, job)
        content = _content(data, job)
    except InputError as error:
        progress.check_time()  # running out of time is no fault of the file, so it is not kept
        refusal = str(error)
    except MemoryError:
        refusal = NO_MEMORY
    job.report.packing = " in ".join(reversed(layers))
    return ParsedFile(upload, options, limits, job.report, content, refusal)


def _check_size(size: int, limits: Limits) -> None:
    limits.check("upload_mb", size, f"The file is {size / MEGABYTE:,.0f} MB")


def _content(data: bytes, job: Job) -> Content:
    content = _opened(data, job)
    if not isinstance(content, Workbook):
        return content
    job.report.is_table = True
    job.report.format = content.kind
    job.report.sheets = content.sheets
    return ParsedWorkbook(content, job)


def _opened(data: bytes, job: Job) -> Workbook | Grid | RawGraph:
    if is_zip(data):
        return Xlsx(data, job) if is_office_file(open_zip(data, job.limits)) else Ods(data, job)
    if data.startswith(xls.SIGNATURE):
        return xls.Xls(data, job)
    if _is_parquet(data):
        return read_parquet(data, job)
    data = to_utf8(data, job)
    for known in GRAPH_FORMATS:
        if _starts(known.start, data):
            return _read_graph(known, data, job)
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
    job.report.part = Part.TIES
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
