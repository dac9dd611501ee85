"""What a reader is given: the user's options, the limits, and a list of its own for notes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ..base import words
from ..base.errors import InputError, Remedy
from ..base.hints import fill_template
from ..base.limits import Limits
from .options import ReadOptions
from .report import Kind, ReadError, Report

CLIENT_PREFIX = "client_"


@dataclass(frozen=True, eq=False)
class ReadContext:
    """The options and limits for reading one file, and the notes on it. Helpers add notes, and never read them.

    `prefix` starts the names of this file's options, such as 'client_'. A further client table has an `origin`, which
    starts its notes and refusals.
    """

    options: ReadOptions
    limits: Limits
    prefix: str = ""
    has_client_table: bool = False
    origin: str = ""
    _notes: dict[str, Kind] = field(default_factory=dict)
    _answers: list[Remedy] = field(default_factory=list)

    @property
    def chosen_columns(self) -> tuple[tuple[str, str], ...]:
        """The roles that the user gave, if they are about this file: the client table, or else the only one."""
        if self.has_client_table and not self.prefix:
            return ()
        return self.options.client_columns

    def aside(self) -> "ReadContext":
        """Return the same options and limits with a fresh list of notes, for a trial reading that may be discarded."""
        return replace(self, _notes={}, _answers=[])

    def note(self, text: str, kind: Kind = Kind.FACT) -> None:
        """Add a note, once."""
        self._notes[text] = kind

    def guess(self, text: str) -> None:
        """Add a note on how the file was understood."""
        self.note(text, Kind.GUESS)

    def warn(self, text: str, answer: Remedy | None = None) -> None:
        """Add a note that the reading is probably not what was meant, and the other reading if there is just one."""
        if answer and text not in self._notes:
            self._answers.append(answer)
        self.note(text, Kind.WARNING)

    def tally(self, number: int, template: str, noun: str, plural: str = "", kind: Kind = Kind.FACT) -> None:
        """Note a count, if it is not zero, in place of the {} in the template."""
        if number:
            self.note(fill_template(template, words.count(int(number), noun, plural)), kind)

    def adopt(self, report: Report, prefix: str = "") -> None:
        """Add the notes of another reader's report."""
        self._notes.update({prefix + text: kind for text, kind in report.notes.items()})

    def report(self, findings: Report | None = None) -> Report:
        """Return a reader's findings together with its notes."""
        return replace(findings or Report(), notes=dict(self._notes), answers=tuple(self._answers))

    def flag(self, option: str) -> str:
        """Return the command-line option for this file, such as --client-sheet."""
        return "--" + (self.prefix + option).replace("_", "-")

    def remedy(self, label: str, option: str, value: object) -> Remedy:
        """Return a remedy that sets one reading option for this file."""
        return Remedy(label, {self.prefix + option: value})

    @contextmanager
    def knowing(self, findings: Report) -> Iterator[None]:
        """Attach what is known of this file to any refusal in the block. What a later stage attached stays."""
        try:
            yield
        except InputError as error:
            refusal = ReadError.of(error)
            if self.prefix != CLIENT_PREFIX:
                refusal.report = refusal.report.over(findings)
            elif not self.origin:
                refusal.client_report = refusal.client_report.over(findings)
            raise refusal from error

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Say in any refusal in the block that it is about the client table, if this file is one."""
        try:
            yield
        except InputError as error:
            if self.prefix != CLIENT_PREFIX:
                raise
            raise ReadError.of(error, self.origin or "In the client table: ") from error

    @contextmanager
    def reading_alone(self, noun: str, advice: str) -> Iterator[None]:
        """Turn any refusal in the block into a ReadError about one file. `advice` is for a lack of memory."""
        try:
            yield
        except InputError as error:
            refusal = ReadError.of(error, f"In the {noun}: ")
            refusal.report = refusal.client_report = self.report(refusal.report)
            raise refusal from error
        except MemoryError as error:
            message = f"There is not enough memory to read the {noun}. {advice}."
            raise ReadError(message, (), self.report(), self.report()) from error
