"""A visitor's workspaces. The session holds their history, and this module is the only one that writes to it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from core.base import limits
from core.base.errors import SpilloverError
from core.workspace import actions, choosing, settings
from core.workspace.context import Context
from core.workspace.curves.kept import for_the_address
from core.workspace.history import Alternative, History, Step
from core.workspace.settings import DEFAULTS, Values
from core.workspace.workspace import Workspace

from ..server import hosted_demos, tenancy
from ..server.bounded_cache import bytes_of
from ..server.cache import cached

Action = Callable[..., Step]
HISTORY = "history"
BLANK_MAP = "blank_map"
_QUEUE = "queued_actions"
_HAS_STEPPED = "has_stepped"
_SHOWN = "network_shown"
_LATEST = "latest_settings"
# Earlier files are kept for Undo while they take no more than this share of what all visitors may hold.
_SHARE_FOR_UNDO = 1 / 30


def context() -> Context:
    """Return the server's limits and its cache."""
    return Context(limits.for_app(), cached)


def start(*, needs_a_book: bool) -> None:
    """On a visitor's first run, open the link. The bare address of a page that `needs_a_book` opens on the example."""
    if HISTORY not in st.session_state:
        hosted_demos.load()  # for a host that passes over the server's start
        step = choosing.open_link(st.query_params.to_dict(), date.today(), context(), needs_a_book=needs_a_book)
        st.session_state[HISTORY] = History(step.workspace, notes=step.notes)


def begin_with(first: Workspace) -> bool:
    """Start from this workspace in place of the one that the address gave. Return whether the server had room."""
    return _store_history(History(first))


def history() -> History:
    """Return the present workspace with those around it."""
    return st.session_state[HISTORY]


def workspace() -> Workspace:
    """Return the present workspace."""
    return history().present


def values() -> Values:
    """Return every setting."""
    return workspace().values


def get(name: str) -> Any:
    """Return one setting."""
    return values()[name]


def apply(action: Action, *arguments: Any, **options: Any) -> bool:
    """Take the step `action(workspace, *arguments, context, **options)`, and return whether it could be taken.

    The steps that follow from one click count as one for Undo.
    """
    before = history()
    try:
        step = action(before.present, *arguments, context(), **options)
    except SpilloverError as error:
        notify(error.plain or str(error))
        return False
    if st.session_state.get(_HAS_STEPPED):
        return _store_history(replace(before.amend(step), notes=(*before.notes, *step.notes)))
    st.session_state[_HAS_STEPPED] = step.workspace is not before.present
    return _store_history(before.then(step))


def change(changes: Mapping[str, object]) -> None:
    """Choose values for some settings."""
    apply(choosing.change, changes)


def reset(*names: str) -> None:
    """Put settings back to their defaults."""
    change({name: DEFAULTS[name] for name in names})


def change_view(changes: Mapping[str, object]) -> None:
    """Change what is selected or how it is shown, which is no step for Undo."""
    st.session_state[HISTORY] = history().amend(choosing.change(workspace(), changes, context()))


def later(action: Action, *arguments: Any, **options: Any) -> None:
    """Have a slow action taken at the start of the next run, where it can show its progress."""
    queue = [*st.session_state.get(_QUEUE, []), (action, arguments, options)]
    tenancy.hold(_QUEUE, queue, always=True)  # files were let in with room to spare
    st.session_state[_QUEUE] = queue


drop = partial(later, actions.drop)
reread = partial(later, actions.reread)


def is_waiting() -> bool:
    """Return whether an action awaits the next run."""
    return bool(st.session_state.get(_QUEUE))


def catch_up() -> None:
    """Take the actions that were left for this run. One that is interrupted is taken again in the next."""
    while queue := st.session_state.get(_QUEUE):
        action, arguments, options = queue[0]
        tenancy.hold(_QUEUE, queue[1:])
        apply(action, *arguments, **options)
        st.session_state[_QUEUE] = queue[1:]


def undo() -> None:
    """Go back one step."""
    _store_history(history().undo())


def redo() -> None:
    """Go forward one step."""
    _store_history(history().redo())


def take_instead(alternative: Alternative) -> None:
    """Take the files that were just dropped in another way."""
    undo()
    later(actions.take_instead, alternative)


def notify(*notes: str) -> None:
    """Show these notes at the top of the page, in place of any others."""
    st.session_state[HISTORY] = history().noting(*notes)


def _store_history(after: History) -> bool:
    """Make this the session's history, if the server has room. It gives up the oldest steps before it refuses."""
    before = history()
    is_same_data = after.present.inputs is before.present.inputs and after.present.refusal is before.present.refusal
    if not is_same_data:
        room = limits.for_app().held_mb * limits.MEGABYTE * _SHARE_FOR_UNDO
        while len(after.past) > 1 and bytes_of(_visitor_data(*after.past)) > room:
            after = replace(after, past=after.past[1:])
        if not _hold(after) and not _hold(after := replace(after, past=(), future=(), notes_can_be_undone=False)):
            notify(tenancy.FULL)
            return False
    st.session_state[HISTORY] = after
    return True


def _hold(kept: History) -> bool:
    return tenancy.hold(HISTORY, _visitor_data(*kept.past, kept.present, *kept.future))


def _visitor_data(*workspaces: Workspace) -> list[object]:
    """Return what workspaces hold of the visitor's own data."""
    with_data = [each for each in workspaces if each.held.files or each.roster]
    return [
        (each.inputs, each.reading, each.own_network, each.start_network, each.refusal, each.roster)
        for each in with_data
    ]


def changed_since_shown() -> set[str]:
    """Return the names of the settings that differ from those of the last run."""
    return {name for name, value in values().items() if value != _latest()[name]}


def _latest() -> dict[str, Any]:
    """Return the settings of the last run."""
    return st.session_state.setdefault(_LATEST, {})


def continue_step() -> None:
    """Have the next action count as part of the last step, or of the first workspace if there was none."""
    st.session_state[_HAS_STEPPED] = True


def end_step() -> None:
    """Have the next action count as a step of its own."""
    st.session_state[_HAS_STEPPED] = False


def is_network_as_shown() -> bool:
    """Return whether the network and its positions, and the notes, are those of the last run."""
    return st.session_state.get(_SHOWN) == _network_and_notes()


def _network_and_notes() -> tuple[object, ...]:
    return id(workspace().inputs), id(workspace().positions), history().notes, st.session_state.get(BLANK_MAP)


def write_link() -> None:
    """End the step, and put the settings in the address. Names of clients stay out, unless the network is public."""
    end_step()
    st.session_state[_SHOWN] = _network_and_notes()
    _latest().update(values())
    wanted = settings.to_link(for_the_address(values()))
    if workspace().is_own:
        wanted = {name: text for name, text in wanted.items() if name not in settings.ABOUT_THE_DATA}
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)
