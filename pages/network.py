"""Upload, build or generate a network, and see how it was read."""

import streamlit as st

from core import words
from core.drawing import picture
from core.settings import GENERATED
from ui import compute, frame, messages, network_view, reading_panel, recipe_panel, state, upload_panel, workspace
from ui.cache import cached

frame.enter()
st.title("Network", anchor=False)
upload, generate = st.tabs(["Upload", "Generate"], key="network_tab", on_change="rerun")

if upload.open:
    with upload:
        upload_panel.show()
        own = workspace.in_use()
        if own and own.reading and own.files and not workspace.refusal():
            reading_panel.show(own.reading, own.files.options.direction)
if generate.open:
    with generate:
        recipe_panel.show()
        if state.get("network") != GENERATED:
            st.button("Use this random network", type="primary", on_click=state.change, args=({"network": GENERATED},))

network = compute.network()
st.header(messages.escape(network.name), anchor=False)
st.markdown(f"{words.count(network.size, 'client')} and {words.count(network.tie_count, 'tie')}.")
frame.link("overview", "See what pricing by position gains")
scene = compute.scene(network)
network_view.show(scene, cached(picture.bare_style)(scene), key="network_view", height=480)
