"""The picture of a network: a component that paints what core.drawing prepares, and reports clicks."""

from functools import cache
from pathlib import Path

import streamlit as st

from core.drawing import picture
from core.drawing.scene import Scene
from core.markets.market import Market
from core.networks.network import Network
from core.pricing.plan import Plan

from .. import controls, messages
from ..session import compute, state
from ..session.cache import cached

_SOURCES = Path(__file__).parent
_SCRIPTS = ("vis_painter.js", "webgl_painter.js", "legend.js", "names.js", "panel.js", "view.js")
_SEND = """
export default function ({ data }) {
  const scenes = (window.spilloverScenes ??= new Map());
  scenes.delete(data.key);
  scenes.set(data.key, data.text);
  if (scenes.size > 4) scenes.delete(scenes.keys().next().value);
  window.dispatchEvent(new Event("spillover-ready"));
}
"""
# It may be mounted before the library or its scene has arrived.
_MOUNT = """
export default function (component) {
  const show = () => {
    if (!window.spilloverShow || !window.spilloverScenes?.has(component.data.scene)) return;
    window.removeEventListener("spillover-ready", show);
    window.spilloverShow(component);
  };
  window.addEventListener("spillover-ready", show);
  show();
}
"""


@cache
def _library_script() -> str:
    own = "\n".join((_SOURCES / name).read_text(encoding="utf-8") for name in _SCRIPTS)
    return (
        f"const vis = {{}};\n(function (exports, module) {{\n{picture.vis_script()}\n}}).call(window, vis, {{}});\n"
        f"{own}\n"
        'window.spilloverShow ??= show;\nwindow.dispatchEvent(new Event("spillover-ready"));\n'
        "export default function () {}\n"
    )


def load_library() -> None:
    """The code goes in an element of its own that never changes, so a browser receives it once."""
    css = (_SOURCES / "view.css").read_text(encoding="utf-8")
    st.components.v2.component("spillover_library", js=_library_script(), css=css, isolate_styles=False)()


def show(
    scene: Scene,
    style: str,
    *,
    key: str,
    height: int = 430,
    selected: int | None = None,
    clickable: bool = False,
) -> bool:
    """Returns whether a click has just chosen a client. `selected` is a position among the network's clients."""
    ids = scene.network.ids

    def clicked() -> None:
        client = st.session_state[key].get("click")
        if clickable and isinstance(client, int) and 0 <= client < len(ids):
            state.change({"client": ids[client]})

    structure = cached(picture.structure, "Drawing the network")(scene)
    with st.container(key=f"scene_{key}"):  # in an element of its own, it is not sent again while it stays the same
        send = st.components.v2.component("spillover_scene", js=_SEND, isolate_styles=False)
        send(data={"key": scene.digest, "text": structure})
    data = {"scene": scene.digest, "style": style, "height": height, "selected": selected, "clickable": clickable}
    result = st.components.v2.component("spillover_network", js=_MOUNT, isolate_styles=False)(
        key=key, data=data, on_click_change=clicked
    )
    messages.captions(scene.notes)
    return result.get("click") is not None


def about_centrality(market: Market) -> str:
    """What the centrality on show means."""
    if market.bounded:
        return (
            "Bonacich centrality counts a client's contacts, their contacts and so on, each step worth less than the "
            "last. Central clients buy the most, and those that mainly protect others pay the least."
        )
    return (
        "Directed Bonacich centrality counts those that a client protects, those that they protect and so on, each "
        "step worth less than the last."
    )


def bare(network: Network, *, key: str) -> None:
    """With no prices."""
    scene = compute.scene(network)
    show(scene, cached(picture.bare_style)(scene), key=key, height=480)


def centrality_and_price(plan: Plan, baseline: Plan, *, key: str, height: int = 430, clickable: bool = True) -> bool:
    """Where today's prices are known, the second picture can show the change in their place."""
    network = plan.market.network
    scene = compute.scene(network)
    has_choice = plan.rulebook.today is not None and not network.is_blended
    by_change = plan.rulebook.today is not None and (network.is_blended or state.get("colour") == "change")
    style = cached(picture.plan_style)(scene, plan, baseline, "change" if by_change else "price")
    clicked = show(scene, style, key=key, height=height, clickable=clickable)
    if not by_change:
        messages.captions([picture.same_price(scene, plan)])
    with st.container(horizontal=True):
        st.caption(about_centrality(plan.market), width="stretch")
        if has_choice:
            titles = {"both": "Colour by price", "change": "Colour by change"}
            controls.buttons("colour", titles, key=f"{key}_colour", label_visibility="collapsed")
    return clicked
