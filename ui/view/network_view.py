"""Maps on a page: the server's end of ui/view/server.js."""

import math
from base64 import b64encode
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from core.base.arrays import digest
from core.base.declaration import declared_settings
from core.base.errors import InputError
from core.networks.network import Network
from core.output.charts.saving import FORMATS
from core.output.maps import encoding
from core.output.maps.picture import Picture, bare_picture
from core.output.maps.scene import Scene
from core.output.maps.svg import Camera, saved_map
from core.studies.clients import lookup
from core.workspace.editing.commands import find_id
from core.workspace.settings import SETTINGS
from core.workspace.settings.pages import DashboardPage

from .. import messages
from ..server.cache import cached, fingerprint, working
from ..session import canvas, compute, state

# An element may be mounted before the library has arrived.
_FORWARD = """
export default function (component) {
  window.spilloverQueue ??= [];
  window.spilloverQueue.push(component);
}
"""
# The settings that a view can change.
VIEW_SETTINGS = ("mu", *declared_settings(DashboardPage))
# By a chart's key, what returns its file's stem and its figure.
Charts = Mapping[str, Callable[[], tuple[str, go.Figure]]]


class View:
    """One or two maps, or the whole dashboard. Add its parts, mount it, and then send the parts that may wait."""

    def __init__(self, key: str, scene: Scene | None) -> None:
        """Without a scene, the maps are empty."""
        self.key = key
        self.scene = scene
        self._holder = st.container(key=f"parts_{key}")
        self._element = st.components.v2.component("spillover_view", js=_FORWARD, isolate_styles=False)
        self._versions: dict[str, str] = {}
        self._late: list[Callable[[], None]] = []
        if scene is None:
            self.add("scene", encoding.blank_scene_json)
        else:
            self.add("scene", cached(encoding.scene_json, "Drawing the network"), scene)

    def add(self, name: str, make: Callable[..., str], *arguments: object, is_late: bool = False) -> None:
        """Send the JSON that `make(*arguments)` returns: now, or once the view is on the screen."""
        version = self._versions[name] = digest(fingerprint(arguments))

        def send() -> None:
            data = {"key": self.key, "name": name, "version": version, "text": make(*arguments)}
            with self._holder:
                self._element(key=f"{self.key}_{name}", data=data)

        if is_late:
            self._late.append(send)
        else:
            send()

    def mount(
        self, picture: Callable[[], Picture] | None, selected: int | None, charts: Charts | None = None, **data: Any
    ) -> None:
        """Put the view on the page. `selected` is a position in the network.

        `picture` is called to save a map, and one of `charts` to save that chart.
        """
        charts = charts or {}
        if picture and (request := st.session_state.get(f"{self.key}_save")):
            if "chart" not in request:
                self.add("file", cached(_file_json, "Drawing the picture"), picture(), request)
            elif request["chart"] in charts:
                self.add("file", encoding.to_json, _chart_file(*charts[request["chart"]](), request))
            del st.session_state[f"{self.key}_save"]
        on_the_map = np.flatnonzero(self.scene.shown == selected) if self.scene and selected is not None else ()
        data["settings"] = data.get("settings", {}) | {"selected": int(next(iter(on_the_map), -1))}
        data["serial"] = st.session_state.get(f"{self.key}_serial", 0)
        data |= {"key": self.key, "versions": self._versions, "hasSelection": selected is not None}
        data["savedCharts"] = list(charts)
        self._element(key=self.key, data=data, on_request_change=partial(_answer, self.key))

    def finish(self) -> None:
        """Work out and send the parts that could wait."""
        for send in self._late:
            send()


def show(picture: Picture, *, key: str, selected: int | None = None) -> None:
    """Show maps alone. With a `selected` client, a click selects another."""
    view = View(key, picture.scene)
    view.add("picture", cached(encoding.picture_json), picture)
    view.mount(lambda: picture, selected, isSelectable=selected is not None)
    messages.captions(picture.scene.notes)


def bare(network: Network, *, key: str) -> None:
    """Show a map that needs no prices."""
    show(cached(bare_picture)(compute.scene(network)), key=key)


def _answer(key: str) -> None:
    """Apply what the user changed in the view. It comes from a browser, so anything unfit is passed over."""
    request = st.session_state[key].get("request")
    if not isinstance(request, dict) or not isinstance(changes := request.get("changes"), dict):
        return
    if isinstance(request.get("serial"), int):
        st.session_state[f"{key}_serial"] = request["serial"]
    canvas.obey(changes.get("commands"))
    for name in changes.keys() & set(VIEW_SETTINGS) - {"client"}:
        _change_setting(name, changes[name])
    if isinstance(shown_id := changes.get("client"), str) and SETTINGS["client"].fits(shown_id):
        state.change_view({"client": find_id(compute.network(), shown_id) or ""})
    if isinstance(text := changes.get("search"), str) and SETTINGS["client"].fits(text):
        _search(text)
    if isinstance(save := changes.get("save"), dict) and _is_save_request(save):
        st.session_state[f"{key}_save"] = save | {"serial": st.session_state.get(f"{key}_serial")}


def _change_setting(name: str, value: Any) -> None:
    setting = SETTINGS[name]
    if not setting.fits(value):
        return
    try:
        setting.check(value)
    except InputError:
        return
    change = state.change if name == "mu" else state.change_view
    change({name: None if value is None else setting.kind(value)})


def _search(text: str) -> None:
    if matches := lookup.candidates(compute.network(), text, 1):
        state.change_view({"client": next(iter(matches))})
    else:
        st.toast("No client has that name.")


def _is_save_request(save: Mapping[str, Any]) -> bool:
    if save.get("format") not in ("svg", "png"):
        return False
    if "chart" in save:
        return isinstance(save["chart"], str)
    if save.get("map") not in (0, 1):
        return False
    numbers = [save.get(name) for name in ("x", "y", "zoom")]
    are_numbers = all(isinstance(number, int | float) and math.isfinite(number) for number in numbers)
    return are_numbers and 0 < save["zoom"] <= 1000


def _file_json(picture: Picture, request: Mapping[str, Any]) -> str:
    name, svg = saved_map(picture, int(request["map"]), Camera(complex(request["x"], request["y"]), request["zoom"]))
    return encoding.to_json({"name": name, "format": request["format"], "svg": svg})


def _chart_file(name: str, chart: go.Figure, request: Mapping[str, Any]) -> dict[str, Any]:
    """Return the finished file for the browser. The serial number tells one request for it from the next."""
    with working("Drawing the picture"):
        content = b64encode(FORMATS[request["format"]](chart)).decode()
    return {"name": name, "format": request["format"], "base64": content, "serial": request["serial"]}
