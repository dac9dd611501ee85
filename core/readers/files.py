"""The files that a visitor has given, each with its part and with the corrections made to it."""

from dataclasses import dataclass, field, replace

from ..base.errors import InputError
from ..base.limits import Limits
from ..networks.network import Network
from .billing.returned import with_returned
from .options import TABLE_FIELDS, ReadOptions
from .parsing import Upload
from .reading import Reading, TieFile, read
from .report import ReadError


@dataclass(frozen=True, eq=False)
class Files:
    """`options` are about the client table and `ties`. Earlier files of ties have their own.

    `ties` is a network when files are joined to an example, a scenario or edits. It is the client table if that is the
    only file. A `returned` plan gives proposed prices.
    """

    ties: Upload | Network
    clients: Upload | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    earlier_ties: tuple[TieFile, ...] = ()
    returned: Upload | None = None

    @property
    def uploads(self) -> list[Upload]:
        given = [self.clients, self.ties, *(each.upload for each in self.earlier_ties), self.returned]
        by_digest = {each.digest: each for each in given if isinstance(each, Upload)}
        return list(by_digest.values())

    def read(self, limits: Limits) -> Reading:
        reading = read(self.ties, self.clients, self.options, limits, more_ties=self.earlier_ties)
        if self.returned is None:
            return reading
        try:
            return replace(reading, network=with_returned(reading.network, self.returned, limits))
        except InputError as error:
            raise ReadError(str(error), (), reading.report, reading.client_report) from error

    def without(self, upload: Upload) -> "Files | None":
        """None if nothing would be left."""
        if self.returned is not None and self.returned.digest == upload.digest:
            return replace(self, returned=None)
        earlier = tuple(each for each in self.earlier_ties if each.upload.digest != upload.digest)
        rest = replace(self, earlier_ties=earlier)
        if self.clients is not None and self.clients.digest == upload.digest:
            rest = replace(rest, clients=None, options=self.options.about_ties(), returned=None)
        if self.ties.digest != upload.digest:
            return rest
        if earlier:
            *others, last = earlier
            options = rest.options.with_ties_as(last.options)
            assert isinstance(last.upload, Upload)
            return replace(rest, ties=last.upload, options=options, earlier_ties=tuple(others))
        if rest.clients is None:
            return None
        return replace(rest, ties=rest.clients, clients=None, options=as_only_file(rest.options))


def as_only_file(options: ReadOptions) -> ReadOptions:
    """The options of a client table that becomes the only file."""
    own = {name: getattr(options, f"client_{name}") for name in TABLE_FIELDS}
    own |= {f"client_{name}": None for name in TABLE_FIELDS}
    return replace(options.about_clients(), **own)


def as_second_file(options: ReadOptions) -> ReadOptions:
    """The options of a client table that was the only file."""
    own = {f"client_{name}": getattr(options.for_only_file(), name) for name in TABLE_FIELDS}
    return replace(options.about_clients(), **own)
