"""Which of a visitor's files holds the ties and which the clients, in whatever order they come."""

from collections.abc import Sequence

from ..errors import InputError
from ..limits import Limits
from ..networks.network import Network
from .reading import Upload, read
from .report import Holds, ReadError

Pair = tuple[Upload | Network, Upload | None]


def arrange(new: Sequence[Upload], before: Pair, limits: Limits) -> Pair:
    """The ties and the client table, once new files have joined those from before.

    One new file takes the place of its own kind, and the other stays if the two are about the same firms.
    """
    if len(new) > 2:
        raise InputError(f"That is {len(new)} files. Give one with the ties, one with the clients, or both.")
    if len(new) == 2:
        first, second = sorted(new, key=lambda upload: -_holds(upload, limits).value)
        return first, second
    (upload,), (ties, clients) = new, before
    holds, other = _holds(upload, limits), _holds(ties, limits) if isinstance(ties, Upload) else Holds.TIES
    if other is Holds.CLIENTS and isinstance(ties, Upload):
        pair: Pair = (upload, ties if holds is not Holds.CLIENTS else None)
    elif holds is Holds.CLIENTS or (holds is Holds.UNSURE and clients is not None and clients.name == upload.name):
        pair = (ties, upload)
    else:
        pair = (upload, clients)
    return pair if holds is not Holds.BOTH and pair[1] and _belong_together(*pair, limits) else (upload, None)


def _holds(upload: Upload, limits: Limits) -> Holds:
    try:
        return read(upload, limits=limits).report.holds
    except ReadError as error:
        return error.report.holds


def _belong_together(ties: Upload | Network, clients: Upload | None, limits: Limits) -> bool:
    """A refusal of two files is no answer, and is shown for the two.

    The network on screen may be an example, with which a few names agree by chance. So half of one side must match.
    """
    try:
        reading = read(ties, clients, limits=limits)
    except ReadError as error:
        return isinstance(ties, Upload) or error.client_report.matched > ties.size / 2
    fewest = 1 if isinstance(ties, Upload) else max(1, min(ties.size / 2, reading.network.size - ties.size))
    return reading.client_report.matched >= fewest
