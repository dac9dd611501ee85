"""The account of how a file was read, which readers fill in as they go."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING

from ..base import words
from ..base.errors import InputError, Remedy
from ..base.hints import filled
from ..base.limits import Limits
from .options import ReadOptions

if TYPE_CHECKING:
    from .billing.ledger.ledger import Ledger

PREVIEW_ROWS = 8
PREVIEW_COLUMNS = 12


class Kind(Enum):
    """A FACT says what was changed or dropped, a GUESS how the file was understood, and a WARNING that the reading is
    probably not what was meant."""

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


@dataclass
class Report:
    """What was found and chosen in one file or sheet.

    `taken` maps a role, such as 'source', to a column, and `notes` each sentence to its kind. `shape` is one of
    the options' SHAPES, if the file `is_table`. `direction` is the one that the header implies. `samples` gives a
    value of each column. `joined` and `suggested` pair a name in the ties with one in the client table.
    """

    part: Part = Part.UNSURE
    format: str = ""
    packing: str = ""
    is_table: bool = False
    shape: str = "edges"
    direction: str = "forward"
    encoding: str = ""
    separator: str = ""
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    header_row: int | None = None
    columns: list[str] = field(default_factory=list)
    taken: dict[str, str] = field(default_factory=dict)
    preview: dict[str, list[str]] = field(default_factory=dict)
    notes: dict[str, Kind] = field(default_factory=dict)
    period: str | None = None
    matched: int = 0
    by_revenue: bool = False
    roles: dict[str, str] = field(default_factory=dict)  # for each column that was acted on
    ledger: "Ledger | None" = None
    latest_day: str | None = None  # on which to take a book whose lines are for several periods
    answers: list[Remedy] = field(default_factory=list)  # to the warnings, each as other reading options
    cancellations: str = ""  # a column with the days on which lines were cancelled, which still count
    partners: list[str] = field(default_factory=list)  # the columns that could give ties
    graded: str = ""  # a column of words like low and critical, which could be the weight
    currencies: list[str] = field(default_factory=list)
    samples: dict[str, str] = field(default_factory=dict)
    joined: list[tuple[str, str]] = field(default_factory=list)
    suggested: list[tuple[str, str]] = field(default_factory=list)
    unmatched: dict[str, list[str]] = field(default_factory=dict)

    @property
    def warnings(self) -> list[str]:
        return [text for text, kind in self.notes.items() if kind is Kind.WARNING]


@dataclass
class Job:
    """What every reader needs. `prefix` is 'client_' while the client table is being read."""

    options: ReadOptions
    limits: Limits
    report: Report = field(default_factory=Report)
    prefix: str = ""
    has_client_table: bool = False
    origin: str = ""

    @property
    def direction(self) -> str:
        """As the user says, else as the header implies."""
        return self.options.direction or self.report.direction

    @property
    def chosen_columns(self) -> tuple[tuple[str, str], ...]:
        """The roles that the user gave, if they are about this file: the client table, or else the only one."""
        if self.has_client_table and not self.prefix:
            return ()
        return self.options.client_columns

    def note(self, text: str, kind: Kind = Kind.FACT) -> None:
        self.report.notes[text] = kind

    def guess(self, text: str) -> None:
        """A note on how the file was understood."""
        self.note(text, Kind.GUESS)

    def warn(self, text: str, answer: Remedy | None = None) -> None:
        """A note that the reading is probably not what was meant, and the other reading if there is just one."""
        if answer and text not in self.report.notes:
            self.report.answers.append(answer)
        self.note(text, Kind.WARNING)

    def tally(self, number: int, template: str, noun: str, plural: str = "", kind: Kind = Kind.FACT) -> None:
        """Note a count, if it is not zero, in place of the {} in the template."""
        if number:
            self.note(filled(template, words.count(int(number), noun, plural)), kind)

    def flag(self, option: str) -> str:
        """The command-line option for this file, such as --client-sheet."""
        return "--" + (self.prefix + option).replace("_", "-")

    def remedy(self, label: str, option: str, value: object) -> Remedy:
        """A remedy that sets one reading option for this file."""
        return Remedy(label, {self.prefix + option: value})


class ReadError(InputError):
    """A refusal, with all that had been learnt about the files, so that the user can override it."""

    def __init__(self, message: str, remedies: tuple[Remedy, ...], report: Report, client_report: Report) -> None:
        super().__init__(message, *remedies)
        self.report = report
        self.client_report = client_report


@contextmanager
def blamed_on(job: Job) -> Iterator[None]:
    """Say in any refusal that it is about the client table, if it is."""
    try:
        yield
    except InputError as error:
        if job.prefix != "client_":
            raise
        raise InputError((job.origin or "In the client table: ") + str(error), *error.remedies) from error
