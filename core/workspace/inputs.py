"""The user's own data: files with their parts and reading choices, a network that came without a file, and edits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..base.arrays import digest
from ..networks.edits import Edit
from ..networks.network import Network
from ..readers import ReadOptions, Upload
from ..readers.billing.history import HistoryOptions
from ..readers.billing.offers import LogOptions
from ..readers.intake import Part
from ..readers.options import TABLE_FIELDS

NETWORK_PARTS = (Part.CLIENTS, Part.TIES)
PART_TITLES = {
    Part.CLIENTS: "Clients",
    Part.TIES: "Ties",
    Part.COSTS: "Costs by product",
    Part.RENEWAL_LOG: "Renewal log",
    Part.HISTORY: "Billing history",
    Part.RETURNED_PLAN: "Returned plan",
}
_DEFAULT_OPTIONS = {Part.RENEWAL_LOG: LogOptions(), Part.HISTORY: HistoryOptions()}


@dataclass(frozen=True, eq=False)
class InputFile:
    """A file and the part that it plays. A workbook of ties and clients is listed once for each.

    A file that `has_met_book` was held beside a book, and so is not about the next one.
    """

    upload: Upload
    part: Part
    columns: tuple[str, ...] = ()
    has_prices: bool = False
    has_met_book: bool = False

    @property
    def name(self) -> str:
        """The file's name."""
        return self.upload.name

    @property
    def layout(self) -> str:
        """The key of its reading choices. A newer export with the same columns has the same one."""
        name = self.name if self.part in NETWORK_PARTS else ""
        return digest(self.part.name, name, self.columns)


@dataclass(frozen=True, eq=False)
class Inputs:
    """All that the user's own network is made from, and the files that go with it.

    Attributes:
        files: In the order in which they came.
        base: A network that came from a scenario, was drawn, or `is_example`. Files are joined to it.
        edits: Made on top of all that. The first `kept_edits` are part of the start that the others are set against.
        is_draft: The network is still being built from nothing, so each edit is kept at once.
        client_options: The reading choices about the client table. They outlast its removal.
        client_columns, client_digest: The headings and the digest of the last client table, for its return.
        file_options: The reading choices about other files, by their `layout`.
    """

    files: tuple[InputFile, ...] = ()
    base: Network | None = None
    is_example: bool = False
    edits: tuple[Edit, ...] = ()
    kept_edits: int = 0
    is_draft: bool = False
    client_options: ReadOptions = field(default_factory=ReadOptions)
    client_columns: tuple[str, ...] = ()
    client_digest: str = ""
    file_options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def open_edits(self) -> tuple[Edit, ...]:
        """The edits since the start."""
        return self.edits[self.kept_edits :]

    def without_edits(self) -> "Inputs":
        """Return the inputs with no edit."""
        return replace(self, edits=(), kept_edits=0, is_draft=False)

    def without_edited_cells(self) -> "Inputs":
        """Return the inputs without the edits to the cells of clients that the files list."""
        edits = [edit.without_cells() for edit in self.edits]
        return replace(self, edits=tuple(filter(None, edits)), kept_edits=sum(map(bool, edits[: self.kept_edits])))

    def of_part(self, *parts: Part) -> list[InputFile]:
        """Return the files that play any of these parts."""
        return [file for file in self.files if file.part in parts]

    @property
    def uploads(self) -> list[Upload]:
        """Each file once, in the order of the parts."""
        ordered = [file.upload for part in PART_TITLES for file in self.of_part(part)]
        return list({upload.digest: upload for upload in ordered}.values())

    @property
    def has_network(self) -> bool:
        """Whether there is anything to make a network from."""
        return self.base is not None or bool(self.of_part(*NETWORK_PARTS))

    @property
    def book_digest(self) -> str:
        """The digest of whatever gives the clients' figures."""
        if tables := self.of_part(Part.CLIENTS):
            return digest_of(tables)
        return self.base.digest if self.base is not None else digest_of(self.of_part(Part.TIES))

    @property
    def main_file(self) -> InputFile | None:
        """The file that `options` are about besides the client table: the last of ties, or else that table itself."""
        if ties := self.of_part(Part.TIES):
            return ties[-1]
        tables = self.of_part(Part.CLIENTS)
        return tables[-1] if tables and self.base is None else None

    @property
    def has_second_table(self) -> bool:
        """Whether the client table is a file apart from the ties."""
        main = self.main_file
        return any(main is None or file.upload.digest != main.upload.digest for file in self.of_part(Part.CLIENTS))

    @property
    def options(self) -> ReadOptions:
        """The reading choices about the main file and the client table, as a reader takes them."""
        main = self.main_file
        if main is None:
            return self.client_options
        options = self.client_options.with_ties_as(self.options_of(main))
        if main.part is Part.TIES:
            return options
        as_only_file = {name: getattr(options, f"client_{name}") for name in TABLE_FIELDS}
        as_only_file |= {f"client_{name}": None for name in TABLE_FIELDS}
        return replace(options, **as_only_file)

    def with_options(self, options: ReadOptions) -> "Inputs":
        """Return the inputs with other reading choices, each kept with the file that it is about."""
        main = self.main_file
        inputs = replace(self, client_options=options.about_clients())
        if main is None:
            return inputs
        if main.part is Part.CLIENTS:
            as_second_file = {f"client_{name}": getattr(options.for_only_file(), name) for name in TABLE_FIELDS}
            inputs = replace(inputs, client_options=replace(inputs.client_options, **as_second_file))
        return inputs.with_options_of(main, options.about_ties())

    def options_of(self, file: InputFile) -> Any:
        """Return a file's own reading choices."""
        return self.file_options.get(file.layout) or _DEFAULT_OPTIONS.get(file.part) or ReadOptions()

    def with_options_of(self, file: InputFile, options: object) -> "Inputs":
        """Return the inputs with other reading choices for one file."""
        return replace(self, file_options={**self.file_options, file.layout: options})

    def without(self, files: Sequence[InputFile]) -> "Inputs":
        """Return the inputs without these files. Every choice about them stays."""
        return replace(self, files=tuple(file for file in self.files if file not in files))

    def files_not_in(self, other: "Inputs") -> list[InputFile]:
        """Return the files that the other inputs do not hold in the same part."""
        held = {(file.upload.digest, file.part) for file in other.files}
        return [file for file in self.files if (file.upload.digest, file.part) not in held]

    def files_of(self, upload: Upload) -> list[InputFile]:
        """Return the entries of one upload."""
        return [file for file in self.files if file.upload.digest == upload.digest]


def digest_of(files: Sequence[InputFile]) -> str:
    """Return one digest for the contents of several files, whatever they are called."""
    return digest(*(file.upload.data for file in files))
