"""The visitor's own network, its history, and an upload that is waiting to be read or was refused.

All of it lives in session state and nowhere else. A refused upload changes neither the network nor the settings.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from core.base import limits, words
from core.base.errors import InputError, SpilloverError
from core.markets.product_costs import products_of
from core.networks.network import Network
from core.pricing.schemes import PROPOSED, SCHEMES
from core.readers import ReadError, Reading, Report, Upload
from core.readers.arranging import arrange
from core.readers.clients.client_columns import name_in_file
from core.readers.files import Files
from core.readers.options import NO_COLUMN
from core.workspace import scenario
from core.workspace.examples.examples import HOME, example_network
from core.workspace.settings import OWN

from ..server import tenancy
from ..server.bounded_cache import bytes_of
from ..server.cache import cached
from . import cost_file, evidence_files, state

MAX_UNDOS = 30
_HISTORY = "history"
_PENDING = "pending"
_REFUSED = "refused"
# Set by the sidebar's Upload button: the digest of the network that was then on show.
LEAVING = "network_being_left"
_RETURNED = "returned_plan"


@dataclass(frozen=True, eq=False)
class Own:
    network: Network
    files: Files | None = None
    reading: Reading | None = None


@dataclass(frozen=True, eq=False)
class Refusal:
    files: Files
    error: ReadError
    is_scenario: bool = False


def exists() -> bool:
    return bool(st.session_state.get(_HISTORY))


def current() -> Own:
    return st.session_state[_HISTORY][-1]


def in_use() -> Own | None:
    return current() if state.get("network") == OWN else None


def before_revision() -> Network | None:
    """The same book as it was before its client table was last replaced."""
    if len(history := st.session_state.get(_HISTORY, [])) < 2:
        return None
    old, new = history[-2:]
    if not old.files or not new.files or not _is_same_book(old.network, new.network):
        return None
    tables = [(own.files.clients or own.files.ties).digest for own in (old, new)]
    return old.network if tables[0] != tables[1] else None


def refusal() -> Refusal | None:
    return st.session_state.get(_REFUSED)


def files() -> Files | None:
    """The files that the reading options are about: a refused upload, or else the one in use."""
    holder = refusal() or in_use()
    return holder.files if holder else None


def is_waiting() -> bool:
    """Whether files are waiting to be read."""
    return _PENDING in st.session_state


def wants_another_network() -> bool:
    """Whether the visitor came to upload a graph in place of their own, so that new ties replace the old."""
    own = in_use()
    return LEAVING in st.session_state and own is not None and not own.network.has("price", "usage")


def submit(new: Files) -> None:
    """Have files read at the start of the next run, where progress can be shown."""
    st.session_state[_PENDING] = new


def drop(uploads: list[Upload]) -> None:
    """The same for files whose parts are not known yet."""
    tenancy.hold(_PENDING, uploads, always=True)  # they were let in with room to spare
    st.session_state[_PENDING] = uploads


def reread(changes: Mapping[str, Any]) -> None:
    if old := files():
        try:
            submit(replace(old, options=replace(old.options, **changes)))
        except InputError as error:
            state.notify(str(error))


def choose_column(role: str, column: str) -> None:
    """Give a column of the visitor's network a role, or with no column take the role away."""
    own = current()
    old = own.files or Files(own.network)
    heading = name_in_file(column) if own.files else column
    _read(replace(old, options=old.options.with_role(role, heading or NO_COLUMN)))
    if refused := refusal():
        state.notify(str(refused.error))
        forget_refusal()


def remove(upload: Upload) -> None:
    """Read the other files without one. With the last one gone, the example comes back."""
    held = files()
    rest = held.without(upload) if held else None
    if rest is not None:
        submit(rest)
    elif refusal():
        forget_refusal()
    else:
        st.session_state[_HISTORY] = []
        tenancy.hold(_HISTORY, None)
        state.choose_network(HOME)


def settle(on_screen: Callable[[], Network]) -> bool:
    """Read what is waiting. Returns whether that brought a new book with today's prices and usage."""
    if (waiting := st.session_state.get(_PENDING)) is None:
        return False
    try:
        new = waiting if isinstance(waiting, Files) else _arranged(waiting, on_screen)
    except SpilloverError as error:
        _stop_waiting()
        state.notify(str(error))
        return False
    if new is None:
        _stop_waiting()
        return False
    before = in_use()
    if is_scenario := isinstance(new.ties, Upload) and cached(scenario.is_scenario)(new.ties):
        _open_scenario(new)
    else:
        _read(new)
    _stop_waiting()
    if is_scenario or refusal() or in_use() is before or not (network := current().network).has("price", "usage"):
        return False
    return not before or not before.network.has("price", "usage") or not _is_same_book(before.network, network)


def value_a_returned_plan() -> None:
    """Once, when it comes. After that the visitor may look at other plans."""
    held = current().files
    digest = held.returned.digest if held and held.returned else None
    if digest and digest != st.session_state.get(_RETURNED):
        state.change({"scheme": PROPOSED.key})
    elif not digest and st.session_state.get(_RETURNED) and state.get("scheme") == PROPOSED.key:
        state.reset("scheme")
    st.session_state[_RETURNED] = digest


def _stop_waiting() -> None:
    del st.session_state[_PENDING]
    tenancy.hold(_PENDING, None)


def _is_same_book(one: Network, other: Network) -> bool:
    """A revised file keeps the rules, the cost and the estimates. Another book must not inherit them."""
    shared = one.ids.isin(other.ids) | one.labels.isin(other.labels)
    return bool(shared.sum() > min(one.size, other.size) / 2)


def _arranged(uploads: list[Upload], on_screen: Callable[[], Network]) -> Files | None:
    """None if no file is about the network."""
    own = in_use()
    book = None
    if own and own.network.has("price", "usage"):
        book = own.files or Files(own.network)
    uploads = evidence_files.route(uploads, book)
    if scenarios := [upload for upload in uploads if cached(scenario.is_scenario)(upload)]:
        return Files(scenarios[0])
    refused = refusal()
    holder = in_use() if refused and refused.is_scenario else refused or in_use()
    old = (holder.files if holder else None) or Files(on_screen())
    uploads = cost_file.take_from(uploads)
    if not uploads:
        return None
    new = cached(arrange, "Reading the file")(uploads, old, limits.for_app(), is_own=in_use() is not None)
    if wants_another_network() and len(new.earlier_ties) > len(old.earlier_ties):
        new = cached(arrange, "Reading the file")(uploads, Files(example_network(HOME)), limits.for_app())
    if old.ties.digest not in {new.ties.digest, *(each.upload.digest for each in new.earlier_ties)}:
        state.reset("mu")  # a μ that was tried on one network says nothing of the next
    kept = {upload.name for upload in new.uploads}
    if gone := [upload.name for upload in (*old.uploads, *uploads) if upload.name not in kept]:
        is_revision = len(gone) == 1 and old.clients is not None and gone[0] == old.clients.name
        if not is_revision:
            state.notify(f"No longer in use, as a new file took its place: {words.listing(gone, len(gone))}.")
    return new


def _open_scenario(new: Files) -> None:
    assert isinstance(new.ties, Upload)
    try:
        opened = cached(scenario.load, "Opening the scenario")(new.ties, limits.for_app())
    except InputError as error:
        _refuse(Refusal(new, ReadError(str(error), (), Report(), Report()), is_scenario=True))
        return
    if adopt(Own(opened.network)):
        state.change(opened.values)
        evidence_files.leave_the_book()
        state.forget_start()
        st.toast("Opened the scenario, with its network and settings.")
        for note in opened.notes:
            state.notify(note)


def _read(new: Files) -> None:
    try:
        reading = cached(Files.read, "Reading the file")(new, limits.for_app())
    except ReadError as error:
        # A fresh error, because the old one's traceback holds every buffer of the failed reading.
        bare = ReadError(str(error), error.remedies, error.report, error.client_report)
        _refuse(Refusal(new, bare))
    else:
        if adopt(Own(reading.network, new, reading)) and reading.network.period:
            state.reset("period")


def _refuse(refused: Refusal) -> None:
    st.session_state[_REFUSED] = refused
    tenancy.hold(_REFUSED, refused, always=True)


def adopt(own: Own) -> bool:
    """Make a network the current one, if the server has room. Older ones are kept for undo while they are small."""
    history = [*st.session_state.get(_HISTORY, []), own][-MAX_UNDOS:]
    room = limits.for_app().held_mb * limits.MEGABYTE / 30
    while len(history) > 2 and bytes_of(history[:-1]) > room:
        del history[0]
    tenancy.hold(_PENDING, None)
    if not tenancy.hold(_HISTORY, history) and not tenancy.hold(_HISTORY, history := [own]):
        state.notify(tenancy.FULL)
        return False
    st.session_state[_HISTORY] = history
    forget_refusal()
    if state.get("network") != OWN:
        state.reset("client", "colour", "size_by", "filter", "summary_by")
        state.dismiss_notices(state.NO_DATA)
    state.change({"network": OWN})
    drop_unusable_settings(own.network)
    return True


def can_undo() -> bool:
    return in_use() is not None and len(st.session_state[_HISTORY]) > 1


def undo() -> None:
    if can_undo():
        st.session_state[_HISTORY] = st.session_state[_HISTORY][:-1]
        tenancy.hold(_HISTORY, st.session_state[_HISTORY])
        forget_refusal()
        drop_unusable_settings(current().network)


def forget_refusal() -> None:
    st.session_state.pop(_REFUSED, None)
    tenancy.hold(_REFUSED, None)


def drop_unusable_settings(network: Network) -> None:
    if state.get("calibrate") and not network.has("price", "usage"):
        state.reset("calibrate", "currency", "unit", *state.MARKET_BOUND)
    if not products_of(network):
        state.reset("product_costs")
    for name in ("colour", "size_by", "filter", "summary_by"):
        _, is_column, column = state.get(name).partition(":")
        if is_column and column not in network.clients:
            state.reset(name)
    if state.get("client") not in network.ids:
        state.reset("client")
    if state.get("assign") == "table" and not network.has("vendor"):
        state.reset("assign")
    if SCHEMES[state.get("scheme")].given and not network.has("price"):
        state.reset("scheme")
