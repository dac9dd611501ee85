"""The parsing of a file, once: its format is decided by its content, and it becomes a grid, sheets or a graph."""

import os
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ..base import progress
from ..base.arrays import digest
from ..base.errors import InputError
from ..base.hints import with_option
from ..base.limits import MEGABYTE, Limits
from .context import ReadContext
from .options import SEPARATORS, ReadOptions
from .raw import RawGraph
from .report import FileFormat, ReadError, Report
from .tables.formats.archive import XLS_SIGNATURE, is_office_file, is_zip, open_zip, unpack
from .tables.formats.delimited import find_separator, read_grid
from .tables.formats.markdown import find_markdown, read_markdown
from .tables.formats.text import SAMPLE, DecodedText, to_utf8
from .tables.grid import Grid

if TYPE_CHECKING:
    from .tables.workbooks.sheet import Workbook

_PROLOGUE = rb"(?:\s|<\?(?>.*?\?>)|<!--(?>.*?-->)|<!DOCTYPE[^>\[]*+(?:\[(?>.*?\]\s*+>)|>))*+"
_COMMENTS = rb"(?:\s|(?:[%#]|/\*)[^\n]*+)*+"
_MERMAID_TOP = rb"(?:\s|```mermaid|%%[^\n]*+|---\n(?>.*?\n---))*+"
_C_COMMENTS = rb"(?:\s|(?:#|//)[^\n]*+|/\*(?>.*?\*/))*+"


@dataclass(frozen=True)
class GraphFormat:
    """A format of graph files, which `read_<module>` in that module of `graphs.formats` reads.

    `start` matches how its files begin. It writes `client_mark` for each client and `tie_mark` for each tie.
    """

    name: str
    start: bytes
    module: str
    client_mark: bytes = b""
    tie_mark: bytes = b""


# The first that matches is used.
GRAPH_FORMATS = (
    GraphFormat("GraphML", _PROLOGUE + rb"<(?:\w+:)?graphml[\s>/]", "graphml", b"<node ", b"<edge "),
    GraphFormat("GEXF", _PROLOGUE + rb"<(?:\w+:)?gexf[\s>/]", "gexf", b"<node ", b"<edge "),
    GraphFormat("Matrix Market", rb"\s*+%%?MatrixMarket\s", "matrix_market"),
    GraphFormat("Pajek", _COMMENTS + rb"\*(?:vertices|network|description)\b", "pajek"),
    GraphFormat(
        "GML",
        _COMMENTS + rb'(?:(?!graph\b)\w++\s++(?:"[^"]*+"|[^\s\[]++)' + _COMMENTS + rb")*+graph\s*+\[",
        "gml",
        b"node [",
        b"edge [",
    ),
    GraphFormat("DOT", _C_COMMENTS + rb'(?:strict\s++)?(?:di)?graph\b\s*+(?:"[^"]*+"|[^\s{,;]*+)\s*+\{', "dot"),
    GraphFormat("Mermaid", _MERMAID_TOP + rb"(?:graph|flowchart)[ \t]++(?:TD|TB|BT|LR|RL)[ \t]*+[;\n]", "mermaid"),
    GraphFormat("JSON", rb'\s*+(?:\{\s*+["}]|\[\s*+[\[{\]])', "json_graph", b"", b'"source"'),
    GraphFormat(
        "networkx edge list",
        _COMMENTS + rb"""[^\n{"]++(?<=[\s,;])\{(?:\}|'[^\n]*\})[ \t]*+(?:\n|$)""",
        "networkx_edges",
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
    rb"\s*+<[\w:.-]++(?:\s++[\w:.-]++=[^<>]*+>|>[ \t]*+\n)\s*+<[\w!]": "XML with no graph or table in it",
    rb"\s*+dl[\s,]++n[rc]?\s*+=": "in UCINET's DL format",
    rb"(?:\d++ [^\d\s][^\n]*+\n)++#\n\d": "in Trivial Graph Format",
    rb"\s*+nodedef>|\s*+\*node data": "in GDF or VNA format",
}


NO_MEMORY = "There is not enough memory to read the file. Use a smaller part of the network, or save it as CSV."
_DEFAULTS = ReadOptions()
_PARSING_OPTIONS = ("separator", "encoding", "skip_hidden")
# Of an edge's attributes, a graph file's parser keeps only its ends and what could be its weight.
_GRAPH_OPTIONS = ("source", "target", "weight")


@dataclass(frozen=True, eq=False)
class Upload:
    """A file in memory."""

    name: str
    data: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        """A hash of the file's name and bytes."""
        return digest(self.name, self.data)


class ParsedWorkbook:
    """A workbook whose sheets are parsed when first asked for, and once only. Threads may share it."""

    def __init__(self, workbook: "Workbook", file: FileFormat, context: ReadContext) -> None:
        self.file = replace(file, sheets=workbook.sheets)
        self.sheets = workbook.sheets
        self.visible = workbook.visible
        self._workbook = workbook
        self._context = context
        self._lock = threading.Lock()
        self._parsed: dict[str, tuple[Grid, Report]] = {}
        self._refusals: dict[str, str] = {}

    def sheet(self, name: str) -> tuple[Grid, Report]:
        """Return a sheet's cells, and the notes on reading them."""
        with self._lock:
            if name in self._refusals:
                raise InputError(self._refusals[name])
            if name not in self._parsed:
                aside = self._context.aside()
                try:
                    grid = replace(self._workbook.grid(name, aside), file=replace(self.file, sheet=name))
                    self._parsed[name] = grid, aside.report()
                except InputError as error:
                    progress.check_time()
                    self._refusals[name] = str(error)
                    raise
            return self._parsed[name]


Content = Grid | ParsedWorkbook | RawGraph


@dataclass(frozen=True)
class _Detected:
    """A file's format, and the call that parses it."""

    file: FileFormat
    parse: Callable[[], "Grid | Workbook | RawGraph"]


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
    encoding_doubt: str = ""
    stacked: tuple["ParsedFile", ...] = ()

    @property
    def name(self) -> str:
        """The file's name."""
        return self.upload.name

    @property
    def digest(self) -> str:
        """A hash of the file's name and bytes."""
        return self.upload.digest

    @property
    def is_graph(self) -> bool:
        """Whether its format is one of graphs, and not of tables."""
        return bool(self.report.file.name) and not self.report.file.is_table

    def suits(self, context: ReadContext) -> bool:
        """Return whether parsing it again for this reading would give the same."""
        relevant = _PARSING_OPTIONS + _GRAPH_OPTIONS if self.is_graph else _PARSING_OPTIONS
        has_same_options = all(getattr(self.options, name) == getattr(context.options, name) for name in relevant)
        return has_same_options and self.limits == context.limits

    def open(self, context: ReadContext) -> Content:
        """Return its content, and give the reader the notes on parsing it. Raises the refusal, if there was one."""
        if self.encoding_doubt:
            context.note(
                with_option(f"{self.encoding_doubt} If that looks wrong, choose the encoding", context.flag("encoding"))
            )
        context.adopt(self.report)
        if self.content is None:
            with context.knowing(self.report):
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
    context = ReadContext(options, limits)
    file = FileFormat()
    text = DecodedText(b"", "")
    try:
        _check_size(len(upload.data), limits)
        data, layers = _unpacked(upload.data, context)
        detected = _detect_binary(data, context)
        if detected is None:
            text = to_utf8(data, context)
            detected = _detect_text(text.data, context)
        file = replace(detected.file, packing=" in ".join(reversed(layers)), encoding=text.encoding)
        content = _with_format(detected.parse(), file, context)
    except (InputError, MemoryError) as error:
        progress.check_time()  # running out of time is no fault of the file, so it is not kept
        refusal = ReadError.of(error if isinstance(error, InputError) else InputError(NO_MEMORY))
        report = context.report(replace(refusal.report, file=replace(file, encoding=text.encoding)))
        return ParsedFile(upload, options, limits, report, None, str(refusal), text.doubt)
    return ParsedFile(upload, options, limits, context.report(Report(content.file)), content, "", text.doubt)


def _check_size(size: int, limits: Limits) -> None:
    limits.check("upload_mb", size, f"The file is {size / MEGABYTE:,.0f} MB")


def _with_format(content: "Grid | Workbook | RawGraph", file: FileFormat, context: ReadContext) -> Content:
    if isinstance(content, Grid | RawGraph):
        return replace(
            content, file=replace(file, name=content.file.name or file.name, is_table=isinstance(content, Grid))
        )
    return ParsedWorkbook(content, file, context)


def _detect_binary(data: bytes, context: ReadContext) -> _Detected | None:
    """Return the format of a file that is not text, and its parser."""
    if is_zip(data) and is_office_file(open_zip(data, context.limits)):
        return _table_format("Excel workbook", "workbooks.xlsx", "Xlsx", data, context)
    if is_zip(data):
        return _table_format("OpenDocument spreadsheet", "workbooks.ods", "Ods", data, context)
    if data.startswith(XLS_SIGNATURE):
        return _table_format("Excel 97 workbook", "workbooks.xls", "Xls", data, context)
    if data.startswith(b"PAR1") and b"\0" in data:
        return _table_format("Parquet", "formats.parquet", "read_parquet", data, context)
    return None


def _detect_text(data: bytes, context: ReadContext) -> _Detected:
    """Return the format of UTF-8 text, and its parser."""
    for graph_format in GRAPH_FORMATS:
        if _starts(graph_format.start, data):
            return _Detected(FileFormat(graph_format.name), partial(_read_graph, graph_format, data, context))
    if _starts(_PROLOGUE + rb"<(?:\w+:)?Workbook[\s>]", data):
        return _table_format("Excel 2003 XML", "workbooks.excel_xml", "ExcelXml", data, context)
    if _starts(rb"\s*+<[!?a-z]", data) and re.search(rb"(?i)<table[\s>]", data):
        return _table_format("HTML table", "workbooks.html", "Html", data, context)
    for pattern, kind in _OTHER_TEXT.items():
        if _starts(pattern, data):
            raise InputError(f"The file is {kind}. Export the network as GraphML, GEXF or CSV.")
    if not context.options.separator and (start := find_markdown(data)) is not None:
        return _Detected(FileFormat("Markdown table", is_table=True), partial(read_markdown, data, context, start))
    separator, start = find_separator(data, context)
    name = {mark: name for name, mark in SEPARATORS.items()}.get(separator, separator)
    file = FileFormat("Delimited text", is_table=True, separator=name)
    return _Detected(file, partial(read_grid, data, context, separator, start))


def _table_format(name: str, module: str, parser: str, data: bytes, context: ReadContext) -> _Detected:
    """Return a format whose parser is in a module of `tables`. It is imported only for a file that needs it."""
    read = getattr(import_module(f".tables.{module}", __package__), parser)
    return _Detected(FileFormat(name, is_table=True), partial(read, data, context))


def _read_graph(graph_format: GraphFormat, data: bytes, context: ReadContext) -> RawGraph | Grid:
    # A count of marks refuses an oversized file in a fraction of the time that parsing it would take.
    clients = data.count(graph_format.client_mark) if graph_format.client_mark else 0
    ties = data.count(graph_format.tie_mark) if graph_format.tie_mark else 0
    context.limits.check_size(clients, ties, "The file has about")
    module = import_module(f".graphs.formats.{graph_format.module}", __package__)
    graph: RawGraph | Grid = getattr(module, f"read_{graph_format.module}")(data, context)
    return graph


def _unpacked(data: bytes, context: ReadContext) -> tuple[bytes, list[str]]:
    data, layers = unpack(data, context.limits)
    if not data:
        raise InputError("The file is empty. Choose one with a row for each tie or client.")
    for start, kind in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"The file is {kind}, which Spillover does not read. Save its table as .xlsx or CSV.")
    return data, layers


def _starts(pattern: bytes, data: bytes) -> bool:
    return bool(re.match(pattern, data[: 4 * SAMPLE], re.IGNORECASE | re.DOTALL))
