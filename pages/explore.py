"""Who matters, and why does this client pay that?"""

import streamlit as st

from core import words
from core.drawing.explore_style import colour_choices, explore_style
from core.drawing.scene import neighbourhood
from core.explore import lookup
from core.explore.explanation import explain
from ui import controls, frame, messages
from ui.panels import explore_panels
from ui.session import compute, state
from ui.session.cache import cached
from ui.view import network_view

frame.enter()
st.title("Explore", anchor=False)
plan, baseline = compute.plans()
network = plan.market.network
client = cached(lookup.position)(plan, state.get("client"))
if state.get("client") not in ("", network.ids[client]):
    messages.info(f"This network has no client {words.quoted(state.get('client'))}, so you see the most central one.")
if state.get("colour") not in colour_choices(plan):
    messages.info(f"This network and plan cannot be coloured by {words.quoted(state.get('colour'))}.")
explanation = cached(explain, "Explaining the price")(plan, client)
messages.headline(explanation.summary())

with st.container(horizontal=True, vertical_alignment="bottom"):
    explore_panels.search(network, client)
    steps = controls.buttons("steps")
picture = st.container()
look = explore_panels.look(plan)

with picture:
    scene = cached(neighbourhood, "Laying out")(network, client, steps) if steps else compute.scene(network)
    network_view.show(
        scene,
        cached(explore_style)(scene, plan, baseline, look),
        key="explore_view",
        height=480,
        selected=client,
        clickable=True,
    )
    if client not in scene.shown:
        st.caption("This client is not in the picture. Show one step around it to see it.")

explore_panels.matches(plan, look)
explore_panels.reasons(explanation)
