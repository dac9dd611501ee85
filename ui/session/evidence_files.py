"""The visitor's renewal log and billing history. They stay in the session: only estimates go into settings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import streamlit as st

from core.base import limits, words
from core.readers import Upload
from core.readers.billing.history import HistoryOptions
from core.readers.billing.offers import LogOptions
from core.readers.files import Files
from core.readers.intake import IdentifiedFile, Part, identify, parse
from core.workspace.settings import OWN

from ..server import tenancy
from ..server.cache import cached
from . import state

Options = TypeVar("Options", HistoryOptions, LogOptions)
# Where the session keeps what these files have written into the settings.
RECORDED = "measurements_recorded"


@dataclass(frozen=True)
class Given(Generic[Options]):
    """A file for one of the app's networks. It `has_met_a_book` once the visitor's own customers are there too."""

    upload: Upload
    options: Options
    network: str = ""
    has_met_a_book: bool = False


@dataclass(frozen=True)
class Shelf(Generic[Options]):
    """The place of one file. `prefix` starts the names of its options in a remedy."""

    key: str
    noun: str
    prefix: str
    defaults: Options

    def held(self) -> Given[Options] | None:
        return st.session_state.get(self.key)

    def uploaded(self) -> Given[Options] | None:
        """The file that was given for the network on screen."""
        given = self.held()
        return given if given and given.network == state.get("network") else None

    def put(self, upload: Upload) -> None:
        st.session_state[self.key] = Given(upload, self.defaults, state.get("network"))
        tenancy.hold(self.key, upload, always=True)  # it was let in with room to spare

    def forget(self) -> None:
        st.session_state.pop(self.key, None)
        tenancy.hold(self.key, None)

    def change(self, changes: Mapping[str, Any]) -> None:
        """Change any of its options, or of those for its file."""
        if old := self.uploaded():
            own = {name: value for name, value in changes.items() if name in ("columns", "controls")}
            table = {name.removeprefix(self.prefix): value for name, value in changes.items() if name not in own}
            table.pop("client_columns", None)
            options = replace(old.options, **own, table=replace(old.options.table, **table))
            st.session_state[self.key] = replace(old, options=options)

    def follow_the_book(self, *, is_new: bool) -> None:
        """A file that came before the visitor's first book, or with it, is about that book. Another's is not."""
        given = self.held()
        if given is None:
            return
        if is_new and given.has_met_a_book:
            self.forget()
        elif is_new or given.network == OWN:
            st.session_state[self.key] = replace(given, network=OWN, has_met_a_book=True)


LOG = Shelf("renewal_log", "renewal log", "renewals_", LogOptions())
HISTORY = Shelf("billing_history", "billing history", "history_", HistoryOptions())
SHELVES: tuple[Shelf[Any], ...] = (LOG, HISTORY)


def _identify(upload: Upload, bounds: limits.Limits) -> IdentifiedFile:
    return identify(parse(upload, bounds), bounds)


def _identified(upload: Upload) -> IdentifiedFile:
    return cached(_identify, "Reading the file")(upload, limits.for_app())


def route(uploads: list[Upload], book: Files | None = None) -> list[Upload]:
    """Keep a renewal log, and a history that comes with or after a customer list. Returns the other files.

    `book` holds the files of the visitor's own customers, if there are any. A new version of one is no history.
    """
    logs = [upload for upload in uploads if _identified(upload).part is Part.RENEWAL_LOG]
    others = [upload for upload in uploads if upload not in logs]
    histories = []
    if book is not None or len(others) > 1:
        figures = [_identified(upload) for upload in others]
        revised = {upload.name for upload in book.uploads} if book else set()
        if book is not None or any(kind.has_prices and kind.part is not Part.HISTORY for kind in figures):
            billed = [upload for upload, kind in zip(others, figures, strict=True) if kind.part is Part.HISTORY]
            histories = [upload for upload in billed if upload.name not in revised]
    for shelf, found in zip(SHELVES, (logs, histories), strict=True):
        if found:
            shelf.put(found[0])
            st.toast(f"Kept a {shelf.noun} for the Evidence page.")
        if found[1:]:
            unused = words.listing([upload.name for upload in found[1:]], len(found) - 1)
            state.notify(f"Only one {shelf.noun} is read, and not {unused}. Put all the rows in one file.")
    return [upload for upload in others if upload not in histories]


def take_history(uploads: list[Upload]) -> None:
    """A log that is dropped in the history's box is still a log."""
    shelf = LOG if _identified(uploads[0]).part is Part.RENEWAL_LOG else HISTORY
    shelf.put(uploads[0])


def take_log(uploads: list[Upload]) -> None:
    LOG.put(uploads[0])


def leave_the_book() -> None:
    """A scenario brings its own measurements, which an earlier book's files must not replace."""
    st.session_state.pop(RECORDED, None)
    for shelf in SHELVES:
        shelf.follow_the_book(is_new=True)
