"""Say what an action took out of use. The notes come from comparing two workspaces, so no action can forget one."""

from collections.abc import Iterator, Sequence

from ..base import words
from ..readers.billing.check import revision
from .inputs import InputFile, Inputs
from .settings import DEFAULTS, SETTINGS
from .workspace import OWN_BOOK, OWN_NETWORK, Workspace

MAX_LISTED = 6


def losses(before: Workspace, after: Workspace) -> tuple[str, ...]:
    """Return a sentence for each kind of thing that the user had before and that no longer counts."""
    notes = [*_files(before.inputs, after.inputs), *_network(before, after), *_choices(before, after)]
    notes += _reading_choices(before, after)
    if waiting := [each for each in after.waiting if each not in before.waiting]:
        notes.append(waiting_in_words(waiting))
    return tuple(dict.fromkeys(notes))


def waiting_in_words(waiting: Sequence[str]) -> str:
    """Return the choices that cannot apply now as a sentence."""
    shown = list(waiting[:MAX_LISTED])
    if len(waiting) > MAX_LISTED:
        shown.append(f"{len(waiting) - MAX_LISTED:,} more")
    return f"Kept, but not in force with these files: {words.joined(shown)}."


def replaced_files(before: Inputs, after: Inputs) -> list[tuple[list[InputFile], list[InputFile]]]:
    """Return the files that went and those that came, for each part that lost any."""
    gone = before.files_not_in(after)
    new = after.files_not_in(before)
    return [
        ([file for file in gone if file.part is part], [file for file in new if file.part is part])
        for part in dict.fromkeys(file.part for file in gone)
    ]


def _files(before: Inputs, after: Inputs) -> Iterator[str]:
    unused = []
    for gone, new in replaced_files(before, after):
        if not new:
            unused += [file for file in gone if not after.files_of(file.upload)]
        elif _names(gone) == _names(new):
            yield f"{_names(new)} took the place of the earlier version."
        else:
            yield f"{_names(new)} took the place of {_names(gone)}."
    if unused:
        yield f"No longer in use: {_names(unused)}."


def _names(files: list[InputFile]) -> str:
    names = list(dict.fromkeys(file.name for file in files))
    return words.listing(names, len(names), len(names))


def _network(before: Workspace, after: Workspace) -> Iterator[str]:
    old = before.inputs
    new = after.inputs
    if old.base is not None and new.base is not old.base:
        name = words.quoted(old.base.name)
        if new.base is None or not new.files:
            yield f"No longer in use: the network {name}."
        else:
            yield f"The new file took the place of the {'ties' if new.base.is_book else 'customers'} in {name}."
            if not new.base.is_book:
                yield f"Its {words.count(new.base.tie_count, 'tie')} from other files still count."
    if old.edits != new.edits[: len(old.edits)]:
        yield "Your edits to clients' figures were dropped." if new.edits else "Your edits were dropped."
    is_revised = bool(old.client_digest) and old.client_digest != new.client_digest
    is_same_book = before.roster and after.roster and before.roster.is_like(after.roster)
    if is_revised and is_same_book and before.own_network and after.own_network:
        yield from filter(None, [revision(before.own_network, after.own_network)])


def _choices(before: Workspace, after: Workspace) -> Iterator[str]:
    dropped = []
    for holder in (OWN_NETWORK, OWN_BOOK):
        kept = after.choices.get(holder, {})
        for name, value in before.choices.get(holder, {}).items():
            if name not in kept and value != DEFAULTS[name] and name not in ("calibrate", "client"):
                dropped.append(SETTINGS[name].title)
    if dropped:
        yield f"With other clients, these settings start afresh: {words.listing(dropped, len(dropped))}."
    elif _is_book(before) and not _is_book(after) and after.roster and after.roster.is_book:
        yield "Your rules and assumptions are kept for when the customers are back."


def _reading_choices(before: Workspace, after: Workspace) -> list[str]:
    """Name the columns that the user had chosen, and that a newer version of the client table lacks."""
    old = before.own_network.rows if before.own_network is not None else None
    is_same_book = before.roster and after.roster and before.roster.is_like(after.roster)
    if old is None or not is_same_book or before.inputs.client_digest == after.inputs.client_digest:
        return []
    chosen = [*(column for _, column in old.chosen_columns), *(column for column, _ in old.left_out)]
    gone = [
        name
        for name in dict.fromkeys(chosen)
        if name in old.cells.column_names and name not in after.inputs.client_columns
    ]
    if not gone:
        return []
    return [f"The new file lacks {words.listing(gone, len(gone))}, so what you chose about that no longer counts."]


def _is_book(workspace: Workspace) -> bool:
    return workspace.own_network is not None and workspace.own_network.is_book
