"""Drawing on the Dashboard's maps: the empty map, and the commands that the browser sends."""

from typing import Any

import streamlit as st

from core.workspace import drawing

from . import state

VIEW_KEY = "dashboard"
_DRAW_REQUESTS = "draw_requests"
_LAST_COMMAND = "last_command"
MAX_COMMANDS = 500


def open_for_drawing() -> None:
    """Have the maps take up the pencil: on the visitor's own network, or else on an empty map."""
    st.session_state[_DRAW_REQUESTS] = draw_requests() + 1
    if not state.workspace().is_own:
        _clear()


def draw_requests() -> int:
    """Return how often the visitor has asked to draw, so that the browser notices each time."""
    return st.session_state.get(_DRAW_REQUESTS, 0)


def is_blank() -> bool:
    """Return whether the map is empty. The last network stays in use until a client is put there."""
    return st.session_state.get(state.BLANK_MAP) == _network_key()


def close_blank() -> None:
    """Bring the last network back to an empty map."""
    st.session_state.pop(state.BLANK_MAP, None)


def _clear() -> None:
    st.session_state[state.BLANK_MAP] = _network_key()


def _network_key() -> tuple[str, int]:
    workspace = state.workspace()
    return workspace.source, id(workspace.inputs)


def is_commanded() -> bool:
    """Return whether this run was caused by commands from the Dashboard's maps."""
    request = st.session_state.get(VIEW_KEY, {}).get("request")
    return isinstance(request, dict) and isinstance(request.get("changes"), dict) and "commands" in request["changes"]


def obey(commands: object) -> None:
    """Carry out the commands that are new, each as a step of its own.

    The browser repeats a command until it is answered, so that a quick run of them loses none.
    """
    for command in commands[:MAX_COMMANDS] if isinstance(commands, list) else ():
        serial = command.get("serial") if isinstance(command, dict) else None
        if isinstance(serial, int) and serial > st.session_state.get(_LAST_COMMAND, 0):
            st.session_state[_LAST_COMMAND] = serial
            _obey(command)
            state.end_step()


def _obey(command: dict[str, Any]) -> None:
    kind = command.get("kind")
    if kind == "new":
        _clear()
    elif is_blank():
        if kind == "add":
            state.apply(drawing.start_drawing, command)
        close_blank()
    elif kind == "undo":
        state.undo()
    elif kind == "redo":
        state.redo()
    elif kind == "done":
        if state.workspace().inputs.is_draft:
            state.apply(drawing.keep_as_start)
    elif kind == "keep":
        state.apply(drawing.keep_as_start)
    elif kind == "takeBack" and isinstance(command.get("numbers"), list):
        state.apply(drawing.take_back, command["numbers"])
    elif kind == "tidy":
        state.apply(drawing.tidy)
    elif kind == "move":
        state.apply(drawing.move, command)
    else:
        state.apply(drawing.draw, command)
