"""What each stage of a reading finds out, and the report that gathers it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING

from ..base.errors import InputError, Remedy

if TYPE_CHECKING:
    from .billing.ledger.ledger import Ledger

PREVIEW_ROWS = 8
PREVIEW_COLUMNS = 12
NamePair = tuple[str, str]


class Kind(Enum):
    """What a note is about.

    A FACT says what was changed or dropped, a GUESS how the file was understood, and a WARNING that the reading is
    probably not what was meant.
    """

    FACT = auto()
    GUESS = auto()
    WARNING = auto()


class Part(Enum):
    """What a file is.

    A WORKBOOK has a sheet of ties and a sheet of clients. A HISTORY bills the same customers period after period, and
    may also serve as a client table. A customer list with a column of providers is CLIENTS.
    """

    TIES = auto()
    CLIENTS = auto()
    WORKBOOK = auto()
    UNSURE = auto()
    COSTS = auto()
    RENEWAL_LOG = auto()
    HISTORY = auto()
    RETURNED_PLAN = auto()


@dataclass(frozen=True)
class FileFormat:
    """How a file was parsed into cells or into a graph.

    `packing` names the archives around it, such as 'gzip in zip'.
    """

    name: str = ""
    is_table: bool = False
    packing: str = ""
    encoding: str = ""
    separator: str = ""
    sheets: Sequence[str] = ()
    sheet: str = ""


@dataclass(frozen=True)
class Question:
    """The answers that would read a table in which nothing says what the ends are.

    `ends` maps each column that could be an end to those with which it gives ties. `source` and `target` are the
    columns to start from, where something speaks for them. `file_name` is set for one of several files of ties.
    """

    ends: Mapping[str, Sequence[str]]
    weights: Sequence[str]
    source: str | None
    target: str | None
    may_list_clients: bool
    file_name: str = ""


@dataclass(frozen=True)
class Layout:
    """How a table or a graph is laid out.

    Attributes:
        shape: One of the options' SHAPES. `shape_name` says it in words, unless it is a plain list.
        direction: The one that the header implies.
        preview: The first cells of the first columns.
        samples: One value of each column of a client table.
        taken: The column for each role, such as 'source' or 'price'.
        roles: The role of each column that a ledger acted on.
        graded: A column of words like low and critical, which could be the weight.
        partners: The columns that could give ties.
        question: What the user must say before the table can be read.
    """

    part: Part = Part.UNSURE
    shape: str = "edges"
    shape_name: str = ""
    direction: str = "forward"
    header_row: int = 0
    columns: list[str] = field(default_factory=list)
    preview: Mapping[str, list[str]] = field(default_factory=dict)
    samples: Mapping[str, str] = field(default_factory=dict)
    taken: dict[str, str] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    graded: str = ""
    partners: Sequence[str] = ()
    question: Question | None = None


@dataclass(frozen=True)
class NameMatches:
    """How the ties' names matched a list of clients. A pair is a name in the ties and one in the list.

    `matched` counts the firms on both sides, and `unmatched` lists some on one side only, under a title for that side.
    `unmatched_counts` counts them all, under the same titles.
    """

    matched: int = 0
    joined: Sequence[NamePair] = ()
    suggested: Sequence[NamePair] = ()
    unmatched: Mapping[str, list[str]] = field(default_factory=dict)
    unmatched_counts: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Report:
    """How one file or sheet was read. A stage that was not reached leaves its part empty.

    `currencies` are those of its prices, which are known even where a missing rate prevents a `ledger`. `notes` maps
    each sentence to its kind, and `answers` are other reading options that would settle a warning.
    """

    file: FileFormat = field(default_factory=FileFormat)
    layout: Layout = field(default_factory=Layout)
    names: NameMatches = field(default_factory=NameMatches)
    ledger: "Ledger | None" = None
    currencies: Sequence[str] = ()
    notes: Mapping[str, Kind] = field(default_factory=dict)
    answers: Sequence[Remedy] = ()

    @property
    def warnings(self) -> list[str]:
        """The notes which say that the reading is probably not what was meant."""
        return [text for text, kind in self.notes.items() if kind is Kind.WARNING]

    @property
    def format(self) -> str:
        """The format in words, such as 'Delimited text, matrix (in gzip)'."""
        name = ", ".join(filter(None, (self.file.name, self.layout.shape_name)))
        return f"{name} (in {self.file.packing})" if name and self.file.packing else name

    @property
    def columns(self) -> list[str]:
        """The table's headings."""
        return self.layout.columns

    @property
    def taken(self) -> dict[str, str]:
        """The column for each role."""
        return self.layout.taken

    @property
    def shape(self) -> str:
        """The table's shape."""
        return self.layout.shape

    @property
    def matched(self) -> int:
        """How many firms are both in the ties and in the list of clients."""
        return self.names.matched

    def over(self, earlier: "Report") -> "Report":
        """Return this report with its empty parts taken from an earlier stage's."""
        parts = {name: part for name, part in vars(self).items() if part != getattr(_EMPTY, name)}
        return Report(**(vars(earlier) | parts))


_EMPTY = Report()


class ReadError(InputError):
    """A refusal, with all that had been learnt about the files, so that the user can override it."""

    def __init__(self, message: str, remedies: tuple[Remedy, ...], report: Report, client_report: Report) -> None:
        super().__init__(message, *remedies)
        self.report = report
        self.client_report = client_report

    @classmethod
    def of(cls, error: InputError, prefix: str = "") -> "ReadError":
        """Return any refusal as one of these, with its reports if it has any, and a prefix to its message."""
        reports = (error.report, error.client_report) if isinstance(error, ReadError) else (_EMPTY, _EMPTY)
        return cls(prefix + str(error), error.remedies, *reports)
