"""The account of how a file was read, which readers fill in as they go."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from .. import words
from ..errors import InputError, Remedy
from ..limits import Limits
from .options import ReadOptions

PREVIEW_ROWS = 8
PREVIEW_COLUMNS = 12


@dataclass
class Report:
    """What was found and chosen in one file or sheet. `taken` maps a role, such as 'source', to a column."""

    format: str = ""
    encoding: str = ""
    separator: str = ""
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    header_row: int | None = None
    columns: list[str] = field(default_factory=list)
    taken: dict[str, str] = field(default_factory=dict)
    preview: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unmatched: dict[str, list[str]] = field(default_factory=dict)


@dataclass
class Job:
    """What every reader needs. `prefix` is 'client_' while the client table is being read."""

    options: ReadOptions
    limits: Limits
    report: Report = field(default_factory=Report)
    prefix: str = ""
    has_client_table: bool = False

    def note(self, text: str) -> None:
        if text not in self.report.notes:
            self.report.notes.append(text)

    def warn(self, text: str) -> None:
        """A note that the reading is probably not what was meant."""
        self.note(text)
        self.report.warnings.append(text)

    def tally(self, number: int, template: str, noun: str, plural: str = "") -> None:
        """Note a count, if it is not zero, in place of the {} in the template."""
        if number:
            self.note(template.replace("{}", words.count(int(number), noun, plural), 1))

    def flag(self, option: str) -> str:
        return "--" + (self.prefix + option).replace("_", "-")

    def remedy(self, label: str, option: str, value: object) -> Remedy:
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
        if not job.prefix:
            raise
        raise InputError(f"In the client table: {error}", *error.remedies) from error
