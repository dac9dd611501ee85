"""Reading a page that runs in AppTest."""

import base64
import json

import numpy as np

from ui.session import state


def more_settings(app):
    """Open the sidebar's folded section for the next step. AppTest does not keep it open."""
    app.session_state["more_settings"] = True
    app.run()
    app.session_state["more_settings"] = True
    return app


def settings_of(app):
    return app.session_state[state.HISTORY].present.values


def act(app, action, *arguments, **options):
    """Take a step in the app's workspace as a widget would, for uploads, which AppTest cannot make."""
    history = app.session_state[state.HISTORY]
    app.session_state[state.HISTORY] = history.then(action(history.present, *arguments, state.context(), **options))
    app.run()
    assert not app.exception
    return app


def unpacked(data):
    """JSON from core.drawing.encoding, with its packed arrays as numpy's."""

    def unpack(entry):
        if entry.keys() == {"type", "data"}:
            return np.frombuffer(base64.b64decode(entry["data"]), entry["type"])
        return entry

    return json.loads(data, object_hook=unpack)


def view(app, key="dashboard"):
    """What a view was sent: each part by its name, and its own element's data as `state`."""
    parts = {}
    for element in app.get("bidi_component"):
        data = unpacked(element.proto.json or element.proto.mixed.json or "{}") or {}
        if data.get("key") == key:
            parts[data.get("name", "state")] = unpacked(data["text"]) if "text" in data else data
    return parts
